#include "precision/ladder/picture.h"

#include <stdlib.h>

static size_t shown_count(const Painter *painter) {
    return (size_t)painter->size.width * (size_t)painter->size.height;
}

static Pixel shown_at(const Painter *painter, int index) {
    return (Pixel){index % painter->drawn.width / painter->samples,
                   index / painter->drawn.width / painter->samples};
}

bool painter_init(Painter *painter, const Look *look, Size drawn, Error *error) {
    const int samples = drawn.width < PICTURE_WIDTH ? 1 : drawn.width / PICTURE_WIDTH;
    *painter = (Painter){
        look, drawn, {(drawn.width - 1) / samples + 1, (drawn.height - 1) / samples + 1}, samples, NULL};
    painter->light = calloc(shown_count(painter), sizeof *painter->light);
    return painter->light || fail_memory(error, "a picture");
}

void painter_clear(Painter *painter) { free(painter->light); }

void painter_add(const Painter *painter, const Samples *samples, const int *indices, int count) {
    for (int first = 0; first < count; first += PAINT_CHUNK) {
        const int size = count - first < PAINT_CHUNK ? count - first : PAINT_CHUNK;
        const Samples chunk = samples_from(samples, (size_t)first);
        Color colors[PAINT_CHUNK];
        Complex places[PAINT_CHUNK];
        Canvas canvas = painter->look->canvas;
        canvas.places = places;
        for (int k = 0; k < size; k++) {
            const int row = indices[first + k] / painter->drawn.width;
            places[k] = canvas_place(&canvas, indices[first + k] % painter->drawn.width + 0.5, row + 0.5);
        }
        look_paint(painter->look, &canvas, &chunk, size, colors);
        for (int k = 0; k < size; k++) {
            const Pixel at = shown_at(painter, indices[first + k]);
            painter->light[at.y * painter->size.width + at.x] +=
                color_to_light(&painter->look->curves, colors[k]);
        }
    }
}

static void put_mark(const OutcomePicture *picture, Pixel at, const uint8_t *color) {
    if (at.x >= 0 && at.y >= 0 && at.x < picture->size.width && at.y < picture->size.height)
        memcpy(picture->marks + 3 * ((size_t)at.y * (size_t)picture->size.width + (size_t)at.x), color, 3);
}

static void put_ring(const OutcomePicture *picture, Pixel centre, const uint8_t *color) {
    const int radius = 2 + picture->size.width / 64;
    const double thickness = 1 + radius / 6.0;
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++)
            if (hypot(x, y) <= radius + 0.5 && hypot(x, y) > radius + 0.5 - thickness)
                put_mark(picture, (Pixel){centre.x + x, centre.y + y}, color);
}

/* Wrong pixels lie on top, and are ringed if they are too few to catch the eye. */
static void put_marks(const Painter *painter, const uint8_t *marks, const Disputes *disputes,
                      const OutcomePicture *picture) {
    enum { MOST_RINGED = 100 };
    static const uint8_t UNCHECKED[] = {0xf5, 0x96, 0x8c}, WRONG[] = {0xc0, 0x10, 0x30};
    const int count = painter->drawn.width * painter->drawn.height;
    memset(picture->marks, 0xff, 3 * shown_count(painter));
    for (int k = 0; k < count; k++)
        if ((marks[k] & (MARK_DISPUTED | MARK_CHECKED)) == MARK_DISPUTED)
            put_mark(picture, shown_at(painter, k), UNCHECKED);
    for (int k = 0; k < count; k++) {
        if (!(marks[k] & MARK_WRONG)) continue;
        put_mark(picture, shown_at(painter, k), WRONG);
        if (disputes->disputed <= MOST_RINGED) put_ring(picture, shown_at(painter, k), WRONG);
    }
}

bool painter_finish(const Painter *painter, const uint8_t *marks, const Disputes *disputes,
                    OutcomePicture *picture, Error *error) {
    const size_t count = shown_count(painter);
    const bool has_marks = disputes->wrong || disputes->checked < disputes->disputed;
    *picture = (OutcomePicture){painter->size, painter->samples, malloc(3 * count),
                                has_marks ? malloc(3 * count) : NULL};
    if (!picture->rgb || (has_marks && !picture->marks)) return fail_memory(error, "a picture");
    for (Color *light = painter->light; light < painter->light + count; light++)
        *light = color_from_light(&painter->look->curves, *light / (*light)[3]);
    quantize_row(painter->light, (int)count, 0, 0, 1, false, picture->rgb);
    if (has_marks) put_marks(painter, marks, disputes, picture);
    return true;
}
