#include "cli/hints.h"

#include <stdio.h>
#include <string.h>

enum { MOST_FLAGS = 96, LONGEST_FLAG = 64 };

/* What other programs, and people, call our flags. */
static const struct {
    const char *theirs, *ours;
} SYNONYMS[] = {
    {"center centre location position pos point coords coordinates c", "--re X --im Y"},
    {"real x cx center-x centre-x center-re", "--re"},
    {"imag imaginary y cy center-y centre-y center-im", "--im"},
    {"iter iters iteration maxiter max-iter max-iters max-iterations maxiterations max_iter limit depth n i",
     "--iterations"},
    {"width height resolution res dimensions geometry w s", "--size WxH"},
    {"mag magn magnification scale z", "--zoom"},
    {"radius", "--zoom, which is 2 over the radius"},
    {"angle rotation", "--rotate"},
    {"flip mirror", "--reflect"},
    {"bailout escape", "--escape-radius"},
    {"julia constant", "--julia-re X --julia-im Y"},
    {"exponent degree", "--power"},
    {"type fractal fractal-type hybrid ship burning-ship", "--formula"},
    {"skew stretch-amount ratio", "--stretch K --stretch-angle DEG; hadal locate --unskew finds them"},
    {"color colour colors colours colormap colourmap cmap gradient map",
     "--palette, or --preset for a whole look"},
    {"mix interpolation", "a mix before the palette, as in --palette oklch:ember"},
    {"curve gamma", "the key of a layer, as in --layer smooth,curve=0.5:0.2"},
    {"style look theme", "--preset"},
    {"inside background", "--interior"},
    {"aa antialias antialiasing anti-alias supersample supersampling subframes ssaa", "--samples"},
    {"ppi density", "--dpi"},
    {"out outfile file save format", "-o FILE, whose extension picks the format"},
    {"duration length", "--seconds"},
    {"framerate frame-rate rate", "--fps"},
    {"jobs cores cpus j", "--threads"},
    {"crf bitrate", "--quality"},
    {"resume continue", "the same command again"},
};

static bool explain_by_name(const Command *command, const char *typed, Error *error) {
    const char *name = typed + strspn(typed, "-");
    for (size_t row = 0; row < COUNT_OF(SYNONYMS); row++)
        if (is_among_words(name, SYNONYMS[row].theirs))
            return !reject(error, "unknown option %s; try %s", quoted(typed).text, SYNONYMS[row].ours);
    const int negated = strncmp(name, "no-", 3) == 0 ? find_name(setting_options(), name + 3) : -1;
    if (negated >= 0 && SETTINGS[negated].kind == KIND_SWITCH)
        return !reject(error, "unknown option %s; try --%s=false", quoted(typed).text, name + 3);
    for (size_t k = 0; typed[1] == '-' && COMMANDS[k]; k++)
        if (find_name(COMMANDS[k]->options, name) >= 0)
            return !reject(error, "%s has no use in hadal %s; hadal %s takes it", typed, command->name,
                           COMMANDS[k]->name);
    return false;
}

void explain_unknown_flag(const Command *command, const char *typed, Error *error) {
    if (explain_by_name(command, typed, error)) return;
    char flags[MOST_FLAGS][LONGEST_FLAG];
    const char *names[MOST_FLAGS] = {"--help", "--list", "--quiet"};
    size_t count = 3;
    const Names tables[] = {setting_options(), command->options};
    for (size_t table = 0; table < COUNT_OF(tables); table++) {
        for (size_t row = 0; row < tables[table].count && count < MOST_FLAGS; row++) {
            if (table == 0 && !command_takes(command, option_at(tables[0], row))) continue;
            (void)snprintf(flags[count], LONGEST_FLAG, "--%s", name_at(tables[table], row));
            names[count] = flags[count];
            count++;
        }
    }
    int row;
    if (choose_name((Names){names, count, sizeof *names}, "option", typed, &row, error))
        error_set(error, HADAL_BAD_INPUT, "%s takes no value", names[row]);
    if (!strchr(error->message, ';')) error_append(error, "; hadal %s --help lists them", command->name);
}
