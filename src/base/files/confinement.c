#include "base/files/confinement.h"

#include "base/text/text.h"

#include <string.h>

static const char *only_name;

void forbid_named_files(const char *exception) { only_name = exception; }

bool may_read_named_file(const char *path, Error *error) {
    return !only_name || strcmp(path, only_name) == 0 ||
           reject(error, "%s names a file, and the explorer reads only those on its command line",
                  quoted(path).text);
}
