/* Sources from what the scene's traps have made of each orbit. */
#include "color/sources/writing.h"
#include "trap/one_point.h"

static inline double across_traps(const Canvas *canvas, const Samples *samples, int k,
                                  double (*choose)(double, double)) {
    double chosen = NAN;
    for (int trap = 0; trap < canvas->given_traps; trap++)
        chosen = choose(chosen, samples_traps(samples, (size_t)k)[trap].distance);
    return chosen;
}

SOURCE(trap_distances, trap_of(layer, samples, k)->distance)
SOURCE(trap_angles,
       isnan(trap_of(layer, samples, k)->iteration) ? NAN : turn_of(trap_of(layer, samples, k)->point))
SOURCE(trap_iterations, trap_of(layer, samples, k)->iteration)
SOURCE(least_of_traps, across_traps(canvas, samples, k, fmin))
SOURCE(most_of_traps, across_traps(canvas, samples, k, fmax))

static const char *why_no_point(const Layer *layer, const Canvas *canvas) {
    return trap_sums(&canvas->traps.items[layer->trap]) ? "a mean or a deviation chooses no point" : NULL;
}

/* Above other layers it is there in case the trap is an image, as in the preset for traps. */
static const char *why_no_image(const Layer *layer, const Canvas *canvas) {
    return layer->is_bottom && !canvas->traps.items[layer->trap].file ? "its trap is no image" : NULL;
}

static const Option WHEEL_KEYS[] = {SIZE_KEY};

static bool prepare_wheel(Layer *layer, Canvas *canvas, Error *error) {
    static const double USUAL_SIZE = 0.1;
    (void)error;
    SizeKeys *keys = layer->keys;
    const int trap = layer->trap == EVERY_TRAP ? 0 : layer->trap;
    const double stop = trap < canvas->given_traps ? canvas->traps.items[trap].stop : 0;
    if (keys->size == 0) keys->size = stop > 0 ? stop : USUAL_SIZE;
    return true;
}

/* An orbit that was never stopped ends at its first point beyond the escape radius. */
static Color wheel_color(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const Trap *trap = &canvas->traps.items[layer->trap];
    TrapResult last = *trap_of(layer, samples, k);
    if (isnan(last.distance) && sample_escaped(samples, k)) {
        last.point = (Complex){samples->z_re[k], samples->z_im[k]};
        const FloatExpParts parts = {floatexp_real(last.point.re, 0), floatexp_real(last.point.im, 0)};
        if (!trap->window && !trap_in_cells(trap))
            last.distance = trap_measure(trap, parts, floatexp_real(0, 0), (double)samples->count[k]);
    }
    const double share = larger(0, last.distance) / ((const SizeKeys *)layer->keys)->size;
    if (!(share <= 1)) return color_gray(0);
    return color_from_hsv(turn_of(last.point) + layer_offset(layer), smaller(2 * share, 1),
                          smaller(2 - 2 * share, 1));
}

static Color image_color(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const Trap *trap = &canvas->traps.items[layer->trap];
    const uint8_t *pixel = trap->file ? trap_image_pixel(trap, trap_of(layer, samples, k)) : NULL;
    return pixel ? (Color){pixel[0], pixel[1], pixel[2], pixel[3]} / 255 : color_gray(0);
}

#define COLOR_SOURCE(function, color_of)                                                                     \
    static void function(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,        \
                         Color *colors) {                                                                    \
        for (int k = 0; k < count; k++) colors[k] = color_of(layer, canvas, samples, k);                     \
    }

COLOR_SOURCE(wheel_colors, wheel_color)
COLOR_SOURCE(image_colors, image_color)

static const Source SOURCES[] = {
    {"trap", "what a trap's reduce= gives", SCALE_MAGNITUDE, READS_TRAP, GRAIN_TRAP,
     .values = trap_distances},
    {"trap-angle", "the angle of the point that the trap chose", SCALE_TURN, READS_TRAP, GRAIN_TRAP,
     .why_blank = why_no_point, .values = trap_angles},
    {"trap-iteration", "the iteration of the point that the trap chose", SCALE_COUNT, READS_TRAP, GRAIN_TRAP,
     .why_blank = why_no_point, .values = trap_iterations},
    {"traps-min", "the least distance of all traps", SCALE_MAGNITUDE, READS_TRAPS, GRAIN_TRAP,
     .values = least_of_traps},
    {"traps-max", "the greatest distance of all traps", SCALE_MAGNITUDE, READS_TRAPS, GRAIN_TRAP,
     .values = most_of_traps},
    {"trap-wheel", "hue by the chosen point's angle, from white on the trap to black", SCALE_COLOR,
     READS_TRAP, GRAIN_TRAP, .heeds = "offset", OWN_KEYS(WHEEL_KEYS, SizeKeys), .needs = HAS_ANGLE,
     .prepare = prepare_wheel, .colors = wheel_colors},
    {"trap-image", "the colour that the orbit picked up from an image trap", SCALE_COLOR, READS_TRAP,
     GRAIN_TRAP, .why_blank = why_no_image, .colors = image_colors},
};

const Names TRAP_SOURCES = NAME_TABLE(SOURCES);
