#include "verdict/cold_start.h"

#include "base/memory.h"

/* Where the coldest boundary looks like surroundings in kelvin. */
#define LEAST_AMBIENT 260
#define GREATEST_AMBIENT 380
#define STILL_COLD 0.995 /* of that boundary's temperature */

static double coldest_boundary(const Conditions *conditions)
{
    double lowest = INFINITY;
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const BoundaryKind kind = boundary->condition->kind;
        const bool names = boundary->dirichlet == DIRICHLET_ALL || kind == BOUNDARY_CONVECTION ||
                           kind == BOUNDARY_RADIATION || kind == BOUNDARY_INLET_TEMPERATURE;
        for (int k = 0; names && k < boundary->patch->count; k++)
            lowest = fmin(lowest, boundary->values[0][k]);
    }
    return -comm_max_one(&conditions->space->domain->comm, -lowest);
}

void cold_start_warn(const Simulation *simulation, StringList *warnings)
{
    const Session *session = simulation->session;
    const Transport *heat = simulation->fields[FIELD_TEMPERATURE];
    const Value *initial = session->fields[FIELD_TEMPERATURE].initial;
    /* The lower bound tells of a restart, which --continue has forgotten. */
    if (!heat || !session->settings.transient || initial->statement || initial->routine ||
        initial->number != 0 || simulation->bounds[FIELD_TEMPERATURE].low != 0)
        return;
    const double ambient = coldest_boundary(heat->conditions);
    const double lowest = extremes_at_nodes(heat->space, heat->u[0][0]).low;
    if (ambient >= LEAST_AMBIENT && ambient <= GREATEST_AMBIENT && lowest < STILL_COLD * ambient)
        string_list_add(warnings, string_format("The temperature has no initial value, so it began "
                                                "at 0 and is still as low as %.4g, "
                                                "while its boundaries, from %.6g up, seem to be in "
                                                "kelvin; in pre, use `initial TEMP=%.6g`, "
                                                "or `initial TEMP=1e-9` if 0 is meant.",
                                                lowest, ambient, ambient));
}
