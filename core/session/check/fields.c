#include "session/check/fields.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "session/conditions.h"
#include "session/field_table.h"
#include "session/materials.h"
#include "session/model_description.h"
#include "session/notes.h"
#include "session/row.h"
#include "session/values.h"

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

bool session_refuse_condition(const Session *session, int field, int index, Error *error)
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
                                    : info->thermal && kind <= BOUNDARY_INLET_TEMPERATURE)
            error_append(error, "%s %s (%s)", kind ? "," : "", info->letters, info->name);
    }
    return false;
}

static bool check_condition(Session *session, int field, int index, VariableSet variables,
                            Error *error)
{
    const Condition *condition = &session->fields[field].conditions[index];
    const BoundaryInfo *info = condition_info(condition);
    if (condition->kind == BOUNDARY_OTHER)
        return session_refuse_condition(session, field, index, error) ||
               refuse_letters(field, condition->letters, error);
    const bool stated = condition_has_statements(condition);
    for (int k = 0; condition->computed && k < boundary_value_count(condition_info(condition)); k++)
        if (!condition->values[k].routine &&
            (!stated || (info->thermal && !condition->values[k].statement)))
            return session_refuse_condition(session, field, index, error) ||
                   error_append(
                       error,
                       " has no statement for %s; give it one, a user routine, or upper-case "
                       "letters and numbers",
                       info->variables[k]);
    if (!check_components(session, condition->values, condition_value_count(session, condition),
                          variables, error))
        return false;
    double coefficient = 0;
    for (int k = 3; condition->own && k < boundary_value_count(info); k++)
        if (!check_value(session, &condition->values[k], variables, &coefficient, error))
            return false;
    if (!condition->own &&
        (condition->kind == BOUNDARY_CONVECTION || condition->kind == BOUNDARY_RADIATION) &&
        check_value(session, &condition->values[CONVECTION_COEFFICIENT], variables, &coefficient,
                    error) &&
        coefficient < 0)
        return session_refuse_condition(session, field, index, error) ||
               error_append(error,
                            " has the negative coefficient %g; give TINF first, then a "
                            "positive %s",
                            coefficient, info->variables[CONVECTION_COEFFICIENT]);
    if (condition->kind == BOUNDARY_INLET_TEMPERATURE && !session_convects(session, field))
        return session_refuse_condition(session, field, index, error) ||
               error_append(error, " is INLET-TEMP, but no flow carries this field; turn its "
                                   "convection on (IFADVC), or use TEMP");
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

bool session_check_fields(Session *session, Error *error)
{
    const Settings *settings = &session->settings;
    const int components = session_components(session);
    const bool moves = settings->flow || settings->advection;
    const VariableSet running = session_variables(session, false);
    const VariableSet inside = session_variables(session, true);
    const VariableSet initial = running & ~VARIABLES_SOLUTION;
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
