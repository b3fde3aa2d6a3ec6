/* The one table of settings. A row gives a setting its flag, scene key, help line, default and range check.
 */
#pragma once

#include "base/cache/cache.h"
#include "base/system/isa.h"
#include "base/text/option.h"
#include "formula/compile.h"
#include "math/matrix.h"
#include "scene/morph.h"

/* In the order of the table in method.c. */
#define METHOD_NAMES                                                                                         \
    "auto|float|double|long-double|double-double|perturb|mpfr|no-remedy|references|rebasing|skip-1|"         \
    "skip-0.01|skip-1e-6"

typedef enum {
    METHOD_AUTO,
    METHOD_FLOAT,
    METHOD_DOUBLE,
    METHOD_LONG_DOUBLE,
    METHOD_DOUBLE_DOUBLE,
    METHOD_PERTURB,
    METHOD_MPFR
} Method;
typedef enum { REFERENCE_AUTO, REFERENCE_MPFR } ReferenceArithmetic;
typedef enum { GLITCH_AUTO, GLITCH_REFERENCES, GLITCH_OFF } GlitchRemedy;

typedef enum { BITS_8, BITS_10, BITS_16 } Bits;
typedef enum { PACE_EVEN, PACE_AUTO } Pace;
typedef enum { OPENING_AUTO, OPENING_GLIDE, OPENING_FIXED } Opening;

enum { MAX_SAMPLES = 16 };

/* Beyond this, doubles cannot hold an offset to the tolerance in the direction that is squeezed. */
#define MAX_STRETCH 1e4

/* Of the presets and the layers' defaults. Each version of the scene format has its own. */
enum { FIRST_EDITION = 1, SECOND_EDITION = 2, PRESENT_EDITION = 3 };

/* What a look's lengths are measured in: the pixels of a picture of LOOK_ROWS rows, whatever its size, or the
 * picture's own. */
#define LINES_NAMES "picture|pixels"
typedef enum { LINES_OF_PICTURE, LINES_IN_PIXELS } Lines;
enum { LOOK_ROWS = 1080 };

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
    Formula formula;   /* that the steps, the power and the next two come to */
    const char *start; /* NULL if not given */
    double converge;   /* 0 if not given */
    double escape_radius;
    TextList morph_texts;
    MorphChain morphs; /* that those come to */

    const char *preset, *palette, *interior;
    const char *second_palette; /* NULL if not given */
    double palette_offset, palette_blend;
    TextList traps, layers;
    TextList added_traps, added_layers; /* always empty, because resolving appends them to the others */
    TextList parameters;
    int lines; /* a Lines */
    int edition;
    int samples;
    int bits; /* a Bits */
    bool adaptive, sharp_creases, dither, distance;
    double dpi; /* 0 if not given */
    const char *crop_text;
    Rect crop; /* the part of the picture that is wanted, or else the whole */

    int method, glitch, reference, isa; /* a Method, a GlitchRemedy, a ReferenceArithmetic and an Isa */
    double tolerance;
    int method_choice;       /* a place in METHOD_NAMES, from which `method` and the next follow */
    double method_tolerance; /* that the engine keeps to in place of `tolerance`, or 0 */

    int frames; /* 0 if not given, as is `seconds` */
    bool exact_frames, loop, keep_stretch, ease_stretch;
    double seconds, fps, ease, hold, spin;
    const char *from_zoom;
    TextList variations;
    int pace, opening; /* a Pace and an Opening */
    double shutter, fade_in, fade_out;
    TextList captions;
    const char *font, *audio; /* NULL if not given */
    bool counter;

    int threads;       /* 0 for all */
    const char *cache; /* NULL if not given */
    double cache_limit, cache_after;

    int head_steps; /* no setting: tests set it, to treat a short orbit as a long one */
} Settings;

static inline FormulaSource settings_formula_source(const Settings *settings) {
    return (FormulaSource){settings->steps,    settings->power,      settings->start,
                           settings->converge, settings->parameters, settings->julia_re != NULL};
}

static inline Stretch settings_stretch(const Settings *settings) {
    return settings->stretch > 0 && settings->stretch != 1
               ? (Stretch){settings->stretch, settings->stretch_angle}
               : NO_STRETCH;
}

/* Of a picture. Only a video has just 10 bits. */
static inline int settings_channel_bytes(const Settings *settings) {
    return settings->bits == BITS_8 ? 1 : 2;
}

static inline Size settings_crop_size(const Settings *settings) {
    return (Size){settings->crop.width, settings->crop.height};
}

static inline bool settings_are_cropped(const Settings *settings) {
    return settings->crop.width < settings->size.width || settings->crop.height < settings->size.height;
}

/* Whether they ask for a method that is run as told, even where it is wrong. */
static inline bool settings_excuse_errors(const Settings *settings) {
    return settings->method != METHOD_AUTO || settings->glitch != GLITCH_AUTO;
}

static inline bool settings_use_default_method(const Settings *settings) {
    return !settings_excuse_errors(settings) && settings->method_tolerance == 0;
}

/* See render/number_formats.h. */
static inline bool settings_use_long_format(const Settings *settings) {
    return settings->method == METHOD_LONG_DOUBLE || settings->method == METHOD_DOUBLE_DOUBLE;
}

Cache settings_cache(const Settings *settings);

/* The rows of the table, section by section. */
enum {
    SETTING_RE,
    SETTING_IM,
    SETTING_ZOOM,
    SETTING_ROTATE,
    SETTING_REFLECT,
    SETTING_STRETCH,
    SETTING_STRETCH_ANGLE,
    SETTING_SIZE,
    SETTING_ITERATIONS,
    SETTING_POWER,
    SETTING_FORMULA,
    SETTING_START,
    SETTING_CONVERGE,
    SETTING_JULIA_RE,
    SETTING_JULIA_IM,
    SETTING_ESCAPE_RADIUS,
    SETTING_MORPH,

    SETTING_PRESET,
    SETTING_PALETTE,
    SETTING_PALETTE_OFFSET,
    SETTING_SECOND_PALETTE,
    SETTING_PALETTE_BLEND,
    SETTING_TRAP,
    SETTING_LAYER,
    SETTING_ADD_TRAP,
    SETTING_ADD_LAYER,
    SETTING_PARAM,
    SETTING_INTERIOR,
    SETTING_LINES,
    SETTING_EDITION,

    SETTING_SAMPLES,
    SETTING_ADAPTIVE,
    SETTING_SHARP_CREASES,
    SETTING_BITS,
    SETTING_DITHER,
    SETTING_DPI,
    SETTING_DISTANCE,
    SETTING_CROP,

    SETTING_METHOD,
    SETTING_GLITCH,
    SETTING_REFERENCE,
    SETTING_TOLERANCE,

    SETTING_FRAMES,
    SETTING_SECONDS,
    SETTING_FPS,
    SETTING_EASE,
    SETTING_HOLD,
    SETTING_FROM_ZOOM,
    SETTING_SPIN,
    SETTING_KEEP_STRETCH,
    SETTING_EASE_STRETCH,
    SETTING_EXACT_FRAMES,
    SETTING_VARY,
    SETTING_LOOP,
    SETTING_PACE,
    SETTING_OPENING,
    SETTING_SHUTTER,
    SETTING_FADE_IN,
    SETTING_FADE_OUT,
    SETTING_COUNTER,
    SETTING_CAPTION,
    SETTING_FONT,
    SETTING_AUDIO,

    SETTING_THREADS,
    SETTING_ISA,
    SETTING_CACHE,
    SETTING_CACHE_LIMIT,
    SETTING_CACHE_AFTER,
    SETTING_COUNT
};

extern const Option SETTINGS[SETTING_COUNT];

/* Code names a setting by its row, as in SETTING(ESCAPE_RADIUS). Only text from users is looked up by name.
 */
#define SETTING(ID) (&SETTINGS[SETTING_##ID])

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name to declare. */
#define EACH_SETTING(setting)                                                                                \
    for (const Option *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* A set of settings, with a bit for each. */
typedef unsigned __int128 SettingSet;
_Static_assert(SETTING_COUNT <= 128, "a set has a bit for each setting");

#define EVERY_SETTING (~(SettingSet)0)
#define SETTING_BIT(ID) ((SettingSet)1 << SETTING_##ID)

static inline bool setting_is_in(const Option *setting, SettingSet set) {
    return set >> (setting - SETTINGS) & 1;
}

/* The lists whose items have keys, and may name files. */
#define ITEM_LISTS (SETTING_BIT(TRAP) | SETTING_BIT(LAYER) | SETTING_BIT(ADD_TRAP) | SETTING_BIT(ADD_LAYER))

#define PALETTE_SETTINGS (SETTING_BIT(PALETTE) | SETTING_BIT(SECOND_PALETTE))

/* The list that this one adds to, as add-layer does to layer, or else the setting itself. */
static inline const Option *setting_added_to(const Option *setting) {
    return setting == SETTING(ADD_TRAP)    ? SETTING(TRAP)
           : setting == SETTING(ADD_LAYER) ? SETTING(LAYER)
                                           : setting;
}

/* The table, for looking up names. */
Names setting_options(void);

typedef enum {
    SECTION_VIEW,
    SECTION_LOOK,
    SECTION_QUALITY,
    SECTION_METHOD,
    SECTION_SEQUENCE,
    SECTION_MACHINE
} Section;

Section setting_section(const Option *setting);
const char *section_heading(Section section);
