/* Plain steps, one iteration each, on whichever track the group is. */
#pragma once

#include "kernel/steps/perturbed.h"
#include "kernel/steps/unperturbed.h"

/* The first step of an orbit is taken alone, since traps and the gain treat its start apart. */
INLINE bool is_before_first_step(const Group *group) { return group->at_origin || group->at_julia_z0; }

/* Takes between 1 and `most` steps, which is at most MOST_PLAIN_STEPS. Returns true if the last was eventful.
 */
static bool take_steps(Group *group, int64_t most) {
    if (is_before_first_step(group)) most = 1;
    const int64_t before = group->elapsed;
    if (group->at_julia_z0) look_where_standing(group, all_lanes(group)); /* for any that have started */
    const bool finds_records = !is_before_first_step(group) && seeks_records(group);
    const bool eventful =
        !group->track->orbit
            ? take_unperturbed_steps(group, (int)least_of(most, MOST_PLAIN_STEPS), finds_records)
        : finds_records ? take_perturbed_steps_finding_records(group, most)
                        : take_perturbed_steps(group, most);
    if (group->at_origin) reset_gain(group); /* the slope at the critical point is 0 */
    group->work += group->elapsed - before;
    group->at_origin = group->at_julia_z0 = false;
    return eventful;
}
