/* Carries out the plan of gather_scatter_plan.h. */
#include "sem/gather_scatter_plan.h"

#include <string.h>

static void hand_over(const GatherScatter *gs, int step, const Pipeline *pipeline)
{
    if (pipeline && pipeline->consume)
        for (int k = gs->first_complete[step]; k < gs->first_complete[step + 1]; k++)
            pipeline->consume(pipeline->context, gs->complete[k]);
}

#define SINGLE 0
#include "sem/gather_scatter.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/gather_scatter.inc"

void gather_scatter_traffic(const GatherScatter *gs, int *neighbours, int *values)
{
    *neighbours = gs->shared.neighbour_count;
    *values = gs->shared.item_count;
}
