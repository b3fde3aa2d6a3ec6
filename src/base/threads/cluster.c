#include "base/threads/cluster.h"

#include <stdlib.h>
#include <string.h>

bool cluster_agree(const Cluster *cluster, bool ok, Error *error) {
    if (!cluster) return ok;
    Error leaders = ok ? (Error){HADAL_OK, ""} : *error;
    cluster->share(cluster, &leaders, sizeof leaders);
    /* The leader gives the reason, once. */
    if (!cluster->leads && leaders.status != HADAL_OK) *error = (Error){leaders.status, ""};
    return ok && leaders.status == HADAL_OK;
}

bool cluster_share_text(const Cluster *cluster, char **text, Error *error) {
    if (!cluster) return true;
    size_t bytes = cluster->leads && *text ? strlen(*text) + 1 : 0;
    cluster->share(cluster, &bytes, sizeof bytes);
    if (bytes && !cluster->leads && !(*text = malloc(bytes))) return fail_memory(error, "the job");
    if (bytes) cluster->share(cluster, *text, bytes);
    return true;
}
