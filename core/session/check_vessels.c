/* Whether inflows and outlets fit their boundaries and the rest of the problem. */
#include <string.h>

#include "base/text.h"
#include "session/forms.h"
#include "session/record.h"

static bool has_values(const Condition *condition)
{
    return condition->values[0].number != 0 || condition->values[1].number != 0 ||
           condition->values[0].statement || condition->values[1].statement;
}

static bool check_boundary(Session *session, const Form *form, Error *error)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    const bool inflow = form->kind == FORM_INFLOW;
    Suggestion suggestion = {.word = form->name};
    bool found = false;
    for (int k = 0; k < velocity->condition_count; k++) {
        const Condition *condition = &velocity->conditions[k];
        const BoundaryKind kind = condition->kind;
        if (condition->name)
            suggestion_consider(&suggestion, condition->name, strlen(condition->name));
        if (!form_covers(form, condition))
            continue;
        found = true;
        if (inflow ? kind != BOUNDARY_VELOCITY
                   : kind != BOUNDARY_OUTFLOW && kind != BOUNDARY_OUTFLOW_NORMAL)
            return error_input(error, session->path, form->line,
                               "the %s %s has faces with the condition '%s'; give them %s",
                               form_kind_name(form->kind), form->name, boundary_info(kind)->name,
                               inflow ? "VELOCITY (V)" : "OUTFLOW (O) or OUTFLOW/N (ON)");
        if (inflow && has_values(condition))
            session_note(session, "the flow rate of the inflow %s takes the place of its velocity",
                         form->name);
    }
    return found ||
           error_input(error, session->path, form->line, "no boundary of the fluid is named '%s'",
                       form->name) ||
           suggestion_append(&suggestion, "name its faces in a block [boundary NAME]", error);
}

static bool check_problem(const Session *session, const Form *form, Error *error)
{
    const Settings *settings = &session->settings;
    const bool outlet = form->kind == FORM_OUTLET;
    const char *complaint = NULL;
    double capacitance = 0, distal = 0;
    if (outlet && (!form_number(session, form, OUTLET_C, &capacitance, error) ||
                   !form_number(session, form, OUTLET_RD, &distal, error)))
        return false;
    if (settings->moving_mesh)
        complaint = "needs a fixed mesh, and this one moves; use a plain VELOCITY or OUTFLOW";
    else if (outlet && !settings->transient)
        complaint = "needs an unsteady session; set IFTRAN to T, and run until nothing changes";
    else if (outlet && settings->forced_flow_axis)
        complaint = "cannot go with a forced flow rate; set FLOWAXIS to 0";
    else if (capacitance > 0 && distal == 0)
        complaint = "has a capacitance, which does nothing without a distal resistance; give RD";
    return !complaint || error_input(error, session->path, form->line, "the %s %s %s",
                                     form_kind_name(form->kind), form->name, complaint);
}

bool session_check_forms(Session *session, Error *error)
{
    const Settings *settings = &session->settings;
    for (int k = 0; k < session->form_count; k++) {
        Form *form = &session->forms[k];
        if (!form_check(session, form, error))
            return false;
        session_remark(session, form->doubt);
        if (form->kind == FORM_TABLE || !settings->flow)
            continue;
        if (!check_boundary(session, form, error) || !check_problem(session, form, error))
            return false;
        if (form->kind == FORM_OUTLET && settings->flow_advection && !settings->stable_outflow)
            session_note(session, "if fluid comes back in at an outlet, set IFBACKFLOW=T");
    }
    return true;
}
