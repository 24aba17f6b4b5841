/* The keys of a sweep, and their lists and ranges of values. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "tools/sweep/sweep.h"

typedef struct {
    double from, to, step;
    bool geometric; /* the step is a factor */
} Range;

/* FROM:TO, FROM:TO:STEP or FROM:TO:xFACTOR */
static bool scan_range(const char *text, Range *range)
{
    const char *at = text_scan_fraction(text, &range->from);
    if (!at || *at != ':' || !(at = text_scan_fraction(at + 1, &range->to)))
        return false;
    range->step = range->to < range->from ? -1 : 1;
    if (*at == ':') {
        range->geometric = text_upper(at[1]) == 'X';
        at = text_scan_fraction(at + 1 + range->geometric, &range->step);
    }
    return at && !*at;
}

static bool add_range(Key *key, const char *text, Error *error)
{
    const double slack = 1e-9; /* of a step, so that round-off does not lose the last value */
    Range range = {0};
    if (!scan_range(text, &range))
        return error_input(error, key->name, 0,
                           "'%s' is not a range; write FROM:TO, FROM:TO:STEP or FROM:TO:xFACTOR, "
                           "with numbers or fractions",
                           text);
    const double steps = range.geometric ? log(range.to / range.from) / log(range.step)
                                         : (range.to - range.from) / range.step;
    if (!isfinite(steps) || steps < 0 || (range.geometric && range.step <= 0))
        return error_input(error, key->name, 0,
                           "the steps of %s never reach its end; write FROM:TO:STEP, with a step "
                           "that leads from one to the other",
                           text);
    if (steps + key->values.count >= MAX_RUNS)
        return error_input(error, key->name, 0, "%s makes more than %d runs; take larger steps",
                           text, MAX_RUNS);
    for (int k = 0; k <= steps + slack; k++) {
        const double value =
            range.geometric ? range.from * pow(range.step, k) : range.from + k * range.step;
        const bool zero = !range.geometric && k > 0 && fabs(value) < slack * fabs(range.step);
        string_list_add(&key->values, string_format("%.14g", zero ? 0 : value));
    }
    return true;
}

/* As the 0 of 0,01 and the 10 of 10,000 are, but not the 08 of 08,09. */
static bool follows_whole_number(const Key *key)
{
    const char *last = key->values.items[key->values.count - 1];
    last += *last == '-';
    return !last[strspn(last, "0123456789")] && (*last != '0' || !last[1]);
}

static bool add_values(Key *key, const char *list, Error *error)
{
    for (const char *at = list;; at++) {
        const size_t length = text_item_length(at);
        char *item = text_trimmed_copy(at, length);
        bool ok = true;
        if (!*item)
            ok = error_input(error, key->name, 0,
                             "a value is missing in '%s'; write the list without blanks, as 1,2,5",
                             list);
        else if (key->values.count > 0 && *at == '0' && text_is_digit(at[1]) &&
                 follows_whole_number(key))
            ok = error_input(error, key->name, 0,
                             "'%s' seems to have a comma within a number; commas part the values, "
                             "so use a point for decimals, and nothing between thousands",
                             list);
        else if (strchr(item, ':'))
            ok = add_range(key, item, error);
        else
            string_list_add(&key->values, string_copy(item));
        free(item);
        at += length;
        if (!ok || !*at)
            return ok;
    }
}

bool sweep_add_key(Sweep *sweep, const char *argument, bool fixed, Error *error)
{
    const char *sign = strchr(argument, '=');
    if (!sign || sign == argument)
        return error_input(error, "neksweep", 0,
                           "'%s' is not of the form KEY=VALUE; write, say, %s", argument,
                           fixed ? "--set NORDER=9" : "VISCOS=0.1,0.05,0.02");
    sweep->keys = memory_grow(sweep->keys, (size_t)sweep->key_count, sizeof(Key));
    Key *key = &sweep->keys[sweep->key_count++];
    *key = (Key){.name = text_trimmed_copy(argument, (size_t)(sign - argument)), .fixed = fixed};
    const int number = parameter_number(key->name);
    for (const Key *other = sweep->keys; other < key; other++)
        if (!(fixed && other->fixed) && (text_equal(other->name, key->name) ||
                                         (number > 0 && number == parameter_number(other->name))))
            return error_input(error, "neksweep", 0,
                               "%s is given twice; put all its values in one list", key->name);
    if (fixed)
        string_list_add(&key->values, string_copy(sign + 1));
    return fixed || add_values(key, sign + 1, error);
}

int sweep_stride(const Sweep *sweep, int key)
{
    int stride = 1;
    while (++key < sweep->key_count)
        stride *= sweep->keys[key].values.count;
    return stride;
}

const char *sweep_value(const Sweep *sweep, int run, int key)
{
    const StringList *values = &sweep->keys[key].values;
    return values->items[run / sweep_stride(sweep, key) % values->count];
}
