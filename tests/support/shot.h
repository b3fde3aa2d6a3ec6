/* Small pictures rendered in memory by the real path, and held against the truth. */
#pragma once

#include "precision/judge.h"
#include "still/block.h"
#include "support/views.h"

/* From settings such as "re=0 im=1 zoom=1e30". */
Scene *scene_of(const char *settings);

typedef struct {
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

typedef struct {
    int findings[FINDING_COUNT];
    int interior; /* of those that are right */
    double worst_error;
    const char *first_wrong;
} Score;

/* Judges so many pixels, spread over the picture, or more if all are chaotic, with the traps as they were
 * last sampled. */
Score shot_score(const Shot *shot, int pixels);

/* Renders the view and requires that no pixel is wrong, and that a fair part could be judged. */
Score assert_right(const char *settings, int pixels);
