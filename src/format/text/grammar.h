/* Telling text formats apart by how they are built, and never by a word that happens to be in them. */
#pragma once

#include "base/error.h"

typedef enum {
    GRAMMAR_UNKNOWN,
    GRAMMAR_TOML, /* or the .ini of DeepDrill */
    GRAMMAR_KFR,
    GRAMMAR_PAR,
    GRAMMAR_ULTRA, /* a fractal or a gradient */
    GRAMMAR_XAOS,
    GRAMMAR_IMAGINA,
    GRAMMAR_GNOFRACT,
    GRAMMAR_MDZ,
    GRAMMAR_SUPER_THING,
    GRAMMAR_FRACTADYNE,
    GRAMMAR_FREE_TEXT,
    GRAMMAR_GGR,
    GRAMMAR_MAP,
    GRAMMAR_HIDDEN_GGR, /* colours among settings of an unknown kind */
    GRAMMAR_HIDDEN_MAP,
    GRAMMAR_COUNT
} Grammar;

/* A damaged file gets the grammar that it is nearest to, whose reader can say what is wrong. */
bool grammar_of(const char *text, Grammar *grammar, Error *error);

/* The first line of TOML, if it is no setting, table or comment, and does not look like one gone wrong. */
char *find_title(char *text);
