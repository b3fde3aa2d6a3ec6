/* A helper as the server sees it. One that has died, or that does not drop its work, is replaced. */
#pragma once

#include "explore/helpers/child.h"
#include "explore/messages/wire.h"

#define HELPER_COMMAND_NAME "helper"

typedef struct {
    const Nursery *nursery;
    ChildRequest request;
    pthread_mutex_t lock;
    Child child;
    bool is_closed;
} Supervisor;

/* The helper is started when it is first needed. */
void supervisor_init(Supervisor *supervisor, const Nursery *nursery, const char *folder, double memory_share,
                     int most_threads);

/* Gives a socket with the answer, to be closed, once the helper has taken the request. */
bool supervisor_ask(Supervisor *supervisor, RequestKind kind, Bytes body, Socket *answer, Error *error);

/* A running helper keeps what it has, if that fits. A share of 0 stops it. */
void supervisor_set_share(Supervisor *supervisor, double memory_share);

/* Ends any answer, and refuses all later requests. */
void supervisor_close(Supervisor *supervisor);
