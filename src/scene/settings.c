#include "scene/settings.h"

#include "base/text/number.h"
#include "formula/typed/reading.h"

/* Coordinates, the escape radius and the picture's extent stay below 10^this, so that the square of their
 * eighth power fits a double. */
enum { MAX_MAGNITUDE = 12, MAX_SIDE = 1000000 };

#define MEMBER(name) offsetof(Settings, name)

const Option SETTINGS[SETTING_COUNT] = {
    [SETTING_RE] = {"re", "X", NULL,
                    "real part of the centre, of any length (default -0.5; 0 for Julia sets)",
                    KIND_COORDINATE, MEMBER(re), 0, MAX_MAGNITUDE},
    [SETTING_IM] = {"im", "Y", "0", "imaginary part of the centre", KIND_COORDINATE, MEMBER(im), 0,
                    MAX_MAGNITUDE},
    [SETTING_ZOOM] = {"zoom", "Z", "1", "the picture is 4/Z high; up to 1e1000000", KIND_ZOOM, MEMBER(zoom),
                      -6, MAX_DECIMAL_EXPONENT},
    [SETTING_ROTATE] = {"rotate", "DEG", "0", "turn the view counter-clockwise", KIND_REAL, MEMBER(rotate),
                        -1e9, 1e9},
    [SETTING_REFLECT] = {"reflect", NULL, "false", "make the imaginary axis point down", KIND_SWITCH,
                         MEMBER(reflect), 0, 0},
    [SETTING_STRETCH] =
        {"stretch", "K", NULL,
         "take in K times as much of the plane along one direction, and K times less across it", KIND_REAL,
         MEMBER(stretch), 1 / MAX_STRETCH, MAX_STRETCH},
    [SETTING_STRETCH_ANGLE] = {"stretch-angle", "DEG", NULL,
                               "the direction of --stretch, in the plane (default 0)", KIND_REAL,
                               MEMBER(stretch_angle), -1e9, 1e9},
    [SETTING_SIZE] = {"size", "WxH", "1920x1080", "the picture's width and height, in pixels", KIND_SIZE,
                      MEMBER(size), 1, MAX_SIDE},
    [SETTING_ITERATIONS] = {"iterations", "N|auto", "auto", "the iteration limit", KIND_COUNT,
                            MEMBER(iterations), 1, 0},
    [SETTING_POWER] = {"power", "P", "2", "the P of z^P + c, or of a formula, from 2 to 64", KIND_INTEGER,
                       MEMBER(power), 2, HIGHEST_POWER},
    [SETTING_FORMULA] = {"formula", "STEP", NULL,
                         "a name such as burning-ship or nova (see --list), an expression such as "
                         "'z^3+z^2+c', or operations such as abs-re,power; repeat it for a hybrid",
                         KIND_LIST, MEMBER(steps), 0, 0},
    [SETTING_START] = {"start", "EXPRESSION", NULL,
                       "the first z of every orbit, which may use c; a Julia set has none (default 0)",
                       KIND_TEXT, MEMBER(start), 0, 0},
    [SETTING_CONVERGE] = {"converge", "E|none", NULL,
                          "an orbit also ends when it moves by less than this, such as 1e-6", KIND_REAL,
                          MEMBER(converge), 1e-12, 1},
    [SETTING_JULIA_RE] = {"julia-re", "X", NULL, "draw the Julia set whose constant has this real part",
                          KIND_COORDINATE, MEMBER(julia_re), 0, MAX_MAGNITUDE},
    [SETTING_JULIA_IM] = {"julia-im", "Y", NULL, "the imaginary part of the Julia set's constant",
                          KIND_COORDINATE, MEMBER(julia_im), 0, MAX_MAGNITUDE},
    [SETTING_ESCAPE_RADIUS] = {"escape-radius", "R", "1000", "an orbit has escaped beyond this", KIND_REAL,
                               MEMBER(escape_radius), 1.1, 1e12},
    [SETTING_MORPH] = {"morph", "X+Yi", NULL,
                       "preview a morph about this point, in half heights from the middle; repeat it for a "
                       "chain, whose true place locate finds",
                       KIND_LIST, MEMBER(morph_texts), 0, 0},

    [SETTING_PRESET] = {"preset", "NAME", "abyss", "a whole look; see --list", KIND_TEXT, MEMBER(preset), 0,
                        0},
    [SETTING_PALETTE] =
        {"palette", "NAME|STOPS|FILE", "reef",
         "a gradient: a name, hex stops such as 012-4ac-fff or 000@0-f80@0.2-fff@0.9, or a file", KIND_TEXT,
         MEMBER(palette), 0, 0},
    [SETTING_PALETTE_OFFSET] = {"palette-offset", "SHARE", NULL,
                                "move every layer that uses that palette along it", KIND_REAL,
                                MEMBER(palette_offset), -1e9, 1e9},
    [SETTING_SECOND_PALETTE] = {"second-palette", "NAME|STOPS|FILE", NULL,
                                "a gradient to blend that palette with", KIND_TEXT, MEMBER(second_palette), 0,
                                0},
    [SETTING_PALETTE_BLEND] = {"palette-blend", "SHARE", NULL,
                               "how much of the second palette is in the blend (default 0.5)", KIND_REAL,
                               MEMBER(palette_blend), 0, 1},
    [SETTING_TRAP] = {"trap", "SHAPE[,key=value...]", NULL, "an orbit trap; may be repeated", KIND_LIST,
                      MEMBER(traps), 0, 0},
    [SETTING_LAYER] = {"layer", "SOURCE[,key=value...]", NULL,
                       "a layer of colour, bottom first; may be repeated", KIND_LIST, MEMBER(layers), 0, 0},
    [SETTING_ADD_TRAP] = {"add-trap", "SHAPE[,key=value...]", NULL,
                          "a trap after those of the preset or the files", KIND_LIST, MEMBER(added_traps), 0,
                          0},
    [SETTING_ADD_LAYER] = {"add-layer", "SOURCE[,key=value...]", NULL,
                           "a layer on top of those of the preset or the files", KIND_LIST,
                           MEMBER(added_layers), 0, 0},
    [SETTING_PARAM] = {"param", "NAME=NUMBER", NULL,
                       "a real or complex constant for expressions; may be repeated", KIND_LIST,
                       MEMBER(parameters), 0, 0},
    [SETTING_INTERIOR] = {"interior", "HEX", "000", "the colour of points that do not escape", KIND_TEXT,
                          MEMBER(interior), 0, 0},
    [SETTING_LINES] = {"lines", LINES_NAMES, NULL,
                       "whether lines and shading grow with the picture, so that every size looks alike (the "
                       "default), or keep their width in pixels",
                       KIND_CHOICE, MEMBER(lines), 0, 0},
    [SETTING_EDITION] = {"edition", "N", NULL,
                         "1 or 2 for the looks that scenes of those formats have (default 3)", KIND_INTEGER,
                         MEMBER(edition), FIRST_EDITION, PRESENT_EDITION},

    [SETTING_SAMPLES] = {"samples", "N", "3", "N x N samples a pixel; a sequence takes 1 unless told",
                         KIND_INTEGER, MEMBER(samples), 1, MAX_SAMPLES},
    [SETTING_ADAPTIVE] =
        {"adaptive", NULL, NULL,
         "take fewer samples where the picture is smooth (default: unless --samples is given)", KIND_SWITCH,
         MEMBER(adaptive), 0, 0},
    [SETTING_SHARP_CREASES] =
        {"sharp-creases", NULL, NULL,
         "let distances and slopes jump at the creases of a formula with folds; faster, and faceted",
         KIND_SWITCH, MEMBER(sharp_creases), 0, 0},
    [SETTING_BITS] = {"bits", "8|10|16", "8", "bits a channel: 10 in a video, or 16 in a PNG or TIFF",
                      KIND_CHOICE, MEMBER(bits), 0, 0},
    [SETTING_DITHER] = {"dither", NULL, "true", "hide the steps between shades", KIND_SWITCH, MEMBER(dither),
                        0, 0},
    [SETTING_DPI] = {"dpi", "N", NULL, "pixels to the inch in print", KIND_REAL, MEMBER(dpi), 1, 65535},
    [SETTING_DISTANCE] = {"distance", NULL, "false", "add the distance estimate to --data", KIND_SWITCH,
                          MEMBER(distance), 0, 0},
    [SETTING_CROP] = {"crop", "WxH+X+Y|none", NULL,
                      "only this part of the picture, with its top left at pixel (X, Y)", KIND_TEXT,
                      MEMBER(crop_text), 0, 0},

    [SETTING_METHOD] = {"method", METHOD_NAMES, "auto",
                        "the arithmetic of pixels; auto is the fastest that is right, and the others are "
                        "used even where they are wrong",
                        KIND_CHOICE, MEMBER(method_choice), 0, 0},
    [SETTING_GLITCH] = {"glitch", "auto|references|off", "auto", "the remedy for lost precision", KIND_CHOICE,
                        MEMBER(glitch), 0, 0},
    [SETTING_REFERENCE] =
        {"reference", "auto|mpfr", NULL,
         "mpfr takes every step of a reference orbit in MPFR; auto, the default, checks faster arithmetic "
         "against it",
         KIND_CHOICE, MEMBER(reference), 0, 0},
    [SETTING_TOLERANCE] = {"tolerance", "PIXELS", "0.01",
                           "how far from its centre the point that a pixel shows may lie", KIND_REAL,
                           MEMBER(tolerance), 1e-8, 1},

    [SETTING_FRAMES] = {"frames", "N", NULL, "how many frames, before any hold", KIND_INTEGER, MEMBER(frames),
                        1, 1e8},
    [SETTING_SECONDS] =
        {"seconds", "S", NULL,
         "the length in seconds, instead of --frames (default: 1.5 doublings a second, and at least 10)",
         KIND_REAL, MEMBER(seconds), 1e-3, 1e7},
    [SETTING_FPS] = {"fps", "F", "30", "frames a second", KIND_REAL, MEMBER(fps), 0.1, 1000},
    [SETTING_EASE] = {"ease", "S", "0", "seconds spent speeding up at the start, and slowing down at the end",
                      KIND_REAL, MEMBER(ease), 0, 1e7},
    [SETTING_HOLD] = {"hold", "S", "0", "seconds to stay on the last frame", KIND_REAL, MEMBER(hold), 0, 1e7},
    [SETTING_FROM_ZOOM] = {"from-zoom", "Z", "1", "where a zoom starts; above --zoom, it goes out", KIND_ZOOM,
                           MEMBER(from_zoom), -6, MAX_DECIMAL_EXPONENT},
    [SETTING_SPIN] = {"spin", "DEG", "0", "how far a zoom turns on its way", KIND_REAL, MEMBER(spin), -1e8,
                      1e8},
    [SETTING_KEEP_STRETCH] = {"keep-stretch", NULL, NULL,
                              "stretch every frame of a zoom as the view is stretched", KIND_SWITCH,
                              MEMBER(keep_stretch), 0, 0},
    [SETTING_EASE_STRETCH] =
        {"ease-stretch", NULL, NULL,
         "ease a zoom from no stretch into the view's, and do not follow the skew of the places on its way",
         KIND_SWITCH, MEMBER(ease_stretch), 0, 0},
    [SETTING_EXACT_FRAMES] = {"exact-frames", NULL, "false", "render each frame of a zoom as a still",
                              KIND_SWITCH, MEMBER(exact_frames), 0, 0},
    [SETTING_VARY] = {"vary", "NAME=CURVE", NULL,
                      "FROM..TO, [smooth:]TIME:VALUE,... or sine:MIDDLE:HEIGHT[:CYCLES[:PHASE]], where TIME "
                      "is a share or such as 40s; may be repeated",
                      KIND_LIST, MEMBER(variations), 0, 0},
    [SETTING_LOOP] = {"loop", NULL, "false", "stop one frame short of the end, which is the start again",
                      KIND_SWITCH, MEMBER(loop), 0, 0},
    [SETTING_PACE] =
        {"pace", "even|auto", NULL,
         "auto lingers where there is something to see, and hurries through what repeats (default even)",
         KIND_CHOICE, MEMBER(pace), 0, 0},
    [SETTING_OPENING] = {"opening", "auto|glide|fixed", NULL,
                         "glide opens on the whole set, upright and centred; auto does so with --pace auto "
                         "or keys for the zoom",
                         KIND_CHOICE, MEMBER(opening), 0, 0},
    [SETTING_SHUTTER] = {"shutter", "SHARE", NULL,
                         "blur the motion of this share of a frame's time; cinema has 0.5 (default 0)",
                         KIND_REAL, MEMBER(shutter), 0, 1},
    [SETTING_FADE_IN] = {"fade-in", "S", NULL, "seconds to come up from black and silence", KIND_REAL,
                         MEMBER(fade_in), 0, 1e7},
    [SETTING_FADE_OUT] = {"fade-out", "S", NULL, "seconds to go down to them at the end", KIND_REAL,
                          MEMBER(fade_out), 0, 1e7},
    [SETTING_COUNTER] = {"counter", NULL, NULL, "show the zoom in a corner", KIND_SWITCH, MEMBER(counter), 0,
                         0},
    [SETTING_CAPTION] = {"caption", "FROM..TO:TEXT", NULL,
                         "words to show between two times, such as '2s..6s:Seahorse Valley'; may be repeated",
                         KIND_LIST, MEMBER(captions), 0, 0},
    [SETTING_FONT] = {"font", "FILE", NULL,
                      "a TrueType or OpenType font for those two (default: DejaVu Sans)", KIND_TEXT,
                      MEMBER(font), 0, 0},
    [SETTING_AUDIO] = {"audio", "FILE|none", NULL,
                       "a soundtrack, which also gives the length unless a flag or the scene does", KIND_TEXT,
                       MEMBER(audio), 0, 0},

    [SETTING_THREADS] = {"threads", "N", NULL, "threads to use (default: all)", KIND_INTEGER, MEMBER(threads),
                         1, 1024},
    [SETTING_ISA] = {"isa", "auto|scalar|baseline|avx2|avx512", "auto", "the instruction set of the kernels",
                     KIND_CHOICE, MEMBER(isa), 0, 0},
    [SETTING_CACHE] = {"cache", "auto|off|DIR", NULL,
                       "where slow references are kept (default: $HADAL_CACHE, or else ~/.cache/hadal)",
                       KIND_TEXT, MEMBER(cache), 0, 0},
    [SETTING_CACHE_LIMIT] = {"cache-limit", "GB", "10", "the most that the cache may hold", KIND_REAL,
                             MEMBER(cache_limit), 0, 1e6},
    [SETTING_CACHE_AFTER] = {"cache-after", "S", "1", "cache only references that take this many seconds",
                             KIND_REAL, MEMBER(cache_after), 0, 1e9},
};

Cache settings_cache(const Settings *settings) {
    const char *place = settings->cache;
    bool is_on = place && !same_letters(place, "none");
    if (is_on && (parse_switch(place, &is_on, &(Error){0}) || same_letters(place, "auto"))) place = "auto";
    return (Cache){is_on && settings->cache_limit > 0 ? place : NULL, 1e9 * settings->cache_limit,
                   settings->cache_after};
}

Names setting_options(void) { return NAMES_OF(SETTINGS); }

/* In the order of Section. */
static const struct {
    const Option *first_setting;
    const char *heading;
} SECTIONS[] = {{SETTING(RE), "View"},       {SETTING(PRESET), "Look"},     {SETTING(SAMPLES), "Quality"},
                {SETTING(METHOD), "Method"}, {SETTING(FRAMES), "Sequence"}, {SETTING(THREADS), "Machine"}};

Section setting_section(const Option *setting) {
    Section section = SECTION_MACHINE;
    while (section > SECTION_VIEW && setting < SECTIONS[section].first_setting) section--;
    return section;
}

const char *section_heading(Section section) { return SECTIONS[section].heading; }
