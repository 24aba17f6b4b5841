/* At a node of a surface the condition is N . w = g, where N sums the faces' normals times their
 * areas and g their normal speeds likewise, so that the volume follows the flux exactly. A front
 * moves into the solid at the speed (sum of the heat fluxes into it) / RHOL. */
#include "physics/mesh_bounds.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/vector.h"
#include "sem/derivatives.h"

#define FLAT 1e-8    /* 1 - the cosine between normals that count as one */
#define GRAZING 0.01 /* the square of the sine below which a surface cannot move along a wall */

enum { MELTING_POINT, LATENT_HEAT };

/* Faces, [slot]. */
enum { SLIDING, FIXED, CARRIED, FOLLOWING, STICKY, OF_FLUID, SETS };

static bool is_front(BoundaryKind kind)
{
    return kind == BOUNDARY_MELTING_LIQUID || kind == BOUNDARY_MELTING_SOLID;
}

static bool is_fluid_surface(BoundaryKind kind)
{
    return kind == BOUNDARY_FREE_SURFACE || kind == BOUNDARY_FLUID_LAYER ||
           kind == BOUNDARY_MOVING_WALL;
}

static const FaceLink *link_of(const Space *space, int code)
{
    return &space->domain->topology->elements[space->domain->element[code / MAX_FACES]]
                .neighbour[code % MAX_FACES];
}

/* A front between two elements takes its normal from the liquid. */
static bool leads(const Space *space, const Boundary *boundary, int face)
{
    return boundary->condition->kind != BOUNDARY_MELTING_SOLID ||
           link_of(space, boundary->patch->faces[face])->element < 0;
}

static Vector normal_at(const Patch *patch, int node)
{
    return (Vector){{patch->frame[0][0][node], patch->frame[0][1][node], patch->frame[0][2][node]}};
}

static bool is_flat(const Patch *patch, int face)
{
    const int nodes = patch->count / patch->face_count;
    for (int k = 1; k < nodes; k++)
        if (vector_dot(normal_at(patch, face * nodes), normal_at(patch, face * nodes + k)) <
            1 - FLAT)
            return false;
    return true;
}

static int role_of_face(const Space *space, const Boundary *boundary, int face)
{
    const BoundaryKind kind = boundary->condition->kind;
    const char flag = boundary->condition->mesh_flag;
    if (kind == BOUNDARY_MOVING_WALL)
        return flag == '+' ? FOLLOWING : CARRIED;
    if (is_fluid_surface(kind))
        return flag == '-' ? CARRIED : FOLLOWING;
    if (is_front(kind))
        return leads(space, boundary, face) ? FOLLOWING : SETS;
    if (kind == BOUNDARY_FLUID_LAYER_BACK || kind == BOUNDARY_MELTING_WALL)
        return SETS;
    const bool slides = boundary->hold == HOLD_NORMAL || is_flat(boundary->patch, face);
    return (flag ? flag == '+' : slides) ? SLIDING : FIXED;
}

/* The first field that has a condition on a face decides, unless a later one makes it a front or
 * flags it. `identity` gets a number for each combination of conditions. */
static void classify(const MeshBounds *bounds, const Session *session, FaceSet *const *sets,
                     double *identity)
{
    const Space *space = bounds->space;
    const int codes = space->domain->element_count * MAX_FACES;
    int *roles = NEW_ARRAY(int, codes);
    for (int field = 0; field < MAX_FIELDS; field++) {
        const Transport *transport = bounds->fields[field];
        for (int b = 0;
             transport && transport->role.field == field && b < transport->conditions->count; b++) {
            const Boundary *boundary = &transport->conditions->boundaries[b];
            const Condition *condition = boundary->condition;
            const int number = (int)(condition - session->fields[field].conditions);
            for (int f = 0; f < boundary->patch->face_count; f++) {
                const int code = boundary->patch->faces[f], role = role_of_face(space, boundary, f);
                const bool still = roles[code] - 1 == SLIDING || roles[code] - 1 == FIXED;
                if (!roles[code] || is_front(condition->kind) || (condition->mesh_flag && still))
                    roles[code] = 1 + role;
                identity[code] = fmod(31 * identity[code] + number + 1, 65521);
                if (field == FIELD_VELOCITY && boundary->hold == HOLD_ALL &&
                    !is_fluid_surface(condition->kind))
                    sets[STICKY][code / MAX_FACES] |= 1 << code % MAX_FACES;
                if (field == FIELD_VELOCITY && is_fluid_surface(condition->kind))
                    sets[OF_FLUID][code / MAX_FACES] |= 1 << code % MAX_FACES;
            }
        }
    }
    for (int code = 0; code < codes; code++)
        if (roles[code] > 0 && roles[code] <= SETS)
            sets[roles[code] - 1][code / MAX_FACES] |= 1 << code % MAX_FACES;
    free(roles);
}

/* Marks the nodes where sliding faces of one plane differ in their conditions. The spread of the
 * identities and that of the normals are both found from sums and sums of squares. */
static void mark_junctions(const MeshBounds *bounds, const Patch *sliding, const double *identity,
                           float *marks)
{
    const Space *space = bounds->space;
    const int per_face = space->points / space->n;
    Vec *const *sums = bounds->given, *const *normals = bounds->normal;
    for (int k = 0; k < sliding->count; k++) {
        const double value = identity[sliding->faces[k / per_face]];
        ((double *)sums[0])[sliding->index[k]] += value;
        ((double *)sums[1])[sliding->index[k]] += value * value;
        ((double *)bounds->speed)[sliding->index[k]] += 1;
        for (int c = 0; c < space->dim; c++)
            ((double *)normals[c])[sliding->index[k]] += sliding->frame[0][c][k];
    }
    gather_scatter(space->gather_scatter, 3, (Vec *[]){sums[0], sums[1], bounds->speed}, NULL);
    gather_scatter(space->gather_scatter, space->dim, normals, NULL);
    for (int index = 0; index < (int)space->size * LANES; index++) {
        const double count = ((double *)bounds->speed)[index], sum = ((double *)sums[0])[index];
        double square = 0;
        for (int c = 0; c < space->dim; c++)
            square += pow(((double *)normals[c])[index], 2);
        marks[index] = (float)(count * ((double *)sums[1])[index] > sum * sum &&
                               square > 0.97 * count * count);
    }
}

static VecF *find_pins(const MeshBounds *bounds, FaceSet *const *sets, const Patch *sliding,
                       const double *identity)
{
    const Space *space = bounds->space;
    VecF *pins = space_field_single(space);
    float *marks = (float *)pins;
    mark_junctions(bounds, sliding, identity, marks);
    Mask *sticky = mask_create(space, sets[STICKY]), *of_fluid = mask_create(space, sets[OF_FLUID]);
    for (int k = 0; k < bounds->on_surface->count; k++) {
        const int index = bounds->on_surface->indices[k];
        marks[index] = (float)(mask_find(sticky, index) >= 0 && mask_find(of_fluid, index) >= 0);
    }
    mask_destroy(sticky);
    mask_destroy(of_fluid);
    return pins;
}

/* Moves the sliding faces that are perpendicular to an axis to faces[axis]. */
static void separate_aligned(const Patch *sliding, FaceSet *slanted, FaceSet *const *faces)
{
    for (int f = 0; f < sliding->face_count; f++) {
        const int axis = patch_normal_axis(sliding, f), code = sliding->faces[f];
        if (axis >= 0) {
            slanted[code / MAX_FACES] &= ~(1 << code % MAX_FACES);
            faces[axis][code / MAX_FACES] |= 1 << code % MAX_FACES;
        }
    }
}

static void make_conditions(MeshBounds *bounds, FaceSet *const *sets, const double *identity)
{
    const Space *space = bounds->space;
    const int slots = space->domain->element_count;
    FaceSet *none = NEW_ARRAY(FaceSet, (size_t)4 * slots),
            *faces[3] = {none + slots, none + 2 * slots, none + 3 * slots};
    Patch *sliding = patch_create_from_set(space, sets[SLIDING]);
    bounds->with_fluid = mask_create(space, sets[CARRIED]);
    bounds->on_surface = mask_create(space, sets[FOLLOWING]);
    VecF *pins = find_pins(bounds, sets, sliding, identity);
    separate_aligned(sliding, sets[SLIDING], faces);
    for (int c = 0; c < (space->dim == 3 ? 3 : 2); c++) {
        for (int slot = 0; slot < slots; slot++)
            faces[c][slot] |= sets[FIXED][slot];
        bounds->still[c] = mask_create_with_nodes(space, faces[c], pins);
        for (int slot = 0; slot < slots; slot++)
            faces[c][slot] |= sets[CARRIED][slot];
        bounds->masks[c] = mask_create_with_nodes(space, faces[c], pins);
    }
    bounds->guides = constraints_create(space, bounds->still, sets[SLIDING], none);
    for (int slot = 0; slot < slots; slot++)
        sets[SLIDING][slot] |= sets[FOLLOWING][slot];
    bounds->constraints = constraints_create(space, bounds->masks, sets[SLIDING], none);
    patch_destroy(sliding);
    free(pins);
    free(none);
}

MeshBounds *mesh_bounds_create(const Session *session, const Space *space, Transport *const *fields)
{
    MeshBounds *bounds = NEW(MeshBounds);
    const int slots = space->domain->element_count;
    *bounds = (MeshBounds){.space = space,
                           .fields = fields,
                           .speed = space_field(space),
                           .local = NEW_ARRAY(Vec, (size_t)space->dim * space->points)};
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        bounds->given[c] = c < 2 || c < space->dim ? space_field(space) : NULL;
        bounds->normal[c] = c < space->dim ? space_field(space) : NULL;
    }
    FaceSet *sets[SETS];
    for (int k = 0; k < SETS; k++)
        sets[k] = NEW_ARRAY(FaceSet, slots);
    double *identity = NEW_ARRAY(double, (size_t)slots *MAX_FACES);
    classify(bounds, session, sets, identity);
    make_conditions(bounds, sets, identity);
    for (int k = 0; k < SETS; k++)
        free(sets[k]);
    free(identity);
    return bounds;
}

void mesh_bounds_destroy(MeshBounds *bounds)
{
    if (!bounds)
        return;
    constraints_destroy(bounds->guides);
    constraints_destroy(bounds->constraints);
    mask_destroy(bounds->with_fluid);
    mask_destroy(bounds->on_surface);
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        mask_destroy(bounds->still[c]);
        mask_destroy(bounds->masks[c]);
        free(bounds->given[c]);
        free(bounds->normal[c]);
    }
    free(bounds->speed);
    free(bounds->local);
    free(bounds);
}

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
    const bool leading = leads(space, boundary, face);
    double speeds[MAX_ORDER * MAX_ORDER] = {0};
    for (int k = first; k < first + nodes; k++) {
        double *speed = &speeds[k - first];
        if (is_front(kind))
            *speed = melting_speed(bounds, transport, boundary, k, mapped) *
                     (kind == BOUNDARY_MELTING_SOLID && leading ? -1 : 1);
        for (int c = 0; c < space->dim && leading; c++) {
            ((double *)bounds->normal[c])[patch->index[k]] +=
                patch->bare_area[k] * patch->frame[0][c][k];
            if (!is_front(kind))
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
        const Vector kink =
            vector_minus(normal_at(patch, k), vector_unit(vector_at(space, bounds->normal, index)));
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
    memset(bounds->speed, 0, space->size * sizeof(Vec));
    for (int c = 0; c < space->dim; c++)
        memset(bounds->normal[c], 0, space->size * sizeof(Vec));
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++) {
        const Transport *transport = bounds->fields[field];
        for (int b = 0; transport && b < transport->conditions->count; b++) {
            const Boundary *boundary = &transport->conditions->boundaries[b];
            if (is_front(boundary->condition->kind) || is_fluid_surface(boundary->condition->kind))
                add_surface(bounds, transport, boundary);
        }
    }
    constraints_assemble(bounds->guides, space, space->dim, bounds->normal, false, NULL);
    const Transport *velocity = bounds->fields[FIELD_VELOCITY];
    for (int b = 0; velocity && b < velocity->conditions->count; b++) {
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

/* The fluid's velocity on every copy of a node, those in solids too. */
static void take_fluid_velocity(MeshBounds *bounds, Vec *const *to)
{
    const Space *space = bounds->space;
    const Transport *velocity = bounds->fields[FIELD_VELOCITY];
    for (int c = 0; c < space->dim; c++) {
        if (velocity)
            memcpy(to[c], velocity->u[0][c], space->size * sizeof(Vec));
        else
            memset(to[c], 0, space->size * sizeof(Vec));
        for (size_t i = 0; velocity && velocity->space != space && i < velocity->space->size; i++)
            to[c][i] *= space_exact_share(velocity->space, i);
    }
    if (velocity && velocity->space != space)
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

static void find_given(MeshBounds *bounds, Vec *const *w)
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

void mesh_bounds_impose(MeshBounds *bounds, Vec *const *w)
{
    const Space *space = bounds->space;
    constraints_refresh(bounds->guides);
    constraints_refresh(bounds->constraints);
    find_given(bounds, w);
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points, end = first + space->points;
        for (int c = 0; c < space->dim; c++)
            for (size_t i = first; i < end; i++)
                w[c][i] -= bounds->given[c][i];
        constraints_project(bounds->constraints, batch, w);
        for (int c = 0; c < space->dim; c++) {
            mask_clear(bounds->masks[c], batch, w[c]);
            for (size_t i = first; i < end; i++)
                w[c][i] += bounds->given[c][i];
        }
    }
}
