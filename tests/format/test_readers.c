/* Each format is known by its grammar, and each key is used, harmless or named. */
#include "support/program.h"

typedef struct {
    const char *text, *scene; /* a part of what it becomes */
    const char *warning;      /* a part of that, or NULL if there must be none */
} Case;

static void assert_read(const Case *cases, size_t count, const char *before) {
    for (const Case *test = cases; test < cases + count; test++) {
        write_text("in/file", test->text);
        const Outcome outcome = hadal("convert %s in/file", before);
        require(outcome.status == 0 && strstr(outcome.out, test->scene), "%s\ngave %s%s", test->text,
                outcome.out, outcome.err);
        require(test->warning ? strstr(outcome.err, test->warning) != NULL : !*outcome.err, "%s\nsaid '%s'",
                test->text, outcome.err);
    }
}

TEST(no_word_makes_a_file_another_format) {
    static const Case cases[] = {
        {"preset=\"ink\"\nzoom=\"7\"\nlayer=[{source=\"smooth\"}]\n", "zoom = \"7\"", NULL},
        {"# from a { type=mandel } of fraktaler-3\nzoom = 7\n", "zoom = \"7\"", NULL},
        {"location.zoom = \"7\"\ncolour.shader = \"\"\"\nZoom: 9\nvoid main() { reset=1; }\n\"\"\"\n",
         "zoom = \"7\"", "'colour.shader'"},
        {"Zoom: 7\nGLSL: f() { type=1; }\n", "zoom = \"7\"", NULL},
        {"From: fraktaler-3 fan\nx = y\n\nit {\n reset=2004\n center-mag=0/0/3.5 }\n", "zoom = \"7.e0\"",
         NULL},
        {"zom 1e10\nzoom = 7\n", "zoom = \"7\"", "'zom 1e10' is no setting"},
        {"Zoom: 7\nIterDiv 3\nRe: 0\nIm: 0\n", "zoom = \"7\"", "line 2: 'IterDiv 3'"},
        {"0 0 255 Colors: blue\n255 0 0 a = b\n", "palette = \"0000ff-ff0000\"", NULL},
        {"iterations = 0x1_00\nzoom = \"2^10\"\nsize = \"720p\"\n",
         "zoom = \"1024\"\nsize = \"1280x720\"\niterations = 256", NULL},
        {"palette = \"a\u00a0\u2212b.map\"\nre = \"\u22120.5\"\n", "re = \"-0.5\"\npalette = \"010203\"",
         NULL}};
    assert_status(
        shell("mkdir in; echo 1 2 3 >'in/a\u00a0\u2212b.map'; printf '9 9 9\\n0 0 255\\n' >in/Two.MAP"), 0);
    assert_read(cases, COUNT_OF(cases), "");
}

TEST(fractint_entries) {
    static const Case cases[] = {
        {"a { reset inside=2 colors=000zzzz00 }", "interior = \"ff0000\"", NULL},
        {"a { reset colors=000zz0z00 }", "interior = \"ffff00\"", NULL},
        {"a { reset inside=14 }", "interior = \"ffff55\"", NULL},
        {"a { reset inside=maxiter maxiter=2 colors=000zzzz00 }", "interior = \"ff0000\"", NULL},
        {"a { reset inside=zmag distest=1/71 biomorph=0 logmap=yes }", "iterations",
         "'logmap', 'biomorph', 'distest', 'inside'"},
        {"a { reset float=y passes=1 outside=iter biomorph=-1 sound=off }", "iterations", NULL},
        {"a { reset corners=-1/1/-1/1 viewwindows=2/1/yes/0/0 }", "size = \"1080x1080\"", NULL},
        {"a { reset center-mag=0/0/1/2 viewwindows=1/0.75/yes/400/600 }", "size = \"720x1080\"", NULL},
        {"a { reset center-mag=0/0/1 viewwindows=1/1/yes/0/0 }", "size = \"1440x1080\"", "'viewwindows'"},
        {"a { reset center-mag=0/0/1/1.015/10/0.3 }", "rotate = -10", NULL},
        {"a { reset colors=@C:\\MAPS\\two.map }", "palette = \"090909-0000ff\"", NULL},
        {"a { reset map=TWO }", "palette = \"090909-0000ff\"", NULL},
        {"a { reset colors=@gone.map }", "iterations", "'gone.map', which is not beside it"},
        {"a { type=manzpower params=0/0/5/0 }", "power = 5", NULL},
        {"a { type=julzpower params=0.1/0.2/3/0 }", "power = 3\njulia-re = \"0.1\"", NULL},
        {"a { type=mandel4fp }", "power = 4", NULL},
        {"a { type=julia4 }", "julia-im = \"0.55\"", NULL},
        {"a { maxiter=9 inside=3 reset maxiter=20 corners=0/4/0/3 center-mag=1/1/2 maxiter=30 }",
         "im = \"1\"\nzoom = \"4.e0\"\nrotate = 0\nreflect = false\nsize = \"1440x1080\"\niterations = 30\n",
         NULL}};
    assert_read(cases, COUNT_OF(cases), "");
    write_text("x#y.par", "a { reset maxiter=1 }\nb#2 { reset maxiter=2 colors=z00 }\n");
    assert_contains(hadal("convert 'x#y.par#b#2'").out, "iterations = 2\n");
    assert_contains(hadal("convert --palette 'x#y.par#b#2'").out, "palette = \"ff0000\"");
    write_text("twins.par", "a { reset maxiter=1 }\nA { reset maxiter=2 colors=@twins }\n");
    write_text("twins.map", "1 2 3\n");
    assert_contains(hadal("convert twins.par#A").out, "iterations = 2\n");
    assert_refused("render twins.par#A --stats twins.map", "is an input");
    write_text("one.kfr", "Re: 0\n");
    assert_refused("convert one.kfr#a", "has no entries");
}

TEST(every_key_is_accounted_for) {
    static const Case cases[] = {
        {"Re: 0\nVersion: 2150500\nPeriod: 7\nreal: 1\nRatio: 360.0\nGlitchLowTolerance: 0\nMultiColor: 0\n",
         "re", NULL},
        {"Re: 0\nRatio: 400\nimag: 2\nMultiColor: 1\nZom: 3\nRe: 1\n", "re = \"0\"",
         ": 'imag', 'MultiColor', 'Zom', 'Re'"},
        {"Re: 0\nVersion: 2150500\nRotate: 1\n", "rotate = 0\n", NULL},
        {"zoom = \"9\"\nimag = \"1\"\n", "im = \"1\"", "read as rust-fractal's"},
        {"Re: 0\nIterDiv: 3\n", "re", "'IterDiv'"},
        {"[[formula]]\nopcodes = \"sqr store sqr mul add\"\nabs_x = true\n", "power = 6", NULL},
        {"[[formula]]\npower = 4\n[[formula]]\nopcodes = \"sqr sqr add\"\n", "power = 4", NULL},
        {"location.real = \"1\"\nlocation.zom = \"2\"\nbailout.maximum_bla_steps = 9\n", "re = \"1\"",
         "not honoured: 'location.zom'\n"},
        {"real = \"1\"\nglitch_percentage = 1\npalette_offset = 3\nframes = 1\n", "re = \"1\"",
         "not honoured: 'palette_offset'\n"},
        {"[location]\nreal = 1\ndept = 9\n", "re = \"1\"", "'location.dept'"}};
    assert_read(cases, COUNT_OF(cases), "");
}

TEST(a_file_with_no_place_leaves_the_place_alone) {
    static const char PLACE[] = "re = \"0.3\"\nzoom = \"9\"\nrotate = 5\n";
    static const Case cases[] = {{"image_width = 16\nframes = 1\nexport = \"none\"\n", PLACE, "no place"},
                                 {"[lighting]\nenable = yes\n", PLACE, "no place"},
                                 {"[image]\nwidth = 16\n", PLACE, "no place"},
                                 {"program = \"fraktaler-3\"\nbailout.iterations = 99\n", PLACE, "no place"},
                                 {"palette = [255, 0, 0]\n", PLACE, NULL},
                                 {"Power: 3\n", PLACE, NULL}};
    write_text("place.toml", PLACE);
    assert_read(cases, COUNT_OF(cases), "place.toml");
    write_text("colours.toml", "palette = [255, 0, 0, 0, 0, 255]\npalette_iteration_span = 9.0\n");
    assert_contains(hadal("convert --palette colours.toml").out, "palette = \"ff0000-0000ff\"");
    write_text("turned.ugr",
               "a { gradient: title=\"a\" rotation=9 index=0 color=255 opacity: index=0 opacity=255 }\n");
    assert_contains(hadal("convert --palette turned.ugr").err, "turned.ugr: not honoured: 'rotation'\n");
    assert_refused("convert --palette place.toml", "holds no palette");
}

RUN_TESTS(CASE(no_word_makes_a_file_another_format), CASE(fractint_entries), CASE(every_key_is_accounted_for),
          CASE(a_file_with_no_place_leaves_the_place_alone))
