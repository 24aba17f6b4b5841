#include "postnek/scenes/scene_streamlines.h"

#include "postnek/plots/site.h"

static const double HEAD_SPACING = 220, HEAD_LENGTH = 7; /* on the page */

/* The manual fixes 0, 1 and 9. */
static Colour numbered_colour(int number)
{
    static const int colours[STREAMLINE_COLOURS] = {
        0x000000, 0xffffff, 0x7f7f7f, 0x6a3d9a, 0x1f3a93, 0x0072b2, 0x56b4e9, 0x17becf,
        0x00796b, 0x00a933, 0x9acd32, 0xf0c400, 0xe69f00, 0xd55e00, 0xcf222e, 0xcc79a7};
    return COLOUR(colours[number]);
}

/* Just inside the mesh, in case the plane lies along its boundary. */
static Sheet sheet_of_plane(const Snapshot *snapshot, Plane plane)
{
    const Vector normal = plane_normal(plane);
    return (Sheet){
        vector_scaled(plane.axis < 0 ? site_cut_position(snapshot, plane) : plane.position, normal),
        normal};
}

static Sheet sheet_of(const Scene *scene, const Drawing *drawing)
{
    const bool on_planes = drawing_streams_on_planes(scene->post, drawing) ||
                           (scene->snapshot->dim == 2 && !scene->post->plot.has_sheet);
    return on_planes
               ? sheet_of_plane(scene->snapshot, site_plane(&drawing->site, scene->snapshot, 0))
               : post_sheet(scene->post);
}

/* The scene's view if that looks straight at the sheet; or else one that does, of the region. */
static View view_of_sheet(const Scene *scene, const Sheet *sheet)
{
    View view = scene->view;
    const double *n = sheet->normal.x, degrees = 180 / M_PI;
    if (fabs(vector_dot(sheet->normal, vector_from(view.axes[2]))) < 1 - 1e-9) {
        view_turn(&view, degrees * atan2(n[1], n[0]), degrees * asin(n[2]));
        view_fit(&view, scene->post->shown.low, scene->post->shown.high);
    }
    return view;
}

static bool same_numbers(const double *a, const double *b, size_t count)
{
    while (count > 0 && a[count - 1] == b[count - 1])
        count--;
    return count == 0;
}

static void trace_if_needed(const Scene *scene, const Drawing *drawing)
{
    Post *post = scene->post;
    const Plot *plot = &post->plot;
    const Sheet sheet = sheet_of(scene, drawing);
    const bool fills_view = plot->seed_count == 0 && vector_length(sheet.normal) > 0;
    const View view = fills_view ? view_of_sheet(scene, &sheet) : (View){0};
    const Site site = drawing_streams_on_planes(scene->post, drawing) ? drawing->site : (Site){0};
    const View *old = &post->paths_view;
    if (post->paths_known && view.span == old->span && view.box.width == old->box.width &&
        view.box.height == old->box.height && same_numbers(view.centre, old->centre, 3) &&
        same_numbers(sheet.point.x, post->paths_sheet.point.x, 3) &&
        same_numbers(sheet.normal.x, post->paths_sheet.normal.x, 3) &&
        site_equal(&site, &post->paths_site))
        return;
    paths_clear(&post->paths);
    for (int k = 0; k < plot->seed_count; k++)
        paths_trace(&post->paths, scene->snapshot, &sheet, &plot->seeds[k]);
    for (int k = 0; fills_view && k < site_plane_count(&site); k++) {
        const Sheet each = k == 0 ? sheet : sheet_of_plane(scene->snapshot, site.planes[k]);
        const View facing = view_of_sheet(scene, &each);
        paths_fill_view(&post->paths, scene->snapshot, &each, &facing,
                        0.8 * plot->numbers[NUMBER_SPACING]);
    }
    if (!fills_view && plot->seed_count == 0)
        paths_fill_box(&post->paths, scene->snapshot, post->shown.low, post->shown.high);
    post->paths_known = true;
    post->paths_view = view;
    post->paths_sheet = sheet;
    post->paths_site = site;
}

static double value_on(const Drawing *drawing, const PathPoint *point)
{
    return drawing->coloured
               ? quantity_at(drawing->quantity, (FaceRef){point->element, -1}, point->r)
               : 0;
}

/* A dot ends each interval of time; a plain line gets heads that point downstream. */
static void draw_marks(const Scene *scene, const Drawing *drawing)
{
    const Paths *paths = &scene->post->paths;
    double page[3] = {0}, to_go = 0;
    for (const PathPoint *point = paths->points; point < paths->points + paths->count; point++) {
        const double before[2] = {page[0], page[1]};
        view_project(&scene->view, point->x.x, page);
        const double dx = page[0] - before[0], dy = page[1] - before[1], length = hypot(dx, dy);
        to_go = point->joined ? to_go - length
                              : HEAD_SPACING * (0.2 + 0.1 * (double)((point - paths->points) % 7));
        if ((to_go > 0 && !point->marked) || !scene_shows(scene, &drawing->clip, point->x, page))
            continue;
        to_go = point->marked ? INFINITY : HEAD_SPACING;
        scene_colour(scene, page,
                     point->colour != COLOUR_BY_VALUE ? numbered_colour(point->colour)
                     : drawing->coloured
                         ? colour_scale_ink(&drawing->scale, value_on(drawing, point))
                         : drawing->ink);
        const double step = (point->upstream ? -HEAD_LENGTH : HEAD_LENGTH) / 2 / length;
        if (point->marked)
            cairo_arc(scene->cairo, page[0], page[1], 2.2, 0, 2 * M_PI);
        else
            canvas_arrow(scene->cairo, page[0] - step * dx, page[1] - step * dy,
                         page[0] + step * dx, page[1] + step * dy, HEAD_LENGTH);
        cairo_fill(scene->cairo);
    }
}

bool scene_draw_streamlines(Scene *scene, const Drawing *drawing, Error *error)
{
    if (!post_quantity(scene->post, "ux", error))
        return false;
    trace_if_needed(scene, drawing);
    const Paths *paths = &scene->post->paths;
    Scene own = *scene;
    own.strokes = strokes_create(scene->view.box);
    const double width = drawing->coloured ? 1.2 : 0.8;
    for (int k = 0; k < STREAMLINE_COLOURS; k++)
        strokes_add_pen(own.strokes,
                        (Pen){numbered_colour(k), 1.2 * layer_thickness(drawing->layer), 1, false});
    const int first = scene_add_pens(&own, drawing, width);
    for (const PathPoint *point = paths->points; point < paths->points + paths->count; point++)
        if (point->joined)
            scene_add_line(&own, &drawing->clip,
                           point->colour != COLOUR_BY_VALUE
                               ? point->colour
                               : first + drawing_pen(drawing, value_on(drawing, point)),
                           point[-1].x, point->x);
    strokes_draw(own.strokes, scene->cairo, scene->deep ? scene->raster : NULL);
    strokes_destroy(own.strokes);
    cairo_set_line_width(scene->cairo, width * layer_thickness(drawing->layer));
    draw_marks(scene, drawing);
    return true;
}
