#include "support/compare.h"

#include "precision/ladder/disputes.h"

static void draw(const Shot *shot, Drawing *drawing) {
    for (int k = 0; k < shot->block.count; k++) {
        const Spot spot = shot->block.spots[k];
        drawing->values[spot.y * drawing->lattice.size.width + spot.x] = value_of_sample(shot->samples, k);
    }
}

static const char *describe_wrong(Baseline *baseline, const Drawing *drawing, int wrong) {
    int index = 0;
    while (!(drawing->marks[index] & MARK_WRONG)) index++;
    DirectResult truth;
    succeeds(baseline_truth(baseline, index, &truth, &error));
    const Pixel pixel = lattice_pixel(&drawing->lattice, index);
    const PixelValue value = drawing->values[index];
    return text_of("%d wrong%s; (%d,%d) has count %d and smooth %.6f, not %lld and %.6f at distance %g",
                   wrong, drawing->marks[index] & MARK_ODD ? " in a patch" : "", pixel.x, pixel.y,
                   value.count, value.smooth, (long long)truth.count, truth.smooth, truth.distance);
}

/* Gives the fault of `judged`, if it has one where it differs from `other`. */
static const char *fault_against(const Shot *judged, const Shot *other, bool *differs) {
    static const double SECONDS = 0.05;
    Monitor monitor = {0};
    Court court = shot_court(judged);
    court.monitor = &monitor;
    const Lattice lattice = lattice_over(court.view->size, 1);
    Baseline baseline;
    Drawing drawing;
    Disputes disputes;
    succeeds(baseline_init(&baseline, &court, lattice, &error) && drawing_init(&drawing, lattice, &error));
    draw(other, &baseline.drawing), draw(judged, &drawing);
    succeeds(settle_disputes(&baseline, &drawing, SECONDS, &disputes, &error));
    const char *fault = disputes.wrong ? describe_wrong(&baseline, &drawing, disputes.wrong) : NULL;
    *differs = disputes.disputed > 0;
    drawing_clear(&drawing);
    baseline_clear(&baseline);
    return fault;
}

/* Disputes are about counts alone. */
static const char *fault_in_distances(const Shot *shot, const Shot *plain) {
    enum { MOST_CHECKS = 4 };
    for (int k = 0, checks = 0; k < shot->block.count && checks < MOST_CHECKS; k++) {
        const double distance = plain->samples->distance[k];
        if (!(distance > 0.1 && distance < 1e30) ||
            fabs(shot->samples->distance[k] - distance) <= 0.01 * distance + 0.02)
            continue;
        checks++;
        const char *fault = fault_of_sample(shot, k);
        if (fault || (fault = fault_of_sample(plain, k))) return fault;
    }
    return NULL;
}

const char *fault_between(const Shot *shot, const Shot *plain) {
    if (shot->worker->tally.unresolved || plain->worker->tally.unresolved)
        return text_of("%lld and %lld samples are unresolved", (long long)shot->worker->tally.unresolved,
                       (long long)plain->worker->tally.unresolved);
    bool differs;
    const char *fault = fault_against(shot, plain, &differs);
    if (!fault && differs && (fault = fault_against(plain, shot, &differs)))
        return text_of("without skips, %s", fault);
    return fault ? fault : fault_in_distances(shot, plain);
}

void assert_as_without_skips(const char *view, const char *how) {
    Shot *shot = shot_new(text_of("%s %s", view, how)), *plain = shot_new(text_of("%s method=perturb", view));
    shot_sample(shot, TRAPS_UNUSED), shot_sample(plain, TRAPS_UNUSED);
    const char *fault = fault_between(shot, plain);
    shot_free(shot), shot_free(plain);
    require(!fault, "%s %s: %s", view, how, fault);
}
