/* From the text of a layer's expression to its program. */
#pragma once

#include "color/program/functions.h"
#include "expression/parameter.h"

/* A table of inputs has rows that begin with this. Part p of row r is the program's input 2 r + p. */
typedef struct {
    const char *name, *help;
    ValueType type;
} InputName;

/* What names stand for. A parameter hides an input of its name, so that a new input changes no old scene. */
typedef struct {
    Names inputs;
    TextList parameters;      /* each is NAME=NUMBER, and has been checked */
    uint64_t parameters_read; /* gains a bit for each that the expression names */
} Vocabulary;

/* `type` is a real number or a colour. The program starts zeroed. */
bool program_compile(Program *program, const char *text, ValueType type, Vocabulary *vocabulary,
                     Error *error);
