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
    /* These are 0 unless the limit is automatic; see CriticalFate. */
    int64_t escape_count, patience;
    bool is_surely_neutral; /* then it may have a Siegel disc */
} JuliaFate;

typedef struct {
    const View *view;
    Complex constant;
    int64_t limit;
    bool is_limit_given; /* by the user */
    OrbitMeans means;
} JuliaQuestion;

bool find_julia_fate(const JuliaQuestion *question, JuliaFate *fate, Monitor *monitor, Error *error);
