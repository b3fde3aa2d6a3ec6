#include "color/transfer_curve.h"

#include "base/system/isa.h"
#include "base/text/number.h"
#include "base/text/text.h"
#include "math/monotone.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = 64 };

typedef struct {
    double x, y;
} Point;

typedef struct {
    Point items[MOST_POINTS + 2];
    int count;
} Points;

static bool parse_point(char *text, Point *point, Error *error) {
    const char *x = split_next(&text, ':');
    if (!text) return reject(error, "expected points IN:OUT joined by +, such as 0.3:0.6+0.8:0.7");
    return parse_real(x, 0, 1, &point->x, error) && parse_real(text, 0, 1, &point->y, error);
}

static bool parse_points(char *text, Points *points, Error *error) {
    points->count = 0;
    for (int given = 0; text; given++) {
        if (given == MOST_POINTS) return reject(error, "it has more than %d points", MOST_POINTS);
        Point point = {0, 0};
        if (!parse_point(trim(split_next(&text, '+')), &point, error)) return false;
        if (!given && point.x > 0) points->items[points->count++] = (Point){0, 0};
        if (given && point.x <= points->items[points->count - 1].x)
            return reject(error, "its points must go from left to right, but %s comes after %s",
                          format_real(point.x).text, format_real(points->items[points->count - 1].x).text);
        points->items[points->count++] = point;
        if (!text && point.x < 1) points->items[points->count++] = (Point){1, 1};
    }
    return true;
}

static double slope_of(const Point *span) { return (span[1].y - span[0].y) / (span[1].x - span[0].x); }

static double tangent(const Points *points, int span, int other_span) {
    if (other_span < 0 || other_span == points->count - 1) return 1;
    return monotone_tangent(slope_of(&points->items[span]), slope_of(&points->items[other_span]));
}

static void tabulate(const Points *points, TransferCurve *curve) {
    for (int step = 0, span = 0; step <= TRANSFER_CURVE_STEPS; step++) {
        const double x = (double)step / TRANSFER_CURVE_STEPS;
        while (span < points->count - 2 && points->items[span + 1].x < x) span++;
        const Point from = points->items[span], to = points->items[span + 1];
        const double share = monotone_share((x - from.x) / (to.x - from.x), tangent(points, span, span - 1),
                                            tangent(points, span, span + 1));
        curve->heights[step] = (float)(from.y + share * (to.y - from.y));
    }
    curve->heights[TRANSFER_CURVE_STEPS + 1] = curve->heights[TRANSFER_CURVE_STEPS];
}

bool transfer_curve_parse(const char *text, TransferCurve *curve, Error *error) {
    char *copy = strdup(text);
    if (!copy) return fail_memory(error, "a curve");
    Points points = {0};
    const bool ok = parse_points(copy, &points, error) || fail_within(error, "curve");
    if (ok) tabulate(&points, curve);
    free(copy);
    return ok;
}

VECTORIZED(transfer_curve_apply,
           (const TransferCurve *curve, bool repeats, double *restrict places, int count),
           (curve, repeats, places, count)) {
    for (int k = 0; k < count; k++) {
        const double rounds = repeats ? floor(places[k]) : 0, within = places[k] - rounds,
                     x = (within > 0 ? within < 1 ? within : 1 : 0) * TRANSFER_CURVE_STEPS;
        const int step = (int)x;
        const double height =
            curve->heights[step] + (x - step) * (curve->heights[step + 1] - curve->heights[step]);
        places[k] = isnan(places[k]) ? NAN : rounds + height;
    }
}
