#include "cli/program.h"

#include "base/files/path.h"
#include "base/system/terminal.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/explore.h"
#include "cli/help.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gmp.h>

const Command *const COMMANDS[] = {&EXPLORE_COMMAND,
                                   &RENDER_COMMAND,
                                   &ZOOM_COMMAND,
                                   &ANIMATE_COMMAND,
                                   &PRESETS_COMMAND,
                                   &RECOLOR_COMMAND,
                                   &LOCATE_COMMAND,
                                   &VERIFY_COMMAND,
                                   &BENCH_COMMAND,
                                   &CONVERT_COMMAND,
                                   NULL};

enum { COMMAND_COUNT = COUNT_OF(COMMANDS) - 1 };

static void print_usage(FILE *stream) {
    (void)fputs("Hadal renders Mandelbrot sets, Julia sets and Burning Ships at any depth.\n\nUsage: hadal "
                "COMMAND [FILE...] "
                "[options]\n\n",
                stream);
    for (size_t k = 0; k < COMMAND_COUNT; k++)
        (void)fprintf(stream, "  %-10s%s\n", COMMANDS[k]->name, COMMANDS[k]->summary);
    (void)fprintf(stream,
                  "\nExamples:\n  hadal explore\n%s\n'hadal COMMAND --help' lists a command's options, and "
                  "'hadal --version' "
                  "gives the version.\n",
                  RENDER_COMMAND.examples);
}

bool find_command(const char *name, const Command **command, Error *error) {
    const char *names[COMMAND_COUNT];
    for (size_t k = 0; k < COMMAND_COUNT; k++) names[k] = COMMANDS[k]->name;
    int row;
    return choose_name(NAMES_OF(names), "command", name, &row, error) && (*command = COMMANDS[row]);
}

static bool dispatch(int count, char **words, Error *error) {
    const Command *command = NULL;
    if (!become_explorer_child(&count, &words, &command, error)) return false;
    if (command) return command->run(command, count - 1, words + 1, error);
    if (strcmp(words[0], "--version") == 0) return printf("hadal %s\n", hadal_version()), true;
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 || strcmp(words[0], "help") == 0 ||
        strcmp(words[0], "/?") == 0)
        return print_usage(stdout), true;
    if (strcmp(words[0], "--manual") == 0) return print_manual(COMMANDS, COMMAND_COUNT), true;
    if (strcmp(words[0], "--completion") == 0) return print_completion(COMMANDS, COMMAND_COUNT), true;
    return find_command(words[0], &command, error) && command->run(command, count - 1, words + 1, error);
}

/* GMP cannot go on without the memory that it asks for, and would abort. Unfinished files have no names to
 * remove. */
static void *checked(void *memory) {
    if (memory) return memory;
    console_fail("out of memory for the digits of this view");
    _Exit(HADAL_FAILED);
}

static void *allocate_digits(size_t bytes) { return checked(malloc(bytes)); }
static void *reallocate_digits(void *memory, size_t old_bytes, size_t bytes) {
    return (void)old_bytes, checked(realloc(memory, bytes));
}

static bool is_shared_work(const char *command) {
    static const char *const shared[] = {"render", "zoom", "animate"};
    return find_name(NAMES_OF(shared), command) >= 0;
}

/* A double click gives no words, and a drop only the names of files. */
static bool is_from_desktop(int count, char **words) {
    return has_window_of_its_own() &&
           (count < 2 ||
            (file_exists(words[1]) && !find_command(words[1], &(const Command *){NULL}, &(Error){0})));
}

/* Its window would close before anybody had read why it failed. */
static void wait_to_be_read(void) {
    console_answer("press Enter to close this window");
    (void)getchar();
}

int program_main(int count, char **words, bool leads) {
    if (!terminal_start(&count, &words))
        return console_fail("out of memory for the command line"), HADAL_FAILED;
    const bool explores = is_from_desktop(count, words);
    if (!leads && (count < 2 || !is_shared_work(words[1]))) return HADAL_OK;
    if (count < 2 && !explores) {
        print_usage(stderr);
        return HADAL_BAD_INPUT;
    }
    mp_set_memory_functions(allocate_digits, reallocate_digits, NULL);
    console_start();
    Error error = {0};
    bool ok = explores ? EXPLORE_COMMAND.run(&EXPLORE_COMMAND, count - 1, words + 1, &error)
                       : dispatch(count - 1, words + 1, &error);
    if (ok && (fflush(stdout) != 0 || ferror(stdout)))
        ok = fail(&error, "cannot write to standard output: %s", strerror(errno));
    if (!ok && (leads || (error.status == HADAL_FAILED && *error.message))) console_fail(error.message);
    console_finish();
    if (!ok && explores) wait_to_be_read();
    return ok ? HADAL_OK : (int)error.status;
}
