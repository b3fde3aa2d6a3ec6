/* What a user should know about a render that goes ahead all the same. */
#pragma once

#include "still/plan.h"

/* Raw values hold every trap, whatever the layers make of it. */
void warn_of_plan(const Plan *plan, bool is_only_painted);
void warn_of_tally(const Tally *tally);
void warn_of_unproved(const Plan *plan, const Tally *tally);
