/* Direct iteration in the number formats that no kernel has, for comparison. */
#pragma once

#include "truth/direct.h"

/* The view's centre and constant, each as the sum of two doubles. */
typedef struct {
    const View *view;
    Complex centre[2], constant[2];
} PlainPlace;

PlainPlace plain_place(const View *view);

DirectResult iterate_in_long_double(const PlainPlace *place, Complex offset, int64_t limit);

/* Each number is the sum of two doubles, which gives 106 bits. */
DirectResult iterate_in_double_double(const PlainPlace *place, Complex offset, int64_t limit);
