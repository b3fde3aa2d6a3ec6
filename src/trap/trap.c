#include "trap/trap.h"

#include "base/hash.h"
#include "base/number.h"
#include "base/wide.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    const char *name, *help;
    double size, inner;
} ShapeRow;

/* In the order of Shape. */
static const ShapeRow SHAPES[] = {
    {"point", "a point, or a disc if it has a size", 0, 0},
    {"line", "the real axis, or as much of it as its size", INFINITY, 0},
    {"cross", "both axes (Pickover stalks)", INFINITY, 0},
    {"circle", "the rim of a circle", 1, 0},
    {"ring", "the band between two circles", 1, 0.95},
    {"ellipse", "the rim of an ellipse", 1, 0},
    {"hyperbola", "both branches of a hyperbola", 0.5, 0},
    {"rectangle", "the outline of a rectangle", 1, 0},
    {"star", "the outline of a star", 1, 0.4},
    {"flower", "the outline of a flower", 1, 0.4},
    {"stripes", "rays around a point, measured from 0 to 1", 1, 0},
    {"image", "the opaque part of a PNG, whose colour the orbit picks up", 0.5, 0},
};

#define MEMBER(name) offsetof(Trap, name)

static const Option OPTIONS[] = {
    {"at", "X+Yi", "0", "the shape's centre", KIND_COMPLEX, MEMBER(at), 0, 1e12},
    {"angle", "DEG", "0", "its counter-clockwise turn", KIND_REAL, MEMBER(angle), -1e9, 1e9},
    {"size", "R", NULL, "its radius, or half of its width", KIND_REAL, MEMBER(size), 0, 1e12},
    {"radius", "R", NULL, "the same as size", KIND_REAL, MEMBER(size), 0, 1e12},
    {"aspect", "A", "0.5", "height over width of an ellipse, hyperbola or rectangle", KIND_REAL,
     MEMBER(aspect), 1e-6, 1e6},
    {"inner", "SHARE", NULL, "inner over outer radius of a ring, star or flower", KIND_REAL, MEMBER(inner), 0,
     1},
    {"points", "N", "5", "tips of a star, petals of a flower, or stripes", KIND_INTEGER, MEMBER(points), 2,
     64},
    {"file", "FILE.png", NULL, "the picture of an image trap", KIND_TEXT, MEMBER(file), 0, 0},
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
    {"fade", NULL, "true", "in pictures, soften both ends of the window", KIND_SWITCH, MEMBER(fade), 0, 0},
};

Names trap_shapes(void) { return NAMES_OF(SHAPES); }
Names trap_options(void) { return NAMES_OF(OPTIONS); }

static bool check_combination(const Trap *trap, Error *error) {
    if (trap->shape == SHAPE_IMAGE && !trap->file) return reject(error, "an image needs file=FILE.png");
    if (trap->shape != SHAPE_IMAGE && trap->file) return reject(error, "only an image takes a file");
    if (trap->shape == SHAPE_IMAGE && trap->size == 0) return reject(error, "an image needs a size above 0");
    if (trap->after && trap->stop == 0) return reject(error, "after needs stop=WIDTH");
    if (trap->stop > 0 && (trap_sums(trap) || trap->reduce == REDUCE_MAX))
        return reject(error, "a stop gives one point, so reduce must be min, argument or iteration");
    return true;
}

static bool parse_trap(Trap *trap, Error *error) {
    char *rest = trap->text;
    int shape;
    if (!choose_name(trap_shapes(), "shape", next_item(&rest), &shape, error)) return false;
    trap->shape = (Shape)shape;
    trap->size = SHAPES[shape].size;
    trap->inner = SHAPES[shape].inner;
    if (!options_set_initial(trap_options(), trap, error) ||
        !options_parse_list(trap_options(), "key", rest, trap, error))
        return false;
    trap->unturn = complex_turn(-trap->angle);
    trap->tip_turn = complex_turn(360.0 / trap->points);
    trap->notch = complex_scale(complex_turn(180.0 / trap->points), trap->inner);
    trap->moves = complex_norm(trap->at_rate) > 0 || trap->angle_rate != 0 || trap->size_rate != 0 ||
                  trap->power_rate != 0 || trap->wave_rate != 0 || trap->wave_phase_rate != 0;
    trap->distorts =
        trap->power != 1 || trap->power_rate != 0 || trap->polar || trap->wave != 0 || trap->wave_rate != 0;
    return check_combination(trap, error);
}

bool traps_append(TrapList *traps, const char *spec, Error *error) {
    if (traps->count == MAX_TRAPS) return reject(error, "there are more than %d traps", MAX_TRAPS);
    Trap *grown = realloc(traps->items, (size_t)(traps->count + 1) * sizeof *grown);
    if (!grown) return fail_memory(error, "a trap");
    traps->items = grown;
    Trap *trap = &traps->items[traps->count++];
    *trap = (Trap){.text = strdup(spec)};
    if (!trap->text) return fail_memory(error, "a trap");
    return parse_trap(trap, error) || fail_within(error, "trap %s", quoted(spec).text);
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
    if (trap->window) return NULL;
    if (trap->moves) return "it changes along the whole orbit";
    return trap->shape == SHAPE_IMAGE && !trap_seeks_least(trap) ? "it weighs an image along the whole orbit"
                                                                 : NULL;
}

static NumberText member_text(const Option *option, const Trap *trap) {
    const void *member = (const char *)trap + option->offset;
    if (option->kind == KIND_REAL)
        return isinf(*(const double *)member) ? (NumberText){"inf"} : format_real(*(const double *)member);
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
    Trap usual = {.size = SHAPES[trap->shape].size, .inner = SHAPES[trap->shape].inner};
    (void)options_set_initial(trap_options(), &usual, &(Error){0});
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
