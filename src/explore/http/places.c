#include "explore/http/places.h"

#include "base/files/folder.h"
#include "base/text/base64.h"
#include "format/save.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define TITLE_MARK "# Place: "

enum { MOST_DIGITS_OF_NUMBER = 15, TITLE_BYTES = 400 };

static bool place_path(const char *name, const char *ending, Path *path, Error *error) {
    const Path data = user_folder(FOR_DATA);
    if (!*data.text)
        return fail(error, "there is no home folder, nor %s, to keep places in",
                    user_folder_variable(FOR_DATA));
    return snprintf(path->text, sizeof path->text, "%s/hadal/places/%s%s", data.text, name, ending) <
               (int)sizeof path->text ||
           fail(error, "the name of the folder for places is too long");
}

/* What follows the number that the name begins with, or NULL if it does not. */
static const char *ending_of(const char *name) {
    const size_t digits = strspn(name, "0123456789");
    return digits && digits <= MOST_DIGITS_OF_NUMBER ? name + digits : NULL;
}

int places_open(const char *name) {
    Path path;
    const char *ending = ending_of(name);
    return ending && (strcmp(ending, ".toml") == 0 || strcmp(ending, ".jpg") == 0) &&
                   place_path(name, "", &path, &(Error){0}) && !is_special_file(path.text)
               ? file_open(path.text, TO_READ)
               : -1;
}

static json_t *place_json(const char *name) {
    char line[sizeof TITLE_MARK + TITLE_BYTES] = "";
    const int file = places_open(name);
    if (file >= 0 && read(file, line, sizeof line - 1) < 0) *line = '\0';
    if (file >= 0) (void)close(file);
    line[strcspn(line, "\r\n")] = '\0';
    return json_pack(
        "{s:s#, s:o}", "number", name, (int)(ending_of(name) - name), "title",
        json_from_text(strncmp(line, TITLE_MARK, strlen(TITLE_MARK)) == 0 ? line + strlen(TITLE_MARK) : ""));
}

bool places_list(json_t **list, Error *error) {
    Path path;
    *list = NULL;
    if (!place_path("", "", &path, error)) return false;
    Listing listing;
    if (!folder_list(path.text, &listing) && errno != ENOENT) {
        error_set(error, HADAL_FAILED, "cannot read '%s': %s", path.text, strerror(errno));
        return listing_clear(&listing), false;
    }
    *list = json_array();
    for (size_t k = 0; *list && k < listing.count; k++) {
        const char *name = listing.names[k];
        if (ending_of(name) && strcmp(ending_of(name), ".toml") == 0 &&
            json_array_append_new(*list, place_json(name)) != 0)
            json_decref(*list), *list = NULL;
    }
    listing_clear(&listing);
    return *list || fail_memory(error, "the places");
}

static bool make_folders(Path path, Error *error) {
    Path failed;
    return make_folders_above(path.text, TO_KEEP_OWN, &failed) ||
           fail(error, "cannot make '%s'; %s names another place", failed.text,
                user_folder_variable(FOR_DATA));
}

/* By the clock, so that places are in order. Making the thumbnail takes the number, also against other
 * explorers. */
static bool write_thumbnail(const char *letters, char *number, size_t room, Error *error) {
    Path path;
    int file = -1;
    for (int64_t moment = (int64_t)time(NULL) * 1000; file < 0; moment++) {
        (void)snprintf(number, room, "%" PRId64, moment);
        if (!place_path(number, ".jpg", &path, error) || !make_folders(path, error)) return false;
        file = file_open(path.text, TO_WRITE | TO_CREATE_NEW | TO_KEEP_OWN);
        if (file < 0 && errno != EEXIST)
            return fail(error, "cannot write '%s': %s", path.text, strerror(errno));
    }
    uint8_t *bytes = malloc(strlen(letters) + 1);
    const size_t count = bytes ? base64_decode(letters, bytes) : 0;
    const bool is_written = bytes && file_write_at(file, bytes, count, 0);
    free(bytes);
    return (close(file) == 0 && is_written) ||
           fail(error, "cannot write '%s': %s", path.text, strerror(errno));
}

static bool keep(json_t *request, Scene *scene, Error *error) {
    const char *title = json_string_value(json_object_get(request, "title")),
               *thumbnail = json_string_value(json_object_get(request, "thumbnail"));
    if (!title || !thumbnail || strlen(title) >= TITLE_BYTES || strpbrk(title, "\r\n"))
        return reject(error, "a place needs a thumbnail, and a short title on one line");
    char heading[sizeof TITLE_MARK + TITLE_BYTES], number[24] = "";
    (void)snprintf(heading, sizeof heading, TITLE_MARK "%s\n", title);
    Path path;
    const bool ok = json_to_scene(json_object_get(request, "scene"), scene, error) &&
                    write_thumbnail(thumbnail, number, sizeof number, error) &&
                    place_path(number, ".toml", &path, error) &&
                    write_scene_file(path.text, heading, scene, error);
    if (!ok) (void)places_remove(number, &(Error){0});
    return ok;
}

bool places_keep(Bytes body, Error *error) {
    /* Parsing takes many times the request's size. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    json_t *request = NULL;
    Scene *scene = hadal_scene_new();
    pthread_mutex_lock(&lock);
    const bool ok = (scene || fail_memory(error, "a scene")) && json_from_request(body, &request, error) &&
                    keep(request, scene, error);
    json_decref(request);
    pthread_mutex_unlock(&lock);
    hadal_scene_free(scene);
    return ok;
}

bool places_remove(const char *number, Error *error) {
    static const char *const ENDINGS[] = {".toml", ".jpg"};
    if (!ending_of(number) || *ending_of(number)) return reject(error, "there is no such place");
    for (size_t k = 0; k < COUNT_OF(ENDINGS); k++) {
        Path path;
        if (!place_path(number, ENDINGS[k], &path, error)) return false;
        if (!file_remove(path.text) && errno != ENOENT)
            return fail(error, "cannot remove '%s': %s", path.text, strerror(errno));
    }
    return true;
}
