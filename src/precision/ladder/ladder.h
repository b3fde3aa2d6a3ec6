/* The precision ladder: every method at every zoom of one place, judged by direct MPFR iteration.
 *
 * There are two kinds of evidence. A random sample, the same for all methods, gives the share of right
 * pixels. But it misses small faults, so each method also draws the picture, which is compared with a
 * baseline that the default engine draws. A pixel on which the two disagree is disputed, and MPFR says
 * whether it is wrong. */
#pragma once

#include "precision/judge/interval.h"
#include "precision/verify/verify.h"
#include "still/setup.h"

typedef struct {
    const char *name, *label; /* the first is a choice of --method */
    double step_seconds;      /* roughly, for a step at power 2, if neither a kernel nor MPFR takes it */
    double tolerance;         /* 0 for the usual one */
} LadderMethod;

/* A table of LadderMethod. */
Names ladder_methods(void);

enum { MOST_RUNGS = 64, MOST_METHODS = 16, PICTURE_WIDTH = 640 };

/* A method breaks down where fewer than this share of its pixels are right. */
#define BREAKDOWN_SHARE 0.95

/* Each count is a part of the one before. */
typedef struct {
    int compared, disputed, checked, wrong;
    double worst_error; /* of the wrong pixels; NaN if none has one */
    bool is_widespread; /* they show that the method has broken down, whatever the sample says */
} Disputes;

typedef struct {
    Size size;
    int samples;    /* each of its pixels is the mean of so many by so many that were drawn */
    uint8_t *rgb;   /* NULL if there is no picture */
    uint8_t *marks; /* RGB of the same size: the disputed and wrong pixels on white; NULL if there are none */
} OutcomePicture;

/* One method at one zoom. */
typedef struct {
    int judged, right; /* of the random sample */
    Spread errors;     /* likewise */
    Disputes disputes;
    double seconds;  /* for the whole picture, on one thread */
    bool is_sampled; /* that time is scaled up from a part of the picture */
    OutcomePicture picture;
} Outcome;

/* --reference auto against --reference mpfr. */
typedef struct {
    int64_t steps;
    double auto_seconds, mpfr_seconds; /* for one step, on one thread */
    double difference;                 /* the largest between their points, as a share of the point */
    ArithmeticText arithmetic;         /* that auto chose */
} ReferenceContest;

bool ladder_compare_references(const RenderSetup *setup, int64_t limit, Monitor *monitor,
                               ReferenceContest *contest, Error *error);

typedef struct {
    char *zoom;
    double log_zoom; /* to base 10 */
    int64_t limit;
    bool is_featured;               /* it is drawn finely enough for pictures, whether or not they are kept */
    Outcome outcomes[MOST_METHODS]; /* for each chosen method */
    ReferenceContest references;
} Rung;

typedef struct {
    const Scene *scene;
    const LadderMethod *methods[MOST_METHODS];
    int method_count, rung_count;
    Rung rungs[MOST_RUNGS];
    int pixels; /* in the random sample */
    bool keeps_pictures;
    Size size;
    double tolerance;
    const char *isa;
    bool compares_references; /* only MPFR takes the steps of a typed formula */
} Ladder;

/* The lists are separated by commas; NULL asks for the usual ones. Clear the ladder even on failure. */
bool ladder_init(Ladder *ladder, const Scene *scene, const char *zooms, const char *methods, int pixels,
                 bool keeps_pictures, Error *error);
bool ladder_climb(Ladder *ladder, Monitor *monitor, Error *error);
void ladder_clear(Ladder *ladder);

/* Places with detail at every zoom up to 1e1000, in rows that begin with a name and a description. */
Names ladder_places(void);
bool ladder_go_to_place(Scene *scene, const char *name, Error *error);

/* From the best to the worst. */
typedef enum {
    STANDING_HOLDS,
    STANDING_UNSETTLED, /* none is known to be wrong, but none was judged, or disputes are left */
    STANDING_FLAWED,    /* some pixel is wrong */
    STANDING_BROKEN,    /* under BREAKDOWN_SHARE are right */
} Standing;

Standing outcome_standing(const Outcome *outcome);
const char *standing_name(Standing standing);

/* The method's worst. */
Standing ladder_standing(const Ladder *ladder, int method);

/* The first rung at which the method stands so or worse, or NULL. */
const Rung *ladder_first_at(const Ladder *ladder, int method, Standing standing);

static inline double outcome_share(const Outcome *outcome) {
    return outcome->judged ? (double)outcome->right / outcome->judged : NAN;
}

static inline Interval outcome_interval(const Outcome *outcome) {
    return wilson_interval(outcome->right, outcome->judged);
}

/* Of the random and the disputed pixels together. NaN if none has one. */
static inline double outcome_worst_error(const Outcome *outcome) {
    return fmax(outcome->errors.worst, outcome->disputes.worst_error);
}
