#include "support/system/host.h"

#include "base/files/path.h"
#include "base/system/machine.h"
#include "support/program.h"
#include "support/system/wine.h"

static const char *exports = "";

static int number_in(const char *path) {
    while (!file_exists(path)) nap(0.002);
    const int number = (int)strtol(read_file(path, NULL), NULL, 10);
    assert_true(file_remove(path));
    return number;
}

/* Wine cannot wait for a process of Linux's in the background, so a shell does, and leaves the status in a
 * file. */
pid_t start_shell(const char *line) {
    static const char SCRIPT[] =
        "cd \"$1\" && : >.out 2>.err && eval \"$2\" && unset WINELOADERNOEXEC WINESERVERSOCKET "
        "WINEPRELOADRESERVE && "
        "{ (env --default-signal sh -c \"$3\" >.out 2>.err & echo $! >.new && mv .new .started; "
        "wait $!; echo $? >.$! && mv .$! .ended-$!) >/dev/null 2>&1 & }";
    assert_int_equal(
        run_on_linux((const char *const[]){"sh", "-c", SCRIPT, "sh", present_folder(), exports, line, NULL}),
        0);
    return number_in(".started");
}

bool has_ended(pid_t process) { return file_exists(text_of(".ended-%d", (int)process)); }

/* Wine makes Ctrl-C of SIGINT, and gives the low byte of the status that Windows has for that. */
int await_status(pid_t process) {
    const int status = number_in(text_of(".ended-%d", (int)process));
    return status == (STATUS_CONTROL_C_EXIT & 0xff) ? 128 + SIGINT : status;
}

void send_signal(pid_t process, int signal) {
    (void)run_on_linux(
        (const char *const[]){"sh", "-c", text_of("kill -%d %d 2>/dev/null", signal, (int)process), NULL});
}

/* Windows has a PATH of its own, so the shell fills in Linux's. */
void set_variable(const char *name, const char *value) {
    const bool is_path = strcmp(name, "PATH") == 0;
    if (!is_path) assert_int_equal(_putenv_s(name, value), 0);
    exports = text_of("%s export %s=\"%.*s%s\";", exports, name,
                      (int)(is_path ? strcspn(value, ":") : strlen(value)), value, is_path ? ":$PATH" : "");
}

const char *present_folder(void) { return path_on_linux(L"."); }
