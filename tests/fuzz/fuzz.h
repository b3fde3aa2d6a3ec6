/* Fuzz targets: each hands any bytes to one family of parsers, and must neither crash nor leak. */
#pragma once

#include "base/text/text.h"

#include <stdint.h>

typedef struct {
    const char *name; /* its seeds are the files in seeds/ that begin with this */
    void (*run)(const uint8_t *bytes, size_t count);
} FuzzTarget;

/* A table of FuzzTarget. */
Names fuzz_targets(void);
