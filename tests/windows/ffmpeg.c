/* An ffmpeg.exe for the tests, which has Linux's ffmpeg do the work. Pipes do not reach from Wine to Linux,
 * so its streams pass through files. */
#include "support/system/wine.h"

#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <string.h>

enum { STREAMS = 3, MOST_WORDS = 128, LONGEST_WORD = 4096 };

static void copy(FILE *from, FILE *to) {
    static char bytes[1 << 16];
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, from));)
        if (fwrite(bytes, 1, count, to) != count) exit(EXIT_FAILURE);
    if (fflush(to) != 0) exit(EXIT_FAILURE);
}

static const char *for_linux(const wchar_t *word) {
    char *text = malloc(LONGEST_WORD);
    if (!text) exit(EXIT_FAILURE);
    if (wcsncmp(word, L"file:", 5) == 0)
        (void)snprintf(text, LONGEST_WORD, "file:%s", path_on_linux(word + 5));
    else
        (void)WideCharToMultiByte(CP_UTF8, 0, word, -1, text, LONGEST_WORD, NULL, NULL);
    return text;
}

int wmain(int count, wchar_t **given) {
    const char *words[MOST_WORDS] = {
        "sh", "-c", "cd \"$4\" && exec <\"$1\" >\"$2\" 2>\"$3\" && shift 4 && exec ffmpeg \"$@\"", "sh"};
    FILE *const own[STREAMS] = {stdin, stdout, stderr}, *files[STREAMS];
    int length = 4;
    for (int k = 0; k < STREAMS; k++) {
        wchar_t folder[MAX_PATH], path[MAX_PATH];
        if (!GetTempPathW(MAX_PATH, folder) || !GetTempFileNameW(folder, L"ff", 0, path)) return EXIT_FAILURE;
        words[length++] = path_on_linux(path);
        if (!(files[k] = _wfopen(path, L"w+bD"))) return EXIT_FAILURE;
        (void)_setmode(k, O_BINARY);
    }
    words[length++] = path_on_linux(L".");
    for (int k = 1; k < count && length + 1 < MOST_WORDS; k++) words[length++] = for_linux(given[k]);
    copy(own[0], files[0]);
    const int status = run_on_linux(words);
    for (int k = 1; k < STREAMS; k++) copy(files[k], own[k]);
    return status;
}
