/* The ladder as text, data, plots and a page. */
#pragma once

#include "precision/ladder/ladder.h"

/* Such as 96%, 91-99 and ~1.5us, which is the time for one pixel. */
NumberText outcome_share_text(const Outcome *outcome);
NumberText outcome_interval_text(const Outcome *outcome);
NumberText outcome_cost_text(const Ladder *ladder, const Outcome *outcome);
NumberText brief_time_text(const char *prefix, double seconds);

void ladder_add_table(StringBuilder *builder, const Ladder *ladder);
void ladder_add_csv(StringBuilder *builder, const Ladder *ladder);
void ladder_add_json(StringBuilder *builder, const Ladder *ladder);
void ladder_add_accuracy_plot(StringBuilder *builder, const Ladder *ladder);
void ladder_add_error_plot(StringBuilder *builder, const Ladder *ladder);
void ladder_add_cost_plot(StringBuilder *builder, const Ladder *ladder);
bool ladder_add_html(StringBuilder *builder, const Ladder *ladder, const char *place_name, Error *error);

/* As the plots show it, for CSS. */
const char *ladder_color(const LadderMethod *method);
