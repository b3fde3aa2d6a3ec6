#include "color/program/program.h"

#include <math.h>
#include <string.h>

static Term append(Program *program, Instruction instruction) {
    program->is_full = program->count == MOST_INSTRUCTIONS;
    if (program->is_full) return 0;
    program->instructions[program->count] = instruction;
    return program->count++;
}

/* Constants are not shared, since each would then hold a slot from its first use to its last. */
Term program_constant(Program *program, double value) {
    return append(program, (Instruction){DO_CONSTANT, .constant = value});
}

double program_value_of(const Program *program, Term term) {
    return program->instructions[term].kind == DO_CONSTANT ? program->instructions[term].constant : NAN;
}

static bool does_the_same(const Program *program, const Instruction *a, const Instruction *b) {
    bool is_same = a->kind == b->kind && a->which == b->which;
    for (int k = 0; is_same && k < a->operand_count; k++)
        is_same = a->operands[k] == b->operands[k] ||
                  program_value_of(program, a->operands[k]) == program_value_of(program, b->operands[k]);
    return is_same;
}

static Term find_or_append(Program *program, Instruction instruction) {
    for (Term term = 0; term < program->count; term++)
        if (does_the_same(program, &program->instructions[term], &instruction)) return term;
    return append(program, instruction);
}

Term program_input(Program *program, int input) {
    return find_or_append(program, (Instruction){DO_INPUT, .which = input});
}

Term program_palette(Program *program, Term place, int channel) {
    return find_or_append(program, (Instruction){DO_PALETTE, channel, 1, .operands = {place}});
}

Term program_operation(Program *program, RealOperation operation, Term a, Term b, Term c) {
    const Instruction instruction = {DO_OPERATION, (int)operation, operation_arity(operation),
                                     .operands = {a, b, c}};
    double values[3] = {0};
    for (int k = 0; k < instruction.operand_count; k++)
        if (isnan(values[k] = program_value_of(program, instruction.operands[k])))
            return find_or_append(program, instruction);
    return program_constant(program, operation_value(operation, values[0], values[1], values[2]));
}

static bool give_slot(Instruction *instruction, uint64_t *taken) {
    if (instruction->slot >= 0) return true;
    if (!~*taken) return false;
    instruction->slot = __builtin_ctzll(~*taken);
    *taken |= UINT64_C(1) << instruction->slot;
    return true;
}

/* Going backwards, a number takes a slot at its last use and gives it up where it is made. */
static bool give_slots(Program *program) {
    _Static_assert(MOST_SLOTS == 64, "each slot has a bit");
    Instruction *instructions = program->instructions;
    uint64_t taken = 0;
    for (Term term = 0; term < program->count; term++) instructions[term].slot = -1;
    for (int k = 0; k < program->result_count; k++)
        (void)give_slot(&instructions[program->results[k]], &taken);
    for (Term term = program->count - 1; term >= 0; term--) {
        if (instructions[term].slot < 0) continue;
        for (int k = 0; k < instructions[term].operand_count; k++)
            if (!give_slot(&instructions[instructions[term].operands[k]], &taken)) return false;
        taken &= ~(UINT64_C(1) << instructions[term].slot);
    }
    return true;
}

bool program_finish(Program *program, const Term *results, int count, Error *error) {
    memcpy(program->results, results, (size_t)count * sizeof *results);
    program->result_count = count;
    if (program->is_full)
        return reject(error, "it comes to more than %d steps; split it into layers", MOST_INSTRUCTIONS);
    return give_slots(program) ||
           reject(error, "it needs more than %d numbers at once; split it into layers", MOST_SLOTS);
}

void program_run(const Program *program, const ProgramInputs *inputs, int count, double *results) {
    _Alignas(64) double slots[MOST_SLOTS][PROGRAM_CHUNK];
    const Instruction *instructions = program->instructions;
    for (const Instruction *step = instructions; step < instructions + program->count; step++) {
        if (step->slot < 0) continue;
        double *values = slots[step->slot];
        const double *operands[3] = {NULL};
        for (int k = 0; step->operand_count && k < 3; k++)
            operands[k] = slots[instructions[step->operands[k < step->operand_count ? k : 0]].slot];
        const double constant = step->constant;
        switch (step->kind) {
        case DO_CONSTANT:
            for (int k = 0; k < count; k++) values[k] = constant;
            break;
        case DO_INPUT: inputs->fill(inputs->context, step->which, count, values); break;
        case DO_PALETTE:
            palette_channel(inputs->palette, inputs->palette_repeats, step->which, operands[0], count,
                            values);
            break;
        case DO_OPERATION:
            operation_run((RealOperation)step->which, operands[0], operands[1], operands[2], count, values);
        }
    }
    for (int k = 0; k < program->result_count; k++)
        memcpy(results + k * PROGRAM_CHUNK, slots[instructions[program->results[k]].slot],
               (size_t)count * sizeof *results);
}
