#include "format/sheet.h"

#include <stdlib.h>

bool sheet_init(Sheet *sheet, Size size, int trap_count, int value_count, Error *error) {
    *sheet = (Sheet){.size = size, .value_count = value_count};
    sheet->trap_values = calloc(sheet_pixels(sheet) * (size_t)value_count + 1, sizeof(double));
    return sheet->trap_values ? samples_init(&sheet->samples, sheet_pixels(sheet), trap_count, error)
                              : fail_memory(error, "the raw values");
}

void sheet_clear(Sheet *sheet) {
    samples_clear(&sheet->samples);
    free(sheet->trap_values);
    free(sheet->trap_names);
    *sheet = (Sheet){0};
}
