#include "format/location/fraktaler_formula.h"

#include "base/text/number.h"
#include "formula/operations.h"

#include <stdio.h>
#include <string.h>

/* The first four of each are in the order of Operation. */
static const char *const FLAGS[] = {"formula.abs_x", "formula.abs_y", "formula.neg_x", "formula.neg_y"};
static const char *const OPCODES[] = {"absx", "absy", "negx", "negy", "store", "sqr", "mul", "add"};
enum { STORE = COUNT_OF(FLAGS), SQUARE, MULTIPLY, ADD };

/* Gives what Hadal lacks, or NULL. */
static const char *run_opcode(int opcode, Step *step, Step *stored) {
    if (opcode < STORE) step_append(step, opcode);
    if (opcode == STORE) *stored = *step;
    if (opcode == SQUARE && !step_append_power(step, 2)) return "steps that fold between two powers";
    if (opcode == MULTIPLY && !step_multiply(step, stored))
        return "products of numbers that are folded differently";
    return step->power > MAX_POWER || (opcode == ADD && step->power < 2) ? "powers other than 2 to 8" : NULL;
}

static bool read_opcodes(const Pair *pair, Step *step, Error *error) {
    Step stored = *step;
    int opcode = STORE;
    size_t length;
    for (const char *at = pair->text; *(at += strspn(at, " \t\n")); at += length) {
        char word[24], named[120];
        (void)snprintf(word, sizeof word, "%.*s", (int)(length = strcspn(at, " \t\n")), at);
        (void)snprintf(named, sizeof named, "the opcode %s", quoted(word).text);
        const char *lacking = opcode == ADD ? "steps that go on after add"
                              : (opcode = find_name(NAMES_OF(OPCODES), word)) < 0
                                  ? named
                                  : run_opcode(opcode, step, &stored);
        if (lacking) return pair_refuse(pair, lacking, error);
    }
    return opcode == ADD || pair_refuse(pair, "steps that do not end with add", error);
}

static bool read_step(const Pairs *table, Step *step, Error *error) {
    const Pair *opcodes = pairs_find(table, "formula.opcodes"), *given = pairs_find(table, "formula.power");
    int64_t power = 2;
    *step = (Step){.power = 1};
    pairs_excuse(table, "formula formula.abs_x formula.abs_y formula.neg_x formula.neg_y");
    if (opcodes && *opcodes->text) return read_opcodes(opcodes, step, error);
    for (size_t k = 0; k < COUNT_OF(FLAGS); k++) {
        bool is_set = false;
        if (!pairs_switch(table, FLAGS[k], &is_set, error)) return false;
        if (is_set) step_append(step, (Operation)k);
    }
    return (!given || parse_whole(given->text, 2, MAX_POWER, &power, error) ||
            fail_within(error, "line %d: power", given->line)) &&
           step_append_power(step, (int)power);
}

bool fraktaler_read_formula(const Pairs *pairs, Formula *formula, Error *error) {
    Step steps[16 * MAX_PHASES];
    size_t count = 0;
    formula->phases = 0;
    for (size_t first = 0, end; first < pairs->count && count < COUNT_OF(steps); first = end) {
        for (end = first + 1; end < pairs->count && pairs->items[end].table == pairs->items[first].table;)
            end++;
        const Pairs table = {pairs->items + first, end - first, 0};
        if (pairs_count_among(&table, "formula formula.*") && !read_step(&table, &steps[count++], error))
            return false;
    }
    return !count || (count < COUNT_OF(steps) && formula_from_steps(formula, steps, count)) ||
           reject(error, "it has a hybrid of more than %d steps, which Hadal does not draw", MAX_PHASES);
}

static void write_operations(StringBuilder *builder, unsigned flags) {
    for (size_t k = 0; k < COUNT_OF(FLAGS); k++)
        if (flags >> k & 1) builder_add(builder, "%s ", OPCODES[k]);
}

static void write_opcodes(StringBuilder *builder, const Step *step) {
    builder_add(builder, "opcodes = \"");
    write_operations(builder, step_flags_before(step));
    if (step->power & (step->power - 1)) builder_add(builder, "store ");
    for (int bit = exponent_of(step->power) - 1; bit >= 0; bit--)
        builder_add(builder, "sqr %s", step->power >> bit & 1 ? "mul " : "");
    write_operations(builder, step_flags_after(step));
    builder_add(builder, "add\"\n");
}

void fraktaler_write_formula(StringBuilder *builder, const Formula *formula) {
    for (const Step *step = formula->steps; step < formula->steps + formula->phases; step++) {
        unsigned flags;
        builder_add(builder, "\n[[formula]]\npower = %d\n", step->power);
        if (!step_as_flags(step, &flags)) write_opcodes(builder, step), flags = 0;
        for (size_t k = 0; k < COUNT_OF(FLAGS); k++)
            if (flags >> k & 1) builder_add(builder, "%s = true\n", strchr(FLAGS[k], '.') + 1);
    }
}
