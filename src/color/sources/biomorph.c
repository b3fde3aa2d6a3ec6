/* Pickover's biomorphs: points that escape along an axis, while their other part is still small. */
#include "color/sources/writing.h"

static const Option KEYS[] = {SIZE_KEY};

static bool prepare(Layer *layer, Canvas *canvas, Error *error) {
    (void)error;
    SizeKeys *keys = layer->keys;
    if (keys->size == 0) keys->size = canvas->escape_radius;
    return true;
}

static inline double biomorph_of(const Layer *layer, const Samples *samples, int k) {
    const double bound = ((const SizeKeys *)layer->keys)->size;
    const double nearer = smaller(fabs(samples->z_re[k]), fabs(samples->z_im[k]));
    return sample_escaped(samples, k) && nearer < bound ? nearer / bound : NAN;
}

SOURCE(biomorphs, biomorph_of(layer, samples, k))

static const Source SOURCES[] = {
    {"biomorph", "the smaller part of the escaped point, where it is still small", SCALE_UNIT,
     .grain = GRAIN_ENDING, OWN_KEYS(KEYS, SizeKeys), .needs = HAS_ANGLE, .prepare = prepare,
     .values = biomorphs},
};

const Names BIOMORPH_SOURCES = NAME_TABLE(SOURCES);
