/* Flexible GMRES, with a preconditioner of two parts. A sweep of Gauss-Seidel over the members
 * deals with what a fast reaction damps, but hardly moves what it conserves. So it follows the
 * approximate factorisation inv(H) M inv(M + S), with M the inertia, which is exact for that. */
#include "transport/linked_system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "linear/gmres.h"

#define INNER_REDUCTION 1e-3
#define REDUCTION 1e-5
#define DRIFT 3   /* the factor by which a node's diagonal may change under one solver */
#define SLACK 0.1 /* of the diffusion's diagonal */

enum { ITERATION_LIMIT = 100 };

/* H_m + S_mm, made definite. */
typedef struct {
    Coupled coupled;
    Vec *extra;
    Vec *remainder;     /* of S_mm, which that leaves out */
    Vec *built, *slack; /* the diagonal for which the solver was made, and a change of no account */
    HelmholtzSolver *solver;
} Block;

struct LinkedSystem {
    int count;
    size_t stride;
    Transport *const *members;
    Vec *const *slopes;
    Block *blocks; /* [member] */
    Vec *rhs;      /* a field */

    /* Only if they are solved at once. */
    Gmres *gmres;
    Vec **nodal;                            /* [member][member] M + S, assembled; or NULL */
    Vec *inertia, *weight, *rest, *further; /* [member][node] */
    Vec *matrix;                            /* [member][member + 1] at one node */
    double units[MAX_FIELD_INDICES]; /* of GMRES's unknowns, which it keeps in single precision */
    int iterations;
    Error *error;
    bool failed;
};

LinkedSystem *linked_system_create(int count, Transport *const *members, Vec *const *slopes,
                                   size_t stride)
{
    LinkedSystem *system = NEW(LinkedSystem);
    *system = (LinkedSystem){.count = count,
                             .stride = stride,
                             .members = members,
                             .slopes = slopes,
                             .blocks = NEW_ARRAY(Block, count),
                             .rhs = NEW_ARRAY(Vec, stride),
                             .nodal = NEW_ARRAY(Vec *, count * count)};
    for (int m = 0; m < count; m++) {
        Block *block = &system->blocks[m];
        block->coupled = members[m]->implicit;
        block->coupled.parts->extra = block->extra = space_field(members[m]->space);
        block->remainder = space_field(members[m]->space);
        block->built = space_field(members[m]->space);
    }
    return system;
}

void linked_system_destroy(LinkedSystem *system)
{
    if (!system)
        return;
    for (int m = 0; m < system->count; m++) {
        helmholtz_solver_destroy(system->blocks[m].solver);
        free(system->blocks[m].extra);
        free(system->blocks[m].remainder);
        free(system->blocks[m].built);
        free(system->blocks[m].slack);
    }
    for (int k = 0; k < system->count * system->count; k++)
        free(system->nodal[k]);
    gmres_destroy(system->gmres);
    void *arrays[] = {system->blocks, system->rhs,  system->nodal,   system->inertia,
                      system->weight, system->rest, system->further, system->matrix};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    free(system);
}

/* Multigrid watches only the sum and the peak of a diagonal, and would miss a front that moves. */
static void renew_solver(Block *block)
{
    const Helmholtz *own = block->coupled.parts;
    const Space *space = own->laplacian->space;
    const Vec *mass = own->laplacian->mass;
    Vec excess = {0};
    for (size_t i = 0; block->solver && i < space->size; i++) {
        const Vec now = block->extra[i] + own->reaction * mass[i], then = block->built[i];
        excess = vec_max(excess, vec_max(now - DRIFT * then, then - DRIFT * now) - block->slack[i]);
    }
    if (block->solver && !comm_any(&space->domain->comm, vec_largest(excess) > 0)) {
        helmholtz_solver_invalidate(block->solver);
        return;
    }
    helmholtz_solver_destroy(block->solver);
    block->solver = helmholtz_solver_create(&block->coupled);
    free(block->slack);
    block->slack = laplacian_diagonal(own->laplacian);
    for (size_t i = 0; i < space->size; i++) {
        block->slack[i] =
            restriction_local_part(space->restriction, i, SLACK * own->diffusion * block->slack[i]);
        block->built[i] = block->extra[i] + own->reaction * mass[i];
    }
}

/* The solvers do best with as much as possible in the reaction, and the rest not negative. */
static void renew_block(LinkedSystem *system, int m)
{
    const Transport *member = system->members[m];
    const Space *space = member->space;
    const Helmholtz *plain = member->implicit.parts;
    const Vec *slope = system->slopes[m * system->count + m], *mass = plain->laplacian->mass;
    const double inertia = member->coefficients->enthalpy ? 0 : plain->reaction;
    Block *block = &system->blocks[m];
    Helmholtz *own = block->coupled.parts;
    Vec least = vec_all(-INFINITY); /* of the diagonal over the mass, negated */
    for (size_t i = 0; i < space->size; i++) {
        const Vec diagonal = slope[i] + inertia * mass[i];
        block->extra[i] = vec_select(diagonal > 0, diagonal, plain->reaction * mass[i] - diagonal);
        block->remainder[i] = diagonal - block->extra[i];
        least =
            vec_max(least, vec_select(mass[i] > 0, -block->extra[i] * vec_inverse(mass[i]), least));
    }
    own->diffusion = plain->diffusion;
    own->reaction = -comm_max_one(&space->domain->comm, vec_largest(least));
    for (size_t i = 0; i < space->size; i++)
        block->extra[i] = vec_max(block->extra[i] - own->reaction * mass[i], (Vec){0}) +
                          (plain->extra ? plain->extra[i] : (Vec){0});
    renew_solver(block);
}

bool linked_system_renew(LinkedSystem *system)
{
    const int n = system->count;
    bool feedback = false;
    for (int m = 0; m < n; m++) {
        renew_block(system, m);
        for (int k = m + 1; k < n; k++) {
            const double *slope = (const double *)system->slopes[m * n + k];
            for (size_t i = 0; slope && !feedback && i < system->members[m]->space->size * LANES;
                 i++)
                feedback = slope[i] != 0;
        }
    }
    return n > 1 && comm_any(&system->members[0]->space->domain->comm, feedback);
}

/* Adds to a local field `factor` times what the members before `end`, other than m, do to m. */
static void add_links(const LinkedSystem *system, int m, int end, double factor, const Vec *x,
                      Vec *out)
{
    for (int k = 0; k < end; k++) {
        const Vec *slope = system->slopes[m * system->count + k], *other = x + k * system->stride;
        for (size_t i = 0; slope && k != m && i < system->members[m]->space->size; i++)
            out[i] += factor * slope[i] * other[i];
    }
}

/* Sets `rhs` to a local form of an assembled field. */
static void localise_rhs(const LinkedSystem *system, int m, const Vec *r)
{
    const Space *space = system->members[m]->space;
    restriction_localise(space->restriction, r + m * system->stride, system->rhs);
}

/* Solves from 0 for member m of x, with `rhs`. */
static bool solve_member(LinkedSystem *system, HelmholtzSolver *solver, int m, Accuracy accuracy,
                         Vec *x, SolveReport *report)
{
    Vec *u = memset(x + m * system->stride, 0, system->stride * sizeof(Vec));
    const HelmholtzProblem problem = {.u = &u, .b = &system->rhs, .accuracy = accuracy};
    system->failed = !helmholtz_solve(solver, &problem, report, system->error);
    system->iterations += report->iterations;
    return !system->failed;
}

static bool sweep(LinkedSystem *system, const Accuracy *accuracies, const Vec *r, Vec *x)
{
    for (int m = 0; m < system->count; m++) {
        SolveReport report = {0};
        localise_rhs(system, m, r);
        add_links(system, m, m, -1, x, system->rhs);
        if (!solve_member(system, system->blocks[m].solver, m,
                          accuracies ? accuracies[m] : (Accuracy){0, INNER_REDUCTION}, x,
                          &report) ||
            (accuracies && !solve_succeeded(&report, system->members[m]->name, system->error)))
            return false;
    }
    return true;
}

bool linked_system_sweep(LinkedSystem *system, const Accuracy *accuracies, const Vec *r, Vec *x,
                         int *iterations, Error *error)
{
    system->error = error;
    system->iterations = 0;
    const bool ok = sweep(system, accuracies, r, x);
    *iterations += system->iterations;
    return ok;
}

static void multiply(const LinkedSystem *system, const Vec *x, Vec *y)
{
    memset(y, 0, system->count * system->stride * sizeof(Vec));
    for (int m = 0; m < system->count; m++) {
        const Space *space = system->members[m]->space;
        const Helmholtz *own = system->blocks[m].coupled.parts;
        Vec *out = y + m * system->stride;
        for (size_t batch = 0; batch < (size_t)space->batch_count; batch++)
            helmholtz_batch(own, (int)batch, x + m * system->stride + batch * space->points,
                            out + batch * space->points);
        for (size_t i = 0; i < space->size; i++)
            out[i] += system->blocks[m].remainder[i] * x[m * system->stride + i];
        add_links(system, m, system->count, 1, x, out);
        restriction_assemble(space->restriction, 1, &out, NULL);
        for (int batch = 0; batch < space->batch_count; batch++)
            mask_clear(own->mask, batch, out);
    }
}

/* out = x times each member's unit to the power 1 or -1. */
static void convert(const LinkedSystem *system, int power, const Vec *x, Vec *out)
{
    for (int m = 0; m < system->count; m++) {
        const double factor = pow(system->units[m], power);
        for (size_t i = m * system->stride; i < (m + 1) * system->stride; i++)
            out[i] = factor * x[i];
    }
}

static bool apply(void *context, const Vec *x, Vec *y)
{
    const LinkedSystem *system = context;
    convert(system, 1, x, system->further);
    multiply(system, system->further, y);
    return true;
}

/* Sets node i of `out` to M inv(M + S) r, by Gaussian elimination. */
static void solve_node(const LinkedSystem *system, size_t i, const Vec *r, Vec *out)
{
    const int n = system->count, width = n + 1;
    Vec *a = system->matrix;
    for (int m = 0; m < n; m++) {
        for (int k = 0; k < n; k++)
            a[m * width + k] = system->nodal[m * n + k] ? system->nodal[m * n + k][i] : (Vec){0};
        a[m * width + n] = r[m * system->stride + i];
    }
    for (int k = 0; k < n; k++) {
        const Vec inverse = vec_inverse(a[k * width + k]);
        for (int c = k; c < width; c++)
            a[k * width + c] *= inverse;
        for (int m = 0; m < n; m++)
            for (int c = n; m != k && c >= k; c--)
                a[m * width + c] -= a[m * width + k] * a[k * width + c];
    }
    for (int m = 0; m < n; m++) {
        const size_t at = m * system->stride + i;
        out[at] =
            vec_select(system->inertia[at] > 0, system->inertia[at] * a[m * width + n], r[at]);
    }
}

static bool precondition(void *context, const Vec *r, Vec *x)
{
    LinkedSystem *system = context;
    const size_t size = system->count * system->stride;
    for (size_t i = 0; i < system->stride; i++)
        solve_node(system, i, r, system->rest);
    for (int m = 0; m < system->count; m++) {
        SolveReport report = {0};
        localise_rhs(system, m, system->rest);
        if (!solve_member(system, system->members[m]->solver, m, (Accuracy){0, INNER_REDUCTION}, x,
                          &report))
            return false;
    }
    multiply(system, x, system->rest);
    for (size_t k = 0; k < size; k++)
        system->rest[k] = r[k] - system->rest[k];
    if (!sweep(system, NULL, system->rest, system->further))
        return false;
    for (size_t k = 0; k < size; k++)
        x[k] += system->further[k];
    convert(system, -1, x, x);
    return true;
}

static void make_room(LinkedSystem *system)
{
    const int n = system->count;
    const size_t size = n * system->stride;
    system->gmres = gmres_create(&system->members[0]->space->domain->comm, size);
    Vec **vectors[] = {&system->inertia, &system->weight, &system->rest, &system->further};
    for (int k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = NEW_ARRAY(Vec, size);
    system->matrix = NEW_ARRAY(Vec, n * (n + 1));
    for (int k = 0; k < n * n; k++)
        system->nodal[k] = system->slopes[k] ? NEW_ARRAY(Vec, system->stride) : NULL;
}

/* Member m's row of M + S, which is empty where its value is prescribed; and its weights. */
static void assemble_row(LinkedSystem *system, int m, double scale)
{
    const int n = system->count;
    const Transport *member = system->members[m];
    const Space *space = member->space;
    const Helmholtz *plain = member->implicit.parts;
    Vec *inertia = system->inertia + m * system->stride;
    for (size_t i = 0; i < space->size; i++)
        inertia[i] = plain->reaction * plain->laplacian->mass[i];
    inner_product_norm_scaling(
        space->product, 1 / (inner_product_norm_factor(space->product) * plain->reaction * scale),
        system->weight + m * system->stride);
    for (int k = 0; k < n; k++) {
        Vec *entry = system->nodal[m * n + k];
        if (!entry)
            continue;
        memcpy(entry, system->slopes[m * n + k], space->size * sizeof(Vec));
        for (size_t i = 0; k == m && !member->coefficients->enthalpy && i < space->size; i++)
            entry[i] += inertia[i];
        restriction_assemble(space->restriction, 1, &entry, NULL);
        for (int batch = 0; batch < space->batch_count; batch++)
            mask_clear(plain->mask, batch, entry);
    }
    restriction_assemble(space->restriction, 1, &inertia, NULL);
}

bool linked_system_solve(LinkedSystem *system, const double *scales, const Vec *r, Vec *x,
                         bool *solved, int *iterations, Error *error)
{
    if (!system->gmres)
        make_room(system);
    for (int m = 0; m < system->count; m++) {
        assemble_row(system, m, scales[m]);
        system->units[m] = exp2(logb(scales[m]));
    }
    system->error = error;
    system->iterations = 0;
    system->failed = false;
    const Unsymmetric whole = {system->weight, system, apply, precondition};
    const SolveReport report = gmres_solve(system->gmres, &whole, REDUCTION, ITERATION_LIMIT, r, x);
    convert(system, 1, x, x);
    *solved = report.residual <= INNER_REDUCTION * report.first_residual;
    *iterations += system->iterations;
    return !system->failed;
}
