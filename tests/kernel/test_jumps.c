/* Jumps, against pixels that take every step and against the truth. */
#include "support/compare.h"
#include "support/program.h"
#include "support/walks.h"

static Shot *drawn(const char *view, const char *how) {
    Shot *shot = shot_new(text_of("%s %s", view, how));
    shot_sample(shot, TRAPS_UNUSED);
    return shot;
}

static double work_without_jumps(Shot *shot) {
    shot_forbid_jumps(shot);
    shot->worker->tally.work = (KernelTally){0};
    shot_sample(shot, TRAPS_UNUSED);
    return kernel_work(shot->worker->tally.work);
}

/* Returns how many times less work it took for its jumps. */
static double assert_as_by_steps(const char *view, const char *how) {
    Shot *shot = drawn(view, how), *plain = drawn(view, "method=perturb");
    const char *fault = fault_between(shot, plain);
    require(!fault, "%s %s: %s", view, how, fault);
    for (int k = 0; k < shot->block.count; k++) assert_true(shot->samples->count[k] <= shot->setup.limit);
    const double work = kernel_work(shot->worker->tally.work), gain = work_without_jumps(shot) / work;
    shot_free(shot), shot_free(plain);
    return gain;
}

static void assert_gains(const char *view, const char *how) {
    const double gain = assert_as_by_steps(view, how);
    require(gain > 1.5, "%s %s gains only %g", view, how, gain);
}

TEST(walks_along_the_black) {
    enum { WALKS_A_ROUND = 9 };
    const char *given = getenv("HADAL_TEST_SEED");
    const uint64_t first = given ? strtoull(given, NULL, 10) : 0;
    int walks = 0, gained = 0;
    for (uint64_t seed = first; seed < first + WALKS_A_ROUND * (uint64_t)test_rounds(); seed++) {
        if (!test_takes(seed)) continue;
        const char *view = view_of_walk(5 + (int)(seed % 4), seed);
        walks++, gained +=
                 assert_as_by_steps(text_of("%s size=64x48 iterations=%d", view, 60001 + (int)(seed % 999)),
                                    "") > 1.2;
    }
    require(gained > walks / 8, "only %d of %d walks had use for jumps", gained, walks);
}

#define NECK "re=-0.75 im=0.0001 zoom=1e9 size=64x48 iterations=62001"

static const char *in_minibrot(void) {
    const char *view = view_within(2, (Complex){-1.99999647, 0}, 11,
                                   (Complex){-0.9194915470474883, 0.2572167005519629}, 4e6, false);
    return text_of("%s size=48x32 iterations=400000", view);
}
TEST(every_plane_and_form) {
    const char *const views[] = {
        NECK,
        NECK " stretch=3 stretch-angle=20 rotate=70",
        NECK " tolerance=1e-4",
        NECK " escape-radius=2",
        in_minibrot(),
        "power=3 julia-re=0.3849002 julia-im=0 re=0 zoom=2 size=64x48 iterations=50001",
        "julia-re=0.25000001 julia-im=0 re=0 zoom=2 size=64x48 iterations=50001",
        "julia-re=-0.75 julia-im=0.0001 re=0.1 zoom=3 size=64x48 iterations=50001",
        "julia-re=-0.39054 julia-im=0.58679 re=0 zoom=4 size=64x48 iterations=50001"};
    for (size_t k = 0; k < COUNT_OF(views); k++)
        if (test_takes(k)) assert_gains(views[k], "");
}

TEST(every_instruction_set) {
    static const char *const names[] = {"", "scalar", "baseline", "avx2", "avx512"};
    for (Isa isa = ISA_AUTO + 1; isa < ISA_COUNT; isa++)
        if (isa_resolve(isa, &(Isa){0}, &error) && test_takes(isa))
            assert_gains("re=-0.9194915470474883 im=0.2572167005519629 zoom=2e7 size=64x48 iterations=40000",
                         text_of("isa=%s", names[isa]));
}

/* Those that are clear of the set are held to a fifth of the tolerance. */
TEST(the_errors_of_many_jumps_stay_small) {
    assert_right(NECK, 12);
    assert_right("julia-re=0.25000001 julia-im=0 re=0 zoom=2 size=64x48 iterations=50001", 12);
}

/* The count at -0.75 + i / 10^n is nearly pi times 10^n. */
TEST(the_neck_counts_the_digits_of_pi) {
    static const int64_t counts[] = {33, 315, 3143, 31417, 314160, 3141593, 31415927};
    for (int n = 1; n <= (int)COUNT_OF(counts); n++) {
        Shot *shot =
            drawn(text_of("re=-0.75 im=1e-%d zoom=1e%d", n, 2 * n + 1),
                  text_of("size=15x15 escape-radius=2 iterations=%lld", 2 * (long long)counts[n - 1]));
        int middle = 0;
        while (shot->block.spots[middle].x != 7 || shot->block.spots[middle].y != 7) middle++;
        assert_int_equal(shot->samples->count[middle], counts[n - 1]);
        shot_free(shot);
    }
}

#define WALK                                                                                                 \
    "--re -0.9194915470474883 --im 0.2572167005519629 --zoom 4e6 --size 160x80 --samples 1 --iterations "    \
    "30000"

TEST(any_number_of_threads_gives_the_same_bits) {
    for (int threads = 1; threads <= 3; threads += 2)
        assert_runs("render " WALK " --threads %d --distance --data %d.npy", threads, threads);
    assert_true(same_bytes("1.npy", "3.npy"));
}

/* Longer ones are found only where a leader happens to lie. */
static int count_short_cycles(Shot *shot) {
    shot->block.has_centres = false;
    succeeds(block_sample_centres(&shot->block, (Wants){.inside.cycles = true}, &error));
    int count = 0;
    for (int k = 0; k < shot->block.count; k++)
        count += shot->samples->inside[k].period > 0 &&
                 64 * shot->samples->inside[k].period < (double)shot->setup.limit;
    return count;
}

TEST(the_inside_keeps_its_cycles) {
    Shot *shot =
        shot_new("re=-0.9194915470474883 im=0.2572167005519629 zoom=2e6 size=64x48 iterations=60000");
    const int with_jumps = count_short_cycles(shot);
    shot_forbid_jumps(shot);
    const int without = count_short_cycles(shot);
    assert_true(without > 300);
    assert_in_range(with_jumps, without, without + without / 100);
    shot_free(shot);
}

/* The traps' values tell of every record. Those of chaotic pixels end before their orbits part. */
static void assert_same_records(const char *view) {
    Shot *shot =
        shot_new(text_of("%s trap=point,unit=cell,reduce=mean trap=circle,unit=cell,reduce=iteration", view));
    const TrapList traps = shot->setup.look.canvas.traps;
    double *values = calloc(2 * (size_t)shot->block.count, sizeof *values), work[2];
    require(values, "out of memory");
    int given = 0, differing = 0;
    for (int round = 0; round < 2; round++) {
        if (round) shot_forbid_jumps(shot);
        shot->worker->tally.work = (KernelTally){0};
        shot_sample(shot, TRAPS_FADED);
        work[round] = kernel_work(shot->worker->tally.work);
        for (int k = 0; k < 2 * shot->block.count; k++) {
            const double value =
                trap_value(&traps.items[k % 2], samples_traps(shot->samples, (size_t)k / 2) + k % 2);
            given += round && !isnan(value);
            differing += round && !(fabs(value - values[k]) < 1e-3 || (isnan(value) && isnan(values[k])));
            values[k] = value;
        }
    }
    /* A point within the tolerance of the edge of a cell may fall on either side. */
    require(given > 500 && differing <= given / 500, "%s: %d of %d values differ", view, differing, given);
    require(work[1] > 1.3 * work[0], "%s gains only %g", view, work[1] / work[0]);
    free(values);
    shot_free(shot);
}

TEST(no_record_is_lost_in_a_jump) {
    assert_same_records("re=-0.9194915470474883 im=0.2572167005519629 zoom=4e6 size=64x48 iterations=100000");
    assert_same_records(in_minibrot());
    assert_same_records("re=-1.401155189 im=0 zoom=1e8 size=64x48 iterations=100000");
}

RUN_TESTS(CASE(no_record_is_lost_in_a_jump), CASE(walks_along_the_black), CASE(every_plane_and_form),
          CASE(every_instruction_set), UNSANITIZED_CASE(the_errors_of_many_jumps_stay_small),
          UNSANITIZED_CASE(the_neck_counts_the_digits_of_pi), CASE(any_number_of_threads_gives_the_same_bits),
          CASE(the_inside_keeps_its_cycles))
