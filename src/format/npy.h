/* Raw values as a NumPy array of packed records. */
#pragma once

#include "base/output_file.h"
#include "kernel/samples.h"

typedef struct {
    bool distance;
    TrapList traps;
} NpyLayout;

size_t npy_record_bytes(NpyLayout layout);

/* Also claims the disk space of the whole array. */
bool npy_write_header(OutputFile *file, NpyLayout layout, Size size, Error *error);

/* Packs sample k at records + places[k] records. */
void npy_pack(NpyLayout layout, const Samples *samples, const int32_t *places, int count, uint8_t *records);
