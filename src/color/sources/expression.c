/* A value or a colour from an expression over all that a sample has. */
#include "color/sources/expression.h"

#include "color/program/compile.h"
#include "color/sources/writing.h"

#include <pthread.h>
#include <stdio.h>

SOURCE(insides, sample_escaped(samples, k) ? 0 : 1)
SOURCE(rightwards, canvas->places[k].re)
SOURCE(upwards, canvas->places[k].im)
SOURCE(normals_re, sample_escaped(samples, k) ? screen_normal(canvas, samples, k).re : NAN)
SOURCE(normals_im, sample_escaped(samples, k) ? screen_normal(canvas, samples, k).im : NAN)
SOURCE(last_re, sample_escaped(samples, k) ? samples->z_re[k] : NAN)
SOURCE(last_im, sample_escaped(samples, k) ? samples->z_im[k] : NAN)
SOURCE(spreads, sample_escaped(samples, k) ? canvas->grain->spreads[k] : NAN)

typedef struct {
    InputName name;
    unsigned needs;
    SourceValues *parts[2];
} Input;

static const Input OWN_INPUTS[] = {
    {{"normal", "the complex number of size 1 that points away from the set, on the screen", TYPE_COMPLEX},
     HAS_NORMAL,
     {normals_re, normals_im}},
    {{"z", "the first point beyond the escape radius", TYPE_COMPLEX}, HAS_ANGLE, {last_re, last_im}},
    {{"spread", "how much the smooth count changes within a pixel", TYPE_REAL},
     HAS_DISTANCE | HAS_FRACTION,
     {spreads}},
    {{"inside", "1 where the point does not escape, and else 0", TYPE_REAL}, 0, {insides}},
    {{"x", "rightwards from the picture's centre, in its heights", TYPE_REAL}, HAS_PLACE, {rightwards}},
    {{"y", "upwards from the picture's centre, from -0.5 to 0.5", TYPE_REAL}, HAS_PLACE, {upwards}},
};

enum { TRAP_VALUE, TRAP_POINT, TRAP_ITERATION, TRAP_INPUT_COUNT };

static const InputName TRAP_INPUTS[TRAP_INPUT_COUNT] = {
    {"", "what the trap's reduce= gives; likewise trap1 and so on", TYPE_REAL},
    {"_point", "the complex point that the trap chose", TYPE_COMPLEX},
    {"_iteration", "the iteration of that point", TYPE_REAL}};

enum { MOST_INPUTS = 32 + TRAP_INPUT_COUNT * MAX_TRAPS };

/* First the sources that need no keys, then the inputs above, and then those of each trap. */
static struct {
    Input rows[MOST_INPUTS];
    NodeName names[MOST_INPUTS];
    int count, first_of_traps;
} inputs;

static void add_input(Input input, const char *suffix) {
    if (inputs.count == MOST_INPUTS) abort();
    char *name = inputs.names[inputs.count].text;
    (void)snprintf(name, sizeof(NodeName), "%s%s", input.name.name, suffix);
    for (char *dash; (dash = strchr(name, '-'));) *dash = '_';
    input.name.name = name;
    inputs.rows[inputs.count++] = input;
}

static void gather_inputs(void) {
    const Names *const families[] = {&OUTSIDE_SOURCES, &INSIDE_SOURCES};
    for (size_t family = 0; family < COUNT_OF(families); family++) {
        const Source *sources = families[family]->rows;
        for (const Source *source = sources; source < sources + families[family]->count; source++)
            if (!source->keys_size && !source->paints_inside)
                add_input((Input){{source->name, source->help, TYPE_REAL}, source->needs, {source->values}},
                          "");
    }
    for (size_t k = 0; k < COUNT_OF(OWN_INPUTS); k++) add_input(OWN_INPUTS[k], "");
    inputs.first_of_traps = inputs.count;
    for (int trap = 0; trap < MAX_TRAPS; trap++) {
        char name[16];
        (void)snprintf(name, sizeof name, "trap%d", trap);
        for (const InputName *own = TRAP_INPUTS; own < TRAP_INPUTS + TRAP_INPUT_COUNT; own++)
            add_input((Input){.name = {name, own->help, own->type}}, own->name);
    }
}

static Names all_inputs(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, gather_inputs);
    return (Names){inputs.rows, (size_t)inputs.count, sizeof(Input)};
}

Names expression_input_names(void) {
    Names names = all_inputs();
    names.count = (size_t)inputs.first_of_traps + TRAP_INPUT_COUNT;
    return names;
}

typedef struct {
    const char *value, *color;
    Program program;
} ExpressionKeys;

typedef struct {
    const Layer *layer;
    const Canvas *canvas;
    const Samples *samples;
} Chunk;

static double trap_input(const Trap *trap, const TrapResult *result, int which, int part) {
    if (which == TRAP_VALUE) return trap_value(trap, result);
    if (which == TRAP_ITERATION || isnan(result->iteration)) return result->iteration;
    return part ? result->point.im : result->point.re;
}

static void fill_input(const void *context, int input, int count, double *values) {
    const Chunk *chunk = context;
    const int row = input / 2, part = input % 2, of_traps = row - inputs.first_of_traps;
    if (of_traps < 0)
        inputs.rows[row].parts[part](chunk->layer, chunk->canvas, chunk->samples, count, values);
    for (int k = 0, trap = of_traps / TRAP_INPUT_COUNT; of_traps >= 0 && k < count; k++)
        values[k] =
            trap_input(&chunk->canvas->traps.items[trap], samples_traps(chunk->samples, (size_t)k) + trap,
                       of_traps % TRAP_INPUT_COUNT, part);
}

/* A colour has its four parts PAINT_CHUNK apart. */
static void evaluate(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                     double *values) {
    const ExpressionKeys *keys = layer->keys;
    const Chunk chunk = {layer, canvas, samples};
    program_run(&keys->program, &(ProgramInputs){fill_input, &chunk, &layer->palette, layer->repeat}, count,
                values);
}

static VECTORIZED(evaluate_colors,
                  (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   Color *colors),
                  (layer, canvas, samples, count, colors)) {
    double parts[TYPE_COLOR * PAINT_CHUNK];
    evaluate(layer, canvas, samples, count, parts);
    float *restrict levels = (float *)colors;
    for (int k = 0; k < count; k++) {
        const double *own = parts + k,
                     known = isunordered(own[0] + own[PAINT_CHUNK], own[2 * PAINT_CHUNK]) ? 0 : 1;
        for (int part = 0; part < TYPE_COLOR; part++)
            levels[TYPE_COLOR * k + part] = (float)smaller(larger(own[part * PAINT_CHUNK], 0), known);
    }
}

static const Option KEYS[] = {
    {"value", "EXPRESSION", NULL, "expression: a place in the palette, such as wave(depth/4)*0.8", KIND_TEXT,
     offsetof(ExpressionKeys, value), 0, 0},
    {"color", "EXPRESSION", NULL, "expression: a colour instead, such as hsv(lyapunov/4,0.7,1-density/6)",
     KIND_TEXT, offsetof(ExpressionKeys, color), 0, 0}};

static bool uses_palette(const Program *program) {
    for (int k = 0; k < program->count; k++)
        if (program->instructions[k].slot >= 0 && program->instructions[k].kind == DO_PALETTE) return true;
    return false;
}

static const char *why_color_ignores(const Layer *layer, const char *key) {
    const ExpressionKeys *keys = layer->keys;
    return is_among_words(key, "palette mix repeat") && !uses_palette(&keys->program)
               ? "without palette() in color="
               : NULL;
}

/* What the source becomes when the layer gives color=. */
static const Source OF_COLORS = {"expression",
                                 "",
                                 SCALE_COLOR,
                                 READS_NAMED_TRAPS,
                                 .paints_inside = true,
                                 .heeds = "palette mix repeat filter",
                                 OWN_KEYS(KEYS, ExpressionKeys),
                                 .why_ignores = why_color_ignores,
                                 .colors = evaluate_colors};

static bool prepare(Layer *layer, Canvas *canvas, Error *error) {
    ExpressionKeys *keys = layer->keys;
    if (!keys->value == !keys->color)
        return reject(error, "it needs one of value= and color=, such as value=wave(depth/4)");
    Program *program = &keys->program;
    Vocabulary vocabulary = {all_inputs(), canvas->parameters, 0};
    if (!program_compile(program, keys->color ? keys->color : keys->value,
                         keys->color ? TYPE_COLOR : TYPE_REAL, &vocabulary, error))
        return fail_within(error, keys->color ? "color" : "value");
    if (keys->color) layer->source = &OF_COLORS;
    layer->parameters_read = vocabulary.parameters_read;
    for (const Instruction *step = program->instructions; step < program->instructions + program->count;
         step++) {
        if (step->kind != DO_INPUT || step->slot < 0) continue;
        const int row = step->which / 2;
        layer->needs |= inputs.rows[row].needs;
        if (row >= inputs.first_of_traps)
            layer->traps_read |= UINT64_C(1) << (row - inputs.first_of_traps) / TRAP_INPUT_COUNT;
    }
    return true;
}

static const Source SOURCES[] = {
    {"expression", "a value or a colour from a formula that you type", SCALE_UNIT, READS_NAMED_TRAPS,
     .paints_inside = true, .heeds = "filter", OWN_KEYS(KEYS, ExpressionKeys), .prepare = prepare,
     .values = evaluate},
};

const Names EXPRESSION_SOURCES = NAME_TABLE(SOURCES);
