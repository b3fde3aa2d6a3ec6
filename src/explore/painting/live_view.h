/* Painting one view after another for somebody who watches: a sketch, then every pixel, then many samples. */
#pragma once

#include "explore/painting/kept_reference.h"
#include "explore/painting/passes.h"

typedef struct {
    const Scene *machine; /* the settings that requests cannot give */
    _Atomic int64_t most_bytes;
    _Atomic int64_t serial; /* that the page gave to the request whose samples are kept */
    KeptReference *reference;
    KeptSamples samples;
    /* The last limit that was found, which is good enough for the sketch of a view like that one. */
    struct {
        int64_t limit;
        double log_zoom;
        char *family;
    } hint;
} LiveView;

void live_view_init(LiveView *live, const Scene *machine, int64_t most_bytes);
void live_view_clear(LiveView *live);

/* The request has a `scene`. With a `focus`, which is a pixel, it is painted in passes that start there, and
 * otherwise in one. */
bool live_view_paint(LiveView *live, const json_t *request, Answer *answer, Monitor *monitor, Error *error);

/* These may run while a view is being painted. The first gives the request's `scene`, after any `address`, in
 * its plain spelling, and what its `look` is made of. */
bool live_view_read(const LiveView *live, const json_t *request, json_t **reading, Error *error);
void live_view_limit(LiveView *live, int64_t most_bytes);
