/* The part of gather_scatter.c that serves both precisions. */
#include "precompiled/precision.h"

#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* sum_copies is also called with any count */
#endif

/* Lanes of `first`, or of `second` where the number is LANES or more. */
ALWAYS_INLINE VEC TYPED(pick)(VEC first, VEC second, VEC_BITS lanes)
{
#ifdef __clang__
    VEC moved;
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        moved[lane] = first[lanes[lane] & (LANES - 1)];
    const VEC_BITS stay = lanes >= LANES;
    return (VEC)((stay & (VEC_BITS)second) | (~stay & (VEC_BITS)moved));
#else
    return __builtin_shuffle(first, second, lanes);
#endif
}

static void TYPED(sum_faces)(const GatherScatter *gs, const FaceGroup *group, VEC *field)
{
    VEC *a = field + (size_t)group->batch[0] * gs->points;
    VEC *b = field + (size_t)group->batch[1] * gs->points;
    const int *in_a = group->points[0], *in_b = group->points[1];
    const VEC_BITS from_b = __builtin_convertvector(group->partner[0], VEC_BITS);
    const VEC_BITS from_a = __builtin_convertvector(group->partner[1], VEC_BITS);
    for (int p = 0, count = gs->face_points; p < count; p++) {
        /* The two may be one vector, so each is read just before it is written. */
        VEC *here = a + in_a[p], *there = b + in_b[p];
        const VEC sum = *here + TYPED(pick)(*there, (VEC){0}, from_b);
        *here = sum;
        *there = TYPED(pick)(sum, *there, from_a);
    }
}

ALWAYS_INLINE void TYPED(sum_copies)(int copies, const NodeRun *run, REAL *values)
{
    const int *index = run->indices, *end = index + run->count * copies;
    for (; index < end; index += copies) {
        REAL sum = values[index[0]];
        UNROLL
        for (int k = 1; k < copies; k++)
            sum += values[index[k]];
        UNROLL
        for (int k = 0; k < copies; k++)
            values[index[k]] = sum;
    }
}

static void TYPED(sum_step)(const GatherScatter *gs, int step, VEC *field)
{
    for (int g = gs->first_group[step]; g < gs->first_group[step + 1]; g++)
        TYPED(sum_faces)(gs, &gs->groups[g], field);
    for (int r = gs->first_run[step]; r < gs->first_run[step + 1]; r++) {
        const NodeRun *run = &gs->runs[r];
        if (run->copies == 4)
            TYPED(sum_copies)(4, run, (REAL *)field);
        else if (run->copies == 2)
            TYPED(sum_copies)(2, run, (REAL *)field);
        else if (run->copies == 8)
            TYPED(sum_copies)(8, run, (REAL *)field);
        else
            TYPED(sum_copies)(run->copies, run, (REAL *)field);
    }
}

/* Adds up a batch's copies while it is in cache, and sends the sums after the last such batch. */
static void TYPED(collect_shared)(SharedNodes *shared, int step, int count, VEC *const *fields)
{
    const SharedCopy *end = shared->copies + shared->first_copy[step + 1];
    if (step == 0)
        memset(shared->own, 0, (size_t)count * shared->count * sizeof(REAL));
    for (int c = 0; c < count; c++) {
        const REAL *values = (const REAL *)fields[c];
        REAL *own = (REAL *)shared->own + c * shared->count, *outgoing = shared->outgoing;
        for (const SharedCopy *copy = shared->copies + shared->first_copy[step]; copy < end; copy++)
            own[copy->node] += values[copy->index];
        for (int item = 0; step == shared->step && item < shared->item_count; item++)
            outgoing[item * count + c] = own[shared->item_node[item]];
    }
    if (step == shared->step)
        exchange_begin(shared->exchange, shared->outgoing, shared->incoming, count * sizeof(REAL));
}

static void TYPED(receive_shared)(SharedNodes *shared, int count, VEC *const *fields)
{
    const SharedCopy *end = shared->copies + shared->first_copy[shared->step + 1];
    const REAL *incoming = shared->incoming;
    exchange_end(shared->exchange);
    for (int c = 0; c < count; c++) {
        /* Adding in rank order makes every rank round alike. */
        REAL *total = (REAL *)shared->own + c * shared->count, *values = (REAL *)fields[c];
        if (shared->lower_items > 0) {
            REAL *lower = memset(shared->lower, 0, (size_t)shared->count * sizeof *lower);
            for (int item = 0; item < shared->lower_items; item++)
                lower[shared->item_node[item]] += incoming[item * count + c];
            for (int node = 0; node < shared->count; node++)
                total[node] += lower[node];
        }
        for (int item = shared->lower_items; item < shared->item_count; item++)
            total[shared->item_node[item]] += incoming[item * count + c];
        for (const SharedCopy *copy = shared->copies; copy < end; copy++)
            values[copy->index] = total[copy->node];
    }
}

void TYPED(gather_scatter)(GatherScatter *gs, int count, VEC *const *fields,
                           const Pipeline *pipeline)
{
    for (int step = 0; step < gs->batch_count; step++) {
        prefetch_plan(gs, step);
        for (int c = 0; c < count; c++)
            for (int k = gs->first_distant[step]; k < gs->first_distant[step + 1]; k++)
                prefetch(fields[c] + gs->distant[k]);
        if (pipeline && pipeline->produce)
            pipeline->produce(pipeline->context, step);
        if (step <= gs->shared.step)
            TYPED(collect_shared)(&gs->shared, step, count, fields);
        else if (gs->shared.count > 0 && step % STEPS_PER_ADVANCE == 0)
            exchange_advance(gs->shared.exchange);
        for (int c = 0; c < count; c++)
            TYPED(sum_step)(gs, step, fields[c]);
        consume_finished(gs, step, pipeline);
    }
    if (gs->shared.count > 0)
        TYPED(receive_shared)(&gs->shared, count, fields);
    consume_finished(gs, gs->batch_count, pipeline);
}
