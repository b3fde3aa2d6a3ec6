/* cmocka, and assertions about the library's errors. */
#pragma once

#include "base/error.h"
#include "support/system/host.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* The library and cmocka each have a macro of this name. */
#pragma push_macro("fail")
#undef fail
#include <cmocka.h>
#pragma pop_macro("fail")

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

/* An argument, such as 'a_video_*', picks cases by their names. */
#define RUN_TESTS(...)                                                                                       \
    int main(int count, char **words) {                                                                      \
        if (count > 1) cmocka_set_test_filter(words[1]);                                                     \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                                     \
        return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);                    \
    }
#define CASE cmocka_unit_test

/* A case that builds with sanitizers skip: it cannot run under them, or tests only ffmpeg, or is long and
 * takes no path of ours that other cases leave out. */
#ifdef HADAL_SANITIZED
#define UNSANITIZED_CASE(test)                                                                               \
    { #test, 1 ? skip_case : (test), NULL, NULL, NULL }
#else
#define UNSANITIZED_CASE CASE
#endif

/* A case that Windows skips: it needs links, named pipes, signals, limits or namespaces. The second kind
 * limits memory, which sanitizers cannot bear either. */
#define POSIX_CASE(test)                                                                                     \
    { #test, HAS_POSIX ? (test) : skip_case, NULL, NULL, NULL }

#ifdef HADAL_SANITIZED
#define LIMITED_CASE UNSANITIZED_CASE
#else
#define LIMITED_CASE POSIX_CASE
#endif

void skip_case(void **state);

/* Skips the case if the message is about a format that this build had to leave out. */
void skip_if_left_out(const char *message);

/* Tests run in an empty folder of their own. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

_Noreturn void give_up(const char *file, int line, const char *format, ...) PRINTF_LIKE(3);

#define require(condition, ...) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, __VA_ARGS__))

/* For calls that are given &error. */
extern Error error;

#define succeeds(call) require(call, "%s", error.message)
#define assert_contains(text, part) require(strstr(text, part), "'%s' is not in '%s'", part, text)
#define assert_near(value, wanted, slack)                                                                    \
    require(fabs((double)(value) - (double)(wanted)) <= (slack), "%s is %.17g, not %.17g", #value,           \
            (double)(value), (double)(wanted))
#define assert_rejected(call, part)                                                                          \
    do {                                                                                                     \
        require(!(call), "%s succeeded", #call);                                                             \
        assert_int_equal(error.status, HADAL_BAD_INPUT);                                                     \
        assert_contains(error.message, part);                                                                \
    } while (0)

/* Text that lasts until the program ends. */
char *text_of(const char *format, ...) PRINTF_LIKE(1);

/* How many times over to run the seeded random tests: HADAL_TEST_ROUNDS, or 1. */
int test_rounds(void);

/* Long sweeps do a third of their work unless HADAL_TEST_ROUNDS is set, as it is in CI. This gives how many
 * of `count` pixels to hold against MPFR, or at how many points to cut a job. */
int test_share(int count);

/* Whether such a sweep takes the view, the job or the codec at this place in its list. The sum of two indices
 * spreads the third that is taken over both. */
bool test_takes(size_t place);
