/* Each element's matrix is replaced by that of a box, which is separable, and so is inverted by
 * fast diagonalisation (Fischer, Miller and Tufo, 2000):
 *
 *     inv(H_element) ~ S inv(H_box) S,     S^2 = diag(A_box) / diag(A_element).
 *
 * The box has the element's mean stiffness in each direction. The diagonal scaling S puts back
 * what varies within the element: taper, curvature, the radius. */
#include "linear/local_solves.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/reference.h"
#include "sem/mapping.h"

#define JUMP 4.0 /* a neighbour that conducts this much better, or worse, counts as a boundary */

static int modes_per_batch(const Space *space)
{
    return space->dim * (space->n + 1) * space->n;
}

/* Sets half[direction] to half the box's sides. */
static void measure_box(const Laplacian *laplacian, int batch, Vec *half)
{
    const Space *space = laplacian->space;
    Vec volume = {0};
    for (int p = 0; p < space->points; p++)
        volume += laplacian->mass[(size_t)batch * space->points + p];
    for (int d = 0; d < space->dim; d++) {
        Vec stiffness = {0};
        for (int p = 0; p < space->points; p++)
            stiffness += laplacian_factor(laplacian, batch, p, d);
        half[d] = vec_sqrt(volume * vec_inverse(stiffness));
    }
}

static void set_scaling(LocalSolves *solves, const Laplacian *laplacian, int batch, const Vec *half)
{
    const Space *space = solves->space;
    const int n = space->n;
    const size_t first = (size_t)batch * space->points;
    double inverse_square_spacing[MAX_ORDER];
    Vec box_factor[3], volume = {0};
    for (int i = 0; i < n; i++)
        inverse_square_spacing[i] =
            1 / (rule_spacing(&space->rule, i) * rule_spacing(&space->rule, i));
    for (int d = 0; d < space->dim; d++)
        box_factor[d] = vec_inverse(half[d] * half[d]);
    for (int p = 0; p < space->points; p++)
        volume += laplacian->mass[first + p];
    /* A floor, as on the axis the stiffness of a node is that of its neighbours. */
    const Vec minimum = volume / (1 << space->dim) * (space->rule.points[1] + 1) / 2;
    for (int p = 0; p < space->points; p++) {
        Vec element = {0}, box = {0};
        for (int d = 0, rest = p; d < space->dim; d++, rest /= n) {
            element += inverse_square_spacing[rest % n] * laplacian_factor(laplacian, batch, p, d);
            box += inverse_square_spacing[rest % n] * box_factor[d];
        }
        box *= space->mapping->weights[p];
        const Vec ratio = box * vec_inverse(vec_max(element, minimum * box));
        solves->scaling[first + p] = vec_narrow(vec_sqrt(ratio * space->domain->unit_volume));
    }
}

/* half is [direction]; beyond and contrast are [face]: the neighbour's half side, and the logarithm
 * of its diffusivity over this element's. */
static void set_modes(LocalSolves *solves, LineModes *table, bool staggered, int slot,
                      const Vec *half, const Vec *beyond, const Vec *contrast, FaceSet normal,
                      FaceSet tangent)
{
    const Space *space = solves->space;
    const int n = space->n, lane = slot % LANES, per_direction = (n + 1) * n;
    const int element = space->domain->element[slot];
    VecF *modes = solves->modes + (size_t)(slot / LANES) * modes_per_batch(space);
    float lowest = 0;
    for (int d = 0; d < space->dim; d++) {
        LineEnd ends[2] = {{0}};
        for (int side = 0, face = 2 * d; side < 2 && element >= 0; side++, face++) {
            ends[side].fixed =
                (normal >> face & 1) * END_NORMAL + (tangent >> face & 1) * END_TANGENT;
            if (space->domain->topology->elements[element].neighbour[face].element < 0 ||
                (ends[side].fixed && !staggered))
                continue;
            if (fabs(contrast[face][lane]) < log(JUMP))
                ends[side].neighbour = beyond[face][lane] / half[d][lane];
            else
                ends[side].fixed = contrast[face][lane] > 0 ? END_DIRICHLET : 0;
        }
        const float *line = line_modes_find(table, ends);
        const double size = element >= 0 ? half[d][lane] / space->domain->unit_length : 1;
        for (int k = 0; k < per_direction; k++)
            modes[d * per_direction + k][lane] =
                k < n * n ? line[k] : (float)(line[k] / (size * size));
        lowest += line[n * n];
    }
    /* An element on its own may have a null mode, which is left to the coarse solve. */
    if (lowest == 0)
        modes[n * n][lane] = modes[n * n + 1][lane];
}

/* The logarithm of the mean diffusivity on each of [batch][face], or zeros. */
static Vec *log_diffusivities(const Laplacian *laplacian, bool wanted)
{
    const Space *space = laplacian->space;
    const int faces = 2 * space->dim;
    Vec *logs = NEW_ARRAY(Vec, (size_t)space->batch_count * faces);
    const double *values = wanted ? (const double *)laplacian->weighting.diffusivity : NULL;
    for (int slot = 0; values && slot < space->domain->element_count; slot++) {
        for (int face = 0; face < faces; face++) {
            double sum = 0;
            for (int k = 0; k < space->points / space->n; k++)
                sum += values[space_index(space, slot, face_node(space->n, face, k))];
            logs[slot / LANES * faces + face][slot % LANES] = log(sum * space->n / space->points);
        }
    }
    return logs;
}

LocalSolves *local_solves_create(const Laplacian *laplacian, LineOperator kind,
                                 const FaceSet *normal, const FaceSet *tangent)
{
    const Space *space = laplacian->space;
    const int dim = space->dim, faces = 2 * dim;
    const bool staggered = kind != LINE_LAPLACIAN;
    LocalSolves *solves = NEW(LocalSolves);
    solves->space = space;
    solves->modes = NEW_ARRAY(VecF, (size_t)space->batch_count * modes_per_batch(space));
    solves->scaling = space_field_single(space);

    Vec *half = NEW_ARRAY(Vec, space->batch_count * dim);
    Vec *beyond = NEW_ARRAY(Vec, space->batch_count * faces);
    for (int batch = 0; batch < space->batch_count; batch++) {
        measure_box(laplacian, batch, half + batch * dim);
        set_scaling(solves, laplacian, batch, half + batch * dim);
    }
    for (int k = 0; k < space->batch_count * faces; k++)
        beyond[k] = half[k / 2];
    Vec *own = log_diffusivities(laplacian, !staggered),
        *contrast = log_diffusivities(laplacian, !staggered);
    Restriction *across = restriction_create_for_traces(space->domain, 1);
    restriction_sum_copies(across, 2, (Vec *[]){beyond, contrast});
    restriction_destroy(across);
    for (int k = 0; k < space->batch_count * faces; k++) {
        beyond[k] -= half[k / 2];
        contrast[k] -= 2 * own[k];
    }

    LineModes *table = line_modes_create(space->n, kind);
    for (int slot = 0; slot < space->batch_count * LANES; slot++)
        set_modes(solves, table, staggered, slot, half + slot / LANES * dim,
                  beyond + slot / LANES * faces, contrast + slot / LANES * faces, normal[slot],
                  tangent[slot]);
    line_modes_destroy(table);
    free(own);
    free(contrast);
    free(half);
    free(beyond);
    return solves;
}

void local_solves_destroy(LocalSolves *solves)
{
    if (!solves)
        return;
    free(solves->modes);
    free(solves->scaling);
    free(solves);
}

void local_solves_apply(const LocalSolves *solves, int batch, float diffusion, float reaction,
                        VecF *u)
{
    const Space *space = solves->space;
    diagonalised_solve(space->dim, space->n, solves->modes + (size_t)batch * modes_per_batch(space),
                       diffusion, reaction, u);
}
