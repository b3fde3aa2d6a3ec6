/* What a user should know about a render that goes ahead all the same. */
#pragma once

#include "command/arguments.h"
#include "format/picture/picture.h"
#include "still/setup.h"

/* Raw values hold every trap, whatever the layers make of it. */
void warn_of_setup(const Arguments *arguments, const RenderSetup *setup, bool paints, bool keeps_raw_values);

/* Of a picture's file; a NULL format is EXR. */
void warn_of_format(const Arguments *arguments, const Settings *settings, const PictureFormat *format);

/* Fails if samples are unresolved, unless the settings asked for a method that may leave them so. */
bool check_tally(const Arguments *arguments, const Tally *tally, const Settings *settings, Error *error);

void warn_of_settling(const Arguments *arguments, const Settings *settings);
void warn_of_tally(const Arguments *arguments, const Tally *tally);

/* Of a finished one. */
void warn_of_still(const Arguments *arguments, const RenderSetup *setup, const Tally *tally,
                   bool is_one_color);
