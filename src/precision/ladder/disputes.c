#include "precision/ladder/disputes.h"

#include "base/hash.h"
#include "precision/judge/patch.h"
#include "precision/ladder/patches.h"
#include "precision/ladder/runner.h"

#include <stdlib.h>

typedef enum { DISPUTE_OTHER_COUNT, DISPUTE_BLACK, DISPUTE_NOT_BLACK, DISPUTE_KINDS } DisputeKind;

typedef struct {
    Baseline *baseline;
    const Drawing *drawing;
    int *queue, queued; /* the pixels that are disputed singly */
    struct {
        int index;
        double gravity;
    } gravest[DISPUTE_KINDS]; /* checked first, so that many slight disputes cannot hide one of these */
    int agreed;               /* pixels that escape, can be judged, and are not disputed */
    int drawn, drawn_wrong;   /* of those that were taken from the queue at random */
    bool has_wrong, has_astray;
    double worst_error;
} Inquiry;

static DirectResult as_truth(PixelValue value) {
    return (DirectResult){
        .count = value.count, .smooth = value.smooth, .distance = value.distance, .nearest_zero = INFINITY};
}

/* Nearly all pixels are too far from the set for the judge to need asking. */
static bool is_chaotic(const Court *court, PixelValue value) {
    if (value.count < 0 || value.distance >= 1) return false;
    const DirectResult truth = as_truth(value);
    return judge_value(court, &truth, value).finding == FINDING_CHAOTIC;
}

static void queue_dispute(Inquiry *inquiry, int index, DisputeKind kind, double gravity) {
    inquiry->drawing->marks[index] |= MARK_DISPUTED;
    inquiry->queue[inquiry->queued++] = index;
    if (gravity <= inquiry->gravest[kind].gravity) return;
    inquiry->gravest[kind].index = index;
    inquiry->gravest[kind].gravity = gravity;
}

static void compare_pixel(Inquiry *inquiry, int index, PixelValue claimed, PixelValue expected) {
    const Court *court = inquiry->baseline->court;
    if (claimed.count < 0 && expected.count < 0) return;
    const double difference = fabs(claimed.smooth - expected.smooth);
    if (expected.count < 0 || is_chaotic(court, expected)) {
        if (!is_astray(claimed.smooth, expected.smooth)) return;
        inquiry->drawing->marks[index] = MARK_ASTRAY;
        inquiry->has_astray = true;
        /* A chaotic pixel may fall on either side of the iteration limit, but one inside may not escape. */
        if (expected.count < 0 && (expected.distance > 0 || !is_chaotic(court, claimed)))
            queue_dispute(inquiry, index, DISPUTE_NOT_BLACK, 1 + claimed.distance);
        return;
    }
    /* Most pixels agree to within rounding, and are spared the judge's logarithm. */
    if (difference > 1e-5 * court->tolerance || claimed.count != expected.count) {
        const DirectResult truth = as_truth(expected);
        const Judgement judgement = judge_value(court, &truth, claimed);
        if (judgement.finding == FINDING_WRONG) {
            if (claimed.count < 0) queue_dispute(inquiry, index, DISPUTE_BLACK, expected.distance);
            if (claimed.count >= 0) queue_dispute(inquiry, index, DISPUTE_OTHER_COUNT, 1 + judgement.error);
            return;
        }
    }
    inquiry->agreed++;
}

static bool check_pixel(Inquiry *inquiry, int index, DirectResult *truth, Error *error) {
    Baseline *baseline = inquiry->baseline;
    const Drawing *drawing = inquiry->drawing;
    if (!baseline_truth(baseline, baseline_index(baseline, drawing, index), truth, error)) return false;
    const Judgement judgement = judge_value(baseline->court, truth, drawing->values[index]);
    drawing->marks[index] |= MARK_CHECKED;
    if (judgement.finding != FINDING_WRONG) return true;
    drawing->marks[index] |= MARK_WRONG;
    inquiry->has_wrong = true;
    inquiry->worst_error = fmax(inquiry->worst_error, judgement.error);
    return true;
}

/* The gravest of each kind, and those whose truth is known already. */
static bool check_first(Inquiry *inquiry, Error *error) {
    DirectResult truth;
    for (DisputeKind kind = 0; kind < DISPUTE_KINDS; kind++)
        if (inquiry->gravest[kind].gravity > 0 &&
            !check_pixel(inquiry, inquiry->gravest[kind].index, &truth, error))
            return false;
    for (const int *index = inquiry->queue; index < inquiry->queue + inquiry->queued; index++)
        if (inquiry->baseline->truth_numbers[baseline_index(inquiry->baseline, inquiry->drawing, *index)] &&
            !check_pixel(inquiry, *index, &truth, error))
            return false;
    return true;
}

static bool check_at_random(Inquiry *inquiry, double budget, Error *error) {
    enum { FEWEST = 8, PERSISTENCE = 16, ENOUGH = 10000 };
    double spent = 0;
    for (int *queue = inquiry->queue; inquiry->drawn < inquiry->queued;) {
        const int drawn = inquiry->drawn, factor = inquiry->has_wrong ? 1 : PERSISTENCE;
        if (drawn >= FEWEST * factor && (spent >= budget * factor || drawn >= ENOUGH * factor)) break;
        const int place = drawn + (int)(hash_mix((uint64_t)drawn) % (uint64_t)(inquiry->queued - drawn)),
                  index = queue[place];
        queue[place] = queue[inquiry->drawn++];
        DirectResult truth;
        if (!check_pixel(inquiry, index, &truth, error)) return false;
        inquiry->drawn_wrong += (inquiry->drawing->marks[index] & MARK_WRONG) != 0;
        spent += direct_cost(inquiry->baseline->court, truth.count);
    }
    return true;
}

static Disputes sum_marks(const Inquiry *inquiry, double surely_wrong) {
    Disputes sum = {.compared = lattice_count(&inquiry->drawing->lattice),
                    .worst_error = inquiry->worst_error};
    for (const uint8_t *mark = inquiry->drawing->marks; mark < inquiry->drawing->marks + sum.compared;
         mark++) {
        sum.disputed += (*mark & MARK_DISPUTED) != 0;
        sum.checked += (*mark & MARK_CHECKED) != 0;
        sum.wrong += (*mark & MARK_WRONG) != 0;
    }
    sum.is_widespread =
        larger(surely_wrong, sum.wrong) > (1 - BREAKDOWN_SHARE) * (inquiry->agreed + sum.disputed);
    return sum;
}

bool settle_disputes(Baseline *baseline, const Drawing *drawing, double budget, Disputes *disputes,
                     Error *error) {
    const int count = lattice_count(&drawing->lattice);
    Inquiry inquiry = {baseline, drawing, malloc((size_t)count * sizeof(int)), .worst_error = NAN};
    if (!inquiry.queue) return fail_memory(error, "the disputed pixels");
    for (int k = 0; k < count; k++)
        compare_pixel(&inquiry, k, drawing->values[k],
                      baseline->drawing.values[baseline_index(baseline, drawing, k)]);
    bool ok = check_first(&inquiry, error) && check_at_random(&inquiry, budget, error);
    /* How many are wrong at the least, checked or not. */
    double surely_wrong = inquiry.queued * wilson_interval(inquiry.drawn_wrong, inquiry.drawn).low;
    ok = ok && (!inquiry.has_astray || settle_patches(baseline, drawing, &surely_wrong, error));
    *disputes = sum_marks(&inquiry, surely_wrong);
    free(inquiry.queue);
    return ok;
}
