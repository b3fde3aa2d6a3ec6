/* Memory, and amounts of it in words. */
#pragma once

#include "base/system/pages.h"

typedef struct {
    char text[24];
} BytesText;

/* Such as "3.2 GB". */
BytesText bytes_text(double bytes);
