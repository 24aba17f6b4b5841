/* The checks that need no connectivity: ranges, statements, restarts and history points. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "base/text_number.h"
#include "mesh/place.h"
#include "session/forms.h"
#include "session/objects.h"
#include "session/releases.h"
#include "session/row.h"
#include "session/traits.h"

static Parameter given(const Session *session, const char *name)
{
    return record_parameter(session->record, parameter_named(name)->number);
}

/* `remedy` may be NULL, to be appended. */
static bool refuse_parameter(const Session *session, const char *name, const char *remedy,
                             Error *error)
{
    const Parameter parameter = given(session, name);
    return error_input(error, session_origin(session, parameter.line), parameter.line,
                       "%s (p%d) is %.15g; %s", name, parameter_named(name)->number,
                       parameter.value, remedy ? remedy : "");
}

static bool check_range(const Session *session, const ParameterInfo *info, Error *error)
{
    const Parameter parameter = given(session, info->name);
    const double value = parameter.value;
    /* Most Nek5000 files leave NORDER at 0. */
    const bool unset = value == 0 && info->least > 0 && parameter.line >= 0;
    if (info->range == RANGE_BETWEEN && !unset &&
        (value < info->least || (value > info->most && info->most < INT_MAX) ||
         value != floor(value))) {
        refuse_parameter(session, info->name, NULL, error);
        error_append(error, "make it a whole number from %d", info->least);
        return info->most < INT_MAX ? error_append(error, " to %d", info->most)
                                    : error_append(error, " up");
    }
    if ((info->range == RANGE_POSITIVE && value <= 0) ||
        (info->range == RANGE_NONZERO && !isnormal(value)))
        return refuse_parameter(session, info->name, "give it a positive value", error);
    if (info->range == RANGE_NOT_NEGATIVE && value < 0)
        return refuse_parameter(session, info->name, "make it 0 or positive", error);
    return true;
}

static bool check_parameters(const Session *session, Error *error)
{
    const Settings *settings = &session->settings;
    const Switch *switches = session->record->switches;
    if (!settings->flow && !settings->heat && settings->scalar_count == 0)
        return error_input(error, session_origin(session, switches->line), switches->line,
                           "IFFLOW and IFHEAT are both false, which leaves nothing to solve; set "
                           "one to T");
    for (int k = 0; k < parameter_count(); k++)
        if (parameter_matters(parameter_info(k), settings) &&
            !check_range(session, parameter_info(k), error))
            return false;
    if (settings->flow && settings->norder < MIN_FLOW_NORDER)
        return refuse_parameter(session, "NORDER", "flow needs 4 or more", error);
    if (!settings->transient)
        return true;
    if (settings->end_time == 0 && settings->step_count == 0)
        return refuse_parameter(session, "NSTEPS",
                                "so is FINTIME, and an unsteady run needs an end: set one of them",
                                error);
    if (settings->filter_weight > 1)
        return refuse_parameter(session, "FILTER", "use at most 1; 0.05 is usual", error);
    if (settings->filter_weight > 0 && settings->filter_modes > settings->norder - 2)
        return refuse_parameter(session, "FILTERMODES",
                                "the filter must leave the linear modes: keep it below NORDER - 2",
                                error);
    return true;
}

static void note_parameters(Session *session)
{
    const Settings *settings = &session->settings;
    const bool advected = settings->advection;
    if (given(session, "NORDER").value == 0)
        session_note(session, "NORDER is %d by default; choose it with p20 or --set NORDER=N",
                     settings->norder);
    if (given(session, "NORDER").line == LINE_FROM_SIZE)
        session_note(session, "NORDER is %d, from lx1 in the file SIZE", settings->norder);
    if (settings->heat && settings->heat_source != 0 &&
        session->fields[FIELD_TEMPERATURE].source->statement)
        session_note(session, "the statement for QVOL takes the place of the parameter");
    if (!settings->transient)
        return;
    if (given(session, "TORDER").value == 0)
        session_note(session, "TORDER is %d by default", settings->time_order);
    if (given(session, "COURANT").value == 0 && advected && !settings->fixed_step)
        session_note(session, "COURANT is %g by default", settings->courant);
    if (given(session, "DT").value == 0 && !advected)
        session_note(session, "DT is %g by default, as no Courant number limits the step",
                     settings->time_step);
    if (settings->end_time > 0 && settings->step_count > 0)
        session_note(session,
                     "FINTIME ends the run and NSTEPS is ignored; set FINTIME=0 to use it");
}

static bool check_unknown_lines(const Session *session, Error *error)
{
    const Record *record = session->record;
    for (int k = 0; k < record->unknown_switch_count; k++) {
        const KeptLine *kept = &record->unknown_switches[k];
        bool on = false;
        if (free_logical(&(FreeValues){.at = kept->text}, &on) && on)
            return error_input(error, session->path, kept->line,
                               "the switch \"%s\" is unknown; check its spelling, or set it to F",
                               text_skip_blanks(kept->text));
    }
    for (int k = 0; k < record->unknown_line_count; k++) {
        const char *heading = text_skip_blanks(record->unknown_lines[k].text);
        if (*heading == '[' && !text_starts_with(text_skip_blanks(heading + 1), "notes"))
            return error_input(error, session->path, record->unknown_lines[k].line,
                               "the block %s is unknown to this version of Lobatto; use "
                               "[options], [constants], [material GROUP], [boundary NAME], "
                               "[table NAME], [inflow NAME], [outlet NAME], "
                               "[probes], [particles], [integrals] or [notes]",
                               heading);
    }
    return true;
}

/* `constant` receives the value if it is one, and otherwise NaN. */
static bool check_value(Session *session, const Value *value, VariableSet variables,
                        double *constant, Error *error)
{
    *constant = value->statement || value->routine ? NAN : value->number;
    if (!value->statement)
        return true;
    Formula *formula = session_compile(session, value, variables, session->constant_count, error);
    if (!formula)
        return false;
    if (formula_warning(formula))
        session_note(session, "%s", formula_warning(formula));
    formula_is_constant(formula, constant);
    formula_destroy(formula);
    return true;
}

/* The first `used` of three components; a statement for another must give 0. */
static bool check_components(Session *session, const Value *values, int used, VariableSet variables,
                             Error *error)
{
    for (int k = 0; k < 3; k++) {
        double constant = 0;
        if (!check_value(session, &values[k], variables, &constant, error))
            return false;
        if (k >= used && values[k].statement && constant != 0)
            return error_input(error, session->path, values[k].line,
                               "a 2-D problem has no third component; remove this statement, or "
                               "for axisymmetric swirl set IFSWIRL=T");
    }
    return true;
}

static bool refuse_condition(const Session *session, int field, int index, Error *error)
{
    const FaceRef face = session_first_face(session, field, index);
    const Condition *condition = &session->fields[field].conditions[index];
    char name[FIELD_NAME_SIZE];
    return error_input(
        error, session_mesh_path(session), session_field_face(session, field, face)->line,
        "the %s condition '%s' on %s", field_name(field, name),
        row_from_condition(condition, face).letters, place_of_face(session->mesh, face).text);
}

static bool refuse_letters(int field, const char *letters, Error *error)
{
    if (same_text(letters, "int"))
        return error_append(error, " asks for overlapping meshes, which are not supported");
    error_append(error, " is unknown or not supported; use one of");
    for (int kind = 0; kind < BOUNDARY_OTHER; kind++) {
        const BoundaryInfo *info = boundary_info((BoundaryKind)kind);
        if (field == FIELD_VELOCITY ? info->fluid && kind <= BOUNDARY_SHEAR_LOCAL
                                    : info->thermal && kind <= BOUNDARY_RADIATION)
            error_append(error, "%s %s (%s)", kind ? "," : "", info->letters, info->name);
    }
    return false;
}

static bool check_condition(Session *session, int field, int index, VariableSet variables,
                            Error *error)
{
    const Condition *condition = &session->fields[field].conditions[index];
    const BoundaryInfo *info = boundary_info(condition->kind);
    if (condition->kind == BOUNDARY_OTHER)
        return refuse_condition(session, field, index, error) ||
               refuse_letters(field, condition->letters, error);
    const bool stated = condition_has_statements(condition);
    for (int k = 0; condition->computed && k < boundary_value_count(condition->kind); k++)
        if (!condition->values[k].routine &&
            (!stated || (info->thermal && !condition->values[k].statement)))
            return refuse_condition(session, field, index, error) ||
                   error_append(
                       error,
                       " has no statement for %s; give it one, a user routine, or upper-case "
                       "letters and numbers",
                       info->variables[k]);
    if (!check_components(session, condition->values, condition_value_count(session, condition),
                          variables, error))
        return false;
    double coefficient = 0;
    if ((condition->kind == BOUNDARY_CONVECTION || condition->kind == BOUNDARY_RADIATION) &&
        check_value(session, &condition->values[CONVECTION_COEFFICIENT], variables, &coefficient,
                    error) &&
        coefficient < 0)
        return refuse_condition(session, field, index, error) ||
               error_append(error,
                            " has the negative coefficient %g; give TINF first, then a "
                            "positive %s",
                            coefficient, info->variables[CONVECTION_COEFFICIENT]);
    if (condition->kind == BOUNDARY_TURBULENT_WALL && !session->settings.turbulence_model)
        return refuse_condition(session, field, index, error) ||
               error_append(error, " is the wall of a turbulence model; set IFMODEL=T, or use W");
    return true;
}

static bool check_property(Session *session, Material material, int property, VariableSet variables,
                           Error *error)
{
    const Value *value = material_property(&material, property);
    const bool density = material.field == FIELD_VELOCITY && property == PROPERTY_CAPACITY;
    const bool unused = property == PROPERTY_CAPACITY && !session->settings.transient &&
                        !session_convects(session, material.field);
    double constant = 0;
    if (!check_value(session, value, variables, &constant, error))
        return false;
    if (property == PROPERTY_SOURCE || unused || (constant > 0 && isfinite(constant)) ||
        (isnan(constant) && !density))
        return true;
    char name[FIELD_NAME_SIZE];
    const long line = value->line ? value->line : material.line;
    error_input(error, session_origin(session, line), line, "%s of the %s in group %d ",
                property_name(material.field, property), field_name(material.field, name),
                material.group);
    return isnan(constant) ? error_append(error, "varies, but the fluid is incompressible; give a "
                                                 "constant, and buoyancy by BETAG or FFY")
                           : error_append(error, "is %g; give it a positive value", constant);
}

static bool check_materials(Session *session, int field, VariableSet variables, Error *error)
{
    int *groups = NULL, count = 0;
    bool ok = true;
    for (int element = 0; ok && element < session->mesh->element_count; element++) {
        int known = 0;
        while (known < count && groups[known] != session_group(session, element))
            known++;
        if (known < count || !session_covers(session, field, element))
            continue;
        groups = memory_grow(groups, (size_t)count, sizeof *groups);
        groups[count++] = session_group(session, element);
        for (int k = 0; ok && k < PROPERTY_COUNT; k++)
            ok = check_property(session, session_material(session, field, groups[known]), k,
                                variables, error);
    }
    for (int m = 0; m < session->material_count; m++) {
        const Material *material = &session->materials[m];
        bool used = material->field != field || material->group == EVERY_GROUP;
        for (int k = 0; k < count; k++)
            used |= groups[k] == material->group;
        char name[FIELD_NAME_SIZE];
        if (!used)
            session_note(
                session,
                "%s:%ld: these properties have no effect, as the %s has no element in group %d",
                session->path, material->line, field_name(field, name), material->group);
    }
    free(groups);
    return ok;
}

static bool check_fields(Session *session, Error *error)
{
    const Settings *settings = &session->settings;
    const int components = session_components(session);
    const bool moves = settings->flow || settings->advection;
    /* In an axisymmetric problem R would be taken for the radius, which is Y. */
    const VariableSet initial = (VARIABLES_POSITION | VARIABLE_BIT(VARIABLE_TIME)) &
                                ~(settings->axisymmetric ? VARIABLE_BIT(VARIABLE_POLAR) : 0);
    const VariableSet running = initial |
                                (moves ? (VARIABLE_BIT(components) - 1) << VARIABLE_UX : 0) |
                                (settings->heat ? VARIABLE_BIT(VARIABLE_TEMP) : 0) |
                                (VARIABLE_BIT(settings->scalar_count) - 1) << VARIABLE_PS1;
    const VariableSet inside =
        running | (settings->flow ? VARIABLE_BIT(VARIABLE_SI2) | VARIABLE_BIT(VARIABLE_SI3) : 0);
    double unused = 0;
    if (!session_evaluate(session, &(Value){0}, session->constant_count, &unused, error))
        return false;
    for (int field = 0; field < MAX_FIELDS; field++) {
        const Field *owner = &session->fields[field];
        const bool solved = session_solves(session, field);
        if ((solved || (field == FIELD_VELOCITY && moves)) &&
            !check_components(session, owner->initial, components, initial, error))
            return false;
        if (solved && (!check_components(session, owner->source, components, inside, error) ||
                       !check_materials(session, field, inside, error)))
            return false;
        for (int k = 0; solved && k < owner->condition_count; k++)
            if (!check_condition(session, field, k, running, error))
                return false;
    }
    return true;
}

static bool check_history(Session *session, Error *error)
{
    const int last = session->settings.norder - 1;
    for (int k = 0; k < session->history_count; k++) {
        HistoryPoint *point = &session->history[k];
        if (point->kind == HISTORY_INTEGRAL)
            continue;
        if (point->element < 0 || point->element >= session->mesh->element_count)
            return error_input(error, session->path, point->line,
                               "a history point is in element %d; use one from 1 to %d",
                               point->element + 1, session->mesh->element_count);
        if (session->mesh->dim == 2)
            point->node[2] = 0;
        for (int axis = 0; axis < 3; axis++) {
            if (point->node[axis] < 0)
                return error_input(error, session->path, point->line,
                                   "a history point is at node %d; nodes count from 1",
                                   point->node[axis] + 1);
            if (point->node[axis] <= last)
                continue;
            point->node[axis] = last;
            session_note(session,
                         "%s:%ld: the history point is beyond NORDER, and moves to node "
                         "%d; a probe stays in place at any NORDER",
                         session->path, point->line, last + 1);
        }
    }
    Objects *objects = objects_create(session, error);
    const bool found = objects != NULL;
    objects_destroy(objects);
    return found;
}

static bool check_restarts(const Session *session, Error *error)
{
    for (int k = 0; k < session->restart_count; k++) {
        const Restart *restart = &session->restarts[k];
        if (restart->path && !path_is_file(restart->path))
            return error_input(error, session->path, restart->line,
                               "the restart file %s does not exist; correct its name, or run the "
                               "session that writes it",
                               restart->path);
    }
    return true;
}

bool session_check(Session *session, Error *error)
{
    session_notice_motion(session);
    if (!check_unknown_lines(session, error) || !session_refuse_unsupported(session, error) ||
        !check_parameters(session, error))
        return false;
    if (session->user_file && !session->routines_loaded)
        return true;
    if (!session_check_combination(session, error) || !session_check_traits(session, error) ||
        !check_fields(session, error) || !session_link_periodic(session, error) ||
        !session_close_fluid(session, error) || !check_history(session, error) ||
        !session_check_releases(session, error) || !check_restarts(session, error) ||
        !session_check_forms(session, error))
        return false;
    note_parameters(session);
    return true;
}
