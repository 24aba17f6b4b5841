/* The kinematic condition moves a surface by exactly the flux of an instant. But a volume is not
 * linear in the positions of the nodes, so it drifts by the error of the time scheme, and in
 * axisymmetric and 3-D domains by that of the GLL quadrature. What is due to each body of fluid,
 *
 *     dV/dt = -integral over its walls, inlets and outlets of (u - w) . n,
 *
 * is therefore integrated beside the mesh, by the Adams-Bashforth formula, and the surfaces get an
 * even normal speed that makes each step end with it. With s_a - s_b that speed from body a into b,
 * s = 0 outside the fluid, and A_ab the area between them, the least speeds solve
 *
 *     sum over b of A_ab (s_a - s_b) = (due V_a - predicted V_a) / the time for which they act.
 *
 * They are of the size of the scheme's own error, so its order stays. They enter the mesh velocity,
 * and so act in the next two steps as well; each answer to that is about half the last. */
#include "models/moving/surface_volumes.h"

#include <lapacke.h>
#include <string.h>

#include "base/memory.h"
#include "models/moving/surface.h"
#include "sem/mapping.h"

/* The bodies in a closed vessel cannot all grow. This shares what the vessel lacks by volume. */
#define SLACK 1e-8

static void fill_body(Volumes *volumes, int seed, int *stack)
{
    const Session *session = volumes->velocity->session;
    const Topology *topology = volumes->velocity->space->domain->topology;
    int height = 0;
    volumes->body[stack[height++] = seed] = volumes->count;
    while (height > 0) {
        const int element = stack[--height];
        for (int face = 0; face < 2 * topology->dim; face++) {
            const int next = topology->elements[element].neighbour[face].element;
            if (next >= 0 && volumes->body[next] < 0 && !session_is_solid(session, next) &&
                !surface_bounds_fluid(session, topology, element, face))
                volumes->body[stack[height++] = next] = volumes->count;
        }
    }
    volumes->count++;
}

Volumes *volumes_create(const Transport *velocity)
{
    if (!surface_present(velocity))
        return NULL;
    const int elements = velocity->session->mesh->element_count;
    Volumes *volumes = NEW(Volumes);
    *volumes = (Volumes){.velocity = velocity, .body = NEW_ARRAY(int, elements)};
    int *stack = NEW_ARRAY(int, elements);
    for (int element = 0; element < elements; element++)
        volumes->body[element] = -1;
    for (int element = 0; element < elements; element++)
        if (volumes->body[element] < 0 && !session_is_solid(velocity->session, element))
            fill_body(volumes, element, stack);
    free(stack);
    volumes->due = NEW_ARRAY(double, volumes->count);
    volumes->earlier_due = NEW_ARRAY(double, volumes->count);
    volumes->swelling = NEW_ARRAY(double, volumes->count);
    for (int j = 0; j < LEVELS; j++)
        volumes->gains[j] = NEW_ARRAY(double, volumes->count);
    return volumes;
}

void volumes_destroy(Volumes *volumes)
{
    if (!volumes)
        return;
    free(volumes->body);
    free(volumes->due);
    free(volumes->earlier_due);
    free(volumes->swelling);
    for (int j = 0; j < LEVELS; j++)
        free(volumes->gains[j]);
    free(volumes);
}

static int body_within(const Volumes *volumes, int face)
{
    return volumes->body[volumes->velocity->space->domain->element[face / MAX_FACES]];
}

/* -1 if there is none. */
static int body_beyond(const Volumes *volumes, int face)
{
    const Domain *domain = volumes->velocity->space->domain;
    const int element = domain->element[face / MAX_FACES];
    const int next = domain->topology->elements[element].neighbour[face % MAX_FACES].element;
    return next < 0 ? -1 : volumes->body[next];
}

/* The volume of each of a batch's elements. `scratch` is [1 + dim^2][point]. */
ALWAYS_INLINE Vec shifted_volume(int dim, const Space *space, Vec *const *shift, int batch,
                                 Vec *scratch)
{
    const int points = space->points;
    const size_t first = (size_t)batch * points;
    Vec *jacobian = scratch + points, volume = {0};
    for (int c = 0; c < dim; c++) {
        for (int p = 0; p < points; p++)
            scratch[p] = space->geometry.shape[batch][c * points + p] + shift[c][first + p];
        interpolator_derivatives(space->mapping->from_nodes, ALL_DIRECTIONS, scratch,
                                 jacobian + c * dim * points);
    }
    for (int p = 0; p < points; p++) {
        Vec matrix[9], cofactor[9];
        UNROLL
        for (int k = 0; k < dim * dim; k++)
            matrix[k] = jacobian[k * points + p];
        const Vec part = space->mapping->weights[p] * point_cofactors(dim, matrix, 1, cofactor);
        volume += space->radius ? part * (space->radius[first + p] + shift[1][first + p]) : part;
    }
    return volume;
}

/* The bodies' volumes after a shift of the nodes, or with NULL as they are. */
static void measure(const Volumes *volumes, Vec *const *shift, double *sizes)
{
    const Space *space = volumes->velocity->space;
    Vec *scratch = NEW_ARRAY(Vec, (size_t)(1 + space->dim * space->dim) * space->points);
    memset(sizes, 0, volumes->count * sizeof *sizes);
    for (int batch = 0; batch < space->batch_count; batch++) {
        Vec volume = {0};
        for (int p = 0; !shift && p < space->points; p++)
            volume += space->mass[(size_t)batch * space->points + p];
        if (shift)
            volume = space->dim == 2 ? shifted_volume(2, space, shift, batch, scratch)
                                     : shifted_volume(3, space, shift, batch, scratch);
        for (int slot = batch * LANES;
             slot < (batch + 1) * LANES && slot < space->domain->element_count; slot++)
            sizes[volumes->body[space->domain->element[slot]]] += volume[slot % LANES];
    }
    free(scratch);
    comm_sum(&space->domain->comm, sizes, volumes->count);
}

static void find_gains(const Volumes *volumes, Vec *const *w, double *gains)
{
    const Transport *velocity = volumes->velocity;
    const Space *space = velocity->space;
    memset(gains, 0, volumes->count * sizeof *gains);
    for (int b = 0; b < velocity->conditions->count; b++) {
        const Boundary *boundary = &velocity->conditions->boundaries[b];
        const Patch *patch = boundary->patch;
        if (surface_is_fluid(boundary->condition->kind) || boundary->dirichlet == DIRICHLET_ACROSS)
            continue;
        for (int k = 0; k < patch->count; k++) {
            const Vector flow = vector_minus(vector_at(space, velocity->u[0], patch->index[k]),
                                             vector_at(space, w, patch->index[k]));
            gains[body_within(volumes, patch->faces[k / (space->points / space->n)])] -=
                patch->area[k] * vector_dot(flow, patch_normal(patch, k));
        }
    }
    comm_sum(&space->domain->comm, gains, volumes->count);
}

static void rotate_gains(Volumes *volumes, int turns)
{
    for (int turn = 0; turn < turns; turn++) {
        double *oldest = volumes->gains[LEVELS - 1];
        memmove(volumes->gains + 1, volumes->gains, (LEVELS - 1) * sizeof oldest);
        volumes->gains[0] = oldest;
    }
}

void volumes_advance(Volumes *volumes, const BdfExt *scheme, Vec *const *w)
{
    rotate_gains(volumes, 1);
    for (int j = 0; j < (volumes->started ? 1 : LEVELS); j++)
        find_gains(volumes, w, volumes->gains[j]);
    if (!volumes->started)
        measure(volumes, NULL, volumes->due);
    volumes->started = true;
    const BdfExt forward = bdf_ext_multistep(1, LEVELS, scheme->known, scheme->ages, scheme->time);
    for (int a = 0; a < volumes->count; a++) {
        volumes->earlier_due[a] = volumes->due[a];
        for (int j = 0; j < LEVELS; j++)
            volumes->due[a] += forward.ext[j] * volumes->gains[j][a] / forward.bdf0;
    }
}

void volumes_undo_stage(Volumes *volumes)
{
    memcpy(volumes->due, volumes->earlier_due, volumes->count * sizeof(double));
    rotate_gains(volumes, LEVELS - 1);
}

void volumes_drop_middle_stage(Volumes *volumes)
{
    rotate_gains(volumes, LEVELS - 1);
}

/* The matrix of the equations above, [body][body]; the caller frees it. */
static double *couple_bodies(const Volumes *volumes)
{
    const Conditions *conditions = volumes->velocity->conditions;
    const int count = volumes->count, nodes = conditions->space->points / conditions->space->n;
    double *matrix = NEW_ARRAY(double, (size_t)count *count);
    for (int which = 0; which < conditions->count; which++) {
        const Boundary *boundary = &conditions->boundaries[which];
        const Patch *patch = boundary->patch;
        for (int k = 0; surface_is_fluid(boundary->condition->kind) && k < patch->count; k++) {
            const int a = body_within(volumes, patch->faces[k / nodes]),
                      b = body_beyond(volumes, patch->faces[k / nodes]);
            matrix[a * count + a] += patch->area[k];
            if (b < 0)
                continue;
            matrix[b * count + b] += patch->area[k];
            matrix[a * count + b] -= patch->area[k];
            matrix[b * count + a] -= patch->area[k];
        }
    }
    comm_sum(&conditions->space->domain->comm, matrix, count * count);
    return matrix;
}

void volumes_find_swelling(Volumes *volumes, Vec *const *shift, double time)
{
    const Space *space = volumes->velocity->space;
    const int count = volumes->count;
    double *matrix = couple_bodies(volumes), *rhs = volumes->swelling;
    measure(volumes, shift, rhs);
    for (int a = 0; a < count; a++) {
        matrix[a * count + a] += SLACK * rhs[a] / space->domain->extent;
        rhs[a] = (volumes->due[a] - rhs[a]) / time;
    }
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', count, 1, matrix, count, rhs, count) != 0)
        memset(rhs, 0, count * sizeof *rhs);
    free(matrix);
}

void volumes_checkpoint(Volumes *volumes, Checkpoint *checkpoint)
{
    checkpoint_flag(checkpoint, "volumes.started", &volumes->started);
    checkpoint_numbers(checkpoint, "volumes.due", volumes->count, volumes->due);
    for (int j = 0; j < LEVELS; j++)
        checkpoint_numbers(checkpoint, phrase_format("volumes.gain.level%d", j).text,
                           volumes->count, volumes->gains[j]);
}

double volumes_extra_speed(const Volumes *volumes, int face)
{
    const int beyond = body_beyond(volumes, face);
    return volumes->swelling[body_within(volumes, face)] -
           (beyond < 0 ? 0 : volumes->swelling[beyond]);
}
