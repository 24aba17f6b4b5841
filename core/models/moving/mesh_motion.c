/* The mesh velocity is the displacement of an elastic solid with no lateral contraction (Ho and
 * Patera, Comput. Methods Appl. Mech. Eng. 80, 1990). The solid's stiffness is inverse to an
 * element's present volume, so that small and squeezed elements move nearly rigidly and the others
 * take up the strain (Tezduyar et al., 1992). A slight drag keeps a free drop's mesh from spinning.
 *
 * Any smooth velocity that meets the conditions will do, so the mesh coasts for some steps between
 * solves, on the straight line through its last two velocities, made to meet the conditions. A
 * solve mends that line's slope, and its correction comes in gradually: a jump would spoil the
 * fields' guesses.
 *
 * The classic solid is uniform, and has the drag (1 - 2 nu) / (2 nu) for a Poisson ratio nu:
 * Nek5000 hands Lame's two constants to an operator that takes them for a stiffness and a drag.
 *
 * The positions follow explicitly, with the weights of the fields' own time scheme. */
#include "models/moving/mesh_motion.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define DRAG 0.01
#define USUAL_RATIO 0.4
#define LARGEST_RATIO 0.499

/* A solve is content with a residual of this many times the fields' tolerance, or with one gain on
 * the guess, which is large enough that extrapolation does not let errors grow. */
#define ACCURACY_OVER_FIELDS 100.0
#define LOOSEST 1e-2
#define GAIN 10.0

/* A mesh that moves less than this part of an element in a step counts as moving so much. */
#define CREEP 1e-6

/* Coasting strays by about the step's misfit at the boundary times the square of the steps. */
#define STRAYING 0.04

enum {
    LONGEST_PERIOD = 8,    /* steps from solve to solve */
    SOLVES_PER_REFRESH = 4 /* of the Laplacian, which only preconditions */
};

MeshMotion *mesh_motion_create(const Session *session, const Space *space, Transport *const *fields)
{
    MeshMotion *motion = NEW(MeshMotion);
    const bool dealias = session->settings.dealias;
    *motion =
        (MeshMotion){.session = session,
                     .space = space,
                     .quality = NEW_ARRAY(Vec, space->batch_count),
                     .period = 1,
                     .last_period = 1,
                     .bounds = mesh_bounds_create(session, space, fields),
                     .waves = waves_create(fields[FIELD_VELOCITY]),
                     .stiffness = space_field(space),
                     .hoop = space->radius ? space_field(space) : NULL,
                     .convection = {convection_create(space, space->dim + 1, false, dealias),
                                    convection_create(space, 2 * space->dim, false, dealias)}};
    const Transport *velocity = fields[FIELD_VELOCITY];
    motion->stress = velocity && velocity->stress && velocity->space == space
                         ? stress_create_beside(velocity->stress, motion->stiffness)
                         : stress_create(space, motion->stiffness);
    motion->elasticity = (Coupled){
        .count = space->dim, .stress = motion->stress, .constraints = motion->bounds->constraints};
    for (int c = 0; c < space->dim; c++) {
        motion->work[c] = space_field(space);
        motion->increment[c] = space_field(space);
        for (int j = 0; j < LEVELS; j++) {
            motion->displacement[j][c] = space_field(space);
            motion->velocity[j][c] = space_field(space);
        }
    }
    return motion;
}

void mesh_motion_destroy(MeshMotion *motion)
{
    if (!motion)
        return;
    helmholtz_solver_destroy(motion->solver);
    stress_destroy(motion->stress);
    laplacian_destroy(motion->laplacian);
    mesh_bounds_destroy(motion->bounds);
    waves_destroy(motion->waves);
    convection_destroy(motion->convection[0]);
    convection_destroy(motion->convection[1]);
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        free(motion->work[c]);
        free(motion->increment[c]);
        for (int j = 0; j < LEVELS; j++) {
            free(motion->displacement[j][c]);
            free(motion->velocity[j][c]);
        }
    }
    free(motion->stiffness);
    free(motion->hoop);
    free(motion->quality);
    free(motion->first_quality);
    free(motion);
}

/* Sets the work space to the nodes' shift in a step. It is written as a change from level 0, so
 * that a node at rest stays exactly where it is. */
static void find_shift(MeshMotion *motion, const BdfExt *scheme)
{
    const BdfExt w = *scheme;
    for (int c = 0; c < motion->space->dim; c++) {
        const Vec *x0 = motion->displacement[0][c], *x1 = motion->displacement[1][c],
                  *x2 = motion->displacement[2][c];
        const Vec *v0 = motion->velocity[0][c], *v1 = motion->velocity[1][c],
                  *v2 = motion->velocity[2][c];
        Vec *shift = motion->work[c];
        for (size_t i = 0; i < motion->space->size; i++)
            shift[i] = (w.bdf[1] * (x1[i] - x0[i]) + w.bdf[2] * (x2[i] - x0[i]) + w.ext[0] * v0[i] +
                        w.ext[1] * v1[i] + w.ext[2] * v2[i]) *
                       (1 / w.bdf0);
    }
}

void mesh_motion_plan(MeshMotion *motion, const BdfExt *scheme)
{
    MeshBounds *bounds = motion->bounds;
    if (bounds->walls || bounds->volumes)
        find_shift(motion, scheme);
    if (bounds->walls) {
        walls_find_return(bounds->walls, bounds->guides, bounds->masks, motion->work);
        walls_add_return(bounds->walls, motion->work);
    }
    if (bounds->volumes) {
        volumes_advance(bounds->volumes, scheme, motion->velocity[0]);
        volumes_find_swelling(bounds->volumes, motion->work, scheme->ext[0] / scheme->bdf0);
        mesh_bounds_swell(bounds, motion->work, motion->velocity[0]);
    }
}

void mesh_motion_integrate(MeshMotion *motion, const BdfExt *scheme)
{
    find_shift(motion, scheme);
    if (motion->bounds->walls)
        walls_add_return(motion->bounds->walls, motion->work);
    for (int c = 0; c < motion->space->dim; c++)
        for (size_t i = 0; i < motion->space->size; i++)
            motion->displacement[NEXT][c][i] = motion->displacement[0][c][i] + motion->work[c][i];
    levels_rotate(motion->displacement, 1);
}

static void find_stiffness(MeshMotion *motion)
{
    const Space *space = motion->space;
    const double typical = pow(space->domain->unit_length, space->dim);
    for (size_t first = 0; first < space->size; first += space->points) {
        Vec volume = {0}, radius = {0};
        for (int p = 0; p < space->points; p++) {
            volume += space->mass[first + p];
            radius += space->radius ? space->radius[first + p] : vec_all(1);
        }
        const Vec stiffness = motion->session->settings.methods.uniform_mesh_solid
                                  ? vec_all(1)
                                  : typical * radius * vec_inverse(volume * space->points);
        for (int p = 0; p < space->points; p++)
            motion->stiffness[first + p] = stiffness;
        for (size_t i = first; space->radius && i < first + space->points; i++)
            motion->hoop[i] =
                2 * stiffness * space->mass[i] * vec_inverse(space->radius[i] * space->radius[i]);
    }
}

static double drag_of(const MeshMotion *motion)
{
    const Settings *settings = &motion->session->settings;
    const double wavenumber = M_PI / motion->space->domain->extent;
    const double ratio =
        settings->mesh_ratio > 0 ? fmin(settings->mesh_ratio, LARGEST_RATIO) : USUAL_RATIO;
    return settings->methods.uniform_mesh_solid ? (1 - 2 * ratio) / (2 * ratio)
                                                : DRAG * wavenumber * wavenumber;
}

static void renew_operator(MeshMotion *motion)
{
    const Space *space = motion->space;
    find_stiffness(motion);
    for (int batch = 0; batch < space->batch_count; batch++)
        stress_refresh(motion->stress, batch);
    if (motion->laplacian) {
        if (++motion->solves % SOLVES_PER_REFRESH == 0) {
            laplacian_refresh(motion->laplacian);
            helmholtz_solver_invalidate(motion->solver);
        }
        return;
    }
    motion->laplacian =
        laplacian_create(space, &(LaplacianWeights){.diffusivity = motion->stiffness});
    for (int c = 0; c < space->dim; c++)
        motion->elasticity.parts[c] = (Helmholtz){motion->laplacian, motion->bounds->masks[c], 1,
                                                  drag_of(motion), c == 1 ? motion->hoop : NULL};
    motion->solver = helmholtz_solver_create(&motion->elasticity);
}

static Accuracy accuracy_of(const MeshMotion *motion, const BdfExt *scheme)
{
    const Space *space = motion->space;
    const double given = motion->session->settings.relative_tolerance;
    const double length = space->domain->unit_length;
    const double relative =
        fmin(LOOSEST, ACCURACY_OVER_FIELDS * (given > 0 ? fmax(given, 1e-10) : 1e-6));
    const double speed =
        fmax(space_rms(space, space->dim, motion->velocity[0]), CREEP * length * scheme->bdf0);
    return (Accuracy){relative * speed / (length * length),
                      scheme->known > 1 ? fmin(1 / GAIN, 1e2 * relative) : 1e-4};
}

/* w_new = w_0 + r (w_0 - w_1 + increments * increment), with r the ratio of this step to the last.
 */
static void extrapolate(MeshMotion *motion, const BdfExt *w, double increments)
{
    const double beyond = w->known > 1 ? w->ages[0] / (w->ages[1] - w->ages[0]) : 0;
    for (int c = 0; c < motion->space->dim; c++) {
        const Vec *v0 = motion->velocity[0][c], *v1 = motion->velocity[1][c];
        Vec *v2 = motion->velocity[NEXT][c];
        for (size_t i = 0; i < motion->space->size; i++)
            v2[i] = v0[i] + beyond * (v0[i] - v1[i]);
        for (size_t i = 0; increments != 0 && i < motion->space->size; i++)
            v2[i] += beyond * increments * motion->increment[c][i];
    }
    levels_rotate(motion->velocity, 1);
}

/* Solves the elastic problem for w*, sets increment = (w* - w) / period, and adds it once. */
static bool relax(MeshMotion *motion, const BdfExt *scheme, Error *error)
{
    const Space *space = motion->space;
    renew_operator(motion);
    for (int c = 0; c < space->dim; c++) {
        memcpy(motion->increment[c], motion->velocity[0][c], space->size * sizeof(Vec));
        memset(motion->work[c], 0, space->size * sizeof(Vec));
    }
    const HelmholtzProblem problem = {motion->increment, motion->work,
                                      .accuracy = accuracy_of(motion, scheme)};
    if (!helmholtz_solve(motion->solver, &problem, &motion->report, error))
        return false;
    for (int c = 0; c < space->dim; c++) {
        Vec *w = motion->velocity[0][c], *increment = motion->increment[c];
        for (size_t i = 0; i < space->size; i++)
            w[i] += increment[i] = (increment[i] - w[i]) * (1.0 / motion->period);
    }
    return solve_succeeded(&motion->report, "mesh velocity", error);
}

/* The increment added at a solve is part of w_0 - w_1, so linear extrapolation repeats it at each
 * step; it is taken out when the next solve is due. The error dw arose over last_period steps, so
 * the first step also adds dw / last_period to the slope for good. */
bool mesh_motion_solve(MeshMotion *motion, const BdfExt *scheme, bool may_coast, Error *error)
{
    const BdfExt w = scheme ? *scheme : (BdfExt){0};
    const int steps = ++motion->coasted;
    const bool due = steps >= motion->period;
    const double mended = steps == 1 ? (double)motion->period / motion->last_period : 0;
    extrapolate(motion, &w, mended - due);
    const double misfit = mesh_bounds_impose(motion->bounds, motion->velocity[0]);
    const double safe = may_coast ? fmax(1, sqrt(STRAYING / misfit)) : 1;
    motion->period = (int)fmin(safe, due ? fmin(2 * steps, LONGEST_PERIOD) : motion->period);
    if (!due) {
        motion->report.iterations = 0;
        return true;
    }
    motion->last_period = steps;
    motion->coasted = 0;
    return relax(motion, &w, error);
}

void mesh_motion_drop_middle_stage(MeshMotion *motion)
{
    levels_swap(motion->displacement, 1, 2);
    levels_swap(motion->velocity, 1, 2);
    if (motion->bounds->volumes)
        volumes_drop_middle_stage(motion->bounds->volumes);
}
