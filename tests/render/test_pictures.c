/* Whole pictures of the default engine and of --glitch references, against those of --method perturb. */
#include "base/hash.h"
#include "support/any_view.h"
#include "support/compare.h"

static Shot *drawn(const char *view, const char *how) {
    Shot *shot = shot_new(text_of("%s %s", view, how));
    shot_sample(shot, TRAPS_UNUSED);
    return shot;
}

static int64_t limit_of(const Shot *shot) { return shot->setup.limit; }

/* A limit 16 times higher may open 2% of the picture at most. */
static const char *fault_in_limit(const char *view, const Shot *shot) {
    Shot *patient = drawn(view, text_of("iterations=%lld", 16 * (long long)limit_of(shot)));
    int opened = 0;
    for (int k = 0; k < shot->block.count; k++)
        opened += shot->samples->count[k] < 0 && patient->samples->count[k] >= 0;
    shot_free(patient);
    const double allowed = 0.02 * shot->block.count;
    /* So few pixels are a noisy sample of the view. */
    return opened > allowed + 2 * sqrt(allowed) ? text_of("its limit of %lld leaves %d pixels falsely black",
                                                          (long long)limit_of(shot), opened)
                                                : NULL;
}

static const char *fault_of_methods(const char *view, const Shot *shot, uint64_t seed) {
    /* Each pixel of a chaotic view may need a reference of its own. */
    enum { MOST_LIMIT_FOR_REFERENCES = 6000 };
    Shot *plain = drawn(view, "method=perturb");
    const char *fault = fault_between(shot, plain);
    /* The two share their reference, and so may share a fault. */
    if (!fault) fault = fault_of_sample(shot, (int)(hash_mix(seed) % (uint64_t)shot->block.count));
    if (!fault && limit_of(shot) <= MOST_LIMIT_FOR_REFERENCES) {
        Shot *remedied = drawn(view, "glitch=references");
        if ((fault = fault_between(remedied, plain))) fault = text_of("with glitch=references, %s", fault);
        shot_free(remedied);
    }
    shot_free(plain);
    return fault;
}

static const char *fault_of_view(const char *view, uint64_t seed) {
    enum { MOST_LIMIT = 60000 };
    Shot *shot = drawn(view, "");
    const char *fault = NULL;
    if (limit_of(shot) > MOST_LIMIT) {
        shot_free(shot);
        shot = drawn(view = text_of("%s iterations=%d", view, MOST_LIMIT), "");
    } else if (!shot->setup.settings.iterations) {
        fault = fault_in_limit(view, shot);
    }
    if (!fault) fault = fault_of_methods(view, shot, seed);
    shot_free(shot);
    return fault;
}

TEST(views_of_every_kind) {
    enum { VIEWS_A_ROUND = 100 };
    const char *given = getenv("HADAL_TEST_SEED");
    const uint64_t first = given ? strtoull(given, NULL, 10) : 0;
    int faults = 0;
    for (uint64_t seed = first; seed < first + VIEWS_A_ROUND * (uint64_t)test_rounds(); seed++) {
        if (!given && !test_takes(seed)) continue;
        const char *view = any_view(seed);
        const char *fault = fault_of_view(view, seed);
        if (fault)
            faults++, (void)fprintf(stderr, "seed %llu: %s\n    %s\n", (unsigned long long)seed, fault, view);
    }
    assert_int_equal(faults, 0);
}

RUN_TESTS(CASE(views_of_every_kind))
