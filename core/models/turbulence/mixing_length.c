/* The eddy viscosity is l^2 sqrt(2 e : e). With -laplacian(f) = 1, f = 0 on the walls, and
 * s = f / max f, the mixing length is
 *
 *     l = MIXLFAC L s (10 - 3 s) / 7 + kappa d (1 - s),     L = 2 max f * wall area / volume.
 *
 * In a pipe or a channel L is the radius or half the width, and the first term is Nikuradse's
 * profile (VDI-Forschungsheft 356, 1932), which tends to kappa y at a wall. The second puts the
 * mesh's wall a distance d into the logarithmic layer, where polynomials can follow the profile.
 *
 * Left to itself, l = kappa y gives u+ = G(y+), which tends to ln(y+) / kappa - 1.325. The fluid
 * slips at the wall by u+ = G(d+) + 6.825, so that the law is ln(y+) / kappa + 5.5 whatever d+ is.
 */
#include "models/turbulence/mixing_length.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/helmholtz_solver.h"
#include "sem/patch.h"

#define KARMAN 0.4
#define LOG_LAW_CONSTANT 5.5

enum { WALL_LAW_STEPS = 24 };

static FaceSet *find_walls(const Session *session, const Domain *domain)
{
    FaceSet *walls = NEW_ARRAY(FaceSet, domain->element_count);
    for (int slot = 0; slot < domain->element_count; slot++) {
        for (int face = 0; face < 2 * domain->dim; face++) {
            const BoundaryKind kind =
                session_condition(session, FIELD_VELOCITY, domain->element[slot], face)->kind;
            walls[slot] |= (kind == BOUNDARY_WALL || kind == BOUNDARY_TURBULENT_WALL) << face;
        }
    }
    return walls;
}

/* Their area, and the mean thickness of their elements. */
static void measure_walls(const Space *space, const FaceSet *walls, double *area, double *thickness)
{
    Patch *patch = patch_create_from_set(space, walls);
    double sums[2] = {0};
    for (int k = 0; k < patch->count; k++) {
        const int code = patch->faces[k / (space->points / space->n)];
        sums[0] += patch->area[k];
        sums[1] += patch->area[k] * domain_edge_length(space->domain,
                                                       space->domain->element[code / MAX_FACES],
                                                       code % MAX_FACES / 2);
    }
    patch_destroy(patch);
    comm_sum(&space->domain->comm, sums, 2);
    *area = sums[0];
    *thickness = sums[1] / sums[0];
}

static bool solve_poisson(const Laplacian *plain, const Mask *mask, Vec *f, Error *error)
{
    const Space *space = plain->space;
    const Coupled poisson = {.count = 1, .parts = {{plain, mask, .diffusion = 1}}};
    HelmholtzSolver *solver = helmholtz_solver_create(&poisson);
    Vec *rhs = memcpy(space_field(space), space->mass, space->size * sizeof(Vec));
    SolveReport report;
    const bool ok = helmholtz_solve(solver, &(HelmholtzProblem){&f, &rhs, .accuracy = {1e-8, 0}},
                                    &report, error) &&
                    solve_succeeded(&report, "mixing length", error);
    helmholtz_solver_destroy(solver);
    free(rhs);
    return ok;
}

static void shape_length(MixingLength *mixing, const FaceSet *walls, double factor)
{
    const Space *space = mixing->space;
    double area = 0, thickness = 0;
    Vec largest = {0};
    measure_walls(space, walls, &area, &thickness);
    for (size_t i = 0; i < space->size; i++)
        largest = vec_max(largest, mixing->length[i]);
    const double peak = comm_max_one(&space->domain->comm, vec_largest(largest));
    const double scale = 2 * peak * area / space->volume;
    mixing->wall_offset = fmin(thickness / 10, scale / 50);
    for (size_t i = 0; i < space->size; i++) {
        const Vec s = mixing->length[i] / peak;
        mixing->length[i] =
            factor * scale * s * (10 - 3 * s) / 7 + KARMAN * mixing->wall_offset * (1 - s);
    }
}

MixingLength *mixing_length_create(const Session *session, const Laplacian *plain, Error *error)
{
    const Space *space = plain->space;
    MixingLength *mixing = NEW(MixingLength);
    *mixing = (MixingLength){space, 0, space_field(space), space_field(space)};
    FaceSet *walls = find_walls(session, space->domain);
    Mask *mask = mask_create(space, walls);
    const bool ok = mask->empty ? error_input(error, session->path, 0,
                                              "the mixing length is measured from the walls, and "
                                              "there are none; add one, or set IFMODEL to F")
                                : solve_poisson(plain, mask, mixing->length, error);
    if (ok)
        shape_length(mixing, walls, session->settings.mixing_factor);
    mask_destroy(mask);
    free(walls);
    if (ok)
        return mixing;
    mixing_length_destroy(mixing);
    return NULL;
}

void mixing_length_destroy(MixingLength *mixing)
{
    if (!mixing)
        return;
    free(mixing->length);
    free(mixing->eddy);
    free(mixing);
}

/* Without divergence, 2 e : e = -4 SI2. */
void mixing_length_update(MixingLength *mixing, const Vec *invariant, double fraction)
{
    for (size_t i = 0; i < mixing->space->size; i++) {
        const Vec eddy =
            mixing->length[i] * mixing->length[i] * vec_sqrt(4 * vec_abs(invariant[i]));
        mixing->eddy[i] =
            fraction < 1 ? mixing->eddy[i] + fraction * (eddy - mixing->eddy[i]) : eddy;
    }
}

double wall_friction(double wall_offset, double kinematic_viscosity, double speed)
{
    const double slip = LOG_LAW_CONSTANT - (log(4 * KARMAN) - 1) / KARMAN;
    double ratio = 2 * slip; /* u+ */
    for (int step = 0; step < WALL_LAW_STEPS; step++) {
        const double a = 2 * KARMAN * wall_offset * speed / (ratio * kinematic_viscosity);
        ratio = slip + (asinh(a) - a / (1 + sqrt(1 + a * a))) / KARMAN;
    }
    return speed / (ratio * ratio);
}
