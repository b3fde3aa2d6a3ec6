/* Whole pictures in memory. */
#pragma once

#include "format/sheet.h"
#include "still/plan.h"

/* Finds the values at the pixels' centres, with exact traps. If `rgb` is not NULL, it gets the picture in the
 * scene's bits. The plan must be prepared. Clear the sheet even on failure. */
bool render_sheet(const Plan *plan, Monitor *monitor, Sheet *sheet, uint8_t *rgb, Tally *tally, Error *error);

static inline size_t picture_bytes(const Plan *plan) {
    return 3 * (size_t)(plan->settings.bits + 1) * (size_t)plan->view.size.width *
           (size_t)plan->view.size.height;
}
