#include "sequence/finish/lettering.h"

#include "base/files/confinement.h"
#include "base/files/text_file.h"
#include "base/system/paths.h"
#include "math/floatexp.h"

#include <stdlib.h>

#include <ft2build.h>
#include FT_FREETYPE_H

enum { SUBPIXELS = 64 };

struct Font {
    FT_Library library;
    FT_Face face;
    Bytes file;
    Path usual;
    const char *name;
};

bool font_open(Font **opened, const char *path, Error *error) {
    Font *font = *opened = calloc(1, sizeof *font);
    if (!font) return fail_memory(error, "a font");
    if (path && !may_read_named_file(path, error)) return false;
    font->usual = usual_font(), font->name = path ? path : font->usual.text;
    if (!path && !*font->name)
        return fail(error, "text needs a font, and DejaVu Sans was not found; install it "
                           "(fonts-dejavu-core), or give --font FILE");
    if (!read_whole_file(font->name, &font->file, error)) return fail_within(error, "font");
    if (FT_Init_FreeType(&font->library)) return fail_memory(error, "a font");
    return (!FT_New_Memory_Face(font->library, font->file.start, (FT_Long)font->file.count, 0, &font->face) &&
            FT_IS_SCALABLE(font->face)) ||
           reject(error, "font: '%s' is no TrueType or OpenType font", font->name);
}

void font_free(Font *font) {
    if (!font) return;
    if (font->library) (void)FT_Done_FreeType(font->library);
    free(font->file.start);
    free(font);
}

/* Gives its bytes, or 0 if they are not UTF-8. */
static size_t decode_letter(const char *text, size_t length, uint32_t *letter) {
    const uint8_t first = (uint8_t)*text;
    const size_t bytes = first < 0x80   ? 1
                         : first < 0xc2 ? 0
                         : first < 0xe0 ? 2
                         : first < 0xf0 ? 3
                         : first < 0xf5 ? 4
                                        : 0;
    *letter = bytes > 1 ? first & (0x7fU >> bytes) : first;
    for (size_t k = 1; k < bytes; k++) {
        if (k == length || ((uint8_t)text[k] & 0xc0) != 0x80) return 0;
        *letter = *letter << 6 | ((uint8_t)text[k] & 0x3fU);
    }
    return bytes;
}

static void copy_glyph(const FT_GlyphSlot glyph, int pen, const Lettering *lettering) {
    const Rect box = lettering->box;
    for (int row = 0; row < (int)glyph->bitmap.rows; row++)
        for (int column = 0; column < (int)glyph->bitmap.width; column++) {
            const int x = pen + glyph->bitmap_left + column - box.x, y = row - glyph->bitmap_top - box.y;
            if (x < 0 || x >= box.width || y < 0 || y >= box.height) continue;
            uint8_t *ink = &lettering->ink[(size_t)y * (size_t)box.width + (size_t)x];
            *ink =
                (uint8_t)smaller(*ink + glyph->bitmap.buffer[row * glyph->bitmap.pitch + column], UINT8_MAX);
        }
}

/* With no `lettering` it only measures. Nothing is hinted, so text has the same shape at every size. */
static bool set_letters(Font *font, const char *text, size_t length, double em, const Lettering *lettering,
                        double *width, Error *error) {
    FT_Face face = font->face;
    FT_Pos pen = 0;
    FT_UInt last = 0;
    if (FT_Set_Char_Size(face, 0, (FT_F26Dot6)(larger(em, 1) * SUBPIXELS), 0, 0))
        return reject(error, "font: '%s' cannot be scaled", font->name);
    for (size_t bytes; length; text += bytes, length -= bytes) {
        uint32_t letter;
        if (!(bytes = decode_letter(text, length, &letter))) return reject(error, "it is not UTF-8");
        const FT_UInt index = FT_Get_Char_Index(face, letter == '\t' ? ' ' : letter);
        if (!index)
            return reject(error, "the font '%s' has no U+%04X%s%.*s; give --font one that has", font->name,
                          letter, letter > ' ' ? ", " : "", letter > ' ' ? (int)bytes : 0, text);
        FT_Vector kerning = {0};
        if (last && !FT_Get_Kerning(face, last, index, FT_KERNING_UNFITTED, &kerning)) pen += kerning.x;
        FT_Set_Transform(face, NULL, &(FT_Vector){pen % SUBPIXELS, 0});
        if (FT_Load_Glyph(face, index,
                          FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP | (lettering ? FT_LOAD_RENDER : 0)))
            return reject(error, "font: '%s' is damaged", font->name);
        if (lettering) copy_glyph(face->glyph, (int)(pen / SUBPIXELS), lettering);
        pen += face->glyph->advance.x, last = index;
    }
    *width = (double)pen / SUBPIXELS;
    return true;
}

bool font_measure(Font *font, const char *text, size_t length, double em, double *width, Error *error) {
    return set_letters(font, text, length, em, NULL, width, error);
}

/* Each value of a line becomes the mean of those within `radius`. */
static void soften_line(float *values, size_t stride, int count, int radius, float *sums) {
    sums[0] = 0;
    for (int k = 0; k < count; k++) sums[k + 1] = sums[k] + values[(size_t)k * stride];
    for (int k = 0; k < count; k++)
        values[(size_t)k * stride] =
            (sums[k + radius < count ? k + radius + 1 : count] - sums[k > radius ? k - radius : 0]) /
            (float)(2 * radius + 1);
}

static bool cast_shade(const Lettering *lettering, int radius, Error *error) {
    static const float DARKEST = 0.8F, GAIN = 5;
    enum { ROUNDS = 3 };
    const size_t width = (size_t)lettering->box.width, height = (size_t)lettering->box.height;
    float *values = calloc(width * height + width + height + 1, sizeof *values);
    if (!values) return fail_memory(error, "some text");
    for (size_t k = 0; k < width * height; k++) values[k] = (float)lettering->ink[k] / UINT8_MAX;
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t y = 0; y < height; y++)
            soften_line(values + y * width, 1, (int)width, radius, values + width * height);
        for (size_t x = 0; x < width; x++)
            soften_line(values + x, width, (int)height, radius, values + width * height);
    }
    for (size_t k = 0; k < width * height; k++)
        lettering->shade[k] = (uint8_t)(UINT8_MAX * DARKEST * (1 - expf(-GAIN * fabsf(values[k]))) + 0.5F);
    free(values);
    return true;
}

bool lettering_init(Lettering *lettering, Font *font, const char *text, size_t length, double em,
                    Error *error) {
    static const double SHADE_EMS = 0.09, ASCENT_EMS = 1.3, DESCENT_EMS = 0.6, OVERHANG_EMS = 0.4,
                        MOST_WIDTH = 1e5;
    *lettering = (Lettering){0};
    double width;
    if (!font_measure(font, text, length, em, &width, error)) return false;
    const int radius = (int)larger(round(SHADE_EMS * em), 1), rim = 3 * radius,
              side = rim + (int)(OVERHANG_EMS * em) + 1;
    lettering->advance = (int)lround(smaller(larger(width, 0), MOST_WIDTH));
    lettering->box = (Rect){-side, -rim - (int)(ASCENT_EMS * em), lettering->advance + 2 * side,
                            2 * rim + (int)((ASCENT_EMS + DESCENT_EMS) * em) + 1};
    const size_t count = (size_t)lettering->box.width * (size_t)lettering->box.height;
    if (!(lettering->ink = calloc(count, 2))) return fail_memory(error, "some text");
    lettering->shade = lettering->ink + count;
    return set_letters(font, text, length, em, lettering, &width, error) &&
           cast_shade(lettering, radius, error);
}

void lettering_clear(Lettering *lettering) { free(lettering->ink); }

void lettering_lay(const Lettering *lettering, LetteringPart part, const Frame *frame, int x, int y,
                   float opacity) {
    const uint8_t *mask = part == LAY_INK ? lettering->ink : lettering->shade;
    const int left = x + lettering->box.x, top = y + lettering->box.y, width = lettering->box.width,
              height = lettering->box.height;
    for (int plane = 0; plane < 3; plane++) {
        const Size size = plane_size(frame, plane);
        const int step = plane_is_chroma(frame, plane) ? 2 : 1;
        const float level = plane_gray(frame, plane, part == LAY_INK ? 1 : 0),
                    unit = opacity / (4 * UINT8_MAX);
        for (int row = top > 0 ? (top + step - 1) / step : 0;
             row < size.height && (row + 1) * step <= top + height; row++)
            for (int column = left > 0 ? (left + step - 1) / step : 0;
                 column < size.width && (column + 1) * step <= left + width; column++) {
                const uint8_t *above =
                                  mask + (size_t)(row * step - top) * (size_t)width + (column * step - left),
                              *below = above + (step - 1) * width;
                uint16_t *value = &frame->planes[plane][(size_t)row * (size_t)size.width + (size_t)column];
                *value = (uint16_t)((float)*value +
                                    (level - (float)*value) * unit *
                                        (float)(above[0] + above[step - 1] + below[0] + below[step - 1]) +
                                    0.5F);
            }
    }
}
