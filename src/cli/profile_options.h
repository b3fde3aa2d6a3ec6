/* The flags that convert a picture to an ICC profile. */
#pragma once

#include "cli/arguments.h"
#include "still/setup.h"

typedef struct {
    const char *path;
    int intent;
    Profile profile; /* whoever holds the flags clears it */
} ProfileFlags;

/* For a struct that has them as its member `icc`. */
/* clang-format off */
#define PROFILE_OPTIONS(Struct) \
    {"icc", "FILE", NULL, "convert the picture to this profile of a printer or a colour space; CMYK needs a .tif", \
     KIND_TEXT, offsetof(Struct, icc.path), 0, 0}, \
    {"intent", INTENT_NAMES, "perceptual", "how --icc treats colours that the profile lacks", KIND_CHOICE, \
     offsetof(Struct, icc.intent), 0, 0}
/* clang-format on */

/* Gives the setup its profile, if the flags name one. `picture` may be NULL. */
bool apply_profile_flags(ProfileFlags *flags, const Arguments *arguments, const char *picture,
                         RenderSetup *setup, Error *error);
