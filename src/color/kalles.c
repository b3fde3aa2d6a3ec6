#include "color/kalles.h"

#include "math/floatexp.h"

/* Its counts are one less than ours. */
static double linear_count(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const double last = samples_traps(samples, (size_t)k)[layer->trap].distance, before = last > 0 ? last : 0,
                 after = hypot(samples->z_re[k], samples->z_im[k]);
    return (double)samples->count[k] - (after - canvas->escape_radius) / (after - before);
}

/* Of the count, over a 640th of the picture's width. */
static double steepness(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const double distance = samples->distance[k] * canvas->distance_scale / canvas->pixel_sizes[k];
    return canvas->width / 640.0 / larger(distance * (layer->analytic ? 1 : log(canvas->power)), 1e-30);
}

static double transferred(const Layer *layer, const Canvas *canvas, const Samples *samples, int k,
                          double count) {
    switch ((KallesMethod)layer->method) {
    case KF_COUNT:
    case KF_STRETCHED: return count;
    case KF_SQUARE_ROOT: return sqrt(count);
    case KF_CUBE_ROOT: return cbrt(count);
    case KF_FOURTH_ROOT: return sqrt(sqrt(count));
    case KF_LOG: return log(larger(count, 1));
    case KF_LOG_LOG: return log1p(log1p(count));
    case KF_ARCTANGENT: return atan(count);
    default: break;
    }
    const double steep = steepness(layer, canvas, samples, k);
    const double value = smaller(layer->method == KF_DISTANCE       ? steep
                                 : layer->method == KF_DISTANCE_LOG ? log1p(steep)
                                                                    : sqrt(steep),
                                 KF_TABLE_SIZE);
    return layer->method == KF_DISTANCE_OR_COUNT && value > layer->period / KF_TABLE_SIZE ? count : value;
}

void kalles_values(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   double *values) {
    const double lag = 1 - log(log(layer->radius) / log(canvas->escape_radius)) / log(canvas->power);
    for (int k = 0; k < count; k++) {
        values[k] = NAN;
        if (!sample_escaped(samples, k)) continue;
        const double smooth = larger(
            layer_uses_traps(layer) ? linear_count(layer, canvas, samples, k) : samples->smooth[k] - lag, 0);
        values[k] = transferred(layer, canvas, samples, k, layer->flat ? floor(smooth) : smooth);
    }
}

void kalles_slopes(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   Color *colors) {
    const Complex light =
        complex_mul(canvas->turn, complex_turn(canvas->reflect ? -layer->light : layer->light));
    for (int k = 0; k < count; k++) {
        const double facing = samples->normal_re[k] * light.re + samples->normal_im[k] * light.im,
                     tilt = facing * layer->height * steepness(layer, canvas, samples, k);
        colors[k] = color_gray(tilt > 0 ? 1.0F : 0.0F);
        colors[k][OPACITY] =
            !sample_escaped(samples, k) || isnan(tilt) ? 0 : (float)(atan(fabs(tilt)) * M_2_PI);
    }
}
