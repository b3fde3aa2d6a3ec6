/* What the page can ask for, once it has passed the guard. docs/development.md lists it. */
#pragma once

#include "base/files/path.h"
#include "explore/helpers/jobs.h"
#include "explore/helpers/tabs.h"
#include "explore/http/following.h"
#include "explore/http/reply.h"

/* Its parts point at each other, so it must not be moved. */
typedef struct {
    Nursery nursery;
    Tabs tabs;
    Supervisor opener; /* of files, for all tabs */
    Jobs jobs;
    Following following;
    Path drop_folder;
    atomic_bool has_drop; /* one file is in that folder at a time */
} Services;

/* `bytes` is the memory for all of the work, or 0 for what is free. Clear it even on failure. */
bool services_init(Services *services, SceneOrigin origin, double bytes, Error *error);

/* Ends every answer that is under way. */
void services_close(Services *services);

/* See jobs_close for `tell`. */
void services_clear(Services *services, void (*tell)(const char *path));

/* One request, from its headers to the end of its reply. */
typedef struct Exchange Exchange;

/* Gives the exchange, or else replies with a refusal. `path` is what follows the token. */
Replied exchange_begin(Services *services, Connection *connection, const char *method, const char *path,
                       Exchange **exchange);

/* Returns false if the connection must be dropped. */
bool exchange_receive(Exchange *exchange, const char *bytes, size_t count);

Replied exchange_reply(Exchange *exchange);
void exchange_end(Exchange *exchange, bool was_completed);
