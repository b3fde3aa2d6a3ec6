#include "color/mipmap.h"

#include <math.h>
#include <stdlib.h>

static size_t bytes_of(Image image) { return 4 * (size_t)image.width * (size_t)image.height; }
static bool is_smallest(Image image) { return image.width == 1 && image.height == 1; }

static Image next_of(Image image) {
    return (Image){(image.width + 1) / 2, (image.height + 1) / 2, image.pixels + bytes_of(image)};
}

static int within(int place, int count) { return place < 0 ? 0 : place < count ? place : count - 1; }

static Color weighted_pixel(Image image, int x, int y) {
    const uint8_t *pixel = image.pixels + 4 * ((size_t)within(y, image.height) * (size_t)image.width +
                                               (size_t)within(x, image.width));
    return (Color){pixel[0], pixel[1], pixel[2], 255} * ((float)pixel[OPACITY] / (255 * 255));
}

static Color bilinear(Image image, float x, float y) {
    x = x * (float)image.width - 0.5F, y = y * (float)image.height - 0.5F;
    const float left = floorf(x), top = floorf(y);
    const int i = (int)left, j = (int)top;
    return color_mix(
        color_mix(weighted_pixel(image, i, j), weighted_pixel(image, i + 1, j), x - left),
        color_mix(weighted_pixel(image, i, j + 1), weighted_pixel(image, i + 1, j + 1), x - left), y - top);
}

static void shrink(Image from, Image to) {
    uint8_t *out = to.pixels;
    for (int y = 0; y < to.height; y++) {
        for (int x = 0; x < to.width; x++) {
            const Color mean =
                bilinear(from, ((float)x + 0.5F) / (float)to.width, ((float)y + 0.5F) / (float)to.height);
            const Color color = color_clamp(color_unweighted(mean));
            for (int channel = 0; channel < 4; channel++) *out++ = (uint8_t)lroundf(255 * color[channel]);
        }
    }
}

bool mipmap_build(Image *image, Error *error) {
    size_t bytes = bytes_of(*image);
    for (Image level = *image; !is_smallest(level); bytes += bytes_of(level))
        level = (Image){(level.width + 1) / 2, (level.height + 1) / 2, NULL};
    uint8_t *grown = realloc(image->pixels, bytes);
    if (!grown) return fail_memory(error, "an image");
    image->pixels = grown;
    for (Image level = *image; !is_smallest(level); level = next_of(level)) shrink(level, next_of(level));
    return true;
}

Color mipmap_color(const Image *image, float x, float y, float footprint) {
    Image level = *image;
    while (footprint >= 2 && !is_smallest(level)) level = next_of(level), footprint /= 2;
    x = fminf(fmaxf(x, 0), 1), y = fminf(fmaxf(y, 0), 1);
    const Color fine = bilinear(level, x, y);
    if (!(footprint > 1) || is_smallest(level)) return fine;
    return color_mix(fine, bilinear(next_of(level), x, y), footprint - 1);
}
