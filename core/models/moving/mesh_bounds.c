/* Sorts the faces and nodes by what holds the mesh there. */
#include "models/moving/mesh_bounds.h"

#include <math.h>

#include "base/memory.h"
#include "models/moving/surface.h"
#include "transport/slip_walls.h"

#define FLAT 1e-8 /* 1 - the cosine between normals that count as one */

/* Faces, [slot]. */
enum { SLIDING, FIXED, CARRIED, FOLLOWING, STICKY, OF_FLUID, SETS };

static bool is_flat(const Patch *patch, int face)
{
    const int nodes = patch->count / patch->face_count;
    for (int k = 1; k < nodes; k++)
        if (vector_dot(patch_normal(patch, face * nodes), patch_normal(patch, face * nodes + k)) <
            1 - FLAT)
            return false;
    return true;
}

/* The mesh stays on a classic wall at rest and slides on one that moves. A melting front needs the
 * usual walls, to move along them. */
static bool has_pinned_walls(const MeshBounds *bounds, const Session *session)
{
    const Transport *heat = bounds->fields[FIELD_TEMPERATURE];
    return session->settings.methods.pinned_mesh_walls &&
           !(heat && heat->conditions->kinds &
                         (BIT(BOUNDARY_MELTING_LIQUID) | BIT(BOUNDARY_MELTING_SOLID)));
}

static int role_of_face(const Space *space, const Boundary *boundary, int face, bool pinned)
{
    const BoundaryKind kind = boundary->condition->kind;
    const char flag = boundary->condition->mesh_flag;
    if (kind == BOUNDARY_MOVING_WALL)
        return flag == '+' || (pinned && !flag) ? FOLLOWING : CARRIED;
    if (boundary_follows_fluid(kind))
        return flag == '-' ? CARRIED : FOLLOWING;
    if (boundary_is_front(kind))
        return surface_leads(space, boundary, face) ? FOLLOWING : SETS;
    if (kind == BOUNDARY_FLUID_LAYER_BACK || kind == BOUNDARY_MELTING_WALL)
        return SETS;
    const bool slides =
        boundary->dirichlet == DIRICHLET_NORMAL ||
        (is_flat(boundary->patch, face) && !(pinned && boundary->dirichlet == DIRICHLET_ALL));
    return (flag ? flag == '+' : slides) ? SLIDING : FIXED;
}

/* The first field that has a condition on a face decides, unless a later one makes it a front or
 * flags it. `identity` gets a number for each combination of conditions. */
static void classify(const MeshBounds *bounds, const Session *session, FaceSet *const *sets,
                     double *identity)
{
    const Space *space = bounds->space;
    const int codes = space->domain->element_count * MAX_FACES;
    const bool pinned = has_pinned_walls(bounds, session);
    int *roles = NEW_ARRAY(int, codes);
    for (int field = 0; field < MAX_FIELDS; field++) {
        const FieldInfo *info = field_table_reading(session->field_table, field);
        const Transport *transport = info ? bounds->fields[info->index] : NULL;
        for (int b = 0; transport && b < transport->conditions->count; b++) {
            const Boundary *boundary = &transport->conditions->boundaries[b];
            const Condition *condition = boundary->condition;
            const int number = (int)(condition - session->fields[field].conditions);
            for (int f = 0; f < boundary->patch->face_count; f++) {
                const int code = boundary->patch->faces[f],
                          role = role_of_face(space, boundary, f, pinned);
                const bool still = roles[code] - 1 == SLIDING || roles[code] - 1 == FIXED;
                if (!roles[code] || boundary_is_front(condition->kind) ||
                    (condition->mesh_flag && still))
                    roles[code] = 1 + role;
                identity[code] = fmod(31 * identity[code] + number + 1, 65521);
                if (field == FIELD_VELOCITY && boundary->dirichlet == DIRICHLET_ALL &&
                    !boundary_follows_fluid(condition->kind))
                    sets[STICKY][code / MAX_FACES] |= 1 << code % MAX_FACES;
                if (field == FIELD_VELOCITY && boundary_follows_fluid(condition->kind))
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
static void mark_junctions(const Space *space, const Patch *sliding, const double *identity,
                           float *marks)
{
    const int per_face = space->points / space->n;
    enum { SUM, SQUARES, COPIES, NORMAL, FIELDS = NORMAL + 3 };
    Vec *sums[FIELDS], *const *normals = sums + NORMAL;
    for (int k = 0; k < FIELDS; k++)
        sums[k] = space_field(space);
    for (int k = 0; k < sliding->count; k++) {
        const double value = identity[sliding->faces[k / per_face]];
        ((double *)sums[SUM])[sliding->index[k]] += value;
        ((double *)sums[SQUARES])[sliding->index[k]] += value * value;
        ((double *)sums[COPIES])[sliding->index[k]] += 1;
        for (int c = 0; c < space->dim; c++)
            ((double *)normals[c])[sliding->index[k]] += sliding->frame[0][c][k];
    }
    restriction_sum_copies(space->restriction, NORMAL, sums);
    restriction_sum_copies(space->restriction, space->dim, normals);
    for (int index = 0; index < (int)space->size * LANES; index++) {
        const double count = ((double *)sums[COPIES])[index], sum = ((double *)sums[SUM])[index];
        double square = 0;
        for (int c = 0; c < space->dim; c++)
            square += pow(((double *)normals[c])[index], 2);
        marks[index] = (float)(count * ((double *)sums[SQUARES])[index] > sum * sum &&
                               square > 0.97 * count * count);
    }
    for (int k = 0; k < FIELDS; k++)
        free(sums[k]);
}

static VecF *find_pins(const MeshBounds *bounds, FaceSet *const *sets, const Patch *sliding,
                       const double *identity)
{
    const Space *space = bounds->space;
    VecF *pins = space_field_single(space);
    float *marks = (float *)pins;
    mark_junctions(space, sliding, identity, marks);
    Mask *sticky = mask_create(space, sets[STICKY]), *of_fluid = mask_create(space, sets[OF_FLUID]);
    for (int k = 0; k < bounds->on_surface->count; k++) {
        const int index = bounds->on_surface->indices[k];
        marks[index] = (float)(mask_find(sticky, index) >= 0 && mask_find(of_fluid, index) >= 0);
    }
    mask_destroy(sticky);
    mask_destroy(of_fluid);
    return pins;
}

/* Moves the sliding faces that a mask can hold to faces[axis]. */
static void separate_aligned(const Space *space, const Patch *sliding, bool pinned,
                             FaceSet *slanted, FaceSet *const *faces)
{
    FaceSet *aligned = pinned ? NULL : slip_walls_aligned(space, slanted, true);
    for (int f = 0; f < sliding->face_count; f++) {
        const int axis = patch_normal_axis(sliding, f), code = sliding->faces[f];
        if (axis >= 0 && (pinned || aligned[code / MAX_FACES] >> code % MAX_FACES & 1)) {
            slanted[code / MAX_FACES] &= ~(1 << code % MAX_FACES);
            faces[axis][code / MAX_FACES] |= 1 << code % MAX_FACES;
        }
    }
    free(aligned);
}

static void make_conditions(MeshBounds *bounds, FaceSet *const *sets, const double *identity,
                            bool pinned)
{
    const Space *space = bounds->space;
    const int slots = space->domain->element_count;
    FaceSet *none = NEW_ARRAY(FaceSet, (size_t)4 * slots),
            *faces[3] = {none + slots, none + 2 * slots, none + 3 * slots};
    Patch *sliding = patch_create_from_set(space, sets[SLIDING]);
    bounds->with_fluid = mask_create(space, sets[CARRIED]);
    bounds->on_surface = mask_create(space, sets[FOLLOWING]);
    bounds->driven = mask_create_wider(space, bounds->with_fluid, sets[FOLLOWING]);
    VecF *pins = find_pins(bounds, sets, sliding, identity);
    separate_aligned(space, sliding, pinned, sets[SLIDING], faces);
    for (int c = 0; c < (space->dim == 3 ? 3 : 2); c++) {
        for (int slot = 0; slot < slots; slot++)
            faces[c][slot] |= sets[FIXED][slot];
        bounds->still[c] = mask_create_with_nodes(space, faces[c], pins);
        for (int slot = 0; slot < slots; slot++)
            faces[c][slot] |= sets[CARRIED][slot];
        bounds->masks[c] = mask_create_with_nodes(space, faces[c], pins);
    }
    bounds->guides = constraints_create(space, bounds->still, sets[SLIDING], none);
    bounds->walls = pinned ? NULL : walls_create(space, sets[SLIDING]);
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
                           .local = NEW_ARRAY(Vec, (size_t)(space->dim + 1) * space->points)};
    for (int c = 0; c < space->dim; c++) {
        bounds->given[c] = space_field(space);
        bounds->normal[c] = space_field(space);
        bounds->way[c] = space_field(space);
    }
    if (session->settings.methods.volume_corrections)
        bounds->volumes = volumes_create(fields[FIELD_VELOCITY]);
    FaceSet *sets[SETS];
    for (int k = 0; k < SETS; k++)
        sets[k] = NEW_ARRAY(FaceSet, slots);
    double *identity = NEW_ARRAY(double, (size_t)slots *MAX_FACES);
    classify(bounds, session, sets, identity);
    make_conditions(bounds, sets, identity, session->settings.methods.pinned_mesh_walls);
    for (int k = 0; k < SETS; k++)
        free(sets[k]);
    free(identity);
    return bounds;
}

void mesh_bounds_refresh(MeshBounds *bounds)
{
    constraints_refresh(bounds->guides);
    constraints_refresh(bounds->constraints);
}

void mesh_bounds_destroy(MeshBounds *bounds)
{
    if (!bounds)
        return;
    walls_destroy(bounds->walls);
    volumes_destroy(bounds->volumes);
    constraints_destroy(bounds->guides);
    constraints_destroy(bounds->constraints);
    mask_destroy(bounds->with_fluid);
    mask_destroy(bounds->on_surface);
    mask_destroy(bounds->driven);
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        mask_destroy(bounds->still[c]);
        mask_destroy(bounds->masks[c]);
        free(bounds->given[c]);
        free(bounds->normal[c]);
        free(bounds->way[c]);
    }
    free(bounds->speed);
    free(bounds->local);
    free(bounds);
}
