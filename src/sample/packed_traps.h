/* The parts of packed samples that only some looks have: cycles, the values of traps, and their hits. */
#pragma once

#include "sample/samples.h"
#include "sample/word_planes.h"

/* `scratch` has room for `count`. */
void put_cycles(PlaneWriter *writer, const Samples *samples, int count, uint64_t *scratch);
void put_traps(PlaneWriter *writer, const Samples *samples, int count, uint64_t *scratch);

void take_cycles(PlaneReader *reader, size_t length, Choice choice, const Samples *samples);

/* Returns false if memory runs out. */
bool take_traps(PlaneReader *reader, size_t length, Choice choice, const Samples *samples);
