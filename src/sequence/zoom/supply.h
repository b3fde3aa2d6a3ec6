/* Where a zoom gets its samples: from a kept map, or else by iterating. */
#pragma once

#include "job/options.h"
#include "sample/packed.h"
#include "sequence/map/kept_map.h"
#include "sequence/map/kept_pieces.h"
#include "sequence/map/sampling.h"

typedef struct {
    int64_t strip; /* 0 if it holds none */
    double log_unit;
    Samples samples;
    Hits hits;
} Survey;

/* It must not be moved. */
typedef struct {
    Map map; /* as it is sampled, which for a kept one may be finer than the frames need */
    MapSampler sampler;
    KeptPieces kept;
    MapChoice choice;
    Scene *kept_scene;
    RenderSetup kept_setup;
    const Look *look; /* that is painted */
    Contents contents;
    Buffer *packed; /* by thread */
    Piece survey_piece;
    Survey surveys[4];
    Samples in_frame;
    int64_t iterated, loaded; /* pieces, but for surveys */
    Monitor *monitor;
} Supply;

/* `deepest` must outlive it. All processes of a cluster call it together. It writes nothing. Clear it even on
 * failure. */
bool supply_init(Supply *supply, RenderSetup *deepest, MapWish wish, const JobOptions *options,
                 Monitor *monitor, Error *error);
void supply_clear(Supply *supply);

/* A rough figure for a piece on disk. */
double supply_piece_bytes(const Supply *supply, int tier);

/* Iterates a piece, and packs its samples. */
bool supply_pack(Supply *supply, PieceName name, Piece *piece, Error *error);

/* Keeps one that was packed, if a map is kept. */
bool supply_keep(Supply *supply, const Piece *piece, Error *error);

/* From the kept map, or else by those two. */
bool supply_fetch(Supply *supply, PieceName name, Piece *piece, Error *error);

/* Those that lie in the frame of that zoom. They last until the next call of any of these. */
typedef struct {
    Samples samples;
    int count;
    Canvas canvas; /* to paint them on, in the look that was given */
} FrameSamples;

bool supply_frame_samples(Supply *supply, const Look *look, double log_zoom, FrameSamples *found,
                          Error *error);

bool supply_fit_frame(Supply *supply, Look *look, double log_zoom, Fitting fitting, Error *error);

/* Fits are made at a strip's two edges, so they run on from strip to strip. */
bool supply_fit_strip(Supply *supply, Look *look, int64_t strip, Error *error);
