#include "models/inflows/description.h"

#include "session/check/forms.h"
#include "session/forms.h"
#include "session/notes.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session_count_forms(session, FORM_INFLOW) > 0;
}

static bool has_values(const Condition *condition)
{
    return condition->values[0].number != 0 || condition->values[1].number != 0 ||
           condition->values[0].statement || condition->values[1].statement;
}

static bool fits(BoundaryKind kind)
{
    return kind == BOUNDARY_VELOCITY;
}

static bool check_inflow(Session *session, const Form *form, Error *error)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    if (!form_check_boundary(session, form, fits, "VELOCITY (V)", error))
        return false;
    for (int k = 0; k < velocity->condition_count; k++)
        if (form_covers(form, &velocity->conditions[k]) && has_values(&velocity->conditions[k]))
            session_note(session, "the flow rate of the inflow %s takes the place of its velocity",
                         form->name);
    return !session->settings.moving_mesh ||
           error_input(error, session->path, form->line,
                       "the inflow %s needs a fixed mesh, and this one moves; use a plain VELOCITY "
                       "or OUTFLOW",
                       form->name);
}

static bool check(Session *session, Error *error)
{
    for (int k = 0; session->settings.flow && k < session->form_count; k++)
        if (session->forms[k].kind == FORM_INFLOW &&
            !check_inflow(session, &session->forms[k], error))
            return false;
    return true;
}

const ModelDescription inflows_description = {
    .name = "inflows",
    .wanted = wanted,
    .check = check,
};
