/* A chain of morphs, as a map from the picture that they lead to back into the picture after the first of
 * them.
 *
 * On the way to a minibrot, what lay round it comes back P times over: the new picture at u is the old one at
 * `at + factor * u^P`. Here points are in half heights of the picture, from its middle, before it is turned.
 */
#pragma once

#include "base/text/option.h"
#include "math/complex.h"

enum { MOST_MORPHS = 16 };

typedef struct {
    Complex at, factor;
} Morph;

typedef struct {
    int count, power;
    double reach; /* each morph raises the distance of the corners to the power P, so points are drawn in to
                     this */
    Complex turn; /* of what the picture after the first morph is drawn from */
    Morph morphs[MOST_MORPHS]; /* in the order that they were chosen */
} MorphChain;

/* The keys that may follow a morph's point. */
Names morph_options(void);

bool morph_chain_parse(TextList texts, int power, MorphChain *chain, Error *error);

/* The morph at that point which frames its result. */
Morph morph_at(Complex at, int power);

typedef struct {
    Complex point, slope; /* the second is the derivative */
    bool is_far;          /* it lay so far out that it was drawn in, and only the direction is right */
} MorphSource;

/* Where a point of the last picture is drawn from. */
MorphSource morph_source(const MorphChain *chain, Complex point);

/* The other way: of the points that show `source`, the one that is nearest to `near`. */
Complex morph_image(const MorphChain *chain, Complex source, Complex near);
