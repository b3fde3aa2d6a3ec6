/* The values that layers are made from. */
#pragma once

#include "color/paint.h"

/* A table of Source. */
Names source_names(void);
