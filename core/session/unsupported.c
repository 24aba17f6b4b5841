/* What a session can ask for that the solver cannot do yet. It is refused by name, never run
 * without. To support a feature, remove its entry. */
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "session/record.h"

/* A feature is asked for by a switch or parameter that is on, a boundary kind in a solved field, a
 * file beside the session, or whatever a test finds. A test may say on which line. */
typedef struct {
    const char *feature, *remedy;
    const char *key;
    BoundaryKind kind;
    const char *extension;
    bool (*test)(const Session *session, long *line);
} Unsupported;

static bool asks_at_switch(const Session *session, const char *name, bool asked, long *line)
{
    *line = session_key_line(session, name);
    return asked;
}

static bool steady_flow(const Session *session, long *line)
{
    const Settings *settings = &session->settings;
    return asks_at_switch(session, "IFTRAN", settings->flow && !settings->transient, line);
}

static bool steady_convection(const Session *session, long *line)
{
    const Settings *settings = &session->settings;
    return asks_at_switch(session, "IFADVC", settings->advection && !settings->transient, line);
}

static bool flow_statement(const Session *session, long *line)
{
    *line = session->record->flow_statement.line;
    return session->settings.flow && session->record->flow_statement.statement;
}

static bool variable_properties(const Session *session, long *line)
{
    *line = session->material_count > 0 ? session->materials->line : 0;
    return session->material_count > 0;
}

static bool material_groups(const Session *session, long *line)
{
    for (int k = 0; k < session->mesh->element_count; k++) {
        *line = session->mesh->elements[k].line;
        if (session->mesh->elements[k].group != 0)
            return true;
    }
    return false;
}

static bool solids(const Session *session, long *line)
{
    const int fluid = session->fluid_element_count;
    if (fluid == session->mesh->element_count)
        return false;
    *line = session->mesh->elements[fluid].line;
    return session->settings.flow || session->settings.heat_advection;
}

static bool has_restart(const Session *session, bool presolve, long *line)
{
    for (int k = 0; k < session->restart_count; k++) {
        *line = session->restarts[k].line;
        if (presolve ? !session->restarts[k].path : session->restarts[k].interpolate)
            return true;
    }
    return false;
}

static bool presolve(const Session *session, long *line)
{
    return has_restart(session, true, line);
}

static bool interpolation(const Session *session, long *line)
{
    return has_restart(session, false, line);
}

static bool has_history(const Session *session, HistoryKind kind, long *line)
{
    for (int k = 0; k < session->history_count; k++) {
        *line = session->history[k].line;
        if (session->history[k].kind == kind)
            return true;
    }
    return false;
}

static bool integrals(const Session *session, long *line)
{
    return has_history(session, HISTORY_INTEGRAL, line);
}

static bool particles(const Session *session, long *line)
{
    return has_history(session, HISTORY_PARTICLE, line);
}

/* A statement that does not compile is left for session_check() to report. */
static bool value_has(const Session *session, const Value *value, bool (*quality)(const Formula *),
                      long *line)
{
    Error error;
    Formula *formula = session_formula(session, value, &error);
    const bool has = formula && quality(formula);
    formula_destroy(formula);
    *line = value->line;
    return has;
}

static bool uses_temperature(const Formula *formula)
{
    return formula_variables(formula) & VARIABLE_BIT(VARIABLE_TEMP);
}

static bool is_nonzero(const Formula *formula)
{
    return !formula_is_zero(formula);
}

/* Looks at value number `index` of each condition of one kind. */
static bool boundary_has(const Session *session, int field, BoundaryKind kind, int index,
                         bool (*quality)(const Formula *), long *line)
{
    const Field *owner = &session->fields[field];
    for (int k = 0; session_solves(session, field) && k < owner->condition_count; k++)
        if (owner->conditions[k].kind == kind &&
            (!quality || value_has(session, &owner->conditions[k].values[index], quality, line))) {
            if (!quality || *line == 0)
                *line =
                    session_field_face(session, field, session_first_face(session, field, k))->line;
            return true;
        }
    return false;
}

static bool ambient_pressure(const Session *session, long *line)
{
    return boundary_has(session, FIELD_VELOCITY, BOUNDARY_OUTFLOW, 0, is_nonzero, line) ||
           boundary_has(session, FIELD_VELOCITY, BOUNDARY_OUTFLOW_NORMAL, 0, is_nonzero, line);
}

static bool nonlinear_coefficient(const Session *session, long *line)
{
    return boundary_has(session, FIELD_TEMPERATURE, BOUNDARY_CONVECTION, CONVECTION_COEFFICIENT,
                        uses_temperature, line);
}

static bool nonlinear_conduction(const Session *session, long *line)
{
    if (session->settings.transient || !session->settings.heat)
        return false;
    for (int kind = BOUNDARY_TEMPERATURE; kind <= BOUNDARY_CONVECTION; kind++)
        if (boundary_has(session, FIELD_TEMPERATURE, (BoundaryKind)kind, 0, uses_temperature, line))
            return true;
    return value_has(session, session->fields[FIELD_TEMPERATURE].source, uses_temperature, line);
}

static const char march[] = "set IFTRAN=T and step to the steady state";
static const char constant_properties[] = "give constant properties as parameters";
static const char fixed_boundary[] = "use a wall, a velocity, symmetry or outflow there";
static const char move_away[] = "move it away, and give its values as statements";

static const Unsupported features[] = {
    {"a Nek5000 user file", move_away, .extension = "usr"},
    {"a user source file", move_away, .extension = "user"},
    {"a user source file", move_away, .extension = "user.c"},
    {"a Nek5000 .par file", "move it away to solve the .rea", .extension = "par"},
    {"a free surface", fixed_boundary, .kind = BOUNDARY_FREE_SURFACE},
    {"a moving wall", fixed_boundary, .kind = BOUNDARY_MOVING_WALL},
    {"a fluid layer", "use one fluid", .kind = BOUNDARY_FLUID_LAYER},
    {"a fluid layer", "use one fluid", .kind = BOUNDARY_FLUID_LAYER_BACK},
    {"a melting front", fixed_boundary, .kind = BOUNDARY_MELTING_WALL},
    {"a melting front", "give a temperature there", .kind = BOUNDARY_MELTING_LIQUID},
    {"a melting front", "give a temperature there", .kind = BOUNDARY_MELTING_SOLID},
    {"a moving mesh", "set it to F", .key = "IFMVBD"},
    {"a moving mesh", "set it to F", .key = "IFUSERMV"},
    {"a turbulence model", "set it to F", .key = "IFMODEL"},
    {"the k-epsilon turbulence model", "set it to F", .key = "IFKEPS"},
    {"the wall of a turbulence model", "use a plain wall", .kind = BOUNDARY_TURBULENT_WALL},
    {"low Mach number flow", "set it to F", .key = "IFLOMACH"},
    {"magnetohydrodynamics (MHD)", "set it to F", .key = "IFMHD"},
    {"magnetohydrodynamics (MHD)", "set it to 0", .key = "MAGDIFF"},
    {"solving for perturbations", "set it to F", .key = "IFPERT"},
    {"solving for perturbations", "set it to 0", .key = "NPERT"},
    {"swirl", "set it to F, or solve in 3-D", .key = "IFAZIV"},
    {"swirl", "set it to F, or solve in 3-D", .key = "IFSWIRL"},
    {"rotational periodicity", "mesh the whole circle", .key = "IFCYCLIC"},
    {"the stress formulation", "set it to F", .key = "IFSTRS"},
    {"a traction boundary", fixed_boundary, .kind = BOUNDARY_TRACTION},
    {"a traction boundary", fixed_boundary, .kind = BOUNDARY_TRACTION_LOCAL},
    {"a shear boundary", fixed_boundary, .kind = BOUNDARY_SHEAR},
    {"a shear boundary", fixed_boundary, .kind = BOUNDARY_SHEAR_LOCAL},
    {"an ambient pressure at an outflow", "make it 0", .test = ambient_pressure},
    {"the method of characteristics", "set it to F and COURANT to about 0.5", .key = "IFCHAR"},
    {"the conservative form of convection", "set it to F", .key = "IFCONS"},
    {"the discontinuous Galerkin method", "set it to F", .key = "IFDG"},
    {"solving for passive scalars", "set it to 0", .key = "NPSCAL"},
    {"a forced flow rate", "set it to 0 and drive the flow with FFX", .key = "FLOWAXIS"},
    {"a forced flow rate", "drive the flow with FFX", .test = flow_statement},
    {"the use of variable properties", constant_properties, .key = "IFUSERVP"},
    {"the use of variable properties", constant_properties, .key = "USERVP"},
    {"the use of variable properties", constant_properties, .test = variable_properties},
    {"conjugate heat transfer with solid elements", "mesh the fluid alone", .test = solids},
    {"the use of material groups", "put every element in group 0", .test = material_groups},
    {"a radiation boundary", "use convection or a flux there", .kind = BOUNDARY_RADIATION},
    {"a temperature-dependent convection coefficient", "give the flux as a statement",
     .test = nonlinear_coefficient},
    {"steady flow", march, .test = steady_flow},
    {"steady convection", "set IFADVC=F, or IFTRAN=T", .test = steady_convection},
    {"steady nonlinear conduction (a statement with TEMP)", march, .test = nonlinear_conduction},
    {"PRESOLVE", "start from rest, a statement or a restart", .test = presolve},
    {"a restart from another mesh (INT)", "restart on the same mesh", .test = interpolation},
    {"an integral quantity", "remove it from the history section", .test = integrals},
    {"particle tracking", "remove it from the history section", .test = particles},
};

static bool key_is_on(const Session *session, const char *key, long *line)
{
    const ParameterInfo *parameter = parameter_named(key);
    if (!parameter) {
        const Switch given = session->record->switches[switch_named(key, strlen(key))];
        *line = given.line;
        return given.value;
    }
    *line = record_parameter(session->record, parameter->number).line;
    return parameter_matters(parameter, &session->settings) &&
           parameter_meaning(parameter, &session->settings) != 0;
}

static bool refuse(const Unsupported *entry, const char *file, long line, Error *error)
{
    error_input(error, file, line, "%s", entry->feature);
    if (entry->key && parameter_named(entry->key))
        error_append(error, " (%s, p%d)", entry->key, parameter_named(entry->key)->number);
    else if (entry->key)
        error_append(error, " (%s)", entry->key);
    return error_append(error, " is not supported yet; %s", entry->remedy);
}

static bool check_feature(const Session *session, const Unsupported *entry, Error *error)
{
    long line = 0;
    if (entry->extension) {
        char *path = string_format("%s.%s", session->stem, entry->extension);
        const bool absent = !path_is_file(path) || refuse(entry, path, 0, error);
        free(path);
        return absent;
    }
    if (entry->kind != BOUNDARY_INTERIOR) {
        for (int field = 0; field < MAX_FIELDS; field++)
            if (boundary_has(session, field, entry->kind, 0, NULL, &line))
                return refuse(entry, session_mesh_path(session), line, error);
        return true;
    }
    const bool asked =
        entry->key ? key_is_on(session, entry->key, &line) : entry->test(session, &line);
    return !asked || refuse(entry, session_origin(session, line), line, error);
}

bool session_refuse_unsupported(const Session *session, Error *error)
{
    for (int k = 0; k < COUNT_OF(features); k++)
        if (!check_feature(session, &features[k], error))
            return false;
    return true;
}
