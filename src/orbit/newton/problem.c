#include "orbit/newton/problem.h"

/* One period is z <- A (z^P + (D / A) c), which in the unit A^(-1 / (P-1)) is the whole set's own step. */
void describe_nucleus(NewtonSolution *solution, FloatExp gain, FloatExp derivative, int power) {
    solution->derivative = derivative;
    if (derivative.exponent != ZERO_EXPONENT && gain.exponent != ZERO_EXPONENT)
        solution->size = floatexp_mul(floatexp_inverse_root(gain, power - 1), floatexp_inverse(derivative));
}

void describe_skewed_nucleus(NewtonSolution *solution, FloatExpMatrix gain, FloatExpMatrix derivative,
                             int power) {
    describe_nucleus(solution, floatexp_matrix_root_of_area(gain), floatexp_matrix_root_of_area(derivative),
                     power);
    const Matrix by_c = floatexp_matrix_mantissa(derivative);
    solution->stretch = stretch_that_rounds(by_c);
    const Matrix turn = matrix_mul(matrix_transpose(matrix_mul(by_c, stretch_matrix(solution->stretch))),
                                   floatexp_matrix_mantissa(gain));
    solution->turn = matrix_scale(turn, 1 / sqrt(matrix_norm(turn)));
}

int64_t raised_goal(const NewtonProblem *problem, const NewtonSolution *solution, int64_t goal) {
    enum { BITS_WITHIN_MINIBROT = 48 };
    const int64_t resolving = BITS_WITHIN_MINIBROT - solution->size.exponent;
    return problem->resolves_minibrot && resolving > goal ? resolving : goal;
}
