#include "base/threads/cluster.h"

bool cluster_agree(const Cluster *cluster, bool ok, Error *error) {
    if (!cluster) return ok;
    Error leaders = ok ? (Error){HADAL_OK, ""} : *error;
    cluster->share(cluster, &leaders, sizeof leaders);
    /* The leader gives the reason, once. */
    if (!cluster->leads && leaders.status != HADAL_OK) *error = (Error){leaders.status, ""};
    return ok && leaders.status == HADAL_OK;
}
