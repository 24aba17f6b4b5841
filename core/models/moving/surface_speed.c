/* At a node of a surface the condition is N . w = g, where N sums the faces' normals times their
 * areas and g their normal speeds likewise, so that the volume follows the flux exactly. A front
 * moves into the solid at the speed (sum of the heat fluxes into it) / RHOL.
 *
 * A node that cannot follow, as at the lip of an inlet, hands its part of g to its neighbours. */
#include "models/moving/surface_speed.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "models/moving/surface.h"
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
    return -coefficient_at(&heat->coefficients->diffusivity, index) * slope /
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

static bool sets_speed(const Boundary *boundary)
{
    const BoundaryKind kind = boundary->condition->kind;
    return boundary_is_front(kind) || boundary_follows_fluid(kind);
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

static void clear_driven(const MeshBounds *bounds, Vec *const *v)
{
    for (int batch = 0; batch < bounds->space->batch_count; batch++)
        for (int c = 0; c < bounds->space->dim; c++)
            mask_clear(bounds->driven, batch, v[c]);
}

static void add_normals(MeshBounds *bounds, const Boundary *boundary)
{
    const Space *space = bounds->space;
    const Patch *patch = boundary->patch;
    const int nodes = space->points / space->n;
    for (int face = 0; face < patch->face_count; face++) {
        const bool leading = surface_leads(space, boundary, face);
        for (int k = face * nodes; leading && k < (face + 1) * nodes; k++)
            for (int c = 0; c < space->dim; c++)
                ((double *)bounds->normal[c])[patch->index[k]] +=
                    patch->bare_area[k] * patch->frame[0][c][k];
    }
}

/* Sets `normal` to N, and `way` to the part of it along which a node may move. */
static void find_normals(MeshBounds *bounds)
{
    const Space *space = bounds->space;
    clear_driven(bounds, bounds->normal);
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++) {
        const Transport *transport = bounds->fields[field];
        for (int b = 0; transport && b < transport->conditions->count; b++)
            if (sets_speed(&transport->conditions->boundaries[b]))
                add_normals(bounds, &transport->conditions->boundaries[b]);
    }
    constraints_assemble(bounds->guides, space, space->dim, bounds->normal, false, NULL);
    for (int c = 0; c < space->dim; c++)
        for (int k = 0; k < bounds->driven->count; k++)
            ((double *)bounds->way[c])[bounds->driven->indices[k]] =
                ((const double *)bounds->normal[c])[bounds->driven->indices[k]];
    guide(bounds, bounds->way);
}

static bool can_follow(const MeshBounds *bounds, int index)
{
    const Vector normal = vector_at(bounds->space, bounds->normal, index),
                 way = vector_at(bounds->space, bounds->way, index);
    return vector_dot(way, way) > GRAZING * vector_dot(normal, normal) &&
           mask_find(bounds->with_fluid, index) < 0;
}

/* 1 where a flow leaves a face straight across its rim, -1 where it enters so, and 0 within it. */
static double leaving(const Space *space, const Patch *patch, int node, Vector flow)
{
    const int n = space->n, per_face = space->points / n;
    double sum = 0;
    for (int stride = 1; stride < per_face; stride *= n) {
        const int at = node % per_face / stride % n;
        const int inner = node + (at == 0 ? stride : at == n - 1 ? -stride : 0);
        Vector way;
        for (int c = 0; c < 3; c++)
            way.x[c] = patch->position[c][node] - patch->position[c][inner];
        if (vector_dot(flow, way) != 0)
            sum += vector_dot(vector_unit(flow), vector_unit(way));
    }
    return fmax(-1, fmin(sum, 1));
}

/* Where faces meet, the one that the fluid comes from counts for more. With the plain mean, ripples
 * from node to node would run upstream undamped on a surface that has no tension. Each face as a
 * whole gives back the volume that this takes. */
static void lean_upstream(const MeshBounds *bounds, const Patch *patch, int first, Vec *const *w,
                          double *speeds)
{
    const Space *space = bounds->space;
    const int nodes = space->points / space->n;
    double volume = 0, area = 0;
    for (int k = first; k < first + nodes; k++) {
        const int index = patch->index[k];
        const Vector flow =
            vector_minus(vector_at(space, bounds->fields[FIELD_VELOCITY]->u[0], index),
                         vector_at(space, w, index));
        area += patch->area[k];
        const double share = leaving(space, patch, k, flow);
        if (share == 0)
            continue;
        const Vector kink = vector_minus(patch_normal(patch, k),
                                         vector_unit(vector_at(space, bounds->normal, index)));
        const double extra = share * vector_dot(kink, flow);
        speeds[k - first] += extra;
        volume += patch->area[k] * extra;
    }
    for (int k = 0; k < nodes; k++)
        speeds[k] -= volume / area;
}

/* Spreads a flux over the nodes of a face that can follow and are the fewest places from one. */
static void hand_on(const Space *space, const double *areas, const bool *follows, int from,
                    double flux, double *speeds)
{
    const int n = space->n, nodes = space->points / n;
    int places[MAX_ORDER * MAX_ORDER], fewest = 2 * n;
    for (int k = 0; k < nodes; k++) {
        places[k] = follows[k] && areas[k] > 0 ? abs(k % n - from % n) + abs(k / n - from / n) : -1;
        if (places[k] >= 0 && places[k] < fewest)
            fewest = places[k];
    }
    double area = 0;
    for (int k = 0; k < nodes; k++)
        area += places[k] == fewest ? areas[k] : 0;
    for (int k = 0; k < nodes; k++)
        if (places[k] == fewest)
            speeds[k] += flux / area;
}

/* What would pass through a face at its nodes that cannot follow moves their neighbours. */
static void close_leaks(const MeshBounds *bounds, const Patch *patch, int first, double *speeds)
{
    const Space *space = bounds->space;
    const int nodes = space->points / space->n;
    bool follows[MAX_ORDER * MAX_ORDER];
    for (int k = 0; k < nodes; k++)
        follows[k] = can_follow(bounds, patch->index[first + k]);
    for (int k = 0; k < nodes; k++) {
        if (follows[k])
            continue;
        const double own = vector_dot(patch_normal(patch, first + k),
                                      vector_at(space, bounds->given, patch->index[first + k]));
        hand_on(space, patch->area + first, follows, k, patch->area[first + k] * (speeds[k] - own),
                speeds);
    }
}

/* `w` is a guess at the mesh velocity; NULL asks for the volumes' extra speed alone. */
static void add_face(MeshBounds *bounds, const Transport *transport, const Boundary *boundary,
                     int face, Vec *const *w, int *mapped)
{
    const Space *space = bounds->space;
    const Patch *patch = boundary->patch;
    const BoundaryKind kind = boundary->condition->kind;
    const int nodes = space->points / space->n, first = face * nodes;
    const double sign =
        kind == BOUNDARY_MELTING_SOLID && surface_leads(space, boundary, face) ? -1 : 1;
    const bool conserving = bounds->volumes && surface_is_fluid(kind);
    double speeds[MAX_ORDER * MAX_ORDER] = {0};
    for (int k = first; k < first + nodes; k++) {
        if (!w)
            speeds[k - first] =
                conserving ? volumes_extra_speed(bounds->volumes, patch->faces[face]) : 0;
        else if (boundary_is_front(kind))
            speeds[k - first] = sign * melting_speed(bounds, transport, boundary, k, mapped);
        else
            speeds[k - first] = vector_dot(patch_normal(patch, k),
                                           vector_at(space, transport->u[0], patch->index[k]));
    }
    if (conserving && w)
        lean_upstream(bounds, patch, first, w, speeds);
    if (conserving)
        close_leaks(bounds, patch, first, speeds);
    if (space->radius)
        smooth_pole(space, patch->area + first, speeds);
    for (int k = first; k < first + nodes; k++)
        ((double *)bounds->speed)[patch->index[k]] += patch->bare_area[k] * speeds[k - first];
}

/* Sets `speed` to g. */
static void find_speeds(MeshBounds *bounds, Vec *const *w)
{
    for (int batch = 0; batch < bounds->space->batch_count; batch++)
        mask_clear(bounds->driven, batch, bounds->speed);
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++) {
        const Transport *transport = bounds->fields[field];
        for (int b = 0; transport && b < transport->conditions->count; b++) {
            const Boundary *boundary = &transport->conditions->boundaries[b];
            for (int face = 0, mapped = -1;
                 sets_speed(boundary) && face < boundary->patch->face_count; face++)
                add_face(bounds, transport, boundary, face, w, &mapped);
        }
    }
    restriction_assemble(bounds->space->restriction, 1, &bounds->speed, NULL);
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
        const double share = wet && partial ? restriction_local_part(velocity->space->restriction,
                                                                     i, vec_all(1))[index % LANES]
                                            : 1;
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
    find_normals(bounds);
    find_speeds(bounds, w);
    for (int k = 0; k < bounds->on_surface->count; k++) {
        const int index = bounds->on_surface->indices[k];
        if (!can_follow(bounds, index))
            continue;
        const Vector way = vector_at(space, bounds->way, index);
        const double lacking = ((const double *)bounds->speed)[index] -
                               vector_dot(vector_at(space, bounds->normal, index),
                                          vector_at(space, bounds->given, index));
        for (int c = 0; c < space->dim; c++)
            ((double *)bounds->given[c])[index] += way.x[c % 3] * lacking / vector_dot(way, way);
    }
}

/* A surface whose nodes go with the fluid gains its volume within each face, away from the rim. */
static void swell_carried_face(const MeshBounds *bounds, const Patch *patch, int face,
                               Vec *const *extra)
{
    const Space *space = bounds->space;
    const int n = space->n, nodes = space->points / n, first = face * nodes;
    const double *points = space->rule.points;
    double bulge[MAX_ORDER * MAX_ORDER], area = 0, volume = 0;
    for (int k = 0; k < nodes; k++) {
        bulge[k] = (1 - points[k % n] * points[k % n]) *
                   (space->dim == 3 ? 1 - points[k / n] * points[k / n] : 1);
        area += patch->area[first + k];
        volume += patch->area[first + k] * bulge[k];
    }
    const double speed = volumes_extra_speed(bounds->volumes, patch->faces[face]) * area / volume;
    for (int k = 0; k < nodes; k++)
        for (int c = 0; c < space->dim; c++)
            ((double *)extra[c])[patch->index[first + k]] +=
                speed * bulge[k] * patch->frame[0][c][first + k];
}

/* Its pole cannot go with the fluid, any more than that of another surface. */
static void smooth_carried_pole(const MeshBounds *bounds, const Patch *patch, int face,
                                Vec *const *extra)
{
    const int n = bounds->space->n, *index = patch->index + face * n;
    const double *axial = (const double *)bounds->given[0];
    double speeds[MAX_ORDER] = {0};
    for (int k = 0; k < n; k++)
        speeds[k] = axial[index[k]];
    smooth_pole(bounds->space, patch->area + face * n, speeds);
    for (int k = 0; k < n; k++)
        ((double *)extra[0])[index[k]] += speeds[k] - axial[index[k]];
}

/* Adds to `given` the local extra[axis] that `adjust` finds for each face of such surfaces. */
static void adjust_carried(MeshBounds *bounds,
                           void (*adjust)(const MeshBounds *bounds, const Patch *patch, int face,
                                          Vec *const *extra))
{
    const Space *space = bounds->space;
    const Conditions *conditions = bounds->fields[FIELD_VELOCITY]->conditions;
    Vec *const *extra = bounds->way;
    clear_driven(bounds, extra);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const bool carried =
            surface_is_fluid(boundary->condition->kind) && boundary->condition->mesh_flag == '-';
        for (int face = 0; carried && face < boundary->patch->face_count; face++)
            adjust(bounds, boundary->patch, face, extra);
    }
    constraints_assemble(bounds->guides, space, space->dim, extra, false, NULL);
    for (int c = 0; c < space->dim; c++)
        for (int k = 0; k < bounds->with_fluid->count; k++)
            ((double *)bounds->given[c])[bounds->with_fluid->indices[k]] +=
                ((const double *)extra[c])[bounds->with_fluid->indices[k]];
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
    for (int k = 0; k < carried->count; k++)
        for (int c = 0; c < space->dim; c++)
            ((double *)bounds->given[c])[carried->indices[k]] = kept[k].x[c % 3];
    free(kept);
    if (!bounds->on_surface->empty)
        follow_surfaces(bounds, w);
    if (bounds->volumes && space->radius && !carried->empty)
        adjust_carried(bounds, smooth_carried_pole);
}

void surface_speed_swell(MeshBounds *bounds)
{
    clear_driven(bounds, bounds->given);
    if (!bounds->on_surface->empty)
        follow_surfaces(bounds, NULL);
    if (!bounds->with_fluid->empty)
        adjust_carried(bounds, swell_carried_face);
}
