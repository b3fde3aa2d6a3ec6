/* Shape stacking: choosing a chain of morphs on its preview, and finding the place that they truly lead to.
 */
#pragma once

#include "locate/island.h"

/* What both steps work with. `place` starts as that of the settings' view. */
typedef struct {
    const Settings *settings;
    LandmarkSearch search;
    Monitor *monitor;
    Place *place;
    double rotate; /* of the place, once it has moved */
} Stacking;

/* Chooses the minibrot at that offset of the preview, and gives its point for the chain. */
bool choose_morph(Stacking *stacking, Complex offset, Complex *point, Error *error);

/* Moves the place through the whole chain, and gives the period of the minibrot at its middle. */
bool follow_morphs(Stacking *stacking, int64_t *period, Error *error);

/* Gives the share of a figure's points at which two scenes have the same count, but for a constant. */
bool compare_with_preview(const Scene *preview, const Scene *truth, Monitor *monitor, double *share,
                          Error *error);
