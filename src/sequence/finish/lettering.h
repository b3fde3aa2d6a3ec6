/* Text in a real font, through FreeType. Letters are set from left to right, with kerning but no shaping. */
#pragma once

#include "sequence/finish/frame.h"

typedef struct Font Font;

/* A NULL path gives the usual font. Free it, which may be NULL, even on failure. */
bool font_open(Font **font, const char *path, Error *error);
void font_free(Font *font);

/* White letters, and a soft shade that sets them off from any picture. */
typedef struct {
    Rect box;    /* from where its baseline begins, with y downwards */
    int advance; /* of the pen */
    uint8_t *ink, *shade;
} Lettering;

/* These take so many bytes of UTF-8, and the height of an em in pixels. They reject what the font lacks. */
bool font_measure(Font *font, const char *text, size_t length, double em, double *width, Error *error);
bool lettering_init(Lettering *lettering, Font *font, const char *text, size_t length, double em,
                    Error *error);
void lettering_clear(Lettering *lettering);

/* All shades must be laid before any ink. */
typedef enum { LAY_SHADE, LAY_INK } LetteringPart;

void lettering_lay(const Lettering *lettering, LetteringPart part, const Frame *frame, int x, int y,
                   float opacity);
