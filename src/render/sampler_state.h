/* What a Sampler holds. Only render/ and its tests may include this. */
#pragma once

#include "render/reference.h"

struct Sampler {
    ReferenceSpec spec; /* as it was made. Each query gets a copy with its own limit, unit and monitor */
    const struct LoneEngine *lone; /* NULL if a kernel iterates the points */
    Reference reference;           /* at the centre */
    Reference for_cycles; /* one that allows rebasing, if the first does not and the inside is wanted */
    SiegelMap *siegel;    /* NULL if there is none, or it is the lender's */
    Complex shift;        /* of the view's centre from the reference's, if that was made for another view */
};
