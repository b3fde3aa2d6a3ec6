#include "support/walks.h"

#include "base/hash.h"
#include "support/shot.h"

enum { LOG_CLICK = 3 };

/* Each click is on a pixel that escapes, beside one that does not. */
static Complex walk_along_black(int power, int clicks, uint64_t seed) {
    double re = 0, im = 0;
    for (int click = 0; click < clicks; click++) {
        const char *view =
            text_of("power=%d re=%.17g im=%.17g zoom=%g", power, re, im, exp2(click * LOG_CLICK));
        Shot *shot = shot_new(text_of("%s size=24x24 iterations=%d", view, 2000 << click));
        shot_sample(shot, TRAPS_UNUSED);
        double best = 0;
        Complex offset = {0, 0};
        for (int k = 0; k < shot->block.count; k++) {
            const double luck = random_unit(&seed);
            if (shot->samples->count[k] >= 0 && shot->samples->count[k ^ 1] < 0 && luck > best)
                best = luck,
                offset =
                    complex_scale(complex_add(shot->worker->offsets[k], shot->worker->offsets[k ^ 1]), 0.5);
        }
        offset = complex_scale(offset, floatexp_at(shot->setup.view.pixel, 0).re);
        re += offset.re, im += offset.im;
        shot_free(shot);
    }
    return (Complex){re, im};
}

const char *view_of_walk(int clicks, uint64_t seed) {
    static const struct {
        Complex guess;
        int period;
    } minibrots[] = {{{-1.9415121, 0.006635}, 9}, {{-1.99999647, 0}, 11}, {{-1.7548777, 0}, 3}};
    const int power = seed % 5 == 4 ? 3 + (int)(hash_mix(seed) % 6) : 2;
    const Complex c = walk_along_black(power, clicks, seed);
    const double zoom = exp2(clicks * LOG_CLICK);
    const uint64_t kind = hash_mix(~seed) % 10;
    if (power == 2 && kind < 4)
        return view_within(2, minibrots[kind % 3].guess, minibrots[kind % 3].period, c, kind == 3 ? 3 : zoom,
                           kind == 3);
    return kind == 9 ? text_of("power=%d julia-re=%.17g julia-im=%.17g re=0 zoom=8", power, c.re, c.im)
                     : text_of("power=%d re=%.17g im=%.17g zoom=%g", power, c.re, c.im, zoom);
}
