/* The equations with the present velocity as a given wind, in block-triangular form (Elman,
 * Silvester and Wathen, Finite Elements and Fast Iterative Solvers, 2014). With F each field's
 * operator of convection and diffusion, and S the Schur complement of steady_schur.h,
 *
 *     p = inv(S) g,     u = inv(F) (f + D' p),     and for each other field, u = inv(F) f.
 *
 * inv(F) is one multigrid cycle on an upwinded operator of low order (linear/low_order). So the
 * iterations do not grow with the length of a duct or the number of its elements. What the wind
 * leaves out of the Jacobian, u . grad w, is small in a stream but not in an eddy. */
#include "solve/steady/steady_oseen.h"

#include "base/clock.h"
#include "base/memory.h"
#include "linear/low_order/low_order.h"
#include "solve/steady/steady_schur.h"

#define MIN_SHIFT 1e-6 /* of a field's rate; it settles a level that nothing else does */

typedef struct {
    Preconditioner preconditioner;
    const Linearisation *linearisation;
    const Equations *equations;
    Effort *effort;
    LowOrder *inverses[MAX_BLOCKS];
    Schur *schur; /* if there is a pressure */
} Oseen;

static Transport *work_of(const Equations *equations, int block)
{
    return equations->work->fields[equations->fields[block]];
}

static bool has_period(const Domain *domain)
{
    for (int element = 0; element < domain->topology->element_count; element++)
        for (int face = 0; face < 2 * domain->dim; face++)
            if (domain->topology->elements[element].neighbour[face].periodic)
                return true;
    return false;
}

/* An enclosed flow is all eddies. The low order knows neither the turn of a vector across a period,
 * nor a solid's resistance to compression. */
bool steady_oseen_suits(const Equations *equations)
{
    bool convects = false;
    for (int b = 0; b < equations->field_count; b++) {
        const Coupled *implicit = &work_of(equations, b)->implicit;
        if (implicit->dilatation || constraints_rotate(implicit->constraints))
            return false;
        convects |= equations_convect(equations, work_of(equations, b));
    }
    if (!equations->has_pressure)
        return convects;
    return !convects || !equations->work->pressure->closed ||
           (has_period(equations->work->fluid_domain) && equations->layout.scalar_count > 0);
}

/* How fast a scalar's sources and fluxes fall as it rises everywhere: the sums of the Jacobian's
 * rows, local. They replace `diagonal` where they are larger. */
static bool raise_to_row_sums(const Oseen *oseen, int block, Vec *diagonal, Error *error)
{
    const Linearisation *at = oseen->linearisation;
    const Equations *equations = oseen->equations;
    const Space *space = work_of(equations, block)->space;
    const double h = at->difference_steps[block];
    const BlockVector x = block_vector_create(&equations->layout),
                      raised = block_vector_create(&equations->layout),
                      f = block_vector_create(&equations->layout);
    block_vector_copy(at->step.from, x);
    for (size_t i = 0; i < space->size; i++)
        block_vector_field(x, block, 0)[i] +=
            vec_select(space_present(space, i), vec_all(h), (Vec){0});
    const bool ok = equations_local_residual(equations, &at->step, x, raised, error) &&
                    equations_local_residual(equations, &at->step, at->step.from, f, error);
    for (size_t i = 0; ok && i < space->size; i++)
        diagonal[i] = vec_max(
            diagonal[i],
            (block_vector_field(f, block, 0)[i] - block_vector_field(raised, block, 0)[i]) / h);
    block_vector_destroy(x);
    block_vector_destroy(raised);
    block_vector_destroy(f);
    return ok;
}

static bool reacts(const Transport *transport)
{
    return role_is_scalar(&transport->role) &&
           (transport->sources->lagged || transport->exchanges ||
            transport->conditions->variables & VARIABLES_SOLUTION);
}

static bool update_field(const Oseen *oseen, int block, Error *error)
{
    const Equations *equations = oseen->equations;
    const Transport *transport = work_of(equations, block);
    const Coefficients *coefficients = transport->coefficients;
    const Space *space = transport->space;
    const bool convects = equations_convect(equations, transport);
    Vec *const *wind = simulation_field(equations->simulation, FIELD_VELOCITY);
    const double shift =
        oseen->linearisation->step.shift + MIN_SHIFT * equations_rate(equations, block);
    Vec *flux[MAX_COMPONENTS] = {NULL}, *diagonal[MAX_COMPONENTS] = {NULL};
    for (int c = 0; convects && c < space->dim; c++) {
        flux[c] = space_field(space);
        for (size_t i = 0; i < equations->simulation->fluid->size; i++)
            flux[c][i] = coefficient_on(&coefficients->capacity, i) * wind[c][i];
    }
    bool ok = true;
    for (int c = 0; ok && c < transport->components; c++) {
        const Vec *extra = transport->implicit.parts[c].extra;
        diagonal[c] = space_field(space);
        for (size_t i = 0; i < space->size; i++)
            diagonal[c][i] =
                shift * coefficients->capacity.typical * coefficients->laplacian->mass[i] +
                (extra ? extra[i] : (Vec){0});
        ok = !reacts(transport) || raise_to_row_sums(oseen, block, diagonal[c], error);
    }
    if (ok)
        low_order_update(oseen->inverses[block], convects ? flux : NULL, diagonal);
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        free(flux[c]);
        free(diagonal[c]);
    }
    return ok;
}

static bool update(Preconditioner *preconditioner, Error *error)
{
    const Oseen *oseen = (const Oseen *)preconditioner;
    const Equations *equations = oseen->equations;
    for (int b = 0; b < equations->field_count; b++)
        if (!update_field(oseen, b, error))
            return false;
    const Transport *velocity = equations_transport(equations, 0);
    return !oseen->schur ||
           schur_update(oseen->schur,
                        equations_convect(equations, velocity) ? velocity->u[0] : NULL,
                        oseen->linearisation->step.shift, error);
}

/* Sets the pressure of x, and in its velocity the right-hand side f + D' p. */
static void find_pressure(const Oseen *oseen, BlockVector f, BlockVector x)
{
    const Equations *equations = oseen->equations;
    const Staggered *staggered = equations->work->pressure->staggered;
    const Space *space = staggered->space;
    const double start = clock_seconds();
    Vec *p = block_vector_field(x, equations->field_count, 0), *force[MAX_COMPONENTS];
    const int iterations =
        schur_solve(oseen->schur, block_vector_field(f, equations->field_count, 0), p);
    for (int batch = 0; batch < space->batch_count; batch++) {
        block_vector_parts(x, 0, batch, force);
        staggered_force_batch(staggered, batch, p + (size_t)batch * staggered->points, force);
    }
    block_vector_parts(x, 0, 0, force);
    coupled_assemble(staggered->momentum, force, NULL);
    for (int c = 0; c < space->dim; c++)
        for (size_t i = 0; i < space->size; i++)
            force[c][i] += block_vector_field(f, 0, c)[i];
    effort_add(&oseen->effort[WORK_PRESSURE], clock_seconds() - start, iterations);
}

static bool apply(Preconditioner *preconditioner, BlockVector f, BlockVector x, Error *error)
{
    const Oseen *oseen = (const Oseen *)preconditioner;
    (void)error;
    block_vector_zero(x);
    if (oseen->schur)
        find_pressure(oseen, f, x);
    for (int b = 0; b < oseen->equations->field_count; b++) {
        const double start = clock_seconds();
        const bool scalar = role_is_scalar(&work_of(oseen->equations, b)->role);
        Vec *in[MAX_COMPONENTS], *out[MAX_COMPONENTS];
        block_vector_parts(b == 0 && oseen->schur ? x : f, b, 0, in);
        block_vector_parts(x, b, 0, out);
        low_order_apply(oseen->inverses[b], in, out);
        effort_add(&oseen->effort[scalar ? WORK_SCALARS : WORK_VELOCITY], clock_seconds() - start,
                   1);
    }
    return true;
}

static void destroy(Preconditioner *preconditioner)
{
    Oseen *oseen = (Oseen *)preconditioner;
    for (int b = 0; b < MAX_BLOCKS; b++)
        low_order_destroy(oseen->inverses[b]);
    schur_destroy(oseen->schur);
    free(oseen);
}

Preconditioner *steady_oseen_create(const Linearisation *linearisation, Effort *effort)
{
    const Equations *equations = linearisation->equations;
    Oseen *oseen = NEW(Oseen);
    *oseen =
        (Oseen){.preconditioner = {update, apply, destroy, .kind = PRECONDITIONER_OSEEN},
                .linearisation = linearisation,
                .equations = equations,
                .effort = effort,
                .schur = equations->has_pressure ? schur_create(equations->work->pressure) : NULL};
    for (int b = 0; b < equations->field_count; b++)
        oseen->inverses[b] = low_order_create(&work_of(equations, b)->implicit);
    return &oseen->preconditioner;
}
