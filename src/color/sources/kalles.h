/* The colouring of Kalles Fraktaler, so that its files look as they do there. */
#pragma once

#include "color/paint.h"

/* The values of its ColorMethod. */
typedef enum {
    KF_COUNT,
    KF_SQUARE_ROOT,
    KF_CUBE_ROOT,
    KF_LOG,
    KF_STRETCHED,
    KF_DISTANCE,
    KF_DISTANCE_OR_COUNT,
    KF_DISTANCE_LOG,
    KF_DISTANCE_ROOT,
    KF_LOG_LOG,
    KF_ARCTANGENT,
    KF_FOURTH_ROOT
} KallesMethod;

enum { KF_TABLE_SIZE = 1024, KF_USUAL_RADIUS = 10000 };

/* Each of its sources has some of these. */
typedef struct {
    int method; /* a KallesMethod */
    double radius, light, height;
    bool flat, analytic;
} KallesKeys;

/* These give NULL unless the layer's source is kf or kf-linear, or unless it is kf-slope. */
const KallesKeys *kalles_count_keys(const Layer *layer);
const KallesKeys *kalles_slope_keys(const Layer *layer);
