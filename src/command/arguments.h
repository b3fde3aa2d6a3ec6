/* What a command is given, whether by the command line or by a caller of the library, and who hears what it
 * has to say. This folder holds what those two share. */
#pragma once

#include "base/threads/monitor.h"
#include "scene/scene.h"

typedef struct {
    const Option *option;
    bool is_setting, is_unheeded;
    const char *value;
    char *plain; /* the value that a command's own option borrows */
} Flag;

typedef struct {
    Scene *scene;
    const char **files;
    Flag *flags;
    int file_count, flag_count;
    Listener warnings, notes; /* --quiet drops the second kind */
    bool answered;            /* it asked for help or a list, which has been printed */
} Arguments;

/* Takes over the scene, which is NULL if memory ran out, and makes room for so many files and flags. Clear
 * the arguments even on failure. */
bool arguments_init(Arguments *arguments, Scene *scene, int room, Listener warnings, Listener notes,
                    Error *error);
void arguments_clear(Arguments *arguments);

/* Stores the value of a command's own option in `target`. */
bool flag_parse(Flag *flag, void *target, Error *error);

bool arguments_give(const Arguments *arguments, const char *name);

/* Warns of each of these flags that was given: it "has no effect", and then why. A file may hold more than a
 * command needs. */
void arguments_ignore(const Arguments *arguments, const char *names, const char *why);

/* For that: the settings that only colour a picture, and those that only make or store one. */
#define COLOR_FLAGS "palette palette-offset layer add-layer interior "
#define PICTURE_FLAGS "samples adaptive sharp-creases bits dither dpi "

/* For the command of that name, which takes neither. */
void arguments_drop_crop(const Arguments *arguments, const char *command);
bool arguments_refuse_morphs(const Arguments *arguments, const char *command, Error *error);
