#include "orbit/arithmetic/routines.h"

#define DECLARE(name, ID) extern const OrbitRoutines orbit_routines_##name;
EACH_BUILT_VECTOR_ISA(DECLARE)

#define ROW(name, ID) [ISA_##ID] = &orbit_routines_##name,
static const OrbitRoutines *const ROUTINES[ISA_COUNT] = {EACH_BUILT_VECTOR_ISA(ROW)};

const OrbitRoutines *orbit_routines_for(Isa isa) { return ROUTINES[isa]; }
