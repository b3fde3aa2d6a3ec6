/* How a job is to be run, as opposed to what it makes. */
#pragma once

#include "base/threads/cluster.h"
#include "base/threads/monitor.h"

typedef struct {
    int shard, shards;      /* from 1; both 0 for the whole job */
    bool restart;           /* throw away earlier work */
    double keep_after;      /* seconds after which a still starts to keep its bands */
    const char *map_folder; /* where a zoom keeps its map, or NULL */
    const Cluster *cluster;
    Listener warnings;
} JobOptions;
