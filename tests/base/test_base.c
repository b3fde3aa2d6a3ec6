#include "base/files/text_file.h"
#include "base/hash.h"
#include "base/text/number.h"
#include "base/text/spelling.h"
#include "base/threads/pipeline.h"
#include "math/vector_math.h"
#include "support/program.h"

#include <sched.h>

TEST(numbers_in_every_spelling) {
    double real;
    int64_t whole;
    Complex point;
    succeeds(parse_real("+1.00e014", 0, 1e20, &real, &error) && real == 1e14);
    succeeds(parse_real("-.5E-1", -1, 1, &real, &error) && real == -0.05);
    succeeds(parse_whole("2.5e3", 0, 9999, &whole, &error) && whole == 2500);
    succeeds(parse_whole("9223372036854775807", 0, INT64_MAX, &whole, &error) && whole == INT64_MAX);
    succeeds(parse_complex("1e-2-2.5e+1i", 99, &point.re, &point.im, &error) && point.re == 0.01 &&
             point.im == -25);
    succeeds(parse_complex("-i", 99, &point.re, &point.im, &error) && point.re == 0 && point.im == -1);
    static const char *const bad[] = {"",    ".",   "e5",  "1e",  "1.2.3", "0x1g",
                                      "nan", "inf", "1 2", "--1", "1,500"};
    for (size_t k = 0; k < COUNT_OF(bad); k++)
        assert_rejected(parse_real(bad[k], -9, 9, &real, &error), "is not a number");
    assert_rejected(parse_whole("2.5", 0, 9, &whole, &error), "not a whole number");
    assert_rejected(parse_whole("9223372036854775808", 0, INT64_MAX, &whole, &error), "not between");
    assert_rejected(parse_real("1e99999999999999999999", 0, 9, &real, &error), "exponent");
}

TEST(numbers_as_people_and_programs_write_them) {
    static const char *const cases[][2] = {{"2^100", "1267650600228229401496703205376"},
                                           {"10**50", "1e50"},
                                           {"1.5 x 10^-3", "0.0015"},
                                           {"3\u00d710^400", "3e400"},
                                           {"-2^2", "-4"},
                                           {"0x1F_FF", "8191"},
                                           {"0o17", "15"},
                                           {"0b101", "5"},
                                           {"1 000 000", "1000000"},
                                           {"1_0", "10"},
                                           {"\u2212 0.12 34\u00a05", "-0.12345"},
                                           {"12\r\n  34.5\\\n6", "1234.56"},
                                           {"3/8", "0.375"},
                                           {"1.5 10^3", "1.5 10^3"},
                                           {"-0.75 1", "-0.75 1"},
                                           {"0.123 456 7", "0.1234567"},
                                           {"1/3", "1/3"},
                                           {"1/0", "1/0"},
                                           {"2^", "2^"},
                                           {"1e5 3", "1e5 3"},
                                           {"10^-1e30", "10^-1e30"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        char *plain = number_respell(cases[k][0], true);
        assert_string_equal(plain, cases[k][1]);
        free(plain);
    }
    double real;
    int64_t whole;
    Complex point;
    succeeds(parse_real("30000/1001", 0, 99, &real, &error) && real == 30000.0 / 1001);
    succeeds(parse_whole("2^62", 0, INT64_MAX, &whole, &error) && whole == INT64_C(1) << 62);
    succeeds(parse_complex("1/4 \u2212 2^-1j", 9, &point.re, &point.im, &error) && point.re == 0.25 &&
             point.im == -0.5);
    assert_rejected(parse_whole("7/2", 0, 9, &whole, &error), "'7/2' is not a whole number");
}

TEST(numbers_survive_being_written) {
    for (uint64_t k = 0; k < 2000; k++) {
        uint64_t state_of_draw = k;
        const double value = ldexp(random_unit(&state_of_draw) - 0.5, (int)(k % 600) - 300);
        double read;
        succeeds(parse_real(format_real(value).text, -INFINITY, INFINITY, &read, &error) && read == value);
    }
    assert_string_equal(format_power_of_two(decimal_log2("1e300"), 7).text, "1e300");
    assert_string_equal(format_power_of_two(decimal_log2("9.9999e49999"), 3).text, "1e50000");
    assert_string_equal(format_power_of_two(decimal_log2("1500"), 3).text, "1500");
}

TEST(vector_functions_match_the_library) {
    uint64_t random = 1;
    for (int k = 0; k < 5000; k++) {
        const double x = 20 * random_unit(&random) - 10, y = 20 * random_unit(&random) - 10,
                     size = exp2(60 * x);
        assert_near(vec_log2(size), log2(size), 1e-12);
        assert_near(vec_exp2(60 * x) / size, 1, 1e-13);
        assert_near(vec_rough_log2_root(size), log2(size) / 2 - 0.025, 0.0251);
        assert_near(cvec_argument((CVec){x, y}), atan2(y, x), 1e-12);
        assert_near(cvec_turn(x).im, sin(2 * M_PI * x), 1e-12);
        assert_true(vec_to_single(x) == (float)x);
    }
}

TEST(text_files_however_they_were_saved) {
    static const struct {
        const char *bytes;
        size_t count;
    } spellings[] = {{"a: -1\nb\n", 8},
                     {"\xef\xbb\xbf"
                      "a:\xc2\xa0\xe2\x88\x92"
                      "1\r\nb\r",
                      15},
                     {"\xff\xfe"
                      "a\0:\0 \0\x12\x22"
                      "1\0\n\0b\0\n\0",
                      18},
                     {"\0a\0:\0 \0-\0"
                      "1\0\n\0b\0\n",
                      16}};
    char *text;
    for (size_t k = 0; k < COUNT_OF(spellings); k++) {
        write_file("text", spellings[k].bytes, spellings[k].count);
        succeeds(read_text_file("text", &text, &error));
        assert_string_equal(text, "a: -1\nb\n");
        free(text);
    }
    write_file("binary", "abc\0def", 7);
    assert_rejected(read_text_file("binary", &text, &error), "not a text file");
    assert_rejected(read_text_file("/dev/zero", &text, &error), "over the limit");
}

typedef struct {
    atomic_int made[4];
    int64_t emitted, failing_band;
} Flow;

static bool make_part(void *context, int thread, int64_t band, int part, Error *failure) {
    (void)thread;
    Flow *flow = context;
    flow->made[band % 4] += part + 1;
    return band != flow->failing_band || fail(failure, "band %d", (int)band);
}

static bool emit_band(void *context, int64_t band, Error *failure) {
    Flow *flow = context;
    return (band == flow->emitted++ && atomic_exchange(&flow->made[band % 4], 0) == 6) ||
           fail(failure, "out of order");
}

TEST(a_pipeline_emits_whole_bands_in_order_and_stops_at_a_failure) {
    Flow flow = {.failing_band = -1};
    const Pipeline pipeline = {500, 3, 4, 5, &flow, make_part, .emit = emit_band};
    succeeds(pipeline_run(&pipeline, &(Monitor){0}, &error));
    assert_int_equal(flow.emitted, 500);
    flow = (Flow){.failing_band = 77};
    assert_false(pipeline_run(&pipeline, &(Monitor){0}, &error));
    assert_string_equal(error.message, "band 77");
    assert_true(flow.emitted <= 77);
}

typedef struct {
    atomic_int begun, threads; /* the second has a bit for each */
    int failing_piece;
} Meeting;

/* No piece ends before all three have begun, so each needs a thread of its own. */
static bool meet(void *context, int thread, int piece, Error *failure) {
    Meeting *meeting = context;
    meeting->threads |= 1 << thread, meeting->begun++;
    for (const double end = clock_seconds() + 30; meeting->begun < 3 && clock_seconds() < end;)
        (void)sched_yield();
    return piece != meeting->failing_piece || fail(failure, "piece %d", piece);
}

static bool share_first_band(void *context, int thread, int64_t band, int part, Error *failure) {
    (void)thread, (void)part;
    return band || pipeline_share(&(Pieces){3, context, meet}, failure);
}

/* The other threads have run out of parts, or else of slots. */
TEST(idle_threads_help_with_a_part) {
    for (int bands = 1; bands <= 9; bands += 8) {
        Meeting meeting = {.failing_piece = -1};
        const Pipeline pipeline = {bands, 1, 2, 3, &meeting, .make = share_first_band};
        succeeds(pipeline_run(&pipeline, &(Monitor){0}, &error));
        assert_true(meeting.threads == 7 && meeting.begun == 3);
        meeting = (Meeting){.failing_piece = 2};
        assert_false(pipeline_run(&pipeline, &(Monitor){0}, &error));
        assert_string_equal(error.message, "piece 2");
    }
}

RUN_TESTS(CASE(idle_threads_help_with_a_part), CASE(numbers_in_every_spelling),
          CASE(numbers_as_people_and_programs_write_them), CASE(numbers_survive_being_written),
          CASE(vector_functions_match_the_library), CASE(text_files_however_they_were_saved),
          CASE(a_pipeline_emits_whole_bands_in_order_and_stops_at_a_failure))
