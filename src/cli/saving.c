#include "cli/saving.h"

#include "cli/console.h"
#include "still/plan.h"

#include <inttypes.h>

bool save_scene_for_user(Scene *scene, OutputFile *file, Error *error) {
    Plan plan;
    Monitor monitor = console_monitor();
    bool ok = plan_init(&plan, scene, error);
    if (ok && is_foreign_scene_name(file->name) && !plan.settings.iterations && !plan.settings.julia_re) {
        char limit[24];
        ok = plan_prepare(&plan, false, &monitor, error);
        (void)snprintf(limit, sizeof limit, "%" PRId64, plan.sampler.recipe.job.limit);
        ok = ok && hadal_scene_set(scene, "iterations", limit, error);
    }
    plan_clear(&plan);
    return ok && scene_save(scene, file, error);
}
