#include "box_mesh.h"

#include "base/memory.h"

/* Where an element is in the box, and how it is turned. */
typedef struct {
    int index[3];
    int axis[3];     /* [direction]: the axis that it runs along */
    int backward[3]; /* [direction]: 1 if against that axis */
} Cell;

double box_random(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    const uint64_t mixed = (*state ^ *state >> 32) * 0x9e3779b97f4a7c15U;
    return (double)(mixed >> 11) * 0x1p-53;
}

int box_random_below(uint64_t *state, int count)
{
    return (int)(box_random(state) * count);
}

static int cell_count(const Box *box)
{
    return box->count[0] * box->count[1] * (box->dim == 3 ? box->count[2] : 1);
}

/* Quarter turns in random planes reach every right-handed frame. */
static void turn_at_random(Cell *cell, int dim, uint64_t *state)
{
    for (int turns = 8 + box_random_below(state, 4); turns > 0; turns--) {
        const int a = dim == 3 ? box_random_below(state, 3) : 0;
        const int b = (a + 1) % 3;
        const Cell old = *cell;
        cell->axis[a] = old.axis[b];
        cell->backward[a] = old.backward[b];
        cell->axis[b] = old.axis[a];
        cell->backward[b] = 1 - old.backward[a];
    }
}

/* Returns [element]. */
static Cell *cells_of(const Box *box)
{
    const int count = cell_count(box);
    const int *along = box->count;
    uint64_t state = box->seed;
    Cell *cells = NEW_ARRAY(Cell, count);
    for (int k = 0; k < count; k++) {
        Cell cell = {.index = {k % along[0], k / along[0] % along[1], k / along[0] / along[1]},
                     .axis = {0, 1, 2}};
        if (box->seed)
            turn_at_random(&cell, box->dim, &state);
        const int place = box->shuffle ? box_random_below(&state, k + 1) : k;
        cells[k] = cells[place];
        cells[place] = cell;
    }
    return cells;
}

static void place_corner(const Box *box, const Cell *cell, int corner, double x[3])
{
    for (int direction = 0; direction < box->dim; direction++) {
        const int axis = cell->axis[direction];
        const int index =
            cell->index[axis] + ((corner >> direction & 1) ^ cell->backward[direction]);
        const double share = (double)index / box->count[axis];
        const double high = box->low[axis] == 0 && box->high[axis] == 0 ? 1 : box->high[axis];
        x[axis] = (1 - share) * box->low[axis] + share * high;
    }
    if (box->map)
        box->map(x, box->context);
}

static int face_toward(const Cell *cell, int axis, int end)
{
    const int direction = cell->axis[0] == axis ? 0 : cell->axis[1] == axis ? 1 : 2;
    return 2 * direction + (end ^ cell->backward[direction]);
}

static int position_in_box(const Box *box, const int index[3])
{
    return index[0] + box->count[0] * (index[1] + box->count[1] * index[2]);
}

static void add_periodic_pairs(const Box *box, const Cell *cells, Mesh *mesh)
{
    int *element_at = NEW_ARRAY(int, mesh->element_count);
    for (int element = 0; element < mesh->element_count; element++)
        element_at[position_in_box(box, cells[element].index)] = element;
    for (int element = 0; element < mesh->element_count; element++)
        for (int axis = 0; axis < box->dim; axis++) {
            if (!box->periodic[axis] || cells[element].index[axis] > 0)
                continue;
            Cell far = cells[element];
            far.index[axis] = box->count[axis] - 1;
            const int partner = element_at[position_in_box(box, far.index)];
            const FaceRef low = {element, face_toward(&cells[element], axis, 0)};
            const FaceRef high = {partner, face_toward(&cells[partner], axis, 1)};
            mesh_add_periodic(mesh, (PeriodicPair){.side = {low, high}});
        }
    free(element_at);
}

Mesh *box_mesh_create(Box box)
{
    Mesh *mesh = mesh_create(box.dim, cell_count(&box));
    Cell *cells = cells_of(&box);
    for (int element = 0; element < mesh->element_count; element++)
        for (int corner = 0; corner < 1 << box.dim; corner++)
            place_corner(&box, &cells[element], corner, mesh->elements[element].corner[corner]);
    add_periodic_pairs(&box, cells, mesh);
    free(cells);
    return mesh;
}

int box_mesh_side(Box box, FaceRef face)
{
    Cell *cells = cells_of(&box);
    const Cell cell = cells[face.element];
    free(cells);
    const int axis = cell.axis[face.face / 2];
    const int end = face.face % 2 ^ cell.backward[face.face / 2];
    return cell.index[axis] == end * (box.count[axis] - 1) ? 2 * axis + end : -1;
}
