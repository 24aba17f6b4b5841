/* Making cells of a soup's pieces.
 *
 * Each shape is a product of simplices: a hexahedron of three lines, a prism of a triangle and a
 * line. A point of it has barycentric weights in each factor, and corner i has the shape function
 * N_i, their product. The middle node of the edge ij, which is d off the chord, adds
 * 4 N_i w_j d, where w_j is the weight of j in the factor along which the edge runs.
 *
 * A simplex is split into a cell at each corner, between the corner, the middles of its edges and
 * faces, and the centre. Then all other pieces are split likewise, to match. */
#include "prenek/import/soup_cells.h"

#include <string.h>

#include "prenek/carve.h"

typedef struct {
    int corners, factors;
    int size[3];               /* [factor]: how many vertices */
    int place[MAX_CORNERS][3]; /* [corner][factor]: which of them */
} Form;

static const Form forms[] = {
    [SHAPE_TRIANGLE] = {3, 1, {3}, {{0}, {1}, {2}}},
    [SHAPE_QUADRANGLE] = {4, 2, {2, 2}, {{0, 0}, {1, 0}, {1, 1}, {0, 1}}},
    [SHAPE_TETRAHEDRON] = {4, 1, {4}, {{0}, {1}, {2}, {3}}},
    [SHAPE_PRISM] = {6, 2, {3, 2}, {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}}},
    [SHAPE_HEXAHEDRON] = {8,
                          3,
                          {2, 2, 2},
                          {{0}, {1}, {1, 1}, {0, 1}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}},
};

typedef struct {
    int from, to, factor;
    Vector departure;
} Bend;

/* A piece made ready, and the cell of it that is in hand. */
typedef struct {
    const Form *form;
    int node[MAX_CORNERS];
    Vector corner[MAX_CORNERS];
    int bend_count;
    Bend bends[MAX_EDGES];

    int dim;
    bool split;
    int origin;    /* the piece's corner that is the cell's corner 0 */
    int toward[3]; /* [direction]: the next corner that way */
} Body;

/* The one factor in which two corners differ, or -1. */
static int factor_between(const Form *form, int from, int to)
{
    int factor = -1, count = 0;
    for (int f = 0; f < form->factors; f++)
        if (form->place[from][f] != form->place[to][f]) {
            factor = f;
            count++;
        }
    return count == 1 ? factor : -1;
}

static void body_prepare(Body *body, const Soup *soup, const Piece *piece)
{
    body->form = &forms[piece->type->shape];
    body->bend_count = 0;
    const int *node = soup->references + piece->first;
    for (const char *at = piece->type->layout; *at; at = text_skip_blanks(at), node++) {
        const int first = *at++ - '0';
        if (text_is_digit(*at)) {
            const int second = *at++ - '0';
            body->bends[body->bend_count++] = (Bend){
                first, second, factor_between(body->form, first, second), soup->nodes[*node]};
        } else if (first < MAX_CORNERS) {
            body->node[first] = *node;
            body->corner[first] = soup->nodes[*node];
        }
    }
    int kept = 0;
    for (int k = 0; k < body->bend_count; k++) {
        Bend bend = body->bends[k];
        const Vector from = body->corner[bend.from], to = body->corner[bend.to];
        bend.departure = vector_minus(bend.departure, point_between(from, to, 0.5));
        if (vector_length(bend.departure) > 1e-7 * vector_distance(from, to))
            body->bends[kept++] = bend;
    }
    body->bend_count = kept;
}

static void body_start_at(Body *body, int origin)
{
    body->origin = origin;
    for (int c = 0, count = 0; c < body->form->corners; c++)
        if (factor_between(body->form, origin, c) >= 0)
            body->toward[count++] = c;
}

/* The barycentric weights, [factor][vertex], of a point of the cell in hand. */
static void body_weights(const Body *body, Vector at, double weight[3][4])
{
    const Form *form = body->form;
    for (int f = 0; f < form->factors; f++) {
        int ways[3] = {0}, count = 0;
        for (int d = 0; d < body->dim; d++)
            if (form->place[body->toward[d]][f] != form->place[body->origin][f])
                ways[count++] = d;
        for (int bits = 0; bits < 1 << count; bits++) {
            double fraction = 1;
            int members = 1;
            for (int k = 0; k < count; k++) {
                fraction *= bits >> k & 1 ? at.x[ways[k]] : 1 - at.x[ways[k]];
                members += bits >> k & 1;
            }
            fraction /= body->split ? members : 1;
            weight[f][form->place[body->origin][f]] += body->split || bits == 0 ? fraction : 0;
            for (int k = 0; k < count; k++)
                weight[f][form->place[body->toward[ways[k]]][f]] += bits >> k & 1 ? fraction : 0;
        }
    }
}

static Vector body_point(const void *context, Vector at)
{
    const Body *body = context;
    const Form *form = body->form;
    double weight[3][4] = {{0}}, shape[MAX_CORNERS] = {0};
    body_weights(body, at, weight);
    Vector point = {{0}};
    for (int c = 0; c < form->corners; c++) {
        shape[c] = 1;
        for (int f = 0; f < form->factors; f++)
            shape[c] *= weight[f][form->place[c][f]];
        point = vector_step(point, shape[c], body->corner[c]);
    }
    for (const Bend *bend = body->bends; bend < body->bends + body->bend_count; bend++) {
        const double other = weight[bend->factor][form->place[bend->to][bend->factor]];
        point = vector_step(point, 4 * shape[bend->from] * other, bend->departure);
    }
    if (body->dim == 2)
        point.x[2] = 0;
    return point;
}

/* The piece's corner that is reached from the origin by a step in each direction among the bits of
 * `corner`; -1 where two of the steps are within one simplex. */
static int corner_beyond(const Body *body, int corner)
{
    static const int round_the_base[] = {0, 1, 3, 2, 4, 5, 7, 6};
    if (!body->split)
        return round_the_base[corner];
    const Form *form = body->form;
    int place[3], stepped = 0, found = 0;
    memcpy(place, form->place[body->origin], sizeof place);
    for (int d = 0; d < body->dim; d++) {
        const int factor = factor_between(form, body->origin, body->toward[d]);
        if (!(corner >> d & 1))
            continue;
        if (stepped >> factor & 1)
            return -1;
        stepped |= 1 << factor;
        place[factor] = form->place[body->toward[d]][factor];
    }
    while (memcmp(place, form->place[found], sizeof place) != 0)
        found++;
    return found;
}

/* Returns whether it was left-handed. */
static bool add_cells(const Soup *soup, const Piece *piece, Cells *cells, Lineage *lineage)
{
    Body body = {.dim = soup->dim, .split = lineage->split};
    bool turned = false;
    body_prepare(&body, soup, piece);
    for (int origin = 0; origin < (body.split ? body.form->corners : 1); origin++) {
        body_start_at(&body, origin);
        Cell cell = {.dim = body.dim, .element.group = piece->label + 1};
        carve_shape(cells, &cell, &(CellMap){body_point, &body, .straight = body.bend_count == 0});
        const bool reversed = cell_is_left_handed(&cell);
        if (reversed)
            cell = carve_whole(cells, &cell, NULL, true);
        turned |= reversed && origin == 0;
        Descent *descent = &lineage->cells[cells->count - lineage->first];
        descent->origin = reversed;
        for (int c = 0; c < 1 << body.dim; c++) {
            const int corner = corner_beyond(&body, c);
            descent->node[c ^ reversed] = corner < 0 ? -1 : body.node[corner];
        }
        cells_add(cells, &cell);
    }
    return turned;
}

static bool check_nodes(const Soup *soup, int dim, Error *error)
{
    double height = NAN, tilt = 0, extent = 0;
    Vector first = {{0}};
    for (const Piece *piece = soup->pieces; piece < soup->pieces + soup->piece_count; piece++)
        for (int k = 0, count = piece_node_count(piece->type); k < count; k++) {
            const Vector node = soup->nodes[soup->references[piece->first + (size_t)k]];
            if (!(vector_length(node) < 1e50))
                return error_input(error, soup->path, 0,
                                   "a node's coordinates are not usable numbers; write it again");
            if (shape_dim(piece->type->shape) < dim)
                continue;
            first = isnan(height) ? node : first;
            height = first.x[2];
            tilt = fmax(tilt, fabs(node.x[2] - height));
            extent = fmax(extent, vector_distance(node, first));
        }
    if (dim == 3 || tilt <= 1e-6 * extent)
        return true;
    return error_input(error, soup->path, 0,
                       "it has surfaces that are not in the x-y plane, and no volume elements; "
                       "for 3-D, mesh the volume (in Gmsh use -3, and add a Physical Volume), and "
                       "for 2-D put the mesh at one z");
}

static void note_splitting(const Soup *soup, const int *count)
{
    const int simplices = count[SHAPE_TRIANGLE] + count[SHAPE_TETRAHEDRON];
    const int whole = count[SHAPE_QUADRANGLE] + count[SHAPE_HEXAHEDRON];
    if (soup->dim == 2)
        notes_add(soup->notes, "Split %d triangles into 3 quadrangles each%s", simplices,
                  whole ? ", and the quadrangles into 4" : "");
    else
        notes_add(soup->notes, "Split %d tetrahedra into 4 hexahedra each%s%s", simplices,
                  count[SHAPE_PRISM] ? ", the prisms into 6" : "",
                  whole ? ", the hexahedra into 8" : "");
}

static bool is_element(const Soup *soup, const Piece *piece)
{
    return piece_dim(piece) == soup->dim && !piece->dropped;
}

bool soup_to_cells(const Soup *soup, Cells *cells, Lineage *lineage, Error *error)
{
    const Piece *const end = soup->pieces + soup->piece_count;
    int count[SHAPE_HEXAHEDRON + 1] = {0}, turned = 0;
    double parts = 0;
    for (const Piece *piece = soup->pieces; piece < end; piece++)
        if (is_element(soup, piece)) {
            count[piece->type->shape]++;
            parts += forms[piece->type->shape].corners;
        }
    if (soup->dim < 2 || parts == 0)
        return error_input(error, soup->path, 0,
                           "it has no surface or volume elements; mesh the domain (in Gmsh use -2 "
                           "or -3, and put it in a Physical Surface or Volume, or it is left out)");
    const bool split = count[SHAPE_TRIANGLE] + count[SHAPE_TETRAHEDRON] + count[SHAPE_PRISM] > 0;
    const double total = split ? parts : parts / (1 << soup->dim);
    if (!check_nodes(soup, soup->dim, error) || !cells_check_count(total, error))
        return false;
    *lineage = (Lineage){soup->dim, cells->count, (int)total, split, NEW_ARRAY(Descent, total)};
    for (const Piece *piece = soup->pieces; piece < end; piece++)
        if (is_element(soup, piece))
            turned += add_cells(soup, piece, cells, lineage);
    if (split)
        note_splitting(soup, count);
    if (turned > 0)
        notes_add(soup->notes, "Repaired %s", counted(turned, "left-handed element").text);
    return true;
}
