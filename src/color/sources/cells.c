/* Painting the hits of cell traps, each as a lit body with its shadow. */
#include "color/mipmap.h"
#include "color/sources/writing.h"
#include "trap/measure.h"

typedef enum {
    PROFILE_ROUND,
    PROFILE_FACET,
    PROFILE_DISH,
    PROFILE_GLASS,
    PROFILE_GLOW,
    PROFILE_FLAT
} Profile;
typedef enum { BY_SIZE, BY_PERIOD, BY_ANGLE, BY_NONE } CellColoring;
typedef enum { FRONT_LARGE, FRONT_SMALL } Front;

typedef struct {
    Lamps lamps;
    int profile, by, front; /* a Profile, a CellColoring and a Front */
    double rim, shadow;
} CellKeys;

#define MEMBER(name) offsetof(CellKeys, name)

static const Option KEYS[] = {
    LAMP_KEYS(CellKeys),
    {"profile", "round|facet|dish|glass|glow|flat", "round", "cells: the form of a tube or bead", KIND_CHOICE,
     MEMBER(profile), 0, 0},
    {"by", "size|period|angle|none", "size", "cells: what picks the colour", KIND_CHOICE, MEMBER(by), 0, 0},
    {"rim", "SHARE", "0", "cells: move along the palette from a shape's middle to its edge", KIND_REAL,
     MEMBER(rim), -1e3, 1e3},
    {"front", "large|small", "large", "cells: which lie on top", KIND_CHOICE, MEMBER(front), 0, 0},
    {"shadow", "SHARE", "0.6", "cells: the strength of the shadow, or of the glow", KIND_REAL, MEMBER(shadow),
     0, 1},
};

static bool prepare(Layer *layer, Canvas *canvas, Error *error) {
    enum { USUAL_OCTAVES = 8 };
    (void)canvas;
    CellKeys *keys = layer->keys;
    /* The golden ratio sets all periods that lie near each other far apart in the palette. */
    if (isnan(layer->period) && keys->by < BY_ANGLE)
        layer->period = keys->by == BY_SIZE ? USUAL_OCTAVES : (1 + sqrt(5)) / 2;
    layer->lines = LINES_IN_PIXELS; /* its traps have seen to their own sizes */
    layer->repeat = layer->repeat || keys->by != BY_NONE;
    return lamps_prepare(&keys->lamps, error);
}

static const char *why_ignores(const Layer *layer, const char *key) {
    const CellKeys *keys = layer->keys;
    if (keys->profile >= PROFILE_GLOW &&
        is_among_words(key, keys->profile == PROFILE_FLAT ? "light lights shine" : "light lights"))
        return "with that profile";
    return keys->by >= BY_ANGLE && is_among_words(key, keys->by == BY_NONE ? "period cycles" : "period")
               ? "with that by="
               : NULL;
}

/* Hits of many samples, a quantity at a time, so that the loops over them run in vectors. Each sample's hits
 * come from the smallest cell to the largest. */
typedef struct {
    int count;
    int32_t sample[MOST_LIT];
    const Hit *hit[MOST_LIT];
    float cell[MOST_LIT], pixel[MOST_LIT]; /* in the samples' unit */
    float level[MOST_LIT];
    float x[MOST_LIT], y[MOST_LIT]; /* the level's slope, and later the surface's normal */
    float cover[MOST_LIT], halo[MOST_LIT], place[MOST_LIT];
} Strokes;

/* The argument in turns, good to 0.001. */
static inline float rough_turn(float x, float y) {
    const float sum = fabsf(x) + fabsf(y) + 1e-30F, lean = (fabsf(y) - fabsf(x)) / sum;
    const float quarter = 0.125F + lean * (0.1548F - 0.0298F * lean * lean);
    return copysignf(x < 0 ? 0.5F - quarter : quarter, y);
}

/* A line is finer in a large cell, or it would hide the picture, and thins away as its cell outgrows the
 * range. A solid shape fades instead. Its outline goes last, because a half-clear shape with none looks like
 * a stain.
 */
static VECTORIZED(shape_strokes,
                  (Strokes *restrict strokes, int first, int end, const Trap *trap, const Canvas *canvas),
                  (strokes, first, end, trap, canvas)) {
    static const float OUTLINE_LEVEL = 0.9F, SOLID_BLUR_LEVEL = 1.4F;
    const bool is_solid = trap_is_solid(trap);
    const float blur = (float)canvas->edge_width, per_fine_cell = (float)(1 / trap->fine_cell);
    const CellFade fade = cell_fade_of(trap);
    const float fades = trap->fade, thins = trap->fade && !is_solid ? 1.0F : 0.0F, solid = is_solid,
                unlined = trap->file ? 1e12F : 0;
    const float halo_level = is_solid ? SOLID_HALO_LEVEL : LINE_HALO_LEVEL;
    for (int k = first; k < end; k++) {
        const float cell = strokes->cell[k] / strokes->pixel[k];
        const float in_range = (cell >= fade.smallest ? 1.0F : 0.0F) * (cell <= fade.largest ? 1.0F : 0.0F);
        const float rise = fades * cell_rise(cell, fade) + (1 - fades) * in_range,
                    fall = 1 - fades + fades * cell_fall(cell, fade);
        const float fineness = 1 - thins + thins * sqrtf(fall / (1 + cell * per_fine_cell) + 1e-12F);
        const float level = lesser(strokes->level[k] / fineness, 1e6F);
        const float per_slope =
            1 / (sqrtf(strokes->x[k] * strokes->x[k] + strokes->y[k] * strokes->y[k]) + 1e-6F);

        /* The share of a box round the sample that lies between the edges. `reach` is one level, in boxes. */
        const float reach = lesser(fineness * cell * per_slope * (1 / blur), 1e6F);
        const float body =
            (clamp_share((1 - level) * reach + 0.5F) - clamp_share(0.5F - (1 + level) * reach)) *
            clamp_share(1 - solid * (level - 1) * (1 / (SOLID_BLUR_LEVEL - 1)));
        const float inner = solid * clamp_share((OUTLINE_LEVEL - level) * reach + 0.5F + unlined);
        const float last = clamp_share(4 * fall), opacity = rise * (last + inner * (fall - last));
        const float halo = clamp_share((halo_level - level) * (1 / (halo_level - 1)));
        /* Squared, a fade in linear light looks even. */
        strokes->cover[k] = opacity * opacity * body;
        strokes->halo[k] =
            opacity * halo * halo * (1 - body) * clamp_share(reach) * (1 - solid + solid * fall);
        /* A shape that is hardly a sample across shows its mean, with no glints. */
        const float resolved = clamp_share(reach * 0.7F);
        strokes->level[k] = 0.55F + resolved * (lesser(level, 1) - 0.55F);
        strokes->x[k] *= resolved * per_slope;
        strokes->y[k] *= resolved * per_slope;
    }
}

static VECTORIZED(tilt_strokes, (Strokes *restrict strokes, Profile profile), (strokes, profile)) {
    const float fixed = profile == PROFILE_FACET ? 0.6F : 0,
                rising = profile == PROFILE_ROUND || profile == PROFILE_GLASS ? 0.97F
                         : profile == PROFILE_DISH                            ? -0.8F
                                                                              : 0;
    for (int k = 0; k < strokes->count; k++) {
        const float tilt = fixed + rising * strokes->level[k];
        strokes->x[k] *= tilt, strokes->y[k] *= tilt;
    }
}

static VECTORIZED(place_strokes, (Strokes *restrict strokes, const Layer *layer, const Canvas *canvas),
                  (strokes, layer, canvas)) {
    const CellKeys *keys = layer->keys;
    const double rate = layer->cycles / layer->period,
                 log_unit = canvas->log_pixel + log2(canvas->distance_scale);
    const float start = (float)fmod(layer_offset(layer) - (keys->by == BY_SIZE ? log_unit * rate : 0), 1e3);
    const int count = strokes->count;
    float *restrict place = strokes->place;
    for (int k = 0; k < count; k++) place[k] = 0;
    for (int k = 0; keys->by == BY_SIZE && k < count; k++)
        place[k] = -rough_log2f(strokes->cell[k]) * (float)rate;
    for (int k = 0; keys->by == BY_ANGLE && k < count; k++)
        place[k] = rough_turn(strokes->hit[k]->u_re, strokes->hit[k]->u_im) * (float)layer->cycles;
    for (int k = 0; keys->by == BY_PERIOD && k < count; k++) {
        const double turns = strokes->hit[k]->period * rate;
        place[k] = (float)(turns - ((turns + 0x1.8p52) - 0x1.8p52));
    }
    const float rim = (float)keys->rim, wraps = layer->repeat;
    for (int k = 0; k < count; k++) {
        const float sum = place[k] + start + rim * strokes->level[k];
        place[k] = clamp_share(sum - wraps * ((sum - 0.5F + 0x1.8p23F) - 0x1.8p23F)) * PALETTE_STEPS;
    }
}

/* Its colour is not multiplied by its opacity. */
static Color image_color(const Strokes *strokes, int k, const Trap *trap, const Canvas *canvas) {
    const double period = strokes->hit[k]->period, width = 2 * trap_size(trap, period);
    const CVec point =
        in_shape_frame(trap, (Complex){strokes->hit[k]->u_re, strokes->hit[k]->u_im}, (CVec){0, 0}, period);
    const double footprint = canvas->sample_size * strokes->pixel[k] / (strokes->cell[k] * width);
    return color_unweighted(mipmap_color(&trap->image, (float)(0.5 + point.re / width),
                                         (float)(0.5 - point.im / (width * image_aspect(trap))),
                                         (float)footprint * (float)trap->image.width));
}

/* Strokes are laid in light, for which the square of sRGB will do. Then one sample gives an edge the
 * brightness that many would. */
static inline Color in_light(Color color, float opacity) {
    color[OPACITY] = 1;
    return color * color * opacity;
}

static inline Color lit_color(Color color, int k, const CellKeys *keys, const Lighting *lighting,
                              float *body) {
    static const float AMBIENT = 0.22F;
    const Color diffuse = lights_sum(&keys->lamps.lights, lighting->diffuse, k);
    const Color glint = color_min(
        lights_sum(&keys->lamps.lights, lighting->highlight, k) * (float)keys->lamps.shine, color_gray(1));
    const float brightest = greater(glint[0], greater(glint[1], glint[2]));
    *body += (1 - *body) * brightest * brightest;
    color *= keys->profile == PROFILE_GLASS ? 0.85F + 0.4F * diffuse : AMBIENT + 0.9F * diffuse;
    return glint + color_min(color, color_gray(1)) * (1 - glint);
}

/* The stroke and its shadow or glow, times their opacity. */
static inline Color stroke_light(const Strokes *strokes, int k, Color color, const CellKeys *keys,
                                 const Lighting *lighting) {
    const float level = strokes->level[k], cover = strokes->cover[k] * color[OPACITY],
                halo = strokes->halo[k] * color[OPACITY] * (float)keys->shadow;
    if (keys->profile == PROFILE_GLOW)
        return in_light(color_mix(color, color_gray(1),
                                  lesser((float)keys->lamps.shine * (1 - level) * (1 - level), 1)),
                        cover) +
               in_light(color, halo * halo);
    const float square = level * level;
    float body = keys->profile == PROFILE_GLASS ? 0.05F + 0.85F * square * square * square : 1;
    if (keys->profile != PROFILE_FLAT) color = lit_color(color, k, keys, lighting, &body);
    return in_light(color, cover * body) + (Color){0, 0, 0, lesser(halo * (2 - halo), 1 - cover)};
}

static VECTORIZED(lay_strokes,
                  (const Strokes *strokes, const Layer *layer, const Canvas *canvas, const Lighting *lighting,
                   Color *restrict sums),
                  (strokes, layer, canvas, lighting, sums)) {
    const CellKeys *keys = layer->keys;
    for (int k = 0; k < strokes->count; k++) {
        if (!(strokes->cover[k] + strokes->halo[k] > 0)) continue;
        const Trap *trap = &canvas->traps.items[strokes->hit[k]->trap];
        const int step = (int)strokes->place[k];
        Color stroke;
        if (trap->file) {
            const Color color = image_color(strokes, k, trap, canvas);
            stroke = in_light(color, color[OPACITY] * strokes->cover[k]);
        } else {
            stroke =
                stroke_light(strokes, k, palette_step(&layer->palette, step, strokes->place[k] - (float)step),
                             keys, lighting);
        }
        Color *sum = &sums[strokes->sample[k]];
        *sum = keys->front == FRONT_LARGE ? stroke + *sum * (1 - stroke[OPACITY])
                                          : *sum + stroke * (1 - (*sum)[OPACITY]);
    }
}

static void paint_strokes(Strokes *strokes, const Layer *layer, const Canvas *canvas, Color *sums) {
    const CellKeys *keys = layer->keys;
    Lighting lighting;
    const bool has_one_trap = layer->trap != EVERY_TRAP || canvas->traps.count == 1;
    for (int first = 0, end = 0; first < strokes->count; first = end) {
        const int trap = strokes->hit[first]->trap;
        for (end = has_one_trap ? strokes->count : first;
             end < strokes->count && strokes->hit[end]->trap == trap;)
            end++;
        shape_strokes(strokes, first, end, &canvas->traps.items[trap], canvas);
    }
    tilt_strokes(strokes, keys->profile);
    place_strokes(strokes, layer, canvas);
    lights_shine(&keys->lamps.lights, lamps_angle(&keys->lamps, canvas), strokes->x, strokes->y,
                 strokes->count, &lighting);
    lay_strokes(strokes, layer, canvas, &lighting, sums);
}

static VECTORIZED(paint_cells,
                  (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   Color *colors),
                  (layer, canvas, samples, count, colors)) {
    Strokes strokes;
    const Hit *hits = samples->hits ? samples->hits->items : NULL;
    const int trap = layer->trap;
    const float per_scale = (float)(1 / canvas->distance_scale);
    int taken = 0;
    memset(colors, 0, (size_t)count * sizeof *colors);
    for (int k = 0; hits && k < count; k++) {
        for (int32_t at = samples->last_hit[k]; at != NO_HIT; at = hits[at].previous) {
            const Hit *hit = strokes.hit[taken] = &hits[at];
            strokes.sample[taken] = k;
            strokes.cell[taken] = hit->cell, strokes.pixel[taken] = (float)canvas->pixel_sizes[k] * per_scale;
            strokes.level[taken] = hit->level, strokes.x[taken] = hit->slope_re,
            strokes.y[taken] = hit->slope_im;
            taken += trap == EVERY_TRAP || hit->trap == trap;
            if (taken < MOST_LIT) continue;
            strokes.count = taken, taken = 0;
            paint_strokes(&strokes, layer, canvas, colors);
        }
    }
    strokes.count = taken;
    if (taken) paint_strokes(&strokes, layer, canvas, colors);
    for (int k = 0; k < count; k++) colors[k] = color_root(color_unweighted(colors[k]));
}

static const Source SOURCES[] = {
    {"cells", "every hit of the traps with unit=cell, as a lit body", SCALE_COLOR, READS_HITS,
     .heeds = "palette mix period cycles offset repeat", OWN_KEYS(KEYS, CellKeys), .prepare = prepare,
     .why_ignores = why_ignores, .colors = paint_cells},
};

const Names CELL_SOURCES = NAME_TABLE(SOURCES);
