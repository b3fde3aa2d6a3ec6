/* The options of locate. */
#pragma once

#include "command/arguments.h"
#include "locate/locate.h"

typedef struct {
    const char *output;
    bool survey;
    LocateRequest request;
} LocateOptions;

extern const Option LOCATE_OPTIONS[];
enum { LOCATE_OPTION_COUNT = 16 };

void warn_of_locating(const Arguments *arguments, const LocateRequest *request);
