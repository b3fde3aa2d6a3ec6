/* How long a running job has yet to go, and what would shorten it. */
#pragma once

#include "base/threads/monitor.h"
#include "scene/settings.h"

typedef struct {
    char text[32];
} Duration;

/* Such as "0.42 s", "12 s" or "3 h 05 min". */
Duration duration(double seconds);

/* With no more digits than an estimate deserves. */
Duration rough_duration(double seconds);

typedef struct {
    const char *stage;
    double stage_start, first_share;
    double share, now;
    Forecast forecast;
    double samples_a_pixel;
    char flags[160]; /* that would shorten the job, each ended by ", " */
} Outlook;

void outlook_update(Outlook *outlook, const char *stage, double share, double now);

/* Of the present stage, or of the pixels while they are being probed. Negative if that is not known. */
double outlook_seconds_left(const Outlook *outlook);

/* Notes the flags that would make pictures with these settings cheaper. */
void outlook_advise(Outlook *outlook, const Settings *settings, bool paints);
void outlook_add_flag(Outlook *outlook, const char *flag);

typedef struct {
    char text[320];
} Sentence;

/* Such as "; to shorten it, try --samples 1 or --size 960x540". It may be empty. */
Sentence outlook_advice(const Outlook *outlook);

/* Such as "this will take about 3 min 10 s", with advice. `verb` is "will" or "would". */
Sentence outlook_sentence(const Outlook *outlook, const char *verb, double seconds_spent);
