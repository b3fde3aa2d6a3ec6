/* The ladder's plots, as SVG. */
#include "precision/reports/reports.h"

enum { PLOT_WIDTH = 940, PLOT_HEIGHT = 420, LEFT = 76, RIGHT = 190, TOP = 34, BOTTOM = 72, LEGEND_LINE = 18 };

/* Points that have no value lie in a row of their own, so far below the axis. A cross can be lost among
 * the points at 100%, so a row above them has a bar for each. */
enum { NO_VALUE_DROP = 15, WRONG_ROW = TOP - 20 };

static const char *const COLORS[] = {"#d1495b", "#ee8f2d", "#b5a21f", "#8a5a44", "#555555", "#c24fb6",
                                     "#7a5cd6", "#2f7fd0", "#7cc47f", "#1c9a68", "#12606b"};

const char *ladder_color(const LadderMethod *method) {
    return COLORS[(size_t)(method - (const LadderMethod *)ladder_methods().rows) % COUNT_OF(COLORS)];
}

typedef struct {
    const char *title;
    double low, high, step;
    bool is_share; /* in percent, with intervals; otherwise it is a power of ten */
    double (*value)(const Ladder *ladder, const Outcome *outcome);
} Axis;

static double rung_width(const Ladder *ladder) {
    return (double)(PLOT_WIDTH - LEFT - RIGHT) / ladder->rung_count;
}

/* The methods stand side by side at each zoom, so that equal values can all be seen. */
static double x_of(const Ladder *ladder, int rung, int method) {
    const double apart = smaller(0.85 * rung_width(ladder) / ladder->method_count, 14);
    return LEFT + rung_width(ladder) * (rung + 0.5) + apart * (method - (ladder->method_count - 1) / 2.0);
}

static double y_of(const Axis *axis, double value) {
    if (isnan(value)) return PLOT_HEIGHT - BOTTOM + NO_VALUE_DROP;
    return TOP + (PLOT_HEIGHT - TOP - BOTTOM) * (axis->high - larger(smaller(value, axis->high), axis->low)) /
                     (axis->high - axis->low);
}

static void add_point(StringBuilder *builder, double x, double y, Standing standing) {
    if (standing >= STANDING_FLAWED)
        builder_add(builder, "<path d='M%.1f %.1f l7 7 m-7 0 l7 -7' stroke-width='1.6'/>", x - 3.5, y - 3.5);
    else
        builder_add(builder, "<circle cx='%.1f' cy='%.1f' %s/>", x, y,
                    standing == STANDING_HOLDS ? "r='2' stroke='none'" : "r='3' fill='#fff'");
}

static void add_series(StringBuilder *builder, const Ladder *ladder, const Axis *axis, int method) {
    const char *color = ladder_color(ladder->methods[method]);
    builder_add(builder,
                "<g stroke='%s' fill='%s'><polyline fill='none' stroke-width='1.3' opacity='0.6' points='",
                color, color);
    for (int k = 0; k < ladder->rung_count; k++) {
        const double value = axis->value(ladder, &ladder->rungs[k].outcomes[method]);
        if (!isnan(value)) builder_add(builder, "%.1f,%.1f ", x_of(ladder, k, method), y_of(axis, value));
    }
    builder_add(builder, "'/>\n");
    for (int k = 0; k < ladder->rung_count; k++) {
        const Outcome *outcome = &ladder->rungs[k].outcomes[method];
        const double x = x_of(ladder, k, method);
        builder_add(builder, "<g><title>%s at %s: %s; %s of the sample right, 95%% interval %s%%</title>",
                    ladder->methods[method]->label, ladder->rungs[k].zoom,
                    standing_name(outcome_standing(outcome)), outcome_share_text(outcome).text,
                    outcome_interval_text(outcome).text);
        if (axis->is_share && outcome->judged)
            builder_add(builder, "<path d='M%.1f %.1f h3 m-1.5 0 V%.1f m-1.5 0 h3' fill='none'/>", x - 1.5,
                        y_of(axis, 100 * outcome_interval(outcome).low),
                        y_of(axis, 100 * outcome_interval(outcome).high));
        if (axis->is_share && outcome_standing(outcome) >= STANDING_FLAWED)
            builder_add(builder, "<path d='M%.1f %d v10' stroke-width='2.8'/>", x, WRONG_ROW - 5);
        add_point(builder, x, y_of(axis, axis->value(ladder, outcome)), outcome_standing(outcome));
        builder_add(builder, "</g>\n");
    }
    builder_add(builder, "</g>\n");
}

static void add_legend(StringBuilder *builder, const Ladder *ladder, const Axis *axis) {
    static const char *const POINTS[] = {"no wrong pixel found", "unsettled", "has wrong pixels"};
    const int x = PLOT_WIDTH - RIGHT + 16;
    int y = TOP + 4;
    for (int method = 0; method < ladder->method_count; method++, y += LEGEND_LINE)
        builder_add(builder,
                    "<path d='M%d %d h22' stroke='%s' stroke-width='3'/><text x='%d' y='%d'>%s</text>\n", x,
                    y, ladder_color(ladder->methods[method]), x + 28, y + 4, ladder->methods[method]->label);
    y += LEGEND_LINE / 2;
    for (Standing standing = 0; standing <= STANDING_FLAWED; standing++, y += LEGEND_LINE) {
        builder_add(builder, "<g stroke='#333'>");
        add_point(builder, x + 11, y, standing);
        builder_add(builder, "</g><text x='%d' y='%d'>%s</text>\n", x + 28, y + 4, POINTS[standing]);
    }
    if (axis->is_share)
        builder_add(builder,
                    "<path d='M%d %d h4 m-2 0 v12 m-2 0 h4' stroke='#333'/><text x='%d' y='%d'>95%% "
                    "interval</text>\n",
                    x + 9, y - 6, x + 28, y + 4);
}

static bool lacks_a_value(const Ladder *ladder, const Axis *axis) {
    for (int k = 0; k < ladder->rung_count; k++)
        for (int method = 0; method < ladder->method_count; method++)
            if (isnan(axis->value(ladder, &ladder->rungs[k].outcomes[method]))) return true;
    return false;
}

static void add_axes(StringBuilder *builder, const Ladder *ladder, const Axis *axis) {
    for (int k = 0; k < ladder->rung_count; k++) {
        const double left = LEFT + k * rung_width(ladder);
        if (k % 2)
            builder_add(builder, "<rect x='%.1f' y='%d' width='%.1f' height='%d' fill='#f6f6f6'/>", left, TOP,
                        rung_width(ladder), PLOT_HEIGHT - TOP - BOTTOM);
        builder_add(builder, "<text transform='translate(%.1f %d) rotate(-40)' text-anchor='end'>%s</text>\n",
                    left + rung_width(ladder) / 2 + 8, PLOT_HEIGHT - BOTTOM + 28, ladder->rungs[k].zoom);
    }
    for (int k = 0; axis->low + k * axis->step <= axis->high; k++) {
        const double tick = axis->low + k * axis->step, y = y_of(axis, tick);
        builder_add(builder,
                    "<path d='M%d %.1f H%d' stroke='#e4e4e4'/><text x='%d' y='%.1f' text-anchor='end'>", LEFT,
                    y, PLOT_WIDTH - RIGHT, LEFT - 6, y + 4);
        builder_add(builder, axis->is_share ? "%.0f%%</text>\n" : "1e%.0f</text>\n", tick);
    }
    if (axis->is_share)
        builder_add(builder, "<text x='%d' y='%d' text-anchor='end'>any wrong</text>\n", LEFT - 6,
                    WRONG_ROW + 4);
    if (lacks_a_value(ladder, axis))
        builder_add(builder, "<text x='%d' y='%.1f' text-anchor='end'>unjudged</text>\n", LEFT - 6,
                    y_of(axis, NAN) + 4);
    builder_add(builder,
                "<text transform='translate(14 %d) rotate(-90)' text-anchor='middle'>%s</text>\n"
                "<text x='%d' y='%d' text-anchor='middle'>zoom</text>\n",
                (PLOT_HEIGHT + TOP - BOTTOM) / 2, axis->title, (PLOT_WIDTH + LEFT - RIGHT) / 2,
                PLOT_HEIGHT - 4);
}

static void add_plot(StringBuilder *builder, const Ladder *ladder, const Axis *axis) {
    builder_add(builder,
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' "
                "font-size='12' fill='#333'>\n<rect width='100%%' height='100%%' fill='#fff'/>\n",
                PLOT_WIDTH, PLOT_HEIGHT);
    add_axes(builder, ladder, axis);
    for (int method = 0; method < ladder->method_count; method++) add_series(builder, ladder, axis, method);
    add_legend(builder, ladder, axis);
    builder_add(builder, "</svg>\n");
}

static double percent_right(const Ladder *ladder, const Outcome *outcome) {
    return (void)ladder, 100 * outcome_share(outcome);
}
static double log_error(const Ladder *ladder, const Outcome *outcome) {
    return (void)ladder, log10(outcome_worst_error(outcome) + 1e-30);
}
static double log_cost(const Ladder *ladder, const Outcome *outcome) {
    return log10(outcome->seconds / ladder->size.width / ladder->size.height);
}

void ladder_add_accuracy_plot(StringBuilder *builder, const Ladder *ladder) {
    add_plot(builder, ladder, &(Axis){"random pixels that are right", 0, 100, 20, true, percent_right});
}

void ladder_add_error_plot(StringBuilder *builder, const Ladder *ladder) {
    add_plot(builder, ladder, &(Axis){"worst error, in pixels", -8, 4, 2, false, log_error});
}

void ladder_add_cost_plot(StringBuilder *builder, const Ladder *ladder) {
    add_plot(builder, ladder, &(Axis){"seconds for a pixel", -9, 0, 1, false, log_cost});
}
