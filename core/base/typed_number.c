#include "base/typed_number.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"

/* More blanks than this, or a tab, set a label well apart from its number. */
enum { NARROW_GAP = 2 };

static const char COMMA[] =
    "has a comma within its number; use a point for decimals, and nothing between thousands";
static const char BLANK[] = "has a blank within its number; write it in one piece, like 10000 or "
                            "2.5E-2, and put a ! before a comment";
static const char ARITHMETIC[] = "is a calculation, not a number; write its result, like 4.2E6, "
                                 "and put a ! before a comment";
static const char UNIT[] = "has a unit or a sign after its number, which would not be applied; "
                           "give the plain number in the session's units, and put a ! before a "
                           "comment";

static size_t digit_count(const char *at)
{
    return strspn(at, "0123456789");
}

static bool begins_number(const char *at)
{
    return text_is_digit(at[*at == '.']);
}

static bool is_narrow(const char *from, const char *to)
{
    return to - from <= NARROW_GAP && !memchr(from, '\t', (size_t)(to - from));
}

/* `words` is " one two three ". Letter case counts. */
static bool is_among(const char *words, const char *word, size_t length)
{
    for (const char *at = words; length > 0 && (at = strchr(at, ' ')) && *++at;)
        if (strncmp(at, word, length) == 0 && at[length] == ' ')
            return true;
    return false;
}

static bool is_unit_symbol(const char *word, size_t length)
{
    static const char scalable[] = " m s g l L Pa W J N K Hz P St bar mol rad Wh cal ";
    static const char others[] =
        " k M G C F h hr hrs d min mins sec secs second seconds minute minutes hour hours day days "
        "deg degC degF degree degrees Celsius celsius kelvin Kelvin atm psi Torr torr mmHg in inch "
        "ft lb cc ccm lpm gpm cfm rpm bpm ppm percent pct thousand million billion mio mil "
        "litre litres liter liters metre metres meter meters micron microns cp cst pi PI Pi ";
    const size_t prefix = text_starts_with(word, "\u00b5") || text_starts_with(word, "\u03bc")
                              ? 2
                              : strchr("numcdhkMG", *word) != NULL;
    return is_among(others, word, length) || is_among(scalable, word, length) ||
           (length > prefix && is_among(scalable, word + prefix, length - prefix));
}

/* Degrees, powers, times, per mille and their like, in their usual and their full-width forms. */
static bool is_sign(uint32_t code)
{
    return code == '%' || (code >= 0xA0 && code <= 0xBF) || code == 0xD7 || code == 0xF7 ||
           code == 0x3C0 || (code >= 0x2000 && code <= 0x22FF) || code == 0x2715 ||
           (code >= 0x3000 && code <= 0x3003) || (code >= 0xFF01 && code <= 0xFF20);
}

/* A compound such as kg/m3 is known by its first symbol. */
bool typed_is_unit(const char *word, size_t length)
{
    const char *end = word + length;
    word += length > 0 && strchr("([", *word);
    const char *at = word;
    if (at < end && is_sign(text_next_character(&at)))
        return true;
    while (at < end && text_is_letter(*at))
        at++;
    if (word < end && *word == '/')
        word++;
    return at > word && at <= end && *at != '_' && is_unit_symbol(word, (size_t)(at - word));
}

/* These leave a number as it is. K and m alone may be multipliers. */
static bool is_plain_si(const char *word, size_t length)
{
    bool plain = length > 1 || *word == 's';
    for (const char *at = word, *end = word + length; plain && at < end;) {
        size_t letters = 0;
        while (text_is_letter(at[letters]))
            letters++;
        plain = letters > 0 ? is_among(" m s kg Pa W J N K Hz Pas Ns mK kgK ", at, letters) &&
                                  (at > word || *at != 'm' || letters == 1)
                            : strchr("0123456789/^*.-()[],", *at) != NULL;
        at += letters > 0 ? letters : 1;
    }
    return plain;
}

static bool begins_exponent(const char *at)
{
    if (text_upper(*at) != 'E' && text_upper(*at) != 'D')
        return false;
    at = text_skip_blanks(at + 1);
    at = text_skip_blanks(at + (*at == '+' || *at == '-'));
    return text_is_digit(*at) && !text_is_letter(at[digit_count(at)]);
}

/* "x0,x1" and a distant "-1: off" are labels. */
static bool begins_arithmetic(const char *at, bool narrow)
{
    const char *after = at;
    const uint32_t code = text_next_character(&after);
    after += code == '*' && *after == '*';
    const char *operand = text_skip_blanks(after);
    const bool spaced = operand > after,
               pi = text_span_equal(operand, text_name_length(operand), "PI");
    const bool number = begins_number(operand + (*operand == '-' || *operand == '(')) || pi;
    if (code == 'x' || code == 'X')
        return number && (spaced || !strchr("01", *operand) || digit_count(operand) > 1);
    if (code == '+' || code == '-')
        return number && (narrow || spaced);
    if (code == '*' || code == '/' || code == '^')
        return number || (narrow && text_is_letter(*operand) && after == at + 1);
    return is_sign(code) && code != '%' && number;
}

/* Whether the first word stands between the number and a label such as p07. */
static bool precedes_label(const char *word)
{
    const char *next = text_skip_blanks(word + strcspn(word, " \t"));
    return text_upper(*next) == 'P' && text_is_digit(next[1]);
}

const char *typed_tail_fault(const char *end)
{
    if (*end == ',' && text_is_digit(end[1]))
        return COMMA;
    end += *end == ',';
    const char *at = text_skip_blanks(end);
    if (!*at || *at == '!' || *at == '#')
        return NULL;
    const bool narrow = is_narrow(end, at);
    const size_t length = strcspn(at, " \t!");
    if (*at == ',' && text_is_digit(at[1]))
        return COMMA;
    /* A value that was pushed aside for a new one, or the parameter's number, may stand far off. */
    if (begins_number(at))
        return narrow || (text_starts_with(at, "000") && digit_count(at) == 3) ? BLANK : NULL;
    if (begins_exponent(at))
        return BLANK;
    if (begins_arithmetic(at, narrow))
        return ARITHMETIC;
    const bool attached =
        narrow || precedes_label(at) || *at == '%' || text_starts_with(at, "\u00b0");
    return attached && typed_is_unit(at, length) && !is_plain_si(at, length) ? UNIT : NULL;
}

/* 1,2,3 and 1 500 2 are lists. It is a second kind of separator that gives 1,5 2,5 away. */
const char *typed_list_fault(const char *list, bool pairs)
{
    int commas = 0, blanks = 0, wide = 0;
    bool decimal = false, grouped = false;
    double value = 0;
    for (const char *at = list + strspn(list, " \t,"), *end;
         (end = text_scan_fraction(at, &value));) {
        const char *digits = at + (*at == '+' || *at == '-'), *next = end + strspn(end, " \t,");
        const bool whole = digits + digit_count(digits) == end;
        if (!text_scan_number(next, &value))
            break;
        if (next == end && whole)
            return ARITHMETIC;
        const bool comma = *end == ',' && next == end + 1, blank = *end == ' ' && next == end + 1;
        const bool thousands = whole && end - digits <= 3 && digit_count(next) == 3;
        if (thousands && *next == '0' && (comma || blank))
            return comma ? COMMA : BLANK;
        decimal |= comma && whole && text_is_digit(*next);
        grouped |= blank && thousands;
        commas += comma;
        blanks += blank;
        wide += !comma && !blank;
        at = next;
    }
    return decimal && ((commas == 1 && !pairs) || blanks + wide > 0) ? COMMA
           : grouped && (wide > 0 || (blanks == 1 && !pairs))        ? BLANK
                                                                     : NULL;
}
