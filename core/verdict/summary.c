#include "verdict/summary.h"

#include <math.h>

#include "session/options.h"
#include "session/record.h"
#include "session/values.h"

static void put_balance(cJSON *all, const Balance *balance)
{
    cJSON *item = cJSON_AddObjectToObject(all, balance->name);
    summary_put_number(item, "in", balance->in);
    summary_put_number(item, "out", balance->out);
    summary_put_number(item, "made", balance->made);
    summary_put_number(item, "stored", balance->stored);
    summary_put_number(item, "unaccounted", balance->unaccounted);
    summary_put_number(item, "relative", balance_share(balance));
    if (balance->kind == BALANCE_CONTENT)
        summary_put_number(item, "datum", balance->datum);
    if (balance->kind == BALANCE_VOLUME)
        summary_put_number(item, "element", balance->element + 1);
}

static void put_error(cJSON *all, const Estimate *estimate, const ErrorItem *error)
{
    const Simulation *simulation = estimate->simulation;
    cJSON *item = cJSON_AddObjectToObject(all, error->name);
    summary_put_number(item, "rms", error->latest.errors[simulation->space->n]);
    summary_put_number(item, "size", error->tally.latest.scale);
    summary_put_number(item, "space", tally_end(&error->tally));
    summary_put_number(item, "space_over_run", tally_run(&error->tally));
    if (error->field >= 0)
        summary_put_number(item, "time", estimate_in_time(estimate, error->field));
    summary_put_number(item, "worst_element", tally_element(&error->tally) + 1);
}

void summary_add_verdict(cJSON *summary, const Verdict *verdict)
{
    cJSON *warnings = cJSON_AddArrayToObject(summary, "warnings");
    cJSON *balances = cJSON_AddObjectToObject(summary, "balances");
    cJSON *errors = cJSON_AddObjectToObject(summary, "errors");
    if (!verdict)
        return;
    for (int k = 0; k < verdict->warnings.count; k++)
        cJSON_AddItemToArray(warnings, summary_text(verdict->warnings.items[k]));
    for (int k = 0; k < verdict->balances->count; k++)
        put_balance(balances, &verdict->balances->items[k]);
    for (int k = 0; verdict->concluded && k < verdict->estimate->count; k++)
        put_error(errors, verdict->estimate, &verdict->estimate->items[k]);
    if (verdict->concluded)
        summary_put(summary, "advice", summary_text(estimate_advice(verdict->estimate).text));
    summary_put_number(summary, "balances_since", verdict->balances->first_time);
}

static void put_column(void *context, bool integral, const char *name, double value)
{
    cJSON *const *objects = context;
    summary_put_number(objects[integral], name, value);
}

void summary_add_history(cJSON *summary, const History *history)
{
    cJSON *integrals = cJSON_AddObjectToObject(summary, "integrals");
    cJSON *objects[] = {cJSON_AddObjectToObject(summary, "probes"), integrals};
    if (history)
        history_visit(history, put_column, objects);
}

/* With the sign that --set would need to give the same setting. */
static double used_value(const ParameterInfo *info, const Settings *settings)
{
    const void *setting = (const char *)settings + info->setting;
    if (setting == &settings->filter_modes)
        return settings->filter_modes - 1;
    if (info->rule == RULE_NOT_NEGATIVE)
        return *(const bool *)setting ? 0 : -1;
    const bool negative = (setting == &settings->time_step && settings->fixed_step) ||
                          (setting == &settings->time_order && settings->extrapolation_order < 3) ||
                          (info->rule == RULE_TOLERANCE && ((const Tolerance *)setting)->relative);
    return (negative ? -1 : 1) * parameter_meaning(info, settings);
}

static void put_option(cJSON *all, const SessionOption *option, const Settings *used)
{
    const ParameterInfo *info = option->info;
    const double value = info->setting ? parameter_meaning(info, used) : option->given.value;
    if (info->rule == RULE_SWITCH)
        cJSON_AddBoolToObject(all, info->name, value != 0);
    else if (info->rule == RULE_WORD)
        cJSON_AddStringToObject(all, info->name, option_text(info, value).text);
    else
        summary_put_number(all, info->name, value);
}

static void put_parameters(cJSON *all, const Session *session, const Settings *used)
{
    for (int k = 0; k < parameter_count(); k++)
        summary_put_number(all, parameter_info(k)->name, used_value(parameter_info(k), used));
    for (int k = 0; k < session->record->option_count; k++)
        put_option(all, &session->record->options[k], used);
    for (int k = 0; k < used->scalar_count; k++) {
        const Material usual = session_material(session, FIELD_SCALAR + k, EVERY_GROUP);
        const Value *values[] = {&usual.diffusivity, &usual.capacity};
        for (int which = PROPERTY_DIFFUSIVITY; which <= PROPERTY_CAPACITY; which++)
            summary_put(all, phrase_format("%s%d", property_name(FIELD_SCALAR, which), k + 1).text,
                        values[which]->statement ? summary_text(values[which]->statement)
                                                 : cJSON_CreateNumber(values[which]->number));
    }
    for (int k = 0; k < SWITCH_COUNT; k++)
        if (switch_info(k)->setting >= 0)
            cJSON_AddBoolToObject(all, switch_info(k)->name,
                                  *(const bool *)((const char *)used + switch_info(k)->setting));
}

void summary_add_settings(cJSON *summary, const Session *session, const Simulation *simulation)
{
    Settings used = session->settings;
    if (simulation) {
        const Transport *velocity = simulation->fields[FIELD_VELOCITY];
        used.split = simulation->split;
        used.stress_form = velocity && velocity->stress;
    }
    put_parameters(cJSON_AddObjectToObject(summary, "parameters"), session, &used);
    cJSON *constants = cJSON_AddObjectToObject(summary, "constants");
    for (int k = 0; k < session->constant_count; k++) {
        Error unusable;
        double number = NAN;
        session_evaluate(session, &session->constants[k].value, k, &number, &unusable);
        summary_put_number(constants, session->constants[k].name, number);
    }
}
