/* A centre and a zoom that can be moved at any depth. */
#pragma once

#include "orbit/newton/newton.h"
#include "scene/scene.h"

typedef struct {
    mpc_t centre;
    double log_zoom; /* to base 2 */
    Stretch stretch;
    char *re, *im; /* the centre as text, as of the last place_settings */
    NumberText zoom;
} Place;

void place_init(Place *place, const View *view);
void place_clear(Place *place);
void place_copy(Place *to, const Place *from);

/* Moves the centre to a point of `view`, which must be a view of this place. */
void place_move(Place *place, const View *view, Complex offset);

/* Of one centre from the other, in the view's pixels. */
FloatExp place_offset(const Place *place, const Place *origin, const View *view);

/* Takes that stretch, rounded for people, or the nearest that a scene can have. */
void place_set_stretch(Place *place, Stretch stretch);

/* Puts the place into the settings, which then borrow its text. The centre gets the decimal places that the
 * zoom needs, or as many as `bits` binary ones make, if that is more. */
bool place_settings(Place *place, int64_t bits, Settings *settings, Error *error);

/* The same for a scene, whose iteration limit becomes automatic. */
bool place_store(Place *place, int64_t bits, Scene *scene, Error *error);
