/* The ladder as one HTML page, with its plots and pictures inside it. */
#include "base/base64.h"
#include "format/picture.h"
#include "precision/ladder.h"

#include <stdlib.h>

enum { PLOT_WIDTH = 940, PLOT_HEIGHT = 330, LEFT = 64, RIGHT = 200, TOP = 16, BOTTOM = 62 };

static const char *const COLORS[] = {"#d1495b", "#ee8f2d", "#b5a21f", "#8a5a44", "#555555", "#c24fb6",
                                     "#7a5cd6", "#2f7fd0", "#7cc47f", "#1c9a68", "#12606b"};

static const char *color_of(const LadderMethod *method) {
    return COLORS[(size_t)(method - (const LadderMethod *)ladder_methods().rows) % COUNT_OF(COLORS)];
}

typedef struct {
    const char *title;
    double low, high, step;
    bool is_logarithmic;
    double (*value)(const Ladder *ladder, const Cell *cell);
} Axis;

static double x_of(const Ladder *ladder, int rung) {
    return LEFT + (PLOT_WIDTH - LEFT - RIGHT) * (rung + 0.5) / ladder->rung_count;
}

static double y_of(const Axis *axis, double value) {
    return TOP + (PLOT_HEIGHT - TOP - BOTTOM) * (axis->high - larger(smaller(value, axis->high), axis->low)) /
                     (axis->high - axis->low);
}

/* Lines that coincide are drawn a little apart, so that each can be seen. */
static void add_line(StringBuilder *builder, const Ladder *ladder, const Axis *axis, int method) {
    const char *color = color_of(ladder->methods[method]);
    const double nudge = axis->is_logarithmic ? 0 : 1.6 * (method - (ladder->method_count - 1) / 2.0);
    builder_add(builder, "<polyline fill='none' stroke='%s' stroke-width='1.8' points='", color);
    for (int k = 0; k < ladder->rung_count; k++) {
        const double value = axis->value(ladder, &ladder->rungs[k].cells[method]);
        if (!isnan(value)) builder_add(builder, "%.1f,%.1f ", x_of(ladder, k), y_of(axis, value) + nudge);
    }
    builder_add(builder,
                "'/>\n<path d='M%d %d h22' stroke='%s' stroke-width='3'/><text x='%d' y='%d'>%s</text>\n",
                PLOT_WIDTH - RIGHT + 16, TOP + 10 + 20 * method, color, PLOT_WIDTH - RIGHT + 44,
                TOP + 14 + 20 * method, ladder->methods[method]->label);
}

static void add_plot(StringBuilder *builder, const Ladder *ladder, const Axis *axis) {
    builder_add(builder,
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' "
                "font-size='12' fill='#333'>\n"
                "<rect width='100%%' height='100%%' fill='#fff'/>\n<text transform='translate(14 %d) "
                "rotate(-90)' text-anchor='middle'>%s</text>\n"
                "<text x='%d' y='%d' text-anchor='middle'>zoom</text>\n",
                PLOT_WIDTH, PLOT_HEIGHT, (PLOT_HEIGHT - BOTTOM) / 2, axis->title,
                (PLOT_WIDTH + LEFT - RIGHT) / 2, PLOT_HEIGHT - 4);
    for (int k = 0; axis->low + k * axis->step <= axis->high; k++) {
        const double tick = axis->low + k * axis->step, y = y_of(axis, tick);
        builder_add(builder,
                    "<path d='M%d %.1f H%d' stroke='#e4e4e4'/><text x='%d' y='%.1f' text-anchor='end'>", LEFT,
                    y, PLOT_WIDTH - RIGHT, LEFT - 6, y + 4);
        builder_add(builder, axis->is_logarithmic ? "1e%.0f</text>\n" : "%.0f%%</text>\n", tick);
    }
    for (int k = 0; k < ladder->rung_count; k++)
        builder_add(builder, "<text transform='translate(%.1f %d) rotate(-40)' text-anchor='end'>%s</text>\n",
                    x_of(ladder, k) + 4, PLOT_HEIGHT - BOTTOM + 20, ladder->rungs[k].zoom);
    for (int method = 0; method < ladder->method_count; method++) add_line(builder, ladder, axis, method);
    builder_add(builder, "</svg>\n");
}

static double percent_right(const Ladder *ladder, const Cell *cell) {
    return (void)ladder, 100 * cell_share(cell);
}
static double log_error(const Ladder *ladder, const Cell *cell) {
    return (void)ladder, log10(cell->errors.worst + 1e-30);
}
static double log_cost(const Ladder *ladder, const Cell *cell) {
    return log10(cell->seconds / ladder->size.width / ladder->size.height);
}

void ladder_add_accuracy_plot(StringBuilder *builder, const Ladder *ladder) {
    add_plot(builder, ladder, &(Axis){"pixels that are right", 0, 100, 20, false, percent_right});
}

static void add_escaped(StringBuilder *builder, const char *text) {
    for (; *text; text++) builder_add(builder, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
}

static bool add_picture(StringBuilder *builder, Size size, const uint8_t *rgb, Error *error) {
    char *bytes = NULL;
    size_t count = 0;
    OutputFile memory = {.name = "a picture", .stream = open_memstream(&bytes, &count)};
    const bool ok = (memory.stream || fail_memory(error, "a picture")) &&
                    picture_write_whole(&memory, &(PictureHead){size, 1, 0, NULL}, rgb, error) &&
                    output_commit(&memory, 1, error);
    output_clear(&memory);
    builder_add(builder, "<img alt='' src='data:image/png;base64,");
    if (ok) base64_add(builder, (const uint8_t *)bytes, count);
    builder_add(builder, "'>");
    free(bytes);
    return ok;
}

static bool add_pictures(StringBuilder *builder, const Ladder *ladder, const Rung *rung, Error *error) {
    builder_add(builder, "<h3>Zoom %s</h3>\n<div class='pictures'>\n", rung->zoom);
    for (int method = 0; method < ladder->method_count; method++) {
        const Cell *cell = &rung->cells[method];
        builder_add(builder, "<figure>");
        if (!cell->thumbnail)
            builder_add(builder, "<div class='none' style='aspect-ratio:%d/%d'>too slow to draw</div>",
                        ladder->thumbnail.width, ladder->thumbnail.height);
        if (cell->thumbnail && !add_picture(builder, ladder->thumbnail, cell->thumbnail, error)) return false;
        builder_add(builder, "<figcaption class='%s'>%s: %d of %d right</figcaption></figure>\n",
                    cell_share(cell) < BREAKDOWN_SHARE ? "wrong" : "", ladder->methods[method]->label,
                    cell->right, cell->judged);
    }
    builder_add(builder, "</div>\n");
    return true;
}

static void add_summary(StringBuilder *builder, const Ladder *ladder) {
    const Rung *deepest = &ladder->rungs[ladder->rung_count - 1];
    builder_add(builder, "<table>\n<tr><th>Method<th>Breaks down at<th>Time for a pixel at %s\n",
                deepest->zoom);
    for (int method = 0; method < ladder->method_count; method++) {
        const Rung *broken = ladder_breakdown(ladder, method);
        builder_add(builder, "<tr><td><span style='color:%s'>&#9632;</span> %s<td class='%s'>%s<td>%s\n",
                    color_of(ladder->methods[method]), ladder->methods[method]->label, broken ? "wrong" : "",
                    broken ? broken->zoom : "holds throughout",
                    cell_cost_text(ladder, &deepest->cells[method]).text);
    }
    builder_add(builder,
                "</table>\n<p>A method breaks down where under %.0f%% of its pixels are right. A ~ marks a "
                "cost that comes from a sample.</p>\n",
                100 * BREAKDOWN_SHARE);
}

bool ladder_add_html(StringBuilder *builder, const Ladder *ladder, const char *place_name, Error *error) {
    builder_add(builder, "<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n<meta name='viewport' "
                         "content='width=device-width'>\n<title>Hadal: the precision ladder</title>\n"
                         "<style>body{font:15px/1.5 sans-serif;color:#222;max-width:1000px;margin:2em "
                         "auto;padding:0 1em}table{border-collapse:collapse}"
                         "td,th{text-align:left;padding:2px 2em 2px 0;border-bottom:1px solid "
                         "#e4e4e4}.wrong{color:#c0203a}figure{margin:0}figcaption{font-size:13px}"
                         ".pictures{display:grid;grid-template-columns:repeat(auto-fill,minmax(235px,1fr));"
                         "gap:10px}img{width:100%%;display:block}"
                         ".none{background:#eee;color:#777;display:grid;place-items:center}</style>\n<h1>The "
                         "precision ladder</h1>\n<p>Place: <b>");
    add_escaped(builder, place_name);
    builder_add(builder,
                "</b>, at %dx%d. At each zoom, %d pixels are iterated directly in MPFR. A method's pixel is "
                "right if it shows a point within %g of a pixel of "
                "its centre. Pixels that are chaotic or do not escape are left out.</p>\n",
                ladder->size.width, ladder->size.height, ladder->pixels, ladder->tolerance);
    add_summary(builder, ladder);
    builder_add(builder, "<h2>Accuracy</h2>\n");
    ladder_add_accuracy_plot(builder, ladder);
    add_plot(builder, ladder, &(Axis){"worst error, in pixels", -8, 4, 2, true, log_error});
    builder_add(builder,
                "<h2>Cost</h2>\n<p>On one thread, with the %s kernels. A method that has broken down is not "
                "doing the same work.</p>\n",
                ladder->isa);
    add_plot(builder, ladder, &(Axis){"seconds for a pixel", -9, 0, 1, true, log_cost});
    builder_add(builder, "<h2>The same view by each method</h2>\n");
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++)
        if (rung->has_thumbnails && !add_pictures(builder, ladder, rung, error)) return false;
    builder_add(builder, "</html>\n");
    return true;
}
