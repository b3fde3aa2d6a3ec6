/* For calls that take options and give a report. */
#pragma once

#include "support/testing.h"

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The text lasts. It is NULL if the report is. */
static inline const char *kept(char *report) {
    const char *text = report ? text_of("%s", report) : NULL;
    hadal_report_free(report);
    return text;
}
