#include "precision/ladder/drawing.h"

#include "base/memory/memory.h"

#include <stdlib.h>

Lattice lattice_over(Size picture, int stride) {
    const Pixel first = {picture.width / 2 % stride, picture.height / 2 % stride};
    return (Lattice){
        stride,
        first,
        {(picture.width - 1 - first.x) / stride + 1, (picture.height - 1 - first.y) / stride + 1}};
}

int lattice_find(const Lattice *lattice, Pixel pixel) {
    const int across = pixel.x - lattice->first.x, down = pixel.y - lattice->first.y,
              stride = lattice->stride;
    if (across % stride || down % stride) return -1;
    return down / stride * lattice->size.width + across / stride;
}

/* A smooth count that is no number becomes one that can be sorted, and is as wrong. */
static PixelValue value_of(int64_t count, double smooth, double distance, bool is_inside) {
    if (count < 0) return (PixelValue){INFINITY, is_inside ? INFINITY : 0, NO_COUNT};
    return (PixelValue){isfinite(smooth) ? smooth : -1e300, (float)smaller(distance, 1e38),
                        count < INT32_MAX ? (int32_t)count : INT32_MAX};
}

PixelValue value_of_sample(const Samples *samples, int index) {
    return value_of(samples->count[index], samples->smooth[index], samples->distance[index],
                    samples->fate[index] == FATE_INTERIOR);
}

PixelValue value_of_truth(const DirectResult *truth) {
    return value_of(truth->count, truth->smooth, truth->distance, truth->repeats);
}

Judgement judge_value(const Court *court, const DirectResult *truth, PixelValue value) {
    const int64_t count = value.count == INT32_MAX && truth->count > INT32_MAX ? truth->count : value.count;
    return judge_by(court, truth, &(Claim){count, value.smooth < -1e299 ? NAN : value.smooth, NAN, NULL});
}

bool drawing_init(Drawing *drawing, Lattice lattice, Error *error) {
    const size_t count = (size_t)lattice_count(&lattice);
    *drawing = (Drawing){lattice, large_alloc(count * sizeof *drawing->values), calloc(count, 1)};
    return (drawing->values && drawing->marks) || fail_memory(error, "a picture");
}

void drawing_clear(Drawing *drawing) {
    large_free(drawing->values);
    free(drawing->marks);
    *drawing = (Drawing){0};
}
