#include "session/options.h"

#include <assert.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "session/model_description.h"
#include "session/record.h"

#define AT(member) SETTINGS_MEMBER(member)
#define SWITCH .rule = RULE_SWITCH

static const ParameterInfo core_options[] = {
    {0, "IFBACKFLOW", "outflows stay stable where fluid comes back in", AT(stable_outflow), SWITCH},
    {0, "IFAVG", "keep time averages and mean squares, from the time AVGSTART on", AT(averages),
     SWITCH},
    {0, "IFRAWSTART", "start at first order, from the initial state just as it is given",
     AT(raw_start), SWITCH, .always_kept = true},
    {0, "IFCLASSIC", "discretise as Nek5000 does, where Lobatto's own methods differ", AT(classic),
     SWITCH, .always_kept = true},
    {0, "IFBOUNDED", "the temperature and the scalars keep within their physical bounds",
     AT(bounded), SWITCH},
    {0, "IFNELV", "only elements beyond NELV are solid, whatever their groups", AT(solid_by_number),
     SWITCH},
    {0, "IFFROZEN", "without IFHEAT, a .usr has a temperature that keeps its initial values",
     AT(frozen_temperature), SWITCH},
    {0, "AVGSTART", "time at which the averages begin, with IFAVG", AT(average_start),
     .needs = NEEDS_TIME, .goes_with = "IFAVG", .group = GROUP_OUTPUT, IS_TIME},
    {0, "NULENGTH", "length in Nusselt numbers; 0 for 1", AT(nusselt_length), RULE_SIZE,
     .needs = NEEDS_HEAT, .group = GROUP_SCALES, MEASURED("length", "m")},
    {0, "NUDELTAT", "difference of temperature in Nusselt numbers; 0 for that of the boundaries",
     AT(nusselt_difference), .needs = NEEDS_HEAT, .group = GROUP_SCALES, IS_TEMPERATURE},
    {0, "TOLTIME", "error in time that the automatic step aims at; 0 for the default",
     AT(time_tolerance), RULE_REAL, RANGE_NOT_NEGATIVE, .needs = NEEDS_TIME, .group = GROUP_TIME},
    {0, "TOLSTEADY", "ends the run once it is this close to steady; 0 for never",
     AT(steady_tolerance), RULE_REAL, RANGE_NOT_NEGATIVE, .needs = NEEDS_TIME, .group = GROUP_TIME},
    {0, "REFLENGTH", "length L in the Reynolds number and the like; 0 takes it from the mesh",
     .range = RANGE_NOT_NEGATIVE, .group = GROUP_SCALES, MEASURED("length", "m")},
    {0, "REFSPEED", "speed U in those numbers; 0 takes it from the boundary conditions",
     .range = RANGE_NOT_NEGATIVE, .group = GROUP_SCALES, MEASURED("velocity", "m/s")},
    {0, "REFDELTAT", "temperature difference in the Rayleigh number; 0 for that of the boundaries",
     .range = RANGE_NOT_NEGATIVE, .needs = NEEDS_FLOW | NEEDS_HEAT, .group = GROUP_SCALES,
     IS_TEMPERATURE},
    {0},
};

static void add_options(Record *record, const ParameterInfo *infos, const ModelDescription *model)
{
    for (const ParameterInfo *info = infos; info && info->name; info++) {
        assert(!record_find_option(record, info->name) && !parameter_named(info->name));
        record->options =
            memory_grow(record->options, (size_t)record->option_count, sizeof(SessionOption));
        record->options[record->option_count++] =
            (SessionOption){info, model, {.value = info->initial}};
    }
}

void record_open_options(Record *record, const ModelDescriptions *models)
{
    add_options(record, core_options, NULL);
    EACH_DESCRIPTION (model, models)
        add_options(record, model->settings, model);
}

double session_number(const Session *session, const char *name)
{
    const SessionOption *option = record_find_option(session->record, name);
    assert(option);
    return option->given.value;
}

int session_word(const Session *session, const char *name)
{
    return (int)session_number(session, name);
}

bool session_switch(const Session *session, const char *name)
{
    const int index = switch_named(name, strlen(name));
    return index >= 0 ? session->record->switches[index].value : session_number(session, name) != 0;
}

bool session_switch_info(const Session *session, int index, SwitchInfo *info)
{
    if (index < SWITCH_COUNT) {
        *info = *switch_info(index);
        return true;
    }
    for (int k = 0; k < session->record->option_count; k++) {
        const ParameterInfo *option = session->record->options[k].info;
        if (option->rule == RULE_SWITCH && index-- == SWITCH_COUNT) {
            *info = (SwitchInfo){option->name, option->help, (ptrdiff_t)option->setting};
            return true;
        }
    }
    return false;
}

bool session_has_switch(const Session *session, const char *name)
{
    const SessionOption *option = record_find_option(session->record, name);
    return option ? option->info->rule == RULE_SWITCH : switch_named(name, strlen(name)) >= 0;
}

bool switch_from_text(const char *text, bool *value)
{
    static const char *const words[] = {"0", "1", "NO", "YES", "OFF", "ON"};
    FreeValues values = {.at = text};
    bool understood = free_logical(&values, value) && !values.repeats && !*values.at;
    for (int k = 0; k < COUNT_OF(words) && !understood; k++) {
        understood = text_equal(text, words[k]);
        *value = k % 2;
    }
    return understood;
}

static int word_count(const ParameterInfo *info)
{
    int count = 1;
    for (const char *at = info->words; *at; at++)
        count += *at == '|';
    return count;
}

bool option_from_text(const ParameterInfo *info, const char *text, double *value)
{
    bool on = false;
    if (info->rule == RULE_SWITCH) {
        if (!switch_from_text(text, &on))
            return false;
        *value = on;
        return true;
    }
    if (info->rule != RULE_WORD) {
        const char *end = text_scan_fraction(text, value);
        return end && !*end;
    }
    for (int k = 0; k < word_count(info); k++)
        if (text_equal(text, phrase_choice(info->words, k).text)) {
            *value = k;
            return true;
        }
    return false;
}

Phrase option_choices(const ParameterInfo *info)
{
    if (info->rule != RULE_WORD)
        return phrase_format("%s", info->rule == RULE_SWITCH ? "T or F" : "a number");
    Phrase list = phrase_format("one of %s", phrase_choice(info->words, 0).text);
    for (int k = 1; k < word_count(info); k++)
        list = phrase_format("%s, %s", list.text, phrase_choice(info->words, k).text);
    return list;
}

Phrase option_text(const ParameterInfo *info, double value)
{
    char text[NUMBER_TEXT_SIZE];
    if (info->rule == RULE_WORD)
        return phrase_choice(info->words, (int)value);
    return phrase_format("%s", info->rule != RULE_SWITCH ? text_format_number(text, value)
                               : value != 0              ? "T"
                                                         : "F");
}
