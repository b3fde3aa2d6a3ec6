/* The precision ladder: every method at every zoom of one place, judged by the same pixels of the truth. */
#pragma once

#include "precision/plain_formats.h"
#include "precision/verify.h"
#include "still/plan.h"

typedef struct {
    const char *name, *label;
    const char *method, *glitch, *tolerance; /* settings; a NULL method stands for `iterate` */
    DirectResult (*iterate)(const PlainPlace *place, Complex offset, int64_t limit);
} LadderMethod;

/* A table of LadderMethod. */
Names ladder_methods(void);

enum { MOST_RUNGS = 64, MOST_METHODS = 16, THUMBNAIL_WIDTH = 160 };

/* A method breaks down where fewer than this share of its pixels are right. */
#define BREAKDOWN_SHARE 0.95

typedef struct {
    int judged, right;
    Spread errors;
    double seconds;     /* for the whole picture, on one thread */
    bool is_sampled;    /* that time is scaled up from a part of the picture */
    uint8_t *thumbnail; /* 8-bit RGB, or NULL */
} Cell;

typedef struct {
    char *zoom;
    double log_zoom; /* to base 10 */
    int64_t limit;
    bool has_thumbnails;
    Cell cells[MOST_METHODS]; /* for each chosen method */
} Rung;

typedef struct {
    const Scene *scene;
    const LadderMethod *methods[MOST_METHODS];
    int method_count, rung_count;
    Rung rungs[MOST_RUNGS];
    int pixels; /* judged at each rung */
    Size size, thumbnail;
    double tolerance;
    const char *isa;
} Ladder;

/* The lists are separated by commas; NULL asks for the usual ones. Clear the ladder even on failure. */
bool ladder_init(Ladder *ladder, const Scene *scene, const char *zooms, const char *methods, int pixels,
                 bool with_thumbnails, Error *error);
bool ladder_climb(Ladder *ladder, Monitor *monitor, Error *error);
void ladder_clear(Ladder *ladder);

static inline double cell_share(const Cell *cell) {
    return cell->judged ? (double)cell->right / cell->judged : NAN;
}

/* The first rung at which the method breaks down, or NULL. */
const Rung *ladder_breakdown(const Ladder *ladder, int method);

/* Places with detail at every zoom up to 1e1000, in rows that begin with a name and a description. */
Names ladder_places(void);
bool ladder_go_to_place(Scene *scene, const char *name, Error *error);

/* The time for one pixel, such as ~1.5us. */
NumberText cell_cost_text(const Ladder *ladder, const Cell *cell);

/* The reports. */
void ladder_add_table(StringBuilder *builder, const Ladder *ladder);
void ladder_add_csv(StringBuilder *builder, const Ladder *ladder);
void ladder_add_json(StringBuilder *builder, const Ladder *ladder);
void ladder_add_accuracy_plot(StringBuilder *builder, const Ladder *ladder);
bool ladder_add_html(StringBuilder *builder, const Ladder *ladder, const char *place_name, Error *error);
