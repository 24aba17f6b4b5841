#include "nek5000/flow_rate.h"

#include "models/forced_flow/description.h"
#include "session/check/combination.h"
#include "session/derive.h"
#include "session/forms.h"

enum { AXIS = 54, RATE = 55 };

/* In Nek5000 it is the rate that turns the forcing on, and the axis is x unless another is given.
 */
static void follow_nek5000(const Layer *layer)
{
    Session *session = layer->user.session;
    const Parameter axis = record_parameter(session->record, AXIS);
    const Parameter rate = record_parameter(session->record, RATE);
    const double given = reals(layer, "param")[AXIS - 1];
    const bool from_routines = rate.line == 0;
    const double meant = rate.value == 0 ? 0 : given != 0 ? given : from_routines;
    if (meant == axis.value || axis.line == LINE_OVERRIDDEN || rate.line == LINE_OVERRIDDEN)
        return;
    record_set_parameter(session->record, AXIS, meant, axis.line);
    session_derive(session);
}

bool layer_take_flow_rate(Layer *layer, Error *error)
{
    Simulation *simulation = layer->user.simulation;
    const Session *session = layer->user.session;
    const Settings *settings = &session->settings;
    if (layer->nek5000_case)
        follow_nek5000(layer);
    const bool changed =
        settings->forced_flow_axis != layer->forced_axis || settings->flow_rate != layer->flow_rate;
    layer->forced_axis = settings->forced_flow_axis;
    layer->flow_rate = settings->flow_rate;
    if (!changed || !simulation || !simulation->pressure)
        return true;
    if (settings->forced_flow_axis != 0 && session_count_forms(session, FORM_OUTLET) > 0)
        return error_input(error, session->user_file, 0,
                           "forces a flow rate through outlets with circuits, which is not "
                           "supported; give an inflow");
    return session_check_combination(session, error) &&
           models_renew(simulation->models, &forced_flow_description, &simulation->host, error);
}
