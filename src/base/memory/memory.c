#include "base/memory/memory.h"

#include "base/error.h"

#include <stdio.h>

BytesText bytes_text(double bytes) {
    static const char *const units[] = {"MB", "GB", "TB", "PB"};
    double amount = bytes / 1e6;
    size_t unit = 0;
    for (; amount >= 1000 && unit + 1 < COUNT_OF(units); unit++) amount /= 1000;
    BytesText text;
    (void)snprintf(text.text, sizeof text.text, "%.*f %s", unit || amount < 10, amount, units[unit]);
    return text;
}
