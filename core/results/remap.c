/* The file is read an element at a time, and only the latest few are kept. */
#include "results/remap.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "sem/basis/element.h"
#include "sem/basis/locator.h"

#define FARTHEST 0.05 /* of an element: enough for two drawings of one curved surface */

enum { KEPT = 256 };

typedef struct {
    Simulation *simulation;
    const Restart *restart;
    const FieldFile *file;
    const FieldHeader *header;
    const Parts *parts;
    int nodes;
    Rule rule, pressure_rule; /* of the file */
    Locator *locator;
    int kept[2][KEPT]; /* the element, from 1, whose positions and whose values each place holds */
    double *store;     /* [place][dim + part][node] */
    bool ok;
    Error *error;
} Remap;

/* The element's positions, followed if `values` by each part. */
static const double *fetch(Remap *remap, int element, bool values)
{
    const int dim = remap->header->dim, place = element % KEPT, count = dim + remap->parts->count;
    double *store = remap->store + (size_t)place * count * remap->nodes;
    for (int k = 0; k < (values ? count : dim); k++) {
        const Part *part = k < dim ? NULL : &remap->parts->items[k - dim];
        if (remap->ok && remap->kept[k >= dim][place] != element + 1)
            remap->ok = field_file_read(remap->file, part ? part->quantity : STORED_COORDINATES,
                                        part ? part->component : k, 1, &element,
                                        store + k * remap->nodes, remap->error);
    }
    remap->kept[0][place] = element + 1;
    if (values)
        remap->kept[1][place] = element + 1;
    return store;
}

static const double *positions_of(void *context, int element)
{
    return fetch(context, element, false);
}

/* Sets, at one point of one element, the pressure or all the other parts. */
static void set_point(Remap *remap, int slot, int point, bool pressure, const Location *found)
{
    const int dim = remap->header->dim;
    const double *values = fetch(remap, found->element, true) + dim * remap->nodes;
    PointBasis basis;
    point_basis_set(&basis, dim, pressure ? &remap->pressure_rule : &remap->rule, found->r);
    for (int k = 0; k < remap->parts->count; k++, values += remap->nodes) {
        const Part *part = &remap->parts->items[k];
        if ((part->quantity == STORED_PRESSURE) != pressure ||
            slot >= part->space->domain->element_count)
            continue;
        const int points = integer_power(part_rule(part)->n, dim);
        part_values(part)[(size_t)(slot / LANES) * points + point][slot % LANES] =
            point_basis_apply(&basis, VALUE_ITSELF, values, 1);
    }
}

static void remap_grid(Remap *remap, const Space *space, const Rule *rule, bool pressure,
                       RemapReport *report)
{
    const int dim = space->dim, points = integer_power(rule->n, dim);
    double *nodes = NEW_ARRAY(double, (size_t)dim *(space->points + points)),
           *grid = nodes + dim * space->points;
    Resampler *resampler = resampler_create(dim, &space->rule, rule);
    for (int slot = 0; remap->ok && slot < space->domain->element_count; slot++) {
        space_element_positions(space, slot, nodes);
        for (int c = 0; c < dim; c++)
            resampler_apply(resampler, nodes + c * space->points, grid + c * points);
        for (int p = 0; remap->ok && p < points; p++) {
            const double x[3] = {grid[p], grid[points + p], dim == 3 ? grid[2 * points + p] : 0};
            const Location found = locator_find(remap->locator, x);
            if (remap->ok && !(found.miss <= FARTHEST))
                remap->ok = error_input(
                    remap->error, remap->simulation->session->path, remap->restart->line,
                    "the point %s of element %d lies outside the mesh of %s; make the new "
                    "mesh fill the same shape",
                    place_of_point(dim, x).text, space->domain->element[slot] + 1,
                    remap->restart->path);
            if (remap->ok)
                set_point(remap, slot, p, pressure, &found);
            report->outside += found.miss > 1e-6;
            report->miss = fmax(report->miss, found.miss);
        }
    }
    resampler_destroy(resampler);
    free(nodes);
}

bool remap_fields(Simulation *simulation, const Restart *restart, const FieldFile *file,
                  const Parts *parts, RemapReport *report, Error *error)
{
    const FieldHeader *header = field_file_header(file);
    const int nodes = field_header_nodes(header);
    Remap remap = {.simulation = simulation,
                   .restart = restart,
                   .file = file,
                   .header = header,
                   .parts = parts,
                   .nodes = nodes,
                   .rule = rule_gll(header->n),
                   .pressure_rule = field_header_rule(header, STORED_PRESSURE),
                   .store = NEW_ARRAY(double, (size_t)KEPT *(header->dim + parts->count) * nodes),
                   .ok = true,
                   .error = error};
    remap.locator =
        locator_create(header->dim, &remap.rule, header->element_count, positions_of, &remap);
    remap_grid(&remap, simulation->space, &simulation->space->rule, false, report);
    for (int k = 0; k < parts->count; k++)
        if (parts->items[k].quantity == STORED_PRESSURE)
            remap_grid(&remap, simulation->fluid, &simulation->pressure->rule, true, report);
    locator_destroy(remap.locator);
    free(remap.store);
    return remap.ok;
}
