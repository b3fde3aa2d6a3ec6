/* ICC profiles, through Little CMS: that of sRGB, and converting to any other. */
#pragma once

#include "base/image.h"
#include "base/memory/memory.h"
#include "color/color.h"

/* What becomes of colours that the profile lacks. They are in the order of ICC. */
#define INTENT_NAMES "perceptual|relative|saturation|absolute"

typedef struct {
    Bytes bytes;
    int channels; /* 3 for RGB, and 4 for CMYK */
    int intent;
    void *transform;
} Profile;

/* Clear it even on failure. Zeroed, it has nothing to clear. */
bool profile_open(Profile *profile, const char *path, int intent, Error *error);
void profile_clear(Profile *profile);

/* From the RGB profile that its file holds. Like any viewer, it passes over one that it cannot use. */
void image_convert_to_srgb(Image *image, Bytes profile);

/* In these, NULL stands for sRGB. */
static inline int profile_channels(const Profile *profile) { return profile ? profile->channels : 3; }

/* They are empty if memory runs out, and last as long as the profile. */
Bytes profile_bytes(const Profile *profile);

/* As quantize_row, into the profile's channels. Threads may share a profile. */
void profile_quantize_row(const Profile *profile, const Color *colors, int count, int x, int y,
                          int channel_bytes, bool dither, uint8_t *out);
