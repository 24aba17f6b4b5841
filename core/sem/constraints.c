/* Each face at a node adds the projector on to what it forbids: n n', or I - n n'. The eigenvectors
 * of the sum with sizeable eigenvalues are the directions that are lost. So normals that differ a
 * little count as one, their mean by area, which lets no net flow through (Engelman, Sani and
 * Gresho, Int. J. Numer. Methods Fluids 2, 1982); at an edge or a corner each counts in full.
 *
 * Rotationally periodic nodes are summed in cylindrical components, which the two sides share. */
#include "sem/constraints.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/vector.h"
#include "sem/mapping.h"
#include "sem/patch.h"

#define CORNER 0.031 /* the ratio of the eigenvalues for two normals 20 degrees apart */

/* The cosines at which a face starts and stops counting as perpendicular to an axis. Above the root
 * of one half, a smooth surface cannot count for two axes at one node. */
#define NEARLY 0.9
#define NO_LONGER 0.8

enum { NORMAL, TANGENT, KINDS };

typedef double Matrix[3][3];

typedef struct {
    Mask *nodes;
    Matrix *matrix; /* [node] */
} NodeMaps;

struct Constraints {
    const Space *space;
    Mask *const *masks;
    Patch *patches[KINDS];
    NodeMaps projectors, rotations;
    bool *on_axis; /* [rotated node] */
    bool *smooth;  /* [projected node]: it has had one normal, so a later kink is no corner */
};

typedef struct {
    const Constraints *constraints;
    const void *fields;
    bool project;
    const Pipeline *inner;
} Assembly;

#define SINGLE 0
#include "sem/constraints.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/constraints.inc"

/* The rows are the radial, azimuthal and axial directions. False on the axis. */
static bool cylindrical_frame(const Domain *domain, Vector x, Matrix frame)
{
    const RotationAxis *rotation = &domain->topology->rotation;
    const Vector axis =
        domain->dim == 2 ? (Vector){{0, 0, 1}} : vector_unit(vector_from(rotation->axis));
    const Vector offset = vector_minus(x, vector_from(rotation->origin));
    Vector radial = vector_step(offset, -vector_dot(offset, axis), axis);
    const bool off_axis = vector_length(radial) > 1e-5 * domain->unit_length;
    if (!off_axis)
        radial = vector_cross(axis, (Vector){{fabs(axis.x[0]) < 0.5, fabs(axis.x[0]) >= 0.5, 0}});
    const Vector rows[3] = {vector_unit(radial), vector_unit(vector_cross(axis, radial)), axis};
    for (int k = 0; k < 3; k++)
        memcpy(frame[k], rows[k].x, sizeof frame[k]);
    return off_axis;
}

static void find_rotations(Constraints *constraints)
{
    const Space *space = constraints->space;
    const Mask *nodes = constraints->rotations.nodes;
    for (int batch = 0; batch < space->batch_count; batch++) {
        if (nodes->first[batch] < nodes->first[batch + 1])
            mapping_locate(space->mapping, batch);
        for (int k = nodes->first[batch]; k < nodes->first[batch + 1]; k++) {
            Vector x = {{0}};
            for (int c = 0; c < space->dim; c++)
                x.x[c] = ((const double *)(space->mapping->position +
                                           c * space->points))[nodes->indices[k] %
                                                               (space->points * LANES)];
            constraints->on_axis[k] =
                !cylindrical_frame(space->domain, x, constraints->rotations.matrix[k]);
        }
    }
}

/* Adds to each of sums[node] the assembled `part` of the patches' nodes: one row of the projectors,
 * or with row -1 the normal times the area. Assembly rotates one index of a projector, so `row`
 * counts in the cylindrical frame, which rotates the other. `work` is zero, and is left so. */
static void sum_over_faces(const Constraints *constraints, int row, Vec *const *work, Matrix *sums)
{
    const Space *space = constraints->space;
    const int dim = space->dim == 3 ? 3 : 2;
    for (int kind = 0; kind < (row < 0 ? 1 : KINDS); kind++) {
        const Patch *patch = constraints->patches[kind];
        for (int k = 0; k < patch->count; k++) {
            const int rotated = mask_find(constraints->rotations.nodes, patch->index[k]);
            double along[3] = {row == 0, row == 1, row == 2}, across = 0;
            if (rotated >= 0 && row >= 0)
                memcpy(along, constraints->rotations.matrix[rotated][row], sizeof along);
            for (int c = 0; c < dim; c++)
                across += along[c] * patch->frame[0][c][k];
            for (int c = 0; c < dim; c++) {
                const double normal = patch->frame[0][c][k] * (row < 0 ? patch->area[k] : across);
                ((double *)work[c])[patch->index[k]] += kind == NORMAL ? normal : along[c] - normal;
            }
        }
    }
    constraints_assemble(constraints, space, dim, work, false, NULL);
    const Mask *nodes = constraints->projectors.nodes;
    for (int k = 0; k < nodes->count; k++) {
        const int rotated =
            row < 0 ? -1 : mask_find(constraints->rotations.nodes, nodes->indices[k]);
        for (int e = 0; e < dim; e++) {
            const double along = rotated >= 0 ? constraints->rotations.matrix[rotated][row][e]
                                              : e == (row < 0 ? 0 : row);
            for (int c = 0; c < dim; c++)
                sums[k][e][c] += along * ((const double *)work[c])[nodes->indices[k]];
        }
        for (int c = 0; c < dim; c++)
            ((double *)work[c])[nodes->indices[k]] = 0;
    }
}

/* Adds what the masks and the axis of rotation forbid. Returns the number of masked components. */
static int add_fixed_parts(const Constraints *constraints, int index, Matrix sum)
{
    const int dim = constraints->space->dim,
              rotated = mask_find(constraints->rotations.nodes, index);
    int masked = 0;
    for (int c = 0; c < dim; c++) {
        const bool fixed = mask_find(constraints->masks[c], index) >= 0;
        masked += fixed;
        sum[c][c] += fixed;
        for (int e = 0; rotated >= 0 && constraints->on_axis[rotated] && e < dim; e++)
            sum[c][e] += (c == e) - constraints->rotations.matrix[rotated][2][c] *
                                        constraints->rotations.matrix[rotated][2][e];
    }
    return masked;
}

/* Eigenvalues, rising, and their vectors as rows. Nearly all nodes have one normal, where a column
 * is the vector that matters; that saves a moving mesh most of its calls to LAPACK. */
static void decompose(int dim, Matrix matrix, double *values, Matrix vectors)
{
    double trace = 0, square = 0, work[32];
    int largest = 0;
    for (int c = 0; c < dim; c++) {
        trace += matrix[c][c];
        square += vector_dot(vector_from(matrix[c]), vector_from(matrix[c]));
        largest = matrix[c][c] > matrix[largest][largest] ? c : largest;
    }
    memcpy(vectors, matrix, sizeof(Matrix));
    if (trace * trace - square > 1e-13 * square) {
        LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', dim, vectors[0], 3, values, work,
                           COUNT_OF(work));
    } else if (trace > 0) {
        values[dim - 1] = trace;
        memcpy(vectors[dim - 1], vector_unit(vector_from(matrix[largest])).x, sizeof vectors[0]);
    }
}

/* Along an edge the eigenvectors take no account of the faces' areas, and would leak where the edge
 * has a kink. Turns its direction a little, so that it lets no net flow through. */
static void seal_edge(const Constraints *constraints, int index, Vector normal, Matrix matrix)
{
    int largest = 0;
    for (int c = 0; c < 3; c++) {
        normal.x[c] *= mask_find(constraints->masks[c], index) < 0;
        largest = matrix[c][c] > matrix[largest][largest] ? c : largest;
    }
    Vector along = vector_unit(vector_from(matrix[largest]));
    const double leak = vector_dot(along, normal), square = vector_dot(normal, normal);
    if (!(leak * leak < CORNER * square))
        return;
    along = vector_unit(vector_step(along, -leak / square, normal));
    for (int c = 0; c < 3; c++)
        memcpy(matrix[c], vector_scaled(along.x[c], along).x, sizeof matrix[c]);
}

/* `matrix` holds the sum on entry. Where every component is prescribed, the values stand. */
static void make_projector(Constraints *constraints, int node, Vector normal, Matrix matrix)
{
    const int dim = constraints->space->dim, index = constraints->projectors.nodes->indices[node];
    const int masked = add_fixed_parts(constraints, index, matrix);
    double values[3] = {0};
    Matrix vectors;
    decompose(dim, matrix, values, vectors);
    int first = masked == dim ? dim : 0;
    while (first < dim && values[first] <= CORNER * values[dim - 1])
        first++;
    constraints->smooth[node] |= first == dim - 1 && masked == 0 && vector_length(normal) > 0;
    if (constraints->smooth[node]) {
        first = dim - 1;
        memcpy(vectors[first], vector_unit(normal).x, sizeof vectors[first]);
    }
    for (int c = 0; c < dim; c++) {
        for (int e = 0; e < dim; e++) {
            matrix[c][e] = c == e;
            for (int k = first; k < dim; k++)
                matrix[c][e] -= vectors[k][c] * vectors[k][e];
        }
    }
    /* Where a masked face meets this one at a slight angle, the mask alone decides. */
    for (int c = 0; c < dim && masked > 0 && masked < dim; c++) {
        const bool fixed = mask_find(constraints->masks[c], index) >= 0;
        for (int e = 0; e < dim && (fixed || dim - first == masked); e++)
            matrix[c][e] = matrix[e][c] = c == e && !fixed;
    }
    if (dim == 3 && first == 1 && masked < 2)
        seal_edge(constraints, index, normal, matrix);
}

void constraints_refresh(Constraints *constraints)
{
    if (!constraints)
        return;
    const Space *space = constraints->space;
    const NodeMaps *projectors = &constraints->projectors;
    const int count = projectors->nodes->count;
    find_rotations(constraints);
    for (int kind = 0; kind < KINDS; kind++)
        patch_refresh(constraints->patches[kind], space);
    Vec *work[MAX_COMPONENTS] = {space_field(space), space_field(space),
                                 space->dim == 3 ? space_field(space) : NULL};
    Matrix *normals = NEW_ARRAY(Matrix, count);
    memset(projectors->matrix, 0, count * sizeof(Matrix));
    sum_over_faces(constraints, -1, work, normals);
    for (int row = 0; row < space->dim; row++)
        sum_over_faces(constraints, row, work, projectors->matrix);
    for (int k = 0; k < count; k++)
        make_projector(constraints, k, vector_from(normals[k][0]), projectors->matrix[k]);
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(work[c]);
    free(normals);
}

bool constraints_find_aligned_faces(const Constraints *constraints, FaceSet *const *faces)
{
    if (!constraints)
        return false;
    const Space *space = constraints->space;
    const Patch *patch = constraints->patches[NORMAL];
    const int nodes = space->points / space->n;
    bool changed = false;
    for (int f = 0; f < patch->face_count; f++) {
        const FaceSet bit = (FaceSet)(1 << patch->faces[f] % MAX_FACES);
        for (int c = 0; c < space->dim; c++) {
            FaceSet *set = &faces[c][patch->faces[f] / MAX_FACES];
            double cosine = 1;
            for (int k = f * nodes; k < (f + 1) * nodes; k++)
                cosine = fmin(cosine, fabs(patch->frame[0][c][k]));
            if (*set & bit ? cosine < NO_LONGER : cosine > NEARLY) {
                *set ^= bit;
                changed = true;
            }
        }
    }
    return comm_any(&space->domain->comm, changed);
}

static NodeMaps node_maps(const Space *space, const FaceSet *faces)
{
    Mask *nodes = mask_create(space, faces);
    return (NodeMaps){nodes, NEW_ARRAY(Matrix, nodes->count)};
}

Constraints *constraints_create(const Space *space, Mask *const *masks, const FaceSet *normal,
                                const FaceSet *tangent)
{
    const Domain *domain = space->domain;
    Constraints *constraints = NEW(Constraints);
    FaceSet *faces = NEW_ARRAY(FaceSet, domain->element_count);
    *constraints = (Constraints){
        .space = space,
        .masks = masks,
        .patches = {patch_create_from_set(space, normal), patch_create_from_set(space, tangent)}};
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int face = 0; face < 2 * space->dim; face++)
            faces[slot] |= domain->topology->elements[domain->element[slot]].neighbour[face].rotated
                           << face;
    constraints->rotations = node_maps(space, faces);
    constraints->on_axis = NEW_ARRAY(bool, constraints->rotations.nodes->count);
    for (int slot = 0; slot < domain->element_count; slot++)
        faces[slot] |= normal[slot] | tangent[slot];
    constraints->projectors = node_maps(space, faces);
    constraints->smooth = NEW_ARRAY(bool, constraints->projectors.nodes->count);
    free(faces);
    if (constraints->projectors.nodes->empty) {
        constraints_destroy(constraints);
        return NULL;
    }
    constraints_refresh(constraints);
    return constraints;
}

void constraints_destroy(Constraints *constraints)
{
    if (!constraints)
        return;
    for (int kind = 0; kind < KINDS; kind++)
        patch_destroy(constraints->patches[kind]);
    mask_destroy(constraints->projectors.nodes);
    mask_destroy(constraints->rotations.nodes);
    free(constraints->projectors.matrix);
    free(constraints->rotations.matrix);
    free(constraints->on_axis);
    free(constraints->smooth);
    free(constraints);
}

bool constraints_rotate(const Constraints *constraints)
{
    return constraints && !constraints->rotations.nodes->empty;
}
