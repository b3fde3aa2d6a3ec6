#include "format/location/kfr_formula.h"

#include "base/text/number.h"
#include "formula/operations.h"

#include <stdlib.h>
#include <string.h>

/* By their numbers. Those with a bare power take it from the file. */
static const char *const TYPES[] = {"mandelbrot",
                                    "burning-ship",
                                    "buffalo",
                                    "celtic",
                                    "mandelbar",
                                    [5] = "neg-im,power=2,abs-re",
                                    [6] = "abs-re,neg-im,power=2",
                                    [7] = "abs-im,neg-im,power=2",
                                    [8] = "abs-re,neg-im,power=2,abs-re",
                                    [9] = "abs-im,neg-im,power=2,abs-re",
                                    [10] = "abs-re,power=3,abs-im,neg-im",
                                    [11] = "abs-re,power=3",
                                    [12] = "abs-im,power=3",
                                    [13] = "power=3,abs-im",
                                    [15] = "abs-im,power=4",
                                    [16] = "abs-re,power=4",
                                    [17] = "abs-re,neg-im,power=4",
                                    [18] = "abs-im,power=4,abs-re",
                                    [19] = "abs-re,power=4,abs-re",
                                    [20] = "abs-re,neg-im,power=4,abs-re",
                                    [21] = "power=4,abs-im",
                                    [22] = "neg-im,power=4,abs-re",
                                    [27] = "abs-re,power=5",
                                    [28] = "abs-re,neg-im,power=5",
                                    [29] = "neg-im,power=5,abs-re",
                                    [30] = "abs-re,power=5,abs-im,neg-im"};

enum { TYPE_BUFFALO = 2, TYPE_MANDELBAR = 4, LAST_TYPE_OF_ANY_POWER = 4, ITS_HIGHEST_POWER = 5 };

static bool step_of_type(size_t type, int power, bool is_new, Step *step) {
    const char *text = type == TYPE_MANDELBAR && power == 3            ? "neg-re,power"
                       : type == TYPE_BUFFALO && power == 2 && !is_new ? "power,abs-re,abs-im,neg-im"
                       : type < COUNT_OF(TYPES)                        ? TYPES[type]
                                                                       : NULL;
    return text && step_parse(text, power, step, &(Error){0});
}

/* A line is TERM;TERM;JOIN, and a term is four flags, a power and a complex factor. */
enum { POWER_FIELD = 4, FACTOR_FIELD, TERM_FIELDS = 7, LINE_FIELDS = 2 * TERM_FIELDS + 1 };
enum { JOIN_MULTIPLY = 2, MOST_UNROLLED = 1024 };

static const char BEYOND_STEPS[] = "hybrids with sums, quotients or factors other than 1 and -1";

static bool is_nothing(const double *term) { return term[FACTOR_FIELD] == 0 && term[FACTOR_FIELD + 1] == 0; }

/* These give what Hadal lacks, or NULL. */
static const char *append_term(Step *step, const double *term) {
    const double power = term[POWER_FIELD];
    if (fabs(term[FACTOR_FIELD]) != 1 || term[FACTOR_FIELD + 1] != 0) return BEYOND_STEPS;
    if (power != floor(power) || power < 1 || power * step->power > MAX_POWER)
        return "powers other than 2 to 8";
    for (Operation operation = OPERATION_ABS_RE; operation <= OPERATION_NEG_IM; operation++)
        if (term[operation] != 0) step_append(step, operation);
    if (!step_append_power(step, (int)power)) return "hybrids that fold between two powers of one step";
    if (term[FACTOR_FIELD] < 0) step_append(step, OPERATION_NEG_RE), step_append(step, OPERATION_NEG_IM);
    return NULL;
}

static const char *append_line(Step *step, const double *fields) {
    const double *second = fields + TERM_FIELDS;
    if (is_nothing(second)) return append_term(step, fields);
    Step factor = *step;
    return fields[LINE_FIELDS - 1] != JOIN_MULTIPLY || append_term(step, fields) ||
                   append_term(&factor, second) || !step_multiply(step, &factor)
               ? BEYOND_STEPS
               : NULL;
}

static bool read_line(const Pair *pair, char *line, Step *step, Error *error) {
    double fields[LINE_FIELDS] = {0};
    for (char *at = line; (at = strchr(at, ';'));) *at = ',';
    for (int k = 0; k < LINE_FIELDS; k++) {
        if (!line || (k + 1 == LINE_FIELDS && strchr(line, ',')))
            return reject(error, "line %d: %s: expected two terms of 7 numbers and a join", pair->line,
                          pair->key);
        if (!parse_real(trim(split_next(&line, ',')), -INFINITY, INFINITY, &fields[k], error))
            return fail_within(error, "line %d: %s", pair->line, pair->key);
    }
    const char *lacking = append_line(step, fields);
    return !lacking || pair_refuse(pair, lacking, error);
}

static bool read_number(const Pair *pair, char *text, int64_t *number, Error *error) {
    return parse_whole(trim(text), 0, INT32_MAX, number, error) ||
           fail_within(error, "line %d: %s", pair->line, pair->key);
}

/* LOOP/REPEATS|LINE|.../..., which it cuts up. `loop_start` is the step that comes after the last. */
static bool unroll(const Pair *pair, char *text, Step *steps, size_t *count, size_t *loop_start,
                   Error *error) {
    int64_t loop, repeats;
    if (!read_number(pair, split_next(&text, '/'), &loop, error)) return false;
    *count = 0, *loop_start = SIZE_MAX;
    for (int64_t stanza = 0; text; stanza++) {
        char *lines = split_next(&text, '/');
        Step step = {.power = 1};
        if (!read_number(pair, split_next(&lines, '|'), &repeats, error)) return false;
        while (lines)
            if (!read_line(pair, split_next(&lines, '|'), &step, error)) return false;
        if (step.power < 2 || step.power > MAX_POWER)
            return pair_refuse(pair, "powers other than 2 to 8", error);
        if (stanza == loop) *loop_start = *count;
        if (repeats > MOST_UNROLLED - (int64_t)*count)
            return pair_refuse(pair, "hybrids of more than 16 steps", error);
        while (repeats--) steps[(*count)++] = step;
    }
    return *loop_start < *count ||
           reject(error, "line %d: %s has no steps to loop over", pair->line, pair->key);
}

static bool read_hybrid(Scene *scene, const Pair *pair, Error *error) {
    Step steps[MOST_UNROLLED];
    size_t count, loop_start;
    char *text = strdup(pair->text);
    const bool ok =
        text ? unroll(pair, text, steps, &count, &loop_start, error) : fail_memory(error, "a formula");
    free(text);
    if (!ok) return false;
    const size_t length = count - loop_start;
    for (size_t k = 0; k < loop_start; k++)
        if (!same_steps(&steps[k], &steps[k + length]))
            return pair_refuse(pair, "hybrids whose first steps never come again", error);
    Formula formula;
    return formula_from_steps(&formula, steps, length)
               ? scene_set_formula(scene, &formula, error)
               : pair_refuse(pair, "hybrids of more than 16 steps", error);
}

static bool read_type(Scene *scene, const Pairs *pairs, bool is_new, Error *error) {
    const Pair *type = pairs_find(pairs, "FractalType"), *given = pairs_find(pairs, "Power");
    int64_t number = 0, power = 2;
    if (type && !parse_whole(type->text, INT32_MIN, INT32_MAX, &number, error))
        return fail_within(error, "line %d: %s", type->line, type->key);
    if (!number)
        return pairs_copy(pairs, "Power", scene, SETTING(POWER), NULL, error) &&
               (!(type || pairs_find(pairs, "Re")) || scene_set_multibrot(scene, error));
    if (given && number <= LAST_TYPE_OF_ANY_POWER && !parse_whole(given->text, 2, MAX_POWER, &power, error))
        return fail_within(error, "line %d: %s", given->line, given->key);
    Formula formula = {.phases = 1};
    return step_of_type((size_t)number, (int)power, is_new, formula.steps)
               ? scene_set_formula(scene, &formula, error)
               : pair_refuse(type, "that formula", error);
}

bool kfr_read_formula(Scene *scene, const Pairs *pairs, bool is_new, Error *error) {
    static const char SEEDS[] = "orbits that start elsewhere than 0";
    bool is_hybrid = false;
    if (!pairs_switch(pairs, "UseHybridFormula", &is_hybrid, error) ||
        !pairs_require(pairs, "SeedR", 0, SEEDS, error) || !pairs_require(pairs, "SeedI", 0, SEEDS, error))
        return false;
    if (!is_hybrid) return read_type(scene, pairs, is_new, error);
    const Pair *hybrid = pairs_find(pairs, "HybridFormula");
    pairs_excuse(pairs, "FractalType Power");
    return hybrid ? read_hybrid(scene, hybrid, error)
                  : reject(error, "line %d: there is no HybridFormula to use",
                           pairs_find(pairs, "UseHybridFormula")->line);
}

static void write_line(StringBuilder *builder, unsigned flags, int power) {
    builder_add(builder, "|%u,%u,%u,%u,%d,1,0;0,0,0,0,0,0,0;0", flags & 1, flags >> 1 & 1, flags >> 2 & 1,
                flags >> 3 & 1, power);
}

static int count_repeats(const Formula *formula, int first) {
    int last = first;
    while (last + 1 < formula->phases && same_steps(&formula->steps[last + 1], &formula->steps[first]))
        last++;
    return last - first + 1;
}

int kfr_count_stanzas(const Formula *formula) {
    int stanzas = 0;
    for (int phase = 0; phase < formula->phases; phase += count_repeats(formula, phase)) stanzas++;
    return stanzas;
}

void kfr_write_formula(StringBuilder *builder, const Formula *formula) {
    const int power = formula_power(formula);
    for (size_t type = 0; formula->phases == 1 && type < (power > ITS_HIGHEST_POWER ? 1 : COUNT_OF(TYPES));
         type++) {
        Step step;
        if (!step_of_type(type, power, true, &step) || !same_steps(&step, formula->steps)) continue;
        builder_add(builder, "FractalType: %zu\r\nPower: %d\r\n", type, power);
        return;
    }
    builder_add(builder, "FractalType: 0\r\nPower: %d\r\nUseHybridFormula: 1\r\nHybridFormula: 0", power);
    for (int phase = 0; phase < formula->phases; phase += count_repeats(formula, phase)) {
        const Step *step = &formula->steps[phase];
        unsigned flags;
        const bool is_one_line = step_as_flags(step, &flags);
        builder_add(builder, "/%d", count_repeats(formula, phase));
        write_line(builder, is_one_line ? flags : step_flags_before(step), step->power);
        if (!is_one_line) write_line(builder, step_flags_after(step), 1);
    }
    builder_add(builder, "\r\n");
}
