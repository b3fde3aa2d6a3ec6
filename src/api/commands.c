/* The public functions that do what locate, verify and zoom do. */
#include "api/call.h"
#include "base/system/errand.h"
#include "command/locate.h"
#include "command/sequence.h"
#include "command/sequence_warnings.h"
#include "command/verify.h"
#include "sequence/film/film.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    Call call;
    const char *const *options;
    const char *path;
    char *report;
} Request;

/* The words of locate hold nothing that JSON must escape. */
static void add_note(void *context, const char *message) {
    StringBuilder *json = context;
    builder_add(json, "%s\"%s\"", json->text && json->text[json->length - 1] == '"' ? ", " : "", message);
}

static bool locate(void *context, Error *error) {
    Request *request = context;
    Call *call = &request->call;
    LocateOptions options = {0};
    if (!call_read_options(call, request->options,
                           (Names){LOCATE_OPTIONS, LOCATE_OPTION_COUNT, sizeof(Option)}, "output survey",
                           &options, error))
        return false;
    warn_of_locating(&call->arguments, &options.request);
    StringBuilder json = {0};
    Periods periods;
    builder_add(&json, "{\"notes\": [");
    if (!locate_scene(call->arguments.scene, &options.request, (Listener){add_note, &json}, &call->monitor,
                      &periods, error))
        return free(json.text), false;
    builder_add(&json, "], \"period\": %" PRId64 ", \"preperiod\": %" PRId64 "}\n", periods.period,
                periods.preperiod);
    return builder_finish(&json, &request->report, error);
}

char *hadal_locate(hadal_scene *scene, const char *const *options, hadal_progress *progress, void *user,
                   hadal_error *error) {
    Request request = {.options = options};
    if (call_init(&request.call, scene, options, progress, user, error) &&
        run_on_own_thread(locate, &request, error)) {
        scene_swap(scene, request.call.arguments.scene);
        scene_begin_source(scene, NULL);
    }
    call_clear(&request.call);
    return request.report;
}

static bool take_whole_view(const Call *call, const char *command, Error *error) {
    arguments_drop_crop(&call->arguments, command);
    return arguments_refuse_morphs(&call->arguments, command, error);
}

static bool verify(void *context, Error *error) {
    Request *request = context;
    Call *call = &request->call;
    VerifyOptions options = {0};
    VerifyRun run = {0};
    const bool ok = call_read_options(call, request->options,
                                      (Names){VERIFY_OPTIONS, VERIFY_OPTION_COUNT, sizeof(Option)}, "json",
                                      &options, error) &&
                    take_whole_view(call, "verify", error) &&
                    verify_run_judge(&run, &call->arguments, &options, &call->monitor, error) &&
                    verify_run_write(&run, error) && verify_case_json(&run.subject, &request->report, error);
    verify_run_clear(&run);
    return ok;
}

char *hadal_verify(const hadal_scene *scene, const char *const *options, hadal_progress *progress, void *user,
                   hadal_error *error) {
    Request request = {.options = options};
    if (call_init(&request.call, scene, options, progress, user, error))
        (void)run_on_own_thread(verify, &request, error);
    call_clear(&request.call);
    return request.report;
}

void hadal_report_free(char *report) { free(report); }

static bool zoom(void *context, Error *error) {
    Request *request = context;
    Call *call = &request->call;
    SequenceOptions options = {0};
    Sequence sequence = {0};
    bool ok = call_read_options(call, request->options,
                                (Names){SEQUENCE_OPTIONS, SEQUENCE_OPTION_COUNT, sizeof(Option)},
                                "output dry-run timeline print-keys", &options, error);
    options.output = request->path;
    ok = ok && take_whole_view(call, "zoom", error) &&
         sequence_begin(&sequence, &call->arguments, &options, true, NULL, error);
    if (ok) warn_of_sequence(&call->arguments, &sequence);
    ok = ok && film_render(&sequence, &call->monitor, error) &&
         call_check_tally(call, &sequence.tally, &sequence.timeline.settings, error);
    sequence_clear(&sequence);
    return ok;
}

bool hadal_zoom(const hadal_scene *scene, const char *path, const char *const *options,
                hadal_progress *progress, void *user, hadal_error *error) {
    Request request = {.options = options, .path = path};
    const bool ok = call_init(&request.call, scene, options, progress, user, error) &&
                    run_on_own_thread(zoom, &request, error);
    call_clear(&request.call);
    return ok;
}
