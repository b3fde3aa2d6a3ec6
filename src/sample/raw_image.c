#include "sample/raw_image.h"

#include <stdlib.h>

bool raw_image_init(RawImage *raw_image, Size size, int trap_count, int value_count, Error *error) {
    *raw_image = (RawImage){.size = size, .value_count = value_count};
    raw_image->trap_values = calloc(raw_image_pixels(raw_image) * (size_t)value_count + 1, sizeof(double));
    if (!raw_image->trap_values) return fail_memory(error, "the raw values");
    const bool ok = samples_init(&raw_image->samples, raw_image_pixels(raw_image), trap_count, error);
    raw_image->samples.hits = &raw_image->hits;
    return ok;
}

void raw_image_clear(RawImage *raw_image) {
    samples_clear(&raw_image->samples);
    hits_clear(&raw_image->hits);
    free(raw_image->soft_slopes);
    free(raw_image->trap_values);
    free(raw_image->trap_names);
    *raw_image = (RawImage){0};
}
