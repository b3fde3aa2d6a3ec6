#include "base/text/number.h"
#include "color/color.h"
#include "format/picture/picture.h"
#include "precision/verify/verify.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *const FINDINGS[FINDING_COUNT] = {"right", "wrong", "chaotic", "unfinished"};
static const char *const CHOICES[CHOICE_COUNT] = {"random", "high_count", "glitched",
                                                  "flat",   "contrast",   "patch"};

static void add_spread(StringBuilder *json, const char *name, Spread spread) {
    builder_add(json, "  \"%s\": {\"median\": %s, \"percentile_99\": %s, \"worst\": %s},\n", name,
                format_json(spread.median).text, format_json(spread.percentile_99).text,
                format_json(spread.worst).text);
}

void verification_add_json(StringBuilder *json, const Verification *result, const RawImage *raw_image,
                           double tolerance) {
    builder_add(json, "{\n  \"tolerance\": %s,\n  \"judged\": %d,\n", format_json(tolerance).text,
                result->judged);
    for (int k = 0; k < FINDING_COUNT; k++)
        builder_add(json, "  \"%s\": %d,\n", FINDINGS[k], result->findings[k]);
    builder_add(json, "  \"astray\": %d,\n  \"patches\": %d,\n  \"wrong_patches\": %d,\n", result->astray,
                result->patches, result->wrong_patches);
    add_spread(json, "error", result->errors);
    add_spread(json, "trap_error", result->trap_errors);
    builder_add(json, "  \"pixels\": [");
    const char *separator = "";
    for (const Trial *trial = result->trials; trial < result->trials + result->count; trial++) {
        if (!trial->is_judged) continue;
        const Judgement *judgement = &trial->judgement;
        builder_add(json,
                    "%s\n    {\"i\": %zu, \"j\": %zu, \"chosen\": \"%s\", \"finding\": \"%s\", "
                    "\"error\": %s, \"count\": %" PRId64 ", \"true_count\": %" PRId64 "}",
                    separator, trial->pixel % (size_t)raw_image->size.width,
                    trial->pixel / (size_t)raw_image->size.width, CHOICES[trial->choice],
                    FINDINGS[judgement->finding], format_json(judgement->error).text,
                    raw_image->samples.count[trial->pixel], judgement->truth.count);
        separator = ",";
    }
    builder_add(json, "\n  ]\n}\n");
}

/* Green turns to yellow as a right pixel nears the tolerance. Wrong is red, and what could not be judged
 * alone is blue. */
static Color dot_color(const Judgement *judgement, double tolerance) {
    if (judgement->finding == FINDING_WRONG) return (Color){1, 0.1F, 0.1F, 1};
    if (judgement->finding != FINDING_RIGHT) return (Color){0.3F, 0.5F, 1, 1};
    const double nearness = larger(
        smaller(1 + log10(larger(judgement->error, judgement->trap_error) / tolerance + 1e-9) / 4, 1), 0);
    return color_from_hsv(0.36 - 0.2 * nearness, 0.85, 0.95);
}

static void draw_dot(uint8_t *rgb, Size size, size_t pixel, Color color) {
    const int x = (int)(pixel % (size_t)size.width), y = (int)(pixel / (size_t)size.width),
              radius = size.height / 180;
    for (int row = y - radius; row <= y + radius; row++)
        for (int column = x - radius; column <= x + radius; column++)
            if (row >= 0 && column >= 0 && row < size.height && column < size.width &&
                hypot(row - y, column - x) <= radius + 0.5)
                quantize_row(&color, 1, 0, 0, 1, false,
                             rgb + 3 * ((size_t)row * (size_t)size.width + (size_t)column));
}

bool verification_write_map(const Verification *result, const RawImage *raw_image, double tolerance,
                            OutputFile *file, Error *error) {
    if (!file->stream) return true;
    uint8_t *rgb = malloc(3 * raw_image_pixels(raw_image));
    if (!rgb) return fail_memory(error, "the error map");
    for (size_t k = 0; k < raw_image_pixels(raw_image); k++) {
        const double shade = raw_image->content & HAS_DISTANCE
                                 ? smaller(raw_image->samples.distance[k], 1)
                                 : fabs(remainder(raw_image->samples.smooth[k] / 32, 1)) * 2;
        memset(rgb + 3 * k,
               !sample_escaped(&raw_image->samples, k) ? 0 : (int)(24 + 56 * smaller(larger(shade, 0), 1)),
               3);
    }
    for (int wrong_ones = 0; wrong_ones < 2; wrong_ones++)
        for (const Trial *trial = result->trials; trial < result->trials + result->count; trial++)
            if (trial->is_judged && (trial->judgement.finding == FINDING_WRONG) == wrong_ones)
                draw_dot(rgb, raw_image->size, trial->pixel, dot_color(&trial->judgement, tolerance));
    const bool ok = picture_write_whole(file, &(PictureHead){raw_image->size, 1, 0, NULL, NULL}, rgb, error);
    free(rgb);
    return ok;
}
