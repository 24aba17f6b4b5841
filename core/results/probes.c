#include "results/probes.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "results/parts.h"
#include "sem/basis/element.h"
#include "sem/basis/locator.h"

typedef struct {
    int slot; /* -1 on another rank */
    PointBasis *nodal, *pressure;
    const Probe *probe; /* if it stays in place while the mesh moves; borrowed */
    bool lost;          /* the mesh has left it, and this rank is to say so */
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
    bool relocate; /* before each reading */
    double *x;     /* [dim][node] of one element */
};

static const double *positions_of(void *context, int slot)
{
    const Probes *probes = context;
    const Space *space = probes->simulation->space;
    space_element_positions(space, slot, probes->x);
    return probes->x;
}

static void add_column(Probes *probes, const char *point, const char *quantity, const Part *part,
                       int axis)
{
    probes->columns = memory_grow(probes->columns, (size_t)probes->column_count, sizeof(Column));
    probes->columns[probes->column_count++] =
        (Column){string_format("%s.%s", point, quantity), probes->point_count - 1, part, axis};
}

static void place_point(const Probes *probes, Point *point, int slot, const double r[3])
{
    const Simulation *simulation = probes->simulation;
    point->slot = slot;
    if (slot < 0)
        return;
    if (!point->nodal) {
        point->nodal = NEW(PointBasis);
        point->pressure = NEW(PointBasis);
    }
    point_basis_set(point->nodal, simulation->space->dim, &simulation->space->rule, r);
    if (simulation->pressure)
        point_basis_set(point->pressure, simulation->space->dim, &simulation->pressure->rule, r);
}

static Point *add_point(Probes *probes, const char *name, FieldChoice fields)
{
    static const char *const axes[] = {"x", "y", "z"};
    const Space *space = probes->simulation->space;
    probes->points = memory_grow(probes->points, (size_t)probes->point_count++, sizeof(Point));
    for (int c = 0; fields.coordinates && c < space->dim; c++)
        add_column(probes, name, axes[c % 3], NULL, c);
    for (const Part *part = probes->parts.items; part < probes->parts.items + probes->parts.count;
         part++)
        if (part_is_chosen(part, &fields))
            add_column(probes, name, part->name, part, 0);
    return &probes->points[probes->point_count - 1];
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
        FieldChoice fields = node->fields;
        fields.coordinates |= probes->simulation->mesh_velocity != NULL;
        place_point(probes, add_point(probes, name, fields), space->domain->slot[node->element], r);
        free(name);
    }
}

/* Finds the points that are given by position. Returns the first that is outside the mesh, or NULL.
 */
static const Probe *locate(Probes *probes)
{
    const Space *space = probes->simulation->space;
    const Comm *comm = &space->domain->comm;
    const Probe *outside = NULL;
    /* The fluid comes first, so that a probe on the surface of a solid reads the pressure. */
    Locator *fluid =
        locator_create(space->dim, &space->rule, probes->simulation->fluid_domain->element_count,
                       positions_of, probes);
    Locator *whole = space == probes->simulation->fluid
                         ? NULL
                         : locator_create(space->dim, &space->rule, space->domain->element_count,
                                          positions_of, probes);
    for (Point *point = probes->points; point < probes->points + probes->point_count; point++) {
        if (!point->probe)
            continue;
        Location found = locator_find(fluid, point->probe->position);
        if (whole && !comm_any(comm, found.miss <= LOCATION_SLACK))
            found = locator_find(whole, point->probe->position);
        const bool inside = comm_any(comm, found.miss <= LOCATION_SLACK);
        const bool mine = comm_rank_of_max(comm, -found.miss) == comm->rank;
        place_point(probes, point, mine && inside ? found.element : -1, found.r);
        point->lost = mine && !inside;
        outside = outside || inside ? outside : point->probe;
    }
    locator_destroy(fluid);
    locator_destroy(whole);
    return outside;
}

static bool add_located(Probes *probes, int count, const Probe *list, bool listed, Error *error)
{
    const Session *session = probes->simulation->session;
    FieldChoice fields =
        listed ? session->output : (FieldChoice){false, true, true, true, ~(uint64_t)0};
    fields.coordinates = false;
    for (const Probe *probe = list; probe < list + count; probe++)
        add_point(probes,
                  listed ? phrase_format("listed%d", (int)(probe - list) + 1).text : probe->name,
                  fields)
            ->probe = probe;
    probes->relocate = probes->simulation->mesh_velocity != NULL;
    const Probe *outside = locate(probes);
    /* A mesh that moves may yet reach it. */
    if (!outside || probes->relocate)
        return true;
    char *path = string_format("%s.%s", session->stem, listed ? "his" : "rea");
    error_input(error, path, outside->line, "the probe at %s is outside the mesh; move it inside",
                place_of_point(session->mesh->dim, outside->position).text);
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

static double read_column(Probes *probes, const Column *column)
{
    const Simulation *simulation = probes->simulation;
    const Point *point = &probes->points[column->point];
    const Part *part = column->part;
    if (point->lost)
        return NAN;
    if (point->slot < 0 || (part && point->slot >= part->space->domain->element_count))
        return 0;
    if (!part)
        return point_basis_apply(
            point->nodal, VALUE_ITSELF,
            positions_of(probes, point->slot) + column->axis * simulation->space->points, 1);
    const bool pressure = part->quantity == STORED_PRESSURE;
    const Vec *field =
        part_values(part) + (size_t)(point->slot / LANES) * (pressure ? simulation->pressure->points
                                                                      : simulation->space->points);
    return point_basis_apply(pressure ? point->pressure : point->nodal, VALUE_ITSELF,
                             (const double *)field + point->slot % LANES, LANES);
}

void probes_read(Probes *probes, double *values)
{
    if (probes->relocate)
        locate(probes);
    for (int k = 0; k < probes->column_count; k++)
        values[k] = read_column(probes, &probes->columns[k]);
    if (probes->column_count > 0)
        comm_sum(&probes->simulation->domain->comm, values, probes->column_count);
}
