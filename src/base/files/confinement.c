#include "base/files/confinement.h"

#include "base/text/text.h"

static bool is_forbidden;

void forbid_named_files(void) { is_forbidden = true; }

bool may_read_named_file(const char *path, Error *error) {
    return !is_forbidden ||
           reject(error, "%s names a file, and the explorer reads only those on its command line",
                  quoted(path).text);
}
