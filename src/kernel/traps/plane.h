/* Showing a group's iterates to the traps that lie in the plane of z. */
#pragma once

#include "kernel/traps/reduce.h"
#include "trap/one_point.h"

/* Measures again, in floatexp, the lanes whose distance is too small for doubles. */
static __attribute__((noinline)) Sighting resolve_tiny(const Group *group, const Trap *trap, int lane,
                                                       unsigned tiny, Sighting sighting) {
    double distances[LANES], iterations[LANES];
    vec_store(distances, sighting.distance);
    vec_store(iterations, sighting.iteration);
    const Orbit *orbit = group->track->orbit;
    const FloatExpParts here = orbit ? orbit_parts(orbit, group->index, reference_point(group))
                                     : (FloatExpParts){floatexp_real(0, 0), floatexp_real(0, 0)};
    for (; tiny; tiny &= tiny - 1) {
        const int k = __builtin_ctz(tiny);
        distances[k] = trap_measure_tiny(trap, &here, lane_floatexp(group, Z_RE, lane + k), iterations[k]);
    }
    sighting.distance = vec_load(distances);
    const FloatExpVec sum =
        fxvec_add(fxvec_of(floatexp_from_parts(here)), fxvec_normalize(load_fx_z(group->rows, lane)));
    sighting.point =
        cvec_scale(sum.mantissa, vec_power_of_two(vec_max(sum.exponent, vec_of(LEAST_POINT_EXPONENT))));
    return sighting;
}

/* `is_simple` promises a group in doubles, and a trap that seeks a minimum and neither moves nor distorts. */
INLINE void show_to_trap(Group *group, const ServedTrap *served, Shape shape, bool is_simple,
                         bool has_window) {
    Trap trap = *served->trap; /* a copy, which no store to the rows can change */
    if (is_simple)
        trap.moves = trap.distorts = false, trap.size_rate = trap.stop = 0, trap.reduce = REDUCE_MIN;
    Row *rows = group->rows;
    const int field = served->field;
    const Complex here = reference_point(group);
    const bool faded = group->job->faded && trap.fade, in_floatexp = !is_simple && group->in_floatexp;
    const Vec escape_norm = vec_of(escape_norm_of(group->job)), zero = vec_of(0);
    const int64_t elapsed = group->elapsed;
    const bool of_steps = !is_simple && trap_measures_steps(&trap);
    const CVec base_c = reference_c(group->job);
    const int phase = of_steps ? phase_of(group) : 0;
    EACH_VECTOR(lane, group) {
        const CVec z = in_floatexp ? fxvec_at(load_fx_z(rows, lane), zero) : load_complex(rows, Z_RE, lane);
        const Vec count = load_iterations(rows, lane, elapsed);
        Sighting sighting = {.point = cvec_add(cvec_of(here), z),
                             .iteration = has_window ? count + load(rows, LAST_ITERATION, lane) : count};
        sighting.distance = of_steps
                                ? step_term(&trap, &group->job->formula, phase, sighting.point,
                                            load_whole_c(group, lane, base_c))
                                : from_shape(&trap, shape, in_shape_frame(&trap, here, z, sighting.iteration),
                                             trap_size(&trap, sighting.iteration));
        /* Late in a whole orbit, a new minimum is rare. */
        if (is_simple && !has_window &&
            !mask_lanes(
                vec_less(sighting.distance, vec_max(load(rows, field + BEST, lane), vec_of(TINY_DISTANCE)))))
            continue;

        const Vec norm = vec_load(group->norms + lane);
        Vec weight = faded ? far_weight(norm) : vec_of(1);
        if (has_window && faded && of_steps) weight = entry_weight(load(rows, LAST_AGE, lane) - count);
        if (has_window && faded) weight *= age_weight(&trap, load(rows, LAST_AGE, lane) - count);
        if (has_window) weight = vec_select(vec_less(vec_of(-(double)trap.window), count), weight, zero);
        sighting.weight = vec_select(vec_less(escape_norm, norm), zero, weight);

        const Mask tiny =
            vec_less(sighting.distance, vec_of(TINY_DISTANCE)) & vec_less(zero, sighting.weight);
        if (__builtin_expect(mask_lanes(tiny) != 0, 0)) {
            sighting.distance = vec_select(tiny, vec_of(ZERO_DISTANCE), sighting.distance);
            if (trap_resolves_tiny(served->trap))
                sighting = resolve_tiny(group, served->trap, lane, mask_lanes(tiny), sighting);
        }
        reduce(rows, &trap, field, lane, &sighting, faded);
    }
}

INLINE void show_to_simple_trap(Group *group, const ServedTrap *served, Shape shape) {
    if (served->trap->window)
        show_to_trap(group, served, shape, true, true);
    else
        show_to_trap(group, served, shape, true, false);
}

/* Shows the iterates that the last move arrived at. The commonest traps have loops of their own. */
static void show_to_plane_traps(Group *group) {
    EACH_PLANE_TRAP(served, group->pass) {
        const Trap *trap = served->trap;
        if (trap->window && group->deadline - group->elapsed >= trap->window) continue;
        const bool is_simple = !group->in_floatexp && !trap->moves && !trap->distorts && trap->stop == 0 &&
                               trap_seeks_least(trap);
        if (is_simple && trap->shape == SHAPE_CROSS)
            show_to_simple_trap(group, served, SHAPE_CROSS);
        else if (is_simple && trap->shape == SHAPE_POINT)
            show_to_simple_trap(group, served, SHAPE_POINT);
        else if (is_simple && trap->shape == SHAPE_CIRCLE)
            show_to_simple_trap(group, served, SHAPE_CIRCLE);
        else
            show_to_trap(group, served, trap->shape, false, trap->window > 0);
    }
}

/* Whether plain steps must be taken one at a time, with the traps shown each. */
INLINE bool traps_see_each_step(const Group *group) {
    return group->pass->traps.plane_count && (traps_see_whole_orbit(group->pass) || room_to_skip(group) <= 0);
}
