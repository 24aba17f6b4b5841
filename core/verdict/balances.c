#include "verdict/balances.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "solve/stage_state.h"
#include "verdict/crossing.h"

#define DOUBTFUL_SHARE 0.01

Balances *balances_create(Simulation *simulation)
{
    Balances *balances = NEW(Balances);
    *balances = (Balances){simulation, regions_create(simulation), .first_step = simulation->step,
                           .first_time = simulation->time};
    EACH_TRANSPORT (transport, simulation)
        if (role_is_scalar(&transport->role))
            balances->contents[transport->field] = content_create(simulation, transport);
    return balances;
}

void balances_destroy(Balances *balances)
{
    if (!balances)
        return;
    regions_destroy(balances->regions);
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        content_destroy(balances->contents[field]);
    free(balances->items);
    free(balances);
}

void balances_measure(Balances *balances)
{
    State now = {0};
    balances->measured = true;
    for (int field = 0, measured = 0; field < MAX_TRANSPORTS; field++) {
        if (!balances->contents[field])
            continue;
        if (measured++ == 0)
            now = stage_present(balances->simulation, NOW);
        content_measure(balances->contents[field], &now);
    }
}

void balances_follow(Balances *balances)
{
    const Simulation *simulation = balances->simulation;
    const Settings *settings = &simulation->session->settings;
    const double *steps = simulation->steps;
    const double ages[LEVELS] = {steps[0], steps[0] + steps[1], steps[0] + steps[1] + steps[2]};
    const int booked = simulation->step - balances->first_step;
    const BdfExt scheme =
        settings->transient
            ? bdf_ext_multistep(settings->time_order, settings->time_order,
                                booked < LEVELS ? booked : LEVELS, ages, simulation->time)
            : bdf_ext_steady(simulation->time);
    const bool staged = settings->transient && simulation->step == 1 && settings->time_order == 3 &&
                        !settings->raw_start;
    balances_measure(balances);
    regions_book(balances->regions, balances->contents[FIELD_TEMPERATURE], &scheme);
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        if (balances->contents[field])
            content_book(balances->contents[field], &scheme, staged);
}

void balances_close(Balances *balances, double rest)
{
    const Simulation *simulation = balances->simulation;
    balances->count = regions_balance_count(balances->regions);
    free(balances->items);
    balances->items = NEW_ARRAY(Balance, balances->count + MAX_TRANSPORTS);
    regions_balances(balances->regions, balances->items);
    if (simulation->pressure) {
        const Space *fluid = simulation->fluid;
        const double section = whole_turn(fluid) * fluid->volume / fluid->domain->extent;
        const double span =
            simulation->session->settings.transient ? simulation->time - balances->first_time : 1;
        balances->items->scale = fmax(balances->items->scale,
                                      simulation->coefficients[FIELD_VELOCITY]->capacity.typical *
                                          rest * section * span);
    }
    EACH_TRANSPORT (transport, simulation)
        if (balances->contents[transport->field])
            balances->items[balances->count++] =
                content_balance(balances->contents[transport->field]);
}

void balances_checkpoint(Balances *balances, Checkpoint *checkpoint)
{
    checkpoint_integer(checkpoint, "balance.first_step", &balances->first_step);
    checkpoint_numbers(checkpoint, "balance.first_time", 1, &balances->first_time);
    regions_checkpoint(balances->regions, checkpoint);
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        if (balances->contents[field])
            content_checkpoint(balances->contents[field], checkpoint);
}

void balances_print(const Balances *balances, FILE *stream)
{
    const Simulation *simulation = balances->simulation;
    if (balances->count == 0)
        return;
    if (!simulation->session->settings.transient)
        fputs("Balances, in unit time:\n", stream);
    else
        fprintf(stream, "Balances, from time %.6g on:\n", balances->first_time);
    fprintf(stream, "  %-9s %12s %12s %12s %12s %12s\n", "", "in", "out", "made", "stored",
            "unaccounted");
    for (const Balance *b = balances->items; b < balances->items + balances->count; b++) {
        fprintf(stream, "  %-9s %12.5g %12.5g %12.5g %12.5g %12.2g  %.2g %%", b->name, b->in,
                b->out, b->made, b->stored, b->unaccounted, 100 * balance_share(b));
        if (b->kind == BALANCE_VOLUME)
            fprintf(stream, ", with element %d", b->element + 1);
        else if (b->kind == BALANCE_CONTENT && b->datum != 0 &&
                 simulation->fields[b->field]->convected)
            fprintf(stream, ", above %.6g", b->datum);
        fputc('\n', stream);
    }
}

/* A cause that is more likely than the resolution, with its cure; or NULL. */
static const char *flow_remedy(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    if (simulation->pressure->closed && !simulation->mesh_velocity)
        return "no boundary is open, so make the given velocities balance, or make one OUTFLOW";
    if (settings->methods.gauss_divergence)
        return "IFCLASSIC keeps Nek5000's quadrature, which loses mass on curved or distorted "
               "elements; set IFCLASSIC=F";
    if (simulation->split)
        return "the split scheme conserves mass only where the flow is resolved; set IFSPLIT=F";
    if (settings->pressure_tolerance.value > 0 && !simulation->mesh_velocity)
        return "the pressure may not have converged; set DIVERGENCE=0 and TOLREL=1e-6";
    return settings->filter_weight > 0 && !simulation->mesh_velocity
               ? "the filter loses it; set FILTER=0"
               : NULL;
}

static Phrase remedy_for(const Balance *balance, const Estimate *estimate)
{
    const Simulation *simulation = estimate->simulation;
    const char *cure = balance->field == FIELD_VELOCITY ? flow_remedy(simulation) : NULL;
    if (cure)
        return phrase_format("%s", cure);
    const ErrorItem *item = estimate_of_field(estimate, balance->field);
    item = item ? item : estimate->items;
    const double factor = 3 * balance_share(balance) / DOUBTFUL_SHARE;
    const Phrase in_space =
        phrase_format("the %s is least resolved in %s; %s", item->name,
                      place_of_element(simulation->session->mesh, tally_element(&item->tally)).text,
                      estimate_remedy(estimate, item, factor).text);
    if (!simulation->session->settings.transient)
        return in_space;
    const Phrase in_time = estimate_time_remedy(simulation, factor);
    return simulation->time_error[item->field] > tally_worst(&item->tally)
               ? phrase_format("the time step is too long for the %s; %s", item->name, in_time.text)
               : phrase_format("%s; failing that, %s", in_space.text, in_time.text);
}

static Phrase subject_of(const Balance *balance, const Simulation *simulation)
{
    if (balance->kind == BALANCE_VOLUME)
        return phrase_format("the volume with %s",
                             place_of_element(simulation->session->mesh, balance->element).text);
    if (balance->name[0] == 'p')
        return phrase_format("%s", simulation->fields[balance->field]->name);
    return phrase_format("%s", balance->name);
}

void balances_warn(const Balances *balances, const Estimate *estimate, StringList *warnings)
{
    const Simulation *simulation = balances->simulation;
    for (const Balance *b = balances->items; b < balances->items + balances->count; b++) {
        /* On a moving mesh the volumes say the same as the mass, and say where. */
        if (balance_share(b) <= DOUBTFUL_SHARE ||
            (b->kind == BALANCE_MASS && simulation->mesh_velocity))
            continue;
        string_list_add(warnings,
                        string_format("The balance of %s is off by %.3g %%, with %.4g %s: %s.",
                                      subject_of(b, simulation).text, 100 * balance_share(b),
                                      fabs(b->unaccounted),
                                      b->unaccounted > 0 ? "lost" : "gained from nowhere",
                                      remedy_for(b, estimate).text));
    }
}
