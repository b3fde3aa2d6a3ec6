#include "support/testing.h"

#include <ftw.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

Error error;

static char scratch[] = "hadal-test-XXXXXX";
static char **texts;
static size_t text_count, text_capacity;

/* Runs that name the same folder share what is remembered. */
static bool remember_ffmpeg(void) {
    char here[PATH_MAX];
    return getcwd(here, sizeof here) && mkdir(".remembered", 0777) == 0 &&
           setenv("HADAL_TEST_MEMORY", text_of("%s/.remembered", here), 0) == 0 &&
           setenv("PATH", text_of(SOURCE_DIR "/tests/support/remembering:%s", getenv("PATH")), 1) == 0;
}

int enter_scratch_folder(void **state) {
    (void)state;
    const char *base = getenv("TMPDIR");
    /* No test may fill the user's cache, or pass by what is in it. */
    return setenv("HADAL_CACHE", "off", 1) != 0 || chdir(base ? base : "/tmp") != 0 || !mkdtemp(scratch) ||
           chdir(scratch) != 0 || !remember_ffmpeg();
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int leave_scratch_folder(void **state) {
    (void)state;
    while (text_count) free(texts[--text_count]);
    free(texts);
    return chdir("..") != 0 || nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS) != 0;
}

void give_up(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

char *text_of(const char *format, ...) {
    if (text_count == text_capacity) {
        text_capacity = 2 * text_capacity + 64;
        char **grown = realloc(texts, text_capacity * sizeof *texts);
        require(grown, "out of memory");
        texts = grown;
    }
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&texts[text_count], format, arguments);
    va_end(arguments);
    require(length >= 0, "out of memory");
    return texts[text_count++];
}

/* 0 if it is not set. */
static int given_rounds(void) {
    const char *rounds = getenv("HADAL_TEST_ROUNDS");
    return rounds ? (int)strtol(rounds, NULL, 10) : 0;
}

int test_rounds(void) { return given_rounds() ? given_rounds() : 1; }

int test_share(int count) { return given_rounds() ? count : (count + 2) / 3; }

bool test_takes(size_t place) { return given_rounds() || place % 3 == 0; }

void skip_case(void **state) {
    (void)state;
    skip();
}
