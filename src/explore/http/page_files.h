/* The files of the folder page, which embed.cmake builds into the program. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t count;
} PageFile;

/* Up to one with no name. */
extern const PageFile PAGE_FILES[];
