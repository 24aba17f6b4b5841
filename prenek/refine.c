#include "prenek/refine.h"

#include "prenek/carve.h"

/* Replaces a cell by its parts: the first takes its number, and the others go to the end. */
typedef struct {
    Cells *cells;
    int index, made;
    Cell parent;
} Split;

static Split split_begin(Cells *cells, int index)
{
    return (Split){cells, index, 0, cells->items[index]};
}

static void split_add(Split *split, const Vector corners[MAX_CORNERS])
{
    const Cell part = carve_part(split->cells, &split->parent, corners, NULL);
    if (split->made++ == 0)
        *cells_edit(split->cells, split->index) = part;
    else
        cells_add(split->cells, &part);
}

/* Along direction d into parts[d], which end at cuts[d][0 to parts[d]]. */
static void split_by_cuts(Cells *cells, int index, const int parts[3], double *const cuts[3])
{
    Split split = split_begin(cells, index);
    for (int k = 0; k < parts[0] * parts[1] * parts[2]; k++) {
        const int place[3] = {k % parts[0], k / parts[0] % parts[1], k / parts[0] / parts[1]};
        Vector corners[MAX_CORNERS] = {{{0}}};
        for (int c = 0; c < MAX_CORNERS; c++)
            for (int d = 0; d < 3; d++)
                corners[c].x[d] = d < split.parent.dim ? cuts[d][place[d] + (c >> d & 1)] : 0;
        split_add(&split, corners);
    }
}

bool refine_all(Cells *cells, int parts, Error *error)
{
    const int count = cells->count, dim = cells->items->dim;
    if (!cells_check_growth(cells, count * pow(parts, dim), error))
        return false;
    double *cuts = NEW_ARRAY(double, parts + 1);
    for (int k = 0; k <= parts; k++)
        cuts[k] = (double)k / parts;
    for (int k = 0; k < count; k++)
        split_by_cuts(cells, k, (int[]){parts, parts, dim == 3 ? parts : 1},
                      (double *[]){cuts, cuts, cuts});
    free(cuts);
    return true;
}

/* A cut is known by the face that it is measured from: bit `face` of cuts[cell]. */
static void queue_cut(FaceList *queue, uint8_t *cuts, FaceRef cut)
{
    if (!(cuts[cut.element] >> cut.face & 1))
        face_list_add(queue, cut);
    cuts[cut.element] |= (uint8_t)(1 << cut.face);
}

static void spread_cut(const Links *links, FaceList *queue, uint8_t *cuts, FaceRef cut)
{
    const int direction = cut.face / 2;
    for (int side = 0; side < 2 * links->cells->items->dim; side++) {
        const FaceRef face = {cut.element, side}, other = links_at(links, face)->across;
        if (side / 2 == direction || other.element < 0)
            continue;
        const int near = side % 2 << side / 2 | cut.face % 2 << direction;
        const int start = links_corner_across(links, face, near);
        const int along = (start ^ links_corner_across(links, face, near ^ 1 << direction)) / 2;
        if (along < 3)
            queue_cut(queue, cuts, (FaceRef){other.element, 2 * along + (start >> along & 1)});
    }
}

static void make_cuts(Cells *cells, int index, unsigned faces, double fraction)
{
    double cuts[3][4] = {{0}};
    int parts[3];
    for (int d = 0; d < 3; d++) {
        const unsigned ends = faces >> 2 * d & 3;
        parts[d] = ends == 0 ? 1 : ends == 3 && fraction != 0.5 ? 3 : 2;
        cuts[d][1] = ends == 1 ? fraction : ends == 2 ? 1 - fraction : fmin(fraction, 1 - fraction);
        cuts[d][2] = 1 - cuts[d][1];
        cuts[d][parts[d]] = 1;
    }
    split_by_cuts(cells, index, parts, (double *[]){cuts[0], cuts[1], cuts[2]});
}

bool refine_zipper(Cells *cells, const Links *links, const FaceList *faces, double fraction,
                   Error *error)
{
    const int count = cells->count;
    uint8_t *cuts = NEW_ARRAY(uint8_t, count);
    FaceList queue = {0};
    for (int k = 0; k < faces->count; k++)
        queue_cut(&queue, cuts, faces->items[k]);
    for (int k = 0; k < queue.count; k++)
        spread_cut(links, &queue, cuts, queue.items[k]);
    const bool fits = cells_check_growth(cells, (double)count + queue.count, error);
    for (int k = 0; fits && k < count; k++)
        if (cuts[k])
            make_cuts(cells, k, cuts[k], fraction);
    free(queue.items);
    free(cuts);
    return fits;
}

/* A new array [cell]: in the column through `cell`, 1 plus the direction along it; elsewhere 0.
 * In 2-D the column is the cell alone. */
static uint8_t *column_through(const Links *links, int cell)
{
    uint8_t *column = NEW_ARRAY(uint8_t, links->cells->count);
    const int upright = cell_upright_direction(&links->cells->items[cell]);
    column[cell] = (uint8_t)(1 + upright);
    for (int end = 0; end < 2 && links->cells->items->dim == 3; end++)
        for (FaceRef next = links->faces[cell][2 * upright + end].across;
             next.element >= 0 && !column[next.element];
             next = links->faces[next.element][next.face ^ 1].across)
            column[next.element] = (uint8_t)(1 + next.face / 2);
    return column;
}

/* Makes the box from `low` to `high` a cell, and joins each of its inner faces to the parent's. */
static void split_round_box(Cells *cells, int index, Vector low, Vector high)
{
    Split split = split_begin(cells, index);
    const int dim = split.parent.dim;
    Vector box[MAX_CORNERS] = {{{0}}};
    for (int c = 0; c < MAX_CORNERS; c++)
        for (int d = 0; d < dim; d++)
            box[c].x[d] = (c >> d & 1 ? high : low).x[d];
    split_add(&split, box);
    for (int face = 0; face < 2 * dim; face++) {
        const int d = face / 2, end = face % 2;
        if ((end ? high : low).x[d] == end)
            continue;
        Vector corners[MAX_CORNERS];
        for (int c = 0; c < MAX_CORNERS; c++)
            corners[c] = (c >> d & 1) == end ? reference_corner(c) : box[c ^ 1 << d];
        split_add(&split, corners);
    }
}

void refine_spider_web(Cells *cells, const Links *links, int cell, double fraction)
{
    const int count = cells->count;
    uint8_t *column = column_through(links, cell);
    for (int k = 0; k < count; k++) {
        if (!column[k])
            continue;
        const double rim = (1 - fraction) / 2;
        Vector low = {{rim, rim, rim}}, high = {{1 - rim, 1 - rim, 1 - rim}};
        low.x[column[k] - 1] = 0;
        high.x[column[k] - 1] = 1;
        split_round_box(cells, k, low, high);
    }
    free(column);
}

/* Marked vertices, round which the cells are to be framed. */
typedef struct {
    int dim;
    int *vertices; /* [cell][2^dim] */
    bool *marked;  /* [vertex] */
} Marking;

static Marking marking_create(const Links *links)
{
    return (Marking){links->cells->items->dim, links_periodic_vertices(links),
                     NEW_ARRAY(bool, links->vertex_count)};
}

static void marking_destroy(Marking *marking)
{
    free(marking->vertices);
    free(marking->marked);
}

static bool *mark_of(const Marking *marking, int cell, int corner)
{
    return &marking->marked[marking->vertices[(cell << marking->dim) + corner]];
}

/* The box that covers `fraction` of a cell next to its marked corners. Returns how many there are,
 * or -1 unless they make up one corner, edge or face. */
static int frame_box(const Marking *marking, int cell, double fraction, Vector *low, Vector *high)
{
    int count = 0, in_all = 7, in_any = 0, expected = 1;
    for (int c = 0; c < 1 << marking->dim; c++)
        if (*mark_of(marking, cell, c)) {
            count++;
            in_all &= c;
            in_any |= c;
        }
    for (int d = 0; d < marking->dim; d++) {
        low->x[d] = in_all >> d & 1 ? 1 - fraction : 0;
        high->x[d] = in_any >> d & 1 ? 1 : fraction;
        expected <<= (in_all ^ in_any) >> d & 1;
    }
    return count == 0 || (count == expected && count < 1 << marking->dim) ? count : -1;
}

/* Frames the cells with chosen[cell], or all if that is NULL. False if one cannot be framed. */
static bool frame_marked(Cells *cells, const Marking *marking, const uint8_t *chosen,
                         double fraction)
{
    const int count = cells->count;
    Vector low = {{0}}, high = {{0}};
    for (int k = 0; k < count; k++)
        if ((!chosen || chosen[k]) && frame_box(marking, k, fraction, &low, &high) < 0)
            return false;
    for (int k = 0; k < count; k++)
        if ((!chosen || chosen[k]) && frame_box(marking, k, fraction, &low, &high) > 0)
            split_round_box(cells, k, low, high);
    return true;
}

/* Extends the marks along the upright edges. */
static void mark_plumb_line(const Cells *cells, const Marking *marking)
{
    for (bool grew = true; grew;) {
        grew = false;
        for (int k = 0; k < cells->count; k++)
            for (int c = 0; c < MAX_CORNERS; c++) {
                if (!*mark_of(marking, k, c))
                    continue;
                bool *next = mark_of(marking, k, c ^ 1 << cell_upright_direction(&cells->items[k]));
                grew |= !*next;
                *next = true;
            }
    }
}

bool refine_frame(Cells *cells, const Links *links, int cell, int corner, double fraction,
                  bool all_round, Error *error)
{
    Marking marking = marking_create(links);
    *mark_of(&marking, cell, corner) = true;
    if (marking.dim == 3)
        mark_plumb_line(cells, &marking);
    uint8_t *column = all_round ? NULL : column_through(links, cell);
    const bool framed = frame_marked(cells, &marking, column, fraction);
    free(column);
    marking_destroy(&marking);
    return framed || error_input(error, NULL, 0,
                                 "an element meets this corner more than once, through a period "
                                 "or a bend in the levels; split it with the zipper first");
}

/* A frame keeps the layer at the wall. Where walls meet within one cell, zippers do the job. */
static bool add_layer(Cells *cells, const Links *links, double fraction, Error *error)
{
    Marking marking = marking_create(links);
    FaceList wall = {0};
    for (int k = 0; k < cells->count; k++)
        for (int face = 0; face < MAX_FACES; face++)
            if (cells->items[k].marks >> face & 1) {
                face_list_add(&wall, (FaceRef){k, face});
                for (int c = 0; c < 1 << (marking.dim - 1); c++)
                    *mark_of(&marking, k, face_node(2, face, c)) = true;
            }
    const bool added = frame_marked(cells, &marking, NULL, fraction) ||
                       refine_zipper(cells, links, &wall, fraction, error);
    free(wall.items);
    marking_destroy(&marking);
    return added;
}

bool refine_wall(Cells *cells, Links *links, const FaceList *faces, int layers, double fraction,
                 Error *error)
{
    for (int k = 0; k < faces->count; k++)
        cells_relabel(cells, faces->items[k].element)->marks |=
            (uint8_t)(1 << faces->items[k].face);
    bool added = true;
    for (int layer = 0; added && layer < layers; layer++)
        added = add_layer(cells, links_update(links), fraction, error);
    for (int k = 0; k < cells->count; k++)
        if (cells->items[k].marks)
            cells_relabel(cells, k)->marks = 0;
    return added;
}
