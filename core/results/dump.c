#include "results/dump.h"

#include <string.h>

#include "base/memory.h"

typedef struct {
    const Simulation *simulation;
    const Parts *parts;
    const Vec *const *values; /* [part] */
    double *x;                /* [dim][point] of the element in hand */
} Source;

static void fill(void *context, int quantity, int component, int slot, double *values)
{
    const Source *source = context;
    const Space *space = source->simulation->space;
    if (quantity == STORED_COORDINATES) {
        if (component == 0)
            space_element_positions(space, slot, source->x);
        memcpy(values, source->x + component * space->points, space->points * sizeof *values);
        return;
    }
    const Part *part = source->parts->items;
    while (part->quantity != quantity || part->component != component)
        part++;
    if (slot < part->space->domain->element_count)
        space_get_element(space, source->values[part - source->parts->items], slot, values);
    else
        memset(values, 0, space->points * sizeof *values);
}

/* The caller frees `x` of the source. */
static FieldSource elements_of(Source *source)
{
    const Domain *domain = source->simulation->domain;
    source->x = NEW_ARRAY(double, domain->dim * source->simulation->space->points);
    return (FieldSource){domain->element_count, domain->element, fill, source};
}

static bool write_file(Source source, const char *path, const FieldHeader *header, Error *error)
{
    const FieldSource elements = elements_of(&source);
    const bool ok =
        field_file_write(&source.simulation->domain->comm, path, header, &elements, error);
    free(source.x);
    return ok;
}

static bool write_in_series(Source source, const char *stem, int number, const FieldHeader *header,
                            Error *error)
{
    const Comm *comm = &source.simulation->domain->comm;
    char *path = field_series_path(stem, number);
    const bool ok =
        write_file(source, path, header, error) &&
        comm_agree(comm, comm->rank > 0 || field_series_write_index(stem, number, error), error);
    free(path);
    return ok;
}

static FieldHeader whole_header(const Simulation *simulation, const Parts *parts)
{
    FieldHeader header = {.dim = simulation->space->dim,
                          .n = simulation->space->n,
                          .element_count = simulation->domain->mesh->element_count,
                          .time = simulation->time,
                          .step = simulation->step,
                          .word_size = sizeof(double)};
    header.has[STORED_COORDINATES] = true;
    for (int k = 0; k < parts->count; k++)
        header.has[parts->items[k].quantity] = true;
    return header;
}

/* The viewers take the mesh from the first dump; a dump with nothing in it would be no use. Only
 * its place tells a scalar, so those before a chosen one stay, and so do those that come after the
 * session's own. A model's field that the .rea has no means to choose is always there. */
static FieldHeader series_header(const Simulation *simulation, const Parts *parts, int number)
{
    const Session *session = simulation->session;
    FieldHeader header = whole_header(simulation, parts);
    bool any = false, scalars = false, appended = false;
    for (const Part *part = parts->items; part < parts->items + parts->count; part++) {
        const bool chosen = part_is_chosen(part, &session->output);
        const bool last = field_is_appended(part->source->info);
        any |= chosen;
        appended |= last;
        scalars |= (chosen && part->quantity >= STORED_SCALAR) || (last && !part->velocity);
    }
    scalars &= appended;
    for (int k = parts->count - 1; any && k >= 0; k--) {
        const Part *part = &parts->items[k];
        header.has[part->quantity] =
            part_is_chosen(part, &session->output) || (scalars && part->quantity >= STORED_SCALAR);
        scalars |= header.has[part->quantity];
    }
    header.has[STORED_COORDINATES] =
        session->output.coordinates || number == 1 || simulation->mesh_velocity;
    header.word_size = session->settings.double_dumps ? sizeof(double) : sizeof(float);
    return header;
}

static bool leaves_out_fields(const FieldHeader *chosen, const FieldHeader *whole)
{
    bool fewer = false;
    for (int quantity = STORED_VELOCITY; quantity < MAX_STORED; quantity++)
        fewer |= quantity != STORED_PRESSURE && whole->has[quantity] && !chosen->has[quantity];
    return fewer;
}

/* Whether the session's statements and a dump together fail to give the diffusivity. */
static bool needs_storing(const Coefficients *coefficients, bool partial_dump)
{
    const Property *property = coefficients->diffusivity.property;
    bool needs =
        coefficients->material.eddy || (partial_dump && property->variables & VARIABLES_SOLUTION);
    for (int k = 0; k < property->count; k++)
        needs |= property->statements[k].value.routine != NULL;
    return needs;
}

/* As the last step had it, and without the volume fraction. The caller frees it. */
static Vec *diffusivity_field(const Coefficients *coefficients)
{
    const Coefficient *diffusivity = &coefficients->diffusivity;
    Vec *values = space_field(coefficients->space);
    for (size_t i = 0; i < coefficients->space->size; i++)
        values[i] = coefficient_on(diffusivity, i) *
                    (diffusivity->factor ? vec_inverse(diffusivity->factor[i]) : vec_all(1));
    return values;
}

/* The properties that need storing. The caller frees values[part]. */
static Parts property_parts(const Simulation *simulation, bool partial_dump, Vec *values[2])
{
    Parts parts = {0};
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++) {
        const Coefficients *coefficients = simulation->coefficients[field];
        if (!coefficients || !needs_storing(coefficients, partial_dump))
            continue;
        values[parts.count] = diffusivity_field(coefficients);
        parts.items[parts.count++] =
            (Part){.quantity = field == FIELD_VELOCITY ? STORED_VISCOSITY : STORED_CONDUCTIVITY,
                   .space = coefficients->space};
    }
    return parts;
}

/* Sets `written` to `number`, if there are any to store. */
static bool write_properties(const Simulation *simulation, int number, bool partial_dump,
                             int *written, Error *error)
{
    Vec *values[2] = {NULL};
    const Parts parts = property_parts(simulation, partial_dump, values);
    *written = parts.count > 0 ? number : NO_PROPERTIES;
    if (parts.count == 0)
        return true;
    FieldHeader header = whole_header(simulation, &parts);
    header.has[STORED_COORDINATES] = false;
    char *path = provenance_properties_path(simulation->session->stem, number);
    const Source source = {simulation, &parts, (const Vec *const *)values, NULL};
    const bool ok = write_file(source, path, &header, error);
    free(path);
    free(values[0]);
    free(values[1]);
    return ok;
}

static bool dump_record(const Simulation *simulation, Provenance *provenance, const char *path,
                        int properties, Error *error)
{
    const Comm *comm = &simulation->domain->comm;
    return comm_agree(comm, comm->rank > 0 || provenance_add(provenance, path, properties, error),
                      error);
}

bool dump_record_other(const Simulation *simulation, Provenance *provenance, const char *path,
                       Error *error)
{
    int properties = PLAIN_AVERAGES;
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++)
        if (simulation->coefficients[field] &&
            needs_storing(simulation->coefficients[field], false))
            properties = UNKNOWN_PROPERTIES;
    return dump_record(simulation, provenance, path, properties, error);
}

/* Fills values[part]. Returns the room that the pressure's are in, which the caller frees. */
static Vec *find_values(const Simulation *simulation, const Parts *parts, const Vec **values)
{
    Vec *pressure = simulation->pressure ? space_field(simulation->fluid) : NULL;
    for (int k = 0; k < parts->count; k++)
        values[k] = part_at_nodes(simulation, &parts->items[k], pressure);
    return pressure;
}

bool dump_write_file(const Simulation *simulation, const char *path, Error *error)
{
    const Parts parts = parts_stored(simulation);
    const Vec *values[MAX_PARTS];
    Vec *pressure = find_values(simulation, &parts, values);
    const FieldHeader header = whole_header(simulation, &parts);
    const bool ok = write_file((Source){simulation, &parts, values, NULL}, path, &header, error);
    free(pressure);
    return ok;
}

bool dump_write(const Simulation *simulation, Provenance *provenance, int number, Error *error)
{
    const char *stem = simulation->session->stem;
    const Parts parts = parts_stored(simulation);
    const Vec *values[MAX_PARTS];
    Vec *pressure = find_values(simulation, &parts, values);
    const Source source = {simulation, &parts, values, NULL};
    const FieldHeader chosen = series_header(simulation, &parts, number);
    FieldHeader whole = whole_header(simulation, &parts);
    whole.owner = field_owner_mark(stem);
    char *latest = field_latest_path(stem), *numbered = field_series_path(stem, number);
    int properties = NO_PROPERTIES;
    /* In this order, values too large for the series' 4 bytes never replace the last good state. */
    const bool ok =
        write_properties(simulation, number, leaves_out_fields(&chosen, &whole), &properties,
                         error) &&
        (number == 0 || (write_in_series(source, stem, number, &chosen, error) &&
                         dump_record(simulation, provenance, numbered, properties, error))) &&
        write_file(source, latest, &whole, error) &&
        dump_record(simulation, provenance, latest, properties, error);
    free(numbered);
    free(latest);
    free(pressure);
    return ok;
}

bool dump_write_other(const Simulation *simulation, const char *stem, int number, double time,
                      const Parts *parts, const Vec *const *values, Error *error)
{
    FieldHeader header = whole_header(simulation, parts);
    header.time = time;
    header.owner = field_series_mark(simulation->session->stem, stem);
    return write_in_series((Source){simulation, parts, values, NULL}, stem, number, &header, error);
}

static void hand_over(Source source, bool properties, DumpTaker *take, void *context)
{
    FieldHeader header = whole_header(source.simulation, source.parts);
    header.has[STORED_COORDINATES] = !properties;
    const FieldSource elements = elements_of(&source);
    take(context, properties, &header, &elements);
    free(source.x);
}

void dump_hand_over(const Simulation *simulation, DumpTaker *take, void *context)
{
    const Parts parts = parts_stored(simulation);
    Vec *pressure = simulation->pressure ? space_field(simulation->fluid) : NULL;
    const Vec *values[MAX_PARTS];
    for (int k = 0; k < parts.count; k++)
        values[k] = part_at_nodes(simulation, &parts.items[k], pressure);
    hand_over((Source){simulation, &parts, values, NULL}, false, take, context);
    free(pressure);
    Vec *stored[2] = {NULL};
    const Parts properties = property_parts(simulation, false, stored);
    if (properties.count > 0)
        hand_over((Source){simulation, &properties, (const Vec *const *)stored, NULL}, true, take,
                  context);
    free(stored[0]);
    free(stored[1]);
}
