/* What a user should know about a render that goes ahead all the same. */
#pragma once

#include "still/plan.h"

void warn_of_plan(const Plan *plan);
void warn_of_tally(const Tally *tally);
