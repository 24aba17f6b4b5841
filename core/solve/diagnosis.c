#include "solve/diagnosis.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "sem/basis/resolution.h"
#include "solve/time_error.h"

#define SAFE_COURANT 0.6
#define BEYOND_BOUNDS 10.0 /* a field's spread, over the distance between its physical bounds */
#define ROUGH_IN_SPACE 0.3 /* its estimated error, over its variation */
#define ROUGH_IN_TIME 0.9  /* its pace */
#define EXPONENTIAL 0.75   /* of the time so far, after which it was still ten times smaller */
#define LARGEST_SIZE 1e150
#define ABOVE_NOISE 100.0

typedef struct {
    double value, position[3];
    int element;
} Peak;

/* The first field whose solve has just failed, or else the first of all. */
static const Transport *suspect(const Simulation *simulation)
{
    const Transport *first = NULL;
    EACH_TRANSPORT (transport, simulation) {
        if (!transport->report.converged && transport->report.first_residual != 0)
            return transport;
        first = first ? first : transport;
    }
    return first;
}

/* What to look at: the CFL rate where there is convection, otherwise the field's size. */
static void find_activity(const Simulation *simulation, const Transport *transport, int batch,
                          Vec *activity)
{
    const Space *space = transport->space;
    const bool flow = transport->info->vector;
    Vec *parts[MAX_COMPONENTS];
    space_batch_of(space, batch, transport->components, transport->u[0], parts);
    if (flow && simulation->cfl) {
        cfl_rates_at_nodes(simulation->cfl, batch, parts, activity);
        return;
    }
    for (int p = 0; p < space->points; p++) {
        activity[p] = (Vec){0};
        for (int c = 0; c < transport->components && c < MAX_COMPONENTS; c++)
            activity[p] += vec_abs(parts[c][p]);
    }
}

static Peak find_peak(const Simulation *simulation, const Transport *transport)
{
    const Space *space = transport->space;
    const Domain *domain = space->domain;
    Vec *activity = NEW_ARRAY(Vec, space->points);
    Peak peak = {.value = -1};
    int index = -1;
    for (int slot = 0; slot < domain->element_count; slot++) {
        if (slot % LANES == 0)
            find_activity(simulation, transport, slot / LANES, activity);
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

static const char *remedy(const Simulation *simulation, const Transport *transport, double step)
{
    const Settings *settings = &simulation->session->settings;
    const bool scalar = transport->role.field != FIELD_VELOCITY;
    const bool slow = !transport->convected ||
                      (!simulation->characteristics && simulation->cfl_rate * step < SAFE_COURANT);
    if (scalar && slow && transport->convected)
        return "check the signs and sizes of its sources and fluxes, and that it has a value "
               "wherever fluid enters; if it is not resolved there, raise NORDER, refine the mesh, "
               "or set IFBOUNDED=T";
    if (simulation->mesh_velocity && !(scalar && slow))
        return "shorten the step, which surface tension and gravity limit too; or restart on a "
               "better mesh";
    if (!simulation->cfl || (scalar && slow))
        return "check the signs and sizes of the sources and boundary values, and shorten DT if "
               "they depend on the solution";
    if (settings->fixed_step)
        return "shorten DT, or make it positive so that COURANT limits the step";
    if (simulation->characteristics && settings->target_cfl > 2)
        return "lower COURANT to 2 or less";
    if (!simulation->characteristics && settings->target_cfl > 0.6)
        return "lower COURANT to 0.5 or less";
    return "the flow is probably not resolved there: raise NORDER, refine the mesh, or turn on the "
           "filter (p103 = 0.05). If it re-enters at an outflow, set IFBACKFLOW=T";
}

static bool blame(const Simulation *simulation, const Transport *transport, double step,
                  bool diverges, Error *error)
{
    if (error->status != STATUS_FAILED || models_halted(simulation->models))
        return false;
    const Peak peak = find_peak(simulation, transport);
    if (simulation->session->settings.transient)
        error_append(error, " after step %d (time %.6g)", simulation->step, simulation->time);
    error_append(error, ", %smost of all in element %d at %s", diverges ? "diverging " : "",
                 peak.element + 1, place_of_point(simulation->domain->dim, peak.position).text);
    if (simulation->cfl)
        error_append(error, ", with Courant number %.3g", simulation->cfl_rate * step);
    error_append(error, "; %s", remedy(simulation, transport, step));
    return error_locate(error, simulation->session->path, 0);
}

bool diagnose(const Simulation *simulation, double step, Error *error)
{
    return blame(simulation, suspect(simulation), step, false, error);
}

static double error_in_space(const Transport *transport)
{
    const Space *space = transport->space;
    const ResolutionGauge gauge = resolution_gauge(space->dim, space->n);
    double *values = NEW_ARRAY(double, space->points), square = 0;
    for (int slot = 0; slot < space->domain->element_count; slot++) {
        double volume = 0;
        space_get_element(space, space->mass, slot, values);
        for (int p = 0; p < space->points; p++)
            volume += values[p];
        for (int c = 0; c < transport->components; c++) {
            space_get_element(space, transport->u[0][c], slot, values);
            square += volume * pow(resolution_estimate(&gauge, values).error, 2);
        }
    }
    free(values);
    return sqrt(comm_sum_one(&space->domain->comm, square) / space->volume);
}

/* Growth that the equations call for is smooth in time and space. A boundary value or a source may
 * itself rise faster than the steps or the mesh can follow, but does not change sign at each step.
 */
static bool is_resolved(const Simulation *simulation, const Transport *transport)
{
    const Trend *trend = &simulation->estimate->trends->of[transport->field];
    if (trend->difference[1] > 1.2 * trend->difference[0])
        return false;
    if (forcing_drives(simulation->estimate->forcing, transport->role.field))
        return true;
    /* A field that starts from nothing grows as a power of the time, in a layer too thin for any
     * mesh. */
    const double elapsed = simulation->time - simulation->start_time;
    return simulation->watch.reached[transport->field] < EXPONENTIAL * elapsed ||
           (trend->pace < ROUGH_IN_TIME &&
            error_in_space(transport) <=
                ROUGH_IN_SPACE * time_error_scale(simulation->estimate, simulation, transport));
}

static bool has_blown_up(Simulation *simulation, const Transport *transport)
{
    const int field = transport->field;
    const Trend *trend = &simulation->estimate->trends->of[field];
    Watch *watch = &simulation->watch;
    if (watch_size(watch, field, simulation->step, transport->size,
                   simulation->cfl_rate * simulation->steps[0]))
        return true;
    const double variation = time_error_scale(simulation->estimate, simulation, transport);
    if (!simulation->estimate->trends->ready || variation <= ABOVE_NOISE * trend->noise)
        return false;
    /* Bounds that meet, as in a uniform field, are measured by their size. */
    const Interval bounds = simulation->bounds[field];
    const double range = bounds.high > bounds.low ? bounds.high - bounds.low : fabs(bounds.high);
    if (range > 0 && trend->spread > BEYOND_BOUNDS * range + ABOVE_NOISE * trend->noise)
        return true;
    return watch_milestone(watch, field, variation) &&
           watch_growth(watch, field, variation, simulation->time - simulation->start_time,
                        is_resolved(simulation, transport));
}

bool diagnose_growth(Simulation *simulation, Error *error)
{
    const double step = simulation->steps[0];
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    const char *fault =
        velocity ? watch_velocity(&simulation->watch, simulation->cfl_rate, step) : NULL;
    if (fault) {
        error_failure(error, "%s", fault);
        return blame(simulation, velocity, step, true, error);
    }
    EACH_TRANSPORT (transport, simulation) {
        /* Norms overflow long before the field does, and every solve would then seem to have
         * converged. */
        const Trend *trend = &simulation->estimate->trends->of[transport->field];
        const bool overflows = !(fabs(trend->mean) + trend->spread < LARGEST_SIZE);
        if (!overflows && !has_blown_up(simulation, transport))
            continue;
        const bool numbered =
            transport->role.field >= FIELD_SCALAR && !field_has_own_rows(transport->info);
        error_failure(error, "%s%s is %s", numbered ? "" : "the ", transport->name,
                      overflows ? "so large that its norm is no longer a finite number"
                                : "running away");
        return blame(simulation, transport, step, true, error);
    }
    return true;
}
