#include "format/sheet.h"

#include <stdlib.h>

bool sheet_init(Sheet *sheet, Size size, int trap_count, int value_count, Error *error) {
    *sheet = (Sheet){.size = size, .value_count = value_count};
    sheet->trap_values = calloc(sheet_pixels(sheet) * (size_t)value_count + 1, sizeof(double));
    if (!sheet->trap_values) return fail_memory(error, "the raw values");
    const bool ok = samples_init(&sheet->samples, sheet_pixels(sheet), trap_count, error);
    sheet->samples.hits = &sheet->hits;
    return ok;
}

void sheet_clear(Sheet *sheet) {
    samples_clear(&sheet->samples);
    hits_clear(&sheet->hits);
    free(sheet->trap_values);
    free(sheet->trap_names);
    *sheet = (Sheet){0};
}
