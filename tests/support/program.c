#include "support/program.h"

#include "format/picture/png_file.h"

#include <glob.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static pid_t start_shell(const char *line) {
    const pid_t process = fork();
    require(process >= 0, "cannot fork");
    if (process == 0) {
        if (freopen(".out", "w", stdout) && freopen(".err", "w", stderr))
            execl("/bin/sh", "sh", "-c", line, (char *)NULL);
        _exit(127);
    }
    return process;
}

pid_t start(const char *line) { return start_shell(text_of("exec %s", line)); }

Outcome finish(pid_t process) {
    int status;
    require(waitpid(process, &status, 0) == process, "cannot wait");
    return (Outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     read_file(".out", NULL), read_file(".err", NULL)};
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
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0, "cannot write %s", path);
}

void write_text(const char *path, const char *text) { write_file(path, text, strlen(text)); }

char *read_file(const char *path, size_t *count) {
    struct stat status;
    require(stat(path, &status) == 0, "there is no %s", path);
    char *bytes = text_of("%*s", (int)status.st_size, "");
    FILE *file = fopen(path, "rb");
    require(file && fread(bytes, 1, (size_t)status.st_size, file) == (size_t)status.st_size &&
                fclose(file) == 0,
            "cannot read %s", path);
    if (count) *count = (size_t)status.st_size;
    return bytes;
}

bool exists(const char *path) { return access(path, F_OK) == 0; }

bool same_bytes(const char *a, const char *b) {
    size_t a_count, b_count;
    const char *a_bytes = read_file(a, &a_count), *b_bytes = read_file(b, &b_count);
    return a_count == b_count && memcmp(a_bytes, b_bytes, a_count) == 0;
}

int count_files(const char *pattern) {
    glob_t found;
    const int count = glob(pattern, 0, NULL, &found) == 0 ? (int)found.gl_pathc : 0;
    globfree(&found);
    return count;
}

void wait_for_files(const char *pattern, int count) {
    for (int waited = 0; count_files(pattern) < count; waited++) {
        require(waited < 120000, "%s never appeared: %s", pattern, read_file(".err", NULL));
        usleep(1000);
    }
}

double json_number(const char *path, const char *key) {
    const char *found = strstr(read_file(path, NULL), text_of("\"%s\":", key));
    require(found, "%s has no %s", path, key);
    return strtod(strchr(found, ':') + 1, NULL);
}

Image picture(const char *path) {
    Image image;
    succeeds(png_load(path, &image, &error));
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
