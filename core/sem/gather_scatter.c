/* Carries out the plan of gather_scatter_plan.h. */
#include "sem/gather_scatter.h"

#include <string.h>

enum { STEPS_PER_ADVANCE = 16 };

static void consume_finished(const GatherScatter *gs, int step, const Pipeline *pipeline)
{
    if (pipeline && pipeline->consume)
        for (int k = gs->first_complete[step]; k < gs->first_complete[step + 1]; k++)
            pipeline->consume(pipeline->context, gs->complete[k]);
}

ALWAYS_INLINE void prefetch_range(const void *first, const void *end)
{
    for (const char *line = first; line < (const char *)end; line += CACHE_LINE)
        prefetch(line);
}

/* A step's part of the plan is too short for the processor to fetch ahead by itself. */
ALWAYS_INLINE void prefetch_plan(const GatherScatter *gs, int step)
{
    prefetch_range(gs->groups + gs->first_group[step], gs->groups + gs->first_group[step + 1]);
    if (gs->first_run[step] < gs->first_run[step + 1]) {
        const NodeRun *last = &gs->runs[gs->first_run[step + 1] - 1];
        prefetch_range(gs->runs[gs->first_run[step]].indices,
                       last->indices + last->count * last->copies);
    }
}

#define SINGLE 0
#include "sem/gather_scatter.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/gather_scatter.inc"
