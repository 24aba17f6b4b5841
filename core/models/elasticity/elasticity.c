#include "models/elasticity/elasticity.h"

static bool is_loose(const Transport *body)
{
    const int translations = body->space->radius ? 1 : body->components;
    for (int c = 0; c < translations && !body->conditions->slanted; c++)
        if (body->conditions->masks[c]->empty)
            return true;
    return false;
}

bool elasticity_check(const Transport *body, Error *error)
{
    const char *complaint = NULL;
    if (is_loose(body))
        complaint = "needs the body held along every axis; give faces a DISPLACEMENT or SYMMETRY";
    if (body->space->domain->topology->rotation.present)
        complaint = "cannot take faces that are periodic by a turn; model the whole body";
    if (body->sources->lagged || body->conditions->values_change || body->conditions->fluxes_change)
        complaint = "is linear and static; let loads and conditions depend on the position alone";
    return !complaint || error_input(error, body->session->path, 0, "IFELASTIC %s", complaint);
}
