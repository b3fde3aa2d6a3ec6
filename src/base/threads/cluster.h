/* Where a job's work is done: on this machine's threads, or spread over the processes of a cluster. */
#pragma once

#include "base/threads/pipeline.h"

typedef struct Cluster Cluster;

/* Every process runs the same job up to the same calls. Only the leader touches files. NULL stands for one
 * process. */
struct Cluster {
    bool leads;
    int processes;
    /* Hands the pipeline's bands to idle processes, and emits them on the leader. */
    bool (*run)(const Cluster *cluster, const Pipeline *pipeline, Monitor *monitor, Error *error);
    /* Copies the leader's bytes to every other process. */
    void (*share)(const Cluster *cluster, void *bytes, size_t count);
};

static inline bool cluster_leads(const Cluster *cluster) { return !cluster || cluster->leads; }

/* Slots for a pipeline of this cluster, given those that one process would want. */
static inline int cluster_slots(const Cluster *cluster, int alone) {
    return !cluster ? alone : cluster->leads ? 2 * cluster->processes : 1;
}

static inline bool cluster_run(const Cluster *cluster, const Pipeline *pipeline, Monitor *monitor,
                               Error *error) {
    return cluster ? cluster->run(cluster, pipeline, monitor, error) : pipeline_run(pipeline, monitor, error);
}

/* Gives every process the leader's text, which may be NULL. Each frees its own. */
bool cluster_share_text(const Cluster *cluster, char **text, Error *error);

/* Tells every process whether the leader has come this far without a failure. */
bool cluster_agree(const Cluster *cluster, bool ok, Error *error);
