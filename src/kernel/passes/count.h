/* The count pass: every sample of a batch, from the start of its orbit to its fate.
 *
 * The samples are first cut into groups as they come. Those that leave a group unfinished wait in a pool for
 * the next. A formula that has proofs goes in stages: each gives a pixel a budget of work, and one that has
 * used it up rests. When all have finished or rest, the prover tries the resting ones. The next stage retires
 * those that it proved, and gives the others a larger budget. */
#pragma once

#include "kernel/proofs/search.h"
#include "kernel/tiles/rim.h"

/* Each stage's budget is so many times the last, so that failed proofs cost a small share of the whole. */
enum { STAGE_GROWTH = 4 };

typedef struct {
    Pass pass;
    Group group;
    Prover prover;
    bool may_shorten_stage;    /* only the first can be */
    KernelJob unperturbed_job; /* for the prover, once pixels have given up the reference */
    double failed_work;        /* of searches that proved nothing */
} Counter;

/* Readies a sample, whose orbit has come to that iteration, for the prover. Returns false if it is proved
 * already. */
static bool ask_for_proof(const Pass *pass, int64_t sample, int64_t iteration) {
    CountState *counting = pass->counting;
    Proof *proof = &counting->proofs[sample];
    if (!counting->has_proof[sample]) *proof = (Proof){.period = 0};
    counting->has_proof[sample] = counting->has_proofs = true;
    /* Replays take no jumps, so the iterations that those saved do not count. */
    if (!proof->period)
        proof->longest = (int64_t)((double)iteration / gain_by_jumps(pass)) / PERIODS_BEFORE_TRIAL;
    return !proof->period;
}

/* Where pixels do better without the reference, so do replays. */
static void free_prover_of_reference(Counter *counter) {
    KernelJob *job = &counter->unperturbed_job;
    BatchConstants *constants = &counter->prover.constants;
    if (!is_perturbed(constants->job) || counter->pass.jumps->credit <= 0 || !stays_in_plane_of_z(constants))
        return;
    *job = *constants->job;
    job->arithmetic = ARITHMETIC_DOUBLE, job->first = job->restarts[0] = job->unperturbed;
    constants->job = job;
}

/* Where pixels may jump, the count pass can be far cheaper than the replays of a search that fails. So a long
 * search begins with a few samples, and after too many failures it waits for the count pass to catch up. */
static bool run_prover(Counter *counter, const uint16_t *samples, int count, bool is_thorough) {
    enum { FEWEST_SAMPLES = 128, GROWTH = 4, WORK_FOR_A_FAILURE = 8 };
    const Pass *pass = &counter->pass;
    if (!pass->jumps || !count) return prove_samples(&counter->prover, samples, count, is_thorough);
    free_prover_of_reference(counter);
    const double affordable =
                     work_of_batch(pass) / GROWTH / (double)(pass->counting->proofs[*samples].longest + 1),
                 most_failed = work_of_batch(pass) / smaller(gain_by_jumps(pass), WORK_FOR_A_FAILURE);
    int part = (int)smaller(larger(affordable, FEWEST_SAMPLES), count);
    for (; count && counter->failed_work <= most_failed;
         samples += part, count -= part, part = (int)least_of(GROWTH * (int64_t)part, count)) {
        const double before = kernel_work(pass->effort->tally);
        if (!prove_samples(&counter->prover, samples, part, is_thorough)) return false;
        const double work = kernel_work(pass->effort->tally) - before;
        bool has_failed = true;
        for (int k = 0; k < part; k++) has_failed &= !proof_of(pass->counting, samples[k]);
        counter->failed_work += has_failed ? work : 0, pass->jumps->other_work += work;
    }
    pass->counting->owes_proofs |= count > 0;
    return true;
}

static bool prove_lanes(Counter *counter) {
    const Group *group = &counter->group;
    uint16_t samples[GROUP_CAPACITY];
    int count = 0;
    for (int lane = 0; lane < group->count; lane++)
        if (ask_for_proof(&counter->pass, lane_sample(group, lane), lane_iteration(group, lane)))
            samples[count++] = (uint16_t)lane_sample(group, lane);
    return run_prover(counter, samples, count, false);
}

static bool prove_resting(Counter *counter) {
    const Pass *pass = &counter->pass;
    CountState *counting = pass->counting;
    const Pool *resting = &counting->resting;
    bool is_asked[BATCH_CAPACITY] = {false};
    for (int k = 0; k < resting->count; k++) {
        const Slot *pixel = pool_pixel(pass, resting, k);
        is_asked[pixel[SAMPLE].whole] = ask_for_proof(pass, pixel[SAMPLE].whole, pixel[ITERATION].whole);
    }
    /* In the order of the batch, where neighbours are together. */
    uint16_t samples[BATCH_CAPACITY];
    int count = 0;
    for (int sample = 0; sample < pass->constants->batch->count; sample++)
        if (is_asked[sample]) samples[count++] = (uint16_t)sample;
    /* After the shortest of stages, a thorough search would cost more than the pixels have so far. */
    const bool is_thorough = pass->work_budget > PROOF_WORK;
    if (!run_prover(counter, samples, count, is_thorough)) return false;
    for (int k = 0; k < resting->count; k++)
        if (proof_of(counting, pool_pixel(pass, resting, k)[SAMPLE].whole))
            resting->classes[k] = PROVED_CLASS;
    return true;
}

/* Most batches have nothing to prove, so the first stage is long: half a step for each sample of the batch.
 * Then one group that wastes all of it has cost the batch only 32 steps a sample. */
static int64_t first_budget(const Batch *batch) {
    return batch->count / 2 > PROOF_WORK ? batch->count / 2 : PROOF_WORK;
}

/* Cuts the first stage short once enough pixels have shown that proofs would pay. */
static void heed_slow_pixels(Counter *counter) {
    enum { FEWEST = GROUP_CAPACITY / 4, SAMPLES_FOR_EACH = 128 };
    const CountState *counting = counter->pass.counting;
    const int slow = counting->slow_unescaped + counting->resting.count;
    if (counter->may_shorten_stage && slow >= FEWEST &&
        slow * SAMPLES_FOR_EACH >= counter->group.batch->count)
        counter->pass.work_budget = PROOF_WORK;
}

/* Runs a group that has begun its moves until it is empty.
 *
 * To rest is to be rebased, which a pixel that keeps close to the reference cannot afford. So a group that
 * has run to twice its budget is proved where it stands, and again each time that its work has grown by a
 * stage. */
static bool run_group(Counter *counter) {
    Group *group = &counter->group;
    const int64_t budget = counter->pass.work_budget;
    if (WITH_PROOFS && counter->pass.counting->has_proofs &&
        retire_and_remove(group, lanes_proved(group), FATE_INTERIOR))
        find_deadline(group);
    for (int64_t most_work = budget == INT64_MAX ? budget : 2 * budget; run_moves(group, most_work);
         most_work = STAGE_GROWTH * total_work(group)) {
        if (!WITH_PROOFS || !group->count) {
            heed_slow_pixels(counter);
            return true;
        }
        if (!prove_lanes(counter)) return false;
        (void)retire_and_remove(group, lanes_proved(group), FATE_INTERIOR);
    }
    return false;
}

static void begin_counting(Counter *counter, const BatchConstants *constants, KernelSpace *space,
                           Effort *effort) {
    const KernelJob *job = constants->job;
    const Batch *batch = constants->batch;
    const size_t count = (size_t)batch->count;
    CountState *counting = &space->counting;
    counting->checkpoint_gap = longest_window(job->traps);
    counting->has_doubts = begin_doubts(constants);
    counting->has_proofs = counting->owes_proofs = false;
    counting->slow_unescaped = counting->resting.count = 0;
    memset(counting->work, 0, count * sizeof *counting->work);
    memset(counting->has_proof, 0, count * sizeof *counting->has_proof);
    if (WITH_PHASES) memset(counting->falls, 0, count * sizeof *counting->falls);
    _Static_assert(sizeof(Fate) == 1, "fates are set as bytes");
    memset(batch->samples.fate, FATE_UNDECIDED, count);
    for (int k = 0; batch->known_inside && k < batch->count; k++)
        if (batch->known_inside[k])
            store_no_escape(&batch->samples, counting, k), batch->samples.fate[k] = FATE_INTERIOR;

    Pass *pass = &counter->pass;
    pass_init(pass, PASS_COUNT, constants, &space->groups, effort);
    pass->counting = counting;
    if (counting->checkpoint_gap) pass->field_count = FIELDS_WITH_CHECKPOINTS;
    pass_add_plane_traps(pass, false);
    pass_add_cell_traps(pass);
    /* Traps in the plane and the watch for repeats need iterates that jumps pass over. */
    if (WITH_JUMPS && job->may_jump && !traps_with_fields(pass) && !counting->checkpoint_gap &&
        !interior_must_go_on(job))
        pass->jumps = &space->jumps;
    reset_jumps(&space->jumps, kernel_work(effort->tally));
    group_init(&counter->group, pass);

    counter->prover = prover_for(constants, space, effort);
    counter->failed_work = 0;
    counter->prover.is_precise = interior_must_go_on(job);
    counter->may_shorten_stage = WITH_PROOFS && can_find_cycles(job);
    if (counter->may_shorten_stage) pass->work_budget = first_budget(batch);
}

static bool count_samples(Counter *counter, int first, int end, const HeadStart *head) {
    Group *group = &counter->group;
    for (int next = first; next < end;) {
        next = start_next_samples(group, next, end);
        if (!group->count) continue;
        if (counter->pass.jumps) counter->pass.jumps->started += group->count;
        begin_moves(group);
        if (!GENERAL_FORMULAS) take_head_start(group, head);
        if (!run_group(counter)) return false;
    }
    return true;
}

static int count_unknown(const Batch *batch, int first, int count) {
    int known = 0;
    for (int k = first; batch->known_inside && k < first + count; k++) known += batch->known_inside[k];
    return count - known;
}

/* The batch gets a head start, and each tile of it a longer one. Traps would miss the iterates that those
 * pass over, looks of the inside need each pixel's own gain, and a stretch would make their discs into
 * ellipses. */
static bool count_by_tiles(Counter *counter, KernelSpace *space) {
    enum { TILE = 1024, FEWEST_SAMPLES = 256 };
    const Pass *pass = &counter->pass;
    const KernelJob *job = pass->constants->job;
    const Batch *batch = pass->constants->batch;
    const HeadStart none = {.term_count = 0};
    if (GENERAL_FORMULAS || !job->may_start_ahead || job->traps.count || job->inside.cycles ||
        batch->stretch.factor != 1 || count_unknown(batch, 0, batch->count) < FEWEST_SAMPLES)
        return count_samples(counter, 0, batch->count, &none);
    Rim rim;
    HeadStart of_batch, of_tile;
    rim_init(&rim, pass->constants, &space->proving.groups, pass->effort);
    if (!find_head_start(&rim, 0, batch->count, &none, &of_batch)) return false;
    for (int first = 0; first < batch->count; first += TILE) {
        const int count = (int)least_of(TILE, batch->count - first);
        const bool has_own = count < batch->count && count_unknown(batch, first, count) >= FEWEST_SAMPLES;
        if ((has_own && !find_head_start(&rim, first, count, &of_batch, &of_tile)) ||
            !count_samples(counter, first, first + count, has_own ? &of_tile : &of_batch))
            return false;
    }
    return true;
}

static bool run_count_pass(const BatchConstants *constants, KernelSpace *space, Effort *effort) {
    Counter counter;
    begin_counting(&counter, constants, space, effort);
    if (!count_by_tiles(&counter, space)) return false;
    for (Pool *resting = &space->counting.resting;;) {
        for (PoolReader reader = {0}; take_group_from_pools(&counter.group, &reader);) {
            begin_moves(&counter.group);
            if (!run_group(&counter)) return false;
        }
        if (!WITH_PROOFS || !resting->count) return true;

        counter.may_shorten_stage = false;
        if (!prove_resting(&counter)) return false;
        const Pool empty = *counter.pass.pool;
        *counter.pass.pool = *resting, *resting = empty;
        counter.pass.work_budget *= STAGE_GROWTH;
    }
}
