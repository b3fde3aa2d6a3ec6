/* Confirming that a video file is whole, by its own structure. ffmpeg can cut one short and report success.
 */
#pragma once

#include <stdint.h>

enum { VIDEO_BROKEN = -1, VIDEO_WHOLE_BUT_UNCOUNTED = -2 };

/* Of an MP4, QuickTime, Matroska, WebM or GIF file with one track. NUT gives the second of those. */
int64_t video_frames_in_file(const char *path);
int64_t video_frames_in(const uint8_t *bytes, uint64_t count);
