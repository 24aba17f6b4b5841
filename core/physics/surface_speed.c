/* At a node of a surface the condition is N . w = g, where N sums the faces' normals times their
 * areas and g their normal speeds likewise, so that the volume follows the flux exactly. A front
 * moves into the solid at the speed (sum of the heat fluxes into it) / RHOL. */
#include "physics/surface_speed.h"

#include <math.h>

#include "base/memory.h"
#include "physics/surface.h"
#include "sem/derivatives.h"

#define GRAZING 0.01 /* the square of the sine below which a surface cannot move along a wall */

enum { MELTING_POINT, LATENT_HEAT };

/* The heat that leaves the element at a node of a front, over the latent heat. `mapped` is the
 * batch whose gradient is in hand. */
static double melting_speed(const MeshBounds *bounds, const Transport *heat, const Boundary *front,
                            int node, int *mapped)
{
    const Space *space = bounds->space;
    const int index = front->patch->index[node], batch = index / LANES / space->points;
    if (*mapped != batch)
        nodal_gradients(space, *mapped = batch, 1,
                        (Vec *[]){heat->u[0][0] + (size_t)batch * space->points}, bounds->local);
    double slope = 0;
    for (int c = 0; c < space->dim; c++)
        slope +=
            front->patch->frame[0][c][node] *
            ((const double *)(bounds->local + c * space->points))[index % (space->points * LANES)];
    return -coefficient_at(&heat->medium->diffusivity, index) * slope /
           front->values[LATENT_HEAT][node];
}

/* No force acts on a node of the axis, so nothing would straighten a kink there. It takes the speed
 * that keeps the surface's slope. */
static void smooth_pole(const Space *space, const double *areas, double *speeds)
{
    for (int pole = 0; pole < space->n; pole += space->n - 1) {
        if (areas[pole] > 0)
            continue;
        double values[MAX_ORDER], slopes[MAX_ORDER], slope = 0;
        rule_basis(&space->rule, space->rule.points[pole], values, slopes);
        for (int k = 0; k < space->n; k++)
            slope += slopes[k] * speeds[k];
        speeds[pole] -= slope / slopes[pole];
    }
}

static void add_face(MeshBounds *bounds, const Transport *transport, const Boundary *boundary,
                     int face, int *mapped)
{
    const Space *space = bounds->space;
    const Patch *patch = boundary->patch;
    const BoundaryKind kind = boundary->condition->kind;
    const int nodes = space->points / space->n, first = face * nodes;
    const bool leading = surface_leads(space, boundary, face);
    double speeds[MAX_ORDER * MAX_ORDER] = {0};
    for (int k = first; k < first + nodes; k++) {
        double *speed = &speeds[k - first];
        if (boundary_is_front(kind))
            *speed = melting_speed(bounds, transport, boundary, k, mapped) *
                     (kind == BOUNDARY_MELTING_SOLID && leading ? -1 : 1);
        for (int c = 0; c < space->dim && leading; c++) {
            ((double *)bounds->normal[c])[patch->index[k]] +=
                patch->bare_area[k] * patch->frame[0][c][k];
            if (!boundary_is_front(kind))
                *speed +=
                    patch->frame[0][c][k] * ((const double *)transport->u[0][c])[patch->index[k]];
        }
    }
    if (space->radius)
        smooth_pole(space, patch->area + first, speeds);
    for (int k = first; k < first + nodes; k++)
        ((double *)bounds->speed)[patch->index[k]] += patch->bare_area[k] * speeds[k - first];
}

static void add_surface(MeshBounds *bounds, const Transport *transport, const Boundary *boundary)
{
    for (int face = 0, mapped = -1; face < boundary->patch->face_count; face++)
        add_face(bounds, transport, boundary, face, &mapped);
}

static Vector vector_at(const Space *space, Vec *const *field, int index)
{
    Vector v = {{0}};
    for (int c = 0; c < (space->dim == 3 ? 3 : 2); c++)
        v.x[c] = ((const double *)field[c])[index];
    return v;
}

/* The direction in which a node of a face's rim leaves the face; zero for the other nodes. */
static Vector way_out(const Space *space, const Patch *patch, int node)
{
    const int n = space->n, per_face = space->points / n;
    Vector way = {{0}};
    for (int stride = 1; stride < per_face; stride *= n) {
        const int at = node % per_face / stride % n;
        const int inner = node + (at == 0 ? stride : at == n - 1 ? -stride : 0);
        for (int c = 0; c < 3; c++)
            way.x[c] += patch->position[c][node] - patch->position[c][inner];
    }
    return way;
}

/* Where faces meet, the one that the fluid comes from counts for more. With the plain mean, ripples
 * from node to node would run upstream undamped on a surface that has no tension. Each face as a
 * whole gives back the volume that this takes. */
static void lean_upstream(MeshBounds *bounds, const Patch *patch, int face, Vec *const *w)
{
    const Space *space = bounds->space;
    const int nodes = space->points / space->n, first = face * nodes;
    double *speed = (double *)bounds->speed, volume = 0, area = 0;
    for (int k = first; k < first + nodes; k++) {
        const int index = patch->index[k];
        const Vector way = way_out(space, patch, k);
        const Vector flow =
            vector_minus(vector_at(space, bounds->fields[FIELD_VELOCITY]->u[0], index),
                         vector_at(space, w, index));
        area += patch->area[k];
        if (vector_dot(flow, way) == 0)
            continue;
        const Vector kink = vector_minus(patch_normal(patch, k),
                                         vector_unit(vector_at(space, bounds->normal, index)));
        const double extra =
            vector_dot(kink, flow) * vector_dot(vector_unit(flow), vector_unit(way));
        speed[index] += patch->bare_area[k] * extra;
        volume += patch->area[k] * extra;
    }
    for (int k = first; k < first + nodes; k++)
        speed[patch->index[k]] -= patch->bare_area[k] * volume / area;
}

/* `w` is a guess at the mesh velocity. */
static void sum_surfaces(MeshBounds *bounds, Vec *const *w)
{
    const Space *space = bounds->space;
    for (int batch = 0; batch < space->batch_count; batch++) {
        mask_clear(bounds->driven, batch, bounds->speed);
        for (int c = 0; c < space->dim; c++)
            mask_clear(bounds->driven, batch, bounds->normal[c]);
    }
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++) {
        const Transport *transport = bounds->fields[field];
        for (int b = 0; transport && b < transport->conditions->count; b++) {
            const Boundary *boundary = &transport->conditions->boundaries[b];
            if (boundary_is_front(boundary->condition->kind) ||
                boundary_follows_fluid(boundary->condition->kind))
                add_surface(bounds, transport, boundary);
        }
    }
    constraints_assemble(bounds->guides, space, space->dim, bounds->normal, false, NULL);
    const Transport *velocity = bounds->fields[FIELD_VELOCITY];
    const bool leans = velocity && !velocity->session->settings.classic;
    for (int b = 0; leans && b < velocity->conditions->count; b++) {
        const Boundary *boundary = &velocity->conditions->boundaries[b];
        const BoundaryKind kind = boundary->condition->kind;
        const bool carried = kind == BOUNDARY_FREE_SURFACE || kind == BOUNDARY_FLUID_LAYER;
        for (int face = 0; carried && face < boundary->patch->face_count; face++)
            lean_upstream(bounds, boundary->patch, face, w);
    }
    gather_scatter(space->gather_scatter, 1, &bounds->speed, NULL);
}

/* Keeps the part of a vector field that the still faces allow. */
static void guide(const MeshBounds *bounds, Vec *const *v)
{
    for (int batch = 0; batch < bounds->space->batch_count; batch++) {
        constraints_project(bounds->guides, batch, v);
        for (int c = 0; c < bounds->space->dim; c++)
            mask_clear(bounds->still[c], batch, v[c]);
    }
}

/* The fluid's velocity on every copy of a driven node, those in solids too. */
static void take_fluid_velocity(MeshBounds *bounds, Vec *const *to)
{
    const Space *space = bounds->space;
    const Transport *velocity = bounds->fields[FIELD_VELOCITY];
    const bool partial = velocity && velocity->space != space;
    for (int k = 0; k < bounds->driven->count; k++) {
        const int index = bounds->driven->indices[k];
        const size_t i = (size_t)index / LANES;
        const bool wet = velocity && i < velocity->space->size;
        const double share =
            wet && partial ? space_exact_share(velocity->space, i)[index % LANES] : 1;
        for (int c = 0; c < space->dim; c++)
            ((double *)to[c])[index] = wet ? share * ((const double *)velocity->u[0][c])[index] : 0;
    }
    if (partial)
        constraints_assemble(bounds->guides, space, space->dim, to, false, NULL);
}

/* Starts from the fluid's velocity, which is right at a corner of a surface, and corrects it in the
 * direction in which the node can move across the surface. */
static void follow_surfaces(MeshBounds *bounds, Vec *const *w)
{
    const Space *space = bounds->space;
    const Mask *nodes = bounds->on_surface;
    double *lacking = NEW_ARRAY(double, (size_t)2 * nodes->count), *square = lacking + nodes->count;
    sum_surfaces(bounds, w);
    for (int k = 0; k < nodes->count; k++) {
        const Vector normal = vector_at(space, bounds->normal, nodes->indices[k]);
        lacking[k] = ((const double *)bounds->speed)[nodes->indices[k]] -
                     vector_dot(normal, vector_at(space, bounds->given, nodes->indices[k]));
        square[k] = vector_dot(normal, normal);
    }
    guide(bounds, bounds->normal);
    for (int k = 0; k < nodes->count; k++) {
        const Vector way = vector_at(space, bounds->normal, nodes->indices[k]);
        const double reach = vector_dot(way, way);
        for (int c = 0; reach > GRAZING * square[k] && c < space->dim; c++)
            ((double *)bounds->given[c])[nodes->indices[k]] += way.x[c % 3] * lacking[k] / reach;
    }
    free(lacking);
}

void surface_speed_find(MeshBounds *bounds, Vec *const *w)
{
    const Space *space = bounds->space;
    const Mask *carried = bounds->with_fluid;
    take_fluid_velocity(bounds, bounds->given);
    Vector *kept = NEW_ARRAY(Vector, carried->count);
    for (int k = 0; k < carried->count; k++)
        kept[k] = vector_at(space, bounds->given, carried->indices[k]);
    guide(bounds, bounds->given);
    if (!bounds->on_surface->empty)
        follow_surfaces(bounds, w);
    for (int k = 0; k < carried->count; k++)
        for (int c = 0; c < space->dim; c++)
            ((double *)bounds->given[c])[carried->indices[k]] = kept[k].x[c % 3];
    free(kept);
}
