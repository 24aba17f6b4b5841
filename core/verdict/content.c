#include "verdict/content.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "results/residual.h"
#include "solve/trace.h"
#include "transport/extremes.h"
#include "verdict/crossing.h"
#include "verdict/noise.h"

#define SAME_AMOUNT 1e-9 /* other ranks add up in another order */

/* What a checkpoint keeps beside the account; all ranks agree on these. */
enum { DATUM, OPENING, GAINED, RESERVE, LOWEST, HIGHEST, MARKS };

struct Content {
    const Simulation *simulation; /* borrowed */
    const Transport *transport;   /* borrowed */
    bool levelled;                /* the field's zero means nothing */
    bool by_volume;               /* see convects_by_volume */
    Account account;
    double marks[MARKS];
    Vec *reaction; /* assembled, at the prescribed nodes; or NULL. Borrowed if steady */
    Vec *local;    /* [point] */
    Residual *residual;
    double before_jump; /* what was stored */
};

static double value_at(const Content *content, int index)
{
    return ((const double *)content->transport->u[0][0])[index];
}

/* What a unit of flow carries beyond what it would at a level. */
static double held_above(const Content *content, int index, double level)
{
    double capacity = 0;
    return residual_held(content->transport, index, value_at(content, index), &capacity) -
           residual_held(content->transport, index, level, &capacity);
}

/* Then the field holds no amount that its state would tell, and its gains are added up step by
 * step.
 */
static bool capacity_drifts(const Transport *transport)
{
    const Coefficients *coefficients = transport->coefficients;
    return coefficients->capacity.property->variables & VARIABLES_CHANGING &&
           !coefficients_convects_enthalpy(coefficients);
}

static bool has_sources(const Transport *transport)
{
    return !transport->sources->given[0]->zero || transport->sources->lagged ||
           transport->exchanges || transport->coefficients->material.loss;
}

/* The equation conserves nothing where fluid passes from one capacity to another, or where the
 * velocity has sources of its own. What convection then does beyond carrying counts as made. */
static bool convects_by_volume(const Simulation *simulation, const Transport *transport)
{
    const Transport *pores = simulation->potential;
    const Settings *settings = &simulation->session->settings;
    if (capacity_drifts(transport))
        return true;
    if (!transport->convected)
        return false;
    if (pores ? settings->transient || has_sources(pores) : !simulation->pressure)
        return true;
    if (transport->coefficients->capacity.property->variables & VARIABLES_POSITION)
        return true;
    if (simulation->mesh_velocity)
        return false;
    const double level = extremes_at_nodes(transport->space, transport->u[0][0]).high;
    Interval capacities = INTERVAL_EMPTY;
    for (int slot = 0; slot < simulation->fluid_domain->element_count; slot++) {
        double capacity = 0;
        residual_held(transport, space_index(transport->space, slot, 0), level, &capacity);
        capacities = interval_join(capacities, (Interval){capacity, capacity});
    }
    return !is_level(interval_over_ranks(&simulation->domain->comm, capacities));
}

/* The integral of what the field holds beyond a level, or of the size of that. */
static double amount_above(const Content *content, double level, bool absolute)
{
    const Transport *transport = content->transport;
    const Space *space = transport->space;
    double sum = 0;
    for (int slot = 0; slot < space->domain->element_count; slot++)
        for (int p = 0; p < space->points; p++) {
            const int index = space_index(space, slot, p);
            const double held = held_above(content, index, level);
            sum += ((const double *)space->mass)[index] * residual_fraction(transport, index) *
                   (absolute ? fabs(held) : held);
        }
    return comm_sum_one(&space->domain->comm, sum);
}

static double mean_value(const Content *content)
{
    const Space *space = content->transport->space;
    return space_integral(space, content->transport->u[0][0]) / space->volume;
}

static double find_datum(const Content *content)
{
    const Transport *transport = content->transport;
    const Conditions *conditions = transport->conditions;
    Vec *const *velocity = simulation_field(content->simulation, FIELD_VELOCITY);
    double sums[2] = {0};
    if (!content->levelled)
        return 0;
    for (int b = 0; transport->convected && b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const BoundaryKind kind = boundary->condition->kind;
        if (kind != BOUNDARY_TEMPERATURE && kind != BOUNDARY_INLET_TEMPERATURE)
            continue;
        for (int k = 0; k < boundary->patch->count; k++) {
            const double flow =
                fmax(-node_outflow(transport->space, velocity, boundary->patch, k), 0);
            sums[0] += flow;
            sums[1] += flow * boundary->values[0][k];
        }
    }
    comm_sum(&transport->space->domain->comm, sums, 2);
    return sums[0] > 0 ? sums[1] / sums[0] : mean_value(content);
}

Content *content_create(const Simulation *simulation, const Transport *transport)
{
    const Space *space = transport->space;
    const Settings *settings = &simulation->session->settings;
    Content *content = NEW(Content);
    *content =
        (Content){.simulation = simulation,
                  .transport = transport,
                  .levelled = transport->field == FIELD_TEMPERATURE || transport->info->potential,
                  .by_volume = convects_by_volume(simulation, transport),
                  .marks = {[LOWEST] = INFINITY, [HIGHEST] = -INFINITY},

                  .residual = residual_create(simulation, transport),
                  .local = NEW_ARRAY(Vec, space->points)};
    if (!transport->conditions->masks[0]->empty && settings->transient)
        content->reaction = space_field(space);
    if (!settings->transient)
        return content;
    const Interval extent = extremes_at_nodes(space, transport->u[0][0]);
    double *marks = content->marks;
    marks[LOWEST] = extent.low;
    marks[HIGHEST] = extent.high;
    marks[DATUM] = find_datum(content);
    marks[OPENING] = amount_above(content, marks[DATUM], false);
    /* What is there to be moved about gives a closed system its scale. */
    marks[RESERVE] = content->levelled ? amount_above(content, mean_value(content), true) / 2
                                       : amount_above(content, 0, true);
    return content;
}

void content_destroy(Content *content)
{
    if (!content)
        return;
    if (content->simulation->session->settings.transient)
        free(content->reaction);
    residual_destroy(content->residual);
    free(content->local);
    free(content);
}

double content_conducted(const Content *content, const Boundary *boundary, int node)
{
    if (boundary->dirichlet != DIRICHLET_ALL || !content->reaction)
        return residual_natural_flux(content->transport, boundary, node);
    return boundary->dirichlet_weight[0][node] *
           ((const double *)content->reaction)[boundary->patch->index[node]];
}

/* Books a batch's sources, and if it has prescribed nodes finds its part of their reactions.
 * Returns the integral of its convection term, if that is needed. */
static double measure_batch(Content *content, int batch)
{
    const Transport *transport = content->transport;
    const Coefficients *coefficients = transport->coefficients;
    const Mask *mask = transport->conditions->masks[0];
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    Vec *reaction = mask->first[batch] < mask->first[batch + 1] ? content->reaction + first : NULL;
    Vec convected = {0}, gained = {0}, lost = {0};
    if (reaction) {
        const Helmholtz stiffness = {coefficients->laplacian, mask,
                                     coefficients->diffusivity.typical, 0, NULL};
        helmholtz_batch(&stiffness, batch, transport->u[0][0] + first, reaction);
        residual_add_rate(content->residual, batch, reaction);
        const Vec *moved = residual_redistributed(content->residual, batch);
        for (int p = 0; moved && p < points; p++)
            reaction[p] -= moved[p];
    } else if (content->reaction)
        memset(content->reaction + first, 0, points * sizeof(Vec));
    if (reaction || content->by_volume) {
        memset(content->local, 0, points * sizeof(Vec));
        residual_add_convection(content->residual, batch, NULL, content->local);
        for (int p = 0; p < points; p++)
            convected += content->local[p];
        for (int p = 0; reaction && p < points; p++)
            reaction[p] += content->local[p];
    }
    if (has_sources(transport)) {
        memset(content->local, 0, points * sizeof(Vec));
        residual_add_sources(content->residual, batch, content->local);
        for (int p = 0; p < points; p++) {
            gained += vec_max(content->local[p], (Vec){0});
            lost += vec_max(-content->local[p], (Vec){0});
        }
        for (int p = 0; reaction && p < points; p++)
            reaction[p] -= content->local[p];
    }
    content->account.rates[ENTRY_GAINED] += vec_sum(gained);
    content->account.rates[ENTRY_LOST] += vec_sum(lost);
    return vec_sum(convected);
}

static void assemble_reactions(Content *content)
{
    const Conditions *conditions = content->transport->conditions;
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; boundary->load[0] && k < boundary->patch->count; k++)
            ((double *)content->reaction)[boundary->patch->index[k]] -=
                residual_natural_flux(content->transport, boundary, k);
    }
    restriction_assemble(conditions->space->restriction, 1, &content->reaction, NULL);
}

/* Books what crosses a boundary. At a melting front that is latent heat, which counts as made.
 * Returns what is carried out. */
static double measure_boundary(Content *content, const Boundary *boundary)
{
    const Transport *transport = content->transport;
    const Patch *patch = boundary->patch;
    Vec *const *velocity =
        transport->convected ? simulation_field(content->simulation, FIELD_VELOCITY) : NULL;
    const bool front = boundary_is_front(boundary->condition->kind);
    double all_carried = 0, all_front = 0;
    for (int k = 0; k < patch->count; k++) {
        const int index = patch->index[k];
        const double fraction = residual_fraction(transport, index);
        const double flow = boundary->inward
                                ? -fraction * patch->area[k] * boundary->inward[k]
                                : node_outflow(transport->space, velocity, patch, k) -
                                      fraction * node_sweep(content->simulation, patch, k);
        const double carried = held_above(content, index, content->marks[DATUM]) * flow;
        const double conducted = content_conducted(content, boundary, k);
        all_carried += carried;
        if (front)
            all_front += conducted - carried;
        else if (boundary->condition->kind == BOUNDARY_INLET_TEMPERATURE)
            account_admit(&content->account, conducted - carried); /* what it prescribes */
        else {
            account_admit(&content->account, conducted);
            account_admit(&content->account, -carried);
        }
    }
    account_make(&content->account, all_front);
    return all_carried;
}

void content_measure(Content *content, const State *now)
{
    const Transport *transport = content->transport;
    const Conditions *conditions = transport->conditions;
    residual_begin(content->residual, now);
    memset(content->account.rates, 0, sizeof content->account.rates);
    if (!content->simulation->session->settings.transient) {
        content->marks[DATUM] = find_datum(content);
        /* Nothing follows a steady solve, so the room of its right-hand side is free. */
        content->reaction = conditions->masks[0]->empty ? NULL : transport->terms[NEXT][0];
    }
    double surplus = 0;
    for (int batch = 0; batch < transport->space->batch_count; batch++)
        surplus -= measure_batch(content, batch);
    if (content->reaction)
        assemble_reactions(content);
    for (int b = 0; b < conditions->count; b++)
        surplus += measure_boundary(content, &conditions->boundaries[b]);
    const Comm *comm = &transport->space->domain->comm;
    const double made = transport->surplus + (content->by_volume ? comm_sum_one(comm, surplus) : 0);
    account_make(&content->account, comm->rank == 0 ? made : 0);
}

double content_throughput(const Content *content)
{
    const double *rates = content->account.rates;
    double sides[2] = {rates[ENTRY_IN] + rates[ENTRY_GAINED], rates[ENTRY_OUT] + rates[ENTRY_LOST]};
    comm_sum(&content->simulation->domain->comm, sides, 2);
    return fmax(sides[0], sides[1]);
}

static double stored(const Content *content)
{
    if (!content->simulation->session->settings.transient || capacity_drifts(content->transport))
        return content->marks[GAINED];
    return amount_above(content, content->marks[DATUM], false) - content->marks[OPENING];
}

/* The rates at the end of a step that was taken in stages do not say what passed during it, least
 * of all after an impulsive start. So what the field gained is put down to the largest of them. */
static void settle(Content *content)
{
    const Comm *comm = &content->simulation->domain->comm;
    double totals[ENTRIES], *own = content->account.totals[0];
    memcpy(totals, own, sizeof totals);
    comm_sum(comm, totals, ENTRIES);
    int largest = ENTRY_IN;
    for (int k = ENTRY_IN; k <= ENTRY_LOST; k++)
        largest = totals[k] > totals[largest] ? k : largest;
    const double missed = stored(content) - totals[ENTRY_IN] + totals[ENTRY_OUT] -
                          totals[ENTRY_GAINED] + totals[ENTRY_LOST];
    if (comm->rank == 0 && totals[largest] > 0)
        own[largest] += largest == ENTRY_IN || largest == ENTRY_GAINED ? missed : -missed;
}

void content_book(Content *content, const BdfExt *scheme, bool settled)
{
    account_integrate(&content->account, scheme);
    if (scheme->bdf0 > 0 && capacity_drifts(content->transport))
        content->marks[GAINED] +=
            comm_sum_one(&content->simulation->domain->comm, residual_gain(content->residual));
    if (settled)
        settle(content);
}

void content_before_jump(Content *content)
{
    content->before_jump = stored(content);
}

/* The earlier levels of the field have jumped with it, and so do those of the totals. */
void content_after_jump(Content *content)
{
    const double made = stored(content) - content->before_jump;
    for (int j = 0; content->simulation->domain->comm.rank == 0 && j < LEVELS; j++)
        content->account.totals[j][made > 0 ? ENTRY_GAINED : ENTRY_LOST] += fabs(made);
}

Balance content_balance(const Content *content)
{
    const Transport *transport = content->transport;
    const Space *space = transport->space;
    Balance balance = {.kind = BALANCE_CONTENT,
                       .name = "energy",
                       .field = transport->field,
                       .datum = content->marks[DATUM]};
    if (transport->field != FIELD_TEMPERATURE)
        snprintf(balance.name, sizeof balance.name, "%s",
                 content->levelled ? "mass" : transport->info->column);
    account_close(&content->account, &space->domain->comm, stored(content), whole_turn(space),
                  &balance);
    Interval extent = extremes_at_nodes(space, transport->u[0][0]);
    extent.low = fmin(extent.low, content->marks[LOWEST]);
    extent.high = fmax(extent.high, content->marks[HIGHEST]);
    balance.scale = fmax(balance.scale, whole_turn(space) * content->marks[RESERVE]);
    const bool trace = fmax(extent.high, -extent.low) < trace_fed(content->simulation, transport);
    if ((trace || is_level(extent) || is_void(content->simulation, transport->field)) &&
        balance_share(&balance) > FIELD_NOISE)
        balance.scale = 0;
    return balance;
}

double content_datum(const Content *content)
{
    return content->marks[DATUM];
}

void content_checkpoint(Content *content, Checkpoint *checkpoint)
{
    const char *name = content->transport->name;
    account_checkpoint(&content->account, &content->simulation->domain->comm, checkpoint,
                       phrase_format("balance.%s", name).text);
    checkpoint_numbers(checkpoint, phrase_format("balance.%s.marks", name).text, MARKS,
                       content->marks);
    /* A continued run may have another capacity, and the same field then holds another amount. */
    content_before_jump(content);
    const double now = content->before_jump;
    if (checkpoint_numbers(checkpoint, phrase_format("balance.%s.stored", name).text, 1,
                           &content->before_jump) &&
        fabs(now - content->before_jump) > SAME_AMOUNT * (fabs(now) + content->marks[RESERVE]))
        content_after_jump(content);
}
