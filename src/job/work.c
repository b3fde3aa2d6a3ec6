#include "job/work.h"

#include "base/files/folder.h"
#include "base/files/text_file.h"
#include "base/text/option.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <zlib.h>

static const char SUFFIX[] = ".hadal-work", DESCRIPTION_FILE[] = "job.txt", RELEASE_FILE[] = "release.txt",
                  DRAFT[] = "draft-";

/* A CRC-32 and a length, as text; empty for a file that cannot be read. */
typedef struct {
    char text[40];
} Checksum;

static Path path_in(const Work *work, const char *name) { return path_within(work->folder, name); }

Path work_path(const Work *work, const char *kind, int64_t number, const char *extension) {
    char name[80];
    (void)snprintf(name, sizeof name, "%s-%06" PRId64 "%s", kind, number, extension);
    return path_in(work, name);
}

Path work_draft_path(const Work *work, const char *extension) {
    char name[80];
    (void)snprintf(name, sizeof name, "%s%s%s", DRAFT, unique_name().text, extension);
    return path_in(work, name);
}

static Checksum checksum_text(unsigned long crc, uint64_t length) {
    Checksum checksum;
    (void)snprintf(checksum.text, sizeof checksum.text, "%08lx %" PRIu64, crc, length);
    return checksum;
}

static Checksum checksum_of(Bytes bytes) {
    return checksum_text(crc32_z(0, bytes.start, bytes.count), bytes.count);
}

static Checksum file_checksum(const char *path) {
    FILE *file = stream_to_read(path);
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

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* How much of the line begins some line of the text. If one is the same, that includes its end. */
static size_t longest_match(const char *text, const char *line) {
    size_t longest = 0;
    for (; *text; text = next_line(text)) {
        size_t length = 0;
        while (line[length] && line[length] != '\n' && text[length] == line[length]) length++;
        length += strchr("\n", line[length]) && strchr("\n", text[length]);
        longest = length > longest ? length : longest;
    }
    return longest;
}

static bool has_line(const char *text, const char *line) {
    return longest_match(text, line) > strcspn(line, "\n");
}

/* A long line is shown from just before where it differs. */
static void list_missing_lines(StringBuilder *builder, const char *text, const char *other) {
    enum { MOST_LINES = 2, LONGEST_LEAD = 36 };
    int listed = 0;
    for (; *text && listed < MOST_LINES; text = next_line(text)) {
        if (has_line(other, text)) continue;
        const size_t match = longest_match(other, text),
                     heading = *text == '#' ? strcspn(text, ":\n") + 2 : 0;
        const bool is_cut = match > heading + LONGEST_LEAD;
        const char *start = text + (is_cut ? match - LONGEST_LEAD / 2 : heading <= match ? heading : 0);
        char line[100];
        (void)snprintf(line, sizeof line, "%s%.*s", is_cut ? "..." : "", (int)strcspn(start, "\n"), start);
        builder_add(builder, "%s%s", listed++ ? ", " : "", quoted(trim(line)).text);
    }
    if (!listed) builder_add(builder, "no such line");
}

static bool reject_other_job(const Work *work, const char *old, Error *error) {
    StringBuilder builder = {0};
    list_missing_lines(&builder, old, work->description);
    builder_add(&builder, " where this has ");
    list_missing_lines(&builder, work->description, old);
    if (same_items(next_line(old), next_line(work->description)))
        builder_add(&builder, "; finish it with the flags and the release that began it");
    else
        builder_add(&builder, "; use its settings, which '%s/%s' holds as a scene", work->folder,
                    DESCRIPTION_FILE);
    char *difference;
    if (!builder_finish(&builder, &difference, error)) return false;
    error_set(error, HADAL_BAD_INPUT, "an unfinished job had %s, or discard it with --restart", difference);
    free(difference);
    return false;
}

/* The file is the description's checksum on a line of its own, and then the description. */
static Checksum description_checksum(const char *description) {
    return checksum_of((Bytes){(void *)description, strlen(description)});
}

static bool check_earlier_job(Work *work, Error *error) {
    char *text = NULL, *rest = NULL;
    if (read_text_file(path_in(work, DESCRIPTION_FILE).text, &text, &(Error){0})) rest = text;
    const char *stated = split_next(&rest, '\n');
    const bool is_sound = rest && strcmp(stated, description_checksum(rest).text) == 0;
    work->exists = is_sound && same_items(rest, work->description);
    bool ok = !is_sound || work->exists || reject_other_job(work, rest, error);
    /* Its marks go by its own spelling. */
    if (work->exists)
        free(work->description), ok = (work->description = strdup(rest)) || fail_memory(error, "the job");
    free(text);
    return ok;
}

/* Those whose names begin with `start`. */
static void remove_files(const Work *work, const char *start) {
    Listing listing = {0};
    if (link_status(work->folder).kind == FOLDER_FILE) (void)folder_list(work->folder, &listing);
    for (size_t k = 0; k < listing.count; k++)
        if (strncmp(listing.names[k], start, strlen(start)) == 0)
            (void)file_remove(path_in(work, listing.names[k]).text);
    listing_clear(&listing);
}

bool work_open(Work *work, const char *output, const char *description, const JobOptions *options,
               Error *error) {
    *work = (Work){strdup(path_beside(output, "", SUFFIX).text), strdup(description), false, false};
    if (!work->description || !work->folder) return fail_memory(error, "the job");
    if (options->restart) return work_remove(work, error);
    work->may_hold_any = file_exists(work->folder);
    if (!options->shards) remove_files(work, DRAFT);
    return check_earlier_job(work, error);
}

static Path path_in_work_of(const char *output, const char *name) {
    return path_within(path_beside(output, "", SUFFIX).text, name);
}

Path work_description_path(const char *output) { return path_in_work_of(output, DESCRIPTION_FILE); }

bool work_is_of_earlier_release(const char *output) {
    return file_exists(work_description_path(output).text) &&
           !file_exists(path_in_work_of(output, RELEASE_FILE).text);
}

bool work_describes(const char *output, const char *line) {
    char *text;
    if (!read_text_file(work_description_path(output).text, &text, &(Error){0})) return false;
    const bool has = has_line(text, line);
    free(text);
    return has;
}

bool work_create(Work *work, Error *error) {
    if (work->exists) return true;
    if (!folder_make(work->folder, 0) && errno != EEXIST)
        return fail(error, "cannot create '%s': %s", work->folder, strerror(errno));
    char *text;
    if (asprintf(&text, "%s\n%s", description_checksum(work->description).text, work->description) < 0)
        return fail_memory(error, "the job");
    work->exists =
        output_whole(path_in(work, RELEASE_FILE).text, HADAL_VERSION, strlen(HADAL_VERSION), error) &&
        output_whole(path_in(work, DESCRIPTION_FILE).text, text, strlen(text), error) &&
        sync_folder_of(work->folder, error);
    free(text);
    return work->exists;
}

bool work_remove(Work *work, Error *error) {
    work->exists = false;
    if (!link_status(work->folder).kind) return true;
    remove_files(work, "");
    /* Whatever could not be removed makes this fail. */
    return folder_remove(work->folder) ||
           fail(error, "cannot remove '%s': %s", work->folder, strerror(errno));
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

/* The checksum is of what this run made, whatever another has put under the piece's name since. */
static bool mark(Work *work, const char *kind, int64_t number, Checksum checksum, Error *error) {
    const Path text = mark_text(work, checksum);
    return output_whole(work_path(work, kind, number, ".done").text, text.text, strlen(text.text), error);
}

static bool is_marked(const Work *work, const char *kind, int64_t number, const char *path, Bytes bytes) {
    char *text;
    if (!read_text_file(work_path(work, kind, number, ".done").text, &text, &(Error){0})) return false;
    const bool matches =
        strcmp(text, mark_text(work, path ? file_checksum(path) : checksum_of(bytes)).text) == 0;
    free(text);
    return matches;
}

bool work_has(const Work *work, const char *kind, int64_t number, const char *path) {
    return is_marked(work, kind, number, path, (Bytes){0});
}

bool work_store(Work *work, const char *kind, int64_t number, const char *path, Bytes bytes, Error *error) {
    return work_create(work, error) && output_whole(path, bytes.start, bytes.count, error) &&
           mark(work, kind, number, checksum_of(bytes), error);
}

bool work_adopt(Work *work, const char *kind, int64_t number, const char *path, const char *draft,
                Error *error) {
    const Checksum checksum = file_checksum(draft);
    if (!*checksum.text) return fail(error, "cannot read back '%s': %s", draft, strerror(errno));
    OutputFile file;
    const bool ok = output_open(&file, path, error) && output_commit_from(&file, draft, error);
    output_clear(&file);
    if (!ok) error->status = HADAL_FAILED;
    return ok && mark(work, kind, number, checksum, error);
}

void work_forget(const Work *work, const char *kind, int64_t number) {
    (void)file_remove(work_path(work, kind, number, ".done").text);
}

bool work_load(const Work *work, const char *kind, int64_t number, const char *path, Bytes bytes,
               Error *error) {
    FILE *file = stream_to_read(path);
    const bool ok = file && fread(bytes.start, 1, bytes.count, file) == bytes.count;
    if (file) (void)fclose(file); /* only read from */
    return (ok && is_marked(work, kind, number, NULL, bytes)) ||
           fail(error, "'%s' has changed since this run began; run it again to mend that", path);
}
