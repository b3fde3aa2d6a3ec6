#include "support/shot.h"

#include "base/hash.h"
#include "support/compare.h"

/* Of the tolerance: the engine is built to keep far within it. */
static const double SHARE_OF_TOLERANCE = 0.2;

Scene *scene_of(const char *settings) {
    Scene *scene = hadal_scene_new();
    for (char *rest = text_of("%s", settings), *value; (value = split_next(&rest, ' '));) {
        const char *name = split_next(&value, '=');
        if (*name) succeeds(hadal_scene_set(scene, name, value, &error));
    }
    return scene;
}

int shot_head_steps;

Shot *shot_new(const char *settings) {
    Shot *shot = calloc(1, sizeof *shot);
    require(shot, "out of memory");
    shot->settings = settings;
    shot->scene = scene_of(text_of("size=96x64 threads=1 %s", settings));
    succeeds(setup_init(&shot->setup, shot->scene, &error));
    shot->setup.settings.head_steps = shot_head_steps;
    succeeds(setup_prepare(&shot->setup, false, &shot->monitor, &error));
    const Size size = shot->setup.view.size;
    shot->worker =
        workers_new(1, size.width * size.height + 256, shot->setup.look.canvas.traps.count, &error);
    succeeds(shot->worker && block_init(&shot->block, &shot->setup, shot->worker, &error));
    block_move(&shot->block, (Rect){0, 0, size.width, size.height});
    shot->samples = &shot->worker->samples;
    return shot;
}

void shot_sample(Shot *shot, TrapUse traps) {
    shot->block.has_centres = false;
    succeeds(block_sample_centres(&shot->block, wants_traps(traps), &error));
}

void shot_forbid_jumps(Shot *shot) { shot->setup.sampler->spec.job.may_jump = false; }

void shot_forbid_head_starts(Shot *shot) { shot->setup.sampler->spec.job.may_start_ahead = false; }

void shot_free(Shot *shot) {
    block_clear(&shot->block);
    workers_free(shot->worker, 1);
    setup_clear(&shot->setup);
    hadal_scene_free(shot->scene);
    free(shot);
}

Court shot_court(const Shot *shot) {
    const RenderSetup *setup = &shot->setup;
    const int64_t limit = setup->limit;
    const TrapUse use = shot->block.centre_wants.traps;
    return (Court){&setup->view,
                   limit,
                   limit,
                   setup->settings.tolerance,
                   use == TRAPS_UNUSED ? (TrapList){0} : setup->look.canvas.traps,
                   use == TRAPS_FADED,
                   NULL};
}

/* Gives the fault too, if it is wrong. */
static Judgement judge_sample(const Shot *shot, int k, const char **fault) {
    const Court court = shot_court(shot);
    double values[MAX_TRAPS] = {0};
    for (int trap = 0; trap < court.traps.count; trap++)
        values[trap] = trap_value(&court.traps.items[trap], samples_traps(shot->samples, (size_t)k) + trap);
    const Claim claim = {shot->samples->count[k], shot->samples->smooth[k], shot->samples->distance[k],
                         values};
    Judgement judgement;
    assert_true(judge_point(&court, shot->worker->offsets[k], &claim, &judgement));
    if (judgement.finding == FINDING_WRONG)
        *fault =
            text_of("sample %d has count %lld, smooth %.9f and distance %g, not %lld, %.9f and %g; its "
                    "trap of %.9g is off by %g pixels",
                    k, (long long)claim.count, claim.smooth, claim.distance, (long long)judgement.truth.count,
                    judgement.truth.smooth, judgement.truth.distance, values[0], judgement.trap_error);
    return judgement;
}

const char *fault_of_sample(const Shot *shot, int sample) {
    const char *fault = NULL;
    (void)judge_sample(shot, sample, &fault);
    return fault;
}

Score shot_score(const Shot *shot, int pixels) {
    enum { MOST_DRAWS_A_PIXEL = 16 };
    Score score = {.fault = ""};
    int alone = 0;
    for (int drawn = 0; alone < pixels && drawn < MOST_DRAWS_A_PIXEL * pixels; drawn++) {
        const int k = (int)(hash_mix((uint64_t)drawn) % (size_t)shot->block.count);
        const Judgement judgement = judge_sample(shot, k, &score.fault);
        score.findings[judgement.finding]++;
        score.interior += judgement.finding == FINDING_RIGHT && shot->samples->count[k] < 0;
        if (judgement.finding == FINDING_CHAOTIC) continue;
        alone++;
        /* Far from the set, the rounding of the count alone stands for a long way. */
        score.worst_error =
            larger(judgement.error / larger(judgement.truth.distance / 100, 1), score.worst_error);
    }
    return score;
}

Score assert_shot_right(const Shot *shot, int pixels) {
    const char *name = shot->settings;
    const Score score = shot_score(shot, pixels);
    require(!score.findings[FINDING_WRONG], "%s: %d wrong: %s", name, score.findings[FINDING_WRONG],
            score.fault);
    require(!shot->worker->tally.unresolved, "%s: some samples are unresolved", name);
    require(score.worst_error <= SHARE_OF_TOLERANCE * shot->setup.settings.tolerance,
            "%s: an error of %g pixels", name, score.worst_error);
    if (score.findings[FINDING_RIGHT] < pixels) assert_as_without_skips(shot->settings, "");
    return score;
}

Score assert_right(const char *settings, int pixels) {
    Shot *shot = shot_new(settings);
    shot_sample(shot, TRAPS_EXACT);
    const Score score = assert_shot_right(shot, pixels);
    shot_free(shot);
    return score;
}
