/* A file with the session's elements may have any number of points in them; fields are carried over
 * element by element, by polynomial interpolation. A mesh that moves takes its shape from the file
 * too. With INT the file may be on any mesh that fills the same space. */
#include "results/restart.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/handedness.h"
#include "results/remap.h"
#include "sem/basis/element.h"
#include "session/record.h"
#include "solve/time_loop.h"

enum { ELEMENTS_AT_ONCE = 256 };

typedef struct {
    Simulation *simulation;
    const Restart *restart;
    FieldFile *file;
    const FieldHeader *header;
} Reader;

static bool check_fit(const Reader *reader, Error *error)
{
    const Session *session = reader->simulation->session;
    const FieldHeader *header = reader->header;
    const Restart *restart = reader->restart;
    if (header->dim != session->mesh->dim ||
        (header->element_count != session->mesh->element_count && !restart->interpolate))
        return error_input(
            error, session->path, restart->line,
            "%s has %d elements in %d-D, but the mesh has %d in %d-D; restart from a "
            "result on this mesh, or add INT to interpolate from another",
            restart->path, header->element_count, header->dim, session->mesh->element_count,
            session->mesh->dim);
    if (restart->interpolate && !header->has[STORED_COORDINATES])
        return error_input(
            error, session->path, restart->line,
            "%s holds no coordinates, which INT needs; use NAME.fld or the first dump",
            restart->path);
    if (header->n < 2 || header->n > MAX_RULE_POINTS || (header->raw_pressure && header->n < 3))
        return error_input(error, session->path, restart->line,
                           "%s has %d points per direction; restart from a file with 2 to %d",
                           restart->path, header->n, MAX_RULE_POINTS);
    const struct {
        const char *name;
        bool wanted;
        int quantity;
    } parts[] = {{"velocity", restart->fields.velocity, STORED_VELOCITY},
                 {"pressure", restart->fields.pressure, STORED_PRESSURE},
                 {"temperature", restart->fields.temperature, STORED_TEMPERATURE}};
    for (int k = 0; k < COUNT_OF(parts) && !restart->everything; k++)
        if (parts[k].wanted && !header->has[parts[k].quantity])
            return error_input(error, session->path, restart->line,
                               "%s holds no %s; take that letter from the restart line, or use "
                               "another file",
                               restart->path, parts[k].name);
    for (int k = 0; k < MAX_SCALARS && !restart->everything; k++)
        if (restart->fields.scalars >> k & 1 && !header->has[STORED_SCALAR + k])
            return error_input(
                error, session->path, restart->line,
                "%s holds no scalar %d; take it from the restart line, or use another file",
                restart->path, k + 1);
    return true;
}

static bool open_reader(Reader *reader, Error *error)
{
    reader->file = field_file_open(reader->restart->path, reader->restart->dump, error);
    reader->header = reader->file ? field_file_header(reader->file) : NULL;
    return reader->file && check_fit(reader, error);
}

/* Into a field whose elements have their points on `rule`. */
static bool load(const Reader *reader, const Part *part, const Rule *rule, Vec *field, Error *error)
{
    const Domain *domain = part->space->domain;
    const int quantity = part->quantity;
    const FieldHeader *header = reader->header;
    const Rule stored = field_header_rule(header, quantity);
    const int nodes = field_header_nodes(header), points = integer_power(rule->n, domain->dim);
    Resampler *resampler = resampler_create(domain->dim, &stored, rule);
    double *read = NEW_ARRAY(double, ELEMENTS_AT_ONCE *nodes), *values = NEW_ARRAY(double, points);
    bool ok = true;
    for (int slot = 0; ok && slot < domain->element_count; slot++) {
        const int left = domain->element_count - slot;
        if (slot % ELEMENTS_AT_ONCE == 0)
            ok = field_file_read(reader->file, quantity, part->component,
                                 left < ELEMENTS_AT_ONCE ? left : ELEMENTS_AT_ONCE,
                                 domain->element + slot, read, error);
        resampler_apply(resampler, read + slot % ELEMENTS_AT_ONCE * nodes, values);
        for (int p = 0; p < points; p++)
            field[(size_t)(slot / LANES) * points + p][slot % LANES] = values[p];
    }
    resampler_destroy(resampler);
    free(read);
    free(values);
    return ok;
}

/* The file's corners of this rank's elements, [slot], which the caller frees; or NULL. */
static Element *load_corners(const Reader *reader, Error *error)
{
    const Domain *domain = reader->simulation->domain;
    const int corners = 1 << domain->dim;
    const Rule ends = rule_gll(2);
    Vec *x = NEW_ARRAY(Vec, domain->batch_count * corners);
    Element *stored = NEW_ARRAY(Element, domain->element_count);
    bool ok = true;
    for (int c = 0; ok && c < domain->dim; c++) {
        const Part part = {
            .quantity = STORED_COORDINATES, .component = c, .space = reader->simulation->space};
        ok = load(reader, &part, &ends, x, error);
        for (int slot = 0; slot < domain->element_count; slot++)
            for (int k = 0; k < corners; k++)
                stored[slot].corner[k][c] = x[slot / LANES * corners + k][slot % LANES];
    }
    free(x);
    if (ok)
        return stored;
    free(stored);
    return NULL;
}

/* How far the file's corners are from the mesh's, as a fraction of the element's size. */
static bool compare_corners(const Reader *reader, double *mismatch, Error *error)
{
    const Domain *domain = reader->simulation->domain;
    Element *stored = load_corners(reader, error);
    if (!stored)
        return false;
    for (int slot = 0; slot < domain->element_count; slot++) {
        const int element = domain->element[slot];
        const double size =
            domain_edge_length(domain, element, 0) + domain_edge_length(domain, element, 1);
        for (int k = 0; k < 1 << domain->dim; k++)
            for (int c = 0; c < domain->dim; c++)
                *mismatch = fmax(*mismatch, fabs(stored[slot].corner[k][c] -
                                                 domain->mesh->elements[element].corner[k][c]) /
                                                size);
    }
    free(stored);
    return true;
}

/* The repair of a left-handed element reorders its nodes, and the file's may be in either order. */
static bool check_node_order(const Reader *reader, Error *error)
{
    const Session *session = reader->simulation->session;
    const Domain *domain = reader->simulation->domain;
    const Restart *restart = reader->restart;
    if (session->record->turned_count == 0 || restart->interpolate)
        return true;
    if (!reader->header->has[STORED_COORDINATES])
        return error_input(error, session->path, restart->line,
                           "the mesh had left-handed elements, and %s holds no coordinates to show "
                           "that it was written after their repair; use NAME.fld or the first "
                           "dump, or if it was, repair the session for good with nekconvert",
                           restart->path);
    Element *stored = load_corners(reader, error);
    bool ok = stored != NULL;
    for (int slot = 0; ok && slot < domain->element_count; slot++)
        ok = !element_is_left_handed(&stored[slot], domain->dim) ||
             error_input(error, session->path, restart->line,
                         "%s has the left-handed elements that are repaired in this run; add INT "
                         "to this line, to carry the fields over by position",
                         restart->path);
    free(stored);
    return ok;
}

static bool gives_mesh(const Reader *reader)
{
    return reader->restart->fields.coordinates && reader->header->has[STORED_COORDINATES] &&
           !reader->restart->interpolate;
}

static bool take_mesh(const Reader *reader, Error *error)
{
    Simulation *simulation = reader->simulation;
    const Space *space = simulation->space;
    Vec *x[MAX_COMPONENTS] = {NULL};
    bool ok = true;
    for (int c = 0; c < space->dim; c++) {
        x[c] = space_field(space);
        ok = ok &&
             load(reader, &(Part){.quantity = STORED_COORDINATES, .component = c, .space = space},
                  &space->rule, x[c], error);
    }
    ok = comm_agree(&space->domain->comm, ok, error);
    EACH_MODEL (model, simulation->models, take_positions)
        ok = ok && model->row->take_positions(model->state, x, error);
    for (int c = 0; c < space->dim; c++)
        free(x[c]);
    return ok;
}

/* Those of the simulation's parts that the line asks for and the file has. */
static Parts take_parts(const Reader *reader)
{
    Simulation *simulation = reader->simulation;
    Parts parts = parts_stored(simulation);
    int count = 0;
    for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
        if (!part_is_chosen(part, &reader->restart->fields) || !reader->header->has[part->quantity])
            continue;
        simulation->velocity_restarted |= part->quantity == STORED_VELOCITY;
        simulation->pressure_known |= part->quantity == STORED_PRESSURE;
        parts.items[count++] = *part;
    }
    parts.count = count;
    return parts;
}

static bool load_all(const Reader *reader, double *mismatch, Error *error)
{
    Simulation *simulation = reader->simulation;
    const Parts parts = take_parts(reader);
    bool ok = !gives_mesh(reader) || simulation->mesh_velocity ||
              compare_corners(reader, mismatch, error);
    for (const Part *part = parts.items; ok && part < parts.items + parts.count; part++)
        ok = load(reader, part, part_rule(part), part_values(part), error);
    return ok;
}

/* A file does not say whether its last scalar is a model's field. */
static void note_scalars(const Reader *reader, StringList *notes)
{
    const FieldTable *table = reader->simulation->session->field_table;
    const FieldInfo *last = &table->items[table->count - 1];
    const int number = last->place - FIELD_SCALAR + 1;
    int stored = 0;
    while (STORED_SCALAR + stored < MAX_STORED && reader->header->has[STORED_SCALAR + stored])
        stored++;
    if (field_has_own_rows(last) && stored == number &&
        field_is_chosen(last, &reader->restart->fields))
        string_list_add(notes, string_format("The %s starts from scalar %d of %s.", last->name,
                                             number, reader->restart->path));
    if (field_is_appended(last) && stored > 0 && stored != number)
        string_list_add(notes,
                        string_format("The session keeps its %s as scalar %d, but the last in "
                                      "%s is scalar %d. They are read by their numbers.",
                                      last->name, number, reader->restart->path, stored));
}

static bool interpolate(const Reader *reader, StringList *notes, Error *error)
{
    const Comm *comm = &reader->simulation->domain->comm;
    const Parts parts = take_parts(reader);
    RemapReport report = {0};
    if (!comm_agree(
            comm,
            remap_fields(reader->simulation, reader->restart, reader->file, &parts, &report, error),
            error))
        return false;
    const double outside = comm_sum_one(comm, report.outside),
                 miss = comm_max_one(comm, report.miss);
    if (outside > 0)
        string_list_add(
            notes, string_format(
                       "%.0f points lie outside the mesh of %s, by up to %.2g of an element. They "
                       "take the nearest values.",
                       outside, reader->restart->path, miss));
    return true;
}

static bool apply(const Reader *reader, StringList *notes, Error *error)
{
    const Comm *comm = &reader->simulation->domain->comm;
    const Restart *restart = reader->restart;
    double mismatch = 0;
    note_scalars(reader, notes);
    if (restart->interpolate)
        return interpolate(reader, notes, error);
    if (!comm_agree(comm, load_all(reader, &mismatch, error), error))
        return false;
    if (comm_max_one(comm, mismatch) < 0.01)
        return true;
    if (!restart->everything)
        return error_input(
            error, reader->simulation->session->path, restart->line,
            "only a mesh that moves is taken from a restart file (X), and that of %s is not the "
            "session's; drop the X to carry the fields over, or set IFMVBD to T",
            restart->path);
    string_list_add(
        notes,
        string_format("The mesh in %s is not the session's. The session's is used, and the fields "
                      "are carried over element by element.",
                      restart->path));
    return true;
}

bool restart_initialise(Simulation *simulation, StringList *notes, Error *error)
{
    const Session *session = simulation->session;
    Reader *readers = NEW_ARRAY(Reader, session->restart_count);
    double time = 0;
    bool ok = true;
    for (int k = 0; ok && k < session->restart_count; k++) {
        readers[k] = (Reader){.simulation = simulation, .restart = &session->restarts[k]};
        if (!readers[k].restart->path) /* PRESOLVE */
            continue;
        ok = open_reader(&readers[k], error) && check_node_order(&readers[k], error);
        if (ok)
            time =
                readers[k].restart->has_time ? readers[k].restart->time : readers[k].header->time;
    }
    ok = comm_agree(&simulation->domain->comm, ok, error) && ok;
    for (int k = 0; ok && simulation->mesh_velocity && k < session->restart_count; k++)
        ok = !readers[k].file || !gives_mesh(&readers[k]) || take_mesh(&readers[k], error);
    ok = ok && simulation_initialise(simulation, time, error);
    for (int k = 0; k < session->restart_count; k++) {
        ok = ok && (!readers[k].file || apply(&readers[k], notes, error));
        field_file_close(readers[k].file);
    }
    free(readers);
    return ok;
}
