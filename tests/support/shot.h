/* Small pictures rendered in memory by the real path, and held against the truth. */
#pragma once

#include "precision/judge/judge.h"
#include "render/sampler_state.h"
#include "still/block.h"
#include "support/views.h"

/* From settings such as "re=0 im=1 zoom=1e30". */
Scene *scene_of(const char *settings);

typedef struct {
    const char *settings;
    Scene *scene;
    RenderSetup setup;
    Monitor monitor;
    Worker *worker;
    BlockRenderer block;
    const Samples *samples;
} Shot;

/* If not 0, new shots treat the orbit beyond so many steps as they would a long one's. */
extern int shot_head_steps;

/* Prepares a view of at most one block, but samples nothing. */
Shot *shot_new(const char *settings);
void shot_sample(Shot *shot, TrapUse traps);
void shot_free(Shot *shot);

/* These hold from then on. */
void shot_forbid_jumps(Shot *shot);
void shot_forbid_head_starts(Shot *shot);

/* For the samples, with the traps as they were last sampled. */
Court shot_court(const Shot *shot);

/* NULL unless MPFR shows it to be wrong. */
const char *fault_of_sample(const Shot *shot, int sample);

typedef struct {
    int findings[FINDING_COUNT];
    int interior; /* of those that are right */
    double worst_error;
    const char *fault; /* of the last that is wrong */
} Score;

/* Draws pixels from all over the picture until so many have been judged alone, or 16 times as many are drawn.
 * The traps are as they were last sampled. */
Score shot_score(const Shot *shot, int pixels);

/* Requires that none of those is wrong, nor off by a fifth of the tolerance. Where fewer than one pixel in 16
 * can be judged alone, the whole picture is judged by patches as well. */
Score assert_shot_right(const Shot *shot, int pixels);

/* The same for a new shot. */
Score assert_right(const char *settings, int pixels);
