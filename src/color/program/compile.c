#include "color/program/compile.h"

#include <math.h>

static Value constant(Program *program, Complex value) {
    return (Value){value.im == 0 ? TYPE_REAL : TYPE_COMPLEX,
                   {program_constant(program, value.re), program_constant(program, value.im)}};
}

static bool compile_name(Program *program, const char *name, Vocabulary *vocabulary, Value *value,
                         Error *error) {
    enum { MOST_INPUTS = 256 };
    Parameter parameters[MOST_PARAMETERS + 2] = {{{"i"}, {0, 1}}, {{"pi"}, {M_PI, 0}}};
    const char *names[COUNT_OF(parameters) + MOST_INPUTS];
    const size_t constants = 2 + vocabulary->parameters.count;
    for (size_t k = 2; k < constants; k++)
        if (!parameter_parse(vocabulary->parameters.items[k - 2], &parameters[k], error)) return false;
    size_t count = 0;
    for (; count < constants; count++) names[count] = parameters[count].name.text;
    for (size_t k = 0; k < vocabulary->inputs.count && k < MOST_INPUTS; k++)
        names[count++] = name_at(vocabulary->inputs, k);
    const Names known = {names, count, sizeof *names};
    const int function = find_name(function_names(), name);
    if (find_name(known, name) < 0 && function >= 0)
        return reject(error, "it is a function, written %s%s", name,
                      description_at(function_names(), (size_t)function));
    int row;
    if (!choose_name(known, "name", name, &row, error))
        return fail_adding(error, "; --param would define it");
    if ((size_t)row < constants) {
        if (row >= 2) vocabulary->parameters_read |= UINT64_C(1) << (row - 2);
        return *value = constant(program, parameters[row].value), true;
    }
    row -= (int)constants;
    const InputName *input =
        (const void *)((const char *)vocabulary->inputs.rows + (size_t)row * vocabulary->inputs.stride);
    *value = (Value){.type = input->type};
    for (int part = 0; part < (int)input->type; part++)
        value->parts[part] = program_input(program, 2 * row + part);
    return true;
}

static bool compile_color(Program *program, const char *digits, int count, Value *value, Error *error) {
    Color color;
    if (!color_parse(digits, (size_t)count, &color, error)) return false;
    value->type = TYPE_COLOR;
    for (int part = 0; part < TYPE_COLOR; part++) value->parts[part] = program_constant(program, color[part]);
    return true;
}

/* `values` has those of the nodes before it. */
static bool compile_node(Program *program, const Expression *expression, int place, Vocabulary *vocabulary,
                         Value *values, Error *error) {
    const Node *node = &expression->nodes[place];
    Value operands[MOST_OPERANDS], *value = &values[place];
    for (int k = 0; k < node->operand_count; k++) operands[k] = values[node->operands[k]];
    const NodeName name = node_name(expression, node);
    if (node->kind == NODE_NAME) return compile_name(program, name.text, vocabulary, value, error);
    if (node->kind == NODE_CALL)
        return function_apply(program, name.text, operands, node->operand_count, value, error);
    if (node->kind == NODE_COLOR)
        return compile_color(program, expression->text + node->start, node->length, value, error);
    double number;
    if (!node_number(expression, node, &number, error)) return false;
    *value = constant(program, node->kind == NODE_IMAGINARY ? (Complex){0, number} : (Complex){number, 0});
    return true;
}

bool program_compile(Program *program, const char *text, ValueType type, Vocabulary *vocabulary,
                     Error *error) {
    Expression expression;
    Value values[MOST_EXPRESSION_NODES] = {0};
    if (!expression_parse(&expression, text, error)) return false;
    for (int k = 0; k < expression.count; k++)
        if (!compile_node(program, &expression, k, vocabulary, values, error))
            return blame_node(&expression.nodes[k], error);
    const Value whole = values[expression.count - 1];
    if (whole.type == TYPE_COMPLEX)
        return reject(error, "it is a complex number; take re, im, abs or arg of it");
    if (whole.type > type) return reject(error, "it is a colour, so it belongs in color=");
    const Value result = value_widened(program, whole, type);
    return program_finish(program, result.parts, (int)type, error);
}
