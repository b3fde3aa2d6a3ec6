/* Where a job's work is done: on this machine's threads, or spread over the processes of a cluster. */
#pragma once

#include "base/pipeline.h"

typedef struct Farm Farm;

/* Every process runs the same job up to the same calls. Only the leader touches files. NULL stands for one
 * process. */
struct Farm {
    bool leads;
    int processes;
    /* Hands the pipeline's bands to idle processes, and emits them on the leader. */
    bool (*run)(const Farm *farm, const Pipeline *pipeline, Monitor *monitor, Error *error);
    /* Copies the leader's bytes to every other process. */
    void (*share)(const Farm *farm, void *bytes, size_t count);
};

static inline bool farm_leads(const Farm *farm) { return !farm || farm->leads; }

/* Slots for a pipeline of this farm, given those that one process would want. */
static inline int farm_slots(const Farm *farm, int alone) {
    return !farm ? alone : farm->leads ? 2 * farm->processes : 1;
}

static inline bool farm_run(const Farm *farm, const Pipeline *pipeline, Monitor *monitor, Error *error) {
    return farm ? farm->run(farm, pipeline, monitor, error) : pipeline_run(pipeline, monitor, error);
}

/* Tells every process whether the leader has come this far without a failure. */
bool farm_agree(const Farm *farm, bool ok, Error *error);
