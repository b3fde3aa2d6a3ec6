#include "color/program/functions.h"

#include <math.h>

/* Short names, for the formulas below. */
#define NUMBER(value) program_constant(program, value)
#define OF_ONE(operation, a) program_operation(program, OP_##operation, a, 0, 0)
#define OF_TWO(operation, a, b) program_operation(program, OP_##operation, a, b, 0)
#define ADD(a, b) OF_TWO(ADD, a, b)
#define SUB(a, b) OF_TWO(SUBTRACT, a, b)
#define MUL(a, b) OF_TWO(MULTIPLY, a, b)
#define DIV(a, b) OF_TWO(DIVIDE, a, b)
#define CHOOSE(test, yes, no) program_operation(program, OP_CHOOSE, test, yes, no)

/* A function of real numbers, which a colour takes channel by channel. */
typedef Term OfReals(Program *program, const Term *x);
#define OF_REALS(name, formula)                                                                              \
    static Term name(Program *program, const Term *x) { return (void)program, formula; }
#define CALL(function, ...) function(program, (const Term[]){__VA_ARGS__})

OF_REALS(itself, x[0])
OF_REALS(zero, MUL(x[0], NUMBER(0)))
OF_REALS(negative, SUB(NUMBER(0), x[0]))
OF_REALS(sum, ADD(x[0], x[1]))
OF_REALS(difference, SUB(x[0], x[1]))
OF_REALS(product, MUL(x[0], x[1]))
OF_REALS(quotient, DIV(x[0], x[1]))
OF_REALS(is_less, OF_TWO(LESS, x[0], x[1]))
OF_REALS(is_more, OF_TWO(LESS, x[1], x[0]))
OF_REALS(is_equal, OF_TWO(EQUAL, x[0], x[1]))
OF_REALS(is_no_more, SUB(NUMBER(1), is_more(program, x)))
OF_REALS(is_no_less, SUB(NUMBER(1), is_less(program, x)))
OF_REALS(is_unequal, SUB(NUMBER(1), is_equal(program, x)))
OF_REALS(chosen, CHOOSE(x[0], x[1], x[2]))
OF_REALS(least, OF_TWO(MIN, x[0], x[1]))
OF_REALS(most, OF_TWO(MAX, x[0], x[1]))
OF_REALS(clamped, OF_TWO(MIN, most(program, x), x[2]))
OF_REALS(share, CALL(clamped, x[0], NUMBER(0), NUMBER(1)))
OF_REALS(mixed, ADD(x[0], MUL(SUB(x[1], x[0]), x[2])))
OF_REALS(eased, MUL(MUL(x[0], x[0]), SUB(NUMBER(3), ADD(x[0], x[0]))))
OF_REALS(smooth_step, CALL(eased, CALL(share, DIV(SUB(x[2], x[0]), SUB(x[1], x[0])))))
OF_REALS(size, OF_ONE(ABS, x[0]))
OF_REALS(sign, SUB(OF_TWO(LESS, NUMBER(0), x[0]), OF_TWO(LESS, x[0], NUMBER(0))))
OF_REALS(floored, OF_ONE(FLOOR, x[0]))
OF_REALS(rounded, OF_ONE(FLOOR, ADD(x[0], NUMBER(0.5))))
OF_REALS(fraction, SUB(x[0], floored(program, x)))
OF_REALS(remainder_of, SUB(x[0], MUL(x[1], OF_ONE(FLOOR, quotient(program, x)))))
OF_REALS(root, OF_ONE(SQRT, x[0]))
OF_REALS(exponential, OF_ONE(EXP2, MUL(x[0], NUMBER(M_LOG2E))))
OF_REALS(binary_log, OF_ONE(LOG2, x[0]))
OF_REALS(natural_log, MUL(binary_log(program, x), NUMBER(M_LN2)))
OF_REALS(decimal_log, MUL(binary_log(program, x), NUMBER(M_LN2 / M_LN10)))
OF_REALS(real_power, OF_ONE(EXP2, MUL(x[1], binary_log(program, x))))
OF_REALS(sine, OF_ONE(SIN, x[0]))
OF_REALS(cosine, OF_ONE(SIN, ADD(x[0], NUMBER(M_PI_2))))
OF_REALS(tangent, DIV(sine(program, x), cosine(program, x)))
OF_REALS(wave, SUB(NUMBER(0.5), MUL(NUMBER(0.5), CALL(cosine, MUL(x[0], NUMBER(2 * M_PI))))))
OF_REALS(falling, DIV(NUMBER(1), exponential(program, x)))
OF_REALS(hyperbolic_sine, MUL(SUB(exponential(program, x), falling(program, x)), NUMBER(0.5)))
OF_REALS(hyperbolic_cosine, MUL(ADD(exponential(program, x), falling(program, x)), NUMBER(0.5)))
OF_REALS(hyperbolic_tangent,
         SUB(NUMBER(1), DIV(NUMBER(2), ADD(CALL(exponential, ADD(x[0], x[0])), NUMBER(1)))))
OF_REALS(angle_of, OF_TWO(ATAN2, x[0], x[1]))
OF_REALS(arctangent, OF_TWO(ATAN2, x[0], NUMBER(1)))
OF_REALS(real_argument, OF_TWO(ATAN2, NUMBER(0), x[0]))
OF_REALS(noise, OF_TWO(NOISE, x[0], x[1]))

/* A function that takes or gives more than real numbers. */
typedef Value OfValues(Program *program, const Value *x);
#define OF_VALUES(name, type, ...)                                                                           \
    static Value name(Program *program, const Value *x) {                                                    \
        return (void)program, (Value){type, {__VA_ARGS__}};                                                  \
    }
#define APPLY(function, ...) function(program, (const Value[]){__VA_ARGS__})
#define RE(k) x[k].parts[0]
#define IM(k) x[k].parts[1]
#define NORM(k) ADD(MUL(RE(k), RE(k)), MUL(IM(k), IM(k)))

OF_VALUES(real_part, TYPE_REAL, RE(0))
OF_VALUES(imaginary_part, TYPE_REAL, IM(0))
OF_VALUES(modulus, TYPE_REAL, OF_ONE(SQRT, NORM(0)))
OF_VALUES(argument, TYPE_REAL, OF_TWO(ATAN2, IM(0), RE(0)))
OF_VALUES(conjugate, TYPE_COMPLEX, RE(0), CALL(negative, IM(0)))
OF_VALUES(complex_product, TYPE_COMPLEX, SUB(MUL(RE(0), RE(1)), MUL(IM(0), IM(1))),
          ADD(MUL(RE(0), IM(1)), MUL(IM(0), RE(1))))
OF_VALUES(complex_quotient, TYPE_COMPLEX, DIV(ADD(MUL(RE(0), RE(1)), MUL(IM(0), IM(1))), NORM(1)),
          DIV(SUB(MUL(IM(0), RE(1)), MUL(RE(0), IM(1))), NORM(1)))
OF_VALUES(complex_exp, TYPE_COMPLEX, MUL(CALL(exponential, RE(0)), CALL(cosine, IM(0))),
          MUL(CALL(exponential, RE(0)), CALL(sine, IM(0))))
OF_VALUES(complex_log, TYPE_COMPLEX, MUL(CALL(natural_log, NORM(0)), NUMBER(0.5)),
          OF_TWO(ATAN2, IM(0), RE(0)))
OF_VALUES(complex_sin, TYPE_COMPLEX, MUL(CALL(sine, RE(0)), CALL(hyperbolic_cosine, IM(0))),
          MUL(CALL(cosine, RE(0)), CALL(hyperbolic_sine, IM(0))))
OF_VALUES(complex_cos, TYPE_COMPLEX, MUL(CALL(cosine, RE(0)), CALL(hyperbolic_cosine, IM(0))),
          CALL(negative, MUL(CALL(sine, RE(0)), CALL(hyperbolic_sine, IM(0)))))
OF_VALUES(complex_sinh, TYPE_COMPLEX, MUL(CALL(hyperbolic_sine, RE(0)), CALL(cosine, IM(0))),
          MUL(CALL(hyperbolic_cosine, RE(0)), CALL(sine, IM(0))))
OF_VALUES(complex_cosh, TYPE_COMPLEX, MUL(CALL(hyperbolic_cosine, RE(0)), CALL(cosine, IM(0))),
          MUL(CALL(hyperbolic_sine, RE(0)), CALL(sine, IM(0))))

static Value any_power(Program *program, const Value *x) {
    return APPLY(complex_exp, APPLY(complex_product, x[1], complex_log(program, x)));
}

static Value complex_root(Program *program, const Value *x) {
    return APPLY(any_power, x[0], {TYPE_COMPLEX, {NUMBER(0.5), NUMBER(0)}});
}

/* The last operand of each of these is the opacity. */
OF_VALUES(from_rgb, TYPE_COLOR, RE(0), RE(1), RE(2), RE(3))
OF_VALUES(from_palette, TYPE_COLOR, program_palette(program, RE(0), 0), program_palette(program, RE(0), 1),
          program_palette(program, RE(0), 2), MUL(program_palette(program, RE(0), OPACITY), RE(1)))
OF_VALUES(faded, TYPE_COLOR, RE(0), x[0].parts[1], x[0].parts[2], MUL(x[0].parts[OPACITY], RE(1)))

static Value from_hsv(Program *program, const Value *x) {
    Value color = {TYPE_COLOR, {[OPACITY] = RE(3)}};
    for (int channel = 0; channel < 3; channel++) {
        const Term from_opposite = SUB(CALL(fraction, SUB(RE(0), NUMBER(channel / 3.0))), NUMBER(0.5)),
                   pure = CALL(share, SUB(MUL(CALL(size, from_opposite), NUMBER(6)), NUMBER(1)));
        color.parts[channel] = MUL(RE(2), CALL(mixed, NUMBER(1), pure, RE(1)));
    }
    return color;
}

static Term weighted(Program *program, const double *weights, const Term *x) {
    return ADD(ADD(MUL(x[0], NUMBER(weights[0])), MUL(x[1], NUMBER(weights[1]))),
               MUL(x[2], NUMBER(weights[2])));
}

OF_REALS(srgb_level, CHOOSE(OF_TWO(LESS, x[0], NUMBER(0.0031308)), MUL(x[0], NUMBER(12.92)),
                            SUB(MUL(CALL(real_power, x[0], NUMBER(1 / 2.4)), NUMBER(1.055)), NUMBER(0.055))))

static Value from_oklch(Program *program, const Value *x) {
    const Term hue = MUL(RE(2), NUMBER(2 * M_PI)),
               lab[] = {RE(0), MUL(RE(1), CALL(cosine, hue)), MUL(RE(1), CALL(sine, hue))};
    Term cones[3];
    for (int k = 0; k < 3; k++) {
        const Term cube_root = weighted(program, CONES_FROM_LAB[k], lab);
        cones[k] = MUL(MUL(cube_root, cube_root), cube_root);
    }
    Value color = {TYPE_COLOR, {[OPACITY] = RE(3)}};
    for (int k = 0; k < 3; k++)
        color.parts[k] = CALL(srgb_level, weighted(program, LIGHT_FROM_CONES[k], cones));
    return color;
}

typedef struct {
    const char *name, *help;
    int count; /* of operands */
    OfReals *of_reals;
    OfValues *of_complex; /* NULL unless it takes complex numbers, and not part by part */
    /* The operands that it blends part by part, a bit for each. A colour's opacity is then blended too. */
    unsigned blended;
    bool is_linear;        /* it takes complex numbers part by part */
    OfValues *makes_color; /* from real numbers, of which the last is an opacity and may be left out */
} Function;

static const Function OPERATORS[] = {
    {"+", "", 2, sum, .is_linear = true},
    {"-", "", 2, difference, .is_linear = true},
    {"*", "", 2, product, .of_complex = complex_product},
    {"/", "", 2, quotient, .of_complex = complex_quotient},
    {"^", "", 2, real_power, .of_complex = any_power},
    {"<", "", 2, .of_reals = is_less},
    {">", "", 2, .of_reals = is_more},
    {"<=", "", 2, .of_reals = is_no_more},
    {">=", "", 2, .of_reals = is_no_less},
    {"==", "", 2, .of_reals = is_equal},
    {"!=", "", 2, .of_reals = is_unequal},
};

static const Function FUNCTIONS[] = {
    {"sin", "(x), of radians", 1, sine, .of_complex = complex_sin},
    {"cos", "(x), of radians", 1, cosine, .of_complex = complex_cos},
    {"tan", "(x), of radians", 1, .of_reals = tangent},
    {"wave", "(x): 0 at whole numbers, rising smoothly to 1 half way between", 1, .of_reals = wave},
    {"sinh", "(x)", 1, hyperbolic_sine, .of_complex = complex_sinh},
    {"cosh", "(x)", 1, hyperbolic_cosine, .of_complex = complex_cosh},
    {"tanh", "(x)", 1, .of_reals = hyperbolic_tangent},
    {"atan", "(x), in radians", 1, .of_reals = arctangent},
    {"atan2", "(y, x), in radians", 2, .of_reals = angle_of},
    {"exp", "(x)", 1, exponential, .of_complex = complex_exp},
    {"log", "(x): the natural logarithm", 1, natural_log, .of_complex = complex_log},
    {"log2", "(x)", 1, .of_reals = binary_log},
    {"log10", "(x)", 1, .of_reals = decimal_log},
    {"sqrt", "(x)", 1, root, .of_complex = complex_root},
    {"abs", "(x): the size, or the modulus", 1, size, .of_complex = modulus},
    {"re", "(x): the real part", 1, itself, .of_complex = real_part},
    {"im", "(x): the imaginary part", 1, zero, .of_complex = imaginary_part},
    {"conj", "(x): the complex conjugate", 1, itself, .of_complex = conjugate},
    {"arg", "(x): the angle of a complex number, in radians", 1, real_argument, .of_complex = argument},
    {"sign", "(x): -1, 0 or 1", 1, .of_reals = sign},
    {"floor", "(x)", 1, floored, .is_linear = true},
    {"round", "(x)", 1, rounded, .is_linear = true},
    {"fract", "(x): x - floor(x)", 1, fraction, .is_linear = true},
    {"mod", "(x, y): the remainder, from 0 to y", 2, .of_reals = remainder_of},
    {"min", "(x, y)", 2, .of_reals = least},
    {"max", "(x, y)", 2, .of_reals = most},
    {"clamp", "(x, low, high)", 3, .of_reals = clamped},
    {"smoothstep", "(low, high, x): 0 up to low, rising smoothly to 1 at high", 3, .of_reals = smooth_step},
    {"mix", "(a, b, share): from a at 0 to b at 1", 3, mixed, .blended = 1 | 2},
    {"if", "(test, a, b): a where the test is not 0, and else b", 3, chosen, .blended = 2 | 4},
    {"noise", "(x, y): smooth random hills from 0 to 1, about 1 apart", 2, .of_reals = noise},
    {"rgb", "(red, green, blue[, opacity]), each from 0 to 1", 4, .makes_color = from_rgb},
    {"hsv", "(hue, saturation, value[, opacity]); the hue is in turns", 4, .makes_color = from_hsv},
    {"oklch", "(lightness, chroma, hue[, opacity]); chroma goes to about 0.25, and the hue is in turns", 4,
     .makes_color = from_oklch},
    {"palette", "(place[, opacity]): the layer's palette, from 0 to 1", 2, .makes_color = from_palette},
    {"fade", "(colour, opacity)", 2, .makes_color = faded},
};

Names function_names(void) { return NAMES_OF(FUNCTIONS); }

Value value_widened(Program *program, Value value, ValueType type) {
    const Term x = value.parts[0];
    return value.type == type     ? value
           : type == TYPE_COMPLEX ? (Value){type, {x, NUMBER(0)}}
                                  : (Value){type, {x, x, x, NUMBER(1)}};
}

static bool apply_color_maker(Program *program, const Function *function, const Value *operands, int count,
                              Value *result, Error *error) {
    Value all[MOST_RESULTS];
    for (int k = 0; k < function->count; k++) {
        all[k] = k < count ? operands[k] : (Value){TYPE_REAL, {NUMBER(1)}};
        const bool wants_color = function->makes_color == faded && k == 0;
        if (wants_color && all[k].type != TYPE_COMPLEX)
            all[k] = value_widened(program, all[k], TYPE_COLOR);
        else if (all[k].type != TYPE_REAL)
            return reject(error, "argument %d of %s must be %s", k + 1, function->name,
                          wants_color ? "a colour" : "a real number");
    }
    *result = function->makes_color(program, all);
    return true;
}

/* Unless it is blended, the opacity is that of the first colour. */
static Value apply_by_parts(Program *program, const Function *function, const Value *operands,
                            ValueType type) {
    Value result = {.type = type};
    for (int part = 0; part < (int)type; part++) {
        Term terms[MOST_RESULTS];
        for (int k = function->count - 1; k >= 0; k--) {
            const bool is_shared = function->blended && !(function->blended >> k & 1);
            terms[k] =
                is_shared ? operands[k].parts[0] : value_widened(program, operands[k], type).parts[part];
            if (operands[k].type == TYPE_COLOR) result.parts[OPACITY] = operands[k].parts[OPACITY];
        }
        if (part < OPACITY || function->blended) result.parts[part] = function->of_reals(program, terms);
    }
    return result;
}

static bool apply_function(Program *program, const Function *function, const Value *operands, Value *result,
                           Error *error) {
    unsigned types = 0;
    for (int k = 0; k < function->count; k++) {
        types |= operands[k].type;
        if (function->blended && !(function->blended >> k & 1) && operands[k].type != TYPE_REAL)
            return reject(error, "argument %d of %s must be a real number", k + 1, function->name);
    }
    if (types & TYPE_COMPLEX && types & TYPE_COLOR)
        return reject(error, "'%s' cannot join a colour and a complex number", function->name);
    const ValueType type = types & TYPE_COLOR ? TYPE_COLOR : types & TYPE_COMPLEX ? TYPE_COMPLEX : TYPE_REAL;
    if (type != TYPE_COMPLEX || function->is_linear || function->blended)
        return *result = apply_by_parts(program, function, operands, type), true;
    if (!function->of_complex)
        return reject(error, "'%s' takes no complex number; use re, im, abs or arg of it", function->name);
    *result = APPLY(function->of_complex, value_widened(program, operands[0], type),
                    value_widened(program, operands[function->count - 1], type));
    return true;
}

/* By products, so that a negative number has such powers too. */
static bool apply_whole_power(Program *program, Value base, int power, Value *result, Error *error) {
    const Value one = {TYPE_REAL, {NUMBER(1)}};
    if (power < 0)
        return apply_whole_power(program, base, -power, &base, error) &&
               function_apply(program, "/", (Value[]){one, base}, 2, result, error);
    if (power < 2) return *result = power ? base : one, true;
    Value half;
    return apply_whole_power(program, base, power / 2, &half, error) &&
           function_apply(program, "*", (Value[]){half, half}, 2, result, error) &&
           (power % 2 == 0 || function_apply(program, "*", (Value[]){*result, base}, 2, result, error));
}

bool function_apply(Program *program, const char *name, const Value *operands, int count, Value *result,
                    Error *error) {
    enum { MOST_WHOLE_POWER = 64 };
    int row = find_name(NAMES_OF(OPERATORS), name);
    if (row >= 0 && count == 1)
        return function_apply(program, name, (Value[]){{TYPE_REAL, {NUMBER(0)}}, operands[0]}, 2, result,
                              error);
    const double power =
        *name == '^' && operands[1].type == TYPE_REAL ? program_value_of(program, operands[1].parts[0]) : NAN;
    if (fabs(power) <= MOST_WHOLE_POWER && power == floor(power))
        return apply_whole_power(program, operands[0], (int)power, result, error);
    if (row >= 0) return apply_function(program, &OPERATORS[row], operands, result, error);
    if (same_letters(name, "pow")) return reject(error, "a power is written with ^");
    if (same_letters(name, "ln")) return reject(error, "the natural logarithm is written log");
    if (!choose_name(function_names(), "function", name, &row, error)) return false;
    const Function *function = &FUNCTIONS[row];
    if (count != function->count && !(function->makes_color && count == function->count - 1))
        return reject(error, "it is written %s%s", function->name, function->help);
    return function->makes_color ? apply_color_maker(program, function, operands, count, result, error)
                                 : apply_function(program, function, operands, result, error);
}
