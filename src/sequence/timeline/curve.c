#include "sequence/timeline/curve.h"

#include "base/text/number.h"
#include "math/monotone.h"

#include <string.h>

static bool parse_sine(Curve *curve, char *rest, Error *error) {
    curve->shape = CURVE_SINE, curve->count = 2, curve->cycles = 1;
    curve->keys[0].text = split_next(&rest, ':');
    curve->keys[1].text = split_next(&rest, ':');
    const char *cycles = split_next(&rest, ':'), *phase = split_next(&rest, ':');
    if (!curve->keys[1].text || rest) return reject(error, "expected sine:MIDDLE:HEIGHT[:CYCLES[:PHASE]]");
    return (!cycles || parse_real(cycles, -1e6, 1e6, &curve->cycles, error)) &&
           (!phase || parse_real(phase, -1e6, 1e6, &curve->phase, error));
}

static bool parse_keys(Curve *curve, char *rest, Error *error) {
    for (char *value; (value = next_item(&rest)); curve->count++) {
        char *time = split_next(&value, ':');
        if (!value || !strchr("0123456789.+-", *time))
            return reject(error,
                          "expected FROM..TO, [smooth:]TIME:VALUE,TIME:VALUE,... or sine:MIDDLE:HEIGHT");
        if (curve->count == MOST_KEYS) return reject(error, "there are more than %d keys", MOST_KEYS);
        if (!moment_parse(time, &curve->keys[curve->count].moment, error)) return false;
        curve->keys[curve->count].text = trim(value);
    }
    return true;
}

static bool take_word(char **text, const char *word) {
    const bool has = strncmp(*text, word, strlen(word)) == 0;
    if (has) *text += strlen(word);
    return has;
}

/* The two dots of a palette's folder do not count. */
static char *find_range_dots(char *text) {
    char *dots = strstr(text, "..");
    while (dots && dots[2] == '/') dots = strstr(dots + 1, "..");
    return dots;
}

bool curve_parse(Curve *curve, char *text, Error *error) {
    if (take_word(&text, "sine:")) return parse_sine(curve, text, error);
    if (take_word(&text, "smooth:")) curve->shape = CURVE_SMOOTH;
    char *dots = find_range_dots(text);
    if (!dots) return parse_keys(curve, text, error);
    *dots = '\0';
    curve->count = 2;
    curve->keys[0].text = trim(text);
    curve->keys[1] = (Key){.moment.amount = 1, .text = trim(dots + 2)};
    return true;
}

bool curve_place(Curve *curve, const Timing *timing, Clock clock, Error *error) {
    curve->clock = clock;
    for (Key *key = curve->keys; curve->shape != CURVE_SINE && key < curve->keys + curve->count; key++) {
        double frame;
        if (!timing_frame_at(timing, key->moment, &frame, error)) return false;
        key->time = key->moment.in_seconds ? timing_progress(timing, clock, frame) : key->moment.amount;
        if (key == curve->keys || key->time > key[-1].time) continue;
        if (key->moment.in_seconds && key[-1].moment.in_seconds && key->moment.amount > key[-1].moment.amount)
            return reject(error, "two keys lie within the last frame; raise --fps, or drop one");
        return key->moment.in_seconds == key[-1].moment.in_seconds
                   ? reject(error, "the times must rise")
                   : reject(error, "the times must rise, and the share 1 is at %.6gs",
                            (double)timing->moving_frames / timing->fps);
    }
    return true;
}

double curve_last_second(const Curve *curve) {
    double last = 0;
    for (int k = 0; k < curve->count; k++)
        if (curve->keys[k].moment.in_seconds) last = larger(curve->keys[k].moment.amount, last);
    return last;
}

bool curve_is_flat(const Curve *curve) {
    if (curve->shape == CURVE_SINE) return curve->cycles == 0 || strcmp(curve->keys[1].text, "0") == 0;
    for (int k = 1; k < curve->count; k++)
        if (strcmp(curve->keys[k].text, curve->keys[0].text) != 0) return false;
    return true;
}

static double slope_after(const Key *key) {
    return (key[1].height - key->height) / (key[1].time - key->time);
}

/* At one key of the span that begins at `span`. The curve is at rest beyond its outer keys, but where one of
 * those is also an end of the sequence, it need not slow down. */
static double tangent_at(const Curve *curve, const Key *span, const Key *key) {
    if (key == curve->keys) return key->time == 0;
    if (key == curve->keys + curve->count - 1) return key->time == 1;
    return monotone_tangent(slope_after(span), slope_after(key == span ? span - 1 : key));
}

Mix curve_at(const Curve *curve, const Timing *timing, double frame) {
    const double time = timing_progress(timing, curve->clock, frame);
    const Key *key = curve->keys, *last = key + curve->count - 1;
    const bool runs_on = curve->clock == CLOCK_RUNS_ON && timing_holds(timing);
    if (curve->shape == CURVE_SINE)
        return (Mix){
            key, last,
            complex_turn(360 * curve->cycles * (runs_on ? time : smaller(time, 1)) + curve->phase).im, false};
    if (runs_on && time > 1 && last->time == 1 && last > key)
        return (Mix){last - 1, last, (time - last[-1].time) / (1 - last[-1].time), true};
    while (key < last && key[1].time <= time) key++;
    if (key == last || time <= key->time) return (Mix){key, key, 0, true};
    const double share = (time - key->time) / (key[1].time - key->time);
    return (Mix){key, key + 1,
                 curve->shape == CURVE_SMOOTH
                     ? monotone_share(share, tangent_at(curve, key, key), tangent_at(curve, key, key + 1))
                     : share,
                 true};
}
