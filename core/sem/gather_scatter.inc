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
    const VEC_BITS pull = __builtin_convertvector(group->partner[0], VEC_BITS);
    const VEC_BITS push = __builtin_convertvector(group->partner[1], VEC_BITS);
    for (int p = 0, count = gs->face_points; p < count; p++) {
        /* The two may be one vector, so each is read just before it is written. */
        VEC *here = a + in_a[p], *there = b + in_b[p];
        const VEC sum = *here + TYPED(pick)(*there, (VEC){0}, pull);
        *here = sum;
        *there = TYPED(pick)(sum, *there, push);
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

static void TYPED(send_shared)(SharedNodes *shared, int count, VEC *const *fields)
{
    REAL *own = shared->own, *outgoing = shared->outgoing;
    for (int c = 0; c < count; c++) {
        const REAL *values = (const REAL *)fields[c];
        for (int node = 0; node < shared->count; node++) {
            REAL sum = 0;
            for (int k = shared->first_copy[node]; k < shared->first_copy[node + 1]; k++)
                sum += values[shared->copies[k]];
            own[node * count + c] = sum;
        }
        for (int item = 0; item < shared->item_count; item++)
            outgoing[item * count + c] = own[shared->item_node[item] * count + c];
    }
    exchange_begin(shared->exchange, outgoing, shared->incoming, (size_t)count * sizeof(REAL));
}

static void TYPED(receive_shared)(SharedNodes *shared, int count, VEC *const *fields)
{
    const REAL *own = shared->own, *incoming = shared->incoming;
    REAL *total = shared->total;
    exchange_end(shared->exchange);
    for (int c = 0; c < count; c++) {
        /* Adding in rank order makes every rank round alike. */
        memset(total, 0, (size_t)shared->count * sizeof *total);
        for (int item = 0; item < shared->lower_items; item++)
            total[shared->item_node[item]] += incoming[item * count + c];
        for (int node = 0; node < shared->count; node++)
            total[node] += own[node * count + c];
        for (int item = shared->lower_items; item < shared->item_count; item++)
            total[shared->item_node[item]] += incoming[item * count + c];
        REAL *values = (REAL *)fields[c];
        for (int node = 0; node < shared->count; node++)
            for (int k = shared->first_copy[node]; k < shared->first_copy[node + 1]; k++)
                values[shared->copies[k]] = total[node];
    }
}

void TYPED(gather_scatter)(GatherScatter *gs, int count, VEC *const *fields,
                           const Pipeline *pipeline)
{
    for (int step = 0; step < gs->batch_count; step++) {
        ask_for_plan(gs, step);
        for (int c = 0; c < count; c++)
            for (int k = gs->first_distant[step]; k < gs->first_distant[step + 1]; k++)
                prefetch(fields[c] + gs->distant[k]);
        if (pipeline && pipeline->produce)
            pipeline->produce(pipeline->context, step);
        if (step == gs->shared.step)
            TYPED(send_shared)(&gs->shared, count, fields);
        else if (gs->shared.count > 0 && step > gs->shared.step && step % STEPS_PER_ADVANCE == 0)
            exchange_advance(gs->shared.exchange);
        for (int c = 0; c < count; c++)
            TYPED(sum_step)(gs, step, fields[c]);
        hand_over(gs, step, pipeline);
    }
    if (gs->shared.count > 0)
        TYPED(receive_shared)(&gs->shared, count, fields);
    hand_over(gs, gs->batch_count, pipeline);
}
