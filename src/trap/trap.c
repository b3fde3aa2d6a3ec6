#include "trap/trap.h"

#include "base/hash.h"
#include "base/text/number.h"
#include "math/floatexp.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    const char *name, *help;
    double size, inner;
    double cell_size, width; /* for the power 2 */
    bool is_closed;
} ShapeRow;

/* In the order of Shape. Far from any nucleus abs(u) is 1/P, so the shapes for cells stay well inside that.
 */
static const ShapeRow SHAPES[] = {
    {"point", "a point, or a disc if it has a size", 0, 0, 0, 0.27, false},
    {"line", "the real axis, or as much of it as its size", INFINITY, 0, INFINITY, 0.05, false},
    {"cross", "both axes (Pickover stalks)", INFINITY, 0, INFINITY, 0.05, false},
    {"circle", "the rim of a circle", 1, 0, 0.28, 0.035, true},
    {"ring", "the band between two circles", 1, 0.95, 0.3, 0.03, false},
    {"ellipse", "the rim of an ellipse", 1, 0, 0.34, 0.03, true},
    {"hyperbola", "both branches of a hyperbola", 0.5, 0, 0.15, 0.03, false},
    {"rectangle", "the outline of a rectangle", 1, 0, 0.28, 0.03, true},
    {"star", "the outline of a star", 1, 0.4, 0.35, 0.025, true},
    {"flower", "the outline of a flower", 1, 0.4, 0.35, 0.025, true},
    {"stripes", "rays around a point, measured from 0 to 1", 1, 0, 1, 0.03, false},
    {"spiral", "an Archimedean spiral, whose arms lie a size apart", 0.5, 0, 0.14, 0.04, false},
    {"grid", "lines along both axes, a size apart", 0.5, 0, 0.14, 0.018, false},
    {"image", "the opaque part of a picture, whose colour the orbit picks up", 0.5, 0, 0.24, 0, false},
    {"triangle", "no shape, but where each step lies in the triangle inequality, from 0 to 1", 1, 0, 0, 0,
     false},
    {"curvature", "no shape, but how sharply the orbit turns, from 0 to 1", 1, 0, 0, 0, false},
};

#define MEMBER(name) offsetof(Trap, name)

static const Option OPTIONS[] = {
    {"at", "X+Yi", "0", "the shape's centre", KIND_COMPLEX, MEMBER(at), 0, 1e12},
    {"angle", "DEG", "0", "the shape's counter-clockwise turn", KIND_REAL, MEMBER(angle), -1e9, 1e9},
    {"size", "R", NULL, "the shape's radius, or half of its width", KIND_REAL, MEMBER(size), 0, 1e12},
    {"radius", "R", NULL, "the same as size", KIND_REAL, MEMBER(size), 0, 1e12},
    {"aspect", "A", "0.5", "height over width of an ellipse, hyperbola or rectangle", KIND_REAL,
     MEMBER(aspect), 1e-6, 1e6},
    {"inner", "SHARE", NULL, "inner over outer radius of a ring, star or flower", KIND_REAL, MEMBER(inner), 0,
     1},
    {"points", "N", "5", "tips of a star, petals of a flower, or stripes", KIND_INTEGER, MEMBER(points), 2,
     64},
    {"arms", "N", "2", "how many arms a spiral has; below 0, it winds the other way", KIND_INTEGER,
     MEMBER(arms), -64, 64},
    {"file", "FILE", NULL, "the PNG or JPEG of an image trap", KIND_TEXT, MEMBER(file), 0, 0},
    {"power", "P", "1", "measure z^P in place of z", KIND_REAL, MEMBER(power), -8, 8},
    {"polar", NULL, "false", "measure abs(z) + i arg(z) in place of z", KIND_SWITCH, MEMBER(polar), 0, 0},
    {"wave", "HEIGHT", "0", "bend the plane by sine waves this high", KIND_REAL, MEMBER(wave), -1e6, 1e6},
    {"wave-frequency", "F", "1", "waves in each unit of length", KIND_REAL, MEMBER(wave_frequency), 0, 1e3},
    {"wave-phase", "DEG", "0", "where the waves start", KIND_REAL, MEMBER(wave_phase), -1e9, 1e9},
    {"at-rate", "X+Yi", "0", "added to at for each iteration", KIND_COMPLEX, MEMBER(at_rate), 0, 1e3},
    {"angle-rate", "DEG", "0", "added to angle for each iteration", KIND_REAL, MEMBER(angle_rate), -360, 360},
    {"size-rate", "R", "0", "added to size for each iteration", KIND_REAL, MEMBER(size_rate), -1e3, 1e3},
    {"power-rate", "P", "0", "added to power for each iteration", KIND_REAL, MEMBER(power_rate), -8, 8},
    {"wave-rate", "HEIGHT", "0", "added to wave for each iteration", KIND_REAL, MEMBER(wave_rate), -1e3, 1e3},
    {"wave-phase-rate", "DEG", "0", "added to wave-phase for each iteration", KIND_REAL,
     MEMBER(wave_phase_rate), -360, 360},
    {"reduce", "min|max|mean|stddev|argument|iteration", "min", "what to make of the distances", KIND_CHOICE,
     MEMBER(reduce), 0, 0},
    {"window", "K|all", "32", "see only the last K points", KIND_COUNT, MEMBER(window), 1, 1e9},
    {"stop", "WIDTH", NULL, "end at the first point that comes this near", KIND_REAL, MEMBER(stop), 1e-100,
     1e12},
    {"after", "N", "0", "iterations that pass before a stop may happen", KIND_COUNT, MEMBER(after), 0, 0},
    {"fade", NULL, "true", "soften a picture at the ends of the window, or of the range of cells",
     KIND_SWITCH, MEMBER(fade), 0, 0},
    {"unit", "plane|cell", "plane", "measure z, or its place in the cell of each nearer nucleus", KIND_CHOICE,
     MEMBER(unit), 0, 0},
    {"smallest", "PIXELS", NULL, "the smallest cell that it sees (default 2)", KIND_REAL,
     MEMBER(cells.smallest), 0, 1e100},
    {"largest", "PIXELS", NULL, "the largest cell that it sees (default: from largest-share)", KIND_REAL,
     MEMBER(cells.largest), 1e-6, 1e100},
    {"largest-share", "HEIGHTS", NULL, "the largest cell that it sees, in heights of the picture (default 3)",
     KIND_REAL, MEMBER(largest_share), 1e-6, 1e6},
    {"width", "W", NULL, "in cells, how far from the shape it is painted; scaled by 2/P", KIND_REAL,
     MEMBER(width), 1e-6, 1e6},
    {"extent", "R", NULL, "in cells, the abs(u) at which what is painted has tapered away", KIND_REAL,
     MEMBER(extent), 1e-3, 1},
    {"fill", NULL, "false", "in cells, paint the inside of a closed shape", KIND_SWITCH, MEMBER(fill), 0, 0},
};

Names trap_shapes(void) { return NAMES_OF(SHAPES); }
Names trap_options(void) { return NAMES_OF(OPTIONS); }

bool shape_has_inside(Shape shape) {
    return SHAPES[shape].is_closed || trap_is_solid(&(Trap){.shape = shape});
}

static bool check_plane(const Trap *trap, Error *error) {
    const char *key = !isnan(trap->cells.smallest)  ? "smallest"
                      : !isnan(trap->cells.largest) ? "largest"
                      : !isnan(trap->largest_share) ? "largest-share"
                      : !isnan(trap->width)         ? "width"
                      : !isnan(trap->extent)        ? "extent"
                      : trap->fill                  ? "fill"
                                                    : NULL;
    if (key) return reject(error, "%s needs unit=cell", key);
    const bool is_placed = trap->moves || trap->distorts || trap->angle != 0 || complex_norm(trap->at) > 0 ||
                           trap->size != SHAPES[trap->shape].size;
    return !trap_measures_steps(trap) || !is_placed ||
           reject(error, "%s has no shape to move, size or distort", SHAPES[trap->shape].name);
}

static bool check_cells(const Trap *trap, Error *error) {
    const char *name = SHAPES[trap->shape].name;
    if (trap_measures_steps(trap))
        return reject(error, "%s measures the orbit's steps, so it cannot take unit=cell", name);
    if (trap->window > 0)
        return reject(error,
                      "unit=cell sees the whole orbit, so it takes smallest and largest, not a window");
    if (trap->fill && !shape_has_inside(trap->shape))
        return reject(error, "a %s has no inside to fill", name);
    if (!isnan(trap->cells.largest) && !isnan(trap->largest_share))
        return reject(error, "give largest or largest-share, not both");
    if (!isnan(trap->width) && (trap->shape == SHAPE_IMAGE || (trap->fill && trap->shape != SHAPE_POINT)))
        return reject(error, "a filled shape or an image has a size, but no width");
    return !(trap->cells.smallest > trap->cells.largest) || reject(error, "smallest is above largest");
}

static bool check_combination(const Trap *trap, Error *error) {
    const bool needs_size =
        trap->shape == SHAPE_IMAGE || trap->shape == SHAPE_SPIRAL || trap->shape == SHAPE_GRID;
    if (trap->shape == SHAPE_IMAGE && !trap->file) return reject(error, "an image needs file=FILE.png");
    if (trap->shape != SHAPE_IMAGE && trap->file) return reject(error, "only an image takes a file");
    if (needs_size && trap->size == 0)
        return reject(error, "the %s needs a size above 0", SHAPES[trap->shape].name);
    if (trap->after && trap->stop == 0) return reject(error, "after needs stop=WIDTH");
    if (trap->stop > 0 && (trap_sums(trap) || trap->reduce == REDUCE_MAX))
        return reject(error, "a stop gives one point, so reduce must be min, argument or iteration");
    return trap_in_cells(trap) ? check_cells(trap, error) : check_plane(trap, error);
}

static double given_or(double given, double otherwise) { return isnan(given) ? otherwise : given; }

static bool set_usual(Trap *trap, Shape shape, Error *error) {
    *trap =
        (Trap){.shape = shape, .inner = SHAPES[shape].inner, .size = SHAPES[shape].size, .text = trap->text};
    trap->cells.smallest = trap->cells.largest = trap->largest_share = trap->width = trap->extent = NAN;
    return options_set_initial(trap_options(), trap, error);
}

/* A cell fades in over the two doublings after `smallest`, and out over the three before `largest`. A zoom
 * mixes scales that lie a doubling apart, and a quicker fade of large shapes would show that as rings. So
 * only a range that has no room for both gets quicker ones. */
static void settle_fades(Trap *trap) {
    enum { RISE_DOUBLINGS = 2, FALL_DOUBLINGS = 3 };
    const double room =
        log2(trap->painted_cells.largest / trap->painted_cells.smallest) / (RISE_DOUBLINGS + FALL_DOUBLINGS);
    const double share = larger(smaller(room, 1), 1e-3);
    trap->rise_rate = (float)(1 / (exp2(RISE_DOUBLINGS * share) - 1));
    trap->fall_rate = (float)(1 / (FALL_DOUBLINGS * share));
}

static void settle_cells(Trap *trap, TrapStage stage) {
    static const double USUAL_SMALLEST = 2, USUAL_SHARE = 3, FINE_SHARE = 0.07;
    trap->fine_cell = FINE_SHARE * stage.height;
    trap->per_log_norm = 0.5 / log2(stage.escape_radius);
    trap->width = given_or(trap->width, SHAPES[trap->shape].width) * 2 / stage.power;
    /* Spirals have thousands of records at the very rim. Patterns that fill the plane would be a tangle. */
    const bool fills_plane = trap->shape == SHAPE_SPIRAL || trap->shape == SHAPE_GRID;
    trap->extent = given_or(trap->extent, fills_plane ? 0.93 / stage.power : 0.96);
    const double share = given_or(trap->largest_share, USUAL_SHARE);
    CellRange *cells = &trap->cells, *painted = &trap->painted_cells;
    painted->largest = given_or(cells->largest * stage.look_pixel, share * stage.height);
    painted->smallest = given_or(cells->smallest * stage.look_pixel,
                                 smaller(USUAL_SMALLEST * stage.look_pixel, painted->largest));
    cells->largest = given_or(cells->largest, share * stage.height);
    cells->smallest = given_or(cells->smallest, smaller(USUAL_SMALLEST, cells->largest));
    trap->largest_share = NAN;
    settle_fades(trap);
}

static bool parse_trap(Trap *trap, TrapStage stage, Error *error) {
    char *rest = trap->text;
    int shape;
    if (!choose_name(trap_shapes(), "shape", next_item(&rest), &shape, error) ||
        !set_usual(trap, (Shape)shape, error))
        return false;
    /* These two depend on the unit. */
    const int64_t usual_window = trap->window;
    trap->size = NAN, trap->window = -1;
    if (!options_parse_list(trap_options(), "key", rest, trap, error)) return false;
    const bool in_cells = trap_in_cells(trap);
    trap->size =
        given_or(trap->size, in_cells ? SHAPES[shape].cell_size * 2 / stage.power : SHAPES[shape].size);
    if (trap->window < 0) trap->window = in_cells ? 0 : usual_window;

    trap->unturn = complex_turn(-trap->angle);
    trap->tip_turn = complex_turn(360.0 / trap->points);
    trap->notch = complex_scale(complex_turn(180.0 / trap->points), trap->inner);
    trap->moves = complex_norm(trap->at_rate) > 0 || trap->angle_rate != 0 || trap->size_rate != 0 ||
                  trap->power_rate != 0 || trap->wave_rate != 0 || trap->wave_phase_rate != 0;
    trap->distorts =
        trap->power != 1 || trap->power_rate != 0 || trap->polar || trap->wave != 0 || trap->wave_rate != 0;
    if (!check_combination(trap, error)) return false;
    if (in_cells) settle_cells(trap, stage);
    return true;
}

bool traps_append(TrapList *traps, const char *spec, TrapStage stage, Error *error) {
    if (traps->count == MAX_TRAPS) return reject(error, "there are more than %d traps", MAX_TRAPS);
    Trap *grown = realloc(traps->items, (size_t)(traps->count + 1) * sizeof *grown);
    if (!grown) return fail_memory(error, "a trap");
    traps->items = grown;
    Trap *trap = &traps->items[traps->count++];
    *trap = (Trap){.text = strdup(spec)};
    if (!trap->text) return fail_memory(error, "a trap");
    return parse_trap(trap, stage, error) || fail_within(error, "trap %s", quoted(spec).text);
}

void traps_clear(TrapList *traps) {
    for (int k = 0; k < traps->count; k++) {
        free(traps->items[k].text);
        free(traps->items[k].image.pixels);
    }
    free(traps->items);
    *traps = (TrapList){0};
}

double trap_value(const Trap *trap, const TrapResult *result) {
    if (isnan(result->distance)) return NAN;
    if (trap->reduce == REDUCE_ARGUMENT) return atan2(result->point.im, result->point.re);
    return trap->reduce == REDUCE_ITERATION ? result->iteration : distance_decode(result->distance);
}

TrapResult trap_result_of_sums(const Trap *trap, double weight, double sum, double squares) {
    if (!(weight > 0)) return (TrapResult){.distance = NAN, .iteration = NAN};
    const double mean = sum / weight;
    const double value = trap->reduce == REDUCE_MEAN ? mean : sqrt(larger(squares / weight - mean * mean, 0));
    return (TrapResult){.distance = value < TINY_DISTANCE ? ZERO_DISTANCE : value, .iteration = NAN};
}

const char *trap_forbids_skipping(const Trap *trap) {
    if (trap->window || trap_in_cells(trap)) return NULL;
    if (trap_measures_steps(trap)) return "it measures every step of the orbit";
    if (trap->moves) return "it changes along the whole orbit";
    return trap->shape == SHAPE_IMAGE && !trap_seeks_least(trap) ? "it weighs an image along the whole orbit"
                                                                 : NULL;
}

static NumberText member_text(const Option *option, const Trap *trap) {
    const void *member = (const char *)trap + option->offset;
    if (option->kind == KIND_REAL) {
        const double value = *(const double *)member;
        return isnan(value) ? (NumberText){""} : isinf(value) ? (NumberText){"inf"} : format_real(value);
    }
    NumberText text = {""};
    if (option->kind == KIND_COMPLEX)
        (void)snprintf(text.text, sizeof text.text, "%.18s;%.18s",
                       format_real(((const Complex *)member)->re).text,
                       format_real(((const Complex *)member)->im).text);
    else if (option->kind != KIND_TEXT)
        (void)snprintf(text.text, sizeof text.text, "%" PRId64,
                       option->kind == KIND_COUNT    ? *(const int64_t *)member
                       : option->kind == KIND_SWITCH ? *(const bool *)member
                                                     : *(const int *)member);
    return text;
}

void trap_add_name(StringBuilder *builder, const Trap *trap) {
    Trap usual = {0};
    (void)set_usual(&usual, trap->shape, &(Error){0});
    builder_add(builder, "%s", SHAPES[trap->shape].name);
    for (const Option *option = OPTIONS; option < OPTIONS + COUNT_OF(OPTIONS); option++)
        if (strcmp(option->name, "radius") != 0 &&
            strcmp(member_text(option, trap).text, member_text(option, &usual).text) != 0)
            builder_add(builder, ",%s=%s", option->name, member_text(option, trap).text);
    uint64_t hash = 0;
    for (size_t k = 0; k < 4 * (size_t)trap->image.width * (size_t)trap->image.height; k++)
        hash = hash_mix(hash ^ trap->image.pixels[k]);
    if (trap->file) builder_add(builder, ",image=%016" PRIx64, hash);
}
