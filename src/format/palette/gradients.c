#include "format/palette/gradients.h"

#include "base/text/number.h"

#include <string.h>

enum { SAMPLED_STOPS = 400 };

/* Reads up to `most` numbers from the start of a line, and gives how many there were. */
static int leading_numbers(char *line, double *numbers, int most) {
    int count = 0;
    for (char *place, *word = strtok_r(line, " \t,", &place); word && count < most;
         word = strtok_r(NULL, " \t,", &place), count++) {
        const size_t length = strspn(word, "+-.0123456789eE");
        /* A remark may follow the last number with no space between. */
        if (count == most - 1 && word[length] != ':') word[strspn(word, "+-.0123456789")] = '\0';
        if (!parse_real(word, -1e9, 1e9, &numbers[count], &(Error){0})) break;
    }
    return count;
}

/* Rows of red, green and blue. Prose may come before and after them, but not between. */
bool read_map(char *text, Stops *stops, Error *error) {
    enum { ROWS = 256 };
    int gap_line = 0;
    *stops = (Stops){0};
    for (int line = 1; text && stops->count < ROWS; line++) {
        char *row = trim(split_next(&text, '\n'));
        double levels[3];
        const bool is_blank = !*row, is_color = leading_numbers(row, levels, 3) == 3;
        if (!is_color && !is_blank && stops->count && !gap_line) gap_line = line;
        if (!is_color) continue;
        if (gap_line) return reject(error, "line %d: expected three numbers", gap_line);
        Color *color = &stops->items[stops->count++].color;
        *color = color_gray(1);
        for (int k = 0; k < 3; k++) {
            if (levels[k] < 0 || levels[k] > ROWS || levels[k] != floor(levels[k]))
                return reject(error, "line %d: a level is not a whole number from 0 to 255", line);
            (*color)[k] = (float)fmin(levels[k], UINT8_MAX) / UINT8_MAX;
        }
    }
    return stops->count > 0 || reject(error, "it is not a palette of any known format");
}

/* The columns of a segment in a .ggr. */
enum {
    LEFT,
    MIDDLE,
    RIGHT,
    FIRST_COLOR,
    SECOND_COLOR = FIRST_COLOR + 4,
    CURVE = SECOND_COLOR + 4,
    MODEL,
    SEGMENT_FIELDS
};

static double segment_weight(const double *segment, double place) {
    const double width = fmax(segment[RIGHT] - segment[LEFT], 1e-12),
                 x = fmin(fmax((place - segment[LEFT]) / width, 0), 1);
    const double middle = fmin(fmax((segment[MIDDLE] - segment[LEFT]) / width, 1e-9), 1 - 1e-9);
    const double linear = x <= middle ? x / (2 * middle) : 0.5 + (x - middle) / (2 * (1 - middle));
    const double weights[] = {linear,
                              pow(x, log(0.5) / log(middle)),
                              (1 - cos(M_PI * linear)) / 2,
                              sqrt(linear * (2 - linear)),
                              1 - sqrt(1 - linear * linear),
                              x > middle};
    return weights[(int)segment[CURVE]];
}

/* Hue in turns, saturation and value. */
static Color hsv_of(Color color) {
    const int top = color[0] >= color[1] && color[0] >= color[2] ? 0 : color[1] >= color[2] ? 1 : 2;
    const float range = color[top] - fminf(color[0], fminf(color[1], color[2]));
    const float hue =
        range > 0 ? (2.0F * (float)top + (color[(top + 1) % 3] - color[(top + 2) % 3]) / range) / 6 : 0;
    return (Color){hue - floorf(hue), range > 0 ? range / color[top] : 0, color[top], color[OPACITY]};
}

static Color color_in(const double *fields) {
    return color_clamp((Color){(float)fields[0], (float)fields[1], (float)fields[2], (float)fields[3]});
}

static Color segment_color(const double *segment, double place) {
    const Color ends[] = {color_in(segment + FIRST_COLOR), color_in(segment + SECOND_COLOR)};
    const float weight = (float)segment_weight(segment, place);
    if (segment[MODEL] == 0) return color_mix(ends[0], ends[1], weight);
    const Color from = hsv_of(ends[0]);
    Color to = hsv_of(ends[1]);
    to[0] += segment[MODEL] == 1 ? (float)(to[0] <= from[0]) : -(float)(to[0] >= from[0]);
    const Color hsv = color_mix(from, to, weight);
    Color color = color_from_hsv(hsv[0], hsv[1], hsv[2]);
    color[OPACITY] = hsv[OPACITY];
    return color;
}

/* The count goes past the room, so that the caller can tell. */
static void add_stop(Stops *stops, Color color, double place) {
    static const float SAME_LEVEL = 0.5F / UINT8_MAX;
    if (stops->count >= MAX_STOPS) {
        stops->count = MAX_STOPS + 1;
        return;
    }
    const Stop *last = &stops->items[stops->count ? stops->count - 1 : 0];
    place = fmin(fmax(place, last->place), 1);
    if (!stops->count || place > last->place || color_gap(color, last->color) > SAME_LEVEL)
        stops->items[stops->count++] = (Stop){color, place, true};
}

/* Adds stops up to `right`, as few as keep straight lines within a level or two of the segment's curve. */
static void add_curve(Stops *stops, const double *segment, double left, double split, double right) {
    static const double MOST_GAP = 1.5 / UINT8_MAX, NARROWEST = 1.0 / 512;
    enum { TESTS = 8 };
    const Color from = segment_color(segment, left), to = segment_color(segment, right);
    bool is_straight = true;
    for (int k = 1; k < TESTS && right - left > NARROWEST; k++)
        is_straight &= color_gap(segment_color(segment, left + (right - left) * k / TESTS),
                                 color_mix(from, to, (float)k / TESTS)) <= MOST_GAP;
    if (is_straight || stops->count > MAX_STOPS) {
        add_stop(stops, to, right);
        return;
    }
    add_curve(stops, segment, left, (left + split) / 2, split);
    add_curve(stops, segment, split, (split + right) / 2, right);
}

static void add_segment(Stops *stops, const double *segment) {
    enum { STEP_CURVE = 5 };
    const double left = fmin(fmax(segment[LEFT], 0), 1), right = fmin(fmax(segment[RIGHT], left), 1),
                 middle = fmin(fmax(segment[MIDDLE], left), right);
    add_stop(stops, segment_color(segment, left), left);
    if ((int)segment[CURVE] != STEP_CURVE) {
        add_curve(stops, segment, left, middle, right);
        return;
    }
    add_stop(stops, segment_color(segment, left), middle);
    add_stop(stops, segment_color(segment, right), middle);
    add_stop(stops, segment_color(segment, right), right);
}

bool read_gimp_gradient(char *text, bool flattens, Stops *stops, Error *error) {
    Stops placed = {.mix = MIX_SRGB};
    *stops = (Stops){0};
    bool has_count = false;
    for (int line = 1; text; line++) {
        char *row = trim(split_next(&text, '\n'));
        double segment[SEGMENT_FIELDS];
        const bool has_comma = strchr(row, ',');
        const int fields = leading_numbers(row, segment, SEGMENT_FIELDS);
        if (!fields) continue;
        if (fields == 1 && !has_count && (has_count = true)) continue;
        if (fields < SEGMENT_FIELDS || has_comma || segment[CURVE] < 0 || segment[CURVE] > 5 ||
            segment[MODEL] < 0 || segment[MODEL] > 2)
            return reject(error, "line %d: expected a segment of %d numbers, with points for decimals", line,
                          SEGMENT_FIELDS);
        for (; stops->count < SAMPLED_STOPS && stops->count <= (segment[RIGHT] + 1e-6) * (SAMPLED_STOPS - 1);
             stops->count++)
            stops->items[stops->count].color = segment_color(segment, stops->count / (SAMPLED_STOPS - 1.0));
        add_segment(&placed, segment);
    }
    if (stops->count < SAMPLED_STOPS) return reject(error, "its segments end before the gradient does");
    if (!flattens && placed.count <= MAX_STOPS) *stops = placed;
    return true;
}

/* Colours at whole places round a circle of 400, with straight lines between them. */
bool read_ultra_gradient(const Pairs *pairs, bool flattens, Stops *stops, Error *error) {
    bool is_set[SAMPLED_STOPS] = {false};
    int64_t index = 0, value;
    int last = -1;
    *stops = (Stops){0};
    pairs_excuse(
        pairs, "gradient: opacity: title smooth linked numnodes comments index color rotation=0 opacity=255");
    for (const Pair *pair = pairs->items;
         pair && pair < pairs->items + pairs->count && !same_letters(pair->key, "opacity:"); pair++) {
        const bool is_color = same_letters(pair->key, "color");
        if (!is_color && !same_letters(pair->key, "index")) continue;
        if (!parse_whole(pair->text, is_color ? 0 : INT32_MIN, INT32_MAX, is_color ? &value : &index, error))
            return fail_within(error, "line %d: %s", pair->line, pair->key);
        if (!is_color) continue;
        last = (int)((index % SAMPLED_STOPS + SAMPLED_STOPS) % SAMPLED_STOPS);
        stops->items[last].color =
            (Color){(float)(value & 255), (float)(value >> 8 & 255), (float)(value >> 16 & 255), 255} / 255;
        is_set[last] = true;
    }
    if (last < 0) return reject(error, "its gradient has no colours");
    if (!flattens) {
        stops->mix = MIX_SRGB;
        for (int k = 0; k < SAMPLED_STOPS; k++)
            if (is_set[k])
                stops->items[stops->count++] = (Stop){stops->items[k].color, (double)k / SAMPLED_STOPS, true};
        return true;
    }
    for (int from = last, to = last + 1; to <= last + SAMPLED_STOPS; to++) {
        if (!is_set[to % SAMPLED_STOPS]) continue;
        for (int k = from + 1; k < to; k++)
            stops->items[k % SAMPLED_STOPS].color =
                color_mix(stops->items[from % SAMPLED_STOPS].color, stops->items[to % SAMPLED_STOPS].color,
                          (float)(k - from) / (float)(to - from));
        from = to;
    }
    stops->count = SAMPLED_STOPS;
    return true;
}
