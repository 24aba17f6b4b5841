/* A step solves (H + E) u = b for all the scalars at once. H is each one's own operator, with the
 * diagonal inertia M, and E couples their values at each node. The residual is taken as
 *
 *     M (inv(M + E) (b - (H - M) u) - u),
 *
 * in which no large terms cancel however fast the exchange is. Flexible GMRES reduces it, with each
 * scalar's own solver as the preconditioner. The small systems are eliminated without subtraction
 * (Grassmann, Taksar and Heyman, Oper. Res. 33, 1985), so that they conserve mass to round-off. */
#include "models/compartments/compartments.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/gmres.h"
#include "session/traits.h"
#include "transport/fields.h"

#define INNER_REDUCTION 1e-3
#define PASS_REDUCTION 1e-8
#define ROUND_OFF 1e-14

enum { ITERATION_LIMIT = 60, PASS_LIMIT = 40 };
enum { FORTH, BACK, WAYS };

typedef struct {
    int ends[WAYS];                  /* the members that each way leaves */
    int which[WAYS];                 /* the traits: the rate, and the partition coefficient */
    Property *given[WAYS];           /* the same */
    Vec *local[WAYS], *summed[WAYS]; /* each way's rate times the mass; and assembled */
} Link;

struct Compartments {
    const Space *space;
    int count, link_count;
    Transport *members[MAX_SCALARS];
    Link *links;
    bool evaluated;

    Gmres *gmres;
    Error *error; /* of the solve in hand */
    bool failed;
    /* [member][node] */
    Vec *inertia; /* M, assembled; 1 where it vanishes */
    Vec *movable; /* 0 where the value is prescribed, else 1 */
    Vec *weight, *u, *residual, *change, *work;
    Vec *flows; /* [to][from] at one node */
};

static int enlist(Compartments *all, Transport *transport)
{
    for (int m = 0; m < all->count; m++)
        if (all->members[m] == transport)
            return m;
    all->members[all->count] = transport;
    return all->count++;
}

static bool add_link(Compartments *all, Transport *from, Transport *to, Error *error)
{
    const int partner = to->role.field - FIELD_SCALAR;
    all->space = from->space;
    all->links = memory_grow(all->links, (size_t)all->link_count, sizeof(Link));
    Link *link = &all->links[all->link_count++];
    for (int way = 0; way < WAYS; way++) {
        link->ends[way] = enlist(all, way == FORTH ? from : to);
        link->which[way] =
            trait_named(from->session, way == FORTH ? "EXCHANGE1" : "PARTITION1") + partner;
        link->local[way] = space_field(all->space);
        link->summed[way] = space_field(all->space);
        link->given[way] = property_create(from->session, all->space, from->role.field,
                                           link->which[way], NULL, error);
        if (!link->given[way])
            return false;
    }
    return all->members[0]->space == all->space ||
           error_input(error, from->session->path, 0,
                       "of the scalars with an EXCHANGE, only some cover the solids; give them all "
                       "one IFTMSH");
}

Compartments *compartments_create(const Session *session, Transport *const *equations, Error *error)
{
    const int scalars = session->settings.scalar_count;
    Compartments *all = NEW(Compartments);
    for (int k = 0; k < scalars * scalars; k++) {
        const int from = FIELD_SCALAR + k / scalars, partner = k % scalars;
        if (session_has_trait(session, from, trait_named(session, "EXCHANGE1") + partner, 1) &&
            !add_link(all, equation_reading(equations, from),
                      equation_reading(equations, FIELD_SCALAR + partner), error)) {
            compartments_destroy(all);
            return NULL;
        }
    }
    if (!session->settings.transient)
        return all;
    const size_t size = all->count * all->space->size;
    all->gmres = gmres_create(&all->space->domain->comm, size);
    Vec **vectors[] = {&all->inertia,  &all->movable, &all->weight, &all->u,
                       &all->residual, &all->change,  &all->work};
    for (int k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = NEW_ARRAY(Vec, size);
    all->flows = NEW_ARRAY(Vec, (size_t)all->count * all->count);
    return all;
}

void compartments_destroy(Compartments *compartments)
{
    if (!compartments)
        return;
    for (int k = 0; k < WAYS * compartments->link_count; k++) {
        Link *link = &compartments->links[k / WAYS];
        property_destroy(link->given[k % WAYS]);
        free(link->local[k % WAYS]);
        free(link->summed[k % WAYS]);
    }
    gmres_destroy(compartments->gmres);
    Vec *vectors[] = {compartments->inertia, compartments->movable,  compartments->weight,
                      compartments->u,       compartments->residual, compartments->change,
                      compartments->work,    compartments->flows};
    for (int k = 0; k < COUNT_OF(vectors); k++)
        free(vectors[k]);
    free(compartments->links);
    free(compartments);
}

bool compartments_update(Compartments *compartments, const State *state, Error *error)
{
    const Space *space = compartments->space;
    for (int k = 0; k < compartments->link_count; k++) {
        Link *link = &compartments->links[k];
        if (compartments->evaluated &&
            !((link->given[FORTH]->variables | link->given[BACK]->variables) & VARIABLES_CHANGING))
            continue;
        for (int way = 0; way < WAYS; way++)
            if (!property_evaluate_trait(link->given[way], link->which[way], state,
                                         link->local[way], error))
                return false;
        for (size_t i = 0; i < space->size; i++) {
            link->summed[FORTH][i] = link->local[FORTH][i] *= space->mass[i];
            link->summed[BACK][i] = link->local[BACK][i] =
                link->local[FORTH][i] * vec_inverse(link->local[BACK][i]);
        }
        restriction_assemble(space->restriction, WAYS, link->summed, NULL);
    }
    compartments->evaluated = true;
    return true;
}

VariableSet compartments_variables(const Compartments *compartments)
{
    VariableSet variables = 0;
    for (int m = 0; m < compartments->count; m++)
        variables |= VARIABLE_BIT(compartments->members[m]->role.variable);
    return variables;
}

void compartments_add_gain(const Compartments *compartments, int field, const State *state,
                           int batch, Vec *out)
{
    const int points = compartments->space->points;
    const size_t first = (size_t)batch * points;
    for (int k = 0; k < WAYS * compartments->link_count; k++) {
        const Link *link = &compartments->links[k / WAYS];
        const int away = k % WAYS, towards = 1 - away;
        if (compartments->members[link->ends[away]]->field != field)
            continue;
        const Vec *own = state->levels[compartments->members[link->ends[away]]->role.variable][0];
        const Vec *other =
            state->levels[compartments->members[link->ends[towards]]->role.variable][0];
        for (size_t i = first; i < first + points; i++)
            out[i - first] += link->local[towards][i] * other[i] - link->local[away][i] * own[i];
    }
}

/* Sets the flows between the free values at node i. Those to a prescribed value add to what is
 * `kept` on the diagonal, and those from one to the right-hand side. */
static void gather_flows(const Compartments *all, size_t i, const Vec *u, Vec *kept, Vec *rhs)
{
    const int n = all->count;
    const size_t size = all->space->size;
    memset(all->flows, 0, (size_t)n * n * sizeof(Vec));
    for (int k = 0; k < WAYS * all->link_count; k++) {
        const Link *link = &all->links[k / WAYS];
        const int from = link->ends[k % WAYS], to = link->ends[1 - k % WAYS];
        const Vec rate = link->summed[k % WAYS][i];
        const Vec giver = all->movable[from * size + i], taker = all->movable[to * size + i];
        all->flows[to * n + from] += rate * giver * taker;
        kept[from] += rate * giver * (1 - taker);
        rhs[to] += rate * (1 - giver) * u[from * size + i];
    }
}

/* Replaces right[n] by the solution. The matrix has -flows off its diagonal, and its columns add up
 * to `kept`. */
static void eliminate(int n, Vec *flows, Vec *kept, Vec *rhs)
{
    for (int k = 0; k < n; k++) {
        Vec pivot = kept[k];
        for (int to = k + 1; to < n; to++)
            pivot += flows[to * n + k];
        rhs[k] /= pivot;
        for (int from = k + 1; from < n; from++) {
            flows[k * n + from] /= pivot;
            kept[from] += kept[k] * flows[k * n + from];
        }
        for (int to = k + 1; to < n; to++) {
            rhs[to] += flows[to * n + k] * rhs[k];
            for (int from = k + 1; from < n; from++)
                flows[to * n + from] += flows[to * n + k] * flows[k * n + from];
        }
    }
    for (int k = n - 1; k >= 0; k--)
        for (int from = k + 1; from < n; from++)
            rhs[k] += flows[k * n + from] * rhs[from];
}

/* The negative of the residual of u, for the step's right-hand side or else for none. */
static void find_excess(const Compartments *all, const Vec *u, bool loaded, Vec *excess)
{
    const size_t size = all->space->size;
    for (int m = 0; m < all->count; m++)
        helmholtz_apply(all->members[m]->implicit.parts, u + m * size, NULL, excess + m * size);
    Vec kept[MAX_SCALARS] = {{0}}, rhs[MAX_SCALARS] = {{0}};
    for (size_t i = 0; i < size; i++) {
        for (int m = 0; m < all->count; m++) {
            kept[m] = all->inertia[m * size + i];
            rhs[m] = kept[m] * u[m * size + i] - excess[m * size + i];
            if (loaded)
                rhs[m] += all->members[m]->terms[NEXT][0][i];
        }
        gather_flows(all, i, u, kept, rhs);
        eliminate(all->count, all->flows, kept, rhs);
        for (size_t m = 0, at = i; m < (size_t)all->count; m++, at += size)
            excess[at] = all->movable[at] * all->inertia[at] * (u[at] - rhs[m]);
    }
}

static bool multiply(void *context, const Vec *x, Vec *y)
{
    find_excess(context, x, false, y);
    return true;
}

static bool precondition(void *context, const Vec *x, Vec *y)
{
    Compartments *all = context;
    const size_t size = all->space->size;
    memset(y, 0, all->count * size * sizeof(Vec));
    for (int m = 0; m < all->count && !all->failed; m++) {
        Vec *u = y + m * size;
        restriction_localise(all->space->restriction, x + m * size, all->work);
        const HelmholtzProblem problem = {
            .u = &u, .b = &all->work, .accuracy = {.relative = INNER_REDUCTION}};
        SolveReport report;
        all->failed = !helmholtz_solve(all->members[m]->solver, &problem, &report, all->error);
    }
    return !all->failed;
}

/* Takes in a member's guess, right-hand side and inertia. */
static void load_member(Compartments *all, int m)
{
    const Space *space = all->space;
    const Transport *member = all->members[m];
    const Helmholtz *own = member->implicit.parts;
    Vec *inertia = all->inertia + m * space->size, *movable = all->movable + m * space->size;
    memcpy(all->u + m * space->size, member->u[NEXT][0], space->size * sizeof(Vec));
    for (size_t i = 0; i < space->size; i++) {
        inertia[i] = own->reaction * own->laplacian->mass[i];
        movable[i] = vec_select(space_present(space, i), vec_all(1), (Vec){0});
    }
    restriction_assemble(space->restriction, 2, (Vec *[]){inertia, member->terms[NEXT][0]}, NULL);
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear(own->mask, batch, movable);
    /* Where there is no mass there is no exchange either, and any number will do. */
    const Vec stand_in = vec_all(own->reaction * space->domain->unit_volume);
    for (size_t i = 0; i < space->size; i++)
        inertia[i] = vec_select(inertia[i] > 0, inertia[i], stand_in);
    inner_product_norm_scaling(space->product, 1, all->weight + m * space->size);
}

/* The norm of a[k], times b[k] if that is given, as residuals are measured. */
static double norm_of(const Compartments *all, const Vec *a, const Vec *b)
{
    Vec sum = {0};
    for (size_t k = 0; k < all->count * all->space->size; k++) {
        const Vec term = all->weight[k] * a[k] * (b ? b[k] : vec_all(1));
        sum += term * term;
    }
    return sqrt(comm_sum_one(&all->space->domain->comm, vec_sum(sum)));
}

/* The strictest of the members' own. One that is still empty is left out, or it would ask for 0. */
static double choose_target(const Compartments *all, double first_residual)
{
    double target = INFINITY;
    for (int m = 0; m < all->count; m++)
        if (all->members[m]->size > 0)
            target =
                fmin(target, accuracy_target(transport_accuracy(all->members[m]), first_residual));
    return fmax(isinf(target) ? 0 : target,
                ROUND_OFF * (first_residual + norm_of(all, all->u, all->inertia)));
}

bool compartments_solve(Compartments *compartments, int *iterations, Error *error)
{
    Compartments *all = compartments;
    if (all->members[0]->iterating)
        return true;
    const size_t size = all->space->size;
    const Unsymmetric system = {all->weight, all, multiply, precondition};
    all->error = error;
    for (int m = 0; m < all->count; m++)
        load_member(all, m);
    find_excess(all, all->u, true, all->residual);
    SolveReport report = {.first_residual = norm_of(all, all->residual, NULL)};
    const double target = choose_target(all, report.first_residual);
    report.residual = report.first_residual;
    for (int pass = 0; pass < PASS_LIMIT && report.residual > target; pass++) {
        const double reduction = fmax(target / report.residual, PASS_REDUCTION);
        const SolveReport part = gmres_solve(all->gmres, &system, reduction, ITERATION_LIMIT,
                                             all->residual, all->change);
        if (all->failed)
            return false;
        report.iterations += part.iterations;
        for (size_t k = 0; k < all->count * size; k++)
            all->u[k] -= all->change[k];
        /* A residual formed afresh would hold the round-off of a stiff diffusion. */
        if (part.converged && reduction > PASS_REDUCTION) {
            report.residual = target;
            break;
        }
        find_excess(all, all->u, true, all->residual);
        report.residual = norm_of(all, all->residual, NULL);
    }
    for (int m = 0; m < all->count; m++)
        memcpy(all->members[m]->u[NEXT][0], all->u + m * size, size * sizeof(Vec));
    report.converged = report.residual <= target;
    *iterations = report.iterations;
    return solve_succeeded(&report, "exchange between scalars", error);
}
