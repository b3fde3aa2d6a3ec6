/* A series with no constant term, and its derivative. */
#pragma once

#include "math/vector_math.h"

/* The series at v is v * quotient, and its derivative is slope. */
typedef struct {
    CVec quotient, slope;
} SeriesValue;

INLINE SeriesValue evaluate_series(const CVec *series, int degree, CVec v) {
    CVec quotient = series[degree - 1], slope = quotient;
#pragma GCC unroll 8
    for (int j = degree - 2; j >= 0; j--) {
        quotient = cvec_mul_add(quotient, v, series[j]);
        slope = cvec_mul_add(slope, v, quotient);
    }
    return (SeriesValue){quotient, slope};
}
