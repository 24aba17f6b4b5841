#include "verdict/regions.h"

#include <math.h>
#include <string.h>

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "verdict/crossing.h"

/* A wall that slides along a curve lets a little through, as the curve is only a polynomial. This
 * share of the sliding counts as the least flow by which to judge that. */
#define SLIDING_SHARE 0.01

enum { LATENT_HEAT = 1 }; /* among a front's values */
enum { VOLUME, DENSITY, MARKS };

typedef struct {
    int element; /* its first */
    bool fluid;
    Account account;     /* of its volume */
    double marks[MARKS]; /* at the opening */
} Region;

struct Regions {
    const Simulation *simulation; /* borrowed */
    int count;
    Region *items;
    int *region_of; /* [mesh element] */
    Patch *rim;     /* on a moving mesh, the faces that bound regions without flow */
};

static bool has_flow(const Simulation *simulation, int element)
{
    return simulation->pressure && !session_is_solid(simulation->session, element);
}

static BoundaryKind kind_of(const Simulation *simulation, int field, int element, int face)
{
    return simulation->fields[field]
               ? session_condition(simulation->session, field, element, face)->kind
               : BOUNDARY_INTERIOR;
}

static bool is_layer(BoundaryKind kind)
{
    return kind == BOUNDARY_FLUID_LAYER || kind == BOUNDARY_FLUID_LAYER_BACK;
}

/* The element beyond a face if it is of the same region, or -1. */
static int fellow(const Simulation *simulation, int element, int face)
{
    const int other = simulation->domain->topology->elements[element].neighbour[face].element;
    const bool parted = other < 0 || has_flow(simulation, element) != has_flow(simulation, other) ||
                        is_layer(kind_of(simulation, FIELD_VELOCITY, element, face)) ||
                        boundary_is_front(kind_of(simulation, FIELD_TEMPERATURE, element, face));
    return parted ? -1 : other;
}

/* On a fixed mesh all the fluid is one region. */
static void find_regions(Regions *regions)
{
    const Simulation *simulation = regions->simulation;
    const Mesh *mesh = simulation->session->mesh;
    regions->region_of = NEW_ARRAY(int, mesh->element_count);
    if (!simulation->mesh_velocity) {
        regions->count = simulation->pressure != NULL;
        regions->items = NEW(Region);
        regions->items->fluid = true;
        return;
    }
    int *parent = sets_create(mesh->element_count);
    for (int element = 0; element < mesh->element_count; element++)
        for (int face = 0; face < 2 * mesh->dim; face++)
            if (fellow(simulation, element, face) >= 0)
                sets_join(parent, element, fellow(simulation, element, face));
    for (int element = 0; element < mesh->element_count; element++) {
        const int root = sets_root(parent, element);
        regions->region_of[element] = root == element ? regions->count : regions->region_of[root];
        if (root != element)
            continue;
        regions->items = memory_grow(regions->items, (size_t)regions->count, sizeof(Region));
        regions->items[regions->count++] =
            (Region){.element = element, .fluid = has_flow(simulation, element)};
    }
    free(parent);
}

static Patch *find_rim(const Simulation *simulation)
{
    const Domain *domain = simulation->domain;
    FaceSet *faces = NEW_ARRAY(FaceSet, domain->element_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int face = 0, element = domain->element[slot]; face < 2 * domain->dim; face++)
            if (!has_flow(simulation, element) && fellow(simulation, element, face) < 0 &&
                !boundary_is_front(kind_of(simulation, FIELD_TEMPERATURE, element, face)))
                faces[slot] |= 1 << face;
    Patch *rim = patch_create_from_set(simulation->space, faces);
    free(faces);
    return rim;
}

/* Each region's present volume and mean density, [region][MARKS]. The caller frees them. */
static double *measure_regions(const Regions *regions)
{
    const Simulation *simulation = regions->simulation;
    const Space *space = simulation->mesh_velocity ? simulation->space : simulation->fluid;
    const Coefficients *fluid = simulation->coefficients[FIELD_VELOCITY];
    double *sums = NEW_ARRAY(double, (size_t)regions->count *MARKS);
    for (int batch = 0; regions->count > 0 && batch < space->batch_count; batch++) {
        const bool weighed = fluid && batch < simulation->fluid->batch_count;
        Vec volume = {0}, mass = {0};
        for (size_t p = 0, i = (size_t)batch * space->points; p < (size_t)space->points; p++, i++) {
            volume += space->mass[i];
            if (weighed)
                mass += space->mass[i] * coefficient_on(&fluid->capacity, i);
        }
        for (int lane = 0; lane < LANES && batch * LANES + lane < space->domain->element_count;
             lane++) {
            const int region = regions->region_of[space->domain->element[batch * LANES + lane]];
            sums[region * MARKS + VOLUME] += volume[lane];
            sums[region * MARKS + DENSITY] += mass[lane];
        }
    }
    comm_sum(&space->domain->comm, sums, regions->count * MARKS);
    for (int r = 0; r < regions->count; r++)
        sums[r * MARKS + DENSITY] /= sums[r * MARKS + VOLUME];
    return sums;
}

Regions *regions_create(const Simulation *simulation)
{
    Regions *regions = NEW(Regions);
    regions->simulation = simulation;
    find_regions(regions);
    regions->rim = simulation->mesh_velocity ? find_rim(simulation) : NULL;
    double *marks = measure_regions(regions);
    for (int r = 0; r < regions->count; r++)
        memcpy(regions->items[r].marks, marks + r * MARKS, sizeof(double[MARKS]));
    free(marks);
    return regions;
}

void regions_destroy(Regions *regions)
{
    if (!regions)
        return;
    patch_destroy(regions->rim);
    free(regions->items);
    free(regions->region_of);
    free(regions);
}

static Account *account_of(const Regions *regions, int element)
{
    return &regions->items[regions->region_of[element]].account;
}

static bool is_sealed(BoundaryKind kind)
{
    return kind == BOUNDARY_SYMMETRY || kind == BOUNDARY_AXIS || kind == BOUNDARY_FREE_SURFACE ||
           is_layer(kind) || kind == BOUNDARY_MOVING_WALL || kind == BOUNDARY_WALL ||
           kind == BOUNDARY_TURBULENT_WALL || kind == BOUNDARY_SHEAR ||
           kind == BOUNDARY_SHEAR_LOCAL;
}

static void measure_opening(Regions *regions, const Boundary *boundary)
{
    const Simulation *simulation = regions->simulation;
    const Space *space = simulation->fluid;
    const Patch *patch = boundary->patch;
    Vec *const *velocity = simulation_field(simulation, FIELD_VELOCITY);
    const bool front = boundary->condition->kind == BOUNDARY_MELTING_WALL;
    const int nodes = space->points / space->n;
    for (int first = 0; first < patch->count; first += nodes) {
        Account *account = account_of(regions, node_face(space, patch, first).element);
        for (int k = first; k < first + nodes; k++) {
            account_admit(account, (front ? 0 : node_sweep(simulation, patch, k)) -
                                       node_outflow(space, velocity, patch, k));
            for (int c = 0; c < space->dim; c++)
                account->rates[ENTRY_STIRRED] +=
                    SLIDING_SHARE * patch->area[k] *
                    fabs(((const double *)velocity[c])[patch->index[k]]);
        }
    }
}

/* The faces on the two sides of a front share the heat that it is given. */
static void measure_front(Regions *regions, const Content *heat, const Boundary *front)
{
    const Simulation *simulation = regions->simulation;
    const double sign = front->condition->kind == BOUNDARY_MELTING_LIQUID ? 1 : -1;
    for (int k = 0; k < front->patch->count; k++) {
        const FaceRef face = node_face(simulation->space, front->patch, k);
        const int other =
            simulation->domain->topology->elements[face.element].neighbour[face.face].element;
        const double melted = -content_conducted(heat, front, k) / front->values[LATENT_HEAT][k];
        account_make(account_of(regions, face.element), sign * melted);
        if (other >= 0)
            account_make(account_of(regions, other), -sign * melted);
    }
}

void regions_book(Regions *regions, const Content *heat, const BdfExt *scheme)
{
    const Simulation *simulation = regions->simulation;
    for (int r = 0; r < regions->count; r++)
        memset(regions->items[r].account.rates, 0, sizeof(double[ENTRIES]));
    const Conditions *flow =
        simulation->pressure ? simulation->pressure->velocity->conditions : NULL;
    for (int b = 0; flow && b < flow->count; b++)
        if (!is_sealed(flow->boundaries[b].condition->kind))
            measure_opening(regions, &flow->boundaries[b]);
    if (regions->rim)
        patch_refresh(regions->rim, simulation->space);
    for (int k = 0; regions->rim && k < regions->rim->count; k++)
        account_admit(account_of(regions, node_face(simulation->space, regions->rim, k).element),
                      node_sweep(simulation, regions->rim, k));
    const Conditions *thermal = heat ? simulation->fields[FIELD_TEMPERATURE]->conditions : NULL;
    for (int b = 0; simulation->mesh_velocity && thermal && b < thermal->count; b++)
        if (boundary_is_front(thermal->boundaries[b].condition->kind))
            measure_front(regions, heat, &thermal->boundaries[b]);
    for (int r = 0; r < regions->count; r++)
        account_integrate(&regions->items[r].account, scheme);
}

int regions_balance_count(const Regions *regions)
{
    return (regions->simulation->pressure != NULL) +
           (regions->simulation->mesh_velocity ? regions->count : 0);
}

static void add_mass(Balance *mass, const Balance *volume, double density)
{
    mass->in += density * volume->in;
    mass->out += density * volume->out;
    mass->made += density * volume->made;
    mass->stored += density * volume->stored;
    mass->unaccounted += density * volume->unaccounted;
    mass->scale += density * volume->scale;
}

void regions_balances(const Regions *regions, Balance *balances)
{
    const Simulation *simulation = regions->simulation;
    const double turn = whole_turn(simulation->space);
    const bool weighs = simulation->pressure != NULL;
    double *now = simulation->mesh_velocity ? measure_regions(regions) : NULL;
    if (weighs)
        balances[0] = (Balance){.kind = BALANCE_MASS, .name = "mass", .field = FIELD_VELOCITY};
    for (int r = 0; r < regions->count; r++) {
        const Region *region = &regions->items[r];
        Balance volume = {.kind = BALANCE_VOLUME,
                          .field = region->fluid ? FIELD_VELOCITY : FIELD_TEMPERATURE,
                          .element = region->element};
        snprintf(volume.name, sizeof volume.name, "volume%d", r + 1);
        account_close(&region->account, &simulation->domain->comm,
                      now ? now[r * MARKS + VOLUME] - region->marks[VOLUME] : 0, turn, &volume);
        if (now) {
            volume.scale =
                fmax(volume.scale, turn * fmax(region->marks[VOLUME], now[r * MARKS + VOLUME]));
            balances[weighs + r] = volume;
        }
        if (weighs && region->fluid)
            add_mass(balances, &volume, region->marks[DENSITY]);
    }
    free(now);
}

void regions_checkpoint(Regions *regions, Checkpoint *checkpoint)
{
    for (int r = 0; r < regions->count; r++) {
        Region *region = &regions->items[r];
        account_checkpoint(&region->account, &regions->simulation->domain->comm, checkpoint,
                           phrase_format("balance.volume%d", r + 1).text);
        checkpoint_numbers(checkpoint, phrase_format("balance.volume%d.marks", r + 1).text, MARKS,
                           region->marks);
    }
}
