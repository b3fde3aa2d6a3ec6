/* The files of a still that have something for each pixel, and the layout of a band of their rows. */
#pragma once

#include "format/picture/picture.h"
#include "format/raw/exr.h"
#include "format/raw/npy.h"
#include "job/room.h"
#include "still/block.h"

typedef enum { OUTPUT_PICTURE, OUTPUT_DATA, OUTPUT_GLITCH_MAP, OUTPUT_STATS, OUTPUT_COUNT } Output;

enum { RASTER_COUNT = OUTPUT_STATS };

/* A band is each wanted raster's rows, one raster after another. */
typedef struct {
    const RenderSetup *setup;
    NpyLayout layout;
    size_t pixel_bytes[RASTER_COUNT]; /* 0 if it is not wanted */
    size_t starts[RASTER_COUNT + 1];  /* in a band; the last is its size */
    OutputFile files[OUTPUT_COUNT];
    PictureWriter pictures[RASTER_COUNT];
    bool is_exr; /* the picture */
    ExrWriter *exr;
    uint8_t first_color[4]; /* of the picture */
    bool has_first_color, is_varied;
} StillOutputs;

/* Checks the names and lays out the band, but touches no file. Clear it even on failure. */
bool still_outputs_init(StillOutputs *outputs, const RenderSetup *setup,
                        const char *const paths[OUTPUT_COUNT], Error *error);
bool still_outputs_open(StillOutputs *outputs, const char *const paths[OUTPUT_COUNT], Error *error);

/* For all of the files. */
DiskNeed still_outputs_disk_need(const StillOutputs *outputs, const char *const paths[OUTPUT_COUNT]);

/* Starts the pictures, once the setup is prepared. */
bool still_outputs_begin(StillOutputs *outputs, Error *error);
void still_outputs_clear(StillOutputs *outputs);

/* Renders the block, which has been moved into place, into its band. */
bool still_outputs_fill(const StillOutputs *outputs, BlockRenderer *block, uint8_t *band, Error *error);

bool still_outputs_write(StillOutputs *outputs, const uint8_t *band, int rows, Error *error);
