/* The part of constraints.c that serves both precisions. */
#include "precompiled/precision.h"

static void TYPED(map_nodes)(const NodeMaps *maps, int dim, int batch, bool transpose,
                             VEC *const *u)
{
    for (int k = maps->nodes->first[batch]; k < maps->nodes->first[batch + 1]; k++) {
        double old[3] = {0};
        for (int c = 0; c < dim; c++)
            old[c] = ((REAL *)u[c])[maps->nodes->indices[k]];
        for (int c = 0; c < dim; c++) {
            double sum = 0;
            for (int e = 0; e < 3; e++)
                sum += (transpose ? maps->matrix[k][e][c] : maps->matrix[k][c][e]) * old[e];
            ((REAL *)u[c])[maps->nodes->indices[k]] = (REAL)sum;
        }
    }
}

void TYPED(constraints_project)(const Constraints *constraints, int batch, VEC *const *u)
{
    if (constraints)
        TYPED(map_nodes)(&constraints->projectors, constraints->space->dim, batch, false, u);
}

static void TYPED(produce)(void *context, int batch)
{
    const Assembly *assembly = context;
    if (assembly->inner && assembly->inner->produce)
        assembly->inner->produce(assembly->inner->context, batch);
    TYPED(map_nodes)
    (&assembly->constraints->rotations, assembly->constraints->space->dim, batch, false,
     assembly->fields);
}

static void TYPED(consume)(void *context, int batch)
{
    const Assembly *assembly = context;
    TYPED(map_nodes)
    (&assembly->constraints->rotations, assembly->constraints->space->dim, batch, true,
     assembly->fields);
    if (assembly->project)
        TYPED(constraints_project)(assembly->constraints, batch, assembly->fields);
    if (assembly->inner && assembly->inner->consume)
        assembly->inner->consume(assembly->inner->context, batch);
}

void TYPED(constraints_assemble)(const Constraints *constraints, const Space *space, int count,
                                 VEC *const *u, bool project, const Pipeline *pipeline)
{
    Assembly assembly = {constraints, u, project, pipeline};
    const Pipeline outer = {TYPED(produce), TYPED(consume), &assembly};
    TYPED(restriction_assemble)(space->restriction, count, u, constraints ? &outer : pipeline);
}
