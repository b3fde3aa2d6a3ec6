/* Samples from iteration with no reference, in the number formats that no kernel has. They are there to be
 * compared, so they know only powers and folds, and follow no traps. */
#pragma once

#include "render/reference.h"
#include "render/worker.h"

bool sample_in_long_double(const ReferenceSpec *spec, Worker *worker, Query query, Error *error);

/* Each number is the sum of two doubles, which gives 106 bits. */
bool sample_in_double_double(const ReferenceSpec *spec, Worker *worker, Query query, Error *error);
