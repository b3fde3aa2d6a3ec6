#include "cli/outlook.h"

#include "scene/method.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

Duration duration(double seconds) {
    Duration result;
    const long whole = (long)fmin(seconds + 0.5, 1e12);
    if (seconds < 99.5)
        (void)snprintf(result.text, sizeof result.text, "%.*f s", seconds < 10 ? 2 : 0, seconds);
    else if (whole < 3600)
        (void)snprintf(result.text, sizeof result.text, "%d min %02d s", (int)(whole / 60),
                       (int)(whole % 60));
    else
        (void)snprintf(result.text, sizeof result.text, "%d h %02d min", (int)(whole / 3600),
                       (int)(whole / 60 % 60));
    return result;
}

Duration rough_duration(double seconds) {
    Duration result = duration(seconds);
    if (seconds < 10)
        (void)snprintf(result.text, sizeof result.text, "%.*f s", seconds < 0.95, fmax(seconds, 0.1));
    return result;
}

void outlook_update(Outlook *outlook, const char *stage, double share, double now) {
    if (stage != outlook->stage || share < outlook->share)
        outlook->stage = stage, outlook->stage_start = now, outlook->first_share = share;
    outlook->share = share, outlook->now = now;
}

static bool is_at(const Outlook *outlook, const char *stage) {
    return outlook->stage && strcmp(outlook->stage, stage) == 0;
}

static bool has_forecast(const Outlook *outlook) {
    return outlook->forecast.seconds > 0 && (is_at(outlook, "probe") || is_at(outlook, "estimate") ||
                                             is_at(outlook, "pixels") || is_at(outlook, "frames"));
}

/* The first rows or frames are seldom typical, so their rate counts only as they add up. */
double outlook_seconds_left(const Outlook *outlook) {
    const double spent = outlook->now - outlook->stage_start, done = outlook->share - outlook->first_share;
    const double foretold =
        has_forecast(outlook)
            ? outlook->forecast.seconds * (is_at(outlook, "probe") ? fmax(outlook->samples_a_pixel, 1) : 1)
            : -1;
    if (done <= 0) return foretold > spent ? foretold - spent : -1;
    const double by_rate = spent / done * (1 - outlook->share);
    if (foretold <= spent) return by_rate;
    return outlook->forecast.is_least ? fmax(by_rate, foretold - spent)
                                      : done * by_rate + (1 - done) * (foretold - spent);
}

static void add_flag(char *flags, size_t capacity, const char *flag) {
    const size_t used = strlen(flags);
    (void)snprintf(flags + used, capacity - used, "%s, ", flag);
}

void outlook_add_flag(Outlook *outlook, const char *flag) {
    add_flag(outlook->flags, sizeof outlook->flags, flag);
}

void outlook_advise(Outlook *outlook, const Settings *settings, bool paints) {
    char size[48];
    (void)snprintf(size, sizeof size, "--size %dx%d", (settings->size.width + 3) / 4 * 2,
                   (settings->size.height + 3) / 4 * 2);
    const char *const flags[] = {
        settings->method == METHOD_PERTURB || settings->method == METHOD_MPFR ||
                settings_use_long_format(settings)
            ? "--method auto"
            : NULL,
        settings->glitch == GLITCH_REFERENCES && !settings_method_names_remedy(settings) ? "--glitch auto"
                                                                                         : NULL,
        settings->exact_frames ? "--exact-frames=false" : NULL,
        paints && settings->samples > 1 ? "--samples 1" : NULL,
        settings->size.width > 2 || settings->size.height > 2 ? size : NULL};
    /* A costly view is a rough one, so most of its pixels take all their samples. */
    outlook->samples_a_pixel = paints ? settings->samples * settings->samples / 2.0 : 1;
    outlook->flags[0] = '\0';
    for (size_t k = 0; k < COUNT_OF(flags); k++)
        if (flags[k]) outlook_add_flag(outlook, flags[k]);
}

Sentence outlook_advice(const Outlook *outlook) {
    enum { HIGH_LIMIT = 100000 };
    const Forecast *forecast = &outlook->forecast;
    char flags[256], limit[64];
    (void)snprintf(flags, sizeof flags, "%s", outlook->flags);
    if (forecast->cheaper_limit)
        (void)snprintf(limit, sizeof limit, "--iterations %" PRId64 " (with more black)",
                       forecast->cheaper_limit);
    else
        (void)snprintf(limit, sizeof limit, "--iterations below %" PRId64, forecast->limit);
    if (*flags && (forecast->cheaper_limit || (forecast->is_least && forecast->limit > HIGH_LIMIT)))
        add_flag(flags, sizeof flags, limit);
    Sentence advice = {""};
    if (!*flags) return advice;
    flags[strlen(flags) - 2] = '\0';
    char *last = strrchr(flags, ',');
    if (last) *last = '\0';
    (void)snprintf(advice.text, sizeof advice.text, "; to shorten it, try %.200s%s%.64s", flags,
                   last ? " or" : "", last ? last + 1 : "");
    return advice;
}

Sentence outlook_sentence(const Outlook *outlook, const char *verb, double seconds_spent) {
    const double left = outlook_seconds_left(outlook);
    const Duration total = rough_duration(seconds_spent + fmax(left, 0));
    const bool is_least =
        left < 0 || (has_forecast(outlook) && outlook->forecast.is_least && outlook->share < 0.1);
    const bool has_more = is_at(outlook, "reference") || is_at(outlook, "period");
    const char *subject = is_at(outlook, "reference") ? "the reference orbit alone"
                          : has_more                  ? "finding the period alone"
                                                      : "this";
    Sentence sentence;
    (void)snprintf(sentence.text, sizeof sentence.text, "%s %s take %s %s%.230s", subject, verb,
                   is_least ? "over" : "about", total.text,
                   has_more ? "; a lower --iterations or --zoom would shorten it"
                            : outlook_advice(outlook).text);
    return sentence;
}
