#include "still/caption.h"

#include <string.h>

enum { COLUMNS = 5, ROWS = 7, ACROSS = 14, DOT = CAPTION_HEIGHT / ROWS, ADVANCE = (COLUMNS + 1) * DOT };

static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyz-";

/* In the order of LETTERS, ACROSS to a line. */
static const char *const GLYPH_ROWS[2 * ROWS] = {
    ".###. ####. .###. ####. ##### ##### .###. #...# .###. ....# #...# #.... #...# #...#",
    "#...# #...# #...# #...# #.... #.... #...# #...# ..#.. ....# #..#. #.... ##.## ##..#",
    "#...# #...# #.... #...# #.... #.... #.... #...# ..#.. ....# #.#.. #.... #.#.# ##..#",
    "##### ####. #.... #...# ####. ####. #.### ##### ..#.. ....# ##... #.... #.#.# #.#.#",
    "#...# #...# #.... #...# #.... #.... #...# #...# ..#.. ....# #.#.. #.... #...# #..##",
    "#...# #...# #...# #...# #.... #.... #...# #...# ..#.. #...# #..#. #.... #...# #..##",
    "#...# ####. .###. ####. ##### #.... .###. #...# .###. .###. #...# ##### #...# #...#",
    ".###. ####. .###. ####. .#### ##### #...# #...# #...# #...# #...# ##### .....",
    "#...# #...# #...# #...# #.... ..#.. #...# #...# #...# #...# #...# ....# .....",
    "#...# #...# #...# #...# #.... ..#.. #...# #...# #...# .#.#. .#.#. ...#. .....",
    "#...# ####. #...# ####. .###. ..#.. #...# #...# #.#.# ..#.. ..#.. ..#.. .###.",
    "#...# #.... #.#.# #.#.. ....# ..#.. #...# .#.#. #.#.# .#.#. ..#.. .#... .....",
    "#...# #.... #..#. #..#. ....# ..#.. #...# .#.#. ##.## #...# ..#.. #.... .....",
    ".###. #.... .##.# #...# ####. ..#.. .###. ..#.. #...# #...# ..#.. ##### .....",
};

void caption_draw(const char *text, uint8_t *corner, size_t stride, int width, uint8_t level) {
    for (int left = 0; *text && left + ADVANCE <= width; text++, left += ADVANCE) {
        const char *letter = strchr(LETTERS, *text);
        for (int y = 0; letter && y < CAPTION_HEIGHT; y++) {
            const int number = (int)(letter - LETTERS);
            const char *dots = GLYPH_ROWS[number / ACROSS * ROWS + y / DOT] + number % ACROSS * (COLUMNS + 1);
            for (int x = 0; x < COLUMNS * DOT; x++)
                if (dots[x / DOT] == '#')
                    memset(corner + (size_t)y * stride + 3 * (size_t)(left + x), level, 3);
        }
    }
}
