#include "precision/verify/case.h"

#include "format/raw/exr.h"
#include "format/raw/npy.h"
#include "still/in_memory.h"

static bool read_claims(VerifyCase *subject, const char *path, Error *error) {
    const RenderSetup *setup = &subject->setup;
    RawImage *raw_image = &subject->claims;
    if (is_exr_file(path) ? !exr_read(path, &setup->view, raw_image, error)
                          : !npy_read(path, raw_image, error))
        return false;
    const Size size = raw_image->size;
    if (size.width != setup->view.size.width || size.height != setup->view.size.height)
        return reject(error, "'%s' is %dx%d, and the view is not; add --size %dx%d", path, size.width,
                      size.height, size.width, size.height);
    if (!(raw_image->content & HAS_FRACTION))
        return reject(error, "'%s' lacks the channel NF, and whole counts cannot be judged", path);
    return raw_image->value_count >= setup->look.canvas.given_traps ||
           !scene_given(setup->scene, SETTING(TRAP), 0) ||
           reject(error, "'%s' has values for %d traps, and the scene has more", path,
                  raw_image->value_count);
}

bool verify_case_open(VerifyCase *subject, const Scene *scene, const VerifyRequest *request, Error *error) {
    return setup_init(&subject->setup, scene, error) &&
           (!request->against || read_claims(subject, request->against, error));
}

bool verify_case_prepare(VerifyCase *subject, const VerifyRequest *request, Monitor *monitor, Error *error) {
    RenderSetup *setup = &subject->setup;
    if (request->against && setup->settings.iterations) {
        setup->limit = setup->settings.iterations; /* and no reference is needed */
        return true;
    }
    return setup_prepare(setup, false, monitor, error) &&
           (request->against ||
            render_raw_image(setup, monitor, &subject->claims, NULL, &subject->tally, error));
}

static Allowance allowance_of(const VerifyRequest *request, int threads) {
    enum { USUAL_PIXELS = 400, USUAL_SECONDS = 60, MOST_TIMED_PIXELS = 1000000 };
    const bool is_timed = request->seconds > 0;
    return (Allowance){request->pixels ? request->pixels
                       : is_timed      ? MOST_TIMED_PIXELS
                                       : USUAL_PIXELS,
                       is_timed          ? request->seconds
                       : request->pixels ? INFINITY
                                         : USUAL_SECONDS,
                       (uint64_t)request->seed, threads};
}

bool verify_case_judge(VerifyCase *subject, const VerifyRequest *request, Monitor *monitor, Error *error) {
    const RenderSetup *setup = &subject->setup;
    const Canvas *canvas = &setup->look.canvas;
    const int values = subject->claims.value_count;
    const Court court = {
        .view = &setup->view,
        .limit = setup->limit,
        .tolerance = setup->settings.tolerance,
        .traps = {canvas->traps.items, values < canvas->given_traps ? values : canvas->given_traps}};
    return verify_raw_image(&subject->claims, court, allowance_of(request, setup->threads), monitor,
                            &subject->result, error);
}

bool verify_case_json(const VerifyCase *subject, char **text, Error *error) {
    StringBuilder json = {0};
    verification_add_json(&json, &subject->result, &subject->claims, subject->setup.settings.tolerance);
    return builder_finish(&json, text, error);
}

void verify_case_clear(VerifyCase *subject) {
    verification_clear(&subject->result);
    raw_image_clear(&subject->claims);
    setup_clear(&subject->setup);
}
