/* The raw values of a whole picture, in memory, row by row. */
#pragma once

#include "kernel/samples.h"

typedef enum {
    HAS_FRACTION = 1,
    HAS_DISTANCE = 2,
    HAS_NORMAL = 4,
    HAS_ANGLE = 8,
    HAS_ALL_OF_OUTSIDE = 15,
    HAS_CYCLES = 16
} SheetContent;

typedef struct {
    Size size;
    unsigned content; /* SheetContent, or'ed */
    Samples
        samples; /* their traps are as pictures use them, and their doubt marks whatever was ever glitched */
    Hits hits;   /* of the samples, so a sheet must not be moved */
    double *trap_values; /* exact: `value_count` for each pixel */
    int value_count;
    char *trap_names;    /* those of the samples' traps, a line each; NULL if unknown */
    double sample_shift; /* of where a pixel was sampled from its centre, rightwards and downwards */
} Sheet;

/* Clear it even on failure. */
bool sheet_init(Sheet *sheet, Size size, int trap_count, int value_count, Error *error);
void sheet_clear(Sheet *sheet);

static inline size_t sheet_pixels(const Sheet *sheet) {
    return (size_t)sheet->size.width * (size_t)sheet->size.height;
}
