/* A gradient as it is written: its colours, their places, and how they run into each other. */
#pragma once

#include "base/text/text.h"
#include "color/color.h"

enum { MAX_STOPS = 1024 };

/* A smooth curve through the stops in OKLab; straight lines in its polar form, in sRGB or in linear light; or
 * the table of Kalles Fraktaler, which eases from stop to stop in sRGB, with its 1024 entries blended or not.
 */
#define MIX_NAMES "oklab|oklch|srgb|light|cosine|banded"
typedef enum { MIX_OKLAB, MIX_OKLCH, MIX_SRGB, MIX_LIGHT, MIX_COSINE, MIX_BANDED } StopMix;

typedef struct {
    Color color;
    double place; /* from 0 to 1 */
    bool is_placed;
} Stop;

/* Stops with no place are spread evenly between those that have one. Two at one place make a hard edge. */
typedef struct {
    Stop items[MAX_STOPS];
    int count;
    int mix; /* a StopMix */
} Stops;

/* A palette's name, or colours such as 012-4ac-fff or 000@0-f80@0.2-fff. A mix may come first, as in
 * srgb:000-fff. */
bool stops_parse(const char *text, Stops *stops, Error *error);

/* The reverse, with colours of 8 bits. */
bool stops_text(const Stops *stops, char **text, Error *error);

/* Whether a palette's text is the name of a file, and not a palette's name or its stops. */
bool names_palette_file(const char *text);

bool stops_have_places(const Stops *stops);

/* Rows that begin with a name and a description. */
Names palette_names(void);
