#include "orbit/storage/orbit.h"

bool orbit_start(Orbit *orbit, const RoughStep *step, Complex first, int64_t head_steps) {
    *orbit = (Orbit){.step = *step, .last = first, .head_steps = head_steps};
    if (!ARRAY_RESERVE(orbit->head, orbit->head_capacity, 1) ||
        !ARRAY_RESERVE(orbit->pages, orbit->page_capacity, 1))
        return false;
    orbit->head[0] = first;
    orbit->pages[0] = (Page){first, 0};
    return true;
}

static bool add_page(Orbit *orbit, const Complex *points, int count) {
    const bool is_in_head = orbit->length < orbit->head_steps;
    if ((is_in_head && !ARRAY_RESERVE(orbit->head, orbit->head_capacity, orbit->length + count + 1)) ||
        !ARRAY_RESERVE(orbit->pages, orbit->page_capacity, orbit_page_count(orbit) + 1) ||
        !pack_points(&orbit->packed, &orbit->step, orbit->length, orbit->last, points, count))
        return false;
    if (is_in_head) memcpy(orbit->head + orbit->length + 1, points, (size_t)count * sizeof *points);
    orbit->length += count;
    orbit->last = points[count - 1];
    if (count == PAGE_STEPS)
        orbit->pages[orbit->length / PAGE_STEPS] = (Page){orbit->last, orbit->packed.count};
    return true;
}

bool orbit_add_points(Orbit *orbit, const Complex *points, int count) {
    for (int done = 0; done < count; done += PAGE_STEPS)
        if (!add_page(orbit, points + done, count - done < PAGE_STEPS ? count - done : PAGE_STEPS))
            return false;
    return true;
}

bool orbit_add_tiny(Orbit *orbit, const TinyPoint *tiny, size_t count) {
    if (!ARRAY_RESERVE(orbit->tiny, orbit->tiny_capacity, orbit->tiny_count + count)) return false;
    if (count) memcpy(orbit->tiny + orbit->tiny_count, tiny, count * sizeof *tiny);
    orbit->tiny_count += count;
    return true;
}

void orbit_clear(Orbit *orbit) {
    ARRAY_FREE(orbit->head, orbit->head_capacity);
    ARRAY_FREE(orbit->pages, orbit->page_capacity);
    ARRAY_FREE(orbit->tiny, orbit->tiny_capacity);
    buffer_clear(&orbit->packed);
    *orbit = (Orbit){0};
}

size_t orbit_bytes(const Orbit *orbit) {
    return (size_t)orbit_head_end(orbit) * sizeof *orbit->head +
           orbit_page_count(orbit) * sizeof *orbit->pages + orbit->packed.count +
           orbit->tiny_count * sizeof *orbit->tiny;
}

size_t orbit_first_tiny(const Orbit *orbit, int64_t index) {
    size_t low = 0;
    for (size_t high = orbit->tiny_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (orbit->tiny[middle].index < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

FloatExpParts orbit_parts(const Orbit *orbit, int64_t index, Complex point) {
    const size_t place = smaller(fabs(point.re), fabs(point.im)) < SMALLEST_PART
                             ? orbit_first_tiny(orbit, index)
                             : orbit->tiny_count;
    return place < orbit->tiny_count && orbit->tiny[place].index == index && !orbit->tiny[place].is_raised
               ? orbit->tiny[place].value
               : (FloatExpParts){floatexp_real(point.re, 0), floatexp_real(point.im, 0)};
}

CreasePoint orbit_crease_point(const Orbit *orbit, const Step *step, int64_t index, Complex point) {
    CreasePoint seen = {.z = orbit_parts(orbit, index, point)};
    if (!any_part(step->after)) return seen;
    const FloatExp raised = step_raise(step, floatexp_from_parts(seen.z));
    seen.raised = parts_of(raised);
    if (!raised_may_be_rough(step, raised)) return seen;
    for (size_t k = orbit_first_tiny(orbit, index + 1);
         k < orbit->tiny_count && orbit->tiny[k].index == index + 1; k++)
        if (orbit->tiny[k].is_raised) seen.raised = orbit->tiny[k].value;
    return seen;
}

OrbitCursor orbit_open_page(const Orbit *orbit, int64_t index, OpenPage *page) {
    const int64_t first = index - index % PAGE_STEPS;
    const int count = orbit->length - first < PAGE_STEPS ? (int)(orbit->length - first) : PAGE_STEPS;
    if (page->orbit != orbit || page->first != first) {
        const Page *packed = &orbit->pages[index / PAGE_STEPS];
        Cursor bytes = cursor_over(&orbit->packed);
        bytes.at += packed->offset;
        page->orbit = orbit, page->first = first, page->points[0] = packed->first;
        (void)unpack_points(&bytes, &orbit->step, first, packed->first, page->points + 1,
                            count); /* they are our own */
    }
    return (OrbitCursor){page->points + (index - first), first + count};
}
