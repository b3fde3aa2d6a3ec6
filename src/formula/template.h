/* What the formulas that a template is compiled for can do.
 *
 * A template is compiled twice. With GENERAL_FORMULAS set to 0 it serves z^P + c alone, and the compiler
 * drops all that only other formulas need. With 1 it serves every other formula. These constants answer, at
 * compile time, the questions that formula.h answers at run time. */
#pragma once

enum {
    WITH_FOLDS = GENERAL_FORMULAS, /* steps may take absolute values, which makes creases, and change signs */
    WITH_PHASES = GENERAL_FORMULAS,   /* several steps may take turns */
    WITH_JACOBIAN = GENERAL_FORMULAS, /* see formula_has_jacobian */
    WITH_CHAOS = GENERAL_FORMULAS,    /* orbits that never escape may be chaotic */
    WITH_JUMPS = !GENERAL_FORMULAS,   /* many steps are one analytic map, wherever they start */
    WITH_PROOFS = !GENERAL_FORMULAS,  /* see formula_has_proofs */
};
