#include "format/location/imagina.h"

#include "base/files/path.h"
#include "base/files/text_file.h"
#include "base/memory/buffer.h"
#include "base/text/number.h"
#include "format/location/frame.h"
#include "format/location/recipe.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "\xffIMPV\r\n"; /* and its terminator */

/* To as many digits as hold all of its bits that could matter. */
static bool set_coordinate(Scene *scene, const Option *setting, const mpfr_t value, Error *error) {
    return scene_set_decimal(scene, setting, value, mpfr_get_str_ndigits(10, mpfr_get_prec(value)), error);
}

static bool set_view(Scene *scene, const mpfr_t re, const mpfr_t im, double log_half_height, Error *error) {
    scene_leave_julia_set(scene);
    return set_coordinate(scene, SETTING(RE), re, error) && set_coordinate(scene, SETTING(IM), im, error) &&
           scene_set_framing(scene, framing_of_height(log_half_height + 1), error) &&
           scene_set_orientation(scene, 0, false, error);
}

static bool read_hexadecimal(const Pairs *pairs, const char *key, mpfr_t value, Error *error) {
    enum { SPARE_BITS = 128 };
    const Pair *pair = pairs_find(pairs, key);
    if (!pair) return reject(error, "its place lacks %s", quoted(key).text);
    const size_t length = strlen(pair->text);
    if (length <= MAX_DIGITS) mpfr_set_prec(value, 4 * (mpfr_prec_t)length + SPARE_BITS);
    return (length <= MAX_DIGITS && mpfr_set_str(value, pair->text, 16, MPFR_RNDN) == 0 &&
            mpfr_number_p(value)) ||
           reject(error, "line %d: %s: %s is not a hexadecimal number", pair->line, key,
                  quoted(pair->text).text);
}

static double log_of(const mpfr_t value) {
    long exponent;
    const double mantissa = mpfr_get_d_2exp(&exponent, value, MPFR_RNDN);
    return log2(mantissa) + (double)exponent;
}

static bool read_formula(Scene *scene, const Pairs *pairs, Error *error) {
    static const FormulaName FORMULAS[] = {
        {"Mandelbrot", "power"}, {"Tricorn", "mandelbar"}, {"Burning ship", "burning-ship"}};
    const Pair *name = pairs_find(pairs, "Formula");
    return name && same_letters(name->text, "Nova")
               ? scene_take_recipe(scene, (Recipe){.step = "nova", .power = 3}, error)
               : scene_take_named_formula(scene, pairs, "Formula", NAMES_OF(FORMULAS), error);
}

bool imagina_read(Scene *scene, char *text, Pairs *pairs, Error *error) {
    mpfr_t re, im, size;
    mpfr_inits2(MPFR_PREC_MIN, re, im, size, (mpfr_ptr)NULL);
    const bool ok = pairs_from_lines(pairs, &text, ":", NULL, error) && read_formula(scene, pairs, error) &&
                    read_hexadecimal(pairs, "Re", re, error) && read_hexadecimal(pairs, "Im", im, error) &&
                    read_hexadecimal(pairs, "Size", size, error) &&
                    set_view(scene, re, im, log_of(size), error) &&
                    pairs_copy(pairs, "Iterations", scene, SETTING(ITERATIONS), NULL, error);
    mpfr_clears(re, im, size, (mpfr_ptr)NULL);
    pairs_excuse(pairs, "Location");
    if (ok) pairs_warn_of_unused(pairs, scene);
    return ok;
}

bool is_imagina_file(const char *path) {
    return file_starts_with(path, (Bytes){(void *)MAGIC, sizeof MAGIC});
}

/* An exponent in limbs of 64 bits, and then an integer in GMP's raw form. */
static bool take_number(Cursor *cursor, mpfr_t value) {
    enum { LIMB_BITS = 64, MOST_LIMBS = MAX_DIGITS / 20 };
    int32_t exponent;
    uint32_t head;
    if (!CURSOR_TAKE(cursor, exponent) || !CURSOR_TAKE(cursor, head)) return false;
    const int64_t signed_count = (int32_t)__builtin_bswap32(head), count = llabs(signed_count),
                  limbs = (count + 7) / 8;
    uint8_t *bytes = limbs < MOST_LIMBS && llabs(exponent) < MOST_LIMBS ? malloc((size_t)count + 1) : NULL;
    const bool ok = bytes && cursor_take(cursor, bytes, (size_t)count);
    if (ok) {
        mpz_t integer;
        mpz_init(integer);
        mpz_import(integer, (size_t)count, 1, 1, 0, 0, bytes);
        if (signed_count < 0) mpz_neg(integer, integer);
        mpfr_set_prec(value, LIMB_BITS * (limbs + 1));
        mpfr_set_z_2exp(value, integer, LIMB_BITS * (exponent - limbs), MPFR_RNDN);
        mpz_clear(integer);
    }
    free(bytes);
    return ok;
}

bool imagina_read_bytes(Scene *scene, Bytes bytes, Error *error) {
    struct {
        uint64_t magic, reserved, location;
    } head;
    struct {
        double half_height;
        int64_t exponent, limit;
    } location;
    Cursor cursor = {bytes.start, (uint8_t *)bytes.start + bytes.count};
    mpfr_t re, im;
    mpfr_inits2(MPFR_PREC_MIN, re, im, (mpfr_ptr)NULL);
    bool ok = CURSOR_TAKE(&cursor, head) && head.location < bytes.count;
    if (ok) cursor.at = (uint8_t *)bytes.start + head.location;
    ok = (ok && CURSOR_TAKE(&cursor, location) && take_number(&cursor, re) && take_number(&cursor, im)) ||
         reject(error, "this location of Imagina is damaged or cut short");
    ok = ok && set_view(scene, re, im, log2(location.half_height) + (double)location.exponent, error) &&
         scene_set(scene, SETTING(ITERATIONS), format_real((double)location.limit).text, error) &&
         scene_take_recipe(scene, (Recipe){.power = 2}, error);
    mpfr_clears(re, im, (mpfr_ptr)NULL);
    return ok;
}

bool imagina_load(Scene *scene, const char *path, Error *error) {
    enum { MOST_BYTES = MAX_DIGITS };
    FILE *stream = stream_to_read(path);
    if (!stream) return reject(error, "cannot read '%s': %s", path, strerror(errno));
    Bytes bytes = {malloc(MOST_BYTES), 0};
    if (bytes.start) bytes.count = fread(bytes.start, 1, MOST_BYTES, stream);
    scene_begin_source(scene, path);
    const bool ok = !bytes.start     ? fail_memory(error, "the file")
                    : ferror(stream) ? reject(error, "%s", strerror(errno))
                                     : imagina_read_bytes(scene, bytes, error);
    scene_begin_source(scene, NULL);
    (void)fclose(stream); /* only read from */
    free(bytes.start);
    return ok || fail_within(error, "%s", path);
}
