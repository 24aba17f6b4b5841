#include "session/record.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"

SessionOption *record_find_option(const Record *record, const char *name)
{
    for (int k = 0; k < record->option_count; k++)
        if (text_equal(name, record->options[k].info->name))
            return &record->options[k];
    return NULL;
}

Parameter record_parameter(const Record *record, int number)
{
    return number <= record->parameter_count ? record->parameters[number - 1] : (Parameter){0};
}

void record_set_parameter(Record *record, int number, double value, long line)
{
    for (; record->parameter_count < number; record->parameter_count++)
        record->parameters =
            memory_grow(record->parameters, (size_t)record->parameter_count, sizeof(Parameter));
    record->parameters[number - 1].value = value;
    record->parameters[number - 1].line = line;
}

void record_set_switch(Record *record, const char *name, bool value, long line)
{
    SessionOption *option = record_find_option(record, name);
    if (option)
        option->given = (Parameter){.value = value, .line = line};
    else
        record->switches[switch_named(name, strlen(name))] = (Switch){value, line};
}

const char *property_name(int field, int property)
{
    static const char *const names[2][PROPERTY_COUNT] = {{"VISCOS", "DENSITY", "QVOL"},
                                                         {"CONDUCT", "RHOCP", "QVOL"}};
    return names[field != FIELD_VELOCITY][property];
}

int parameter_number(const char *key)
{
    const ParameterInfo *named = parameter_named(key);
    if (named)
        return named->number;
    int number = 0;
    const bool numbered = text_upper(*key) == 'P' && !key[1 + strspn(key + 1, "0123456789")] &&
                          free_integer(&(FreeValues){.at = key + 1}, &number);
    return numbered && number <= MAX_PARAMETER_NUMBER ? number : 0;
}

int scalar_in_name(const char *name, const char *stem)
{
    if (!text_starts_with(name, stem))
        return 0;
    const char *digits = name + strlen(stem);
    int number = 0;
    const bool numbered =
        !digits[strspn(digits, "0123456789")] && free_integer(&(FreeValues){.at = digits}, &number);
    return numbered && number <= MAX_SCALARS ? number : 0;
}

Parameter record_given(const Record *record, const ParameterInfo *info)
{
    return info->number ? record_parameter(record, info->number)
                        : record_find_option(record, info->name)->given;
}

Parameter *record_named_number(Record *record, const char *name)
{
    for (int k = PROPERTY_DIFFUSIVITY; k <= PROPERTY_CAPACITY; k++) {
        const int scalar = scalar_in_name(name, property_name(FIELD_SCALAR, k));
        if (scalar > 0)
            return &record->scalar_properties[k][scalar - 1];
    }
    SessionOption *option = record_find_option(record, name);
    return option && option->info->rule < RULE_SWITCH ? &option->given : NULL;
}
