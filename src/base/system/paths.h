/* How paths are spelt, and where things are kept. A slash parts folders on every system. */
#pragma once

#include <stdbool.h>

typedef struct {
    char text[4200];
} Path;

/* The longest name of one file, in bytes. */
enum { LONGEST_FILE_NAME = 255 };

/* What follows the last folder. */
const char *path_name(const char *path);

bool path_is_absolute(const char *path);

/* The absolute path at the end of any links, whether or not a file is there. Free it. If it is NULL, errno
 * says why. */
char *path_resolve(const char *path);

/* The open descriptor that a name such as /dev/stdout stands for, or -1. */
int descriptor_named(const char *path);

/* Free bytes in the folder, or infinity if that is not known. */
double folder_room(const char *folder);

typedef enum { FOR_CACHES, FOR_DATA, FOR_TEMPORARY_FILES } FolderUse;

/* Where this user's programs keep such files. It is empty if there is no such place. */
Path user_folder(FolderUse use);

/* The variable that names that place, spelt as the user would type it. */
const char *user_folder_variable(FolderUse use);

/* Empty if it is not set. */
Path path_in_variable(const char *name);

/* DejaVu Sans, or empty if it is not found. */
Path usual_font(void);
