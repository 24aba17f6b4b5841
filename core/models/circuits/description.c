#include "models/circuits/description.h"

#include "session/check/forms.h"
#include "session/form_values.h"
#include "session/forms.h"
#include "session/notes.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session_count_forms(session, FORM_OUTLET) > 0;
}

static bool fits(BoundaryKind kind)
{
    return kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL;
}

static bool check_outlet(Session *session, const Form *form, Error *error)
{
    const Settings *settings = &session->settings;
    const char *complaint = NULL;
    double capacitance = 0, distal = 0;
    if (!form_check_boundary(session, form, fits, "OUTFLOW (O) or OUTFLOW/N (ON)", error) ||
        !form_number(session, form, OUTLET_C, &capacitance, error) ||
        !form_number(session, form, OUTLET_RD, &distal, error))
        return false;
    if (settings->moving_mesh)
        complaint = "needs a fixed mesh, and this one moves; use a plain VELOCITY or OUTFLOW";
    else if (!settings->transient)
        complaint = "needs an unsteady session; set IFTRAN to T, and run until nothing changes";
    else if (settings->forced_flow_axis)
        complaint = "cannot go with a forced flow rate; set FLOWAXIS to 0";
    else if (capacitance > 0 && distal == 0)
        complaint = "has a capacitance, which does nothing without a distal resistance; give RD";
    else if (settings->flow_advection && !settings->stable_outflow)
        session_note(session, "if fluid comes back in at an outlet, set IFBACKFLOW=T");
    return !complaint ||
           error_input(error, session->path, form->line, "the outlet %s %s", form->name, complaint);
}

static bool check(Session *session, Error *error)
{
    for (int k = 0; session->settings.flow && k < session->form_count; k++)
        if (session->forms[k].kind == FORM_OUTLET &&
            !check_outlet(session, &session->forms[k], error))
            return false;
    return true;
}

const ModelDescription circuits_description = {
    .name = "outlets with a circuit",
    .wanted = wanted,
    .check = check,
};
