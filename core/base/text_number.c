#include "base/text_number.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { KEPT_DIGITS = 100, EXACT_DIGITS = 15, EXACT_POWER = 22, HUGE_EXPONENT = 100000 };

/* digits * 10^exponent, without leading zeros */
typedef struct {
    char digits[KEPT_DIGITS + NUMBER_TEXT_SIZE];
    int count;
    long exponent;
} Decimal;

static const char *scan_digits(const char *at, Decimal *decimal, bool after_point)
{
    for (; text_is_digit(*at); at++) {
        const bool kept = decimal->count < KEPT_DIGITS;
        if (kept && (decimal->count > 0 || *at != '0'))
            decimal->digits[decimal->count++] = *at;
        decimal->exponent += !kept - after_point;
    }
    return at;
}

static const char *scan_exponent(const char *start, Decimal *decimal)
{
    if (text_upper(*start) != 'E' && text_upper(*start) != 'D')
        return start;
    const char *at = start + 1 + (start[1] == '+' || start[1] == '-');
    if (!text_is_digit(*at))
        return start;
    long exponent = 0;
    for (; text_is_digit(*at); at++)
        exponent = exponent < HUGE_EXPONENT ? 10 * exponent + (*at - '0') : exponent;
    decimal->exponent += start[1] == '-' ? -exponent : exponent;
    return at;
}

/* Where the digits and the power of ten are both exact doubles, one operation rounds correctly
 * (Clinger, 1990). That covers nearly every number in a mesh, at a fraction of strtod's cost. */
static double to_double(Decimal *decimal)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const long exponent = decimal->exponent;
    if (decimal->count == 0)
        return 0;
    if (decimal->count <= EXACT_DIGITS && labs(exponent) <= EXACT_POWER) {
        int64_t whole = 0;
        for (int k = 0; k < decimal->count; k++)
            whole = 10 * whole + (decimal->digits[k] - '0');
        return exponent < 0 ? (double)whole / powers[-exponent] : (double)whole * powers[exponent];
    }
    snprintf(decimal->digits + decimal->count, NUMBER_TEXT_SIZE, "e%ld", exponent);
    return strtod(decimal->digits, NULL);
}

const char *text_scan_number(const char *text, double *value)
{
    const char *at = text + (*text == '+' || *text == '-');
    if (!text_is_digit(at[*at == '.']))
        return NULL;
    Decimal decimal;
    decimal.count = 0;
    decimal.exponent = 0;
    at = scan_digits(at, &decimal, false);
    if (*at == '.')
        at = scan_digits(at + 1, &decimal, true);
    at = scan_exponent(at, &decimal);
    const double size = to_double(&decimal);
    *value = *text == '-' ? -size : size;
    return isfinite(size) ? at : NULL;
}

/* Divides the value by the number at `at`. */
static const char *scan_divisor(const char *at, double *value)
{
    double divisor = 0;
    const char *end = text_scan_number(at, &divisor);
    if (!end || divisor == 0)
        return NULL;
    *value /= divisor;
    return isfinite(*value) ? end : NULL;
}

const char *text_scan_fraction(const char *text, double *value)
{
    const char *end = text_scan_number(text, value);
    const char *slash = end ? text_skip_blanks(end) : "";
    return *slash == '/' ? scan_divisor(text_skip_blanks(slash + 1), value) : end;
}

const char *text_scan_written(const char *text, double *value)
{
    const char *end = text_scan_number(text, value);
    if (!end || (*end != '+' && *end != '-') || strspn(end + 1, "0123456789") != 3 ||
        end[4] == '.' || end - text > NUMBER_TEXT_SIZE || !memchr(text, '.', (size_t)(end - text)))
        return end;
    char whole[2 * NUMBER_TEXT_SIZE];
    snprintf(whole, sizeof whole, "%.*sE%.4s", (int)(end - text), text, end);
    const char *rest = text_scan_number(whole, value);
    return rest && !*rest ? end + 4 : NULL;
}

/* Among other values, a fraction has no blanks in it. */
static const char *scan_value(const char *text, double *value)
{
    const char *end = text_scan_written(text, value);
    return end && *end == '/' ? scan_divisor(end + 1, value) : end;
}

bool text_fixed_number(const char *line, size_t length, size_t start, size_t width, double *value)
{
    char field[NUMBER_TEXT_SIZE] = "";
    width = width < sizeof field ? width : sizeof field - 1;
    if (start < length)
        memcpy(field, line + start, length - start < width ? length - start : width);
    const char *at = text_skip_blanks(field);
    *value = 0;
    if (*at)
        at = scan_value(at, value);
    return at && !*text_skip_blanks(at);
}

bool text_whole_number(double value, int *whole)
{
    if (!(fabs(value) < INT_MAX) || value != floor(value))
        return false;
    *whole = (int)value;
    return true;
}

/* Steps over the separator and the repeat count, if any. */
static FreeValues begin_value(FreeValues values)
{
    if (values.repeats > 0)
        return values;
    const char *at = text_skip_blanks(values.at);
    at = *at == ',' ? text_skip_blanks(at + 1) : at;
    int count = 0, digits = 0;
    for (; text_is_digit(at[digits]) && digits < 9; digits++)
        count = 10 * count + (at[digits] - '0');
    if (count > 0 && at[digits] == '*')
        return (FreeValues){at + digits + 1, count};
    return (FreeValues){at, 1};
}

static bool end_value(FreeValues *values, FreeValues begun, const char *end)
{
    if (!end || !(!*end || text_is_blank(*end) || *end == ',' || *end == '!'))
        return false;
    *values = (FreeValues){begun.repeats > 1 ? begun.at : end, begun.repeats - 1};
    return true;
}

bool free_number(FreeValues *values, double *value)
{
    const FreeValues begun = begin_value(*values);
    return end_value(values, begun, scan_value(begun.at, value));
}

bool free_integer(FreeValues *values, int *value)
{
    FreeValues after = *values;
    double number = 0;
    if (!free_number(&after, &number) || !text_whole_number(number, value))
        return false;
    *values = after;
    return true;
}

bool free_logical(FreeValues *values, bool *value)
{
    const FreeValues begun = begin_value(*values);
    const char *word = begun.at + (*begun.at == '.');
    const size_t length = text_name_length(word);
    *value = text_upper(*word) == 'T';
    if (!text_span_equal(word, length, *value ? "T" : "F") &&
        !text_span_equal(word, length, *value ? "TRUE" : "FALSE"))
        return false;
    return end_value(values, begun, word + length + (word[length] == '.'));
}

/* A fixed Fortran format would scale a number that has no point. Returns the length. */
static int format_digits(char text[NUMBER_TEXT_SIZE], double value, int digits)
{
    int length = snprintf(text, NUMBER_TEXT_SIZE, "%.*G", digits, value);
    if (!strchr(text, '.')) {
        char *exponent = text + strcspn(text, "E");
        memmove(exponent + 2, exponent, strlen(exponent) + 1);
        exponent[0] = '.';
        exponent[1] = '0';
        length += 2;
    }
    return length;
}

char *text_format_number(char text[NUMBER_TEXT_SIZE], double value)
{
    int whole = 0;
    if (value != 0 && text_whole_number(value, &whole)) { /* half the numbers of a large session */
        snprintf(text, NUMBER_TEXT_SIZE, "%d.0", whole);
        return text;
    }
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        double back = 0;
        format_digits(text, value, digits);
        if (text_scan_number(text, &back) && back == value)
            break;
    }
    return text;
}

char *text_format_narrow(char text[NUMBER_TEXT_SIZE], double value, int width)
{
    /* With its point, no more than width - 1 digits fit; and %G drops those that are not needed. */
    if (width > DBL_DIG && (int)strlen(text_format_number(text, value)) <= width)
        return text;
    int length = width + 1;
    for (int digits = width > DBL_DIG ? DBL_DIG : width - 1; length > width && digits > 0; digits--)
        length = format_digits(text, value, digits);
    return text;
}
