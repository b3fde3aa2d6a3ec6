/* A drawing as the page shows it. A large one is shrunk by averaging, so no pixel is shown that was not
 * judged. */
#pragma once

#include "precision/ladder/drawing.h"
#include "precision/ladder/ladder.h"

typedef struct {
    const Look *look;
    Size drawn, size;
    int samples;  /* drawn pixels along the side of one that is shown */
    Color *light; /* summed, with the number of terms in place of the opacity */
} Painter;

/* Clear the painter even on failure. */
bool painter_init(Painter *painter, const Look *look, Size drawn, Error *error);
void painter_clear(Painter *painter);

/* Paints samples, given their numbers in the drawing. */
void painter_add(const Painter *painter, const Samples *samples, const int *indices, int count);

/* Takes the drawing's marks, of which `disputes` is the sum. Free the picture's arrays even on failure. */
bool painter_finish(const Painter *painter, const uint8_t *marks, const Disputes *disputes,
                    OutcomePicture *picture, Error *error);
