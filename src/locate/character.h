/* The characters that a dive can have, and how each chooses its way. */
#pragma once

#include "locate/wander.h"

#define CHARACTER_NAMES "any|spirals|dendrites|morphs"
typedef enum { CHARACTER_ANY, CHARACTER_SPIRALS, CHARACTER_DENDRITES, CHARACTER_MORPHS } DiveCharacter;

enum { MOST_HOPS = 9 };

/* Ranks are as wander takes them. */
typedef struct {
    /* The first steps choose the motif of all that follows: valleys have high counts and spirals, and the
     * tips of antennas have low ones. */
    double motif_octaves, motif_rank;
    /* The nearer to a minibrot's edge, the richer its Julia set. In a figure, high counts lie in its body,
     * and a point there keeps it in one piece. */
    double figure_ranks[3], minibrot_ranks[3];
    double room; /* in doublings, for each hop, which uses it up by wandering */
    int most_hops;
} Manner;

extern const Manner MANNERS[];

/* Takes the first steps of a dive to that zoom. */
bool choose_motif(Diver *diver, DiveCharacter character, double log_zoom, Error *error);
