/* Expressions mean what they mean in C, but that nothing is rounded and nothing wraps. */
#include "runtime/contract/expression.h"

#include <string.h>

#include "runtime/contract/scanner.h"
#include "tests/unit/outside.h"

/* The value, or what is wrong. */
static const char *outcome_of(const char *text, int64_t from, int64_t to)
{
    static struct diagnostic mistake;
    static struct fraction_text value;
    struct contract_file file = {.text = text};
    mistake.place = NULL;
    struct scanner scanner = scanner_start(&file, &mistake);
    struct evaluation result = expression_evaluate(
        expression_parse(&scanner, (const char *[]){"from", "to"}, 2), from, to);
    assert_string_equal(scanner.at, "");
    contract_file_release(&file);
    value = fraction_text(result.value);
    return mistake.place    ? mistake.message
           : result.trouble ? expression_trouble_text(result.trouble)
                            : value.text;
}

#define AGREES_WITH_C(expression) \
    assert_string_equal(outcome_of(#expression, from, to), fraction_text(WHOLE(expression)).text)

#pragma GCC diagnostic ignored "-Wparentheses"

/* NOLINTNEXTLINE(readability-function-cognitive-complexity) */
static void agree_at(int64_t from, int64_t to)
{
    AGREES_WITH_C(from + to * 3 - -from - 2 - 1);
    AGREES_WITH_C(from % 3 * 2 + +to);
    AGREES_WITH_C(from & 6 | to ^ 3 & ~from);
    AGREES_WITH_C((from & 7) << 2 + 1 >> 1 < to == from >= 1);
    AGREES_WITH_C(from > 0 && to || !from && to <= 2 || from != to);
    AGREES_WITH_C(from < 0 ? to ? 1 : 2 : from == 1 ? 3 : to > 2 ? 4 : 5);
    AGREES_WITH_C(to && from % to || 0x1F == 31 && 010 == 8L && !to);
}

static void agrees_with_c(void **state)
{
    (void)state;
    for (int64_t from = -5; from <= 5; from++)
        for (int64_t to = -5; to <= 5; to++)
            agree_at(from, to);
}

static void is_exact(void **state)
{
    (void)state;
    assert_string_equal(outcome_of("1/3 + 1/6", 0, 0), "1/2");
    assert_string_equal(outcome_of("from / to", 2, -6), "-1/3");
    assert_string_equal(outcome_of("0.1 + .2 == 3/10", 0, 0), "1");
    assert_string_equal(outcome_of("from / 3 * 3 == from", INT64_MAX, 0), "1");
    assert_string_equal(outcome_of("from % to", INT64_MIN, -1), "0");
    assert_string_equal(outcome_of("FROM + 0b11 + True", 1, 0), "5");
}

static void says_what_is_wrong(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int64_t from, to;
        const char *words;
    } cases[] = {
        {"1 / from", 0, 0, "division by zero"},
        {"1 % (2 - 2)", 0, 0, "division by zero"},
        {"from + 1", INT64_MAX, 0, "overflow"},
        {"from / to", INT64_MIN, -1, "overflow"},
        {"-from", INT64_MIN, 0, "overflow"},
        {"1 / from / to", INT64_MAX, 2, "overflow"},
        {"1 << from", 63, 0, "overflow"},
        {"1 >> from", -1, 0, "overflow"},
        {"9223372036854775808", 0, 0, "overflow"},
        {"from / 2 & 1", 1, 0, "whole numbers"},
        {"09", 0, 0, "not a number"},
        {"form + 1", 0, 0, "did you mean 'from'?"},
        {"to = 1", 0, 0, "did you mean '=='?"},
        {"(from", 0, 0, "')' is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_non_null(
            strstr(outcome_of(cases[i].text, cases[i].from, cases[i].to), cases[i].words));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_c), cmocka_unit_test(is_exact),
                                       cmocka_unit_test(says_what_is_wrong)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
