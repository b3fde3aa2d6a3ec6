/* The files of a still that have something for each pixel, and the layout of a band of their rows. */
#pragma once

#include "format/exr.h"
#include "format/npy.h"
#include "format/picture.h"
#include "job/room.h"
#include "still/block.h"

typedef enum { OUTPUT_PICTURE, OUTPUT_DATA, OUTPUT_GLITCH_MAP, OUTPUT_STATS, OUTPUT_COUNT } Output;

enum { RASTER_COUNT = OUTPUT_STATS };

/* A band is each wanted raster's rows, one raster after another. */
typedef struct {
    const Plan *plan;
    NpyLayout layout;
    size_t pixel_bytes[RASTER_COUNT]; /* 0 if it is not wanted */
    size_t starts[RASTER_COUNT + 1];  /* in a band; the last is its size */
    OutputFile files[OUTPUT_COUNT];
    PictureWriter pictures[RASTER_COUNT];
    bool is_exr; /* the picture */
    ExrWriter *exr;
    uint8_t first_color[3]; /* of the picture */
    bool has_first_color, is_varied;
} Rasters;

/* Checks the names and lays out the band, but touches no file. Clear it even on failure. */
bool rasters_init(Rasters *rasters, const Plan *plan, const char *const paths[OUTPUT_COUNT], Error *error);
bool rasters_open(Rasters *rasters, const char *const paths[OUTPUT_COUNT], Error *error);

/* For all of the files. */
DiskNeed rasters_disk_need(const Rasters *rasters, const char *const paths[OUTPUT_COUNT]);

/* Starts the pictures, once the plan is prepared. */
bool rasters_begin(Rasters *rasters, Error *error);
void rasters_clear(Rasters *rasters);

/* Renders the block, which has been moved into place, into its band. `places` is scratch for each of its
 * pixels. */
bool rasters_fill(const Rasters *rasters, Block *block, int32_t *places, uint8_t *band, Error *error);

bool rasters_write(Rasters *rasters, const uint8_t *band, int rows, Error *error);
