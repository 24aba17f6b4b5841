/* Which equations a session solves, and with which terms. session.h declares these. */
#include "session/field_table.h"
#include "session/session.h"

bool session_solves(const Session *session, int field)
{
    if (field >= MAX_FIELDS) {
        const FieldInfo *info = field_table_at_index(session->field_table, field);
        return info && field_has_own_rows(info);
    }
    if (field >= FIELD_SCALAR)
        return field - FIELD_SCALAR < session->settings.scalar_count;
    return field == FIELD_VELOCITY ? session->settings.flow : session->settings.heat;
}

int session_components(const Session *session)
{
    return session->mesh->dim + session->settings.swirl;
}

bool session_convects(const Session *session, int field)
{
    const Settings *settings = &session->settings;
    if (field >= MAX_FIELDS)
        return field_table_at_index(session->field_table, field)->convected;
    if (field >= FIELD_SCALAR)
        return settings->scalar_advection >> (field - FIELD_SCALAR) & 1;
    return field == FIELD_VELOCITY ? settings->flow_advection : settings->heat_advection;
}

Value session_source(const Session *session, int field, int component)
{
    const Value source = session->fields[field].source[component];
    if (field == FIELD_TEMPERATURE && !source.statement && !source.routine)
        return (Value){.number = session->settings.heat_source};
    return source;
}
