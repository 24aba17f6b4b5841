/* Parameters and passive scalars. */
#include <string.h>

#include "models/descriptions.h"
#include "prenek/commands/arguments.h"
#include "prenek/commands/parameter_list.h"
#include "prenek/numbers/numbers.h"
#include "session/conditions.h"
#include "session/read/read.h"
#include "session/record.h"
#include "session/values.h"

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
        (value < info->minimum || value > info->maximum || value != floor(value)))
        return error_input(error, NULL, 0, "%s cannot be %g; give a whole number from %d to %d",
                           info->name, value, info->minimum, info->maximum);
    if ((info->range == RANGE_POSITIVE && value <= 0) ||
        (info->range == RANGE_NONZERO && value == 0) ||
        (info->range == RANGE_NOT_NEGATIVE && value < 0))
        return error_input(error, NULL, 0, "%s cannot be %g; make it positive", info->name, value);
    return true;
}

/* session_set() changes a constant in place, so it gets a copy to change. */
static void copy_constant(Draft *draft, const char *name)
{
    const int index = session_find_constant(draft->session, name);
    if (index < 0)
        return;
    NamedConstant copy = draft->session->constants[index];
    copy.name = string_copy(copy.name);
    copy.value.statement = string_copy(copy.value.statement);
    draft_replace(draft, LIST_CONSTANTS, index, &copy);
}

static bool set_one(const Call *call, const char *item, Error *error)
{
    Session *session = draft_of(call)->session;
    const char *sign = strchr(item, '=');
    if (!sign)
        return error_input(error, NULL, 0, "'%s' is not of the form KEY=VALUE; write VISCOS=0.01",
                           item);
    char *key = text_trimmed_copy(item, (size_t)(sign - item));
    const SessionOption *option = record_find_option(session->record, key);
    const bool verbatim =
        session_has_switch(session, key) || (option && option->info->rule == RULE_WORD);
    char *value = verbatim ? string_copy(sign + 1) : bind_variables(call, sign + 1);
    const ParameterInfo *info = parameter_named(key);
    const double was = info ? record_parameter(session->record, info->number).value : 0;
    const int scalars = session->settings.scalar_count;
    copy_constant(draft_of(call), key);
    const bool done = assign_setting(session, key, value, error) &&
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

static void say_parameter(const Call *call, const char *name, const char *value,
                          const ParameterInfo *info)
{
    interpreter_say(call->interpreter, "%-12s %-12s %s%s%s%s", name, value, info->help,
                    info->dimension ? " [" : "", parameter_dimension(info).text,
                    info->dimension ? "]" : "");
}

static bool run_parameters(const Call *call, Error *error)
{
    (void)error;
    const Session *session = draft_of(call)->session;
    char *words = equation_in_words(draft_of(call));
    interpreter_say(call->interpreter, "%s", words);
    free(words);
    const ParameterInfo *info = NULL;
    for (int row = 0; (info = offered_parameter(session, row)); row++) {
        const double value = record_given(session->record, info).value;
        const Phrase text =
            info->rule == RULE_WORD ? option_text(info, value) : phrase_format("%.8g", value);
        say_parameter(call, info->name, text.text, info);
    }
    for (int k = 0; k < session->constant_count; k++)
        interpreter_say(call->interpreter, "%s", session->constants[k].value.statement);
    return true;
}

static bool run_grouped(const Call *call, Error *error)
{
    (void)error;
    ParameterList list = parameter_list(draft_of(call)->session);
    for (const ListedParameter *item = list.items; item < list.items + list.count; item++) {
        if (item == list.items || strcmp(item->heading, item[-1].heading) != 0)
            interpreter_say(call->interpreter, "%s", item->heading);
        say_parameter(call, phrase_format("  %-12s", item->name).text, item->value, &item->info);
    }
    parameter_list_clear(&list);
    return true;
}

static bool run_numbers(const Call *call, Error *error)
{
    (void)error;
    Numbers *numbers = numbers_create(draft_of(call));
    if (numbers->count == 0)
        interpreter_say(call->interpreter, "No dimensionless number applies: no fluid moves");
    for (const Quantity *each = numbers->items; each < numbers->items + numbers->count; each++)
        interpreter_say(call->interpreter, "%-6s %-10s %s", each->symbol, quantity_text(each).text,
                        each->meaning);
    if (numbers->count > 0 && numbers->caution)
        interpreter_say(call->interpreter, "Note: %s", numbers->caution);
    numbers_destroy(numbers);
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
    Session *other = session_read_unfinished(call->words[0], model_descriptions(), error);
    if (!other)
        return false;
    Session *own = draft_copy_settings(draft);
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
    draft_replace_settings(draft, other);
    session_destroy(own);
    return dim == 2 || assign_setting(other, "IFAXIS", "F", error);
}

const Command parameter_commands[] = {
    {"scalars", "COUNT", "Set the number of passive scalars", run_scalars, EDITS},
    {"scalar", "NUMBER convection|mesh VALUE",
     "Convection on or off; the fluid or the temperature mesh", run_scalar, EDITS},
    {"set", "KEY=VALUE...", "Set parameters and switches", run_set, EDITS},
    {"parameters", "", "Show the equations, and the parameters that matter", run_parameters, 0},
    {"parameters grouped", "", "Show those parameters by group, as the window does", run_grouped,
     0},
    {"numbers", "", "Show the Reynolds, Prandtl, Peclet and Rayleigh numbers, and their scales",
     run_numbers, 0},
    {"parameters from", "OTHER", "Take equations, parameters and statements from a session",
     run_parameters_from, EDITS | REPLACES_SETTINGS},
    {0},
};
