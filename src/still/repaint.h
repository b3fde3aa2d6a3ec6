/* Painting stored raw values. */
#pragma once

#include "still/sheets.h"

bool sheet_has_traps(const Sheet *sheet, const Look *look);

/* Rejects a look that needs what the sheet lacks. The plan need not be prepared. */
bool paint_sheet(Plan *plan, const Sheet *sheet, uint8_t *rgb, Error *error);
