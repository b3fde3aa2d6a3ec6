/* hadal explore */
#include "cli/explore.h"

#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/job_options.h"
#include "command/warnings.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int port;
    bool open;
    double memory;
} ExploreOptions;

static const Option OPTIONS[] = {
    {"port", "N", NULL, "listen on this port of 127.0.0.1 (default: 10935, or a free one)", KIND_INTEGER,
     offsetof(ExploreOptions, port), 0, 65535},
    {"open", NULL, "true", "start a browser", KIND_SWITCH, offsetof(ExploreOptions, open), 0, 0},
    {"memory", "GB", NULL, "the most that all of its work may take (default: what is free)", KIND_REAL,
     offsetof(ExploreOptions, memory), 0.25, 1e6},
};

typedef struct {
    int count;
    char **words;
} CommandLine;

#ifdef HADAL_HAS_EXPLORER
#include "base/files/path.h"
#include "base/system/terminal.h"
#include "color/stops.h"
#include "explore/helpers/helper.h"
#include "explore/helpers/supervisor.h"
#include "explore/http/server.h"
#include "format/text/entries.h"

static void tell_of_kept_file(const char *path) { console_warn("'%s' was never fetched, and is kept", path); }

static bool announce(Server *server, bool opens, Error *error) {
    if (printf("%s\n", server_address(server).text) < 0 || fflush(stdout) != 0)
        return fail(error, "cannot write to standard output: %s", strerror(errno));
    const int port = server_port(server);
    if (opens && server_open_browser(server))
        console_say("the explorer is opening in your browser; Ctrl-C ends it");
    else
        console_say(
            "open that address in a browser; Ctrl-C ends the explorer. From another machine, first run "
            "ssh -C -L %d:127.0.0.1:%d to this one",
            port, port);
    return true;
}

/* The whole command line is read again, so its flags still win. */
static bool reread(const void *context, Scene **scene, Error *error) {
    const CommandLine *line = context;
    Arguments arguments;
    RenderSetup setup = {0};
    const bool ok = arguments_parse(&arguments, &EXPLORE_COMMAND, line->count, line->words,
                                    &(ExploreOptions){0}, error) &&
                    setup_init(&setup, arguments.scene, error) && scene_copy(arguments.scene, scene, error);
    setup_clear(&setup);
    arguments_clear(&arguments);
    return ok;
}

static void free_files(TextList *files) {
    while (files->count) free((void *)files->items[--files->count]);
    free((void *)files->items);
    files->items = NULL;
}

/* A pipe cannot be read again, and the other files may mean nothing without it. Free them even on failure. */
static bool list_followed_files(const Arguments *arguments, TextList *files, Error *error) {
    const char *palette = scene_given(arguments->scene, SETTING(PALETTE), 0);
    const int count = arguments->file_count + (palette && names_palette_file(palette));
    if (!(files->items = calloc((size_t)count + 1, sizeof *files->items)))
        return fail_memory(error, "the names of files");
    for (int k = 0; k < count; k++) {
        char *file = NULL;
        const bool ok = split_entry_name(k < arguments->file_count ? arguments->files[k] : palette, &file,
                                         &(const char *){NULL}, error);
        files->items[files->count++] = file;
        if (!ok) return false;
        if (is_special_file(file)) return free_files(files), true;
    }
    return true;
}

static bool explore(CommandLine line, const Arguments *arguments, const ExploreOptions *options,
                    Error *error) {
    if (program_cluster) return reject(error, "the explorer runs on one machine; start it with hadal");
    RenderSetup setup;
    bool ok = setup_init(&setup, arguments->scene, error);
    if (ok) warn_of_setup(arguments, &setup, true, false);
    setup_clear(&setup);
    interrupts_hold();
    Server *server = NULL;
    SceneOrigin origin = {arguments->scene, {0}, reread, &line};
    ok = ok && list_followed_files(arguments, &origin.files, error) &&
         server_start(&server, origin, options->port, 1e9 * options->memory, error) &&
         announce(server, options->open, error);
    if (ok) interrupt_await();
    server_stop(server, tell_of_kept_file);
    free_files(&origin.files);
    return ok;
}

static int64_t child_bytes;

static bool read_pasted(int count, char **words, Scene **scene, StringBuilder *own_flags, Error *error) {
    const Command *command;
    Arguments arguments = {0};
    const bool ok = find_command(words[0], &command, error) &&
                    arguments_parse_pasted(&arguments, command, count - 1, words + 1, own_flags, error);
    *scene = arguments.scene, arguments.scene = NULL;
    arguments_clear(&arguments);
    return ok;
}

static bool run_helper(const Command *command, int count, char **words, Error *error) {
    Arguments arguments;
    const bool ok = arguments_parse(&arguments, command, count, words, NULL, error) &&
                    helper_serve(arguments.scene, child_bytes, read_pasted, error);
    arguments_clear(&arguments);
    return ok;
}

bool become_explorer_child(int *count, char ***words, const Command **command, Error *error) {
    static const Command helper = {.name = HELPER_COMMAND_NAME, .run = run_helper};
    if (*count < 3 || strcmp((*words)[0], CHILD_WORD) != 0) return true;
    if (!parse_whole((*words)[1], 0, INT64_MAX / 2, &child_bytes, error) ||
        !child_confine(child_bytes, error))
        return false;
    *count -= 2, *words += 2;
    if (strcmp(**words, helper.name) == 0) return *command = &helper, true;
    console_record_progress(PROGRESS_NAME);
    return child_watch_server(error);
}
#else
static bool explore(CommandLine line, const Arguments *arguments, const ExploreOptions *options,
                    Error *error) {
    (void)line, (void)arguments, (void)options;
    return fail(error, "this program was built without the explorer, which needs libmicrohttpd and Jansson; "
                       "./run explore installs them and builds it again");
}

bool become_explorer_child(int *count, char ***words, const Command **command, Error *error) {
    return (void)count, (void)words, (void)command, (void)error, true;
}
#endif

static bool run(const Command *command, int count, char **words, Error *error) {
    ExploreOptions options = {0};
    Arguments arguments;
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered || explore((CommandLine){count, words}, &arguments, &options, error));
    arguments_clear(&arguments);
    return ok;
}

const Command EXPLORE_COMMAND = {
    "explore",
    "Look around in a browser",
    "[FILE...] [options]",
    "  hadal explore\n"
    "  hadal explore place.kfr --preset stalks\n"
    "  hadal explore --formula burning-ship --reflect\n"
    "  hadal explore --port 8000 --open=false\n",
    NAME_TABLE(OPTIONS),
    run,
    SETTING_BIT(MORPH),
    &RENDER_COMMAND,
};
