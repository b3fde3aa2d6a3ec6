/* JPEG, TIFF and PNG, as other programs see them. */
#include "support/program.h"

#define VIEW "--re -0.1 --im 0.96 --zoom 90 --size 150x90 --samples 1 "

static double distance_when_decoded(const char *path, const char *png) {
    assert_status(
        shell("ffmpeg -y -i %s -sws_flags accurate_rnd+full_chroma_int -pix_fmt rgb24 decoded.png", path), 0);
    return picture_distance("decoded.png", png);
}

TEST(each_format_holds_the_picture_and_its_scene) {
    /* Longer than one comment of a JPEG. */
    write_text("long.toml", text_of("julia-re = \"-0.8%0*d1\"\njulia-im = \"0.156\"\n", 140000, 0));
    static const struct {
        const char *name, *flags;
        double most;
    } cases[] = {{"a.tif", VIEW, 0},
                 {"b.TIFF", VIEW "--bits 16", 1},
                 {"c.jpg", VIEW, 6},
                 {"d.jpeg", "long.toml --size 90x70 --bits 16", 6}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        assert_runs("render %s --dpi 300 -o %s", cases[k].flags, cases[k].name);
        assert_runs("render %s --dpi 300 -o wanted.png", cases[k].flags);
        assert_near(distance_when_decoded(cases[k].name, "wanted.png"), 0, cases[k].most);
        assert_runs("render %s -o again.png", cases[k].name);
        assert_true(same_bytes("again.png", "wanted.png"));
    }
}

static bool holds(const char *path, const char *bytes, size_t count) {
    size_t size;
    const char *content = read_file(path, &size);
    return memmem(content, size, bytes, count);
}

TEST(each_format_holds_its_density_and_its_colour_space) {
    static const char *const extensions[] = {"png", "jpg", "tif", "exr"};
    for (size_t k = 0; k < COUNT_OF(extensions); k++)
        assert_runs("render " VIEW "--dpi 254 -o p.%s", extensions[k]);
    assert_true(holds("p.png", "pHYs\0\0\x27\x10\0\0\x27\x10\1", 13));
    assert_true(holds("p.jpg", "JFIF\0\1\1\1\0\xfe\0\xfe", 12) && holds("p.jpg", "ICC_PROFILE", 11));
    assert_contains(shell("tiffinfo p.tif").out, "Resolution: 254, 254 pixels/inch");
    assert_contains(shell("tiffinfo p.tif").out, "ICC Profile");
    assert_contains(shell("exrheader p.exr").out, "xDensity (type float): 254");
    assert_refused("render --size 70000x2 -o wide.jpg", "at most 65500 pixels");
}

TEST(a_picture_goes_to_standard_output) {
    assert_runs("render " VIEW "-o file.png");
    assert_status(shell(HADAL " convert " VIEW "-o - | " HADAL " render - -o - | cat >piped.png"), 0);
    assert_true(same_bytes("piped.png", "file.png"));
    assert_status(shell(HADAL " render " VIEW "-o - >/dev/full"), 1);
}

TEST(frames_and_restyled_pictures_take_each_format) {
    assert_runs("zoom " VIEW "--frames 2 -o f/%%d.png");
    assert_runs("zoom " VIEW "--frames 2 -o f/%%d.tif");
    assert_runs("zoom " VIEW "--frames 2 -o f/%%d.jpg");
    assert_near(distance_when_decoded("f/1.tif", "f/1.png"), 0, 0);
    assert_near(distance_when_decoded("f/1.jpg", "f/1.png"), 0, 6);
    assert_runs("render f/1.tif -o raw.exr");
    assert_runs("recolor raw.exr -o r.png");
    assert_runs("recolor raw.exr -o r.tif");
    assert_near(distance_when_decoded("r.tif", "r.png"), 0, 0);
}

TEST(locations_are_read_from_other_programs_pictures) {
    assert_runs("render --size 24x16 -o ours.tif");
    assert_status(
        shell(
            "ffmpeg -i ours.tif plain.jpg && ffmpeg -i ours.tif -fflags +bitexact -flags +bitexact bare.jpg"),
        0);
    assert_refused("convert plain.jpg", "holds no scene, only the comment");
    assert_refused("convert bare.jpg", "holds no scene");
    assert_status(shell("{ printf '\\377\\330\\377\\376\\0\\015Re: 0.25\\r\\nZ\\377\\376\\0\\021oom: "
                        "9\\r\\nIm: 0\\r\\n'; tail -c "
                        "+3 bare.jpg; } >theirs.jpg"
                        " && cp ours.tif theirs.tif && tiffset -s 270 \"$(printf 'Re: 0.25\\r\\nIm: "
                        "0\\r\\nZoom: 9')\" theirs.tif"),
                  0);
    assert_runs("render --zoom 7 --size 24x16 -o ours.jpg");
    assert_status(shell("{ printf '\\377\\330\\377\\376\\0\\006Mine'; tail -c +3 ours.jpg; } >edited.jpg"),
                  0);
    assert_string_equal(hadal("convert edited.jpg").out, hadal("convert ours.jpg").out);
    for (int k = 0; k < 2; k++) {
        assert_contains(
            hadal("convert theirs.%s", k ? "tif" : "jpg").out,
            "re = \"0.25\"\nim = \"0\"\nzoom = \"9\"\nrotate = 0\nreflect = true\nsize = \"24x16\"");
        assert_status(shell("head -c 30 theirs.%s >cut", k ? "tif" : "jpg"), 0);
        assert_refused("convert cut", "cannot read 'cut'");
    }
}

RUN_TESTS(CASE(each_format_holds_the_picture_and_its_scene),
          CASE(each_format_holds_its_density_and_its_colour_space), CASE(a_picture_goes_to_standard_output),
          CASE(frames_and_restyled_pictures_take_each_format),
          CASE(locations_are_read_from_other_programs_pictures))
