#include "sequence/finish/titles.h"

#include "math/monotone.h"
#include "sequence/timeline/camera.h"

#include <stdlib.h>

/* Sizes are shares of the frame's shorter side, and then of a caption's em. */
static const double EM_SHARE = 0.05, WIDEST_SHARE = 0.88, LINE_EMS = 1.3, MARGIN_EMS = 1, COUNTER_EMS = 0.8,
                    RAISED_EMS = 0.56;

static bool parse_times(const Timing *timing, char *times, Caption *caption, Error *error) {
    char *dots = strstr(times, "..");
    if (!dots) return reject(error, "expected FROM..TO:TEXT, such as '2s..6s:Seahorse Valley'");
    *dots = '\0';
    Moment from, to;
    if (!moment_parse(times, &from, error) || !moment_parse(dots + 2, &to, error)) return false;
    /* A film may be shortened, so a time past its end is no mistake. */
    const bool begins = timing_frame_at(timing, from, &caption->first, &(Error){0});
    if (!timing_frame_at(timing, to, &caption->last, &(Error){0})) return true;
    return (begins && (caption->first < caption->last || timing->frames == 1)) ||
           reject(error, "it must end after it begins");
}

/* As many words as fit, or else as many letters; and at least one. */
static bool find_line_end(const Titles *titles, Font *font, const char *text, size_t length, size_t *end,
                          Error *error) {
    size_t fitting = 0, last_word = 0;
    for (size_t next = 1; next <= length; next++) {
        if (next < length && ((uint8_t)text[next] & 0xc0) == 0x80) continue;
        double width;
        if (!font_measure(font, text, next, titles->em, &width, error)) return false;
        if (fitting && width > WIDEST_SHARE * titles->timeline->settings.size.width) break;
        fitting = next;
        if (next == length || text[next] == ' ') last_word = next;
    }
    *end = last_word ? last_word : fitting;
    return true;
}

/* A line also ends at a line feed, and at a backslash with an n. */
static bool set_lines(const Titles *titles, Font *font, const char *text, Caption *caption, Error *error) {
    while (*(text += strspn(text, " "))) {
        const char *escape = strstr(text, "\\n");
        const size_t length =
            (size_t)smaller((double)strcspn(text, "\n"), escape ? (double)(escape - text) : INFINITY);
        size_t end = 0;
        if (caption->count == MOST_CAPTION_LINES)
            return reject(error, "it takes more than %d lines", MOST_CAPTION_LINES);
        if (!find_line_end(titles, font, text, length, &end, error) ||
            !lettering_init(&caption->lines[caption->count++], font, text, end, titles->em, error))
            return false;
        text += end + strspn(text + end, " ");
        text += *text == '\n' ? 1 : text == escape ? 2 : 0;
    }
    return caption->count || reject(error, "it has no text");
}

static bool set_caption(const Titles *titles, Font *font, const char *spec, Caption *caption, Error *error) {
    char *copy = strdup(spec), *text = copy;
    if (!copy) return fail_memory(error, "a caption");
    char *times = split_next(&text, ':');
    const bool ok = parse_times(&titles->timeline->timing, times, caption, error) &&
                    set_lines(titles, font, text ? text : "", caption, error);
    free(copy);
    return ok || fail_within(error, "caption %s", quoted(spec).text);
}

static bool set_counter(Titles *titles, Font *font, Error *error) {
    const double em = COUNTER_EMS * titles->em, raised_em = RAISED_EMS * titles->em;
    for (int digit = 0; digit < 10; digit++)
        if (!lettering_init(&titles->digits[0][digit], font, &"0123456789"[digit], 1, em, error) ||
            !lettering_init(&titles->digits[1][digit], font, &"0123456789"[digit], 1, raised_em, error))
            return false;
    const char *times_ten = font_measure(font, "\u00d7", strlen("\u00d7"), em, &(double){0}, &(Error){0})
                                ? " \u00d7 10"
                                : " x 10";
    return lettering_init(&titles->point, font, ".", 1, em, error) &&
           lettering_init(&titles->minus, font, "-", 1, raised_em, error) &&
           lettering_init(&titles->times_ten, font, times_ten, strlen(times_ten), em, error);
}

bool titles_init(Titles *titles, const Timeline *timeline, Error *error) {
    const Settings *settings = &timeline->settings;
    *titles = (Titles){timeline, EM_SHARE * smaller(settings->size.width, settings->size.height),
                       .captions = calloc(settings->captions.count + 1, sizeof(Caption))};
    if (!titles->captions) return fail_memory(error, "the captions");
    if (!settings->captions.count && !settings->counter) return true;
    Font *font;
    bool ok = font_open(&font, settings->font, error) &&
              (!settings->counter || set_counter(titles, font, error) || fail_within(error, "counter"));
    for (size_t k = 0; ok && k < settings->captions.count; k++)
        ok = set_caption(titles, font, settings->captions.items[k],
                         &titles->captions[titles->caption_count++], error);
    font_free(font);
    return ok;
}

void titles_clear(Titles *titles) {
    for (size_t k = 0; k < titles->caption_count; k++)
        for (int line = 0; line < titles->captions[k].count; line++)
            lettering_clear(&titles->captions[k].lines[line]);
    free(titles->captions);
    for (int digit = 0; digit < 10; digit++)
        lettering_clear(&titles->digits[0][digit]), lettering_clear(&titles->digits[1][digit]);
    lettering_clear(&titles->point), lettering_clear(&titles->times_ten), lettering_clear(&titles->minus);
}

/* It fades in and out, except at an end of the film. */
static float opacity_of(const Caption *caption, const Timing *timing, double frame) {
    static const double FADE_SECONDS = 0.4;
    if (frame < caption->first || frame > caption->last) return 0;
    const double fade = smaller(FADE_SECONDS * timing->fps, (caption->last - caption->first) / 4) + 1,
                 rising = caption->first > 0 ? frame - caption->first + 1 : fade,
                 falling = caption->last < (double)timing->frames - 1 ? caption->last - frame + 1 : fade;
    return (float)monotone_share(smaller(smaller(rising, falling) / fade, 1), 0, 0);
}

/* Captions that are shown at once lie above each other, the first at the bottom. */
static int lines_below(const Titles *titles, const Caption *caption) {
    int lines = 0;
    for (const Caption *other = titles->captions; other < caption; other++)
        if (other->first < caption->last && caption->first < other->last) lines += other->count;
    return lines;
}

static void lay_captions(const Titles *titles, LetteringPart part, int64_t number, const Frame *frame) {
    for (const Caption *caption = titles->captions; caption < titles->captions + titles->caption_count;
         caption++) {
        const float opacity = opacity_of(caption, &titles->timeline->timing, (double)number);
        for (int k = 0; opacity > 0 && k < caption->count; k++) {
            const double ems =
                1.5 * MARGIN_EMS + LINE_EMS * (lines_below(titles, caption) + caption->count - 1 - k);
            lettering_lay(&caption->lines[k], part, frame,
                          (frame->size.width - caption->lines[k].advance) / 2,
                          frame->size.height - (int)lround(ems * titles->em), opacity);
        }
    }
}

/* Every digit gets the room of the widest, so that nothing jitters. */
static int lay_digits(const Lettering *digits, const char *text, LetteringPart part, const Frame *frame,
                      int x, int y) {
    int room = 0;
    for (int digit = 0; digit < 10; digit++)
        room = digits[digit].advance > room ? digits[digit].advance : room;
    for (; *text >= '0' && *text <= '9'; text++, x += room)
        lettering_lay(&digits[*text - '0'], part, frame, x + (room - digits[*text - '0'].advance) / 2, y, 1);
    return x;
}

static int lay_sign(const Lettering *sign, LetteringPart part, const Frame *frame, int x, int y) {
    lettering_lay(sign, part, frame, x, y, 1);
    return x + sign->advance;
}

static void lay_counter(const Titles *titles, LetteringPart part, int64_t number, const Frame *frame) {
    const double decades = camera_log_zoom(titles->timeline, (double)number) * log10(2),
                 power = floor(decades - log10(0.995));
    char digits[32], exponent[32];
    (void)snprintf(digits, sizeof digits, "%.0f", larger(10 * pow(10, decades - power), 10));
    (void)snprintf(exponent, sizeof exponent, "%.0f", fabs(power));
    const int y = (int)lround((MARGIN_EMS + 0.75 * COUNTER_EMS) * titles->em),
              raised = y - (int)lround(0.38 * COUNTER_EMS * titles->em);
    int x = lay_digits(titles->digits[0], (char[]){digits[0], 0}, part, frame,
                       (int)lround(MARGIN_EMS * titles->em), y);
    x = lay_digits(titles->digits[0], digits + 1, part, frame, lay_sign(&titles->point, part, frame, x, y),
                   y);
    x = lay_sign(&titles->times_ten, part, frame, x, y);
    (void)lay_digits(titles->digits[1], exponent, part, frame,
                     power < 0 ? lay_sign(&titles->minus, part, frame, x, raised) : x, raised);
}

void titles_lay(const Titles *titles, int64_t number, const Frame *frame) {
    for (LetteringPart part = LAY_SHADE; part <= LAY_INK; part++) {
        lay_captions(titles, part, number, frame);
        if (titles->timeline->settings.counter) lay_counter(titles, part, number, frame);
    }
}
