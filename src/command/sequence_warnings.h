/* Telling the user what in a zoom or an animation has no effect, or costs more than it seems to. */
#pragma once

#include "command/arguments.h"
#include "sequence/sequence.h"

void warn_of_sequence(const Arguments *arguments, const Sequence *sequence);
