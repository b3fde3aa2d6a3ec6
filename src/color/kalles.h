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

/* The trap that gives the last point before the escape, for linear smoothing. */
#define KF_LAST_POINT_TRAP "point,window=1,fade=false"

void kalles_values(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   double *values);
void kalles_slopes(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   Color *colors);
