#include "format/picture/srgb_profile.h"

#include "color/color.h"

#include <math.h>
#include <string.h>

/* Where the parts of a profile of version 2 lie. */
enum {
    TAG_TABLE = 128,
    TAG_COUNT = 9,
    DESCRIPTION = TAG_TABLE + 4 + 12 * TAG_COUNT,
    COPYRIGHT = DESCRIPTION + 96,
    WHITE = COPYRIGHT + 36,
    XYZ_BYTES = 20,
    CURVE = WHITE + 4 * XYZ_BYTES,
    CURVE_POINTS = 1024,
};
_Static_assert(CURVE + 12 + 2 * CURVE_POINTS == SRGB_PROFILE_BYTES, "the parts fill the profile");

/* White, red, green and blue in XYZ, adapted to D50 as ICC asks. */
static const double COLORS[4][3] = {{0.964203, 1, 0.824905},
                                    {0.436066, 0.222488, 0.013916},
                                    {0.385147, 0.716873, 0.097076},
                                    {0.143066, 0.060608, 0.714096}};

static uint8_t *put_number(uint8_t *at, long number, int bytes) {
    while (bytes--) *at++ = (uint8_t)(number >> 8 * bytes);
    return at;
}

static uint8_t *put_text(uint8_t *at, const char *text) { return mempcpy(at, text, strlen(text)); }

static void put_color(uint8_t *at, const double *xyz) {
    for (int k = 0; k < 3; k++) at = put_number(at, lround(xyz[k] * 65536), 4);
}

static void put_tag_table(uint8_t *at) {
    static const struct {
        const char *name;
        int start, end;
    } tags[TAG_COUNT] = {{"desc", DESCRIPTION, COPYRIGHT},
                         {"cprt", COPYRIGHT, WHITE},
                         {"wtpt", WHITE, WHITE + XYZ_BYTES},
                         {"rXYZ", WHITE + XYZ_BYTES, WHITE + 2 * XYZ_BYTES},
                         {"gXYZ", WHITE + 2 * XYZ_BYTES, WHITE + 3 * XYZ_BYTES},
                         {"bXYZ", WHITE + 3 * XYZ_BYTES, CURVE},
                         {"rTRC", CURVE, SRGB_PROFILE_BYTES},
                         {"gTRC", CURVE, SRGB_PROFILE_BYTES},
                         {"bTRC", CURVE, SRGB_PROFILE_BYTES}};
    at = put_number(at, TAG_COUNT, 4);
    for (int k = 0; k < TAG_COUNT; k++)
        at = put_number(put_number(put_text(at, tags[k].name), tags[k].start, 4), tags[k].end - tags[k].start,
                        4);
}

void srgb_profile_make(uint8_t profile[SRGB_PROFILE_BYTES]) {
    memset(profile, 0, SRGB_PROFILE_BYTES);
    put_number(profile, SRGB_PROFILE_BYTES, 4);
    uint8_t *date = put_text(put_number(profile + 8, 0x02100000, 4), "mntrRGB XYZ ");
    put_number(put_number(date, 2000, 2), 0x00010001, 4); /* fixed, so that pictures can be compared */
    put_text(profile + 36, "acsp");
    put_color(profile + 68, COLORS[0]);
    put_tag_table(profile + TAG_TABLE);
    put_text(put_number(put_text(profile + DESCRIPTION, "desc") + 4, sizeof "sRGB", 4), "sRGB");
    put_text(put_text(profile + COPYRIGHT, "text") + 4, "No copyright; use freely");
    for (int k = 0; k < 4; k++) put_color(put_text(profile + WHITE + k * XYZ_BYTES, "XYZ ") + 4, COLORS[k]);
    uint8_t *at = put_number(put_text(profile + CURVE, "curv") + 4, CURVE_POINTS, 4);
    for (int k = 0; k < CURVE_POINTS; k++)
        at = put_number(at, lround(UINT16_MAX * srgb_to_linear(k / (CURVE_POINTS - 1.0))), 2);
}
