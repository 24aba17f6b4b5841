/* What a session can ask for that the solver cannot do yet. It is refused by name, never run
 * without. To support a feature, remove its entry. */
#include "session/check/unsupported.h"

#include "base/memory.h"
#include "base/text.h"
#include "session/conditions.h"
#include "session/notes.h"
#include "session/options.h"
#include "session/values.h"

/* A feature is asked for by a switch or parameter that is on, or by whatever a test finds. A
 * test may say on which line. */
typedef struct {
    const char *feature, *remedy;
    const char *key;
    bool (*test)(const Session *session, long *line);
} Unsupported;

static bool flow_statement(const Session *session, long *line)
{
    *line = session->record->flow_statement.line;
    return session->settings.flow && session->record->flow_statement.statement;
}

static bool particles(const Session *session, long *line)
{
    for (int k = 0; k < session->history_count; k++) {
        *line = session->history[k].line;
        if (session->history[k].kind == HISTORY_PARTICLE)
            return true;
    }
    return false;
}

static const Unsupported features[] = {
    {"a mesh velocity from user routines", "set it to F", .key = "IFUSERMV"},
    {"the k-epsilon turbulence model", "set it to F", .key = "IFKEPS"},
    {"low Mach number flow", "set it to F", .key = "IFLOMACH"},
    {"magnetohydrodynamics (MHD)", "set it to F", .key = "IFMHD"},
    {"magnetohydrodynamics (MHD)", "set it to 0", .key = "MAGDIFF"},
    {"solving for perturbations", "set it to F", .key = "IFPERT"},
    {"solving for perturbations", "set it to 0", .key = "NPERT"},
    {"the conservative form of convection", "set it to F", .key = "IFCONS"},
    {"the discontinuous Galerkin method", "set it to F", .key = "IFDG"},
    {"a flow rate given by a statement", "give it by FLOWAXIS and FLOWRATE (p54, p55)",
     .test = flow_statement},
    {"particle tracking by a history point", "remove it, and release one in a [particles] block",
     .test = particles},
};

bool switch_is_supported(const char *name)
{
    for (int k = 0; k < COUNT_OF(features); k++)
        if (same_text(features[k].key, name))
            return false;
    return true;
}

static bool key_is_on(const Session *session, const char *key, long *line)
{
    const ParameterInfo *parameter = parameter_named(key);
    if (!parameter) {
        *line = session_key_line(session, key);
        return session_switch(session, key);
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
    const bool asked =
        entry->key ? key_is_on(session, entry->key, &line) : entry->test(session, &line);
    return !asked || refuse(entry, session_origin(session, line), line, error);
}

bool session_refuse_unsupported(const Session *session, Error *error)
{
    for (int k = 0; k < COUNT_OF(features); k++)
        if (!check_feature(session, &features[k], error))
            return false;
    const bool by_switch = session->settings.user_property_switch;
    const char *key = by_switch ? "IFUSERVP" : "USERVP";
    const long line = session_key_line(session, key);
    return session->user_file || !(by_switch || session->settings.user_properties) ||
           error_input(error, session_origin(session, line), line,
                       "%s takes the properties from user routines, but there is no user file; "
                       "turn it off, and give them in a [material] block",
                       key);
}
