/* Finding the parts of a look that change nothing, or that leave the picture blank. */
#pragma once

#include "color/layers/look.h"

typedef void Warner(const char *format, ...);

/* `settings` are those that the look was made from. */
void review_traps(const Look *look, const Settings *settings, Warner *warn);
void review_layers(const Look *look, const Settings *settings, Warner *warn);
void review_painting_of_traps(const Look *look, Warner *warn);

/* Whether the key can have any effect on a trap of that shape, or on a layer of that source. */
bool shape_heeds(Shape kind, const char *key);
bool source_heeds(const Source *source, const char *key);

/* Whether a layer shows the scene's palette, and whether one moves with its offset. */
bool look_shows_palette(const Look *look, const Settings *settings);
bool look_heeds_palette_offset(const Look *look, const Settings *settings);

/* The first layer that hides the interior's colour, or -1. */
int look_layer_over_interior(const Look *look);
