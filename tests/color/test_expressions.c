/* Layers made of expressions, their parameters, and textures. */
#include "base/hash.h"
#include "color/program/compile.h"
#include "support/program.h"

#include <complex.h>

#define VIEW "--re -0.75 --im 0.2 --zoom 4 --size 64x36 --iterations 300 --dither=false "

static bool agrees(double value, double wanted) {
    return value == wanted || (isnan(value) && isnan(wanted)) ||
           fabs(value - wanted) < 1e-9 * fmax(fabs(wanted), 1);
}

TEST(quick_operations_agree_with_the_c_library) {
    static const double SPECIAL[] = {0, -0.0, 1, -1, 8, 0.5, 1e-320, -1030, 1023.9, 1024, NAN};
    enum { COUNT = 1000 };
    uint64_t seed = 1;
    for (int round = 0; round < test_rounds() * OP_COUNT; round++) {
        const RealOperation operation = round % OP_COUNT;
        double operands[3][COUNT], results[COUNT];
        for (int k = 0; k < 3 * COUNT; k++)
            operands[k % 3][k / 3] = random_unit(&seed) < 0.3
                                         ? SPECIAL[(size_t)(random_unit(&seed) * 1e6) % COUNT_OF(SPECIAL)]
                                         : (random_unit(&seed) - 0.5) * exp2(24 * random_unit(&seed) - 8);
        operands[0][0] = INFINITY, operands[0][1] = -INFINITY;
        operation_run(operation, operands[0], operands[1], operands[2], COUNT, results);
        for (int k = 0; k < COUNT; k++) {
            const double wanted = operation_value(operation, operands[0][k], operands[1][k], operands[2][k]);
            require(agrees(results[k], wanted), "operation %d of %g and %g is %.17g, not %.17g", operation,
                    operands[0][k], operands[1][k], results[k], wanted);
        }
    }
}

static const InputName INPUTS[] = {{"x", "", TYPE_REAL}, {"z", "", TYPE_COMPLEX}, {"none", "", TYPE_REAL}};
static const double X = 0.7;
static const double complex Z = 0.3 - 1.2 * I;

static void fill(const void *context, int input, int count, double *values) {
    (void)context, (void)count;
    *values = (double[]){X, 0, creal(Z), cimag(Z), NAN}[input];
}

static bool compile(const char *text, ValueType type, Program *program) {
    static const char *parameters[] = {"k=3", "W = 1-2i"};
    memset(program, 0, sizeof *program);
    return program_compile(program, text, type, &(Vocabulary){NAMES_OF(INPUTS), {parameters, 2}, 0}, &error);
}

static double part_of(const char *text, ValueType type, int part) {
    static Program program;
    double results[MOST_RESULTS * PROGRAM_CHUNK];
    succeeds(compile(text, type, &program));
    program_run(&program, &(ProgramInputs){.fill = fill}, 1, results);
    return results[part * PROGRAM_CHUNK];
}

TEST(expressions_mean_what_mathematics_does) {
    const struct {
        const char *text;
        double complex value;
    } cases[] = {{"-x^2", -X * X},
                 {"2^3^2", 512},
                 {"2^-x*4", exp2(-X) * 4},
                 {"1-x-1", -X},
                 {"8/4/x", 2 / X},
                 {"(-x)^3", -X * X * X},
                 {"x^-2", 1 / (X * X)},
                 {" .5e1 + k*PI", 5 + 3 * M_PI},
                 {"1+x<2", 1},
                 {"(x>=0.7)+2*(x<=0.6)+4*(x==0.7)+8*(x!=0.7)+16*(x>0)", 21},
                 {"tan(x)+atan(x)", tan(X) + atan(X)},
                 {"tanh(x)+log10(x)", tanh(X) + log10(X)},
                 {"mod(-x,3)+fract(-x)", 4 - 2 * X},
                 {"round(x)+floor(-x)+sign(-x)", -1},
                 {"clamp(x,0,0.5)+min(x,1)+max(x,1)", 1.5 + X},
                 {"smoothstep(0,1.4,x)+wave(0.25)", 1},
                 {"atan2(x,-1)+arg(-x)", atan2(X, -1) + M_PI},
                 {"if(x,k,none)", 3},
                 {"if(none,1,2)", NAN},
                 {"min(none,1)", NAN},
                 {"none<1", NAN},
                 {"z*w/(z+2i)", Z * (1 - 2 * I) / (Z + 2 * I)},
                 {"z^5-z^-2", cpow(Z, 5) - cpow(Z, -2)},
                 {"z^w+sqrt(z)", cpow(Z, 1 - 2 * I) + csqrt(Z)},
                 {"exp(z)*log(z)", cexp(Z) * clog(Z)},
                 {"sin(z)+2*cos(z)", csin(Z) + 2 * ccos(Z)},
                 {"sinh(z)+2*cosh(z)", csinh(Z) + 2 * ccosh(Z)},
                 {"abs(z)+i*arg(conj(z))", cabs(Z) - I * carg(Z)},
                 {"mix(z,1,x)", Z + (1 - Z) * X}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        const double re = part_of(text_of("re(%s)", cases[k].text), TYPE_REAL, 0),
                     im = part_of(text_of("im(%s)", cases[k].text), TYPE_REAL, 0);
        require(agrees(re, creal(cases[k].value)) && (isnan(re) || agrees(im, cimag(cases[k].value))),
                "%s is %g%+gi", cases[k].text, re, im);
    }
}

TEST(colours_are_made_and_mixed_by_channel) {
    const float turn = (float)(2 * M_PI * X);
    const struct {
        const char *text;
        Color color;
    } cases[] = {
        {"x", {0.7F, 0.7F, 0.7F, 1}},
        {"#f003*x", {0.7F, 0, 0, 0.2F}},
        {"1-rgb(x,0,1,0.5)", {0.3F, 1, 0, 0.5F}},
        {"mix(#0000,#0f0,x)", {0, 0.7F, 0, 0.7F}},
        {"fade(if(x>1,#f00,#00f),x)", {0, 0, 1, 0.7F}},
        {"hsv(x,0.6,0.9)", color_from_hsv(X, 0.6, 0.9)},
        {"oklch(0.6,0.1,x)", color_from_oklab((Color){0.6F, 0.1F * cosf(turn), 0.1F * sinf(turn), 1})}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        for (int part = 0; part < TYPE_COLOR; part++)
            assert_near(part_of(cases[k].text, TYPE_COLOR, part), cases[k].color[part], 1e-5);
}

static char *repeated(const char *part, int count, const char *end) {
    char *text = text_of("%s", end);
    while (count--) text = text_of("%s%s", part, text);
    return text;
}

TEST(a_fault_is_named_with_its_column) {
    static Program program;
    const char *const cases[][2] = {{"1+*2", "column 3: expected a number"},
                                    {"2x", "column 2: expected an operator, not 'x'; a product"},
                                    {"x**2", "column 3"},
                                    {"0<x<1", "column 4: expected the end of the test, not '<1'; a range"},
                                    {"x%2", "mod(a, b)"},
                                    {"pow(x,2)", "written with ^"},
                                    {"q", "--param would"},
                                    {"sin(x", "column 4: this bracket is never closed"},
                                    {"x)", "column 2"},
                                    {"1+", "column 3: expected a number, a name or '(', but the text ends"},
                                    {"x+nome", "column 3: unknown name 'nome'; the nearest is 'none'"},
                                    {"1+sine(x)", "column 3: unknown function 'sine'; the nearest is 'sin"},
                                    {"x*mix(1,2)", "column 3: it is written mix(a, b, share)"},
                                    {"sin", "it is a function"},
                                    {"z<1", "column 2: '<' takes no complex number"},
                                    {"z", "it is a complex number"},
                                    {"#fff", "belongs in color="},
                                    {"#ff", "column 2"},
                                    {"#fff*z", "cannot join"},
                                    {"rgb(z,0,0)", "argument 1 of rgb"},
                                    {"1e999", "column 1"},
                                    {"x\u22121", "only ASCII"},
                                    {repeated("-", 33, "x"), "nested more than 32"},
                                    {repeated("x+", 300, "x"), "more than 500"},
                                    {repeated("          ", 200, "x"), "longer than 2000"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_rejected(compile(cases[k][0], TYPE_REAL, &program), cases[k][1]);
    char *large = "#fff";
    for (int k = 1; k < 50; k++) large = text_of("%s+oklch(x/%d,x,x*%d)", large, k, k);
    assert_rejected(compile(large, TYPE_COLOR, &program), "split it into layers");
}

static void assert_paint_alike(const char *a, const char *b) {
    assert_runs("render " VIEW "%s -o a.png", a);
    assert_runs("render " VIEW "%s -o b.png", b);
    require(picture_distance("a.png", "b.png") < 0.1, "%s differs from %s", a, b);
}

TEST(an_expression_reads_what_the_sources_do) {
    assert_paint_alike("--layer depth,period=5", "--layer 'expression,value=mix(0,depth,0.2),repeat'");
    assert_paint_alike("--layer lyapunov,transfer=histogram",
                       "--layer expression,value=lyapunov,transfer=histogram");
    assert_paint_alike("--layer multiplier", "--layer 'expression,color=palette(multiplier)'");
    assert_paint_alike("--trap point --trap cross,unit=cell --layer trap,trap=1,from=0,to=1,filter=false",
                       "--trap point --trap cross,unit=cell --layer expression,value=trap1");
    assert_paint_alike("--rotate 40 --reflect --layer slope,light=90 ",
                       "--rotate 40 --reflect --layer "
                       "'expression,palette=gray,value=0.5+0.5*im(normal)*distance/(distance+0.1)'");
    assert_refused("render --layer expression,value=trap1_iteration --trap point",
                   "reads trap 1, but the scene has 1");
    assert_refused("render --layer expression", "one of value= and color=");
}

TEST(x_and_y_are_the_place_in_the_picture) {
    static const char LAYER[] = "--layer 'expression,color=rgb(x+0.5,y+0.5,inside)'";
    assert_runs("render " VIEW "%s -o still.png", LAYER);
    assert_runs("render " VIEW "--samples 1 -o raw.exr");
    assert_runs("recolor raw.exr %s -o repainted.png", LAYER);
    assert_contains(hadal("zoom " VIEW "%s --frames 2 -o %%d.png", LAYER).err, "rendered as a still");
    static const char *const made[] = {"still.png", "repainted.png", "0.png"};
    for (size_t k = 0; k < COUNT_OF(made); k++) {
        const uint8_t *pixel = picture(made[k]).pixels + 4 * (4 * 64 + 22);
        assert_near(pixel[0], 255 * (0.5 - 9.5 / 36), 1);
        assert_near(pixel[1], 255 * (1 - 4.5 / 36), 1);
    }
}

TEST(parameters_are_kept_replaced_and_varied) {
    write_text("look.toml", "[param]\nk = 0.25\ndepth = \"2i\"\n[[layer]]\nsource = \"expression\"\n"
                            "color = \"rgb(k, im(depth) / 4, 0)\"\n");
    assert_runs("render " VIEW "look.toml --param k=1 -o given.png");
    assert_memory_equal(picture("given.png").pixels, "\xff\x80\0", 3);
    assert_runs("render given.png -o again.png");
    assert_true(same_bytes("given.png", "again.png"));
    assert_contains(hadal("convert given.png").out, "color=rgb(k, im(depth) / 4, 0)");
    assert_runs("animate " VIEW
                "look.toml --vary k=0..1 --vary param.depth=sine:0:4i:0.25 --frames 3 -o %%d.png");
    assert_memory_equal(picture("1.png").pixels, "\x80\xb4\0", 3);
    write_text("list.toml", "[[layer]]\nsource = \"smooth\"\ncurve = [\"0.2:0.4\", \"0.6:0.7\"]\n");
    assert_string_equal(
        hadal("convert list.toml").err,
        "hadal: warning: list.toml: 'curve' takes one value, so the last of its list is used\n");
    assert_refused("render --param pi=3", "meaning of its own");
    assert_refused("render --param k", "NAME=NUMBER");
}

TEST(a_texture_is_laid_and_kept_in_the_scene) {
    static const char FLAT[] = "render --size 64x36 --layer 'expression,color=rgb(x>0,y>0,0.5)' --samples 1";
    assert_runs("%s -o quarters.png", FLAT);
    assert_runs("%s -o quarters.jpg", FLAT);
    assert_runs("render --re 9 --size 64x36 --samples 1 --layer "
                "texture,file=quarters.jpg,lay=slope,height=0,filter=false -o flat.png");
    assert_near(picture_distance("flat.png", "quarters.png"), 0, 2);
    assert_runs("render " VIEW "--layer texture,file=quarters.png,lay=slope,height=0 -o flat.png");
    assert_runs("render " VIEW "--layer texture,file=quarters.png,lay=slope -o bent.png");
    assert_true(picture_distance("flat.png", "bent.png") > 5);
    /* The left half of a tile is the upper half of a turn, and its top is the end of a band nearer the set.
     */
    assert_runs(
        "render --zoom 0.3 --size 96x54 --layer texture,file=quarters.png,period=1,filter=false --samples 1 "
        "-o laid.png");
    assert_runs("render laid.png --layer "
                "'expression,color=rgb(angle<0.5,fract(smooth)>0.5,0.5),filter=false' -o own.png");
    assert_near(picture_distance("laid.png", "own.png"), 0, 25);
    assert_status(shell("rm quarters.png; head -c 3500 quarters.jpg > cut.jpg"), 0);
    assert_runs("render laid.png -o again.png");
    assert_true(same_bytes("laid.png", "again.png"));
    assert_refused("render --layer texture,file=cut.jpg", "cannot read 'cut.jpg'");
    assert_refused("render --layer texture", "needs file=");
}

TEST(a_photo_is_laid_upright) {
    static const char *const upright[] = {"x>0,y>0", "x<0,y>0", "x<0,y<0", "x>0,y<0",
                                          "y<0,x<0", "y<0,x>0", "y>0,x>0", "y>0,x<0"};
    static const char LINE[] = "render --re 9 --samples 1 --layer";
    assert_runs("%s 'expression,color=rgb(x>0,y>0,0.5)' --size 48x32 -o stored.jpg", LINE);
    for (unsigned k = 0; k < COUNT_OF(upright); k++) {
        /* A TIFF header in either byte order, and one entry: the orientation, tag 0x112. */
        const char *exif =
            k % 2 ? text_of("MM\\0*\\0\\0\\0\\10\\0\\1\\1\\22\\0\\3\\0\\0\\0\\1\\0\\%o\\0\\0", k + 1)
                  : text_of("II*\\0\\10\\0\\0\\0\\1\\0\\22\\1\\3\\0\\1\\0\\0\\0\\%o\\0\\0\\0", k + 1);
        const char *size = k < 4 ? "48x32" : "32x48";
        assert_status(
            shell("(printf '\\377\\330\\377\\341\\0\\36Exif\\0\\0%s'; tail -c +3 stored.jpg) > photo.jpg",
                  exif),
            0);
        assert_runs("%s texture,file=photo.jpg,lay=slope,height=0,filter=false --size %s -o laid.png", LINE,
                    size);
        assert_runs("%s 'expression,color=rgb(%s,0.5)' --size %s -o wanted.png", LINE, upright[k], size);
        assert_near(picture_distance("laid.png", "wanted.png"), 0, 2);
    }
}

RUN_TESTS(CASE(a_photo_is_laid_upright), CASE(quick_operations_agree_with_the_c_library),
          CASE(expressions_mean_what_mathematics_does), CASE(colours_are_made_and_mixed_by_channel),
          CASE(a_fault_is_named_with_its_column), CASE(an_expression_reads_what_the_sources_do),
          CASE(x_and_y_are_the_place_in_the_picture), CASE(parameters_are_kept_replaced_and_varied),
          CASE(a_texture_is_laid_and_kept_in_the_scene))
