#include "sem/domain.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/validity.h"
#include "mesh/check.h"
#include "mesh/partition.h"

double domain_edge_length(const Domain *domain, int element, int direction)
{
    const double(*corner)[3] = domain->mesh->elements[element].corner;
    double sum = 0;
    for (int k = 0; k < 1 << domain->dim; k++) {
        if (k >> direction & 1)
            continue;
        const double *a = corner[k], *b = corner[k | 1 << direction];
        sum += sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
                    (a[2] - b[2]) * (a[2] - b[2]));
    }
    return sum / (1 << (domain->dim - 1));
}

static void choose_units(Domain *domain)
{
    const Mesh *mesh = domain->mesh;
    double log_length = 0, low[3] = {INFINITY, INFINITY, INFINITY};
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int e = 0; e < mesh->element_count; e++) {
        log_length += log(domain_edge_length(domain, e, e % mesh->dim));
        for (int k = 0; k < 1 << mesh->dim; k++) {
            for (int c = 0; c < 3; c++) {
                const double x = mesh->elements[e].corner[k][c];
                low[c] = x < low[c] ? x : low[c];
                high[c] = x > high[c] ? x : high[c];
            }
        }
    }
    domain->unit_length = exp(log_length / mesh->element_count);
    domain->unit_volume =
        pow(domain->unit_length, mesh->dim) * (domain->axisymmetric ? high[1] : 1);
    domain->extent = hypot(hypot(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
}

static PackingInput packing_input(const Domain *domain, const DomainOptions *options)
{
    return (PackingInput){domain->mesh, domain->topology, domain->shapes,
                          *options,     domain->owner,    domain->comm.rank};
}

void domain_pack(Domain *domain, const DomainOptions *options)
{
    const PackingInput input = packing_input(domain, options);
    const Packing packing = pack_batches(&input);
    domain->element_count = packing.element_count;
    domain->batch_count = packing.batch_count;
    domain->slot = packing.slot;
    domain->element = packing.element;
    domain->kind = packing.kind;
}

/* One rank partitions, since all would find the same. */
static bool assign_owners(Domain *domain, const DomainOptions *options, Error *error)
{
    const Comm *comm = &domain->comm;
    const int count = domain->mesh->element_count;
    if (domain->mesh->owner) {
        domain->owner = memcpy(NEW_ARRAY(int, count), domain->mesh->owner, count * sizeof(int));
        return true;
    }
    const PackingInput input = packing_input(domain, options);
    int *costs = comm->rank == 0 && comm->size > 1 ? packing_costs(&input) : NULL;
    domain->owner = comm->rank == 0 ? partition_elements(domain->topology, costs, comm->size, error)
                                    : NEW_ARRAY(int, count);
    free(costs);
    if (!comm_agree(comm, domain->owner != NULL, error))
        return false;
    comm_broadcast(comm, 0, domain->owner, (size_t)count * sizeof(int));
    return true;
}

Domain *domain_create(const Comm *comm, const Mesh *mesh, DomainOptions options, Error *error)
{
    Domain *domain = NEW(Domain);
    *domain = (Domain){
        .comm = *comm, .dim = mesh->dim, .axisymmetric = options.axisymmetric, .mesh = mesh};
    domain->topology = topology_create(mesh, error);
    domain->shapes = domain->topology ? shapes_create(mesh, error) : NULL;
    if (domain->shapes && assign_owners(domain, &options, error)) {
        domain_pack(domain, &options);
        const bool sound = mesh_check(mesh, domain->topology, domain->shapes, domain->element_count,
                                      domain->element, error);
        if (comm_agree(comm, sound, error)) {
            choose_units(domain);
            ASSERT_VALID(mesh_is_valid(mesh) && domain_is_valid(domain));
            return domain;
        }
    }
    domain_destroy(domain);
    return NULL;
}

static void *copy_of(const void *items, int count, size_t size)
{
    return memcpy(memory_zeroed((size_t)count, size), items, (size_t)count * size);
}

Domain *domain_create_fluid(const Domain *whole, const bool *solid)
{
    const int total = whole->mesh->element_count;
    Domain *fluid = copy_of(whole, 1, sizeof *whole);
    fluid->whole = whole;
    fluid->owner = copy_of(whole->owner, total, sizeof(int));
    fluid->slot = copy_of(whole->slot, total, sizeof(int));
    fluid->element = copy_of(whole->element, whole->batch_count * LANES, sizeof(int));
    fluid->kind = copy_of(whole->kind, whole->batch_count, sizeof(BatchKind));
    fluid->topology = copy_of(whole->topology, 1, sizeof(Topology));
    fluid->topology->elements = copy_of(whole->topology->elements, total, sizeof(ElementTopology));
    for (int e = 0; e < total; e++) {
        FaceLink *links = fluid->topology->elements[e].neighbour;
        for (int face = 0; face < 2 * whole->dim; face++)
            if (links[face].element >= 0 && solid[links[face].element])
                links[face] = (FaceLink){.element = -1};
        if (solid[e] && whole->slot[e] >= 0) {
            fluid->element[whole->slot[e]] = -1;
            fluid->element_count--;
        }
        if (solid[e])
            fluid->owner[e] = fluid->slot[e] = -1;
    }
    fluid->batch_count = (fluid->element_count + LANES - 1) / LANES;
    ASSERT_VALID(domain_is_valid(fluid));
    return fluid;
}

void domain_destroy(Domain *domain)
{
    if (!domain)
        return;
    topology_destroy(domain->topology);
    if (!domain->whole)
        shapes_destroy(domain->shapes);
    free(domain->owner);
    free(domain->slot);
    free(domain->element);
    free(domain->kind);
    free(domain);
}

bool domain_is_valid(const Domain *domain)
{
    const int total = domain->mesh->element_count;
    /* A fluid part has cut the links to its solids on one side only. */
    bool valid = domain->dim == domain->mesh->dim && domain->topology->element_count == total &&
                 domain->batch_count == (domain->element_count + LANES - 1) / LANES &&
                 domain->unit_length > 0 && domain->extent > 0 &&
                 (domain->whole || topology_is_valid(domain->topology));
    for (int slot = 0; valid && slot < domain->batch_count * LANES; slot++) {
        const int e = domain->element[slot];
        const BatchKind kind = domain->kind[slot / LANES];
        valid = slot >= domain->element_count
                    ? e == -1
                    : e >= 0 && e < total && domain->slot[e] == slot && kind < BATCH_KINDS &&
                          (kind == BATCH_CURVED || !shapes_is_curved(domain->shapes, e));
    }
    for (int e = 0; valid && e < total; e++) {
        const int slot = domain->slot[e];
        valid = domain->owner[e] != domain->comm.rank
                    ? slot == -1 && domain->owner[e] < domain->comm.size
                    : slot >= 0 && slot < domain->element_count && domain->element[slot] == e;
    }
    return valid;
}
