#include "physics/diagnosis.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"

typedef struct {
    double value, position[3];
    int element;
} Peak;

static const Transport *leading_field(const Simulation *simulation)
{
    EACH_TRANSPORT (transport, simulation)
        return transport;
    return NULL;
}

/* What to look at: the Courant rate where there is convection, otherwise the field's size. */
static void find_activity(const Simulation *simulation, int batch, Vec *activity)
{
    const Transport *transport = leading_field(simulation);
    const Space *space = transport->space;
    const bool flow = transport->field == FIELD_VELOCITY;
    Vec *parts[MAX_COMPONENTS];
    space_batch_of(space, batch, transport->components, transport->u[0], parts);
    if (flow && simulation->courant) {
        courant_rates(simulation->courant, batch, parts, activity);
        return;
    }
    for (int p = 0; p < space->points; p++) {
        activity[p] = (Vec){0};
        for (int c = 0; c < transport->components && c < MAX_COMPONENTS; c++)
            activity[p] += vec_abs(parts[c][p]);
    }
}

static Peak find_peak(const Simulation *simulation)
{
    const Space *space = leading_field(simulation)->space;
    const Domain *domain = space->domain;
    Vec *activity = NEW_ARRAY(Vec, space->points);
    Peak peak = {.value = -1};
    int index = -1;
    for (int slot = 0; slot < domain->element_count; slot++) {
        if (slot % LANES == 0)
            find_activity(simulation, slot / LANES, activity);
        for (int p = 0; p < space->points; p++) {
            const double value =
                isnan(activity[p][slot % LANES]) ? INFINITY : activity[p][slot % LANES];
            if (value > peak.value) {
                peak = (Peak){.value = value, .element = domain->element[slot]};
                index = space_index(space, slot, p);
            }
        }
    }
    free(activity);
    if (index >= 0)
        space_node_position(space, index, peak.position);
    comm_broadcast(&domain->comm, comm_rank_of_max(&domain->comm, peak.value), &peak, sizeof peak);
    return peak;
}

static const char *remedy(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    if (simulation->motion)
        return "shorten the step, which surface tension and gravity limit too; or restart on a "
               "better mesh";
    if (!simulation->courant)
        return "check the signs and sizes of the sources and boundary values, and shorten DT if "
               "they depend on the solution";
    if (settings->fixed_step)
        return "shorten DT, or make it positive so that COURANT limits the step";
    if (simulation->characteristics && settings->courant > 2)
        return "lower COURANT to 2 or less";
    if (!simulation->characteristics && settings->courant > 0.6)
        return "lower COURANT to 0.5 or less";
    return "the flow is probably not resolved there: raise NORDER, refine the mesh, or turn on the "
           "filter (p103 = 0.05). If it re-enters at an outflow, set IFBACKFLOW=T";
}

bool diagnose(const Simulation *simulation, double step, Error *error)
{
    if (error->status != STATUS_FAILED || (simulation->motion && simulation->motion->tangled))
        return false;
    const Peak peak = find_peak(simulation);
    if (simulation->session->settings.transient)
        error_append(error, " after step %d (time %.6g)", simulation->step, simulation->time);
    error_append(error, ", most of all in element %d at %s", peak.element + 1,
                 place_of_point(simulation->domain->dim, peak.position).text);
    if (simulation->courant)
        error_append(error, ", with Courant number %.3g", simulation->rate * step);
    error_append(error, "; %s", remedy(simulation));
    return error_locate(error, simulation->session->path, 0);
}
