#include "orbit/tracing/journal.h"

#include "formula/operations.h"

#include <stdio.h>
#include <stdlib.h>

/* Raise this with any change to the bits of an orbit's points, or to the records. */
enum { JOURNAL_VERSION = 3 };

enum { MOST_RECORD_STEPS = 256 * CHUNK_STEPS };

static const double RECORD_SECONDS = 0.5;

/* The packed points, the tiny points and the exact point follow. */
typedef struct {
    int64_t first, last, tiny_count, lacks_tiny_parts;
} RecordStart;

static char *key_of(const OrbitRequest *request, int64_t head_steps) {
    const OrbitStart start = request->start;
    const View *view = start.view;
    const OrbitRoutines *routines = step_routines(&request->means);
    const FloatExp unit =
        !start.critical && complex_norm(start.offset) > 0 ? view->pixel : floatexp_real(0, 0);
    const bool julia = view_is_julia(view);
    char *key;
    return asprintf(&key,
                    "Hadal %s orbit %d in %s, head %lld\n%s from %d, stretch %a %a, finest %.0f\nstart %s "
                    "%s\noffset %a %a by "
                    "%a %lld\n"
                    "julia %s %s\n",
                    HADAL_VERSION, JOURNAL_VERSION, routines ? routines->name : "MPFR", (long long)head_steps,
                    formula_text(&view->formula).text, start.phase, view->stretch.factor,
                    view->stretch.degrees, request->log_finest, start.critical ? "0" : view->re,
                    start.critical ? "0" : view->im, start.offset.re, start.offset.im, unit.mantissa.re,
                    (long long)unit.exponent, julia ? view->julia_re : "-", julia ? view->julia_im : "-") < 0
               ? NULL
               : key;
}

void journal_open(Journal *journal, const OrbitRequest *request, const Orbit *started) {
    *journal = (Journal){.request = request, .head_steps = started->head_steps};
    if (request->means.cache.place && (journal->key = key_of(request, started->head_steps)))
        cache_entry_open(&journal->entry, &request->means.cache, journal->key);
}

static void drop_marks(Journal *journal) {
    while (journal->mark_count) buffer_clear(&journal->marks[--journal->mark_count].state);
}

void journal_close(Journal *journal, Monitor *monitor) {
    cache_entry_close(&journal->entry, monitor);
    drop_marks(journal);
    buffer_clear(&journal->record);
    ARRAY_FREE(journal->marks, journal->mark_capacity);
    ARRAY_FREE(journal->points, journal->point_capacity);
    free(journal->key);
}

/* Returns false, and leaves `exact` alone, unless all of the record can be used. */
static bool open_record(Journal *journal, const RoughStep *step, Complex from, ExactPoint *exact) {
    Cursor cursor = cursor_over(&journal->record);
    RecordStart start;
    if (!CURSOR_TAKE(&cursor, start) || start.first != journal->end || start.last <= start.first ||
        start.last - start.first > MOST_RECORD_STEPS || start.last % CHUNK_STEPS ||
        (start.lacks_tiny_parts && journal->request->keep_tiny_parts))
        return false;
    const int count = (int)(start.last - start.first);
    if (!ARRAY_RESERVE(journal->points, journal->point_capacity, count) ||
        !unpack_points(&cursor, step, start.first, from, journal->points, count) ||
        (uint64_t)start.tiny_count > cursor_left(&cursor) / sizeof(TinyPoint))
        return false;
    journal->tiny = (Cursor){cursor.at, cursor.at + (size_t)start.tiny_count * sizeof(TinyPoint)};
    cursor.at = journal->tiny.end;
    if (!exact_point_restore(exact, &cursor)) return false;
    journal->first = start.first, journal->end = start.last;
    return true;
}

bool journal_read(Journal *journal, const RoughStep *step, int64_t index, Complex from, PointChunk *chunk,
                  ExactPoint *exact, Monitor *monitor) {
    if (index == journal->end) {
        if (!cache_entry_read(&journal->entry, &journal->record, monitor)) return false;
        if (!open_record(journal, step, from, exact)) return cache_entry_refuse_last(&journal->entry), false;
    }
    chunk->count = CHUNK_STEPS, chunk->tiny_count = 0, chunk->state.count = 0;
    memcpy(chunk->points, journal->points + (index - journal->first), sizeof chunk->points);
    TinyPoint tiny;
    for (Cursor ahead = journal->tiny; chunk->tiny_count < (int)COUNT_OF(chunk->tiny) &&
                                       CURSOR_TAKE(&ahead, tiny) && tiny.index <= index + CHUNK_STEPS;
         journal->tiny = ahead)
        if (journal->request->keep_tiny_parts || is_always_kept(&tiny, journal->head_steps))
            chunk->tiny[chunk->tiny_count++] = tiny;
    return true;
}

static bool compose_record(Journal *journal, const Orbit *orbit, const JournalMark *mark) {
    const size_t first_byte = orbit->pages[journal->end / PAGE_STEPS].offset,
                 first_tiny = orbit_first_tiny(orbit, journal->end + 1),
                 tiny_count = orbit_first_tiny(orbit, mark->index + 1) - first_tiny;
    const RecordStart start = {journal->end, mark->index, (int64_t)tiny_count, mark->lacks_tiny_parts};
    Buffer *record = &journal->record;
    record->count = 0;
    return BUFFER_ADD(record, start) &&
           buffer_add(record, orbit->packed.bytes + first_byte,
                      orbit->pages[mark->index / PAGE_STEPS].offset - first_byte) &&
           (!tiny_count || buffer_add(record, orbit->tiny + first_tiny, tiny_count * sizeof(TinyPoint))) &&
           buffer_add(record, mark->state.bytes, mark->state.count);
}

/* A cache is no reason to fail for lack of memory. */
static void stop_writing(Journal *journal) {
    cache_entry_close(&journal->entry, NULL);
    drop_marks(journal);
}

void journal_flush(Journal *journal, const Orbit *orbit) {
    if (!journal->mark_count || !cache_entry_wants_records(&journal->entry)) return;
    for (size_t k = 0; k < journal->mark_count && journal_is_on(journal); k++) {
        if (compose_record(journal, orbit, &journal->marks[k]))
            cache_entry_append(&journal->entry, &journal->record);
        else
            stop_writing(journal);
        journal->end = journal->mark_count ? journal->marks[k].index : journal->end;
    }
    drop_marks(journal);
}

static bool move_last_mark(Journal *journal, const Orbit *orbit, const PointChunk *chunk) {
    const size_t count = journal->mark_count;
    const int64_t first = count > 1 ? journal->marks[count - 2].index : journal->end;
    if (!count || orbit->length - first > MOST_RECORD_STEPS) {
        if (!ARRAY_RESERVE(journal->marks, journal->mark_capacity, count + 1)) return false;
        journal->marks[journal->mark_count++] = (JournalMark){0};
    }
    JournalMark *mark = &journal->marks[journal->mark_count - 1];
    mark->index = orbit->length, mark->state.count = 0;
    mark->lacks_tiny_parts = mark->lacks_tiny_parts || chunk->lacks_tiny_parts;
    return buffer_add(&mark->state, chunk->state.bytes, chunk->state.count);
}

void journal_note(Journal *journal, const Orbit *orbit, const PointChunk *chunk) {
    if (!journal_is_on(journal)) return;
    if (!move_last_mark(journal, orbit, chunk)) stop_writing(journal);
    if (clock_seconds() < journal->flushed_at + RECORD_SECONDS) return;
    journal_flush(journal, orbit);
    if (!journal->mark_count) journal->flushed_at = clock_seconds();
}
