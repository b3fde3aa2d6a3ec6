/* Raw EXR files, through OpenEXR's C library, with the channels of Kalles Fraktaler and Fraktaler 3.
 * docs/files.md describes them. */
#pragma once

#include "base/output_file.h"
#include "color/color.h"
#include "format/sheet.h"
#include "scene/view.h"

#define EXR_SCENE_ATTRIBUTE "Hadal"
#define EXR_TRAPS_ATTRIBUTE "HadalTraps"

enum { EXR_COUNT_BIAS = 1024 };

/* A record has four bytes for each channel: these, then TRAP_CHANNELS for each trap. */
enum {
    CHANNEL_R,
    CHANNEL_G,
    CHANNEL_B,
    CHANNEL_N0,
    CHANNEL_N1,
    CHANNEL_NF,
    CHANNEL_T,
    CHANNEL_DEX,
    CHANNEL_DEY,
    COMMON_CHANNELS
};
enum { TRAP_VALUE, TRAP_LOG, TRAP_RE, TRAP_IM, TRAP_AGE, TRAP_CHANNELS };

typedef union {
    float real;
    uint32_t whole;
} ExrValue;

static inline size_t exr_record_values(int trap_count) {
    return COMMON_CHANNELS + TRAP_CHANNELS * (size_t)trap_count;
}

/* The place in a record of the channel with that name, or -1. N stands for N0. */
int exr_channel_place(const char *name, int trap_count);

void exr_pack_raw(const View *view, const Samples *samples, size_t index, ExrValue *record);

/* From samples whose traps are exact, and from those whose traps are faded. */
void exr_pack_trap_values(TrapList traps, const Samples *samples, size_t index, ExrValue *record);
void exr_pack_trap_looks(TrapList traps, const Samples *samples, size_t index, ExrValue *record);

typedef struct ExrWriter ExrWriter;

/* Free the writer, which may be NULL, even on failure. */
bool exr_writer_begin(ExrWriter **writer, OutputFile *file, Size size, int64_t limit, TrapList traps,
                      const char *scene_text, Error *error);

/* Takes records from the top down, a multiple of 16 rows at a time but for the last, after which it ends the
 * file. */
bool exr_writer_add(ExrWriter *writer, const ExrValue *records, int rows, Error *error);
void exr_writer_free(ExrWriter *writer);

bool is_exr_file(const char *path);

/* The text that the writing program left in it, to be freed. */
bool exr_read_scene(const char *path, char **text, Size *size, Error *error);

/* `view` must be that of the file's own scene. Clear the sheet even on failure. */
bool exr_read(const char *path, const View *view, Sheet *sheet, Error *error);
