#include "base/system/process.h"

#include "base/system/files.h"
#include "base/system/windows/win32.h"

#include <errno.h>
#include <shellapi.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { STREAMS = 3, PIPE_BYTES = 1 << 20 };

/* Beside this program, and then on the PATH. Windows would also try the present folder, which may hold
 * anybody's files. */
static WidePath find_program(const char *name) {
    WidePath found = {L""};
    if (!name) return (void)GetModuleFileNameW(NULL, found.text, ARRAYSIZE(found.text)), found;
    const WidePath wide = widened(name), beside = widened(beside_own_module("").text);
    const wchar_t *const places[] = {beside.text, _wgetenv(L"PATH")};
    for (size_t k = 0; !*found.text && k < ARRAYSIZE(places); k++)
        if (!places[k] ||
            !SearchPathW(places[k], wide.text, L".exe", ARRAYSIZE(found.text), found.text, NULL))
            *found.text = 0;
    return found;
}

/* The child splits its line again. Backslashes are plain there, but before a quote they count in pairs. */
static wchar_t *add_quoted(wchar_t *out, const wchar_t *word) {
    *out++ = L'"';
    for (size_t backslashes = 0;; *out++ = *word++) {
        if (!*word || *word == L'"')
            for (backslashes += *word == L'"'; backslashes; backslashes--) *out++ = L'\\';
        if (!*word) break;
        backslashes = *word == L'\\' ? backslashes + 1 : 0;
    }
    return wcscpy(out, L"\" ") + 2;
}

static wchar_t *command_line(const char *const *words) {
    size_t room = 1;
    for (const char *const *word = words; *word; word++) room += 2 * strlen(*word) + 3;
    wchar_t *line = calloc(room, sizeof *line), *out = line;
    while (line && *words) out = add_quoted(out, widened(*words++).text);
    return line;
}

/* A copy that a child can inherit. A stream that this process lacks is none for the child either. */
static HANDLE stream_for_child(int descriptor) {
    HANDLE self = GetCurrentProcess(), copy;
    if (descriptor != NO_STREAM && (intptr_t)handle_of(descriptor) > 0 &&
        DuplicateHandle(self, handle_of(descriptor), self, &copy, 0, TRUE, DUPLICATE_SAME_ACCESS))
        return copy;
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    return CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited,
                       OPEN_EXISTING, 0, NULL);
}

/* It inherits these handles and no others, and is born asleep. */
static bool create(PROCESS_INFORMATION *born, const wchar_t *program, const ProcessRequest *request,
                   HANDLE streams[STREAMS]) {
    STARTUPINFOEXW start = {.StartupInfo = {.cb = sizeof start,
                                            .dwFlags = STARTF_USESTDHANDLES,
                                            .hStdInput = streams[0],
                                            .hStdOutput = streams[1],
                                            .hStdError = streams[2]}};
    SIZE_T bytes = 0;
    (void)InitializeProcThreadAttributeList(NULL, 1, 0, &bytes);
    LPPROC_THREAD_ATTRIBUTE_LIST list = start.lpAttributeList = malloc(bytes);
    wchar_t *line = command_line(request->words);
    const WidePath folder = widened(request->folder ? request->folder : ".");
    const DWORD flags = EXTENDED_STARTUPINFO_PRESENT | CREATE_SUSPENDED |
                        (request->is_apart ? CREATE_NEW_PROCESS_GROUP : 0) |
                        (GetConsoleCP() ? 0 : CREATE_NO_WINDOW);
    errno = ENOMEM;
    const bool has_list = list && line && noting_errno(InitializeProcThreadAttributeList(list, 1, 0, &bytes));
    const bool ok =
        has_list &&
        noting_errno(UpdateProcThreadAttribute(list, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, streams,
                                               STREAMS * sizeof *streams, NULL, NULL) &&
                     CreateProcessW(program, line, NULL, NULL, TRUE, flags, NULL,
                                    request->folder ? folder.text : NULL, &start.StartupInfo, born));
    if (has_list) DeleteProcThreadAttributeList(list);
    free(list), free(line);
    return ok;
}

/* It ends when its handle is closed, and so at the latest with this process. */
static HANDLE family_for(HANDLE process) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
    HANDLE job = CreateJobObjectW(NULL, NULL);
    if (job && SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits))
        (void)AssignProcessToJobObject(job, process);
    return job;
}

bool process_start(Process *process, const ProcessRequest *request) {
    *process = (Process){0};
    const WidePath program = find_program(request->program);
    if (!*program.text) return errno = ENOENT, false;
    HANDLE streams[STREAMS];
    PROCESS_INFORMATION born = {0};
    for (int k = 0; k < STREAMS; k++) streams[k] = stream_for_child(request->streams[k]);
    const bool ok = create(&born, program.text, request, streams);
    for (int k = 0; k < STREAMS; k++) (void)CloseHandle(streams[k]);
    if (!ok) return false;
    *process = (Process){born.dwProcessId, born.hProcess, family_for(born.hProcess)};
    (void)ResumeThread(born.hThread);
    (void)CloseHandle(born.hThread);
    return true;
}

/* Windows has no signals, but some statuses say as much. */
static int signal_in(DWORD status) {
    return status == STATUS_CONTROL_C_EXIT                                        ? SIGINT
           : status == STATUS_ACCESS_VIOLATION || status == STATUS_STACK_OVERFLOW ? SIGSEGV
                                                                                  : 0;
}

const char *signal_name(int signal) { return signal == SIGINT ? "Interrupt" : "Access violation"; }

ProcessEnd process_wait(Process *process) {
    DWORD status = MAXDWORD;
    (void)WaitForSingleObject(process->handle, INFINITE);
    (void)GetExitCodeProcess(process->handle, &status);
    (void)CloseHandle(process->handle);
    if (process->family) (void)CloseHandle(process->family);
    *process = (Process){0};
    return (ProcessEnd){(int)status, signal_in(status)};
}

bool process_has_ended(Process *process, ProcessEnd *end) {
    if (WaitForSingleObject(process->handle, 0) == WAIT_TIMEOUT) return false;
    return *end = process_wait(process), true;
}

void process_kill(const Process *process) {
    if (process->family) (void)TerminateJobObject(process->family, EXIT_FAILURE);
    (void)TerminateProcess(process->handle, EXIT_FAILURE);
}

bool pipe_open(int ends[2]) {
    HANDLE reading, writing;
    if (!noting_errno(CreatePipe(&reading, &writing, NULL, PIPE_BYTES))) return false;
    ends[0] = descriptor_for(reading), ends[1] = descriptor_for(writing);
    if (ends[0] >= 0 && ends[1] >= 0) return true;
    for (int k = 0; k < 2; k++)
        if (ends[k] >= 0) (void)close(ends[k]);
    return errno = EMFILE, false;
}

void process_stand_back(void) { (void)SetPriorityClass(GetCurrentProcess(), BELOW_NORMAL_PRIORITY_CLASS); }

void process_end_family(void) {
    (void)TerminateProcess(GetCurrentProcess(), EXIT_FAILURE);
    abort();
}

bool variable_suggest(const char *name, const char *value) {
    return getenv(name) || _putenv_s(name, value) == 0;
}

/* The shell's library is slow to load, and nothing else needs it. */
bool browser_open(const char *address) {
    enum { LAST_ERROR = 32 };
    HMODULE shell = LoadLibraryExW(L"shell32.dll", NULL, LOAD_LIBRARY_SEARCH_SYSTEM32);
    __typeof__(ShellExecuteW) *execute = shell ? (void *)GetProcAddress(shell, "ShellExecuteW") : NULL;
    return execute &&
           (INT_PTR)execute(NULL, L"open", widened(address).text, NULL, NULL, SW_SHOWNORMAL) > LAST_ERROR;
}

const char *how_to_get_ffmpeg(void) {
    return "run 'winget install Gyan.FFmpeg' and start Hadal again, or put ffmpeg.exe from "
           "ffmpeg.org/download.html beside "
           "hadal.exe";
}
