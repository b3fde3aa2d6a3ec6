/* What the derivative along the centre's orbit says of a view. */
#pragma once

#include "orbit/request.h"

/* To first order, there is a nucleus of this period so far from the centre. Sizes are log2: of that distance,
 * of dz_period/dc (the root of its area), and of the gain of one period. */
typedef struct {
    int64_t period;
    double log_derivative, log_gain, log_distance;
} NucleusLead;

/* Gives each step of the centre's orbit whose nucleus is about as near as any before. */
bool list_nucleus_leads(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor,
                        void (*take)(void *context, const NucleusLead *lead), void *context, Error *error);

/* Whether the nucleus of z^2 + c at the centre is that of a bulb, and not of a copy of the whole set. The
 * zoom must resolve it. */
bool is_bulb(const View *view, int64_t period, const OrbitMeans *means, Monitor *monitor, bool *answer,
             Error *error);

/* The stretch under which the view's features are round: the one that undoes the derivative, where the view
 * has grown to ordinary size. */
bool find_skew(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor, Stretch *stretch,
               Error *error);
