/* Finding the parts of a look that change nothing, or that leave the picture blank. */
#pragma once

#include "color/layers/look.h"

typedef enum { REMEDY_NONE, REMEDY_SET_KEY, REMEDY_DROP_KEY, REMEDY_DROP_ITEM, REMEDY_ADD_LAYER } RemedyKind;

/* A change that would settle a remark. */
typedef struct {
    RemedyKind kind;
    const Option *list; /* the setting whose item is at fault: the layers, the traps or the parameters */
    size_t item;
    const char *key, *value; /* the value of REMEDY_ADD_LAYER is the whole layer */
} Remedy;

/* The fault names no flag. On the command line, the advice follows it directly. The texts do not last. */
typedef struct {
    void (*tell)(void *context, const char *fault, const char *advice, Remedy remedy);
    void *context;
} Reviewer;

/* `settings` are those that the look was made from. */
void review_traps(const Look *look, const Settings *settings, Reviewer reviewer);
void review_layers(const Look *look, const Settings *settings, Reviewer reviewer);
void review_painting_of_traps(const Look *look, Reviewer reviewer);

/* Whether the key can have any effect on a trap of that shape, or on a layer of that source. */
bool shape_heeds(Shape kind, const char *key);
bool source_heeds(const Source *source, const char *key);

/* Whether a layer shows the scene's palette, and whether one moves with its offset. */
bool look_shows_palette(const Look *look, const Settings *settings);
bool look_heeds_palette_offset(const Look *look, const Settings *settings);

/* The first layer that hides the interior's colour, or -1. */
int look_layer_over_interior(const Look *look);
