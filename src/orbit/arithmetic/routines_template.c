/* The entry of the routines' template. It is compiled once for each instruction set that has vectors, as the
 * kernel is. */
#include "formula/vector_approximations.h"
#include "orbit/arithmetic/fourier.h"
#include "orbit/arithmetic/routines.h"

const OrbitRoutines FOR_THIS_ISA(orbit_routines) = {
    .name = NAME_OF_THIS_ISA,
    .lanes = LANES,
    .most_limb_bits = MOST_LIMB_BITS,
    .most_column_bits = LANES == 8   ? 2200
                        : LANES == 4 ? 1800
                                     : 0,
    .least_transform_bits = LANES == 2 ? 2600 : 0,
    .square_limbs = square_limbs,
    .square_by_columns = square_by_columns,
    .square_by_transform = square_by_transform,
    .approximate_spans = approximate_spans,
};
