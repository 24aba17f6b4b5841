#include "session/derive.h"

#include <limits.h>
#include <math.h>

#include "base/memory.h"
#include "session/model_description.h"

static const Methods own_methods = {
    .solenoidal_convection = true,
    .rotational_form = true,
    .pressure_datum = true,
    .joined_slip_walls = true,
    .implicit_slip = true,
    .implicit_sources = true,
    .enthalpy_form = true,
    .reflected_rates = true,
    .error_control = true,
    .driven_error_each_step = true,
    .coasting_mesh = true,
    .volume_corrections = true,
    .pole_tension = true,
};

static const Methods classic_methods = {
    .gauss_divergence = true,
    .curl_curl_everywhere = true,
    .plain_characteristics = true,
    .uniform_mesh_solid = true,
    .pinned_mesh_walls = true,
    .adams_bashforth_mesh = true,
    .nodal_mesh_convection = true,
    .plain_wave_limit = true,
};

static void apply_rule(ParameterRule rule, double number, void *setting)
{
    const double bound = INT_MAX - 1;
    switch (rule) {
    case RULE_REAL:
        *(double *)setting = number;
        return;
    case RULE_RECIPROCAL:
        *(double *)setting = number < 0 ? -1 / number : number;
        return;
    case RULE_SIZE:
        *(double *)setting = fabs(number);
        return;
    case RULE_OPTIONAL:
        *(double *)setting = fmax(number, 0);
        return;
    case RULE_TOLERANCE:
        *(Tolerance *)setting = (Tolerance){fabs(number), number < 0};
        return;
    case RULE_WHOLE:
    case RULE_COUNT:
    case RULE_WORD:
        *(int *)setting = (int)fmin(fmax(number, rule == RULE_COUNT ? 0 : -bound), bound);
        return;
    case RULE_POSITIVE:
    case RULE_SWITCH:
    case RULE_NOT_NEGATIVE:
        *(bool *)setting = number > 0 || (number == 0 && rule == RULE_NOT_NEGATIVE);
    }
}

static void copy_settings(Settings *settings, const Record *record)
{
    char *members = (char *)settings;
    *settings = (Settings){0};
    for (int k = 0; k < parameter_count(); k++) {
        const ParameterInfo *info = parameter_info(k);
        apply_rule(info->rule, record_parameter(record, info->number).value,
                   members + info->setting);
    }
    for (int k = 0; k < record->option_count; k++) {
        const ParameterInfo *info = record->options[k].info;
        if (info->setting)
            apply_rule(info->rule, record->options[k].given.value, members + info->setting);
    }
    for (int k = 0; k < SWITCH_COUNT; k++)
        if (switch_info(k)->setting >= 0)
            *(bool *)(members + switch_info(k)->setting) = record->switches[k].value;
}

/* Returns whether any is convected, or a velocity is there only to convect. */
static bool list_fields(Session *session)
{
    FieldTable *table = session->field_table;
    field_table_open(table, &session->settings);
    EACH_DESCRIPTION (model, session->models)
        if (model->declare_fields && model->wanted(session))
            model->declare_fields(session, table);
    EACH_FIELD (info, table)
        if (info->convected || (info->place == FIELD_VELOCITY && !info->solved))
            return true;
    return false;
}

void session_derive(Session *session)
{
    const Record *record = session->record;
    Settings *settings = &session->settings;
    copy_settings(settings, record);
    settings->methods = settings->classic ? classic_methods : own_methods;
    settings->flow_advection = settings->flow_advection && settings->flow;
    settings->heat_advection = settings->heat_advection && settings->heat;
    settings->fixed_step = record_given(record, parameter_named("DT")).value < 0;
    settings->extrapolation_order = settings->time_order < 0 ? -settings->time_order : 3;
    settings->time_order = settings->time_order ? abs(settings->time_order) : 1;
    settings->filter_modes++;
    if (settings->scalar_count > MAX_SCALARS)
        settings->scalar_count = MAX_SCALARS;
    settings->scalar_advection =
        record->scalar_advection & (((uint64_t)1 << settings->scalar_count) - 1);
    settings->advection = list_fields(session);
    if (settings->nusselt_length == 0)
        settings->nusselt_length = 1;
    if (settings->mixing_factor == 0)
        settings->mixing_factor = DEFAULT_MIXING_FACTOR;
    if (settings->norder == 0)
        settings->norder = DEFAULT_NORDER;
    if (settings->target_cfl == 0)
        settings->target_cfl =
            settings->characteristics ? DEFAULT_CFL_CHARACTERISTICS : DEFAULT_CFL;
    /* Nek5000's cases keep their steps, as does a run whose end time would otherwise move. */
    settings->controlled_step =
        settings->transient && !settings->fixed_step &&
        (settings->time_tolerance > 0 || (settings->methods.error_control && !record->foreign &&
                                          (settings->advection || settings->end_time != 0)));
    if (settings->time_step == 0 && !settings->advection && !settings->controlled_step)
        settings->time_step = DEFAULT_TIME_STEP;
}

void session_notice(Session *session)
{
    EACH_DESCRIPTION (model, session->models)
        if (model->notice)
            model->notice(session);
}
