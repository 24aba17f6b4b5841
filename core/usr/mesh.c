/* The mesh and its boundary conditions as Fortran arrays, and what usrdat and usrdat2 make of them.
 * A rank sees its own elements, but the session holds them all, so changes are sent to every rank.
 */
#include <string.h>

#include "base/memory.h"
#include "base/text_number.h"
#include "mesh/partition.h"
#include "session/row.h"
#include "usr/layer.h"

enum { LETTERS = 3 };

typedef struct {
    int field;
    FaceRef face;
    Row row;
} Change;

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
    layer->owner = topology ? partition_elements(topology, comm->size, error) : NULL;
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

static uint64_t add_words(uint64_t sum, const void *data, size_t bytes)
{
    for (size_t at = 0; at + sizeof(uint32_t) <= bytes; at += sizeof(uint32_t)) {
        uint32_t word = 0;
        memcpy(&word, (const char *)data + at, sizeof word);
        sum = 3 * sum + word;
    }
    return sum;
}

static uint64_t sum_nodes(const Layer *layer)
{
    uint64_t sum = 0;
    for (int axis = 0; axis < layer->dim; axis++)
        sum = add_words(sum, reals_along(layer, "?m1", axis),
                        (size_t)layer->count * layer->points * sizeof(double));
    return sum;
}

static int field_count(const Layer *layer)
{
    return FIELD_SCALAR + layer->user.session->settings.scalar_count;
}

/* The place of a face in cbc and bc, whose field 0 is the mesh's. */
static size_t face_place(const Layer *layer, int field, int e, int face)
{
    return ((size_t)(field + 1) * layer->room + e) * MAX_FACES + mesh_face_number(face) - 1;
}

static uint64_t sum_conditions(const Layer *layer)
{
    const size_t faces = (size_t)(field_count(layer) + 1) * layer->room * MAX_FACES;
    return add_words(add_words(0, layer_variable(layer, "cbc"), faces * LETTERS),
                     reals(layer, "bc"), faces * ROW_NUMBERS * sizeof(double));
}

static Row session_row(const Session *session, int field, FaceRef face)
{
    const bool given = face.element < session->fields[field].element_count;
    return row_from_condition(session_condition(session, field, face.element, face.face),
                              given ? session_field_face(session, field, face)->partner
                                    : (FaceRef){-1, -1});
}

static void give_conditions(const Layer *layer)
{
    const Session *session = layer->user.session;
    char *letters = layer_variable(layer, "cbc");
    double *numbers = reals(layer, "bc");
    int *ids = integers(layer, "boundaryid");
    memset(letters, ' ',
           (size_t)(*integers(layer, "ldimt") + 2) * layer->room * MAX_FACES * LETTERS);
    for (int field = 0; field < field_count(layer); field++)
        for (int k = 0; k < layer->count * 2 * layer->dim; k++) {
            const int e = k / (2 * layer->dim), face = k % (2 * layer->dim);
            const Row row = session_row(session, field, (FaceRef){layer->elements[e], face});
            const size_t place = face_place(layer, field, e, face);
            memcpy(letters + place * LETTERS, row.letters, strlen(row.letters));
            memcpy(numbers + place * ROW_NUMBERS, row.numbers, sizeof row.numbers);
            if (field == !session->settings.flow && !same_text(row.letters, "E"))
                (void)text_whole_number(row.numbers[ROW_NUMBERS - 1],
                                        &ids[face_place(layer, -1, e, face)]);
        }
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
    give_conditions(layer);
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

static Change *list_changes(const Layer *layer, int *count)
{
    const char *letters = layer_variable(layer, "cbc");
    const double *numbers = reals(layer, "bc");
    Change *changes = NULL;
    for (int field = 0; field < field_count(layer); field++)
        for (int k = 0; k < layer->count * 2 * layer->dim; k++) {
            const int e = k / (2 * layer->dim);
            Change change = {field, {layer->elements[e], k % (2 * layer->dim)}, {0}};
            const Row before = session_row(layer->user.session, field, change.face);
            const size_t place = face_place(layer, field, e, change.face.face);
            for (int at = 0; at < LETTERS && letters[place * LETTERS + at] != ' '; at++)
                change.row.letters[at] = letters[place * LETTERS + at];
            change.row.flag = before.flag;
            bool same = same_text(change.row.letters, before.letters);
            for (int at = 0; at < ROW_NUMBERS; at++) {
                change.row.numbers[at] = numbers[place * ROW_NUMBERS + at];
                same &= change.row.numbers[at] == before.numbers[at];
            }
            if (same)
                continue;
            changes = memory_grow(changes, (size_t)*count, sizeof change);
            changes[(*count)++] = change;
        }
    return changes;
}

static void set_row(Session *session, int field, FaceRef face, const Row *row)
{
    Field *owner = &session->fields[field];
    if (face.element >= owner->element_count)
        return;
    FieldFace *entry = &owner->faces[session_face_index(session, face)];
    Condition condition = row_to_condition(row, session->mesh, field, face, &entry->partner);
    condition.name = owner->conditions[entry->condition].name;
    session_replace_condition(session, field, face, &condition);
}

/* In Nek5000 every field is periodic where the first is, whatever its own rows say. */
static void spread_periodicity(Session *session, int first, int field)
{
    const int sides = 2 * session->mesh->dim;
    for (int k = 0; k < session->fields[first].element_count * sides; k++) {
        const FaceRef face = {k / sides, k % sides};
        const Row row = session_row(session, first, face);
        const BoundaryKind own = session_condition(session, field, face.element, face.face)->kind;
        if (same_text(row.letters, "P") && (own == BOUNDARY_INTERIOR || own == BOUNDARY_PERIODIC))
            set_row(session, field, face, &row);
    }
}

static void take_conditions(const Layer *layer)
{
    Session *session = layer->user.session;
    int count = 0, total = 0;
    Change *own = list_changes(layer, &count);
    Change *all =
        comm_gather_all(&layer->user.comm, own ? own : &(Change){0}, count, sizeof *own, &total);
    for (int field = 0; field < field_count(layer); field++)
        if (session_solves(session, field) && session->fields[field].element_count == 0)
            session_open_field(session, field, session->mesh->element_count);
    for (int k = 0; k < total; k++)
        set_row(session, all[k].field, all[k].face, &all[k].row);
    const int first = !session->settings.flow;
    for (int field = first + 1; field < field_count(layer); field++)
        spread_periodicity(session, first, field);
    session_tidy_conditions(session);
    free(own);
    free(all);
}

bool layer_take_mesh(Layer *layer, Error *error)
{
    User *user = &layer->user;
    take_conditions(layer);
    layer->conditions_sum = sum_conditions(layer);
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
                      (!moved && sum_conditions(layer) == layer->conditions_sum) ||
                          error_input(error, layer->user.session->user_file, 0,
                                      "changes %s once the solver is set up, which is not "
                                      "supported; do so in usrdat2",
                                      moved ? "xm1, ym1 or zm1" : "cbc or bc"),
                      error);
}
