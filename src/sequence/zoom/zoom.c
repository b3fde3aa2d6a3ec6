/* Pieces of the map are made in the order that the frames need them, and each frame is resampled as soon as
 * its last piece is there, so only a frame's worth of them is ever in memory. */
#include "sequence/zoom/zoom.h"

#include "sequence/zoom/plan.h"
#include "sequence/zoom/projector.h"

#include <stdlib.h>

typedef struct {
    ZoomPlan plan;
    Sequence *sequence;
    Monitor *monitor;
    Projector projector; /* only in the process that writes the frames; others hand their pieces on */
    Piece *pieces;       /* by slot */
    int slots, threads;

    /* If the plan repaints: */
    LookKeys keys;
    Repainter repainter;
    /* and if not: */
    MapPainter painter;
} Zoom;

static Piece *piece_of(const Zoom *zoom, int64_t band) { return &zoom->pieces[band % zoom->slots]; }
static const Delivery *delivery_of(const Zoom *zoom, int64_t band) {
    return &zoom->plan.schedule.deliveries[band];
}

typedef struct {
    Zoom *zoom;
    Piece *piece;
    PieceName name;
    double log_unit;
} Painting;

static bool choose_facets(void *context, int thread, int number, const Samples *corners, FacetList *rough,
                          Error *error) {
    const Painting *painting = context;
    return find_rough_facets(&painting->zoom->painter, thread,
                             (MapBlock){painting->name, painting->log_unit, number, .samples = corners},
                             &painting->zoom->sequence->setup.look, rough, error);
}

/* Texels that are handed on are a block's tiles, one after another. */
static bool paint_fresh_block(void *context, int thread, int number, const Samples *samples,
                              const FacetList *rough, Error *error) {
    const Painting *painting = context;
    const Zoom *zoom = painting->zoom;
    const int *levels = zoom->plan.map.first_levels + painting->name.tier;
    const MapBlock block = {painting->name, painting->log_unit, number, samples, .rough = rough};
    Buffer *texels = &zoom->plan.supply.packed[thread];
    texels->count = 0;
    for (int level = levels[0]; level < levels[1]; level++) {
        Tile tile;
        if (!paint_block(&zoom->painter, thread, block, level,
                         (KinLooks){.looks = {&zoom->sequence->setup.look}, .count = 1}, &tile, error))
            return false;
        if (zoom->projector.store)
            resampler_take(&zoom->projector.resampler, zoom->projector.store, tile);
        else if (!buffer_add(texels, tile.texels, (size_t)tile.side * (size_t)tile.side * sizeof(Texel)))
            return fail_memory(error, "the map");
    }
    return zoom->projector.store ||
           piece_add(painting->piece, number, (Bytes){texels->bytes, texels->count}, error);
}

static void take_handed_texels(const Zoom *zoom, const Piece *piece) {
    const PieceName name = piece_head(piece)->name;
    const PieceLayout layout = piece_layout(&zoom->plan.map, name.tier);
    const int *levels = zoom->plan.map.first_levels + name.tier;
#pragma omp parallel for num_threads(zoom->threads)
    for (int block = 0; block < layout.across * layout.down; block++) {
        const Texel *texels = piece_block(piece, block).start;
        for (int level = levels[0]; level < levels[1]; level++) {
            Tile tile = tile_of_block(&zoom->painter, name, block, level);
            tile.texels = texels, texels += tile.side * tile.side;
            resampler_take(&zoom->projector.resampler, zoom->projector.store, tile);
        }
    }
}

static bool make_piece(void *context, int thread, int64_t band, int part, Error *error) {
    (void)thread, (void)part;
    Zoom *zoom = context;
    Supply *supply = &zoom->plan.supply;
    const PieceName name = delivery_of(zoom, band)->piece;
    Piece *piece = piece_of(zoom, band);
    if (zoom->plan.repaints) return supply_pack(supply, name, piece, error);
    Painting painting = {zoom, piece, name, piece_log_unit(&supply->map, name)};
    const BlockTaker taker = {paint_fresh_block, &painting,
                              .choose = zoom->painter.uses_facets && name.tier == 0 ? choose_facets : NULL};
    Tally tally;
    if (!piece_begin(piece, &supply->map, name, error) ||
        !supply_fit_strip(supply, &zoom->sequence->setup.look, name.strip, error) ||
        !sample_piece(&supply->sampler, name, taker, zoom->monitor, &tally, error))
        return false;
    piece_head(piece)->tally = tally;
    return true;
}

static bool is_only_kept(const Zoom *zoom, int64_t band) {
    return delivery_of(zoom, band)->frame == zoom->sequence->sink.frames;
}

static bool deliver_piece(void *context, int64_t band, Error *error) {
    Zoom *zoom = context;
    Supply *supply = &zoom->plan.supply;
    const Delivery *delivery = delivery_of(zoom, band);
    Piece *piece = piece_of(zoom, band);
    if (zoom->plan.repaints && !(delivery->is_stored ? supply_fetch(supply, delivery->piece, piece, error)
                                                     : supply_keep(supply, piece, error)))
        return false;
    if (is_only_kept(zoom, band)) return true;
    tally_add(&zoom->sequence->tally, &piece_head(piece)->tally);
    if (zoom->plan.repaints)
        repainter_take(&zoom->repainter, piece);
    else if (zoom->sequence->options.cluster)
        take_handed_texels(zoom, piece);
    const bool is_last = (size_t)band + 1 == zoom->plan.schedule.count;
    return project_frames(&zoom->projector, delivery->frame,
                          is_last ? zoom->sequence->sink.frames : delivery[1].frame, error);
}

static bool is_piece_stored(void *context, int64_t band) { return delivery_of(context, band)->is_stored; }
static bool is_piece_wanted(void *context, int64_t band) {
    return !is_piece_stored(context, band) || !is_only_kept(context, band);
}

static Bytes piece_bytes(void *context, int64_t band) {
    return (Bytes){piece_of(context, band)->bytes, piece_of(context, band)->count};
}

static bool resize_piece(void *context, int64_t band, size_t bytes) {
    Piece *piece = piece_of(context, band);
    piece->count = 0;
    return buffer_reserve(piece, bytes) && (piece->count = bytes);
}

static bool prepare_frames(Zoom *zoom, Error *error) {
    Sequence *sequence = zoom->sequence;
    ZoomPlan *plan = &zoom->plan;
    if (!projector_init(&zoom->projector, sequence, plan->shape, plan->repaints ? &zoom->repainter : NULL,
                        zoom->monitor, error))
        return false;
    if (!plan->repaints) return true;
    return look_keys_init(&zoom->keys, &sequence->timeline, &plan->supply, sequence->sink.is_wanted, error) &&
           repainter_init(&zoom->repainter, sequence, plan->shape, &zoom->projector.resampler, &zoom->keys,
                          &plan->supply, error);
}

static bool begin_keeping(const ZoomPlan *plan, Error *error) {
    /* The inside of the set packs to almost nothing. */
    static const double LEAST_SHARE = 0.3;
    const JobOptions *options = &plan->sequence->options;
    const MapChoice *choice = &plan->supply.choice;
    const char *folder = plan->supply.kept.folder;
    if (!folder || !plan->lacking) return true;
    Path within;
    (void)snprintf(within.text, sizeof within.text, "%.4100s/", folder);
    if (choice->why_new)
        listener_tell(options->warnings, "the map in '%s' %s, so a new one is begun beside it", folder,
                      choice->why_new);
    return make_folders_for(within.text, error) &&
           check_disk_room(within.text, (DiskNeed){LEAST_SHARE * plan->lacking_bytes, plan->lacking_bytes},
                           "lower --size, leave out --map, or make room", options, error) &&
           (!choice->is_new || begin_kept_map(folder, choice->description, error));
}

/* A small map of a cheap view is done before anybody would want to know. */
static bool foretell(Zoom *zoom, Error *error) {
    static const double FEW_SAMPLES = 4e7, CHEAP_VIEW_SECONDS = 0.5;
    Forecast *forecast = zoom->monitor->forecast;
    const Map *map = &zoom->plan.map;
    const double samples = (double)zoom->plan.schedule.count * map->columns * map->strip_rows;
    return !forecast || zoom->sequence->options.cluster ||
           (samples < FEW_SAMPLES && forecast->seconds < CHEAP_VIEW_SECONDS) ||
           zoom_plan_forecast(&zoom->plan, forecast, error);
}

static void zoom_clear(Zoom *zoom) {
    for (int k = 0; zoom->pieces && k < zoom->slots; k++) buffer_clear(&zoom->pieces[k]);
    free(zoom->pieces);
    map_painter_clear(&zoom->painter);
    repainter_clear(&zoom->repainter);
    look_keys_clear(&zoom->keys);
    projector_clear(&zoom->projector);
    zoom_plan_clear(&zoom->plan);
}

bool render_from_map(Sequence *sequence, Monitor *monitor, Error *error) {
    enum { PIECE_UNITS = 8 };
    const Cluster *cluster = sequence->options.cluster;
    const int slots = cluster_slots(cluster, 1) * (cluster && cluster->leads ? 2 : 1),
              threads = sequence->setup.threads;
    Zoom zoom = {.sequence = sequence,
                 .monitor = monitor,
                 .pieces = calloc((size_t)slots, sizeof(Piece)),
                 .slots = slots,
                 .threads = threads};
    ZoomPlan *plan = &zoom.plan;
    bool ok =
        (zoom.pieces || fail_memory(error, "the map")) && zoom_plan_init(plan, sequence, monitor, error) &&
        cluster_agree(cluster, begin_keeping(plan, error), error) && zoom_plan_prepare(plan, error) &&
        foretell(&zoom, error) &&
        (plan->repaints || map_painter_init(&zoom.painter, &plan->map, 0,
                                            resampler_texels(plan->shape, sink_takes_yuv(&sequence->sink)),
                                            &sequence->setup, 1, error)) &&
        (!cluster_leads(cluster) || prepare_frames(&zoom, error));
    /* One thread goes through the pieces, because making one and writing its frames each use them all. */
    const Pipeline pipeline = {(int64_t)plan->schedule.count,
                               1,
                               slots,
                               1,
                               &zoom,
                               make_piece,
                               deliver_piece,
                               is_piece_wanted,
                               is_piece_stored,
                               piece_bytes,
                               resize_piece,
                               .part_units = PIECE_UNITS};
    if (ok) monitor_begin(monitor, "frames", plan->lacking * PIECE_UNITS + sequence->sink.wanted_count);
    ok = ok && cluster_run(cluster, &pipeline, monitor, error);
    sequence->pieces_iterated = plan->supply.iterated, sequence->pieces_loaded = plan->supply.loaded;
    zoom_clear(&zoom);
    return ok;
}

bool estimate_from_map(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error) {
    const double start = clock_seconds();
    ZoomPlan plan;
    Forecast forecast = {0};
    bool ok = zoom_plan_init(&plan, sequence, monitor, error) && zoom_plan_prepare(&plan, error);
    const double prepared = clock_seconds();
    ok = ok && zoom_plan_forecast(&plan, &forecast, error);
    *estimate = (Estimate){prepared - start + forecast.seconds, plan.lacking_bytes, forecast.is_least};
    zoom_plan_clear(&plan);
    return ok;
}
