/* What kind of Julia set a view shows. The orbit of 0 decides that, and it is found once for each sampler. */
#pragma once

#include "orbit/julia/critical.h"
#include "orbit/tracing/trace.h"

typedef enum {
    NOT_JULIA,
    JULIA_DUST,      /* 0 escapes, and so in the end does nearly every point */
    JULIA_ATTRACTED, /* a cycle attracts, and points of the inside are known by their falling gain */
    /* Neither was seen, as with a parabolic point or a Siegel disc. Points of the inside run to the limit. */
    JULIA_UNSETTLED,
} JuliaKind;

typedef struct {
    JuliaKind kind;
    double log_fall; /* see julia_fall; LOG_OF_ZERO unless it is attracted */
    /* Of a set that is not soon attracted. Its count and patience are 0 unless the limit is automatic. */
    CriticalFate critical;
    double drift_steps; /* see steps_of_drift; likewise */
} JuliaFate;

typedef struct {
    const View *view;
    Complex constant;
    int64_t limit;
    bool is_limit_given; /* by the user */
    OrbitMeans means;
} JuliaQuestion;

static inline JuliaFate unknown_julia_fate(JuliaKind kind) {
    return (JuliaFate){kind, LOG_OF_ZERO, .critical.log_fall = LOG_OF_ZERO};
}

bool find_julia_fate(const JuliaQuestion *question, JuliaFate *fate, Monitor *monitor, Error *error);
