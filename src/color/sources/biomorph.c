/* Pickover's biomorphs: points that escape along an axis, while their other part is still small. */
#include "color/sources/writing.h"

typedef struct {
    double size;
} BiomorphKeys;

static const Option KEYS[] = {SIZE_KEY(BiomorphKeys)};

static inline double biomorph_of(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const BiomorphKeys *keys = layer->keys;
    const double bound = keys->size > 0 ? keys->size : canvas->escape_radius;
    const double nearer = smaller(fabs(samples->z_re[k]), fabs(samples->z_im[k]));
    return sample_escaped(samples, k) && nearer < bound ? nearer / bound : NAN;
}

SOURCE(biomorphs, biomorph_of(layer, canvas, samples, k))

static const Source SOURCES[] = {
    {"biomorph", "the smaller part of the escaped point, where it is still small", SCALE_UNIT,
     .grain = GRAIN_ENDING, OWN_KEYS(KEYS, BiomorphKeys), .needs = HAS_ANGLE, .values = biomorphs},
};

const Names BIOMORPH_SOURCES = NAME_TABLE(SOURCES);
