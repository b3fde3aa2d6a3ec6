#include "job/farm.h"

bool farm_agree(const Farm *farm, bool ok, Error *error) {
    if (!farm) return ok;
    Error leaders = ok ? (Error){HADAL_OK, ""} : *error;
    farm->share(farm, &leaders, sizeof leaders);
    /* The leader gives the reason, once. */
    if (!farm->leads && leaders.status != HADAL_OK) *error = (Error){leaders.status, ""};
    return ok && leaders.status == HADAL_OK;
}
