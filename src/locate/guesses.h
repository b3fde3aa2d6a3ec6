/* Guessing from one orbit which landmarks lie in a disc round its start. */
#pragma once

#include "orbit/tracing/request.h"

typedef struct {
    bool misiurewicz;
    int64_t preperiod, period; /* 0 to find them */
    int64_t limit;             /* of the iterations searched */
    int64_t goal_bits;
    bool resolves_minibrot;
    OrbitMeans means;
    double log_most_size; /* of an island; 0 for any */
} LandmarkSearch;

/* Whether the frame comes within `reach` pixels of the point at that offset. */
bool is_in_frame(const View *view, Complex offset, double reach);

/* In pixels. */
typedef struct {
    Complex centre;
    double radius;
} Disc;

typedef struct {
    int64_t preperiod, period;
    Complex start; /* the offset from which Newton's method is to set out */
} Guess;

enum { MOST_GUESSES = 8 };

typedef struct {
    const View *view;
    const LandmarkSearch *search;
    Disc disc;
    int64_t limit;
    int wanted;         /* the most guesses to give, up to MOST_GUESSES */
    bool only_in_frame; /* pass over those that point out of the frame */
} GuessRequest;

typedef struct {
    int count;
    int64_t last_growth; /* the last step at which the disc's image was larger than ever */
    bool is_empty;       /* the orbit escaped with no sign of the set in the disc */
} GuessReport;

/* Gives the guesses by rising step. It fails only if the monitor stops it. */
bool make_guesses(const GuessRequest *request, Monitor *monitor, Guess *guesses, GuessReport *report,
                  Error *error);
