/* A picture laid on the ground between the set's filaments. */
#include "color/mipmap.h"
#include "color/sources/writing.h"

typedef enum { LAY_COUNT, LAY_SLOPE } Lay;

typedef struct {
    const char *file;
    int lay; /* a Lay */
    double tiles, height;
} TextureKeys;

static const Option KEYS[] = {
    {"file", "FILE", NULL, "texture: a PNG or a JPEG", KIND_TEXT, offsetof(TextureKeys, file), 0, 0},
    {"lay", "count|slope", "count",
     "texture: tile each band of the count with it, or spread it over the picture and bend it by the slope",
     KIND_CHOICE, offsetof(TextureKeys, lay), 0, 0},
    {"tiles", "N", "1",
     "texture: how many copies there are in a turn of the angle, or in the picture's height", KIND_REAL,
     offsetof(TextureKeys, tiles), 0.01, 1e4},
    HEIGHT_KEY(TextureKeys),
};

static bool prepare(Layer *layer, Canvas *canvas, Error *error) {
    (void)canvas;
    const TextureKeys *keys = layer->keys;
    layer->image_file = keys->file;
    layer->needs |= keys->lay == LAY_COUNT ? HAS_FRACTION | HAS_ANGLE : HAS_NORMAL | HAS_PLACE;
    return keys->file || reject(error, "it needs file=, a PNG or a JPEG");
}

static const char *why_ignores(const Layer *layer, const char *key) {
    const TextureKeys *keys = layer->keys;
    return is_among_words(key, keys->lay == LAY_COUNT ? "height" : "period") ? "with that lay=" : NULL;
}

/* In widths and heights of the image from its top left, and how much of its height a sample covers. */
typedef struct {
    double x, y, footprint;
} ImagePlace;

static double aspect_of(const Image *image) { return (double)image->width / image->height; }

/* In the logarithm of z, a band is 2 pi round and (P - 1) ln R deep. Unless period= says otherwise, it gets
 * the whole number of rows that leaves the image most nearly its shape. Their tops point at the set. */
static ImagePlace along_count(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const TextureKeys *keys = layer->keys;
    const double log_radius = log(canvas->escape_radius), per_radian = keys->tiles / (2 * M_PI);
    const double rows =
        isnan(layer->period)
            ? larger(round(per_radian * (canvas->power - 1) * log_radius * aspect_of(&layer->image)), 1)
            : 1 / layer->period;
    const double x = keys->tiles * (0.5 + quick_atan2(samples->z_im[k], samples->z_re[k]) / (2 * M_PI)),
                 y = layer->offset - rows * samples->smooth[k];
    const double log_z =
        log_radius * quick_exp2(((double)samples->count[k] + 1 - samples->smooth[k]) * log2(canvas->power));
    const double radians =
        log_z * canvas->sample_size * canvas->pixel_sizes[k] / distance_of(canvas, samples, k);
    return (ImagePlace){canvas->reflect ? x - floor(x) : ceil(x) - x, y - floor(y),
                        radians * per_radian * aspect_of(&layer->image)};
}

/* Mirrored at every edge, so that any image repeats without a seam. */
static double mirrored(double place) { return fabs(place - 2 * floor(place / 2 + 0.5)); }

/* As if seen through glass that thickens towards the set. It covers the picture once if there is one tile. */
static ImagePlace bent_by_slope(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    static const double MOST_SHIFT = 0.08, SHOULDER = 0.02, ROUGH = 0.002; /* in heights of the picture */
    const TextureKeys *keys = layer->keys;
    const double distance = smaller(distance_of(canvas, samples, k) / canvas->height, 1e30),
                 shift = keys->height * MOST_SHIFT * SHOULDER / (SHOULDER + distance) * distance /
                         (ROUGH + distance);
    const Complex place =
        complex_add(canvas->places[k], complex_scale(screen_normal(canvas, samples, k), shift));
    const double aspect = aspect_of(&layer->image),
                 scale = keys->tiles * smaller(aspect * canvas->height / canvas->width, 1);
    return (ImagePlace){
        mirrored(0.5 + place.re * scale / aspect), mirrored(0.5 - place.im * scale + layer->offset),
        scale * canvas->sample_size / canvas->height * (1 + fabs(shift) / (distance + 1e-30))};
}

static void paint_texture(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                          Color *colors) {
    const TextureKeys *keys = layer->keys;
    for (int k = 0; k < count; k++) {
        colors[k] = color_gray(0);
        if (!sample_escaped(samples, k)) continue;
        const ImagePlace spot =
            (keys->lay == LAY_COUNT ? along_count : bent_by_slope)(layer, canvas, samples, k);
        const double footprint = layer->filter ? smaller(spot.footprint, 2) * layer->image.height : 0;
        colors[k] =
            color_unweighted(mipmap_color(&layer->image, (float)spot.x, (float)spot.y, (float)footprint));
    }
}

static const Source SOURCES[] = {
    {"texture", "a picture, laid along the count and the angle, or bent by the slope", SCALE_COLOR,
     .needs = HAS_DISTANCE, .heeds = "period offset filter", OWN_KEYS(KEYS, TextureKeys), .prepare = prepare,
     .why_ignores = why_ignores, .colors = paint_texture},
};

const Names TEXTURE_SOURCES = NAME_TABLE(SOURCES);
