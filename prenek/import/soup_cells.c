/* Making cells of a soup's pieces.
 *
 * Each shape is a product of simplices: a hexahedron of three lines, a prism of a triangle and a
 * line. A point of it has barycentric weights in each factor, and corner i has the shape function
 * N_i, their product. The middle node of the edge ij, which is d off the chord, adds
 * 4 N_i w_j d, where w_j is the weight of j in the factor along which the edge runs.
 *
 * A simplex is split into a cell at each corner, between the corner, the middles of its edges and
 * faces, and the centre. Then all other pieces are split likewise, to match. */
#include "prenek/import/soup.h"

#include <string.h>

#include "mesh/numbering.h"
#include "prenek/carve.h"

typedef struct {
    int corners, factors;
    int size[3];               /* [factor]: how many vertices */
    int place[MAX_CORNERS][3]; /* [corner][factor]: which of them */
} Form;

static const Form forms[] = {
    [SHAPE_LINE] = {2, 1, {2}, {{0}, {1}}},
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
            double share = 1;
            int members = 1;
            for (int k = 0; k < count; k++) {
                share *= bits >> k & 1 ? at.x[ways[k]] : 1 - at.x[ways[k]];
                members += bits >> k & 1;
            }
            share /= body->split ? members : 1;
            weight[f][form->place[body->origin][f]] += body->split || bits == 0 ? share : 0;
            for (int k = 0; k < count; k++)
                weight[f][form->place[body->toward[ways[k]]][f]] += bits >> k & 1 ? share : 0;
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

/* A face is known by one of its corners and the nodes next to that along its edges. */
typedef struct {
    int corner, next[2], unused;
} FaceKey;

typedef struct {
    const Soup *soup;
    Cells *cells;
    int dim, turned;
    bool split;
    bool *on_boundary; /* [node] */
    int key_count;
    FaceKey *keys; /* of the boundary pieces, then of the cells' faces that may be among them */
    int *owners;   /* [key]: a label, then MAX_FACES * cell + face */
} Builder;

static void add_key(Builder *builder, int corner, int first, int second, int owner)
{
    const size_t count = (size_t)builder->key_count++;
    builder->keys = memory_grow(builder->keys, count, sizeof(FaceKey));
    builder->owners = memory_grow(builder->owners, count, sizeof owner);
    builder->keys[count] =
        (FaceKey){corner, {first < second ? first : second, first < second ? second : first}, 0};
    builder->owners[count] = owner;
}

static void add_boundary_keys(Builder *builder, const Piece *piece)
{
    Body body = {0};
    body_prepare(&body, builder->soup, piece);
    for (int c = 0; c < body.form->corners; c++) {
        body_start_at(&body, c);
        builder->on_boundary[body.node[c]] = true;
        add_key(builder, body.node[c], body.node[body.toward[0]],
                body.node[body.toward[builder->dim - 2]], piece->label);
    }
}

/* The soup's node at a corner of a cell that is a whole piece, or next to the origin of a part. */
static int node_of(const Body *body, int corner)
{
    static const int round_the_base[] = {0, 1, 3, 2, 4, 5, 7, 6};
    if (!body->split)
        return body->node[round_the_base[corner]];
    return body->node[corner == 0 ? body->origin : body->toward[corner / 2]];
}

static void list_faces(Builder *builder, const Body *body, bool reversed)
{
    for (int face = 0; face < 2 * body->dim; face += 1 + body->split) {
        const int nodes[3] = {node_of(body, face_node(2, face, 0)),
                              node_of(body, face_node(2, face, 1)),
                              node_of(body, face_node(2, face, body->dim - 1))};
        const int side = reversed && face < 2 ? face ^ 1 : face;
        if (builder->on_boundary[nodes[0]] && builder->on_boundary[nodes[1]] &&
            builder->on_boundary[nodes[2]])
            add_key(builder, nodes[0], nodes[1], nodes[2],
                    MAX_FACES * builder->cells->count + side);
    }
}

static void add_cells(Builder *builder, const Piece *piece)
{
    Body body = {.dim = builder->dim, .split = builder->split};
    body_prepare(&body, builder->soup, piece);
    for (int origin = 0; origin < (body.split ? body.form->corners : 1); origin++) {
        body_start_at(&body, origin);
        Cell cell = {.dim = body.dim, .element.group = piece->label + 1};
        carve_shape(builder->cells, &cell,
                    &(CellMap){body_point, &body, .straight = body.bend_count == 0});
        const bool reversed = cell_is_left_handed(&cell);
        if (reversed)
            cell = carve_whole(builder->cells, &cell, NULL, true);
        builder->turned += reversed && origin == 0;
        list_faces(builder, &body, reversed);
        cells_add(builder->cells, &cell);
    }
}

static void label_faces(const Builder *builder, int boundary_keys)
{
    const Soup *soup = builder->soup;
    Cells *cells = builder->cells;
    int *numbers = NEW_ARRAY(int, builder->key_count), *labels = NEW_ARRAY(int, builder->key_count);
    const char **names = NEW_ARRAY(const char *, soup->names.count + 1);
    const Affine *periods[2 * MAX_PERIODS] = {0};
    for (int k = 0; k < soup->names.count; k++)
        names[k + 1] = cells_keep_text(cells, soup->names.items[k]);
    for (int k = 0; k < 2 * soup->period_count; k++) {
        const Affine period = k % 2 ? affine_inverse(&soup->periods[k / 2]) : soup->periods[k / 2];
        periods[k] = cells_keep(cells, &period, sizeof period);
    }
    number_keys(builder->keys, sizeof(FaceKey), builder->key_count, numbers);
    for (int k = boundary_keys - 1; k >= 0; k--)
        labels[numbers[k]] = builder->owners[k] + 1;
    for (int k = boundary_keys; k < builder->key_count; k++) {
        const FaceKey *key = &builder->keys[k];
        const uint32_t *ends = soup->period_ends;
        const uint32_t shared =
            ends ? ends[key->corner] & ends[key->next[0]] & ends[key->next[1]] : 0;
        const Patch patch = {.name = names[labels[numbers[k]]],
                             .period = shared ? periods[__builtin_ctz(shared)] : NULL};
        const int owner = builder->owners[k];
        cells_label(cells, (FaceRef){owner / MAX_FACES, owner % MAX_FACES}, &patch);
    }
    free((void *)names);
    free(labels);
    free(numbers);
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

static void note_changes(const Builder *builder, const int *count, StringList *notes)
{
    const int simplices = count[SHAPE_TRIANGLE] + count[SHAPE_TETRAHEDRON];
    const int whole = count[SHAPE_QUADRANGLE] + count[SHAPE_HEXAHEDRON];
    if (builder->split && builder->dim == 2)
        string_list_add(notes,
                        string_format("Split %d triangles into 3 quadrangles each%s", simplices,
                                      whole ? ", and the quadrangles into 4" : ""));
    else if (builder->split)
        string_list_add(notes,
                        string_format("Split %d tetrahedra into 4 hexahedra each%s%s", simplices,
                                      count[SHAPE_PRISM] ? ", the prisms into 6" : "",
                                      whole ? ", the hexahedra into 8" : ""));
    if (builder->turned > 0)
        string_list_add(notes, string_format("Repaired %d left-handed element%s", builder->turned,
                                             builder->turned == 1 ? "" : "s"));
}

bool soup_to_cells(const Soup *soup, Cells *cells, StringList *notes, Error *error)
{
    Builder builder = {soup, cells, .dim = 0};
    const Piece *const end = soup->pieces + soup->piece_count;
    int count[SHAPE_HEXAHEDRON + 1] = {0};
    for (const Piece *piece = soup->pieces; piece < end; piece++)
        if (shape_dim(piece->type->shape) > builder.dim)
            builder.dim = shape_dim(piece->type->shape);
    if (builder.dim < 2)
        return error_input(error, soup->path, 0,
                           "it has no surface or volume elements; mesh the domain (in Gmsh use -2 "
                           "or -3, and put it in a Physical Surface or Volume, or it is left out)");
    double parts = 0;
    for (const Piece *piece = soup->pieces; piece < end; piece++)
        if (shape_dim(piece->type->shape) == builder.dim) {
            count[piece->type->shape]++;
            parts += forms[piece->type->shape].corners;
        }
    builder.split = count[SHAPE_TRIANGLE] + count[SHAPE_TETRAHEDRON] + count[SHAPE_PRISM] > 0;
    if (!check_nodes(soup, builder.dim, error) ||
        !cells_check_count(builder.split ? parts : parts / (1 << builder.dim), error))
        return false;
    builder.on_boundary = NEW_ARRAY(bool, soup->node_count);
    for (int k = 0; soup->period_ends && k < soup->node_count; k++)
        builder.on_boundary[k] = soup->period_ends[k] != 0;
    for (const Piece *piece = soup->pieces; piece < end; piece++)
        if (shape_dim(piece->type->shape) == builder.dim - 1 && piece->label >= 0)
            add_boundary_keys(&builder, piece);
    const int boundary_keys = builder.key_count;
    for (const Piece *piece = soup->pieces; piece < end; piece++)
        if (shape_dim(piece->type->shape) == builder.dim)
            add_cells(&builder, piece);
    label_faces(&builder, boundary_keys);
    note_changes(&builder, count, notes);
    free(builder.on_boundary);
    free(builder.keys);
    free(builder.owners);
    return true;
}
