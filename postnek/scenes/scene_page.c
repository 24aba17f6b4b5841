#include "postnek/scenes/scene_page.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/plots/page.h"
#include "postnek/plots/site.h"
#include "postnek/scenes/particles.h"
#include "postnek/scenes/scene_marks.h"
#include "postnek/scenes/scene_streamlines.h"
#include "postnek/scenes/scene_surfaces.h"

enum { BAR_GAP = 16, SHORTEST_BAR = 130, TALLEST_BAR = 420, NARROWEST_PAGE = 420, TRIAD_ROOM = 44 };

enum { TIGHT_BAR = 50 };

static const double OBLIQUE[2] = {-60, 25}; /* azimuth and elevation */
static const double MOST_SAMPLED_PIXELS =
    4e6; /* in a transparent picture that has four samples to each */
static const double MOVING_SAMPLES = 3e5; /* in one that is being dragged */
static const double SCREEN_ROUGHNESS = 1.5, HASTY_ROUGHNESS = 2.5;
static const double FISHNET_RELIEF = 0.25; /* of the region's size */

static bool prepare(Scene *scene, Error *error)
{
    scene->snapshot = scene->post->dataset->snapshot;
    scene->drawings = drawings_list(scene->post, &scene->count);
    return drawings_prepare(scene->post, scene->drawings, scene->count, error);
}

/* Choosing the view ---------------------------------------------------------------------------- */

/* The axis to look along, or -1 for an oblique view. */
static int natural_axis(const Scene *scene)
{
    const Plot *plot = &scene->post->plot;
    int axis = scene->snapshot->dim == 2 ? 2 : site_axis(&scene->drawings[0].site);
    for (const Drawing *drawing = scene->drawings; drawing < scene->drawings + scene->count;
         drawing++) {
        const bool free_lines = drawing->format == FORMAT_STREAMLINES &&
                                (plot->seed_count > 0 || drawing->site.plane_count == 0) &&
                                drawing == scene->drawings;
        const bool solid = drawing->format > FORMAT_STREAMLINES || free_lines ||
                           drawing->site.plane_count > 1 || site_axis(&drawing->site) != axis;
        if (drawing->format == FORMAT_FISHNET || (scene->snapshot->dim == 3 && solid))
            axis = -1;
    }
    return scene->snapshot->dim == 3 && plot->clipping.count > 0 ? -1 : axis;
}

/* The slice at an angle that every layer lies on, or NULL. */
static const Site *lone_slice(const Scene *scene)
{
    const Plot *plot = &scene->post->plot;
    const Site *site = &scene->drawings[0].site;
    for (const Drawing *drawing = scene->drawings; drawing < scene->drawings + scene->count;
         drawing++)
        if (!site_equal(&drawing->site, site) || drawing->format == FORMAT_FISHNET ||
            drawing->format > FORMAT_STREAMLINES ||
            (drawing->format == FORMAT_STREAMLINES && plot->seed_count > 0))
            return NULL;
    return site_is_slanted(site) && site->plane_count == 1 && plot->clipping.count == 0 ? site
                                                                                        : NULL;
}

void scene_angles_facing(Plane plane, double *azimuth, double *elevation)
{
    static const double straight[3][2] = {{0, 0}, {-90, 0}, {-90, 90}};
    const double *n = plane.normal.x, degrees = 180 / M_PI, level = hypot(n[0], n[1]);
    *azimuth = plane.axis >= 0 ? straight[plane.axis][0]
               : level > 0     ? degrees * atan2(n[1], n[0])
                               : -90;
    *elevation = plane.axis >= 0 ? straight[plane.axis][1] : degrees * atan2(n[2], level);
}

/* The usual oblique view, mirrored where that brings the first cut into sight. */
static void angles_for_cut(const Clipping *clipping, double *azimuth, double *elevation)
{
    View view;
    view_turn(&view, OBLIQUE[0], OBLIQUE[1]);
    double *eye = view.axes[2];
    Vector towards = {{0}};
    for (int k = clipping->count - 1; k >= 0; k--)
        for (int c = 0; c < 3; c++)
            if (fabs(plane_normal(clipping->planes[k]).x[c]) > 0.3)
                towards.x[c] = plane_normal(clipping->planes[k]).x[c];
    const double mirrored = towards.x[0] * eye[0] < 0 ? -180 - OBLIQUE[0] : OBLIQUE[0];
    *azimuth = towards.x[1] * eye[1] < 0 ? -mirrored : mirrored;
    *elevation = towards.x[2] < 0 ? -OBLIQUE[1] : OBLIQUE[1];
}

static void enclose_faces(const Scene *scene, const Site *site, Shown *shown)
{
    const int n = scene->snapshot->rule.n;
    for (int c = 0; c < 3; c++) {
        shown->low[c] = INFINITY;
        shown->high[c] = -INFINITY;
    }
    for (FaceRef face = {0, -1}; site_next_face(scene->post->dataset, site, &face);)
        for (int p = 0; p < n * n; p++) {
            const Vector x =
                snapshot_node(scene->snapshot, face.element, face_node(n, face.face, p));
            for (int c = 0; c < 3; c++) {
                shown->low[c] = fmin(shown->low[c], x.x[c]);
                shown->high[c] = fmax(shown->high[c], x.x[c]);
            }
        }
}

static void choose_region(Scene *scene, Shown *shown)
{
    const Plot *plot = &scene->post->plot;
    const Drawing *top = &scene->drawings[scene->count - 1];
    memcpy(shown->low, plot->camera.has_region ? plot->camera.low : scene->snapshot->low,
           sizeof shown->low);
    memcpy(shown->high, plot->camera.has_region ? plot->camera.high : scene->snapshot->high,
           sizeof shown->high);
    if (!plot->camera.has_region && scene->count == 1 && top->format <= FORMAT_ARROWS &&
        site_is_of_faces(&top->site))
        enclose_faces(scene, &top->site, shown);
    scene->lift = plot->numbers[NUMBER_FISHNET_HEIGHT] * FISHNET_RELIEF *
                  vector_distance(vector_from(shown->low), vector_from(shown->high));
    if (top->format == FORMAT_FISHNET && scene->snapshot->dim == 2 && top->summary.size > 0) {
        const ColourScale *scale = &top->scale;
        const double mean =
            fmax(scale->low, fmin(top->summary.integral / top->summary.size, scale->high));
        shown->low[2] = scene->lift * (scale->low - mean) / (scale->high - scale->low);
        shown->high[2] = shown->low[2] + scene->lift;
    }
}

/* The model's axis that a direction of the page follows, or -1. */
static int axis_along(const View *view, int direction)
{
    for (int d = 0; d < 3; d++)
        if (view->axes[direction][d] > 1 - 1e-12)
            return d;
    return -1;
}

static bool measure_slice(Scene *scene, const Site *slice)
{
    for (int a = 0; a < 2; a++) {
        Summary summary;
        Error reported_later;
        if (!site_summarise(scene->post, slice,
                            direction_formula(vector_from(scene->view.axes[a])).text, &summary,
                            &reported_later) ||
            !(summary.size > 0))
            return false;
        scene->slice_extent[a][0] = summary.minimum;
        scene->slice_extent[a][1] = summary.maximum;
    }
    return true;
}

static void choose_view(Scene *scene, Shown *shown)
{
    const Camera *camera = &scene->post->plot.camera;
    const Site *slice = lone_slice(scene);
    const int axis = natural_axis(scene);
    shown->azimuth = camera->azimuth;
    shown->elevation = camera->elevation;
    if (!camera->has_angles && (slice || axis >= 0))
        scene_angles_facing(slice ? slice->planes[0] : (Plane){.axis = axis}, &shown->azimuth,
                            &shown->elevation);
    else if (!camera->has_angles)
        angles_for_cut(&scene->post->plot.clipping, &shown->azimuth, &shown->elevation);
    view_turn(&scene->view, shown->azimuth, shown->elevation);
    const bool facing = slice && fabs(vector_dot(slice->planes[0].normal,
                                                 vector_from(scene->view.axes[2]))) > 1 - 1e-12;
    scene->is_of_slice = facing && !camera->has_region && measure_slice(scene, slice);
    shown->flat = facing || (axis_along(&scene->view, 0) >= 0 && axis_along(&scene->view, 1) >= 0);
    scene->deep = scene->snapshot->dim == 3 || !shown->flat;
    choose_region(scene, shown);
}

/* It measures the distance along a direction of the page. `title` receives its name. */
static Axis axis_of(const Scene *scene, int direction, Phrase *title)
{
    const View *view = &scene->view;
    const Vector along = vector_from(view->axes[direction]);
    const double middle = vector_dot(along, vector_from(view->centre));
    const double half =
        (direction == 0 ? view->box.width : view->box.height) / 2 / view_scale(view);
    const AxisChoice *choice = &scene->post->plot.chart.axes[direction];
    *title = direction_label(along);
    return (Axis){.low = middle - half,
                  .high = middle + half,
                  .title = choice->has_title ? choice->title : title->text};
}

/* Layers that share a quantity, a range and a map share a bar. */
static bool has_bar(const Scene *scene, const Drawing *drawing)
{
    for (const Drawing *other = scene->drawings; other < drawing; other++)
        if (other->coloured && !other->covered &&
            strcmp(other->label.text, drawing->label.text) == 0 &&
            other->scale.low == drawing->scale.low && other->scale.high == drawing->scale.high &&
            memcmp(other->scale.shades, drawing->scale.shades, sizeof other->scale.shades) == 0)
            return false;
    return drawing->coloured && !drawing->covered && scene->post->plot.shows[SHOW_COLOUR_BAR];
}

/* On paper and in panels the scene fills its frame, and room is short. */
static bool is_tight(const Scene *scene)
{
    return scene->post->figure.paper[0] > 0 || scene->post->figure.columns > 0;
}

/* There a bar that hangs below a flat frame would waste room. */
static double bar_height(const Scene *scene, Box frame, const Shown *shown)
{
    return fmax(is_tight(scene) ? TIGHT_BAR : SHORTEST_BAR,
                shown->flat ? frame.height : fmin(frame.height, TALLEST_BAR));
}

static Insets margins_of(const Scene *scene, const Shown *shown)
{
    const Plot *plot = &scene->post->plot;
    const Box frame = scene->view.box;
    Insets margins = {
        .left = PAGE_MARGIN, .right = 2 * PAGE_MARGIN, .top = TITLE_ROOM, .bottom = PAGE_MARGIN};
    if (plot->has_title && !*plot->title)
        margins.top = 1.5 * PAGE_MARGIN;
    if (plot->shows[SHOW_AXES] && shown->flat) {
        Phrase title;
        const Axis y = axis_of(scene, 1, &title);
        margins.left += axes_left_margin(scene->cairo, &y, frame.height);
        margins.bottom = AXIS_ROOM;
    } else if (plot->shows[SHOW_AXES]) {
        const Insets reach = view_triad_reach(&scene->view);
        margins.left = is_tight(scene) ? PAGE_MARGIN + reach.left + reach.right : TRIAD_ROOM;
    }
    double bars = 0;
    for (int k = 0; k < scene->count; k++)
        if (has_bar(scene, &scene->drawings[k]))
            bars += BAR_GAP + colour_bar_room(scene->cairo, &scene->drawings[k].scale,
                                              bar_height(scene, frame, shown));
    margins.right = fmax(margins.right, bars + PAGE_MARGIN);
    margins.bottom =
        fmax(margins.bottom,
             (bars > 0 ? bar_height(scene, frame, shown) - frame.height : 0) + PAGE_MARGIN);
    return margins;
}

/* Centres the view on the region, fits its box round that, and gives the region's extent there. */
static void fit_region(Scene *scene, const Shown *shown, double extent[2])
{
    View *view = &scene->view;
    view_fit(view, shown->low, shown->high);
    for (int a = 0; a < 2; a++) {
        const double *ends = scene->slice_extent[a];
        const double shift = (ends[0] + ends[1]) / 2 -
                             vector_dot(vector_from(view->axes[a]), vector_from(view->centre));
        extent[a] = scene->is_of_slice ? ends[1] - ends[0] : 0;
        for (int d = 0; d < 3; d++) {
            if (scene->is_of_slice)
                view->centre[d] += shift * view->axes[a][d];
            else
                extent[a] += fabs(view->axes[a][d]) * (shown->high[d] - shown->low[d]);
        }
    }
    if (scene->is_of_slice)
        view->span = fmax(extent[1], extent[0] * view->box.height / view->box.width);
}

/* A flat or `tight` frame is no larger than the region; any other takes all the room. */
static void place_frame(Scene *scene, const Shown *shown, Box room, bool tight)
{
    const Camera *camera = &scene->post->plot.camera;
    View *view = &scene->view;
    double extent[2];
    view->box = room;
    fit_region(scene, shown, extent);
    const double border = shown->flat && scene->post->plot.shows[SHOW_AXES] ? 1 : 1.03;
    const double scale = view_scale(view) * camera->zoom / border;
    double size[2] = {room.width, room.height};
    for (int a = 0; a < 2 && (shown->flat || tight); a++)
        size[a] =
            fmin(size[a], fmax(SMALLEST_FRAME, extent[a] * border * scale / fmin(camera->zoom, 1)));
    view->box = (Box){room.x + (room.width - size[0]) / 2, room.y + (room.height - size[1]) / 2,
                      size[0], size[1]};
    view->span = size[1] / scale;
    if (camera->has_centre)
        memcpy(view->centre, camera->centre.x, sizeof view->centre);
}

/* The margins hold labels that depend on the frame, and the frame fills what they leave. */
static Insets lay_out(Scene *scene, Shown *shown, double width, double height, bool tight)
{
    Insets margins = {0};
    choose_view(scene, shown);
    for (int pass = 0; pass < 3; pass++) {
        const Box room = {margins.left, margins.top,
                          fmax(width - margins.left - margins.right, SMALLEST_FRAME),
                          fmax(height - margins.top - margins.bottom, SMALLEST_FRAME)};
        place_frame(scene, shown, room, tight);
        margins = margins_of(scene, shown);
    }
    return margins;
}

bool scene_measure(Post *post, cairo_t *cairo, double size[2], Insets *margins, Error *error)
{
    Scene scene = {.post = post, .cairo = cairo};
    Shown shown = {0};
    const bool ok = prepare(&scene, error);
    if (ok) {
        *margins = lay_out(&scene, &shown, size[0], size[1], true);
        size[0] = scene.view.box.width;
        size[1] = scene.view.box.height;
    }
    free(scene.drawings);
    return ok;
}

bool scene_fit(Post *post, cairo_t *cairo, double size[2], Error *error)
{
    Insets margins;
    if (!scene_measure(post, cairo, size, &margins, error))
        return false;
    size[0] = fmax(NARROWEST_PAGE, margins.left + size[0] + margins.right);
    size[1] = margins.top + size[1] + margins.bottom;
    return true;
}

/* Drawing -------------------------------------------------------------------------------------- */

static bool draw_marks(Scene *scene, const Drawing *drawing, double *arrow_key, Error *error)
{
    if (drawing->format == FORMAT_MESH)
        scene_draw_stations(scene);
    return (!drawing->has_arrows || scene_draw_arrows(scene, drawing, arrow_key, error)) &&
           (drawing->format != FORMAT_STREAMLINES ||
            scene_draw_streamlines(scene, drawing, error)) &&
           (drawing->format != FORMAT_PROFILES || scene_draw_profiles(scene, drawing, error)) &&
           (drawing->format != FORMAT_VALUE || scene_draw_value(scene, drawing, error));
}

/* A transparent surface is cheaper once what hides it is known. But on one location, order counts.
 */
static bool comes_late(const Scene *scene, const Drawing *drawing)
{
    if (!drawing->layer->style.is_transparent || scene->snapshot->dim == 2)
        return false;
    for (const Drawing *other = drawing + 1; other < scene->drawings + scene->count; other++)
        if (site_equal(&other->site, &drawing->site))
            return false;
    return true;
}

static bool draw_inside(Scene *scene, double *arrow_key, Error *error)
{
    const Box frame = scene->view.box;
    cairo_t *cairo = scene->cairo;
    scene->strokes = strokes_create(frame);
    bool ok = scene_add_surroundings(scene, error);
    for (int late = 0; late < 2; late++)
        for (int k = 0; ok && k < scene->count; k++)
            if (comes_late(scene, &scene->drawings[k]) == late)
                ok = scene_add_surface(scene, &scene->drawings[k], error);
    cairo_save(cairo);
    cairo_rectangle(cairo, frame.x, frame.y, frame.width, frame.height);
    cairo_clip(cairo);
    if (ok) {
        raster_paint(scene->raster, cairo);
        strokes_draw(scene->strokes, cairo, scene->deep ? scene->raster : NULL);
    }
    for (int k = 0; ok && k < scene->count; k++)
        ok = draw_marks(scene, &scene->drawings[k], arrow_key, error);
    ok = ok && (!scene->post->plot.shows[SHOW_PARTICLES] || scene_draw_particles(scene, error));
    cairo_restore(cairo);
    strokes_destroy(scene->strokes);
    free(scene->sharp_edges);
    return ok;
}

static Phrase caption_of(const Scene *scene)
{
    const Drawing *drawing = &scene->drawings[scene->count - 1];
    const Site *site = &drawing->site;
    char number[TICK_LABEL_SIZE];
    if (drawing->format == FORMAT_PROFILES)
        return drawing->label;
    if (scene->snapshot->dim == 2 ||
        (drawing->format > FORMAT_ARROWS && !drawing_streams_on_planes(scene->post, drawing)) ||
        site->plane_count > 1 || drawing->has_cut)
        return (Phrase){""};
    if (site->kind == SITE_ISOSURFACE)
        return phrase_format("%s = %s", site->text, number_label(site->level, 6, number));
    if (site->kind != SITE_PLANES)
        return phrase_format("%s", site->text);
    const Plane plane = site_plane(site, scene->snapshot, 0);
    return phrase_format("%s = %s", direction_label(plane_normal(plane)).text,
                         number_label(plane.position, 6, number));
}

/* Those of the means over time, if the scene shows nothing of the present dump. */
static void find_times(const Scene *scene, double times[2])
{
    times[0] = INFINITY;
    times[1] = -INFINITY;
    bool present = false;
    for (const Drawing *drawing = scene->drawings; drawing < scene->drawings + scene->count;
         drawing++) {
        const bool plain = drawing->format == FORMAT_FILL && !drawing->coloured;
        Error reported;
        const Quantity *level = drawing->site.kind == SITE_ISOSURFACE
                                    ? post_quantity(scene->post, drawing->site.text, &reported)
                                    : NULL;
        present = present || drawing->format == FORMAT_STREAMLINES ||
                  (level && !quantity_widen_times(level, times)) ||
                  (drawing->quantity && !plain && !quantity_widen_times(drawing->quantity, times));
    }
    if (present)
        times[0] = times[1];
}

static void draw_triad(const Scene *scene)
{
    const Box frame = scene->view.box;
    const Insets reach = view_triad_reach(&scene->view);
    const bool beside = is_tight(scene);
    view_draw_triad(&scene->view, scene->cairo, beside ? frame.x - reach.right : TRIAD_ROOM,
                    frame.y + frame.height -
                        (beside ? reach.bottom : TRIAD_ROOM - PAGE_MARGIN / 2.0));
}

static void draw_outside(const Scene *scene, const Shown *shown)
{
    const Box frame = scene->view.box;
    Phrase titles[2];
    const Axis x = axis_of(scene, 0, &titles[0]), y = axis_of(scene, 1, &titles[1]);
    if (scene->post->plot.shows[SHOW_AXES] && shown->flat)
        axes_draw(scene->cairo, frame, &x, &y, false);
    else if (scene->post->plot.shows[SHOW_AXES])
        draw_triad(scene);
    Box bar = {frame.x + frame.width + BAR_GAP, 0, COLOUR_BAR_WIDTH,
               bar_height(scene, frame, shown)};
    bar.y = frame.y + fmax(0, frame.height - bar.height) / 2;
    for (const Drawing *drawing = scene->drawings; drawing < scene->drawings + scene->count;
         drawing++) {
        if (!has_bar(scene, drawing))
            continue;
        colour_bar_draw(scene->cairo, &drawing->scale, bar, drawing->label.text,
                        drawing->format != FORMAT_FILL);
        bar.x += colour_bar_room(scene->cairo, &drawing->scale, bar.height) + BAR_GAP;
    }
    double times[2];
    find_times(scene, times);
    page_draw_notes(scene->post, scene->cairo, frame, caption_of(scene).text, times);
}

/* Chooses the samples to a unit of the page, and the size of the triangles. The window gets fewer
 * where more would make it slow: during a drag, and through transparent surfaces. */
static double choose_fineness(Scene *scene)
{
    const Shown *shown = &scene->post->shown;
    const double area = scene->view.box.width * scene->view.box.height;
    double pixels = 1;
    cairo_surface_get_device_scale(cairo_get_target(scene->cairo), &pixels, NULL);
    bool transparent = false;
    for (int k = 0; k < scene->count; k++)
        transparent = transparent || scene->drawings[k].layer->style.is_transparent;
    if (!shown->on_screen)
        return transparent && pixels * pixels * area > MOST_SAMPLED_PIXELS ? pixels : INFINITY;
    scene->roughness = shown->moving || transparent ? HASTY_ROUGHNESS
                       : scene->snapshot->dim == 3  ? SCREEN_ROUGHNESS
                                                    : 1;
    if (transparent)
        return shown->moving ? fmin(1, sqrt(MOVING_SAMPLES / area)) : 1;
    return shown->moving ? 1 : fmax(pixels, 2);
}

bool scene_draw(Post *post, cairo_t *cairo, double width, double height, Error *error)
{
    Scene scene = {.post = post, .cairo = cairo};
    Shown *shown = &post->shown;
    double arrow_key = 0;
    bool ok = prepare(&scene, error);
    if (ok) {
        lay_out(&scene, shown, width, height, false);
        scene.raster = shown->raster =
            raster_renew(shown->raster, cairo, scene.view.box, choose_fineness(&scene));
        ok = draw_inside(&scene, &arrow_key, error);
    }
    if (ok) {
        draw_outside(&scene, shown);
        scene_draw_arrow_key(&scene, arrow_key);
        shown->kind = SHOWN_SCENE;
        shown->view = scene.view;
    }
    free(scene.drawings);
    return ok;
}
