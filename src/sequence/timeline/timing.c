#include "sequence/timeline/timing.h"

#include "base/text/number.h"

#include <string.h>

bool moment_parse(char *text, Moment *moment, Error *error) {
    static const double MOST_SECONDS = 2e7;
    text = trim(text);
    const size_t length = strlen(text);
    moment->in_seconds = length > 1 && (text[length - 1] == 's' || text[length - 1] == 'S');
    if (moment->in_seconds) text[length - 1] = '\0';
    return parse_real(trim(text), 0, moment->in_seconds ? MOST_SECONDS : 1, &moment->amount, error) ||
           (error_prefix(error, "time"),
            fail_adding(error, "; give a share such as 0.5, or seconds such as 40s"));
}

bool timing_init(Timing *timing, const Settings *settings, double seconds, bool loops, Error *error) {
    enum { MOST_FRAMES = 100000000 };
    const double fps = settings->fps,
                 moving = settings->frames
                              ? settings->frames
                              : larger(round((settings->seconds > 0 ? settings->seconds : seconds) * fps), 1),
                 all = moving + round(settings->hold * fps), steps = moving - !loops;
    if (all > MOST_FRAMES)
        return reject(error, "%.0f frames are more than the limit of %d", all, MOST_FRAMES);
    *timing = (Timing){(int64_t)all, (int64_t)moving, fps, steps,
                       steps > 0 ? smaller(settings->ease * fps / steps, 0.5) : 0};
    return true;
}

/* The way gone while the speed rises smoothly from 0 to 1 over `ramp`, and then stays. */
static double eased_way(double time, double ramp) {
    return time >= ramp ? time - ramp / 2 : (time - sin(M_PI * time / ramp) * ramp / M_PI) / 2;
}

double timing_progress(const Timing *timing, Clock clock, double frame) {
    const double time = timing->steps > 0 ? larger(frame, 0) / timing->steps : 1 + frame, ramp = timing->ramp;
    if (clock == CLOCK_RUNS_ON && timing_holds(timing)) return eased_way(time, ramp) / (1 - ramp / 2);
    if (ramp == 0 || time >= 1) return time;
    return time < 0.5 ? eased_way(time, ramp) / (1 - ramp) : 1 - eased_way(1 - time, ramp) / (1 - ramp);
}

/* The last frame begins a frame's time before the end, and stands for it. */
bool timing_frame_at(const Timing *timing, Moment moment, double *frame, Error *error) {
    *frame = moment.amount * (moment.in_seconds ? timing->fps : timing->steps);
    if (*frame > (double)timing->frames + 0.5)
        return reject(error, "%ss is past the end, which is at %.6gs", format_real(moment.amount).text,
                      timing_seconds(timing));
    if (*frame > timing->steps && *frame <= (double)timing->moving_frames + 0.5) *frame = timing->steps;
    *frame = smaller(*frame, larger((double)timing->frames - 1, timing->steps));
    return true;
}
