#include "sequence/timeline/chart.h"

#include "base/text/number.h"
#include "format/text/toml.h"
#include "sequence/timeline/camera.h"

#include <string.h>

static void add_time(StringBuilder *builder, const Key *key) {
    builder_add(builder, "%s%s", format_real(key->moment.amount).text, key->moment.in_seconds ? "s" : "");
}

/* A pace that was found has only heights. */
static const char *value_of(const Key *key, NumberText *room) {
    if (key->text) return key->text;
    *room = format_power_of_two(key->height, 3);
    return room->text;
}

bool zoom_keys_text(const Timeline *timeline, char **text, Error *error) {
    StringBuilder builder = {0};
    const Curve *zoom = timeline->zoom;
    builder_add(&builder, "zoom=");
    if (zoom->shape == CURVE_SINE)
        builder_add(&builder, "sine:%s:%s:%s:%s", zoom->keys[0].text, zoom->keys[1].text,
                    format_real(zoom->cycles).text, format_real(zoom->phase).text);
    for (const Key *key = zoom->keys; zoom->shape != CURVE_SINE && key < zoom->keys + zoom->count; key++) {
        builder_add(&builder, "%s", key > zoom->keys ? "," : "");
        add_time(&builder, key);
        builder_add(&builder, ":%s", value_of(key, &(NumberText){""}));
    }
    return builder_finish(&builder, text, error);
}

static double seconds_at(const Timing *timing, const Curve *curve, const Key *key) {
    enum { HALVINGS = 50 };
    if (key->moment.in_seconds) return key->moment.amount;
    double before = 0, after = timing->steps;
    for (int k = 0; k < HALVINGS; k++)
        *(timing_progress(timing, curve->clock, (before + after) / 2) < key->time ? &before : &after) =
            (before + after) / 2;
    return after / timing->fps;
}

/* TOML's strings are JSON's too. A sine has no keys. */
static void add_curve(StringBuilder *builder, const Timing *timing, const char *name, const Curve *curve) {
    char plain[64];
    (void)snprintf(plain, sizeof plain, "%.*s", (int)strcspn(name, "="), name);
    builder_add(builder, "{\"name\": ");
    toml_add_string(builder, trim(plain));
    builder_add(builder, ", \"smooth\": %s, \"keys\": [", curve->shape == CURVE_SMOOTH ? "true" : "false");
    for (const Key *key = curve->keys; curve->shape != CURVE_SINE && key < curve->keys + curve->count;
         key++) {
        builder_add(builder, "%s{\"time\": \"", key > curve->keys ? ", " : "");
        add_time(builder, key);
        builder_add(builder, "\", \"seconds\": %.6f, \"value\": ", seconds_at(timing, curve, key));
        toml_add_string(builder, value_of(key, &(NumberText){""}));
        builder_add(builder, "}");
    }
    builder_add(builder, "]}");
}

bool timeline_json(const Timeline *timeline, char **text, Error *error) {
    const Timing *timing = &timeline->timing;
    StringBuilder builder = {0};
    builder_add(&builder, "{\"fps\": %s, \"frames\": %lld, \"frames_before_hold\": %lld, \"curves\": [",
                format_real(timing->fps).text, (long long)timing->frames, (long long)timing->moving_frames);
    for (size_t k = 0; k < timeline->variation_count; k++) {
        builder_add(&builder, "%s", k ? ", " : "");
        add_curve(&builder, timing, timeline->variations[k].spec, &timeline->variations[k].curve);
    }
    if (timeline->zoom == &timeline->own_zoom) {
        builder_add(&builder, "%s", timeline->variation_count ? ", " : "");
        add_curve(&builder, timing, "zoom", timeline->zoom);
    }
    builder_add(&builder, "], \"log10_zoom\": [");
    for (int64_t frame = 0; frame < timing->frames; frame++)
        builder_add(&builder, "%s%.6f", frame ? ", " : "",
                    camera_log_zoom(timeline, (double)frame) * log10(2));
    builder_add(&builder, "]}");
    return builder_finish(&builder, text, error);
}
