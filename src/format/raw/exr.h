/* Raw EXR files, through OpenEXR's C library, with the channels of Kalles Fraktaler and Fraktaler 3.
 * docs/files.md describes them. */
#pragma once

#include "base/files/output_file.h"
#include "color/color.h"
#include "format/picture/picture_format.h"
#include "sample/raw_image.h"
#include "scene/view.h"
#include "trap/hits.h"

#define EXR_SCENE_ATTRIBUTE "Hadal"
#define EXR_KFR_ATTRIBUTE "KallesFraktaler2+"
#define EXR_FRAKTALER_ATTRIBUTE "Fraktaler3"
#define EXR_TRAPS_ATTRIBUTE "HadalTraps"
#define EXR_HITS_ATTRIBUTE "HadalHits"
#define EXR_INSIDE_ATTRIBUTE "HadalInside"
#define EXR_SOFT_ATTRIBUTE "HadalSoft"
#define EXR_ROOT_ATTRIBUTE "HadalRoot"

enum { EXR_COUNT_BIAS = 1024, EXR_HITS = 8 };

/* A record has four bytes for each channel: these, then TRAP_CHANNELS for each trap, and then, if any
 * of those is in cells, HIT_CHANNELS for each of EXR_HITS hits, then, if the look reads cycles,
 * INSIDE_CHANNELS, if creases are softened, SOFT_CHANNELS, and last, if orbits converge, one for the root. */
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
enum {
    HIT_PERIOD,
    HIT_TRAP,
    HIT_RE,
    HIT_IM,
    HIT_CELL,
    HIT_LEVEL,
    HIT_SLOPE_RE,
    HIT_SLOPE_IM,
    HIT_WEIGHT,
    HIT_CHANNELS
};

enum { INSIDE_PERIOD, INSIDE_RE, INSIDE_IM, INSIDE_DISTANCE, INSIDE_CHANNELS };
enum { SOFT_DISTANCE, SOFT_RE, SOFT_IM, SOFT_CHANNELS };

typedef union {
    float real;
    uint32_t whole;
} ExrValue;

typedef struct {
    int trap_count;
    bool has_hits, has_inside, has_soft, has_root;
} ExrLayout;

static inline ExrLayout exr_layout_for(TrapList traps, bool has_inside, bool has_soft, bool has_root) {
    return (ExrLayout){traps.count, traps_use_cells(traps), has_inside, has_soft, has_root};
}

/* Where that trap's channels begin in a record. Those of the hits begin as if they were one more. */
static inline size_t exr_trap_place(int trap) { return COMMON_CHANNELS + TRAP_CHANNELS * (size_t)trap; }

static inline size_t exr_inside_place(ExrLayout layout) {
    return exr_trap_place(layout.trap_count) + (layout.has_hits ? EXR_HITS * HIT_CHANNELS : 0);
}

static inline size_t exr_soft_place(ExrLayout layout) {
    return exr_inside_place(layout) + (layout.has_inside ? INSIDE_CHANNELS : 0);
}

static inline size_t exr_root_place(ExrLayout layout) {
    return exr_soft_place(layout) + (layout.has_soft ? SOFT_CHANNELS : 0);
}

static inline size_t exr_record_values(ExrLayout layout) { return exr_root_place(layout) + layout.has_root; }

static inline bool exr_is_whole(ExrLayout layout, size_t place) {
    const size_t hits = exr_trap_place(layout.trap_count);
    return place == CHANNEL_N0 || place == CHANNEL_N1 ||
           (place >= hits && place < exr_inside_place(layout) && (place - hits) % HIT_CHANNELS == HIT_PERIOD);
}

typedef struct {
    char text[32];
} ChannelName;

ChannelName exr_channel_name(size_t place, ExrLayout layout);

/* The place in a record of the channel with that name, or -1. N stands for N0. */
int exr_channel_place(const char *name, ExrLayout layout);

void exr_pack_raw(const View *view, const Samples *samples, size_t index, ExrValue *record);

void exr_pack_inside(Inside inside, ExrValue *channels);
void exr_pack_soft(const Samples *samples, size_t index, ExrValue *channels);

/* From samples whose traps are exact, and from those whose traps are faded. */
void exr_pack_trap_values(TrapList traps, const Samples *samples, size_t index, ExrValue *record);
void exr_pack_trap_looks(TrapList traps, const Samples *samples, size_t index, ExrValue *record);

typedef struct ExrWriter ExrWriter;

typedef struct {
    PictureHead picture;
    int64_t limit;
    TrapList traps;
    bool has_inside, has_soft, has_root;
    const char *kfr_text, *fraktaler_text; /* NULL if those programs cannot show the view */
} ExrHead;

/* Free the writer, which may be NULL, even on failure. */
bool exr_writer_begin(ExrWriter **writer, OutputFile *file, const ExrHead *head, Error *error);

/* Takes records from the top down, and ends the file after the last row. */
bool exr_writer_add(ExrWriter *writer, const ExrValue *records, int rows, Error *error);
void exr_writer_free(ExrWriter *writer);

bool is_exr_file(const char *path);

/* The text that the writing program left in it, to be freed. */
bool exr_read_scene(const char *path, char **text, Size *size, Error *error);

/* `view` must be that of the file's own scene. Clear the raw image even on failure. */
bool exr_read(const char *path, const View *view, RawImage *raw_image, Error *error);
