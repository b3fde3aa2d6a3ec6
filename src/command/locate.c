#include "command/locate.h"

#include "base/text/number.h"
#include "command/warnings.h"
#include "locate/dive.h"

#define MEMBER(name) offsetof(LocateOptions, request.name)

const Option LOCATE_OPTIONS[] = {
    {"output", "FILE", NULL, ".toml, .kfr or .f3.toml (default: a scene on standard output)", KIND_TEXT,
     offsetof(LocateOptions, output), 0, 0},
    {"part", "SHARE", "1", "go this part of the way to the minibrot; patterns double at 0.5, 0.75, ...",
     KIND_REAL, MEMBER(part), 0, 1},
    {"no-bulb", NULL, "false", "pass over round bulbs, and the whole set, for a small copy of the set",
     KIND_SWITCH, MEMBER(no_bulb), 0, 0},
    {"misiurewicz", NULL, "false", "find a Misiurewicz point instead of a minibrot", KIND_SWITCH,
     MEMBER(misiurewicz), 0, 0},
    {"period", "N", NULL, "solve for this period instead of finding it", KIND_COUNT, MEMBER(period), 1, 1e12},
    {"preperiod", "N", NULL, "with --period, a Misiurewicz point's steps from 0 to its cycle", KIND_COUNT,
     MEMBER(preperiod), 2, 1e12},
    {"digits", "N", NULL, "give at least this many decimal places", KIND_INTEGER, MEMBER(digits), 1,
     MAX_DECIMAL_EXPONENT},
    {"dive", "Z", NULL, "find a new place at this zoom", KIND_ZOOM, MEMBER(dive), 0, MAX_DECIMAL_EXPONENT},
    {"end", "figure|minibrot", "figure", "what a dive ends on: a morphed Julia figure, or a minibrot",
     KIND_CHOICE, MEMBER(end), 0, 0},
    {"character", CHARACTER_NAMES, "any", "what a dive seeks on its way", KIND_CHOICE, MEMBER(character), 0,
     0},
    {"seed", "N", "0", "the seed of a dive; each gives another place", KIND_COUNT, MEMBER(seed), 0, 0},
    {"unskew", NULL, "false",
     "find the stretch that makes the place's features round; alone, it stays where it is", KIND_SWITCH,
     MEMBER(unskew), 0, 0},
    {"pixel", "I,J", NULL,
     "centre on this pixel, counted from the top left of the picture or its crop; with --part, search near "
     "it",
     KIND_TEXT, MEMBER(pixel), 0, 0},
    {"by", "FACTOR", NULL,
     "zoom in by this factor, after moving; in a search near a pixel, look so much closer first", KIND_ZOOM,
     MEMBER(by), -MAX_DECIMAL_EXPONENT, MAX_DECIMAL_EXPONENT},
    {"stack", NULL, "false",
     "add the minibrot at --pixel to the scene's chain of morphs, and stay on its preview", KIND_SWITCH,
     MEMBER(stack), 0, 0},
    {"survey", NULL, "false", "write a table of the minibrots in view, and no scene", KIND_SWITCH,
     offsetof(LocateOptions, survey), 0, 0},
};

_Static_assert(COUNT_OF(LOCATE_OPTIONS) == LOCATE_OPTION_COUNT, "the header counts the rows");

void warn_of_locating(const Arguments *arguments, const LocateRequest *request) {
    if (!request->dive) arguments_ignore(arguments, "seed", "without --dive");
    if (request->misiurewicz || request->preperiod)
        arguments_ignore(arguments, "part", "on a Misiurewicz point, which has no depth of its own");
    Settings given;
    if (scene_resolve(arguments->scene, &given, &(Error){0})) warn_of_settling(arguments, &given);
    settings_clear(&given);
}
