#include "support/shot.h"

#include "base/hash.h"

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

void shot_free(Shot *shot) {
    block_clear(&shot->block);
    workers_free(shot->worker, 1);
    setup_clear(&shot->setup);
    hadal_scene_free(shot->scene);
    free(shot);
}

Score shot_score(const Shot *shot, int pixels) {
    const RenderSetup *setup = &shot->setup;
    const int64_t limit = setup->sampler.spec.job.limit;
    const TrapUse use = shot->block.centre_wants.traps;
    const Court court = {&setup->view,
                         limit,
                         limit,
                         setup->settings.tolerance,
                         use == TRAPS_UNUSED ? (TrapList){0} : setup->look.canvas.traps,
                         use == TRAPS_FADED,
                         NULL};
    Score score = {.first_wrong = ""};
    for (int drawn = 0; drawn < pixels || (score.findings[FINDING_CHAOTIC] == drawn && drawn < 200);
         drawn++) {
        const size_t k = hash_mix((uint64_t)drawn) % (size_t)shot->block.count;
        double values[MAX_TRAPS] = {0};
        for (int trap = 0; trap < court.traps.count; trap++)
            values[trap] = trap_value(&court.traps.items[trap], samples_traps(shot->samples, k) + trap);
        const Claim claim = {shot->samples->count[k], shot->samples->smooth[k], shot->samples->distance[k],
                             values};
        Judgement judgement;
        assert_true(judge_point(&court, shot->worker->offsets[k], &claim, &judgement));
        if (judgement.finding == FINDING_WRONG && !score.findings[FINDING_WRONG])
            score.first_wrong = text_of("sample %zu has smooth %.9f and distance %g, not %.9f and %g; its "
                                        "trap of %.9g is off by %g pixels",
                                        k, claim.smooth, claim.distance, judgement.truth.smooth,
                                        judgement.truth.distance, values[0], judgement.trap_error);
        score.findings[judgement.finding]++;
        score.interior += judgement.finding == FINDING_RIGHT && claim.count < 0;
        if (judgement.finding != FINDING_CHAOTIC)
            score.worst_error = larger(judgement.error, score.worst_error);
    }
    return score;
}

Score assert_right(const char *settings, int pixels) {
    Shot *shot = shot_new(settings);
    shot_sample(shot, TRAPS_EXACT);
    const Score score = shot_score(shot, pixels);
    const int64_t unresolved = shot->worker->tally.unresolved;
    shot_free(shot);
    if (score.findings[FINDING_WRONG] || unresolved || !score.findings[FINDING_RIGHT])
        (void)fprintf(stderr, "%s\n", settings);
    require(!score.findings[FINDING_WRONG], "%d wrong: %s", score.findings[FINDING_WRONG], score.first_wrong);
    assert_int_equal(unresolved, 0);
    require(score.findings[FINDING_RIGHT], "no pixel could be judged");
    return score;
}
