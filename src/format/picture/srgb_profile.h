/* An ICC profile of sRGB, for formats that have no other way to tell a printer what their colours mean. */
#pragma once

#include <stdint.h>

enum { SRGB_PROFILE_BYTES = 2512 };

void srgb_profile_make(uint8_t profile[SRGB_PROFILE_BYTES]);
