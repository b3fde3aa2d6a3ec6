/* What a video file's own structure says: whether it is whole, for ffmpeg can cut one short and report
 * success; and which scene it holds. */
#pragma once

#include "base/error.h"
#include "base/text/string_builder.h"

#include <stdint.h>

enum { VIDEO_BROKEN = -1, VIDEO_WHOLE_BUT_UNCOUNTED = -2 };

/* Of the first track of an MP4, QuickTime, Matroska, WebM or GIF file. NUT gives the second of those. */
int64_t video_frames_in_file(const char *path);
int64_t video_frames_in(const uint8_t *bytes, uint64_t count);

bool is_video_file(const char *path);

/* Adds the comment of such a file, if it has one. */
void video_comment_in(const uint8_t *bytes, uint64_t count, StringBuilder *comment);

/* Its comment, to be freed. It rejects a file whose comment is no scene. */
bool video_read_scene(const char *path, char **text, Error *error);

/* ffmpeg writes none into a GIF. */
bool gif_add_comment(const char *path, const char *text, Error *error);
