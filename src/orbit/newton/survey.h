/* What the derivative along the centre's orbit says of a view. */
#pragma once

#include "orbit/tracing/request.h"

/* To first order, there is a nucleus of this period so far from the centre. Sizes are log2: of that distance,
 * of dz_period/dc (the root of its area), and of the gain of one period. */
typedef struct {
    int64_t period;
    double log_derivative, log_gain, log_distance;
} NucleusLead;

/* Gives each step of the centre's orbit whose nucleus is about as near as any before. */
bool list_nucleus_leads(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor,
                        void (*take)(void *context, const NucleusLead *lead), void *context, Error *error);

/* A nucleus that the orbit of some point of a view with creases leads to. */
typedef struct {
    int64_t period;
    Complex offset; /* of the nucleus, to first order */
    /* log2 of the way there, against the distance within which first order holds: that of the nearest crease,
     * or of the nucleus before. */
    double log_risk;
} CreaseLead;

/* Gives each nucleus that is nearer to the point at `offset` than any before it. Adds the steps that it takes
 * to `*steps`. */
bool list_leads_among_creases(const View *view, Complex offset, int64_t limit, const OrbitMeans *means,
                              Monitor *monitor, void (*take)(void *context, const CreaseLead *lead),
                              void *context, int64_t *steps, Error *error);

/* Whether the nucleus of z^P + c at the centre is that of a bulb, and not of a copy of the whole set. The
 * zoom must resolve it. */
bool is_bulb(const View *view, int64_t period, const OrbitMeans *means, Monitor *monitor, bool *answer,
             Error *error);

/* Gives the period of the first nucleus that lies within `radius` pixels of that offset, to first order, or
 * else 0. Close to that nucleus its Julia set is like the Mandelbrot set, but larger and turned by the
 * `julia_scale`. */
bool find_near_period(const View *view, Complex offset, double radius, const OrbitMeans *means,
                      Monitor *monitor, int64_t *period, Complex *julia_scale, Error *error);

/* In a Julia set, moves the offset to the point within `radius` pixels that is the first to fall on 0, if it
 * `has_found` one. Such points answer to minibrots. */
bool find_precritical(const View *view, Complex *offset, double radius, const OrbitMeans *means,
                      Monitor *monitor, bool *has_found, Error *error);

/* The stretch under which the view's features are round: the one that undoes the derivative, where the view
 * has grown to ordinary size. */
bool find_skew(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor, Stretch *stretch,
               Error *error);

/* The same for each frame of a zoom to the view that spans so many `octaves`, at both ends of each of its
 * equal `segments`, from the outermost on. The limit may be 0. */
bool find_skews(const View *view, int64_t limit, double octaves, int64_t segments, const OrbitMeans *means,
                Monitor *monitor, Stretch *stretches, Error *error);
