#include "format/picture/profile.h"

#include "base/files/text_file.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include <lcms2.h>

static bool make_transform(Profile *profile, cmsHPROFILE target, Error *error) {
    const cmsColorSpaceSignature space = cmsGetColorSpace(target);
    const cmsProfileClassSignature class = cmsGetDeviceClass(target);
    if (space != cmsSigRgbData && space != cmsSigCmykData)
        return reject(error, "it is neither of RGB nor of CMYK");
    if (class != cmsSigDisplayClass && class != cmsSigOutputClass && class != cmsSigColorSpaceClass)
        return reject(error, "it is not of a printer, a display or a colour space");
    profile->channels = space == cmsSigCmykData ? 4 : 3;
    cmsHPROFILE srgb = cmsCreate_sRGBProfile();
    if (!srgb) return fail_memory(error, "a profile");
    /* A printer's tables are merged into one, for speed. Curves and a matrix are quick enough as they are. */
    const cmsUInt32Number accuracy =
        cmsIsMatrixShaper(target) ? cmsFLAGS_NOOPTIMIZE : cmsFLAGS_HIGHRESPRECALC;
    profile->transform = cmsCreateTransform(
        srgb, TYPE_RGB_16, target, space == cmsSigCmykData ? TYPE_CMYK_16 : TYPE_RGB_16,
        (cmsUInt32Number)profile->intent, accuracy | cmsFLAGS_NOCACHE | cmsFLAGS_BLACKPOINTCOMPENSATION);
    (void)cmsCloseProfile(srgb); /* only in memory */
    return profile->transform || reject(error, "it is damaged, or has no tables that lead to its colours");
}

bool profile_open(Profile *profile, const char *path, int intent, Error *error) {
    *profile = (Profile){.intent = intent};
    if (!read_whole_file(path, &profile->bytes, error)) return false;
    cmsHPROFILE target = cmsOpenProfileFromMem(profile->bytes.start, (cmsUInt32Number)profile->bytes.count);
    const bool ok =
        target ? make_transform(profile, target, error) : reject(error, "it is not an ICC profile");
    if (target) (void)cmsCloseProfile(target); /* only in memory */
    return ok || fail_within(error, "cannot convert to '%s'", path);
}

void profile_clear(Profile *profile) {
    if (profile->transform) cmsDeleteTransform(profile->transform);
    free(profile->bytes.start);
}

void image_convert_to_srgb(Image *image, Bytes profile) {
    cmsHPROFILE own = cmsOpenProfileFromMem(profile.start, (cmsUInt32Number)profile.count),
                srgb = cmsCreate_sRGBProfile();
    cmsHTRANSFORM transform =
        own && srgb ? cmsCreateTransform(own, TYPE_RGBA_8, srgb, TYPE_RGBA_8, INTENT_PERCEPTUAL, 0) : NULL;
    if (transform) {
        cmsDoTransform(transform, image->pixels, image->pixels,
                       (cmsUInt32Number)(image->width * image->height));
        cmsDeleteTransform(transform);
    }
    if (own) (void)cmsCloseProfile(own); /* both are only in memory */
    if (srgb) (void)cmsCloseProfile(srgb);
}

static uint8_t srgb_bytes[1 << 14];
static cmsUInt32Number srgb_count;

/* Of version 2, which every program reads. Its date is fixed, so that pictures can be compared. */
static void make_srgb(void) {
    enum { DATE_PLACE = 24 };
    static const uint8_t DATE[12] = {2000 >> 8, 2000 & 255, 0, 1, 0, 1};
    cmsHPROFILE srgb = cmsCreate_sRGBProfile();
    if (!srgb) return;
    cmsSetProfileVersion(srgb, 2.1);
    srgb_count = sizeof srgb_bytes;
    if (!cmsSaveProfileToMem(srgb, srgb_bytes, &srgb_count)) srgb_count = 0;
    memcpy(srgb_bytes + DATE_PLACE, DATE, sizeof DATE);
    (void)cmsCloseProfile(srgb); /* only in memory */
}

Bytes profile_bytes(const Profile *profile) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (profile) return profile->bytes;
    (void)pthread_once(&once, make_srgb);
    return (Bytes){srgb_bytes, srgb_count};
}

void profile_quantize_row(const Profile *profile, const Color *colors, int count, int x, int y,
                          int channel_bytes, bool dither, uint8_t *out) {
    enum { RUN = 128 };
    if (!profile) quantize_row(colors, count, x, y, channel_bytes, dither, out);
    for (int first = 0; profile && first < count; first += RUN) {
        const int size = count - first < RUN ? count - first : RUN;
        uint16_t from[3 * RUN], to[4 * RUN];
        for (int k = 0; k < 3 * size; k++)
            from[k] = (uint16_t)lrintf(color_clamp(colors[first + k / 3])[k % 3] * UINT16_MAX);
        cmsDoTransform(profile->transform, from, to, (cmsUInt32Number)size);
        for (int k = 0; k < profile->channels * size; k++) {
            const float threshold = dither ? dither_threshold(x + first + k / profile->channels, y) : 0.5F;
            if (channel_bytes == 2) *out++ = (uint8_t)(to[k] >> 8);
            *out++ = channel_bytes == 2 ? (uint8_t)to[k] : (uint8_t)((float)to[k] / 257 + threshold);
        }
    }
}
