#include "support/testing.h"

#include "base/files/folder.h"

Error error;

static const char *scratch;
static char **texts;
static size_t text_count, text_capacity;

/* Runs that name the same folder share what is remembered. */
static bool remember_ffmpeg(void) {
    if (!getenv("HADAL_TEST_MEMORY"))
        set_variable("HADAL_TEST_MEMORY", text_of("%s/.remembered", present_folder()));
    set_variable("PATH", text_of(SOURCE_DIR "/tests/support/remembering:%s", getenv("PATH")));
    return folder_make(".remembered", 0);
}

int enter_scratch_folder(void **state) {
    (void)state;
    const char *base = getenv("TMPDIR");
    /* No test may fill the user's cache, or pass by what is in it. */
    set_variable("HADAL_CACHE", "off");
    scratch = text_of("%s/hadal-test-%s", base ? base : "/tmp", unique_name().text);
    return !folder_make(scratch, TO_KEEP_OWN) || chdir(scratch) != 0 || !remember_ffmpeg();
}

int leave_scratch_folder(void **state) {
    (void)state;
    if (chdir("..") != 0) return true;
    remove_folder(path_name(scratch));
    const bool is_left = file_exists(path_name(scratch));
    while (text_count) free(texts[--text_count]);
    free(texts);
    return is_left;
}

void skip_if_left_out(const char *message) {
#ifndef HADAL_HAS_EXR
    if (strstr(message, "was built without OpenEXR")) skip();
#endif
    (void)message;
}

void give_up(const char *file, int line, const char *format, ...) {
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    skip_if_left_out(message);
    (void)fprintf(stderr, "%s\n", message);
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
