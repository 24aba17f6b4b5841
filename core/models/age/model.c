/* The age is transported like any scalar, so all that is left for the solver's side is to refuse a
 * steady state that does not exist: where no fluid enters, it grows old for ever. */
#include "models/model.h"

#include <math.h>

#include "models/age/description.h"
#include "session/check/combination.h"

/* Of the integral of |u| over the faces that fluid may pass. Less is the error in a tangent. */
#define LEAST_INFLOW 1e-4

/* It has no state of its own. */
static void *create(const ModelHost *host, Error *error)
{
    (void)error;
    return (void *)host;
}

/* By the velocity at the start, which has its boundary values. */
static bool is_fed(const ModelHost *host)
{
    const Conditions *conditions = registry_find(host->registry, AGE)->transport->conditions;
    const NamedField *velocity = registry_find(host->registry, "velocity");
    double sums[2] = {0}; /* of the inward velocity, and of the speed */
    for (int b = 0; b < conditions->count; b++) {
        const Patch *patch = conditions->boundaries[b].patch;
        if (conditions->boundaries[b].condition->kind != BOUNDARY_INLET_TEMPERATURE)
            continue;
        for (int k = 0; k < patch->count; k++) {
            double outward = 0, speed = 0;
            for (int c = 0; c < velocity->components; c++) {
                const double u = ((const double *)velocity->values[c])[patch->index[k]];
                outward += u * patch->frame[0][c][k];
                speed = hypot(speed, u);
            }
            sums[0] += patch->area[k] * fmax(-outward, 0);
            sums[1] += patch->area[k] * speed;
        }
    }
    comm_sum(&host->space->domain->comm, sums, 2);
    return sums[0] > LEAST_INFLOW * sums[1];
}

static bool start(void *state, const Start *at, Error *error)
{
    (void)at;
    const ModelHost *host = state;
    const Session *session = host->session;
    const bool closed =
        !session->settings.transient && !age_has_faces(session, OPEN_KINDS) && !is_fed(host);
    return session_refuse_conflicts(session, 1, &(Conflict){closed, "IFAGE", NO_STEADY_AGE}, error);
}

const Model age_model = {
    .description = &age_description,
    .create = create,
    .start = start,
};
