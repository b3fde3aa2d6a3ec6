/* The ladder as a table for the terminal, as CSV and as JSON. */
#include "precision/ladder.h"

#include <inttypes.h>

NumberText cell_cost_text(const Ladder *ladder, const Cell *cell) {
    static const char *const units[] = {"ns", "us", "ms", "s"};
    double cost = 1e9 * cell->seconds / ladder->size.width / ladder->size.height;
    size_t unit = 0;
    for (; cost >= 999.5 && unit + 1 < COUNT_OF(units); unit++) cost /= 1000;
    NumberText text;
    (void)snprintf(text.text, sizeof text.text, "%s%.*f%s", cell->is_sampled ? "~" : "", cost < 9.95, cost,
                   units[unit]);
    return text;
}

static NumberText share_text(const Ladder *ladder, const Cell *cell) {
    (void)ladder;
    NumberText text = {"-"};
    if (cell->judged) (void)snprintf(text.text, sizeof text.text, "%.0f%%", floor(100 * cell_share(cell)));
    return text;
}

static NumberText error_text(const Ladder *ladder, const Cell *cell) {
    (void)ladder;
    NumberText text = {"-"};
    if (cell->judged)
        (void)snprintf(text.text, sizeof text.text, cell->errors.worst > 1e6 ? "lost" : "%.1g",
                       cell->errors.worst);
    return text;
}

static int column_width(const LadderMethod *method) {
    return strlen(method->name) < 7 ? 8 : 1 + (int)strlen(method->name);
}

static void add_grid(StringBuilder *builder, const Ladder *ladder,
                     NumberText (*text_of)(const Ladder *, const Cell *)) {
    builder_add(builder, "%-12s", "zoom");
    for (int method = 0; method < ladder->method_count; method++)
        builder_add(builder, "%*s", column_width(ladder->methods[method]), ladder->methods[method]->name);
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++) {
        builder_add(builder, "\n%-12s", rung->zoom);
        for (int method = 0; method < ladder->method_count; method++)
            builder_add(builder, "%*s", column_width(ladder->methods[method]),
                        text_of(ladder, &rung->cells[method]).text);
    }
    builder_add(builder, "\n\n");
}

void ladder_add_table(StringBuilder *builder, const Ladder *ladder) {
    builder_add(builder, "Pixels within %g of a pixel of the truth, at %dx%d\n", ladder->tolerance,
                ladder->size.width, ladder->size.height);
    add_grid(builder, ladder, share_text);
    builder_add(builder, "Worst error, in pixels\n");
    add_grid(builder, ladder, error_text);
    builder_add(builder, "Time for a pixel on one thread (%s); ~ marks a cost that comes from a sample\n",
                ladder->isa);
    add_grid(builder, ladder, cell_cost_text);
    builder_add(builder, "First zoom at which under %.0f%% of the pixels are right\n", 100 * BREAKDOWN_SHARE);
    for (int method = 0; method < ladder->method_count; method++) {
        const Rung *rung = ladder_breakdown(ladder, method);
        builder_add(builder, "  %-22s%s\n", ladder->methods[method]->label, rung ? rung->zoom : "none");
    }
}

void ladder_add_csv(StringBuilder *builder, const Ladder *ladder) {
    builder_add(builder, "zoom,iterations,method,judged,right,median_error,worst_error,seconds,sampled\n");
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++) {
        for (int method = 0; method < ladder->method_count; method++) {
            const Cell *cell = &rung->cells[method];
            builder_add(builder, "%s,%" PRId64 ",%s,%d,%d,%g,%g,%g,%d\n", rung->zoom, rung->limit,
                        ladder->methods[method]->name, cell->judged, cell->right, cell->errors.median,
                        cell->errors.worst, cell->seconds, cell->is_sampled);
        }
    }
}

void ladder_add_json(StringBuilder *builder, const Ladder *ladder) {
    builder_add(
        builder,
        "{\n  \"width\": %d,\n  \"height\": %d,\n  \"tolerance\": %s,\n  \"isa\": \"%s\",\n  \"methods\": [",
        ladder->size.width, ladder->size.height, format_json(ladder->tolerance).text, ladder->isa);
    for (int method = 0; method < ladder->method_count; method++) {
        const Rung *broken = ladder_breakdown(ladder, method);
        builder_add(builder, "%s\n    {\"name\": \"%s\", \"breaks_down_at\": %s%s%s, \"rungs\": [",
                    method ? "," : "", ladder->methods[method]->name, broken ? "\"" : "",
                    broken ? broken->zoom : "null", broken ? "\"" : "");
        for (int k = 0; k < ladder->rung_count; k++) {
            const Cell *cell = &ladder->rungs[k].cells[method];
            builder_add(builder,
                        "%s\n      {\"zoom\": \"%s\", \"judged\": %d, \"right\": %d, \"median_error\": %s, "
                        "\"worst_error\": %s, \"seconds\": %s, \"sampled\": %s}",
                        k ? "," : "", ladder->rungs[k].zoom, cell->judged, cell->right,
                        format_json(cell->errors.median).text, format_json(cell->errors.worst).text,
                        format_json(cell->seconds).text, cell->is_sampled ? "true" : "false");
        }
        builder_add(builder, "]}");
    }
    builder_add(builder, "\n  ]\n}\n");
}
