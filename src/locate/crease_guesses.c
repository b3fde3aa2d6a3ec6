#include "locate/crease_guesses.h"

#include "base/hash.h"
#include "orbit/newton/survey.h"

typedef struct {
    const View *view;
    CreaseLead best[MOST_CREASE_GUESSES], last; /* the last is the latest in the frame */
    int count;
} Collection;

/* A lead with a crease nearer than its nucleus may still hold, if the crease lies another way. */
static bool is_sure(const CreaseLead *lead) { return lead->log_risk < 0; }

static bool is_better(const CreaseLead *a, const CreaseLead *b) {
    return is_sure(a) != is_sure(b) ? is_sure(a)
           : is_sure(a)             ? a->period < b->period
                                    : a->log_risk < b->log_risk;
}

static void collect(void *context, const CreaseLead *lead) {
    static const double SAME_PIXELS = 1e-3;
    Collection *collection = context;
    if (!is_in_frame(collection->view, lead->offset, 0)) return;
    collection->last = *lead;
    int place = 0;
    for (; place < collection->count && !is_better(lead, &collection->best[place]); place++)
        if (lead->period == collection->best[place].period &&
            complex_norm(complex_sub(lead->offset, collection->best[place].offset)) <
                SAME_PIXELS * SAME_PIXELS)
            return;
    if (place == MOST_CREASE_GUESSES) return;
    collection->count += collection->count < MOST_CREASE_GUESSES;
    memmove(collection->best + place + 1, collection->best + place,
            (size_t)(collection->count - 1 - place) * sizeof *lead);
    collection->best[place] = *lead;
}

bool guess_among_creases(const View *view, const LandmarkSearch *search, int round, Monitor *monitor,
                         Guess *guesses, int *count, Error *error) {
    enum { MOST_WALKS = 48, ORBITS_A_WALK = 6, LEAST_PATIENCE = 1 << 16, PATIENCE = 8 };
    /* The budget is in steps times binary places, with a step's overhead counted as so many places. It is
     * about a third of a second.
     */
    static const double ENOUGH_WORK = 1e9, BITS_OF_OVERHEAD = 400;
    const double step_work = BITS_OF_OVERHEAD - smaller(floatexp_log2(view->pixel), 0);
    Collection collection = {.view = view};
    uint64_t random = hash_mix((uint64_t)round);
    int64_t steps = 0;
    monitor_begin(monitor, "period", 0);
    for (int walk = 0; walk < MOST_WALKS && (double)steps * step_work < ENOUGH_WORK; walk++) {
        const double x = random_unit(&random), y = random_unit(&random);
        collection.last = (CreaseLead){
            .offset = walk || round ? view_offset(view, x * view->size.width, y * view->size.height)
                                    : (Complex){0, 0}};
        for (int orbit = 0; orbit < ORBITS_A_WALK; orbit++) {
            const CreaseLead from = collection.last;
            /* An orbit by the edge of the set may take very long to settle. */
            const int64_t ample =
                collection.count ? LEAST_PATIENCE + PATIENCE * collection.best[0].period : search->limit;
            if (!list_leads_among_creases(view, from.offset, ample < search->limit ? ample : search->limit,
                                          &search->means, monitor, collect, &collection, &steps, error))
                return false;
            if (is_sure(&collection.last) ||
                complex_norm(complex_sub(from.offset, collection.last.offset)) == 0)
                break;
        }
    }
    for (*count = 0; *count < collection.count; ++*count)
        guesses[*count] = (Guess){0, collection.best[*count].period, collection.best[*count].offset};
    return true;
}
