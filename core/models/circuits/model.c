/* The outlets' circuits in the solver. */
#include "models/model.h"
#include "base/phrase.h"
#include "models/circuits/circuits.h"
#include "models/circuits/description.h"

/* However much flows back through it, such an outlet is no inlet. */
static void mark_outlets(const Circuits *circuits, Openings *openings)
{
    for (int k = 0; k < openings->count; k++)
        for (int m = 0; m < circuits->count; m++)
            openings->items[k].always_outlet |=
                form_covers(circuits->items[m].form, openings->items[k].condition);
}

static void *create(const ModelHost *host, Error *error)
{
    Circuits *circuits = circuits_create(host->pressure, error);
    EACH_TRANSPORT (transport, host)
        if (circuits && transport->conditions->openings)
            mark_outlets(circuits, transport->conditions->openings);
    return circuits;
}

static void destroy(void *state)
{
    circuits_destroy(state);
}

/* A potential flow for each outlet, and the defect. */
static double bytes_per_element(const Session *session)
{
    const int outlets = session_count_forms(session, FORM_OUTLET), dim = session->mesh->dim;
    return sizeof(double) * ((outlets + 1) * dim * model_points(session) +
                             outlets * integer_power(session->settings.norder - 2, dim));
}

static bool start(void *state, const Start *fields, Error *error)
{
    return circuits_start(state, fields->time, fields->pressure_known, fields->restarted, error);
}

static void before_flow(void *state, const BdfExt *scheme)
{
    circuits_predict(state, scheme);
}

static bool after_flow(void *state, const BdfExt *scheme, Error *error)
{
    return circuits_correct(state, scheme, error);
}

static void undo_stage(void *state)
{
    circuits_undo_stage(state);
}

static void drop_middle_stage(void *state)
{
    circuits_drop_middle_stage(state);
}

static void match(const void *state, Checkpoint *checkpoint)
{
    const Circuits *circuits = state;
    checkpoint_match(checkpoint, "outlets", circuits ? circuits->count : 0,
                     "the number of outlets");
}

static void checkpoint_states(void *all, Checkpoint *checkpoint)
{
    Circuits *circuits = all;
    for (int k = 0; k < circuits->count; k++) {
        CircuitState *state = &circuits->states[k];
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.flow", k + 1).text, 1, &state->flow);
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.level0", k + 1).text, 1,
                           &state->pressure);
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.level1", k + 1).text, 1,
                           &state->earlier);
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.pc", k + 1).text, LEVELS,
                           state->stored);
    }
}

static void history(const void *all, Columns *columns)
{
    const Circuits *circuits = all;
    for (int k = 0; k < circuits->count; k++) {
        const Circuit *circuit = &circuits->items[k];
        const CircuitState *state = &circuits->states[k];
        const char *name = circuit->form->name;
        columns->put(columns, name, "flow", state->flow);
        columns->put(columns, name, "pressure", circuit->proximal * state->flow + state->stored[0]);
        if (circuit->capacitance > 0)
            columns->put(columns, name, "pc", state->stored[0]);
    }
}

const Model circuits_model = {
    .description = &circuits_description,
    .create = create,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .bars_splitting = "an outlet with a circuit",
    .start = start,
    .before_flow = before_flow,
    .after_flow = after_flow,
    .undo_stage = undo_stage,
    .drop_middle_stage = drop_middle_stage,
    .match = match,
    .checkpoint = checkpoint_states,
    .history = history,
};
