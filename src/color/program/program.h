/* A list of operations on real numbers, each of which runs on a whole chunk of samples. */
#pragma once

#include "color/lights.h"
#include "color/program/operations.h"

enum { MOST_INSTRUCTIONS = 2000, MOST_SLOTS = 64, MOST_RESULTS = 4, PROGRAM_CHUNK = MOST_LIT };

typedef enum { DO_CONSTANT, DO_INPUT, DO_PALETTE, DO_OPERATION } InstructionKind;

/* The place of the instruction that gives a number. */
typedef int Term;

typedef struct {
    InstructionKind kind;
    int which; /* an input, a channel of the palette, or an RealOperation */
    int operand_count;
    Term operands[3];
    double constant;
    int slot; /* where its values lie while the program runs; -1 if no result needs them */
} Instruction;

/* It starts zeroed. */
typedef struct {
    Instruction instructions[MOST_INSTRUCTIONS];
    int count;
    bool is_full;
    Term results[MOST_RESULTS];
    int result_count;
} Program;

/* These work out at once what is constant, and nothing twice. If the program is full they give nonsense, and
 * program_finish says so. */
Term program_constant(Program *program, double value);
Term program_input(Program *program, int input);
Term program_palette(Program *program, Term place, int channel);
Term program_operation(Program *program, RealOperation operation, Term a, Term b, Term c);

/* NaN if it is not constant. */
double program_value_of(const Program *program, Term term);

bool program_finish(Program *program, const Term *results, int count, Error *error);

/* What a program reads. `fill` gives an input's values for the chunk. */
typedef struct {
    void (*fill)(const void *context, int input, int count, double *values);
    const void *context;
    const Palette *palette;
    bool palette_repeats;
} ProgramInputs;

/* For at most PROGRAM_CHUNK samples. Result r of sample k goes to results[r * PROGRAM_CHUNK + k]. */
void program_run(const Program *program, const ProgramInputs *inputs, int count, double *results);
