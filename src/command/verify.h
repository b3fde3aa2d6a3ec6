/* The options of verify, and its steps. */
#pragma once

#include "command/arguments.h"
#include "precision/verify/case.h"

typedef struct {
    const char *json, *map;
    VerifyRequest request;
} VerifyOptions;

extern const Option VERIFY_OPTIONS[];
enum { VERIFY_OPTION_COUNT = 6 };

/* It starts zeroed, must not be moved, and is cleared whatever happens. */
typedef struct {
    VerifyCase subject;
    OutputFile files[2]; /* the JSON and the map */
} VerifyRun;

/* Opens the files, and judges the picture. A wrong one is no failure here. */
bool verify_run_judge(VerifyRun *run, const Arguments *arguments, const VerifyOptions *options,
                      Monitor *monitor, Error *error);

/* Writes the files that were asked for. */
bool verify_run_write(VerifyRun *run, Error *error);

void verify_run_clear(VerifyRun *run);
