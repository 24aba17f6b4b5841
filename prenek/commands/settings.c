/* The first step: equations, parameters and named constants. */
#include <string.h>

#include "base/text_number.h"
#include "prenek/commands/arguments.h"

static const Equation equations[] = {
    {"unsteady", "IFTRAN", "Unsteady", 0},
    {"flow", "IFFLOW", "Fluid flow", 0},
    {"advection", "IFNAV", "Advection", NEEDS_FLOW},
    {"stress", "IFSTRS", "Stress formulation", NEEDS_FLOW},
    {"split", "IFSPLIT", "Split formulation", NEEDS_FLOW | NEEDS_TIME},
    {"turbulence", "IFMODEL", "Turbulence model", NEEDS_FLOW},
    {"heat", "IFHEAT", "Heat transfer", 0},
    {"convection", "IFADVC", "With convection", NEEDS_HEAT},
    {"characteristics", "IFCHAR", "Characteristics", NEEDS_TIME | NEEDS_ADVECTION},
    {"moving", "IFMVBD", "Moving geometry", NEEDS_TIME},
    {"darcy", "IFDARCY", "Darcy flow", 0},
    {"elasticity", "IFELASTIC", "Elasticity", NEEDS_FLOW},
};

const Equation *equation_info(int index)
{
    return index < COUNT_OF(equations) ? &equations[index] : NULL;
}

static bool switch_is_on(const Session *session, const char *name)
{
    return session->record->switches[switch_named(name, strlen(name))].value;
}

bool equation_is_on(const Draft *draft, const Equation *equation)
{
    return switch_is_on(draft->session, equation->name);
}

bool parameter_is_offered(const Session *session, const ParameterInfo *info)
{
    return parameter_matters(info, &session->settings) &&
           (!info->goes_with || switch_is_on(session, info->goes_with) ||
            record_parameter(session->record, info->number).value != 0);
}

char *equation_in_words(const Draft *draft)
{
    const Settings *settings = &draft->session->settings;
    char scalars[48] = "";
    if (settings->scalar_count > 0)
        snprintf(scalars, sizeof scalars, " WITH %d PASSIVE SCALAR%s", settings->scalar_count,
                 settings->scalar_count > 1 ? "S" : "");
    const char *flow = settings->elastic          ? " ELASTICITY"
                       : settings->flow_advection ? " NAVIER-STOKES"
                                                  : " STOKES";
    return string_format("%s %s%s%s%s%s%s%s", settings->transient ? "UNSTEADY" : "STEADY",
                         draft_dim(draft) == 3    ? "THREE DIMENSIONAL"
                         : settings->axisymmetric ? "AXISYMMETRIC"
                                                  : "TWO DIMENSIONAL",
                         settings->flow && settings->turbulence_model ? " TURBULENT" : "",
                         settings->flow    ? flow
                         : settings->darcy ? " DARCY FLOW"
                                           : "",
                         (settings->flow || settings->darcy) && settings->heat ? " AND" : "",
                         settings->heat ? " HEAT TRANSFER" : "", scalars,
                         settings->moving_mesh ? " IN A MOVING GEOMETRY" : "");
}

static bool assign(Session *session, const char *key, const char *value, Error *error)
{
    char *assignment = string_format("%s=%s", key, value);
    const bool done = session_set(session, assignment, error) || error_drop_origin(error, "--set");
    free(assignment);
    return done;
}

/* A Courant number that is still the default becomes that of the new scheme. */
static bool follow_courant(Session *session, const Settings *was, Error *error)
{
    const double usual = was->characteristics ? DEFAULT_COURANT_CHARACTERISTICS : DEFAULT_COURANT;
    return session->settings.characteristics == was->characteristics || was->courant != usual ||
           assign(session, "COURANT", "0", error);
}

static bool run_equation(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Session *session = draft->session;
    char choices[256], *end = choices;
    for (int k = 0; k < COUNT_OF(equations); k++)
        end = stpcpy(k ? stpcpy(end, "|") : end, equations[k].word);
    for (int k = 0, index = 0; k < call->count; k += 2) {
        if (!call_choice(call, k, choices, &index, error))
            return false;
        const Settings was = session->settings;
        bool on = equation_is_on(draft, &equations[index]) || k + 1 == call->count;
        if (!call_switch(call, k + 1, &on, error) ||
            !assign(session, equations[index].name, on ? "T" : "F", error))
            return false;
        if (!follow_courant(session, &was, error))
            return false;
        /* As in the manual, heat is carried along whenever there is a flow, unless told not to. */
        const Settings *now = &session->settings;
        if ((now->flow != was.flow || now->heat != was.heat) &&
            !assign(session, "IFADVC", now->flow && now->heat ? "T" : "F", error))
            return false;
    }
    return true;
}

static bool run_dimension(const Call *call, Error *error)
{
    enum { PLANE, SPACE, AXISYMMETRIC };
    Draft *draft = draft_of(call);
    int choice = PLANE;
    if (!call_choice(call, 0, "2|3|axisymmetric|a", &choice, error))
        return false;
    const int dim = choice == SPACE ? 3 : 2;
    if (draft->cells->count > 0 && dim != draft_dim(draft))
        return error_input(error, NULL, 0, "the mesh is %d-D; %s", draft_dim(draft),
                           dim == 3 ? "extrude or revolve it" : "delete its elements first");
    draft->session->mesh->dim = dim;
    return assign(draft->session, "IFAXIS", choice >= AXISYMMETRIC ? "T" : "F", error);
}

void name_output_scalars(Session *session)
{
    StringList *names = &session->record->output_scalar_names;
    while (names->count < session->settings.scalar_count)
        string_list_add(names, string_format("PS%d", names->count + 1));
}

/* New scalars are carried by the flow, if there is one, and are written to the dumps. */
static void equip_scalars(Session *session, int first)
{
    Record *record = session->record;
    for (int k = first; k < session->settings.scalar_count; k++) {
        const uint64_t bit = (uint64_t)1 << k;
        record->scalar_advection |= session->settings.flow ? bit : 0;
        session->output.scalars |= bit;
    }
    name_output_scalars(session);
}

static bool check_range(const Session *session, const ParameterInfo *info, Error *error)
{
    const double value = record_parameter(session->record, info->number).value;
    if (info->range == RANGE_BETWEEN &&
        (value < info->least || value > info->most || value != floor(value)))
        return error_input(error, NULL, 0, "%s cannot be %g; give a whole number from %d to %d",
                           info->name, value, info->least, info->most);
    if ((info->range == RANGE_POSITIVE && value <= 0) ||
        (info->range == RANGE_NONZERO && value == 0) ||
        (info->range == RANGE_NOT_NEGATIVE && value < 0))
        return error_input(error, NULL, 0, "%s cannot be %g; make it positive", info->name, value);
    return true;
}

static bool set_one(const Call *call, const char *item, Error *error)
{
    Session *session = draft_of(call)->session;
    const char *sign = strchr(item, '=');
    if (!sign)
        return error_input(error, NULL, 0, "'%s' is not of the form KEY=VALUE; write VISCOS=0.01",
                           item);
    char *key = text_trimmed_copy(item, (size_t)(sign - item));
    char *value = switch_named(key, strlen(key)) >= 0 ? string_copy(sign + 1)
                                                      : bind_variables(call, sign + 1);
    const ParameterInfo *info = parameter_named(key);
    const double was = info ? record_parameter(session->record, info->number).value : 0;
    const int scalars = session->settings.scalar_count;
    const bool done = assign(session, key, value, error) &&
                      (!info || was == record_parameter(session->record, info->number).value ||
                       check_range(session, info, error));
    if (done && session->settings.scalar_count > scalars)
        equip_scalars(session, scalars);
    free(value);
    free(key);
    return done;
}

static bool run_set(const Call *call, Error *error)
{
    StringList items = read_list(call, 0);
    bool done = true;
    for (int k = 0; done && k < items.count; k++)
        done = set_one(call, items.items[k], error);
    string_list_clear(&items);
    return done;
}

static bool run_scalars(const Call *call, Error *error)
{
    char *item = string_format("NPSCAL=%s", call->words[0]);
    const bool done = set_one(call, item, error);
    free(item);
    return done;
}

static bool run_scalar(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    int number = 0, is_mesh = 0, whole = 0;
    if (session->settings.scalar_count == 0)
        return error_input(error, NULL, 0,
                           "there are no passive scalars; add some with 'scalars N'");
    if (!call_integer(call, 0, 1, session->settings.scalar_count, &number, error) ||
        !call_choice(call, 1, "convection|mesh", &is_mesh, error))
        return false;
    uint64_t *bits = is_mesh ? &session->record->whole_mesh : &session->record->scalar_advection;
    const uint64_t bit = (uint64_t)1 << (is_mesh ? FIELD_SCALAR + number : number - 1);
    bool on = *bits & bit;
    if (!(is_mesh ? call_choice(call, 2, "fluid|temperature", &whole, error)
                  : call_switch(call, 2, &on, error)))
        return false;
    *bits = (is_mesh ? whole : on) ? *bits | bit : *bits & ~bit;
    return true;
}

static bool run_parameters(const Call *call, Error *error)
{
    (void)error;
    const Session *session = draft_of(call)->session;
    char *words = equation_in_words(draft_of(call));
    interpreter_say(call->interpreter, "%s", words);
    free(words);
    for (int k = 0; k < parameter_count(); k++) {
        const ParameterInfo *info = parameter_info(k);
        if (parameter_is_offered(session, info))
            interpreter_say(call->interpreter, "%-12s %-12.8g %s", info->name,
                            record_parameter(session->record, info->number).value, info->help);
    }
    for (int k = 0; k < session->constant_count; k++)
        interpreter_say(call->interpreter, "%s", session->constants[k].value.statement);
    return true;
}

static void swap_bytes(void *a, void *b, size_t size)
{
    for (unsigned char *p = a, *q = b; size > 0; size--, p++, q++) {
        const unsigned char kept = *p;
        *p = *q;
        *q = kept;
    }
}

#define SWAP(a, b, member) swap_bytes(&(a)->member, &(b)->member, sizeof((a)->member))

/* All that belongs to a mesh stays as it is: history points, probes, objects and restarts. */
static bool run_parameters_from(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Session *other = session_read_unfinished(call->words[0], error), *own = draft->session;
    if (!other)
        return false;
    const int dim = draft->cells->count > 0 ? draft_dim(draft) : other->mesh->dim;
    mesh_destroy(other->mesh);
    other->mesh = mesh_create(dim, 0);
    other->fluid_element_count = 0;
    for (int field = 0; field < MAX_FIELDS; field++)
        session_clear_conditions(other, field);
    SWAP(own, other, history_count);
    SWAP(own, other, history); /* NOLINT(bugprone-sizeof-expression): the pointers are swapped */
    SWAP(own, other, surface_count);
    SWAP(own, other, surfaces); /* NOLINT(bugprone-sizeof-expression) */
    SWAP(own, other, restart_count);
    SWAP(own, other, restarts); /* NOLINT(bugprone-sizeof-expression) */
    SWAP(own, other, probe_count);
    SWAP(own, other, probes); /* NOLINT(bugprone-sizeof-expression) */
    SWAP(own->record, other->record, release_count);
    SWAP(own->record, other->record, releases); /* NOLINT(bugprone-sizeof-expression) */
    if (draft->cells->count > 0)
        SWAP(own->record, other->record, comments); /* with the materials' names */
    draft->session = other;
    session_destroy(own);
    return dim == 2 || assign(other, "IFAXIS", "F", error);
}

static bool set_constant(const Call *call, const char *item, Error *error)
{
    Session *session = draft_of(call)->session;
    char name[FORMULA_NAME_SIZE];
    if (!formula_target(item, name))
        return call_misused(call, error);
    Value value;
    if (!read_value(call, name, item, 0, &value, error))
        return false;
    value_make_statement(&value, name);
    int index = session_find_constant(session, name);
    if (index < 0) {
        index = session->constant_count++;
        session->constants = memory_grow(session->constants, (size_t)index, sizeof(NamedConstant));
        session->constants[index].name = string_copy(name);
    }
    free(session->constants[index].value.statement);
    session->constants[index].value = value;
    return true;
}

static bool constants_evaluate(const Session *session, Error *error)
{
    double unused = 0;
    return session_evaluate(session, &(Value){0}, session->constant_count, &unused, error) ||
           error_drop_origin(error, session->path);
}

static bool run_constant(const Call *call, Error *error)
{
    StringList items = read_list(call, 0);
    bool done = true;
    for (int k = 0; done && k < items.count; k++)
        done = set_constant(call, items.items[k], error);
    string_list_clear(&items);
    return done && constants_evaluate(draft_of(call)->session, error);
}

static bool run_constant_delete(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    const int index = session_find_constant(session, call->words[0]);
    if (index < 0)
        return error_input(error, NULL, 0, "there is no constant '%s'; 'parameters' lists them",
                           call->words[0]);
    free(session->constants[index].name);
    free(session->constants[index].value.statement);
    list_remove(session->constants, &session->constant_count, index, sizeof(NamedConstant));
    return constants_evaluate(session, error);
}

const Command setting_commands[] = {
    {"dimension", "2|3|axisymmetric", "Choose the geometry", run_dimension, EDITS},
    {"equation", "SWITCH [on|off] ...",
     "Switch unsteady, flow, advection, stress, split, turbulence, heat, convection, "
     "characteristics or moving",
     run_equation, EDITS},
    {"scalars", "COUNT", "Set the number of passive scalars", run_scalars, EDITS},
    {"scalar", "NUMBER convection|mesh VALUE",
     "Convection on or off; the fluid or the temperature mesh", run_scalar, EDITS},
    {"set", "KEY=VALUE...", "Set parameters and switches, as nek --set does", run_set, EDITS},
    {"parameters", "", "Show the equations, and the parameters that matter", run_parameters, 0},
    {"parameters from", "OTHER", "Take equations, parameters and statements from a session",
     run_parameters_from, EDITS},
    {"constant", "NAME=VALUE...", "Define constants for statements and nek --set", run_constant,
     EDITS},
    {"constant delete", "NAME", "Remove one", run_constant_delete, EDITS},
    {0},
};
