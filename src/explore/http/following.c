#include "explore/http/following.h"

#include "base/files/path.h"
#include "base/hash.h"
#include "format/location/scene_file.h"
#include "still/setup.h"

/* By name, because many editors save by renaming a new file. */
static uint64_t stamp_of(TextList files) {
    uint64_t stamp = 0;
    for (size_t k = 0; k < files.count; k++) {
        const FileStatus status = file_status(files.items[k]);
        const uint64_t parts[] = {status.identity, (uint64_t)status.bytes, (uint64_t)(1e6 * status.changed)};
        for (size_t part = 0; part < COUNT_OF(parts); part++) stamp = hash_mix(stamp ^ parts[part]);
    }
    return stamp;
}

static bool take_scene(Following *following, const Scene *scene, Error *error) {
    Scene *whole;
    json_t *object = NULL;
    const bool ok = scene_whole(scene, &whole, error) && json_from_placed_scene(whole, &object, error);
    hadal_scene_free(whole);
    if (ok) json_decref(following->scene), following->scene = object;
    return ok;
}

bool following_init(Following *following, SceneOrigin origin, Error *error) {
    const uint64_t stamp = stamp_of(origin.files);
    *following = (Following){origin, PTHREAD_MUTEX_INITIALIZER, stamp, stamp, .version = 1};
    return take_scene(following, origin.scene, error);
}

void following_clear(Following *following) { json_decref(following->scene); }

static bool reread(Following *following, Error *error) {
    const SceneOrigin *origin = &following->origin;
    for (size_t k = 0; k < origin->files.count; k++)
        if (is_special_file(origin->files.items[k]))
            return reject(error, "'%s' is no longer a file", origin->files.items[k]);
    Scene *scene = NULL;
    const bool ok = origin->reread(origin->context, &scene, error) && take_scene(following, scene, error);
    hadal_scene_free(scene);
    return ok;
}

/* Half of a file may be a good scene of another place, so the files must first have been left alone. */
static void catch_up(Following *following) {
    static const double QUIET_SECONDS = 0.1;
    const uint64_t stamp = stamp_of(following->origin.files);
    if (stamp != following->seen_stamp)
        following->seen_stamp = stamp, following->seen_since = clock_seconds();
    if (stamp == following->read_stamp || clock_seconds() - following->seen_since < QUIET_SECONDS) return;
    following->read_stamp = stamp;
    following->version++;
    if (reread(following, &following->fault)) following->fault = (Error){0};
}

json_t *following_news(Following *following, int64_t known) {
    pthread_mutex_lock(&following->lock);
    catch_up(following);
    json_t *news =
        known == following->version
            ? json_object()
            : json_pack("{s:I, s:o, s:o, s:b}", "version", (json_int_t)following->version, "scene",
                        json_deep_copy(following->scene), "error", json_from_text(following->fault.message),
                        "isFollowed", following->origin.files.count > 0);
    pthread_mutex_unlock(&following->lock);
    return news;
}
