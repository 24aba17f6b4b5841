#include "results/probes.h"

#include "base/memory.h"
#include "mesh/place.h"
#include "results/parts.h"
#include "sem/element.h"
#include "sem/locator.h"

typedef struct {
    int slot; /* -1 on another rank */
    PointBasis *nodal, *pressure;
    double position[3];
} Point;

typedef struct {
    char *name;
    int point;
    const Part *part; /* or NULL for a coordinate */
    int axis;
} Column;

struct Probes {
    const Simulation *simulation;
    Parts parts;
    int point_count, column_count;
    Point *points;
    Column *columns;
    double *x; /* [dim][node] of one element */
};

static const double *positions_of(void *context, int slot)
{
    const Probes *probes = context;
    const Space *space = probes->simulation->space;
    shapes_evaluate(space->domain->shapes, space->domain->element[slot], space->n,
                    space->rule.points, probes->x);
    return probes->x;
}

static void add_column(Probes *probes, const char *point, const char *quantity, const Part *part,
                       int axis)
{
    probes->columns = memory_grow(probes->columns, (size_t)probes->column_count, sizeof(Column));
    probes->columns[probes->column_count++] =
        (Column){string_format("%s.%s", point, quantity), probes->point_count - 1, part, axis};
}

static void add_point(Probes *probes, const char *name, int slot, const double r[3],
                      FieldChoice fields)
{
    static const char *const axes[] = {"x", "y", "z"};
    const Simulation *simulation = probes->simulation;
    const Space *space = simulation->space;
    probes->points = memory_grow(probes->points, (size_t)probes->point_count, sizeof(Point));
    Point *point = &probes->points[probes->point_count++];
    point->slot = slot;
    if (slot >= 0) {
        point_basis_set(point->nodal = NEW(PointBasis), space->dim, &space->rule, r);
        if (simulation->pressure)
            point_basis_set(point->pressure = NEW(PointBasis), space->dim,
                            &simulation->pressure->rule, r);
        const double *x = positions_of(probes, slot);
        for (int c = 0; c < space->dim; c++)
            point->position[c] =
                point_basis_apply(point->nodal, VALUE_ITSELF, x + c * space->points, 1);
    }
    for (int c = 0; fields.coordinates && c < space->dim; c++)
        add_column(probes, name, axes[c % 3], NULL, c);
    for (const Part *part = probes->parts.items; part < probes->parts.items + probes->parts.count;
         part++)
        if (part_is_chosen(part, &fields))
            add_column(probes, name, part->name, part, 0);
}

static void add_history_nodes(Probes *probes)
{
    const Session *session = probes->simulation->session;
    const Space *space = probes->simulation->space;
    for (int k = 0; k < session->history_count; k++) {
        const HistoryPoint *node = &session->history[k];
        if (node->kind != HISTORY_NODE)
            continue;
        double r[3] = {0};
        for (int d = 0; d < space->dim; d++)
            r[d] = space->rule.points[node->node[d]];
        char *name = string_format("point%d", k + 1);
        add_point(probes, name, space->domain->slot[node->element], r, node->fields);
        free(name);
    }
}

static bool add_located(Probes *probes, int count, const Probe *list, bool listed, Error *error)
{
    const Session *session = probes->simulation->session;
    const Space *space = probes->simulation->space;
    const Comm *comm = &space->domain->comm;
    FieldChoice fields =
        listed ? session->output : (FieldChoice){false, true, true, true, ~(uint64_t)0};
    fields.coordinates = false;
    /* The fluid comes first, so that a probe on the surface of a solid reads the pressure. */
    Locator *fluid =
        locator_create(space->dim, &space->rule, probes->simulation->fluid_domain->element_count,
                       positions_of, probes);
    Locator *whole = space == probes->simulation->fluid
                         ? NULL
                         : locator_create(space->dim, &space->rule, space->domain->element_count,
                                          positions_of, probes);
    const Probe *probe = list;
    for (; probe < list + count; probe++) {
        Location found = locator_find(fluid, probe->position);
        if (whole && !comm_any(comm, found.miss <= LOCATION_SLACK))
            found = locator_find(whole, probe->position);
        if (!comm_any(comm, found.miss <= LOCATION_SLACK))
            break;
        const bool mine = comm_rank_of_max(comm, -found.miss) == comm->rank;
        add_point(probes, listed ? "" : probe->name, mine ? found.element : -1, found.r, fields);
    }
    locator_destroy(fluid);
    if (whole)
        locator_destroy(whole);
    if (probe == list + count)
        return true;
    char *path = string_format("%s.%s", session->stem, listed ? "his" : "rea");
    error_input(error, path, probe->line, "the probe at %s is outside the mesh; move it inside",
                place_of_point(space->dim, probe->position).text);
    free(path);
    return false;
}

Probes *probes_create(const Simulation *simulation, bool listed, Error *error)
{
    const Session *session = simulation->session;
    Probes *probes = NEW(Probes);
    probes->simulation = simulation;
    probes->parts = parts_of(simulation);
    probes->x = NEW_ARRAY(double, simulation->space->dim * simulation->space->points);
    if (!listed)
        add_history_nodes(probes);
    const int count = listed ? session->listed_probe_count : session->probe_count;
    if (count == 0 || add_located(probes, count, listed ? session->listed_probes : session->probes,
                                  listed, error))
        return probes;
    probes_destroy(probes);
    return NULL;
}

void probes_destroy(Probes *probes)
{
    if (!probes)
        return;
    for (int k = 0; k < probes->point_count; k++) {
        free(probes->points[k].nodal);
        free(probes->points[k].pressure);
    }
    for (int k = 0; k < probes->column_count; k++)
        free(probes->columns[k].name);
    free(probes->points);
    free(probes->columns);
    free(probes->x);
    free(probes);
}

int probes_column_count(const Probes *probes)
{
    return probes->column_count;
}

const char *probes_column_name(const Probes *probes, int column)
{
    return probes->columns[column].name;
}

static double read_column(const Probes *probes, const Column *column)
{
    const Simulation *simulation = probes->simulation;
    const Point *point = &probes->points[column->point];
    const Part *part = column->part;
    if (point->slot < 0 || (part && point->slot >= part->space->domain->element_count))
        return 0;
    if (!part)
        return point->position[column->axis];
    const bool pressure = part->quantity == STORED_PRESSURE;
    const Vec *field = part_values(simulation, part) +
                       (size_t)(point->slot / LANES) *
                           (pressure ? simulation->pressure->points : simulation->space->points);
    return point_basis_apply(pressure ? point->pressure : point->nodal, VALUE_ITSELF,
                             (const double *)field + point->slot % LANES, LANES);
}

void probes_read(const Probes *probes, double *values)
{
    for (int k = 0; k < probes->column_count; k++)
        values[k] = read_column(probes, &probes->columns[k]);
    if (probes->column_count > 0)
        comm_sum(&probes->simulation->domain->comm, values, probes->column_count);
}
