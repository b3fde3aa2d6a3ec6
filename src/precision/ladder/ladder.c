/* Which methods and zooms the ladder has. */
#include "precision/ladder/ladder.h"

#include <stdlib.h>

static const LadderMethod METHODS[] = {
    {"float", .label = "float"},
    {"double", .label = "double"},
    {"long-double", "long double", .step_seconds = 12e-9},
    {"double-double", "double-double", .step_seconds = 40e-9},
    {"mpfr", .label = "MPFR"},
    {"no-remedy", .label = "perturbation alone"},
    {"references", .label = "with new references"},
    {"rebasing", .label = "with rebasing"},
    {"skip-1", .label = "skipping, 1 px"},
    {"skip-0.01", .label = "skipping, 0.01 px"},
    {"skip-1e-6", .label = "skipping, 1e-6 px"},
};

static const char USUAL_ZOOMS[] =
    "1,1e2,1e4,1e6,1e7,1e10,1e12,1e14,1e16,1e20,1e25,1e30,1e50,1e100,1e300,1e1000";

Names ladder_methods(void) { return NAMES_OF(METHODS); }

static bool add_rung(Ladder *ladder, const char *typed, Error *error) {
    char *zoom = option_respell(SETTING(ZOOM), typed);
    if (!zoom) return fail_memory(error, "the ladder");
    const bool is_sound = option_check(SETTING(ZOOM), zoom, error);
    const double doublings = is_sound ? decimal_log2(zoom) : 0, log_zoom = doublings * (M_LN2 / M_LN10);
    free(zoom);
    if (!is_sound) return fail_within(error, "zooms");
    if (ladder->rung_count == MOST_RUNGS) return reject(error, "zooms: there are more than %d", MOST_RUNGS);
    if (ladder->rung_count && log_zoom <= ladder->rungs[ladder->rung_count - 1].log_zoom)
        return reject(error, "zooms: they must rise");
    Rung *rung = &ladder->rungs[ladder->rung_count++];
    *rung = (Rung){.zoom = strdup(format_power_of_two(doublings, 6).text), .log_zoom = log_zoom};
    return rung->zoom || fail_memory(error, "the ladder");
}

/* Two methods have loops of their own, which know only powers and folds. */
static bool can_draw(const LadderMethod *method, const Settings *settings) {
    return method->step_seconds == 0 || !settings->formula.typed;
}

static bool add_method(Ladder *ladder, const char *name, const Settings *settings, Error *error) {
    int row;
    if (ladder->method_count == MOST_METHODS)
        return reject(error, "methods: there are more than %d", MOST_METHODS);
    if (!choose_name(ladder_methods(), "method", name, &row, error)) return false;
    if (!can_draw(&METHODS[row], settings))
        return reject(error, "methods: %s cannot draw a typed formula", name);
    ladder->methods[ladder->method_count++] = &METHODS[row];
    return true;
}

/* Unless they are given, the zooms stop at the place's own. */
static bool read_lists(Ladder *ladder, const Settings *settings, const char *zooms, const char *methods,
                       Error *error) {
    const char *own_zoom = settings->zoom;
    char *zoom_list = strdup(zooms ? zooms : USUAL_ZOOMS), *method_list = strdup(methods ? methods : ""),
         *rest = zoom_list;
    bool ok = (zoom_list && method_list) || fail_memory(error, "the ladder");
    for (const char *zoom;
         ok && (zoom = next_item(&rest)) && (zooms || decimal_log2(zoom) < decimal_log2(own_zoom) - 1);)
        ok = add_rung(ladder, zoom, error);
    ok = ok && (zooms || add_rung(ladder, own_zoom, error));
    rest = methods ? method_list : NULL;
    for (const char *name; ok && (name = next_item(&rest));) ok = add_method(ladder, name, settings, error);
    for (size_t row = 0; ok && !methods && row < COUNT_OF(METHODS); row++)
        ok = !can_draw(&METHODS[row], settings) || add_method(ladder, METHODS[row].name, settings, error);
    free(zoom_list);
    free(method_list);
    return ok;
}

/* A few rungs are all featured, and of many that were asked for, an even spread. */
static void feature_rungs(Ladder *ladder, bool are_given) {
    enum { MOST_FEATURED = 8 };
    /* Where floats and doubles turn to blocks, and where glitches show. */
    static const double USUAL[] = {7, 16, 50};
    const int last = ladder->rung_count - 1;
    if (are_given || last < MOST_FEATURED) {
        for (int k = 0; k < MOST_FEATURED; k++)
            ladder->rungs[k * last / (MOST_FEATURED - 1)].is_featured = true;
        return;
    }
    for (size_t k = 0; k < COUNT_OF(USUAL); k++) {
        Rung *rung = ladder->rungs;
        while (rung < ladder->rungs + last && rung->log_zoom < USUAL[k] - 0.1) rung++;
        rung->is_featured = true;
    }
}

bool ladder_init(Ladder *ladder, const Scene *scene, const char *zooms, const char *methods, int pixels,
                 bool keeps_pictures, Error *error) {
    RenderSetup setup;
    *ladder = (Ladder){.scene = scene, .pixels = pixels, .keeps_pictures = keeps_pictures};
    Isa isa = ISA_SCALAR;
    const bool ok = setup_init(&setup, scene, error) && isa_resolve(setup.settings.isa, &isa, error) &&
                    read_lists(ladder, &setup.settings, zooms, methods, error);
    ladder->size = setup.view.size;
    ladder->tolerance = setup.settings.tolerance;
    ladder->isa = isa_name(isa);
    ladder->compares_references = !setup.settings.formula.typed;
    setup_clear(&setup);
    if (ok) feature_rungs(ladder, zooms != NULL);
    return ok;
}

void ladder_clear(Ladder *ladder) {
    for (Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++) {
        free(rung->zoom);
        for (int method = 0; method < ladder->method_count; method++) {
            free(rung->outcomes[method].picture.rgb);
            free(rung->outcomes[method].picture.marks);
        }
    }
}
