#include "still/report.h"

#include "base/text/number.h"

#include <inttypes.h>

Report report_of(const RenderSetup *setup, Tally tally) {
    const SamplerFacts facts = sampler_facts(setup->sampler);
    return (Report){.method = facts.method,
                    .isa = facts.isa,
                    .threads = setup->threads,
                    .limit = setup->limit,
                    .references = facts.is_perturbed + tally.references,
                    .reference_steps = facts.reference_steps,
                    .reference_bytes = facts.reference_bytes,
                    .traced = facts.traced,
                    .tally = tally,
                    .reference_seconds = setup->reference_seconds,
                    .table_seconds = setup->table_seconds,
                    .probe_seconds = setup->probe_seconds};
}

bool report_write_json(const Report *report, OutputFile *file, Error *error) {
    const TraceTally *traced = &report->traced;
    const Tally *tally = &report->tally;
    const struct {
        const char *name;
        int64_t value;
    } counts[] = {{"threads", report->threads},
                  {"iterations", report->limit},
                  {"references", report->references},
                  {"reference_steps", report->reference_steps},
                  {"reference_bytes", (int64_t)report->reference_bytes},
                  {"reference_steps_in_mpfr", traced->computed.steps[SQUARE_MPFR]},
                  {"reference_steps_from_cache", traced->cached_steps},
                  {"reference_checks", traced->computed.checks},
                  {"reference_checks_failed", traced->computed.has_disagreed},
                  {"resumed_bands", report->resumed_bands},
                  {"samples", tally->samples},
                  {"glitched_pixels", tally->glitched},
                  {"unresolved_pixels", tally->unresolved},
                  {"undecided_pixels", tally->undecided},
                  {"steps", tally->work.steps},
                  {"skips", tally->work.skips},
                  {"rebases", tally->work.rebases}};
    const struct {
        const char *name;
        double value;
    } stages[] = {{"reference", report->reference_seconds}, {"table", report->table_seconds},
                  {"probe", report->probe_seconds},         {"pixels", report->pixel_seconds},
                  {"color", report->color_seconds},         {"write", report->write_seconds},
                  {"total", report->total_seconds}};

    bool ok = output_print(
        file, error, "{\n  \"method\": \"%s\",\n  \"isa\": \"%s\",\n  \"reference_arithmetic\": \"%s\",\n",
        report->method, report->isa, trace_arithmetic(traced).text);
    for (size_t k = 0; ok && k < COUNT_OF(counts); k++)
        ok = output_print(file, error, "  \"%s\": %" PRId64 ",\n", counts[k].name, counts[k].value);
    for (size_t k = 0; ok && k < COUNT_OF(stages); k++)
        ok = output_print(file, error, "%s\"%s\": %s", k ? ", " : "  \"seconds\": {", stages[k].name,
                          format_real(round(stages[k].value * 1e6) / 1e6).text);
    return ok && output_print(file, error, "}\n}\n");
}
