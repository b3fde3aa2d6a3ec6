#include "job/work.h"

#include "base/string_builder.h"
#include "base/text.h"
#include "base/text_file.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <zlib.h>

static const char SUFFIX[] = ".hadal-work", DESCRIPTION_FILE[] = "job.txt";

/* A CRC-32 and a length, as text; empty for a file that cannot be read. */
typedef struct {
    char text[40];
} Checksum;

static Path path_in(const Work *work, const char *name) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", work->folder, name);
    return path;
}

Path work_path(const Work *work, const char *kind, int64_t number, const char *extension) {
    char name[80];
    (void)snprintf(name, sizeof name, "%s-%06" PRId64 "%s", kind, number, extension);
    return path_in(work, name);
}

static Checksum checksum_text(unsigned long crc, uint64_t length) {
    Checksum checksum;
    (void)snprintf(checksum.text, sizeof checksum.text, "%08lx %" PRIu64, crc, length);
    return checksum;
}

static Checksum file_checksum(const char *path) {
    FILE *file = fopen(path, "rbe");
    if (!file) return (Checksum){""};
    unsigned char buffer[1 << 16];
    unsigned long crc = 0;
    uint64_t length = 0;
    for (size_t count; (count = fread(buffer, 1, sizeof buffer, file)); length += count)
        crc = crc32_z(crc, buffer, count);
    const bool failed = ferror(file);
    (void)fclose(file); /* only read from */
    return failed ? (Checksum){""} : checksum_text(crc, length);
}

static bool has_line(const char *text, const char *line, size_t length) {
    for (; *text; text += strcspn(text, "\n"), text += *text == '\n')
        if (strcspn(text, "\n") == length && strncmp(text, line, length) == 0) return true;
    return false;
}

static void list_missing_lines(StringBuilder *builder, const char *text, const char *other) {
    enum { MOST_LINES = 3 };
    int listed = 0;
    for (; *text && listed < MOST_LINES; text += strcspn(text, "\n"), text += *text == '\n') {
        const size_t length = strcspn(text, "\n");
        char line[100];
        (void)snprintf(line, sizeof line, "%.*s", (int)(length < sizeof line ? length : sizeof line - 1),
                       text);
        if (!has_line(other, text, length))
            builder_add(builder, "%s%s", listed++ ? ", " : "", quoted(trim(line)).text);
    }
    if (!listed) builder_add(builder, "no such line");
}

static bool reject_other_job(const Work *work, const char *old, Error *error) {
    StringBuilder builder = {0};
    list_missing_lines(&builder, old, work->description);
    builder_add(&builder, " where this has ");
    list_missing_lines(&builder, work->description, old);
    char *difference;
    if (!builder_finish(&builder, &difference, error)) return false;
    error_set(error, HADAL_BAD_INPUT,
              "an unfinished job had %s; use its settings, or --restart to discard '%s'", difference,
              work->folder);
    free(difference);
    return false;
}

/* The file is the description's checksum on a line of its own, and then the description. */
static Checksum description_checksum(const char *description) {
    return checksum_text(crc32_z(0, (const unsigned char *)description, strlen(description)),
                         strlen(description));
}

static bool check_earlier_job(Work *work, Error *error) {
    char *text = NULL, *rest = NULL;
    if (read_text_file(path_in(work, DESCRIPTION_FILE).text, &text, &(Error){0})) rest = text;
    const char *stated = split_next(&rest, '\n');
    const bool is_sound = rest && strcmp(stated, description_checksum(rest).text) == 0;
    work->exists = is_sound && strcmp(rest, work->description) == 0;
    const bool ok = !is_sound || work->exists || reject_other_job(work, rest, error);
    free(text);
    return ok;
}

bool work_open(Work *work, const char *output, const char *description, bool restart, Error *error) {
    *work = (Work){.description = strdup(description)};
    if (asprintf(&work->folder, "%s%s", output, SUFFIX) < 0) work->folder = NULL;
    if (!work->description || !work->folder) return fail_memory(error, "the job");
    return restart ? work_remove(work, error) : check_earlier_job(work, error);
}

bool work_describes(const char *output, const char *line) {
    Path path;
    char *text;
    (void)snprintf(path.text, sizeof path.text, "%s%s/%s", output, SUFFIX, DESCRIPTION_FILE);
    if (!read_text_file(path.text, &text, &(Error){0})) return false;
    const bool has = has_line(text, line, strlen(line));
    free(text);
    return has;
}

bool work_create(Work *work, Error *error) {
    if (work->exists) return true;
    if (mkdir(work->folder, 0777) != 0 && errno != EEXIST)
        return fail(error, "cannot create '%s': %s", work->folder, strerror(errno));
    char *text;
    if (asprintf(&text, "%s\n%s", description_checksum(work->description).text, work->description) < 0)
        return fail_memory(error, "the job");
    work->exists = output_whole(path_in(work, DESCRIPTION_FILE).text, text, strlen(text), error);
    free(text);
    return work->exists;
}

bool work_remove(Work *work, Error *error) {
    work->exists = false;
    struct stat status;
    if (lstat(work->folder, &status) != 0) return true;
    DIR *folder = S_ISDIR(status.st_mode) ? opendir(work->folder) : NULL;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        (void)unlinkat(dirfd(folder), entry->d_name, 0);
    if (folder) (void)closedir(folder);
    /* Whatever could not be removed makes this fail. */
    return rmdir(work->folder) == 0 || fail(error, "cannot remove '%s': %s", work->folder, strerror(errno));
}

void work_clear(Work *work) {
    free(work->folder);
    free(work->description);
    *work = (Work){0};
}

/* A mark names its job as well, so that it is worth nothing if the description was lost or replaced. */
static Path mark_text(const Work *work, Checksum checksum) {
    Path mark;
    (void)snprintf(mark.text, sizeof mark.text, "%s %s\n", checksum.text,
                   description_checksum(work->description).text);
    return mark;
}

bool work_mark(Work *work, const char *kind, int64_t number, const char *path, Error *error) {
    const Checksum checksum = file_checksum(path);
    if (!*checksum.text) return fail(error, "cannot read back '%s': %s", path, strerror(errno));
    const Path mark = mark_text(work, checksum);
    return work_create(work, error) &&
           output_whole(work_path(work, kind, number, ".done").text, mark.text, strlen(mark.text), error);
}

bool work_has(const Work *work, const char *kind, int64_t number, const char *path) {
    char *mark;
    if (!work->folder || !read_text_file(work_path(work, kind, number, ".done").text, &mark, &(Error){0}))
        return false;
    const bool matches = strcmp(mark, mark_text(work, file_checksum(path)).text) == 0;
    free(mark);
    return matches;
}

bool work_store(Work *work, const char *kind, int64_t number, const void *bytes, size_t count, Error *error) {
    const Path path = work_path(work, kind, number, ".raw");
    return work_create(work, error) && output_whole(path.text, bytes, count, error) &&
           work_mark(work, kind, number, path.text, error);
}

bool work_load(const Work *work, const char *kind, int64_t number, void *bytes, size_t count, Error *error) {
    const Path path = work_path(work, kind, number, ".raw");
    FILE *file = fopen(path.text, "rbe");
    const bool ok = file && fread(bytes, 1, count, file) == count;
    if (file) (void)fclose(file); /* only read from */
    return ok || fail(error, "cannot read '%s'", path.text);
}
