#include "prenek/view/relief.h"

/* A piece departs from the face by about BULGE of the face's size, while the pieces are few. */
static const double BULGE = 1e-3, FLAT = 1e-4, MOST_PIECES = 12000;

Stamp stamp_of(const Editor *editor)
{
    const Draft *draft = editor->draft;
    return (Stamp){editor->openings, draft->now.version, draft->cells->shape_revision,
                   draft->desk.feature_angle};
}

bool stamp_same_shape(Stamp a, Stamp b)
{
    return a.openings == b.openings && a.shape_revision == b.shape_revision;
}

bool stamp_equal(Stamp a, Stamp b)
{
    return stamp_same_shape(a, b) && a.version == b.version && a.feature_angle == b.feature_angle;
}

Relief *relief_create(const Editor *editor)
{
    Relief *relief = NEW(Relief);
    relief->editor = editor;
    return relief;
}

static void release(Relief *relief)
{
    skin_destroy(relief->skin);
    free(relief->grids);
    free(relief->points);
    free(relief->outermost);
}

void relief_destroy(Relief *relief)
{
    if (relief)
        release(relief);
    free(relief);
}

const Skin *relief_skin(Relief *relief)
{
    const Editor *editor = relief->editor;
    if (!relief->skin || !stamp_equal(relief->stamp, stamp_of(editor))) {
        release(relief);
        *relief = (Relief){editor, stamp_of(editor), .skin = skin_create(editor->draft)};
    }
    return relief->skin;
}

/* How far a face is from flat, as a fraction of its size. Off the middle, a wave shows too. */
static double bulge_of(const Cell *cell, int face)
{
    static const Vector samples[] = {{{0.3, 0}}, {{0.3, 1}}, {{0, 0.3}}, {{1, 0.3}}, {{0.5, 0.5}}};
    Vector corners[4];
    for (int k = 0; k < 4; k++)
        corners[k] = cell_face_corner(cell, face, k);
    double bulge =
        fabs(vector_dot(vector_minus(corners[1], corners[0]), cell_face_normal(cell, face))) / 2;
    for (int k = 0; k < COUNT_OF(samples) && cell_is_curved(cell); k++)
        bulge = fmax(bulge,
                     vector_distance(cell_face_point(cell, face, samples[k].x[0], samples[k].x[1]),
                                     blend_corners(2, corners, samples[k])));
    return bulge / cell_face_size(cell, face);
}

/* All curved faces get as many parts, so that no cracks open between them. */
static size_t choose_parts(Relief *relief)
{
    const Skin *skin = relief->skin;
    double maximum = 0;
    int curved = 0;
    for (int k = 0; k < skin->count; k++) {
        const FaceRef face = skin->items[k].face;
        const double bulge = bulge_of(&skin->draft->cells->items[face.element], face.face);
        relief->grids[k].parts = bulge > FLAT;
        curved += bulge > FLAT;
        maximum = fmax(maximum, bulge);
    }
    const double wanted = fmin(ceil(sqrt(maximum / BULGE)), sqrt(MOST_PIECES / (curved + 1)));
    const int parts = (int)fmax(1, fmin(MOST_PARTS, wanted));
    size_t total = 0;
    for (FaceGrid *grid = relief->grids; grid < relief->grids + skin->count; grid++) {
        *grid = (FaceGrid){grid->parts ? parts : 1, total};
        total += (size_t)((grid->parts + 1) * (grid->parts + 1));
    }
    return total;
}

static void find_outermost(Relief *relief)
{
    const Skin *skin = relief->skin;
    Vector low, high;
    cells_bounds(skin->draft->cells, &low, &high);
    const double noise = COORDINATE_NOISE * vector_distance(low, high);
    relief->outermost = NEW_ARRAY(bool, skin->surface_count);
    for (int k = 0; k < 4 * skin->count; k++) {
        const SkinFace *item = &skin->items[k / 4];
        const Vector corner = cell_face_corner(&skin->draft->cells->items[item->face.element],
                                               item->face.face, k % 4);
        for (int axis = 0; axis < 3; axis++)
            relief->outermost[item->surface] |=
                fmin(corner.x[axis] - low.x[axis], high.x[axis] - corner.x[axis]) < noise;
    }
}

const Relief *relief_update(Relief *relief)
{
    const Skin *skin = relief_skin(relief);
    if (relief->grids)
        return relief;
    find_outermost(relief);
    relief->grids = NEW_ARRAY(FaceGrid, skin->count);
    relief->points = NEW_ARRAY(Vector, choose_parts(relief));
    for (int k = 0; k < skin->count; k++) {
        const FaceRef face = skin->items[k].face;
        const Cell *cell = &skin->draft->cells->items[face.element];
        const int parts = relief->grids[k].parts;
        Vector *point = relief->points + relief->grids[k].first;
        for (int b = 0; b <= parts; b++)
            for (int a = 0; a <= parts; a++)
                *point++ = parts == 1 ? cell_face_corner(cell, face.face, a + 2 * b)
                                      : cell_face_point(cell, face.face, (double)a / parts,
                                                        (double)b / parts);
    }
    return relief;
}
