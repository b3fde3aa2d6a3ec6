/* The command line that all commands share: files, then settings, then the command's own options. */
#pragma once

#include "cli/command.h"
#include "scene/scene.h"

typedef struct {
    Scene *scene;
    const char **files;
    struct Flag *flags;
    int file_count, flag_count;
    bool answered; /* it asked for help or a list, which has been printed */
} Arguments;

/* Parses the command's own options into `target`. Clear the arguments even on failure. */
bool arguments_parse(Arguments *arguments, const Command *command, int count, char **words, void *target,
                     Error *error);

/* The same for a command that came from anywhere: it reads no file, and passes over the settings of the
 * machine. Its own options are only listed, as lines of name=value. */
bool arguments_parse_pasted(Arguments *arguments, const Command *command, int count, char **words,
                            StringBuilder *own_flags, Error *error);

void arguments_clear(Arguments *arguments);

bool arguments_give(const Arguments *arguments, const char *name);

/* Warns of each of these flags that was given: it "has no effect", and then why. A file may hold more than a
 * command needs. */
void arguments_ignore(const Arguments *arguments, const char *names, const char *why);

/* For that: the settings that only colour a picture, and those that only make or store one. */
#define COLOR_FLAGS "palette palette-offset layer add-layer interior "
#define PICTURE_FLAGS "samples adaptive sharp-creases bits dither dpi "

/* Rejects an output, which may be NULL, that would replace one of the input files. */
bool arguments_protect(const Arguments *arguments, const char *output, Error *error);
