/* Inflows in the solver. They supply Dirichlet values, and have no state that changes. */
#include "models/model.h"
#include "models/inflows/description.h"
#include "models/inflows/inflow.h"

static void *create(const ModelHost *host, Error *error)
{
    return inflows_create(host->pressure->velocity, error);
}

static void destroy(void *state)
{
    inflows_destroy(state);
}

const Model inflows_model = {
    .description = &inflows_description,
    .create = create,
    .destroy = destroy,
};
