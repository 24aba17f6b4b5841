/* Near an overshoot, neighbouring GLL nodes i and j trade
 *
 *     strength min(m_i, m_j) (u_j - u_i) / (4 dim),
 *
 * where m is the mass times the capacity, and the strength, at most 1, is in proportion to the
 * overshoot. This is the graph viscosity of Guermond and Popov (SIAM J. Numer. Anal. 54, 2016),
 * applied after the step and in sweeps, only where and for as long as it is needed. It conserves,
 * makes no new extremes, and leaves a resolved field untouched. What a Dirichlet node trades passes
 * through the boundary.
 *
 * An overshoot that is wider than an element, as long steps can make, is cut off instead. What it
 * held goes to where the field lies well within its bounds (Bermejo and Conde, Mon. Weather Rev.
 * 130, 2002). */
#include "solve/limiter.h"

#include <string.h>

#include "base/memory.h"
#include "solve/bounds.h"
#include "solve/heat_store.h"
#include "transport/overshoot.h"

#define GAIN 100 /* the strength, for an overshoot as large as the element's spread */
#define SLOW 0.8 /* what is left of the overshoot after PATIENCE sweeps */
#define STALLED 0.98
#define FIRST_BLUR 0.0625

enum { SWEEP_LIMIT = 400, PATIENCE = 10 };

typedef struct {
    Transport *transport;
    Overshoot *overshoot;
    HeatStore *store;
    Vec *change;         /* of the last sweep */
    Vec *traded, *moved; /* in all: as local integrals, and as the change in the field */
} Limiter;

bool limiter_acts_on(const Transport *transport)
{
    const Settings *settings = &transport->session->settings;
    return settings->bounded && bounds_apply_to(transport) && !transport->info->potential;
}

/* Every node answers for at least the share `blur` of its element's overshoot. */
static void trade_within(const Limiter *limiter, int batch, double blur)
{
    const Space *space = limiter->transport->space;
    const Overshoot *overshoot = limiter->overshoot;
    const size_t first = (size_t)batch * space->points;
    const Vec *u = limiter->transport->u[0][0] + first, *mass = limiter->store->mass + first;
    const Vec *excess = overshoot->excess + first, largest = overshoot->largest[batch];
    const Vec need = GAIN * (largest - OVERSHOOT_AIM) * vec_inverse(overshoot->spread[batch]);
    const Vec strength = vec_clamp(need, 0, 1) * vec_inverse(4 * space->dim * largest);
    Vec *gain = memset(limiter->change + first, 0, space->points * sizeof(Vec));
    if (vec_largest(strength) == 0)
        return;
    for (int d = 0, stride = 1; d < space->dim; d++, stride *= space->n) {
        const int span = stride * space->n;
        for (int layer = 0; layer < space->points; layer += span) {
            for (int i = layer, j = i + stride; j < layer + span; i++, j++) {
                const Vec near = vec_max(vec_max(excess[i], excess[j]), blur * largest);
                const Vec flow = -strength * near * vec_max(-mass[i], -mass[j]) * (u[j] - u[i]);
                gain[i] += flow;
                gain[j] -= flow;
            }
        }
    }
}

static void sweep(Limiter *limiter, double blur)
{
    const Space *space = limiter->transport->space;
    for (int batch = 0; batch < space->batch_count; batch++)
        trade_within(limiter, batch, blur);
    for (size_t i = 0; i < space->size; i++)
        limiter->traded[i] += limiter->change[i];
    restriction_assemble(space->restriction, 1, &limiter->change, NULL);
    heat_store_add(limiter->store, limiter->change);
    overshoot_renew(limiter->overshoot, limiter->change);
}

/* No room is left if the whole field is beyond a bound. The balance then shows what was cut. */
static void cut_off(const Limiter *limiter)
{
    const Space *space = limiter->transport->space;
    const Overshoot *overshoot = limiter->overshoot;
    const double slack = OVERSHOOT_AIM * overshoot->range;
    const double low = overshoot->bounds.low - slack, high = overshoot->bounds.high + slack;
    Vec *u = limiter->transport->u[0][0], *room = limiter->change, surplus = {0}, space_left = {0};
    for (size_t i = 0; i < space->size; i++) {
        const VecBits movable = limiter->store->movable[i] > 0;
        const Vec cut = vec_select(movable, u[i] - vec_clamp(u[i], low, high), (Vec){0});
        const Vec inside = -vec_max(u[i] - overshoot->bounds.high, overshoot->bounds.low - u[i]);
        room[i] = vec_select(movable, vec_max(inside, (Vec){0}), (Vec){0});
        u[i] -= cut;
        limiter->traded[i] -= limiter->store->mass[i] * cut;
        surplus += limiter->store->mass[i] * cut;
        space_left += limiter->store->mass[i] * room[i];
    }
    double sums[2] = {vec_sum(surplus), vec_sum(space_left)};
    comm_sum(&space->domain->comm, sums, 2);
    const double share = sums[1] > 0 ? fmax(-1, fmin(sums[0] / sums[1], 1)) : 0;
    for (size_t i = 0; i < space->size; i++) {
        u[i] += share * room[i];
        limiter->traded[i] += share * limiter->store->mass[i] * room[i];
    }
}

/* A ripple far from its front lies among equal values, which have nothing to trade. So when the
 * sweeps gain little, they spread over more of the element. */
static void redistribute(Limiter *limiter)
{
    const Overshoot *overshoot = limiter->overshoot;
    double earlier = overshoot->worst, blur = 0;
    for (int count = 1; count <= SWEEP_LIMIT; count++) {
        sweep(limiter, blur);
        if (overshoot->worst <= OVERSHOOT_LIMIT)
            return;
        if (count % PATIENCE > 0)
            continue;
        if (blur == 1 && overshoot->worst > STALLED * earlier)
            break;
        if (overshoot->worst > SLOW * earlier)
            blur = fmin(fmax(4 * blur, FIRST_BLUR), 1);
        earlier = overshoot->worst;
    }
    cut_off(limiter);
}

/* The weight of the new level in the backward difference of the step just taken. */
static double bdf0_of_last_step(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    double weight = 0, age = 0;
    for (int j = 0; j < settings->time_order && j < simulation->step; j++) {
        age += simulation->steps[j];
        weight += 1 / age;
    }
    return weight;
}

/* Sets the source with which the step's implicit equation would have given the limited field. */
static void record(const Limiter *limiter, double bdf0, Vec *source)
{
    const Transport *transport = limiter->transport;
    const Space *space = transport->space;
    const Helmholtz diffusion = {transport->coefficients->laplacian,
                                 .diffusion = transport->coefficients->diffusivity.typical};
    for (int batch = 0; batch < space->batch_count; batch++)
        helmholtz_batch(&diffusion, batch, limiter->moved + (size_t)batch * space->points,
                        limiter->change + (size_t)batch * space->points);
    for (size_t i = 0; i < space->size; i++)
        source[i] = bdf0 * limiter->traded[i] + limiter->change[i];
}

void limiter_announce(Simulation *simulation, const Transport *transport)
{
    char *note =
        string_format("IFBOUNDED smooths the %s where the mesh cannot follow it, so fronts "
                      "and layers there are wider than the true ones.",
                      transport->name);
    for (int k = 0; k < simulation->notes.count; k++) {
        if (strcmp(simulation->notes.items[k], note) == 0) {
            free(note);
            return;
        }
    }
    simulation_note(simulation, note);
}

static void limit(Simulation *simulation, Transport *transport, Overshoot *overshoot)
{
    const Space *space = transport->space;
    Limiter limiter = {
        transport,          overshoot,          heat_store_create(simulation, transport),
        space_field(space), space_field(space), space_field(space)};
    memcpy(limiter.moved, transport->u[0][0], space->size * sizeof(Vec));
    limiter_announce(simulation, transport);
    redistribute(&limiter);
    for (size_t i = 0; i < space->size; i++)
        limiter.moved[i] = transport->u[0][0][i] - limiter.moved[i];
    /* Beyond the CFL limit it is the step that the limiter makes up for, and that must show. */
    if (simulation->characteristics || simulation->cfl_rate * simulation->steps[0] <= 1)
        simulation->limited[transport->field] = space_rms(space, 1, &limiter.moved);
    Vec **source = &simulation->redistributed[transport->field];
    if (simulation->session->settings.transient && simulation->step > 0) {
        *source = *source ? *source : space_field(space);
        record(&limiter, bdf0_of_last_step(simulation), *source);
    }
    heat_store_destroy(limiter.store);
    free(limiter.change);
    free(limiter.traded);
    free(limiter.moved);
}

void limiter_apply(Simulation *simulation)
{
    const bool transient = simulation->session->settings.transient;
    EACH_TRANSPORT (transport, simulation) {
        if (!limiter_acts_on(transport) || (!transient && simulation->step == 0))
            continue;
        simulation->limited[transport->field] = 0;
        if (transient && simulation->redistributed[transport->field])
            memset(simulation->redistributed[transport->field], 0,
                   transport->space->size * sizeof(Vec));
        Overshoot *overshoot = overshoot_create(transport, simulation->bounds[transport->field]);
        if (overshoot->worst > (transient ? OVERSHOOT_AIM : OVERSHOOT_LIMIT))
            limit(simulation, transport, overshoot);
        overshoot_destroy(overshoot);
    }
}
