/* A file must have the session's elements, but may have any number of points in them. Fields are
 * carried over element by element, by polynomial interpolation. */
#include "results/restart.h"

#include <math.h>

#include "base/memory.h"
#include "results/parts.h"
#include "sem/element.h"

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
    if (header->dim != session->mesh->dim || header->element_count != session->mesh->element_count)
        return error_input(
            error, session->path, restart->line,
            "%s has %d elements in %d-D, but the mesh has %d in %d-D; restart from a "
            "result on this mesh",
            restart->path, header->element_count, header->dim, session->mesh->element_count,
            session->mesh->dim);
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
    const bool raw = quantity == STORED_PRESSURE && header->raw_pressure;
    const Rule stored = raw ? rule_gauss(header->n - 2) : rule_lobatto(header->n);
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

/* How far the file's corners are from the mesh's, as a fraction of the element's size. */
static bool compare_corners(const Reader *reader, double *mismatch, Error *error)
{
    const Domain *domain = reader->simulation->domain;
    const int corners = 1 << domain->dim;
    const Rule ends = rule_lobatto(2);
    Vec *x = NEW_ARRAY(Vec, domain->batch_count * corners);
    bool ok = true;
    for (int c = 0; ok && c < domain->dim; c++) {
        const Part part = {
            .quantity = STORED_COORDINATES, .component = c, .space = reader->simulation->space};
        ok = load(reader, &part, &ends, x, error);
        for (int slot = 0; slot < domain->element_count; slot++) {
            const int element = domain->element[slot];
            const double size =
                domain_edge_length(domain, element, 0) + domain_edge_length(domain, element, 1);
            for (int k = 0; k < corners; k++)
                *mismatch = fmax(*mismatch, fabs(x[slot / LANES * corners + k][slot % LANES] -
                                                 domain->mesh->elements[element].corner[k][c]) /
                                                size);
        }
    }
    free(x);
    return ok;
}

static bool load_all(const Reader *reader, double *mismatch, Error *error)
{
    Simulation *simulation = reader->simulation;
    const FieldChoice *wanted = &reader->restart->fields;
    const bool *has = reader->header->has;
    const Parts parts = parts_of(simulation);
    bool ok = !wanted->coordinates || !has[STORED_COORDINATES] ||
              compare_corners(reader, mismatch, error);
    for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
        if (!part_is_chosen(part, wanted) || !has[part->quantity])
            continue;
        simulation->velocity_restarted |= part->quantity == STORED_VELOCITY;
        simulation->pressure_known |= part->quantity == STORED_PRESSURE;
        ok = ok &&
             load(reader, part, part_rule(simulation, part), part_values(simulation, part), error);
    }
    return ok;
}

static void add_note(StringList *notes, char *note)
{
    notes->items = memory_grow(notes->items, (size_t)notes->count, sizeof note);
    notes->items[notes->count++] = note;
}

/* A file does not say whether its last scalar is a swirl. */
static void note_scalars(const Reader *reader, StringList *notes)
{
    const Settings *settings = &reader->simulation->session->settings;
    int stored = 0;
    while (STORED_SCALAR + stored < MAX_STORED && reader->header->has[STORED_SCALAR + stored])
        stored++;
    if (settings->swirl && stored > 0 && stored != settings->scalar_count + 1)
        add_note(notes, string_format("The session keeps its swirl as scalar %d, but the last in "
                                      "%s is scalar %d. They are read by their numbers.",
                                      settings->scalar_count + 1, reader->restart->path, stored));
}

static bool apply(const Reader *reader, StringList *notes, Error *error)
{
    const Comm *comm = &reader->simulation->domain->comm;
    const Restart *restart = reader->restart;
    double mismatch = 0;
    if (!comm_agree(comm, load_all(reader, &mismatch, error), error))
        return false;
    note_scalars(reader, notes);
    if (comm_max_one(comm, mismatch) < 0.01)
        return true;
    if (!restart->everything)
        return error_input(error, reader->simulation->session->path, restart->line,
                           "taking the mesh from a restart file (X) is not supported yet, and that "
                           "of %s is not the session's; drop the X to carry the fields over",
                           restart->path);
    add_note(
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
        ok = open_reader(&readers[k], error);
        if (ok)
            time =
                readers[k].restart->has_time ? readers[k].restart->time : readers[k].header->time;
    }
    ok = comm_agree(&simulation->domain->comm, ok, error) && ok &&
         simulation_initialise(simulation, time, error);
    for (int k = 0; k < session->restart_count; k++) {
        ok = ok && (!readers[k].file || apply(&readers[k], notes, error));
        field_file_close(readers[k].file);
    }
    free(readers);
    return ok;
}
