#include "support/program.h"

#include "base/files/folder.h"
#include "base/system/machine.h"
#include "format/picture/image_file.h"

pid_t start(const char *line) { return start_shell(text_of("exec %s", line)); }

/* Before version 5, ffmpeg cannot be asked for AV1, nor for VP9 in an MP4. */
static void skip_if_ffmpeg_is_old(const char *message) {
    if ((strstr(message, "'svtav1-params'") || strstr(message, "setts")) &&
        await_status(start_shell("ffmpeg -version | grep -q '^ffmpeg version [1-4]\\.'")) == 0)
        skip();
}

Outcome finish(pid_t process) {
    const int status = await_status(process);
    const Outcome outcome = {status, read_file(".out", NULL), read_file(".err", NULL)};
    skip_if_left_out(outcome.err), skip_if_ffmpeg_is_old(outcome.err);
    return outcome;
}

Outcome shell(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *line;
    const int length = vasprintf(&line, format, arguments);
    va_end(arguments);
    require(length >= 0, "out of memory");
    const pid_t process = start_shell(line);
    free(line);
    return finish(process);
}

void assert_refused(const char *arguments, const char *part) {
    const Outcome outcome = hadal("%s", arguments);
    require(outcome.status == 2, "%s: exit status %d: %s", arguments, outcome.status, outcome.err);
    assert_contains(outcome.err, part);
}

void write_file(const char *path, const void *bytes, size_t count) {
    FILE *file = stream_over(file_open(path, TO_WRITE | TO_CREATE | TO_EMPTY), "wb");
    require(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0, "cannot write %s", path);
}

void write_text(const char *path, const char *text) { write_file(path, text, strlen(text)); }

char *read_file(const char *path, size_t *count) {
    const FileStatus status = file_status(path);
    require(status.kind, "there is no %s", path);
    char *bytes = text_of("%*s", (int)status.bytes, "");
    FILE *file = stream_to_read(path);
    require(file && fread(bytes, 1, (size_t)status.bytes, file) == (size_t)status.bytes && fclose(file) == 0,
            "cannot read %s", path);
    if (count) *count = (size_t)status.bytes;
    return bytes;
}

bool exists(const char *path) { return file_exists(path); }

bool same_bytes(const char *a, const char *b) {
    size_t a_count, b_count;
    const char *a_bytes = read_file(a, &a_count), *b_bytes = read_file(b, &b_count);
    return a_count == b_count && memcmp(a_bytes, b_bytes, a_count) == 0;
}

static bool fits(const char *name, const char *pattern) {
    if (*pattern == '*') return fits(name, pattern + 1) || (*name && fits(name + 1, pattern));
    return *name ? *name == *pattern && fits(name + 1, pattern + 1) : !*pattern;
}

static void add_matches(Matches *matches, const char *pattern) {
    const char *star = strchr(pattern, '*'), *start = star, *rest = star ? star + strcspn(star, "/") : NULL;
    if (!star && link_status(pattern).kind && matches->count++ < MOST_MATCHES)
        matches->paths[matches->count - 1] = text_of("%s", pattern);
    if (!star) return;
    while (start > pattern && start[-1] != '/') start--;
    Path folder, part, path;
    (void)snprintf(folder.text, sizeof folder.text, "%.*s", (int)(start - pattern), pattern);
    (void)snprintf(part.text, sizeof part.text, "%.*s", (int)(rest - start), start);
    Listing listing;
    (void)folder_list(*folder.text ? folder.text : ".", &listing);
    for (size_t k = 0; k < listing.count; k++) {
        const char *name = listing.names[k];
        (void)snprintf(path.text, sizeof path.text, "%.2000s%.255s%.1000s", folder.text, name, rest);
        if ((*name != '.' || *start == '.') && fits(name, part.text)) add_matches(matches, path.text);
    }
    listing_clear(&listing);
}

Matches matching_files(const char *pattern) {
    Matches matches = {0};
    add_matches(&matches, pattern);
    return matches;
}

/* Goes round until the condition holds. The bound only keeps a broken program from hanging the tests. */
#define WAIT_UNTIL(condition, ...)                                                                           \
    for (int looks = 0; !(condition); looks++, nap(0.001)) require(looks < 120000, __VA_ARGS__)

void wait_for_line(const char *path) {
    WAIT_UNTIL(strchr(read_file(path, NULL), '\n'), "nothing was written to %s", path);
}

void wait_for_files(const char *pattern, int count) {
    WAIT_UNTIL(count_files(pattern) >= count, "%s never appeared: %s", pattern, read_file(".err", NULL));
}

void wait_for_files_or_end(const char *pattern, int count, pid_t process) {
    WAIT_UNTIL(count_files(pattern) >= count || has_ended(process), "%s never appeared", pattern);
}

typedef struct {
    char text[4096];
} ProcText;

static ProcText proc_text(pid_t process, const char *name) {
    ProcText read = {""};
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%d/%s", (int)process, name);
    FILE *file = fopen(path, "r");
    require(file && !has_ended(process), "the program has ended: %s", read_file(".err", NULL));
    read.text[fread(read.text, 1, sizeof read.text - 1, file)] = '\0';
    assert_int_equal(fclose(file), 0);
    return read;
}

/* The shell that starts the program may catch SIGINT, but not SIGTERM. */
static bool is_ready_for_signals(pid_t process) {
    const ProcText status = proc_text(process, "status");
    const char *caught = strstr(status.text, "SigCgt:");
    return caught && strtoull(strchr(caught, ':') + 1, NULL, 16) >> (SIGTERM - 1) & 1;
}

static long ticks_worked(pid_t process) {
    enum { FIELDS_BEFORE_USER_TIME = 12 }; /* after the name */
    const ProcText stat = proc_text(process, "stat");
    const char *field = strrchr(stat.text, ')');
    for (int k = 0; field && k < FIELDS_BEFORE_USER_TIME; k++) field = strchr(field + 1, ' ');
    return field ? strtol(field, NULL, 10) : 0;
}

void wait_until_busy(pid_t process) {
    WAIT_UNTIL(is_ready_for_signals(process), "the program never started");
    enum { TICKS_A_SECOND = 100 };
    const long enough = ticks_worked(process) + TICKS_A_SECOND / 10;
    WAIT_UNTIL(ticks_worked(process) >= enough, "the program does no work");
}

static bool has_open(pid_t process, const char *file) {
    enum { MOST_DESCRIPTORS = 32 };
    char path[64];
    for (int descriptor = 0; descriptor < MOST_DESCRIPTORS; descriptor++) {
        (void)snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)process, descriptor);
        if (same_file(path, file)) return true;
    }
    return false;
}

void wait_until_asleep(pid_t process, const char *file) {
    WAIT_UNTIL(is_ready_for_signals(process) && (!file || has_open(process, file)),
               "the program never got there");
    WAIT_UNTIL(strstr(proc_text(process, "status").text, "State:\tS"), "the program never sleeps");
}

double json_number(const char *path, const char *key) {
    const char *found = strstr(read_file(path, NULL), text_of("\"%s\":", key));
    require(found, "%s has no %s", path, key);
    return strtod(strchr(found, ':') + 1, NULL);
}

Image picture(const char *path) {
    Image image;
    succeeds(image_load(path, &image, &error));
    const int bytes = 4 * image.width * image.height;
    uint8_t *kept = memcpy(text_of("%*s", bytes, ""), image.pixels, (size_t)bytes);
    free(image.pixels);
    image.pixels = kept;
    return image;
}

double picture_distance(const char *a, const char *b) {
    const Image first = picture(a), second = picture(b);
    require(first.width == second.width && first.height == second.height, "%s and %s differ in size", a, b);
    double sum = 0;
    for (int k = 0; k < 4 * first.width * first.height; k++)
        sum += pow(first.pixels[k] - second.pixels[k], 2);
    return sqrt(sum / (3.0 * first.width * first.height));
}

double patch_distance(const char *a, const char *b, int side) {
    const Image first = picture(a), second = picture(b);
    require(first.width == second.width && first.height == second.height, "%s and %s differ in size", a, b);
    const int across = first.width / side, count = 3 * across * (first.height / side);
    double squares = 0;
    for (int k = 0; k < count; k++) {
        double sum = 0;
        for (int within = 0; within < side * side; within++) {
            const int at = 4 * ((k / 3 / across * side + within / side) * first.width +
                                k / 3 % across * side + within % side) +
                           k % 3;
            sum += first.pixels[at] - second.pixels[at];
        }
        squares += pow(sum / (side * side), 2);
    }
    return sqrt(squares / count);
}

const char *scene_line(const char *path, const char *key) {
    size_t size;
    const char *bytes = read_file(path, &size), *wanted = text_of("\n%s = ", key),
               *line = memmem(bytes, size, wanted, strlen(wanted));
    require(line, "%s has no %s", path, key);
    line += strlen(wanted);
    return text_of("%.*s", (int)strcspn(line, "\n"), line);
}
