/* The palettes in a variation such as palette=0:abyss,1:dusk.ggr, some of which may be files. */
#pragma once

#include "base/text/string_builder.h"

typedef bool PaletteFileRewriter(const void *context, const char *path, StringBuilder *builder, Error *error);

/* Gives the variation again, to be freed, with what `rewrite` adds in place of each file's name. Any other
 * variation stays as it is. */
bool rewrite_palette_files(const char *variation, PaletteFileRewriter *rewrite, const void *context,
                           char **text, Error *error);
