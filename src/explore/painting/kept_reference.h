/* The reference of an earlier view, for as long as it serves those that follow. */
#pragma once

#include "still/setup.h"

typedef struct KeptReference KeptReference;

typedef enum {
    USE_NONE,
    USE_SKETCH, /* it is worth a rough picture while a new one is computed */
    USE_FULL,
} ReferenceUse;

/* `family` is a text of all that a reference depends on, but for the place. `kept` may be NULL. */
ReferenceUse kept_reference_use(const KeptReference *kept, const RenderSetup *setup, const char *family);

/* Replaces `*kept` by the setup's own. The old one is still there after a failure, unless it held more than
 * `spare_bytes`. */
bool kept_reference_renew(KeptReference **kept, const RenderSetup *setup, const char *family,
                          double spare_bytes, Monitor *monitor, Error *error);

/* Gives the setup its sampler, whose limit has yet to be set. */
bool kept_reference_lend(const KeptReference *kept, RenderSetup *setup, Monitor *monitor, Error *error);

void kept_reference_free(KeptReference *kept);
