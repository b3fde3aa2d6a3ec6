#include "sequence/output/soundtrack.h"

#include "base/files/confinement.h"
#include "base/files/path.h"
#include "base/text/number.h"
#include "format/video/container.h"
#include "sequence/output/ffmpeg.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define COUNTED_RATE "8000"

static bool count_seconds(Soundtrack *soundtrack, const char *name, Ffmpeg *ffmpeg, Error *error) {
    const FfmpegCall call = {SOUNDTRACK_INPUT " -map 0:a:0 -ac 1 -ar " COUNTED_RATE " -f u8 pipe:1", NULL,
                             soundtrack->path, true};
    if (!ffmpeg_start(ffmpeg, call, error)) return false;
    char samples[1 << 16];
    for (size_t count; (count = fread(samples, 1, sizeof samples, ffmpeg->pipe));)
        soundtrack->seconds += (double)count;
    soundtrack->seconds /= strtod(COUNTED_RATE, NULL);
    if (ffmpeg_finish(ffmpeg, error) && soundtrack->seconds > 0) return true;
    const LastWords words = ffmpeg_last_words(ffmpeg);
    return reject(error, "'%s' holds no sound that ffmpeg can read%s", name,
                  strstr(words.text, "matches no streams") || strstr(words.text, "whitelist") ? ""
                                                                                              : words.text);
}

/* Of the line, which may be NULL, that follows this line break. */
static bool is_above_zero(const char *line) {
    const char *value = line ? strchr(line, '=') : "";
    return strcspn(value, "123456789") < strcspn(value, "eE\n");
}

/* A film that is made again from its own sound must not fade that twice. */
static void find_fades(Soundtrack *soundtrack) {
    char *scene = NULL;
    if (is_video_file(soundtrack->path) && video_read_scene(soundtrack->path, &scene, &(Error){0})) {
        const char *in = strstr(scene, "\nfade-in = "), *out = strstr(scene, "\nfade-out = ");
        soundtrack->fades_in = is_above_zero(in);
        soundtrack->fades_out = is_above_zero(out);
    }
    free(scene);
}

bool soundtrack_open(Soundtrack *soundtrack, const char *path, Error *error) {
    *soundtrack = (Soundtrack){0};
    if (!path) return true;
    Ffmpeg ffmpeg = {0};
    const bool ok = may_read_named_file(path, error) &&
                    (!is_special_file(path) || reject(error, "'%s' is not an ordinary file", path)) &&
                    ((file_allows(path, TO_READ) && (soundtrack->path = path_resolve(path))) ||
                     reject(error, "cannot read '%s': %s", path, strerror(errno))) &&
                    count_seconds(soundtrack, path, &ffmpeg, error);
    ffmpeg_abandon(&ffmpeg);
    if (ok) find_fades(soundtrack);
    return ok || fail_within(error, "audio");
}

void soundtrack_clear(Soundtrack *soundtrack) { free(soundtrack->path); }

/* Sound that is cut off fades at least a little, or it would click. */
SoundFilter soundtrack_filter(const Soundtrack *soundtrack, double seconds, double fade_in, double fade_out) {
    static const double LEAST_FADE = 0.03;
    if (soundtrack->seconds > seconds + LEAST_FADE)
        fade_out = fmax(fade_out, LEAST_FADE);
    else if (soundtrack->fades_out)
        fade_out = 0;
    fade_out = fmin(fade_out, seconds);
    char rise[80] = "", fall[120] = "";
    if (fade_in > 0 && !soundtrack->fades_in)
        (void)snprintf(rise, sizeof rise, ",afade=in:d=%s:curve=hsin", format_seconds(fade_in).text);
    if (fade_out > 0)
        (void)snprintf(fall, sizeof fall, ",afade=out:st=%s:d=%s:curve=hsin",
                       format_seconds(seconds - fade_out).text, format_seconds(fade_out).text);
    SoundFilter filter;
    (void)snprintf(
        filter.text, sizeof filter.text,
        "-af aresample=48000,aformat=channel_layouts=mono|stereo,asetpts=N/SR/TB,apad,atrim=end=%s%s%s "
        "-flags:a +bitexact",
        format_seconds(seconds).text, rise, fall);
    return filter;
}
