#include "postnek/scenes/scene_surfaces.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/data/sides.h"
#include "postnek/plots/site.h"
#include "postnek/scenes/sharp_edges.h"

enum { NO_PEN = -1, BACKDROP_GREY = 0xfafcff, OBJECT_BLUE = 0xc9def7, PLAIN_WHITE = 0xffffff };

static const double FINE_CELL = 4, PLAIN_CELL = 9; /* on the page */
static const double NET_LINES = 40;                /* across the mesh, unless set */
static const double OFF_SIDE = 1e-4; /* a corner this far from a side, in r, is not on it */

/* What to do with each triangle. */
typedef struct {
    Scene *scene;
    const Drawing *drawing; /* NULL if there are no values */
    Clip clip;
    bool paints, shaded;
    bool on_faces;   /* of a 3-D mesh, so that its outline is of the sharp edges */
    bool keeps_zero; /* among the contours */
    bool hollow;     /* faces turned outwards to the viewer are left out, to show what is inside */
    RasterPaint paint;
    int element_pen, boundary_pen; /* for edges, by what lies beyond them */
    int rim_pen;                   /* where it is clipped */
    int net_lines;                 /* across an element */
    int contour_pen, net_pen;      /* the first of several */
} Brush;

/* Sets the ends of the line along which f, given at the corners, equals `level`. */
static bool find_level(const RasterCorner corners[3], const double f[3], double level,
                       RasterCorner ends[2])
{
    int count = 0;
    for (int k = 0; k < 3; k++) {
        const int next = (k + 1) % 3, a = f[k] < f[next] ? k : next, b = k + next - a;
        if (!(f[a] < level && f[b] >= level) || count == 2)
            continue;
        const double t = (level - f[a]) / (f[b] - f[a]);
        for (int c = 0; c < 3; c++)
            ends[count].page[c] =
                corners[a].page[c] + t * (corners[b].page[c] - corners[a].page[c]);
        ends[count++].value = corners[a].value + t * (corners[b].value - corners[a].value);
    }
    return count == 2;
}

static void add_contours(const Brush *brush, const RasterCorner corners[3])
{
    const ColourScale *scale = &brush->drawing->scale;
    const double f[3] = {corners[0].value, corners[1].value, corners[2].value};
    const double maximum = fmax(f[0], fmax(f[1], f[2]));
    RasterCorner ends[2];
    for (int k = colour_scale_band(scale, fmin(f[0], fmin(f[1], f[2])));
         k < scale->level_count && scale->levels[k] <= maximum; k++) {
        /* Where a field is 0 over an area, that contour would show only noise. */
        const bool noisy =
            !brush->keeps_zero && fabs(scale->levels[k]) < 1e-9 * (scale->high - scale->low);
        if (!noisy && find_level(corners, f, scale->levels[k], ends))
            strokes_add(brush->scene->strokes, brush->contour_pen + k, ends[0].page, ends[1].page);
    }
}

static void add_net_line(const Brush *brush, const RasterCorner *from, const RasterCorner *to)
{
    strokes_add(brush->scene->strokes,
                brush->net_pen + drawing_pen(brush->drawing, (from->value + to->value) / 2),
                from->page, to->page);
}

/* A fishnet's lines are those of constant r, s and t. */
static void add_net(const Brush *brush, const Vertex *const vertices[3],
                    const RasterCorner corners[3])
{
    const int lines = brush->net_lines;
    RasterCorner ends[2];
    for (int d = 0; d < 3; d++) {
        const double f[3] = {vertices[0]->r.x[d], vertices[1]->r.x[d], vertices[2]->r.x[d]};
        const double minimum = fmin(f[0], fmin(f[1], f[2])), maximum = fmax(f[0], fmax(f[1], f[2]));
        for (int k = (int)fmax(1, (minimum + 1) / 2 * lines);
             maximum - minimum > OFF_SIDE && k < lines && 2.0 * k / lines - 1 <= maximum; k++)
            if (find_level(corners, f, 2.0 * k / lines - 1, ends))
                add_net_line(brush, &ends[0], &ends[1]);
    }
}

/* Whether the edge of a triangle that lies in this side of its element is part of the outline. */
static bool is_outer(const Brush *brush, FaceRef side, const Vertex *const vertices[3])
{
    const Dataset *dataset = brush->scene->post->dataset;
    for (int d = 0; brush->on_faces && d < 3; d++) {
        const double r = vertices[0]->r.x[d];
        if (fabs(r) == 1 && vertices[1]->r.x[d] == r && vertices[2]->r.x[d] == r)
            return brush->scene->sharp_edges[side.element] >>
                       edge_of_faces(2 * d + (r > 0), side.face) &
                   1;
    }
    return dataset->sides && dataset_side(dataset, side) != SIDE_INSIDE;
}

/* An edge of a triangle that lies in a side of its element is part of that element's outline. */
static void add_edges(const Brush *brush, int element, const Vertex *const vertices[3],
                      const RasterCorner corners[3])
{
    for (int d = 0; d < 3; d++)
        for (int k = 0; k < 3; k++) {
            const int next = (k + 1) % 3;
            const double r = vertices[k]->r.x[d];
            if (fabs(r) != 1 || vertices[next]->r.x[d] != r ||
                fabs(vertices[(k + 2) % 3]->r.x[d] - r) < 1e-13)
                continue;
            const FaceRef side = {element, 2 * d + (r > 0)};
            const bool outer = is_outer(brush, side, vertices);
            const int pen =
                outer && brush->boundary_pen != NO_PEN ? brush->boundary_pen : brush->element_pen;
            if (brush->net_pen != NO_PEN)
                add_net_line(brush, &corners[k], &corners[next]);
            else if (pen != NO_PEN)
                strokes_add(brush->scene->strokes, pen, corners[k].page, corners[next].page);
        }
}

/* From the viewer's upper left, on either side of a surface. */
static double light_on(const View *view, Vector normal)
{
    double along[3];
    for (int a = 0; a < 3; a++)
        along[a] = vector_dot(normal, vector_from(view->axes[a]));
    const double facing =
        copysign(1, along[2]) * (-0.3 * along[0] + 0.45 * along[1] + 0.84 * along[2]);
    return facing > 0 ? fmin(1, 0.56 + 0.48 * facing) : 0.56;
}

static Vector lifted(const Brush *brush, const Vertex *vertex)
{
    const Drawing *drawing = brush->drawing;
    const ColourScale *scale = &drawing->scale;
    const double mean =
        fmax(scale->low, fmin(drawing->summary.integral / drawing->summary.size, scale->high));
    const double value = fmax(scale->low, fmin(vertex->value, scale->high));
    return vector_step(vertex->x, brush->scene->lift * (value - mean) / (scale->high - scale->low),
                       vertex->normal);
}

static void apply_brush(void *context, int element, const Vertex *const vertices[3])
{
    const Brush *brush = context;
    const View *view = &brush->scene->view;
    const Vector normal = vector_step(vector_step(vertices[0]->normal, 1, vertices[1]->normal), 1,
                                      vertices[2]->normal);
    if (brush->hollow && vector_dot(normal, vector_from(view->axes[2])) > 0)
        return;
    RasterCorner corners[3];
    for (int k = 0; k < 3; k++) {
        view_project(view,
                     (brush->net_pen != NO_PEN ? lifted(brush, vertices[k]) : vertices[k]->x).x,
                     corners[k].page);
        corners[k].value = vertices[k]->value;
        corners[k].light = brush->shaded ? light_on(view, vertices[k]->normal) : 1;
    }
    if (brush->paints)
        raster_triangle(brush->scene->raster, corners, &brush->paint);
    if (brush->contour_pen != NO_PEN)
        add_contours(brush, corners);
    if (brush->net_pen != NO_PEN)
        add_net(brush, vertices, corners);
    add_edges(brush, element, vertices, corners);
}

static void add_rim(void *context, const Vertex *from, const Vertex *to)
{
    const Brush *brush = context;
    if (brush->rim_pen != NO_PEN &&
        !(brush->hollow && vector_dot(from->normal, vector_from(brush->scene->view.axes[2])) > 0))
        scene_add_line(brush->scene, &(Clip){0}, brush->rim_pen, from->x, to->x);
}

static void apply_clipped(void *context, int element, const Vertex *const vertices[3])
{
    clip_triangle(&((const Brush *)context)->clip, element, vertices,
                  &(ClipOutput){apply_brush, add_rim, context});
}

static void put_on_faces(Brush *brush)
{
    Scene *scene = brush->scene;
    brush->on_faces = true;
    if (!scene->sharp_edges)
        scene->sharp_edges = sharp_edges_find(scene->post->dataset);
}

/* For the surface of a layer, or of the backdrop if that is NULL. */
static Brush plain_brush(Scene *scene, const Drawing *drawing, uint32_t colour)
{
    const LayerStyle *style = drawing ? &drawing->layer->style : &(LayerStyle){0};
    const Colour own = style->colour;
    if (style->ink == INK_PLAIN &&
        (drawing->format == FORMAT_FILL || drawing->format == FORMAT_OBJECT))
        colour = (uint32_t)(lround(255 * own.red) << 16 | lround(255 * own.green) << 8 |
                            lround(255 * own.blue));
    return (Brush){scene,
                   .clip = drawing ? drawing->clip
                                   : clip_of_scene(&scene->post->plot.clipping, scene->snapshot),
                   .paint = {.plain = colour,
                             .opacity = drawing ? layer_opacity(drawing->layer) : 1,
                             .surface = drawing ? drawing->number : 0},
                   .rim_pen = NO_PEN,
                   .element_pen = NO_PEN,
                   .boundary_pen = NO_PEN,
                   .contour_pen = NO_PEN,
                   .net_pen = NO_PEN};
}

static void take_edge_pens(Brush *brush, bool elements, Pen element_pen)
{
    Strokes *strokes = brush->scene->strokes;
    brush->element_pen = elements ? strokes_add_pen(strokes, element_pen) : NO_PEN;
    brush->boundary_pen = brush->rim_pen =
        strokes_add_pen(strokes, (Pen){COLOUR_INK, 0.9, 1, false});
}

static Tessellation tessellation_for(Brush *brush)
{
    const Scene *scene = brush->scene;
    const double *numbers = scene->post->plot.numbers;
    return (Tessellation){
        .snapshot = scene->snapshot,
        .quantity = brush->drawing ? brush->drawing->quantity : NULL,
        .view = &scene->view,
        .cell = brush->drawing ? FINE_CELL : PLAIN_CELL,
        .reach = 2 + (brush->net_pen != NO_PEN ? fabs(scene->lift) * view_scale(&scene->view) : 0),
        .minimum = (int)fmax(numbers[NUMBER_CURVE_SEGMENTS],
                             brush->drawing ? numbers[NUMBER_FILL_CELLS] : 0),
        .normals = brush->shaded || brush->hollow || brush->net_pen != NO_PEN,
        .triangle = brush->clip.count > 0 ? apply_clipped : apply_brush,
        .context = brush,
        .roughness = scene->roughness};
}

static int add_contour_pens(Scene *scene, const Drawing *drawing)
{
    const ColourScale *scale = &drawing->scale;
    const bool both_signs = scale->level_count > 0 && scale->levels[scale->level_count - 1] > 0;
    const double thickness = layer_thickness(drawing->layer);
    int last = NO_PEN;
    for (int k = 0; k < scale->level_count; k++) {
        const double level = scale->levels[k];
        last = strokes_add_pen(
            scene->strokes,
            drawing->coloured
                ? (Pen){colour_scale_ink(scale, level), 1.2 * thickness, 1, false}
                : (Pen){drawing->ink, 0.8 * thickness,
                        drawing->layer->style.ink == INK_PLAIN ? 1 : 0.8, both_signs && level < 0});
    }
    return last == NO_PEN ? NO_PEN : last + 1 - scale->level_count;
}

/* Without its sides a mesh still shows, with no outline. */
static bool knows_sides(const Scene *scene)
{
    Error unknown;
    return dataset_find_sides(scene->post->dataset, &unknown);
}

static bool is_first_on_its_site(const Scene *scene, const Drawing *drawing)
{
    for (const Drawing *other = scene->drawings; other < drawing; other++)
        if (scene->snapshot->dim == 2 ||
            (other->format <= FORMAT_ARROWS && site_equal(&other->site, &drawing->site)))
            return false;
    return true;
}

/* The faces that the clipping planes expose, drawn as the brush's own surface is, but unshaded. */
static bool add_cuts(Brush brush, const Drawing *drawing, Error *error)
{
    Post *post = brush.scene->post;
    brush.hollow = brush.on_faces = false;
    brush.shaded = brush.paints && !brush.paint.scale && brush.paint.plain != PLAIN_WHITE;
    for (int k = 0; drawing->has_cut && k < post->plot.clipping.count; k++) {
        const Site cut = drawing_cut(post, k);
        brush.clip = clip_of_cut(&post->plot.clipping, k);
        const Tessellation tessellation = tessellation_for(&brush);
        if (!site_tessellate(post, &cut, &tessellation, error))
            return false;
    }
    return true;
}

static Pen element_pen_of(const Drawing *drawing, Colour colour, double opacity)
{
    const bool own = drawing->format == FORMAT_MESH;
    return (Pen){own && drawing->layer->style.ink == INK_PLAIN ? drawing->ink : colour,
                 0.6 * (own ? layer_thickness(drawing->layer) : 1), opacity, false};
}

/* The boundary of a 3-D mesh, as a shaded solid or as the lines of its elements. */
static bool add_hull(Scene *scene, const Drawing *drawing, Error *error)
{
    const Plot *plot = &scene->post->plot;
    const bool solid = drawing->format == FORMAT_OBJECT;
    if (!dataset_find_sides(scene->post->dataset, error))
        return false;
    Brush brush = plain_brush(scene, drawing, solid ? OBJECT_BLUE : PLAIN_WHITE);
    put_on_faces(&brush);
    brush.paints = brush.shaded = solid;
    brush.hollow = !solid || plot->shows[SHOW_CUTAWAY];
    take_edge_pens(&brush, !solid || plot->shows[SHOW_ELEMENTS],
                   element_pen_of(drawing, COLOUR_MUTED, 0.8));
    const Tessellation tessellation = tessellation_for(&brush);
    for (int k = 0; k < 6 * scene->snapshot->element_count; k++) {
        const FaceRef face = {k / 6, k % 6};
        const bool chosen =
            site_is_of_faces(&drawing->site)
                ? dataset_side_is(scene->post->dataset, face,
                                  drawing->site.kind == SITE_WALLS ? SIDE_WALL : SIDE_OPEN,
                                  drawing->site.text)
                : dataset_side(scene->post->dataset, face) >= (solid ? SIDE_OPEN : SIDE_PERIODIC);
        if (chosen)
            tessellate_face(&tessellation, face);
    }
    brush.paints = true;
    return add_cuts(brush, drawing, error);
}

bool scene_add_surface(Scene *scene, const Drawing *drawing, Error *error)
{
    const Plot *plot = &scene->post->plot;
    const PlotFormat format = drawing->format;
    const bool bare = format == FORMAT_MESH || format == FORMAT_OBJECT,
               solid = scene->snapshot->dim == 3;
    if (solid && bare)
        return add_hull(scene, drawing, error);
    if (solid && format > FORMAT_ARROWS && !drawing_streams_on_planes(scene->post, drawing))
        return true;
    const bool first = is_first_on_its_site(scene, drawing),
               curved = drawing->site.kind != SITE_PLANES && solid;
    const bool filled = format == FORMAT_FILL;
    Brush brush = plain_brush(scene, drawing, format == FORMAT_OBJECT ? OBJECT_BLUE : PLAIN_WHITE);
    brush.drawing = format <= FORMAT_FISHNET && (drawing->coloured || !filled) ? drawing : NULL;
    brush.paint.scale = filled && drawing->coloured ? &drawing->scale : NULL;
    brush.paints =
        filled || format == FORMAT_OBJECT || (scene->deep && (first || (curved && !drawing->fill)));
    if (solid && site_is_of_faces(&drawing->site))
        put_on_faces(&brush);
    brush.shaded = curved;
    brush.keeps_zero =
        drawing->scale.listed || strcmp(drawing->layer->quantity, "streamfunction") == 0;
    brush.hollow = plot->shows[SHOW_CUTAWAY] && site_is_of_faces(&drawing->site);
    if (format == FORMAT_CONTOURS)
        brush.contour_pen = add_contour_pens(scene, drawing);
    if (format == FORMAT_FISHNET) {
        const double across = pow(scene->snapshot->element_count, 1.0 / scene->snapshot->dim);
        const double wanted = plot->numbers[NUMBER_FISHNET_LINES];
        brush.net_pen = scene_add_pens(scene, drawing, 1);
        brush.net_lines = (int)(wanted > 0 ? wanted : ceil(NET_LINES / across));
    }
    const bool elements = plot->shows[SHOW_ELEMENTS] || format == FORMAT_MESH;
    if ((first || bare) && knows_sides(scene))
        take_edge_pens(&brush, elements,
                       element_pen_of(drawing, filled || !first ? drawing->ink : COLOUR_MUTED,
                                      filled ? 0.5 : 0.8));
    else if (first || bare)
        brush.element_pen =
            elements ? strokes_add_pen(scene->strokes, (Pen){COLOUR_MUTED, 0.6, 1, false}) : NO_PEN;
    if (drawing->site.kind == SITE_ISOSURFACE)
        brush.boundary_pen = NO_PEN;
    const Tessellation tessellation = tessellation_for(&brush);
    return site_tessellate(scene->post, &drawing->site, &tessellation, error) &&
           add_cuts(brush, drawing, error);
}

static bool has_sharp_edge(const Scene *scene, FaceRef face)
{
    for (int other = 0; other < MAX_FACES; other++)
        if (other / 2 != face.face / 2 &&
            scene->sharp_edges[face.element] >> edge_of_faces(face.face, other) & 1)
            return true;
    return false;
}

/* In 3-D: the far walls in grey, and the edges of the domain. */
bool scene_add_surroundings(Scene *scene, Error *error)
{
    const Dataset *dataset = scene->post->dataset;
    bool wanted = scene->snapshot->dim == 3 && scene->post->plot.shows[SHOW_BACKDROP], walls = true;
    for (const Drawing *drawing = scene->drawings; drawing < scene->drawings + scene->count;
         drawing++) {
        const bool on_faces = drawing->format <= FORMAT_ARROWS && site_is_of_faces(&drawing->site);
        wanted = wanted && drawing->format != FORMAT_OBJECT && !(on_faces && scene->count == 1);
        wanted =
            wanted && !(scene->post->shown.flat && drawing->site.kind == SITE_PLANES &&
                        drawing->format <= FORMAT_STREAMLINES && scene->post->plot.seed_count == 0);
        walls = walls && !on_faces;
    }
    if (!wanted || !dataset_find_sides(scene->post->dataset, error))
        return !wanted;
    Brush wall = plain_brush(scene, NULL, BACKDROP_GREY), frame = wall;
    wall.paints = wall.shaded = wall.hollow = true;
    put_on_faces(&frame);
    if (walls) /* the whole domain's edges then show where the part that is left lies in it */
        frame.clip = (Clip){0};
    frame.boundary_pen = strokes_add_pen(scene->strokes, (Pen){COLOUR_MUTED, 0.8, 1, false});
    const Tessellation of_wall = tessellation_for(&wall), of_frame = tessellation_for(&frame);
    for (int k = 0; k < 6 * scene->snapshot->element_count; k++) {
        const FaceRef face = {k / 6, k % 6};
        if (walls && dataset_side(dataset, face) == SIDE_WALL)
            tessellate_face(&of_wall, face);
        if (dataset_side(dataset, face) != SIDE_INSIDE && has_sharp_edge(scene, face))
            tessellate_face(&of_frame, face);
    }
    return true;
}
