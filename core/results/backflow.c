#include "results/backflow.h"

#include <math.h>

#include "base/memory.h"

#define OUTFLOWS (BIT(BOUNDARY_OUTFLOW) | BIT(BOUNDARY_OUTFLOW_NORMAL))
#define NOTABLE_SHARE 0.05 /* of all that crosses the outflows */
#define NOTABLE_SPEED 0.01 /* of the mean speed in the domain, below which it may be round-off */

enum { INSPECTION_STEPS = 20 };
enum { ENTERING, CROSSING, AREA, SUMS };

static void add_flows(const Transport *velocity, const Patch *patch, double sums[SUMS])
{
    for (int k = 0; k < patch->count; k++) {
        double outward = 0;
        for (int c = 0; c < velocity->components; c++)
            outward += ((const double *)velocity->u[0][c])[patch->index[k]] * patch->frame[0][c][k];
        sums[ENTERING] += patch->area[k] * fmax(-outward, 0);
        sums[CROSSING] += patch->area[k] * fabs(outward);
        sums[AREA] += patch->area[k];
    }
}

bool backflow_warn(Simulation *simulation)
{
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    if (simulation->step % INSPECTION_STEPS != 0 || !velocity || !velocity->convected ||
        !(velocity->conditions->kinds & OUTFLOWS) || simulation->session->settings.stable_outflow ||
        !simulation->session->settings.transient)
        return false;
    double sums[SUMS] = {0};
    for (int b = 0; b < velocity->conditions->count; b++) {
        const Boundary *boundary = &velocity->conditions->boundaries[b];
        if (BIT(boundary->condition->kind) & OUTFLOWS)
            add_flows(velocity, boundary->patch, sums);
    }
    comm_sum(&simulation->domain->comm, sums, SUMS);
    if (sums[ENTERING] <= NOTABLE_SHARE * sums[CROSSING] ||
        sums[ENTERING] <= NOTABLE_SPEED * velocity->size * sums[AREA])
        return false;
    simulation_note(simulation,
                    string_format("At time %.6g, %.0f %% of the flow through the outflows goes "
                                  "inwards. If the run diverges there, set IFBACKFLOW=T.",
                                  simulation->time, 100 * sums[ENTERING] / sums[CROSSING]));
    return true;
}
