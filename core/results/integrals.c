#include "results/integrals.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "results/flux.h"
#include "solve/stage_state.h"

#define LARGEST_GAIN 5 /* beyond it, a net flow is what is left of two that cancel */

typedef struct {
    Patch *surface;
    Flux *fluxes[MAX_TRANSPORTS];
    double nusselt; /* the latest; NAN if there is none */
    bool heated;    /* by its conditions, or by a solid behind it */
} Gauge;

struct Integrals {
    Simulation *simulation; /* borrowed */
    Objects *objects;
    Gauge *gauges; /* [object] */
    double temperature_difference;
    MeanSums *means; /* [object][field], the latest */
    int field_count;
    int column_count, mean_count;
    char **names; /* [column] */
};

/* One pass over the quantities serves both to name the columns and to fill them. */
typedef struct {
    Integrals *integrals;
    double *values; /* NULL while naming */
    int count;
    const char *object;
    double scale;
} Row;

static void put(Row *row, const char *quantity, const char *ending, double value)
{
    Integrals *integrals = row->integrals;
    if (row->values) {
        row->values[row->count++] = row->scale * value;
        return;
    }
    integrals->names =
        memory_grow(integrals->names, (size_t)integrals->column_count, sizeof(char *));
    integrals->names[integrals->column_count++] =
        string_format("%s.%s%s", row->object, quantity, ending);
}

/* A flow that is the flux of a potential is given far better by the weak form than by the
 * gradient. Returns that flow, and sets `gain` to its ratio to the `nodal` one. */
static double weak_flow(const Simulation *simulation, const Gauge *gauge, const State *now,
                        double nodal, double *gain)
{
    const double weak =
        flux_measure(gauge->fluxes[simulation->potential->field], now).diffused[0][0];
    double flows[2] = {weak, nodal};
    comm_sum(&simulation->domain->comm, flows, 2);
    if (flows[0] * flows[1] > 0 && fabs(log(flows[0] / flows[1])) < log(LARGEST_GAIN))
        *gain = flows[0] / flows[1];
    return weak;
}

/* Returns the factor that mends what the nodes' velocity carries. */
static double put_surface(Row *row, const Gauge *gauge, const State *now)
{
    const Simulation *simulation = row->integrals->simulation;
    const Patch *surface = gauge->surface;
    Vec *const *velocity = simulation_field(simulation, FIELD_VELOCITY);
    double area = 0, flow = 0, gain = 1;
    for (int k = 0; k < surface->count; k++) {
        area += surface->area[k];
        for (int c = 0; velocity && c < simulation->space->dim; c++)
            flow += surface->area[k] * surface->frame[0][c][k] *
                    ((const double *)velocity[c])[surface->index[k]];
    }
    if (row->values && simulation->potential)
        flow = weak_flow(simulation, gauge, now, flow, &gain);
    put(row, "area", "", area);
    if (velocity)
        put(row, "flow", "", flow);
    return gain;
}

static void put_forces(Row *row, const FluxSums *sums)
{
    static const char *const forces[] = {"fx", "fy", "fz"}, *const torques[] = {"_x", "_y", "_z"};
    const Space *space = row->integrals->simulation->space;
    const int components = space->radius ? 1 : space->dim == 3 ? 3 : 2;
    for (int c = 0; c < components; c++) {
        put(row, forces[c], "", sums->diffused[c][0]);
        put(row, forces[c], "_pressure", sums->pressure[c]);
        put(row, forces[c], "_viscous", sums->diffused[c][0] - sums->pressure[c]);
    }
    for (int c = components == 3 ? 0 : 2; components > 1 && c < 3; c++) {
        const int next = (c + 1) % 3, last = (c + 2) % 3;
        put(row, "torque", components == 3 ? torques[c] : "",
            sums->diffused[last][1 + next] - sums->diffused[next][1 + last]);
    }
}

static void put_flux(Row *row, const Transport *transport, const FluxSums *sums)
{
    if (transport->field == FIELD_VELOCITY) {
        put_forces(row, sums);
        return;
    }
    if (transport->role.swirl) {
        put(row, "torque", "", sums->diffused[0][2]);
        return;
    }
    const char *name = transport->field == FIELD_TEMPERATURE ? "heat" : transport->info->column;
    put(row, name, "", sums->diffused[0][0]);
    if (transport->convected)
        put(row, name, "_carried", sums->carried);
}

/* Nu = L (heat conducted into the domain) / (difference of temperature * integral of k). */
static void put_nusselt(Row *row, Gauge *gauge, const FluxSums *sums)
{
    const Simulation *simulation = row->integrals->simulation;
    const Comm *comm = &simulation->domain->comm;
    double totals[2] = {-sums->diffused[0][0], sums->diffusivity};
    if (row->values) {
        comm_sum(comm, totals, COUNT_OF(totals));
        gauge->nusselt = totals[1] > 0 ? simulation->session->settings.nusselt_length * totals[0] /
                                             (row->integrals->temperature_difference * totals[1])
                                       : 0;
    }
    put(row, "nusselt", "", comm->rank == 0 ? gauge->nusselt / row->scale : 0);
}

typedef struct {
    Columns columns;
    Row *row;
} ModelColumns;

/* A boundary whose integrals are recorded has its flow among those. */
static void put_for_model(Columns *columns, const char *object, const char *quantity, double value)
{
    Row *row = ((ModelColumns *)columns)->row;
    const Objects *objects = row->integrals->objects;
    char *name = string_copy(object);
    for (char *at = name; (at = strpbrk(at, " \t"));)
        *at = '_';
    bool recorded = false;
    for (int k = 0; strcmp(quantity, "flow") == 0 && k < objects->count; k++)
        recorded |= text_equal(objects->items[k].name, name);
    row->object = name;
    if (!recorded)
        put(row, quantity, "", value);
    row->object = NULL;
    free(name);
}

/* This rank's share of each value. */
static void put_all(Row *row, const State *now)
{
    const Integrals *integrals = row->integrals;
    const Simulation *simulation = integrals->simulation;
    MeanSums *means = integrals->means;
    row->scale = simulation->space->radius ? 2 * M_PI : 1;
    for (int k = 0; k < integrals->objects->count; k++) {
        row->object = integrals->objects->items[k].name;
        if (simulation->mesh_velocity)
            patch_refresh(integrals->gauges[k].surface, simulation->space);
        const double gain = put_surface(row, &integrals->gauges[k], now);
        EACH_TRANSPORT (transport, simulation) {
            FluxSums sums = row->values
                                ? flux_measure(integrals->gauges[k].fluxes[transport->field], now)
                                : (FluxSums){0};
            sums.carried *= gain;
            put_flux(row, transport, &sums);
            *means++ = sums.means;
            if (transport->field == FIELD_TEMPERATURE)
                put_nusselt(row, &integrals->gauges[k], &sums);
        }
    }
    row->scale = simulation->domain->comm.rank == 0;
    ModelColumns sink = {{put_for_model}, row};
    EACH_MODEL (model, simulation->models, history)
        model->row->history(model->state, &sink.columns);
}

/* These come after all the other columns, which scripts may know by position. */
static void put_means(Row *row)
{
    const Integrals *integrals = row->integrals;
    const Simulation *simulation = integrals->simulation;
    const MeanSums *means = integrals->means;
    row->scale = 1;
    for (int k = 0; k < integrals->objects->count; k++) {
        row->object = integrals->objects->items[k].name;
        EACH_TRANSPORT (transport, simulation) {
            if (transport->field == FIELD_VELOCITY && simulation->pressure)
                put(row, "mean_pressure", "", means_by_area(means));
            else if (role_is_scalar(&transport->role))
                put(row, "bulk_", transport->info->column, means_bulk(means));
            means++;
        }
    }
}

static bool face_is_heated(const Simulation *simulation, int element, int face)
{
    const Session *session = simulation->session;
    const Condition *condition = session_condition(session, FIELD_TEMPERATURE, element, face);
    const int other = simulation->domain->topology->elements[element].neighbour[face].element;
    const Value *flux = condition->values;
    if (condition->kind == BOUNDARY_INTERIOR)
        return other >= 0 && session_group(session, other) != session_group(session, element);
    if (condition->kind == BOUNDARY_FLUX)
        return flux->number != 0 || flux->statement || flux->routine;
    return condition->kind == BOUNDARY_TEMPERATURE || condition->kind == BOUNDARY_CONVECTION ||
           condition->kind == BOUNDARY_RADIATION || boundary_is_front(condition->kind);
}

static bool is_heated(const Simulation *simulation, const Object *object)
{
    for (int element = 0; element < simulation->session->mesh->element_count; element++)
        for (int face = 0; object->faces[element] >> face; face++)
            if (object->faces[element] >> face & 1 && face_is_heated(simulation, element, face))
                return true;
    return false;
}

Integrals *integrals_create(Simulation *simulation, Error *error)
{
    Objects *objects = objects_create(simulation->session, error);
    return objects ? integrals_create_over(simulation, objects) : NULL;
}

Integrals *integrals_create_over(Simulation *simulation, Objects *objects)
{
    Integrals *integrals = NEW(Integrals);
    *integrals = (Integrals){simulation, objects, .gauges = NEW_ARRAY(Gauge, objects->count)};
    if (objects->count > 0)
        integrals->temperature_difference = session_nusselt_difference(simulation->session);
    for (int k = 0; k < objects->count; k++) {
        Gauge *gauge = &integrals->gauges[k];
        gauge->nusselt = NAN;
        gauge->heated =
            simulation->fields[FIELD_TEMPERATURE] && is_heated(simulation, &objects->items[k]);
        gauge->surface = flux_surface(simulation, simulation->space, &objects->items[k]);
        EACH_TRANSPORT (transport, simulation)
            gauge->fluxes[transport->field] =
                flux_create(simulation, transport, &objects->items[k]);
    }
    EACH_TRANSPORT (transport, simulation)
        integrals->field_count++;
    integrals->means = NEW_ARRAY(MeanSums, (size_t)objects->count * integrals->field_count);
    put_all(&(Row){.integrals = integrals}, NULL);
    const int others = integrals->column_count;
    put_means(&(Row){.integrals = integrals});
    integrals->mean_count = integrals->column_count - others;
    return integrals;
}

void integrals_destroy(Integrals *integrals)
{
    if (!integrals)
        return;
    for (int k = 0; k < integrals->objects->count; k++) {
        patch_destroy(integrals->gauges[k].surface);
        for (int field = 0; field < MAX_TRANSPORTS; field++)
            flux_destroy(integrals->gauges[k].fluxes[field]);
    }
    for (int k = 0; k < integrals->column_count; k++)
        free(integrals->names[k]);
    objects_destroy(integrals->objects);
    free(integrals->gauges);
    free(integrals->means);
    free(integrals->names);
    free(integrals);
}

int integrals_column_count(const Integrals *integrals)
{
    return integrals->column_count;
}

int integrals_mean_count(const Integrals *integrals)
{
    return integrals->mean_count;
}

const char *integrals_column_name(const Integrals *integrals, int column)
{
    return integrals->names[column];
}

void integrals_read(Integrals *integrals, double *values)
{
    Simulation *simulation = integrals->simulation;
    if (integrals->column_count == 0)
        return;
    const State now = stage_present(simulation, NOW);
    Row row = {.integrals = integrals, .values = values};
    put_all(&row, &now);
    comm_sum(&simulation->domain->comm, values, row.count);
    comm_sum(&simulation->domain->comm, (double *)integrals->means,
             integrals->objects->count * integrals->field_count *
                 (int)(sizeof(MeanSums) / sizeof(double)));
    put_means(&row);
}

void integrals_report(const Integrals *integrals, FILE *stream)
{
    const int heat = integrals->simulation->fields[FIELD_VELOCITY] != NULL; /* among the fields */
    bool headed = false;
    for (int k = 0; k < integrals->objects->count; k++) {
        if (isnan(integrals->gauges[k].nusselt) || !integrals->gauges[k].heated ||
            means_flow_through(&integrals->means[k * integrals->field_count + heat]))
            continue;
        if (!headed)
            fprintf(stream, "\nNusselt numbers, with NULENGTH = %.9g and NUDELTAT = %.9g:\n",
                    integrals->simulation->session->settings.nusselt_length,
                    integrals->temperature_difference);
        headed = true;
        fprintf(stream, "  %-20s %.9g\n", integrals->objects->items[k].name,
                integrals->gauges[k].nusselt);
    }
}
