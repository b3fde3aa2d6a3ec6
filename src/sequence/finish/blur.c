#include "sequence/finish/blur.h"

#include "base/memory/memory.h"
#include "base/system/isa.h"

/* A smear reaches at most `RIM` pixels each way. A frame's edge is repeated that far. */
enum { TILE_WIDTH = 16, TILE_HEIGHT = 16, RIM = 160, MOST_INSTANTS = 64 };

static size_t pitch_for(Size size) { return (size_t)size.width + 2 * (size_t)(RIM + TILE_WIDTH); }

float *blur_room_for(Size size) { return large_alloc(pitch_for(size) * (size_t)size.height * sizeof(float)); }

/* From the place of something in the frame of `pose` to its place in the middle of the exposure. Both are
 * from the frame's centre, in its heights, with y upwards. */
typedef struct {
    Matrix matrix;
    Complex shift;
} Motion;

static Motion motion_from(const Exposure *exposure, Pose pose) {
    const Pose middle = exposure->middle;
    const Matrix to_plane =
                     matrix_mul(stretch_matrix(pose.stretch), pose_turn(pose.rotation, exposure->reflect)),
                 from_plane = matrix_inverse(matrix_mul(stretch_matrix(middle.stretch),
                                                        pose_turn(middle.rotation, exposure->reflect))),
                 matrix = matrix_scale(matrix_mul(from_plane, to_plane),
                                       exp2(larger(smaller(middle.log_zoom - pose.log_zoom, 8), -8)));
    return (Motion){matrix, complex_sub(middle.target, matrix_apply(matrix, pose.target))};
}

/* In the plane's pixels, with y downwards. */
static Complex moved_by(Motion motion, Size size, double x, double y) {
    const Complex place = {(x - size.width / 2.0) / size.height, 0.5 - y / size.height},
                  way = complex_sub(complex_add(matrix_apply(motion.matrix, place), motion.shift), place);
    return complex_scale(complex_conjugate(way), size.height);
}

typedef struct {
    int x, y;
    float weight;
} Tap;

typedef struct {
    Tap taps[4 * MOST_INSTANTS];
    int count;
} Smear;

/* The next instant's taps are mostly those of the last. */
static void add_tap(Smear *smear, Tap tap) {
    enum { RECENT = 6 };
    for (int k = smear->count - 1; k >= 0 && k >= smear->count - RECENT; k--)
        if (smear->taps[k].x == tap.x && smear->taps[k].y == tap.y)
            return (void)(smear->taps[k].weight += tap.weight);
    if (tap.weight > 0) smear->taps[smear->count++] = tap;
}

/* The way is the parabola through its two ends and no move at all. */
static void trace_smear(Complex before, Complex after, Smear *smear) {
    const double length = sqrt(complex_norm(before)) + sqrt(complex_norm(after));
    const int instants = (int)smaller(ceil(length) + 1, MOST_INSTANTS);
    smear->count = 0;
    for (int k = 0; k < instants; k++) {
        const double t = (2 * k + 1.0) / instants - 1;
        const Complex way =
            complex_add(complex_scale(before, t * (t - 1) / 2), complex_scale(after, t * (t + 1) / 2));
        const double x = larger(smaller(way.re, RIM - 1), -RIM), y = larger(smaller(way.im, RIM - 1), -RIM);
        const float right = (float)(x - floor(x)), down = (float)(y - floor(y));
        for (int corner = 0; corner < 4; corner++)
            add_tap(smear, (Tap){(int)floor(x) + corner % 2, (int)floor(y) + corner / 2,
                                 (corner % 2 ? right : 1 - right) * (corner / 2 ? down : 1 - down) /
                                     (float)instants});
    }
}

/* The square of a level mixes nearly as light does. Chroma mixes as it is. */
static VECTORIZED(take_light, (const uint16_t *values, Size size, bool is_chroma, float *restrict room),
                  (values, size, is_chroma, room)) {
    for (int y = 0; y < size.height; y++, values += size.width) {
        float *line = room + (size_t)y * pitch_for(size) + RIM;
        for (int x = 0; x < size.width; x++) line[x] = (float)values[x] * (is_chroma ? 1 : (float)values[x]);
        const float left = line[0], right = line[size.width - 1];
        for (int x = -RIM; x < 0; x++) line[x] = left;
        for (int x = size.width; x < size.width + RIM + TILE_WIDTH; x++) line[x] = right;
    }
}

static VECTORIZED(smear_tile,
                  (const float *room, Size size, const Smear *smear, int left, int top, bool is_chroma,
                   uint16_t *restrict values),
                  (room, size, smear, left, top, is_chroma, values)) {
    float sums[TILE_HEIGHT][TILE_WIDTH] = {0};
    for (const Tap *tap = smear->taps; tap < smear->taps + smear->count; tap++)
#pragma GCC unroll 16
        for (int line = 0; line < TILE_HEIGHT; line++) {
            const int y = top + line + tap->y;
            const float *from = room +
                                (size_t)(y < 0             ? 0
                                         : y < size.height ? y
                                                           : size.height - 1) *
                                    pitch_for(size) +
                                RIM + left + tap->x;
#pragma omp simd
            for (int x = 0; x < TILE_WIDTH; x++) sums[line][x] += tap->weight * from[x];
        }
    uint16_t levels[TILE_HEIGHT * TILE_WIDTH];
    const float *all = (const float *)sums;
    for (int k = 0; k < TILE_HEIGHT * TILE_WIDTH; k++)
        levels[k] = (uint16_t)(int32_t)((is_chroma ? all[k] : sqrtf(all[k])) + 0.5F);
    const size_t width = (size_t)smaller(size.width - left, TILE_WIDTH);
    for (int line = 0; line < TILE_HEIGHT && top + line < size.height; line++)
        memcpy(values + (size_t)(top + line) * (size_t)size.width + left, levels + line * TILE_WIDTH,
               width * sizeof *values);
}

void blur_frame(const Frame *frame, const Exposure *exposure, float *room) {
    const Motion opening = motion_from(exposure, exposure->opening),
                 closing = motion_from(exposure, exposure->closing);
    for (int plane = 0; plane < 3; plane++) {
        const Size size = plane_size(frame, plane);
        const bool is_chroma = plane_is_chroma(frame, plane);
        take_light(frame->planes[plane], size, is_chroma, room);
        for (int top = 0; top < size.height; top += TILE_HEIGHT)
            for (int left = 0; left < size.width; left += TILE_WIDTH) {
                const double x = left + TILE_WIDTH / 2.0, y = top + TILE_HEIGHT / 2.0;
                Smear smear;
                trace_smear(moved_by(opening, size, x, y), moved_by(closing, size, x, y), &smear);
                smear_tile(room, size, &smear, left, top, is_chroma, frame->planes[plane]);
            }
    }
}
