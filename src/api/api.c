/* The public functions that are not a scene's own. */
#include "still/still.h"

#include <inttypes.h>

const char *hadal_version(void) { return HADAL_VERSION; }

bool hadal_render_file(const hadal_scene *scene, const char *path, hadal_progress *progress, void *user,
                       hadal_error *error) {
    Monitor monitor = {.callback = progress, .user = user};
    Plan plan;
    Report report = {0};
    const bool ok = plan_init(&plan, scene, error) &&
                    still_render(&plan, (const char *const[OUTPUT_COUNT]){[OUTPUT_PICTURE] = path},
                                 &(JobOptions){.keep_after = INFINITY}, &monitor, &report, error);
    plan_clear(&plan);
    return ok &&
           (!report.tally.unresolved ||
            fail(error, "%" PRId64 " samples are unresolved and may be wrong", report.tally.unresolved));
}
