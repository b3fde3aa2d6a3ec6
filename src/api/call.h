/* What every long call of the library needs, in the form that the program's commands have it. */
#pragma once

#include "command/arguments.h"
#include "render/worker.h"

#include <pthread.h>

/* It must not be moved. */
typedef struct {
    Arguments arguments; /* with a copy of the scene, whose latest settings count as flags */
    Monitor monitor;
    Listener caller;
    pthread_mutex_t turn; /* to warn the caller */
} Call;

/* `options` are as hadal.h has them. They are only counted here. Clear the call even on failure. */
bool call_init(Call *call, const Scene *scene, const char *const *options, hadal_progress *progress,
               void *user, Error *error);
void call_clear(Call *call);

/* Stores the options in `target`, by the rows of the table. It refuses those that are `only_for_program`. */
bool call_read_options(Call *call, const char *const *options, Names table, const char *only_for_program,
                       void *target, Error *error);

/* Fails if samples are unresolved, unless the scene's method may leave them so and its caller can be told. */
bool call_check_tally(const Call *call, const Tally *tally, const Settings *settings, Error *error);