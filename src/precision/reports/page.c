/* The ladder as one HTML page, with its plots and pictures inside it. */
#include "base/text/base64.h"
#include "format/picture/picture.h"
#include "precision/reports/reports.h"

#include <limits.h>
#include <stdlib.h>

/* A hidden check box enlarges each picture, and radio buttons place the marks, so the page needs no script.
 */
static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n"
    "<meta name='viewport' content='width=device-width'>\n<title>Hadal: the precision "
    "ladder</title>\n<style>\n"
    "body{font:15px/1.5 sans-serif;color:#222;max-width:1300px;margin:2em auto;padding:0 1em}\n"
    "p{max-width:62em}svg{display:block;max-width:1100px}small{color:#666}h2{margin-top:1.6em}\n"
    "table{border-collapse:collapse;border-block:2px solid #222}th{border-bottom:1px solid #222}\n"
    "td,th{text-align:left;padding:3px 2em 3px .5em;vertical-align:top}td{border-bottom:1px solid #e4e4e4}\n"
    ".grid{overflow-x:auto;font-size:13px;line-height:1.3}.grid td,.grid th{padding:4px 8px}\n"
    ".grid td{white-space:nowrap}\n"
    ".holds{color:#176b45}.unsettled{color:#666}.flawed{color:#a84d00}.broken{color:#c01030}\n"
    "td.holds{color:#222}td.unsettled{background:#eee}td.flawed{background:#fff1dc}td.broken{background:#"
    "fde8e8}\n"
    ".pictures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,480px),1fr));gap:20px}\n"
    "figure{margin:0;break-inside:avoid}figcaption{font-size:13px;line-height:1.4;margin-top:5px}\n"
    "figure label{display:block;aspect-ratio:var(--shape);cursor:zoom-in}\n"
    "figure input{position:absolute;opacity:0}input:focus-visible+.shade{outline:2px solid #2f7fd0}\n"
    ".shade,.frame{display:block}.frame{position:relative;aspect-ratio:var(--shape)}\n"
    "img{position:absolute;width:100%;height:100%}.coarse img,:checked+.shade "
    "img{image-rendering:pixelated}\n"
    ":checked+.shade{position:fixed;inset:0;z-index:1;background:#111e;display:grid;place-items:center;"
    "cursor:zoom-out}\n"
    ":checked+.shade .frame{width:min(98vw,98vh*var(--shape))}\n"
    "figcaption{display:flow-root}\n"
    "#below:checked~* .marks{width:22%;height:22%;right:1px;top:calc(100% + 6px);outline:1px solid #888;"
    "image-rendering:auto}\n"
    "#below:checked~* .marked "
    "figcaption::before{content:'';float:right;width:24%;aspect-ratio:var(--shape)}\n"
    "#below:checked~* :checked+.shade .marks{display:none}\n"
    "#over:checked~* .marks{opacity:.75}#hidden:checked~* .marks{display:none}\n"
    "</style>\n";

static void add_escaped(StringBuilder *builder, const char *text) {
    for (; *text; text++) builder_add(builder, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
}

static bool add_picture(StringBuilder *builder, const char *attributes, Size size, const uint8_t *rgb,
                        Error *error) {
    const size_t most = picture_most_bytes(3 * (size_t)size.width * (size_t)size.height, size.height);
    Bytes png = {malloc(most), most};
    const bool ok = (png.start || fail_memory(error, "a picture")) &&
                    picture_encode("a picture", &(PictureHead){size, 1, 0, NULL, NULL}, rgb, &png, error);
    builder_add(builder, "<img %s src='data:image/png;base64,", attributes);
    if (ok) base64_add(builder, png.start, png.count);
    builder_add(builder, "'>");
    free(png.start);
    return ok;
}

/* Such as 2,073,600. */
static NumberText grouped(int64_t count) {
    NumberText text;
    if (count < 1000)
        (void)snprintf(text.text, sizeof text.text, "%d", (int)count);
    else
        (void)snprintf(text.text, sizeof text.text, "%.20s,%03d", grouped(count / 1000).text,
                       (int)(count % 1000));
    return text;
}

static void add_caption(StringBuilder *builder, const LadderMethod *method, const Outcome *outcome) {
    static const char *const VERDICTS[] = {"no wrong pixel found", "unsettled", "has wrong pixels", "wrong"};
    const Disputes *disputes = &outcome->disputes;
    const Standing standing = outcome_standing(outcome);
    builder_add(builder, "<figcaption><b>%s: <span class='%s'>%s</span>.</b> ", method->label,
                standing_name(standing), VERDICTS[standing]);
    if (disputes->disputed)
        builder_add(builder, "%s of %s pixels disputed; MPFR checked %s and found %s wrong. ",
                    grouped(disputes->disputed).text, grouped(disputes->compared).text,
                    grouped(disputes->checked).text, grouped(disputes->wrong).text);
    else if (disputes->compared)
        builder_add(builder, "None of %s pixels disputed. ", grouped(disputes->compared).text);
    if (!outcome->judged)
        builder_add(builder, "No random pixel could be judged.");
    else if (outcome->right == outcome->judged && disputes->wrong)
        builder_add(builder, "The %d random pixels missed them (95%% interval %s%% right).", outcome->judged,
                    outcome_interval_text(outcome).text);
    else
        builder_add(builder, "Random sample: %d of %d right (95%% interval %s%%).", outcome->right,
                    outcome->judged, outcome_interval_text(outcome).text);
    const OutcomePicture *picture = &outcome->picture;
    builder_add(builder, " <small>%d&times;%d", picture->size.width, picture->size.height);
    if (picture->samples > 1)
        builder_add(builder, ", each the mean of %d&times;%d", picture->samples, picture->samples);
    builder_add(builder, "</small></figcaption>");
}

static bool add_figure(StringBuilder *builder, const Ladder *ladder, const Rung *rung, int method,
                       Error *error) {
    const OutcomePicture *picture = &rung->outcomes[method].picture;
    builder_add(builder,
                "<figure%s><label><input type='checkbox' aria-label='enlarge'><span class='shade'>"
                "<span class='frame%s'>",
                picture->marks ? " class='marked'" : "",
                picture->size.width < PICTURE_WIDTH ? " coarse" : "");
    char attributes[128];
    (void)snprintf(attributes, sizeof attributes, "alt='%s at %s'", ladder->methods[method]->label,
                   rung->zoom);
    if (!add_picture(builder, attributes, picture->size, picture->rgb, error) ||
        (picture->marks &&
         !add_picture(builder, "class='marks' alt='its wrong pixels'", picture->size, picture->marks, error)))
        return false;
    builder_add(builder, "</span></span></label>");
    add_caption(builder, ladder->methods[method], &rung->outcomes[method]);
    builder_add(builder, "</figure>\n");
    return true;
}

static bool add_pictures(StringBuilder *builder, const Ladder *ladder, Error *error) {
    builder_add(
        builder,
        "<h2>The same view by each method</h2>\n<p>These are the pixels that were compared; a slow method "
        "draws fewer. Click a picture to enlarge it. Its map shows <b style='color:#c01030'>wrong "
        "pixels</b>, and "
        "<b style='color:#ea7468'>disputed ones</b> that MPFR did not check.</p>\nMaps:\n"
        "<input type='radio' name='maps' id='below' checked><label for='below'>below the picture</label>\n"
        "<input type='radio' name='maps' id='over'><label for='over'>over the picture</label>\n"
        "<input type='radio' name='maps' id='hidden'><label for='hidden'>hidden</label>\n");
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++) {
        if (!rung->outcomes[0].picture.rgb) continue;
        builder_add(builder, "<h3>Zoom %s</h3>\n<div class='pictures' style='--shape:%d/%d'>\n", rung->zoom,
                    ladder->size.width, ladder->size.height);
        for (int method = 0; method < ladder->method_count; method++)
            if (!add_figure(builder, ladder, rung, method, error)) return false;
        builder_add(builder, "</div>\n");
    }
    return true;
}

/* The least at any zoom. MPFR is compared with nothing. */
static NumberText least_compared(const Ladder *ladder, int method) {
    int least = INT_MAX;
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++)
        if (rung->outcomes[method].disputes.compared < least)
            least = rung->outcomes[method].disputes.compared;
    return least ? grouped(least) : (NumberText){"-"};
}

static void add_summary(StringBuilder *builder, const Ladder *ladder) {
    static const char *const VERDICTS[] = {"holds throughout", "unsettled at ", "has wrong pixels at ",
                                           "breaks down at "};
    const Rung *deepest = &ladder->rungs[ladder->rung_count - 1];
    builder_add(builder,
                "<table>\n<tr><th>Method<th>Verdict<th>First wrong pixel<th>Fewest pixels compared"
                "<th>Time for a pixel at %s\n",
                deepest->zoom);
    for (int method = 0; method < ladder->method_count; method++) {
        const Standing standing = ladder_standing(ladder, method);
        const Rung *flawed = ladder_first_at(ladder, method, STANDING_FLAWED);
        builder_add(builder,
                    "<tr><td><span style='color:%s'>&#9632;</span> %s<td><span class='%s'>%s%s</span>",
                    ladder_color(ladder->methods[method]), ladder->methods[method]->label,
                    standing_name(standing), VERDICTS[standing],
                    standing == STANDING_HOLDS ? "" : ladder_first_at(ladder, method, standing)->zoom);
        builder_add(builder, "<td>%s<td>%s<td>%s\n", flawed ? flawed->zoom : "none found",
                    least_compared(ladder, method).text,
                    outcome_cost_text(ladder, &deepest->outcomes[method]).text);
    }
    builder_add(
        builder,
        "</table>\n<p>A method breaks down where under %.0f%% of its pixels are right. It is unsettled where "
        "no random pixel could be judged, or disputes were left unchecked. A ~ marks a cost that comes from "
        "a sample.</p>\n",
        100 * BREAKDOWN_SHARE);
}

static void add_grid(StringBuilder *builder, const Ladder *ladder) {
    builder_add(builder,
                "<p>The share of the random pixels that are right, with its 95%% Wilson interval. Below it: "
                "how many of the disputed pixels that MPFR checked are wrong.</p>\n"
                "<div class='grid'><table>\n<tr><th>Zoom");
    for (int method = 0; method < ladder->method_count; method++)
        builder_add(builder, "<th>%s", ladder->methods[method]->label);
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++) {
        builder_add(builder, "\n<tr><td><b>%s</b>", rung->zoom);
        for (const Outcome *outcome = rung->outcomes; outcome < rung->outcomes + ladder->method_count;
             outcome++) {
            builder_add(builder, "<td class='%s'>%s <small>%s</small>",
                        standing_name(outcome_standing(outcome)), outcome_share_text(outcome).text,
                        outcome_interval_text(outcome).text);
            if (outcome_standing(outcome) == STANDING_UNSETTLED)
                builder_add(builder, "<br>unsettled");
            else if (outcome->disputes.disputed)
                builder_add(builder, "<br>%d/%d wrong", outcome->disputes.wrong, outcome->disputes.checked);
        }
    }
    builder_add(builder, "\n</table></div>\n");
}

static void add_references(StringBuilder *builder, const Ladder *ladder) {
    if (!ladder->compares_references) return;
    builder_add(builder,
                "<h2>The reference orbit</h2>\n<p>One step by the default arithmetic, and by MPFR alone. The "
                "difference is "
                "the largest between their points, as a share of the point.</p>\n"
                "<table>\n<tr><th>Zoom<th>Steps<th>Default<th>MPFR<th>Difference<th>Default arithmetic\n");
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++) {
        const ReferenceContest *contest = &rung->references;
        builder_add(builder, "<tr><td><b>%s</b><td>%s<td>%s<td>%s<td>%.1g<td>%s\n", rung->zoom,
                    grouped(contest->steps).text, brief_time_text("", contest->auto_seconds).text,
                    brief_time_text("", contest->mpfr_seconds).text, contest->difference,
                    contest->arithmetic.text);
    }
    builder_add(builder, "</table>\n");
}

bool ladder_add_html(StringBuilder *builder, const Ladder *ladder, const char *place_name, Error *error) {
    builder_add(builder, "%s<h1>The precision ladder</h1>\n<p>Place: <b>", HEAD);
    add_escaped(builder, place_name);
    builder_add(builder,
                "</b>, at %d&times;%d. A pixel is right if it shows a point within %g of a pixel of its "
                "centre, as direct "
                "iteration in MPFR decides. At each zoom, %d random pixels give the share that is right, "
                "leaving out those "
                "that are chaotic or rightly do not escape. Each method's picture is also compared with that "
                "of the default "
                "engine, and MPFR checks the disputed pixels, on which they disagree.</p>\n",
                ladder->size.width, ladder->size.height, ladder->tolerance, ladder->pixels);
    add_summary(builder, ladder);
    builder_add(builder, "<h2>Accuracy</h2>\n");
    ladder_add_accuracy_plot(builder, ladder);
    add_grid(builder, ladder);
    if (!add_pictures(builder, ladder, error)) return false;
    builder_add(builder, "<h2>Worst error</h2>\n<p>Of the random and the checked pixels. Values off the "
                         "scale lie at its ends.</p>\n");
    ladder_add_error_plot(builder, ladder);
    builder_add(builder,
                "<h2>Cost</h2>\n<p>On one thread, with the %s kernels. A method that has broken down is not "
                "doing the same work.</p>\n",
                ladder->isa);
    ladder_add_cost_plot(builder, ladder);
    add_references(builder, ladder);
    builder_add(builder, "</html>\n");
    return true;
}
