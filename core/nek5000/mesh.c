#include "nek5000/mesh.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/partition.h"
#include "nek5000/conditions.h"
#include "nek5000/geometry.h"
#include "session/pairs.h"

/* The routines run before the solver is set up, so its partition is found ahead of it. */
static bool partition(Layer *layer, Error *error)
{
    const Comm *comm = &layer->user.comm;
    Session *session = layer->user.session;
    if (comm->size == 1) {
        layer->owner = NEW_ARRAY(int, session->mesh->element_count);
        return true;
    }
    Topology *topology = topology_create(session->mesh, error);
    layer->owner = topology ? partition_elements(topology, NULL, comm->size, error) : NULL;
    topology_destroy(topology);
    return comm_agree(comm, layer->owner != NULL, error) && layer->owner;
}

bool layer_share_elements(Layer *layer, Error *error)
{
    const Comm *comm = &layer->user.comm;
    Session *session = layer->user.session;
    const int total = session->mesh->element_count;
    if (!partition(layer, error))
        return false;
    session->mesh->owner = layer->owner;
    int *counts = NEW_ARRAY(int, comm->size);
    layer->local = NEW_ARRAY(int, total);
    layer->elements = NEW_ARRAY(int, total);
    for (int solid = 0; solid < 2; solid++) {
        layer->fluid_count = layer->count;
        for (int element = 0; element < total; element++) {
            if (session_is_solid(session, element) != solid)
                continue;
            layer->local[element] = counts[layer->owner[element]]++;
            if (layer->owner[element] == comm->rank)
                layer->elements[layer->count++] = element;
        }
    }
    free(counts);
    layer->room = (int)comm_max_one(comm, layer->count);
    return true;
}

static uint64_t sum_nodes(const Layer *layer)
{
    uint64_t sum = 0;
    for (int axis = 0; axis < layer->dim; axis++)
        sum = layer_checksum(sum, reals_along(layer, "?m1", axis),
                             (size_t)layer->count * layer->points * sizeof(double));
    return sum;
}

void layer_give_mesh(Layer *layer)
{
    const Comm *comm = &layer->user.comm;
    const Mesh *mesh = layer->user.session->mesh;
    int *global = integers(layer, "lglel"), *groups = integers(layer, "igroup");
    int *local = integers(layer, "gllel");
    *integers(layer, "nelt") = layer->count;
    *integers(layer, "nelv") = layer->fluid_count;
    *integers(layer, "nelgt") = mesh->element_count;
    *integers(layer, "nelgv") = (int)comm_sum_one(comm, layer->fluid_count);
    memcpy(integers(layer, "gllnid"), layer->owner, mesh->element_count * sizeof(int));
    for (int element = 0; element < mesh->element_count; element++)
        local[element] = layer->local[element] + 1;
    for (int axis = 0; axis < layer->dim; axis++) {
        double *corners = reals_along(layer, "?c", axis);
        for (int e = 0; e < layer->count; e++) {
            const Element *element = &mesh->elements[layer->elements[e]];
            global[e] = layer->elements[e] + 1;
            groups[e] = element->group;
            for (int k = 0; k < 1 << layer->dim; k++)
                corners[e * MAX_CORNERS + mesh_corner_number(k) - 1] = element->corner[k][axis];
        }
    }
    layer_give_conditions(layer);
}

/* Returns [mesh element][axis][count] from the arrays that `pattern` names, each [e][count]. */
static double *gather(const Layer *layer, const char *pattern, int count)
{
    const size_t size = (size_t)layer->dim * count;
    double *own = NEW_ARRAY(double, layer->count *size);
    for (int axis = 0; axis < layer->dim; axis++) {
        const double *array = reals_along(layer, pattern, axis);
        for (size_t e = 0; e < (size_t)layer->count; e++)
            memcpy(own + e * size + axis * count, array + e * count, count * sizeof *own);
    }
    int total = 0;
    const Comm *comm = &layer->user.comm;
    int *order = comm_gather_all(comm, layer->elements, layer->count, sizeof(int), &total);
    double *arrived = comm_gather_all(comm, own, layer->count, size * sizeof *own, &total);
    free(own);
    double *all = NEW_ARRAY(double, total *size);
    for (int k = 0; k < total; k++)
        memcpy(all + order[k] * size, arrived + k * size, size * sizeof *all);
    free(arrived);
    free(order);
    return all;
}

void layer_take_corners(const Layer *layer)
{
    Mesh *mesh = layer->user.session->mesh;
    double *all = gather(layer, "?c", MAX_CORNERS);
    const double *corners = all;
    for (int element = 0; element < mesh->element_count; element++)
        for (int axis = 0; axis < layer->dim; axis++, corners += MAX_CORNERS)
            for (int k = 0; k < 1 << layer->dim; k++)
                mesh->elements[element].corner[k][axis] = corners[mesh_corner_number(k) - 1];
    free(all);
}

bool layer_give_nodes(Layer *layer, Error *error)
{
    const Simulation *simulation = layer->user.simulation;
    Shapes *shapes = simulation ? NULL : shapes_create(layer->user.session->mesh, error);
    if (!simulation && !shapes)
        return false;
    double *x = NEW_ARRAY(double, layer->dim * layer->points), *arrays[3];
    const int dim = layer->dim;
    for (int axis = 0; axis < dim; axis++)
        arrays[axis] = reals_along(layer, "?m1", axis);
    for (size_t e = 0; e < (size_t)layer->count; e++) {
        if (simulation)
            space_element_positions(simulation->space, simulation->domain->slot[layer->elements[e]],
                                    x);
        else
            shapes_evaluate(shapes, layer->elements[e], layer->rule.n, layer->rule.points, x);
        for (int axis = 0; axis < dim; axis++)
            memcpy(arrays[axis] + e * layer->points, x + axis * layer->points,
                   layer->points * sizeof *x);
    }
    free(x);
    shapes_destroy(shapes);
    layer->mesh_sum = sum_nodes(layer);
    layer_find_geometry(layer);
    return true;
}

bool layer_take_mesh(Layer *layer, Error *error)
{
    User *user = &layer->user;
    layer_take_conditions(layer);
    layer->conditions_sum = layer_sum_conditions(layer);
    if (!session_link_periodic(user->session, error))
        return false;
    if (!comm_any(&user->comm, sum_nodes(layer) != layer->mesh_sum))
        return true;
    double *x = gather(layer, "?m1", layer->points);
    user->deformation = deformation_create(user->session, x, error);
    free(x);
    return user->deformation != NULL;
}

bool layer_check_mesh(const Layer *layer, Error *error)
{
    const bool moved = sum_nodes(layer) != layer->mesh_sum;
    return comm_agree(&layer->user.comm,
                      (!moved && layer_sum_conditions(layer) == layer->conditions_sum) ||
                          error_input(error, layer->user.session->user_file, 0,
                                      "changes %s once the solver is set up, which is not "
                                      "supported; do so in usrdat2",
                                      moved ? "xm1, ym1 or zm1" : "cbc or bc"),
                      error);
}
