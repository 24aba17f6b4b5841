#include "prenek/commands/parameter_list.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/model_description.h"

/* RHOCP multiplies the convection as well as the rate of change. */
static bool matters(const ParameterInfo *info, const Settings *settings)
{
    return parameter_matters(info, settings) ||
           (info == parameter_named("RHOCP") && settings->heat_advection);
}

static bool is_offered(const Session *session, const ParameterInfo *info)
{
    return info->rule != RULE_SWITCH && info->group != GROUP_UNUSED &&
           matters(info, &session->settings) &&
           (!info->goes_with || session_switch(session, info->goes_with) ||
            record_given(session->record, info).value != info->initial);
}

const ParameterInfo *offered_parameter(const Session *session, int row)
{
    for (int k = 0; k < parameter_count() + session->record->option_count; k++) {
        const ParameterInfo *info = k < parameter_count()
                                        ? parameter_info(k)
                                        : session->record->options[k - parameter_count()].info;
        if (is_offered(session, info) && row-- == 0)
            return info;
    }
    return NULL;
}

static ListedParameter *add(ParameterList *list, const char *heading, const char *name,
                            const ParameterInfo *info, const char *value)
{
    list->items = memory_grow(list->items, (size_t)list->count, sizeof *list->items);
    ListedParameter *item = &list->items[list->count++];
    snprintf(item->heading, sizeof item->heading, "%c%.40s", text_upper(*heading), heading + 1);
    snprintf(item->name, sizeof item->name, "%.60s", name);
    item->info = *info;
    item->value = string_copy(value);
    return item;
}

static Phrase value_text(const ParameterInfo *info, double value)
{
    Phrase text = option_text(info, value);
    const size_t length = strlen(text.text);
    if (length > 2 && strcmp(text.text + length - 2, ".0") == 0)
        text.text[length - 2] = '\0';
    return text;
}

static void add_group(ParameterList *list, const Session *session, ParameterGroup group,
                      const char *heading)
{
    const ParameterInfo *info = NULL;
    for (int row = 0; (info = offered_parameter(session, row)); row++) {
        const SessionOption *option = record_find_option(session->record, info->name);
        if (info->group == group)
            add(list,
                group == GROUP_MODEL && option && option->model ? option->model->name : heading,
                info->name, info, value_text(info, record_given(session->record, info).value).text);
    }
}

static void add_scalars(ParameterList *list, const Session *session)
{
    static const ParameterInfo properties[] = {
        [PROPERTY_DIFFUSIVITY] = {.help = "diffusivity of this scalar, times its RHOCP; -40 stands "
                                          "for 1/40",
                                  MEASURED("area / time, if its RHOCP is 1", "m²/s")},
        [PROPERTY_CAPACITY] = {.help = "factor of this scalar's rate of change and convection; "
                                       "usually 1"}};
    for (int k = 0; k < session->settings.scalar_count; k++)
        for (int which = 0; which < COUNT_OF(properties); which++)
            add(list, "Passive scalars",
                phrase_format("%s%d", property_name(FIELD_SCALAR, which), k + 1).text,
                &properties[which],
                value_text(&properties[which], session->record->scalar_properties[which][k].value)
                    .text);
}

static void add_constants(ParameterList *list, const Session *session)
{
    for (int k = 0; k < session->constant_count; k++) {
        const char *statement = session->constants[k].value.statement;
        const char *sign = statement ? strchr(statement, '=') : NULL;
        if (sign)
            add(list, "Named constants", session->constants[k].name,
                &(ParameterInfo){.help = "a constant of your own, for use in formulas"},
                text_skip_blanks(sign + 1))
                ->is_constant = true;
    }
}

ParameterList parameter_list(const Session *session)
{
    ParameterList list = {0};
    add_group(&list, session, GROUP_FLUID, "Fluid");
    add_group(&list, session, GROUP_HEAT, "Heat transfer");
    add_scalars(&list, session);
    add_group(&list, session, GROUP_FORCING, "Buoyancy and forced flow");
    add_group(&list, session, GROUP_MODEL, "Models");
    add_constants(&list, session);
    add_group(&list, session, GROUP_SCALES, "Reference scales");
    add_group(&list, session, GROUP_TIME, "Time stepping");
    add_group(&list, session, GROUP_SPACE, "Resolution");
    add_group(&list, session, GROUP_OUTPUT, "Output");
    add_group(&list, session, GROUP_SOLVERS, "Solvers");
    add_group(&list, session, GROUP_OTHER, "Other");
    return list;
}

void parameter_list_clear(ParameterList *list)
{
    for (int k = 0; k < list->count; k++)
        free(list->items[k].value);
    free(list->items);
    *list = (ParameterList){0};
}

const ListedParameter *parameter_list_find(const ParameterList *list, const char *name)
{
    for (int k = 0; k < list->count; k++)
        if (text_equal(name, list->items[k].name))
            return &list->items[k];
    return NULL;
}

Phrase parameter_dimension(const ParameterInfo *info)
{
    return info->dimension ? phrase_format("%s: %s", info->dimension, info->unit)
                           : phrase_format("%s", "");
}
