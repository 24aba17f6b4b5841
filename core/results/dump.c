#include "results/dump.h"

#include "base/memory.h"
#include "results/field_file.h"

typedef struct {
    const Simulation *simulation;
    Vec *pressure; /* on the velocity's nodes */
    double *x;     /* [dim][point] of the element in hand */
} Source;

static void fill(void *context, int quantity, int component, int slot, double *values)
{
    const Source *source = context;
    const Simulation *simulation = source->simulation;
    const Space *space = simulation->space;
    if (quantity == STORED_COORDINATES) {
        if (component == 0)
            shapes_evaluate(simulation->domain->shapes, simulation->domain->element[slot], space->n,
                            space->rule.points, source->x);
        for (int p = 0; p < space->points; p++)
            values[p] = source->x[component * space->points + p];
        return;
    }
    const int field = quantity == STORED_VELOCITY ? FIELD_VELOCITY : FIELD_TEMPERATURE;
    const bool pressure = quantity == STORED_PRESSURE;
    space_get_element(space,
                      pressure ? source->pressure : simulation_field(simulation, field)[component],
                      slot, values);
}

static Vec *nodal_pressure(const Simulation *simulation)
{
    const Pressure *pressure = simulation->pressure;
    const Space *space = simulation->space;
    Vec *nodal = space_field(space);
    Sampler *sampler = sampler_create(space->dim, &pressure->rule, &space->rule);
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++)
        sampler_values(sampler, pressure->values + batch * pressure->points,
                       nodal + batch * space->points);
    sampler_destroy(sampler);
    return nodal;
}

static FieldHeader whole_header(const Simulation *simulation)
{
    FieldHeader header = {.dim = simulation->space->dim,
                          .n = simulation->space->n,
                          .element_count = simulation->domain->mesh->element_count,
                          .time = simulation->time,
                          .step = simulation->step,
                          .word_size = sizeof(double)};
    header.has[STORED_COORDINATES] = true;
    header.has[STORED_VELOCITY] = simulation_field(simulation, FIELD_VELOCITY) != NULL;
    header.has[STORED_PRESSURE] = simulation->pressure != NULL;
    header.has[STORED_TEMPERATURE] = simulation_field(simulation, FIELD_TEMPERATURE) != NULL;
    return header;
}

/* The viewers take the mesh from the first dump; a dump with nothing in it would be no use. */
static FieldHeader series_header(const Simulation *simulation, int number)
{
    const Session *session = simulation->session;
    const FieldHeader whole = whole_header(simulation);
    FieldHeader header = whole;
    header.has[STORED_VELOCITY] &= session->output.velocity;
    header.has[STORED_PRESSURE] &= session->output.pressure;
    header.has[STORED_TEMPERATURE] &= session->output.temperature;
    if (!header.has[STORED_VELOCITY] && !header.has[STORED_PRESSURE] &&
        !header.has[STORED_TEMPERATURE])
        header = whole;
    header.has[STORED_COORDINATES] = session->output.coordinates || number == 1;
    header.word_size = session->settings.double_dumps ? sizeof(double) : sizeof(float);
    return header;
}

bool dump_write(const Simulation *simulation, int number, Error *error)
{
    const Domain *domain = simulation->domain;
    const char *stem = simulation->session->stem;
    Source source = {simulation, simulation->pressure ? nodal_pressure(simulation) : NULL,
                     NEW_ARRAY(double, domain->dim * simulation->space->points)};
    const FieldSource elements = {domain->element_count, domain->element, fill, &source};
    const FieldHeader whole = whole_header(simulation), chosen = series_header(simulation, number);
    char *latest = string_format("%s.fld", stem), *numbered = field_series_path(stem, number);
    const bool ok =
        field_file_write(&domain->comm, latest, &whole, &elements, error) &&
        field_file_write(&domain->comm, numbered, &chosen, &elements, error) &&
        comm_agree(&domain->comm,
                   domain->comm.rank > 0 || field_series_write_index(stem, number, error), error);
    free(latest);
    free(numbered);
    free(source.pressure);
    free(source.x);
    return ok;
}
