/* The one table of settings. A row gives a setting its flag, scene key, help line, default and range check.
 */
#pragma once

#include "base/cache/cache.h"
#include "base/system/isa.h"
#include "base/text/option.h"
#include "formula/formula.h"
#include "math/matrix.h"

typedef enum { METHOD_AUTO, METHOD_FLOAT, METHOD_DOUBLE, METHOD_PERTURB, METHOD_MPFR } Method;
typedef enum { REFERENCE_AUTO, REFERENCE_MPFR } ReferenceArithmetic;
typedef enum { GLITCH_AUTO, GLITCH_REFERENCES, GLITCH_OFF } GlitchRemedy;

enum { MAX_SAMPLES = 16 };

/* Beyond this, doubles cannot hold an offset to the tolerance in the direction that is squeezed. */
#define MAX_STRETCH 1e4

/* Of the presets and the layers' defaults. Each version of the scene format has its own. */
enum { FIRST_EDITION = 1, PRESENT_EDITION = 2 };

/* Every setting, checked and typed. Text is borrowed from the scene. */
typedef struct {
    const char *re, *im, *zoom;
    const char *julia_re, *julia_im; /* both NULL for the Mandelbrot set */
    double rotate;
    double stretch, stretch_angle; /* the first is 0 if not given */
    Size size;
    int64_t iterations; /* 0 for auto */
    TextList steps;
    bool reflect;
    int power;
    Formula formula; /* that the steps and the power come to */
    double escape_radius;

    const char *preset, *palette, *interior;
    double palette_offset;
    TextList traps, layers;
    TextList added_traps, added_layers; /* always empty, because resolving appends them to the others */
    int edition;                        /* 0 for the present one */
    int samples, bits;                  /* bits: 0 for 8 and 1 for 16 */
    bool adaptive, sharp_creases, dither, distance;
    double dpi; /* 0 if not given */

    int method, glitch, reference, isa; /* a Method, a GlitchRemedy, a ReferenceArithmetic and an Isa */
    double tolerance;

    int frames; /* 0 if not given, as is `seconds` */
    double seconds, fps, ease, hold, spin;
    const char *from_zoom;
    bool exact_frames, loop, keep_stretch, ease_stretch;
    TextList variations;

    int threads;       /* 0 for all */
    const char *cache; /* NULL if not given */
    double cache_limit, cache_after;

    int head_steps; /* no setting: tests set it, to treat a short orbit as a long one */
} Settings;

static inline Stretch settings_stretch(const Settings *settings) {
    return settings->stretch > 0 && settings->stretch != 1
               ? (Stretch){settings->stretch, settings->stretch_angle}
               : NO_STRETCH;
}

static inline bool settings_use_default_method(const Settings *settings) {
    return settings->method == METHOD_AUTO && settings->glitch == GLITCH_AUTO;
}

Cache settings_cache(const Settings *settings);

/* A table of Option. */
Names setting_options(void);

/* Requires a name from the table. */
const Option *setting_named(const char *name);

typedef enum {
    SECTION_VIEW,
    SECTION_LOOK,
    SECTION_QUALITY,
    SECTION_METHOD,
    SECTION_SEQUENCE,
    SECTION_MACHINE
} Section;

/* The lists whose items may name files. */
#define ITEM_LISTS                                                                                           \
    { "trap", "layer", "add-trap", "add-layer" }

Section setting_section(const Option *setting);
const char *section_heading(Section section);
