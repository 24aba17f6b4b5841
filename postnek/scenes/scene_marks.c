#include "postnek/scenes/scene_marks.h"

#include "base/memory.h"
#include "postnek/plots/profile.h"
#include "postnek/plots/site.h"

enum { BISECTIONS = 30 };

static const double PROFILE_REACH =
    3; /* the largest value of a set of profiles, in arrow lengths */

/* Arrows at the nodes of a coarse mesh have more room. */
static double longest_arrow(const Scene *scene)
{
    const Plot *plot = &scene->post->plot;
    const Snapshot *snapshot = scene->snapshot;
    const double across = pow(snapshot->element_count, 1.0 / snapshot->dim) * snapshot->rule.n;
    const double room = plot->arrow_density == ARROWS_EVEN ? 0 : scene->view.box.height / across;
    return 1.1 * fmax(plot->numbers[NUMBER_SPACING], room) * plot->numbers[NUMBER_ARROW_SIZE];
}

/* Arrows --------------------------------------------------------------------------------------- */

typedef struct {
    Scene *scene;
    const Drawing *drawing;
    const Site *site; /* its own, or a cut */
    Clip clip;
    Quantity *components[3];
    double largest; /* the magnitude of the longest arrow */
} Quiver;

static void draw_arrow(const Quiver *quiver, Location location)
{
    const Scene *scene = quiver->scene;
    const Drawing *drawing = quiver->drawing;
    const Vector x =
        snapshot_vector_at(scene->snapshot, STORED_COORDINATES, location.element, location.r);
    double from[3], to[3];
    if (!scene_shows(scene, &quiver->clip, x, from))
        return;
    Vector v;
    for (int c = 0; c < 3; c++)
        v.x[c] = site_value_at(scene->post, quiver->components[c], location);
    const double reach = longest_arrow(scene) / view_scale(&scene->view);
    view_project(&scene->view, vector_step(x, reach / quiver->largest, v).x, to);
    const double dx = to[0] - from[0], dy = to[1] - from[1], length = hypot(dx, dy);
    if (!(length > 1 && length < 1e4))
        return;
    if (drawing->format == FORMAT_ARROWS && drawing->coloured)
        scene_colour(scene, from, colour_scale_ink(&drawing->scale, vector_length(v)));
    else if (drawing->layer->style.ink == INK_PLAIN)
        scene_colour(scene, from, drawing->ink);
    else
        scene_colour(scene, from,
                     raster_is_dark(scene->raster, from[0], from[1]) ? COLOUR_PAPER : COLOUR_INK);
    /* Evenly spaced arrows are centred on their points, which keeps them off the walls. */
    const double back = scene->post->plot.arrow_density == ARROWS_EVEN ? 0.5 : 0;
    canvas_arrow(scene->cairo, from[0] - back * dx, from[1] - back * dy, to[0] - back * dx,
                 to[1] - back * dy, fmin(6.5, 0.55 * length));
}

/* Where the line of sight through a point of the page meets a plane. */
static void draw_arrow_on_plane(const Quiver *quiver, Plane plane, double page[3])
{
    const Scene *scene = quiver->scene;
    const Vector sight = vector_from(scene->view.axes[2]);
    const double slope = vector_dot(plane_normal(plane), sight);
    Vector x;
    double seen[3];
    view_unproject(&scene->view, page, x.x);
    x = vector_step(x, -plane_height(plane, x) / slope, sight);
    if (fabs(slope) < 1e-6 || !scene_shows(scene, &quiver->clip, x, seen))
        return;
    const Location location = snapshot_locate(scene->snapshot, x, 1e-6);
    if (location.element >= 0)
        draw_arrow(quiver, location);
}

static void draw_arrow_on_surface(const Quiver *quiver, double page[3])
{
    const Scene *scene = quiver->scene;
    Vector x;
    if (!raster_depth(scene->raster, page[0], page[1], &page[2]))
        return;
    view_unproject(&scene->view, page, x.x);
    const Location location = snapshot_locate(scene->snapshot, x, 0.05);
    if (location.element >= 0)
        draw_arrow(quiver, location);
}

static void draw_even_arrows(const Quiver *quiver)
{
    const Scene *scene = quiver->scene;
    const Box box = scene->view.box;
    const Site *site = quiver->site;
    const double spacing = scene->post->plot.numbers[NUMBER_SPACING];
    const int columns = (int)ceil(box.width / spacing), rows = (int)ceil(box.height / spacing);
    for (int k = 0; k < columns * rows; k++) {
        const int row = k / columns;
        double page[3] = {box.x + box.width * (k % columns + 0.5) / columns,
                          box.y + box.height * (row + 0.5) / rows, 0};
        if (site->kind != SITE_PLANES)
            draw_arrow_on_surface(quiver, page);
        for (int p = 0; site->kind == SITE_PLANES && p < site_plane_count(site); p++)
            draw_arrow_on_plane(quiver, site_plane(site, scene->snapshot, p), page);
    }
}

static double height_at(const Snapshot *snapshot, Location location, int direction, double r,
                        Plane plane)
{
    location.r[direction] = r;
    return plane_height(
        plane, snapshot_vector_at(snapshot, STORED_COORDINATES, location.element, location.r));
}

/* Moves the location along a reference direction to the plane, if that is within its element. */
static bool slide_to_plane(const Snapshot *snapshot, Location *location, int direction, Plane plane)
{
    double ends[2] = {-1, 1};
    const bool first_below = height_at(snapshot, *location, direction, -1, plane) < 0;
    if (first_below == (height_at(snapshot, *location, direction, 1, plane) < 0))
        return false;
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = location->r[direction] = (ends[0] + ends[1]) / 2;
        ends[first_below != (height_at(snapshot, *location, direction, middle, plane) < 0)] =
            middle;
    }
    return true;
}

/* At the nodes across `direction`: where r is `fixed` or, if there is a plane, on that. */
static void draw_node_arrows(const Quiver *quiver, int element, int direction, double fixed,
                             const Plane *plane)
{
    const Rule *rule = &quiver->scene->snapshot->rule;
    const ArrowDensity density = quiver->scene->post->plot.arrow_density;
    const int step = density == ARROWS_HIGH ? 1 : density == ARROWS_MEDIUM ? 2 : rule->n;
    for (int b = 0; b < rule->n; b += step)
        for (int a = 0; a < rule->n; a += step) {
            Location location = {.element = element};
            location.r[direction] = fixed;
            location.r[other_direction(direction, 0)] = density == ARROWS_LOW ? 0 : rule->points[a];
            location.r[other_direction(direction, 1)] = density == ARROWS_LOW ? 0 : rule->points[b];
            if (!plane || slide_to_plane(quiver->scene->snapshot, &location, direction, *plane))
                draw_arrow(quiver, location);
        }
}

static void draw_plane_arrows(const Quiver *quiver, Plane plane)
{
    const Snapshot *snapshot = quiver->scene->snapshot;
    plane.position = site_cut_position(snapshot, plane);
    for (int element = 0; element < snapshot->element_count; element++) {
        const Location centre = {.element = element};
        int steepest = 0;
        double maximum = 0;
        for (int d = 0; d < 3; d++) {
            const double rise = fabs(height_at(snapshot, centre, d, 1, plane) -
                                     height_at(snapshot, centre, d, -1, plane));
            steepest = rise > maximum ? d : steepest;
            maximum = fmax(maximum, rise);
        }
        if (fabs(height_at(snapshot, centre, 0, 0, plane)) < 2 * maximum)
            draw_node_arrows(quiver, element, steepest, 0, &plane);
    }
}

static void draw_site_arrows(const Quiver *quiver)
{
    const Scene *scene = quiver->scene;
    const Snapshot *snapshot = scene->snapshot;
    const Site *site = quiver->site;
    if (scene->post->plot.arrow_density == ARROWS_EVEN || site->kind == SITE_ISOSURFACE) {
        draw_even_arrows(quiver);
    } else if (snapshot->dim == 2) {
        for (int element = 0; element < snapshot->element_count; element++)
            draw_node_arrows(quiver, element, 2, 0, NULL);
    } else if (site_is_of_faces(site)) {
        for (FaceRef face = {0, -1}; site_next_face(scene->post->dataset, site, &face);)
            draw_node_arrows(quiver, face.element, face.face / 2, face.face % 2 ? 1 : -1, NULL);
    } else {
        for (int k = 0; k < site_plane_count(site); k++)
            draw_plane_arrows(quiver, site_plane(site, snapshot, k));
    }
}

bool scene_draw_arrows(Scene *scene, const Drawing *drawing, double *key, Error *error)
{
    const Snapshot *snapshot = scene->snapshot;
    Quiver quiver = {scene, drawing, &drawing->site, drawing->clip, .largest = drawing->scale.high};
    for (int c = 0; c < 3; c++) {
        quiver.components[c] =
            post_quantity(scene->post, layer_component(drawing->layer, snapshot, c).text, error);
        if (!quiver.components[c])
            return false;
    }
    *key = drawing->coloured ? *key : quiver.largest;
    cairo_set_line_width(scene->cairo,
                         layer_thickness(drawing->layer) *
                             (drawing->format == FORMAT_ARROWS && drawing->coloured ? 1.2 : 0.9));
    draw_site_arrows(&quiver);
    /* Even arrows on a curved site go on whatever surface is in sight, and so on the cut too. */
    const bool done =
        drawing->site.kind != SITE_PLANES && scene->post->plot.arrow_density == ARROWS_EVEN;
    for (int k = 0; drawing->has_cut && !done && k < scene->post->plot.clipping.count; k++) {
        const Site cut = drawing_cut(scene->post, k);
        quiver.site = &cut;
        quiver.clip = clip_of_cut(&scene->post->plot.clipping, k);
        draw_site_arrows(&quiver);
    }
    return true;
}

void scene_draw_arrow_key(const Scene *scene, double largest)
{
    const Box frame = scene->view.box;
    const double value = ticks_round(0, largest, 2).step;
    if (!(value > 0))
        return;
    char label[TICK_LABEL_SIZE];
    const double right = frame.x + frame.width, y = frame.y - 14;
    const double length = longest_arrow(scene) * value / largest;
    canvas_colour(scene->cairo, COLOUR_INK);
    cairo_set_line_width(scene->cairo, 0.9);
    canvas_arrow(scene->cairo, right - length, y, right, y, 6.5);
    canvas_text(scene->cairo, right - length - 6, y, 1, 0.45, number_label(value, 3, label));
}

/* The rest ------------------------------------------------------------------------------------- */

/* Each stretch within the mesh is a shape of its own, between the line and the curve. */
static void draw_profile(const Scene *scene, const Chart *chart, Colour colour, Vector normal,
                         double reach)
{
    cairo_t *cairo = scene->cairo;
    double base[3] = {0}, tip[3];
    for (int k = 0; k <= chart->table.row_count; k++) {
        const double *row = k < chart->table.row_count ? data_table_row(&chart->table, k) : NULL;
        if (row && !isnan(row[chart->first_curve])) {
            const Vector x = {{row[1], row[2], 0}};
            view_project(&scene->view, x.x, base);
            view_project(&scene->view, vector_step(x, reach * row[chart->first_curve], normal).x,
                         tip);
            if (!cairo_has_current_point(cairo))
                cairo_move_to(cairo, base[0], base[1]);
            cairo_line_to(cairo, tip[0], tip[1]);
        } else if (cairo_has_current_point(cairo)) {
            cairo_line_to(cairo, base[0], base[1]);
            cairo_close_path(cairo);

            cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, 0.2);
            cairo_fill_preserve(cairo);
            canvas_colour(cairo, colour);
            cairo_stroke(cairo);
        }
    }
}

bool scene_draw_profiles(Scene *scene, const Drawing *drawing, Error *error)
{
    const Plot *plot = &scene->post->plot;
    if (scene->snapshot->dim == 3)
        return error_input(error, NULL, 0,
                           "a set of profiles needs a 2-D mesh; try 'format profile'");
    const double largest = fmax(fabs(drawing->scale.low), fabs(drawing->scale.high));
    const double reach = PROFILE_REACH * longest_arrow(scene) / view_scale(&scene->view) / largest;
    bool ok = true;
    const bool inked = scene->count > 1 || drawing->layer->style.ink == INK_PLAIN;
    cairo_set_line_width(scene->cairo, 1.2 * layer_thickness(drawing->layer));
    for (int k = 0; ok && k < plot->line_count; k++) {
        Chart chart = {0};
        ok = chart_add_line(scene->post, drawing->layer, plot->lines[k], &chart, error);
        if (ok)
            draw_profile(scene, &chart, inked ? drawing->ink : COLOUR(0x0072b2),
                         line_normal(plot->lines[k]), reach);
        data_table_clear(&chart.table);
    }
    return ok;
}

static void draw_cross(const Scene *scene, Vector x, const char *label)
{
    const double arm = 5, gap = 9;
    cairo_t *cairo = scene->cairo;
    const Box box = scene->view.box;
    double page[3];
    view_project(&scene->view, x.x, page);
    if (page[0] < box.x || page[0] > box.x + box.width || page[1] < box.y ||
        page[1] > box.y + box.height)
        return;
    const double width = canvas_text_width(cairo, label);
    const double left = fmax(box.x + gap, fmin(page[0] + gap, box.x + box.width - width - gap));
    const double y = page[1] + (page[1] - box.y > 30 ? -16 : 16);
    canvas_backing(cairo, 0.85);
    cairo_rectangle(cairo, left - 3, y - 9, width + 6, 19);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_INK);
    canvas_text(cairo, left, y, 0, 0.5, label);
    canvas_colour(cairo, COLOUR_ALARM);
    cairo_set_line_width(cairo, 1.6);
    canvas_line(cairo, page[0] - arm, page[1], page[0] + arm, page[1]);
    canvas_line(cairo, page[0], page[1] - arm, page[0], page[1] + arm);
}

bool scene_draw_value(Scene *scene, const Drawing *drawing, Error *error)
{
    double value = 0;
    char number[TICK_LABEL_SIZE];
    if (!point_value(scene->post, drawing->layer, &value, error))
        return false;
    draw_cross(scene, post_point(scene->post),
               phrase_format("%s = %s", drawing->label.text, number_label(value, 7, number)).text);
    return true;
}

void scene_draw_stations(const Scene *scene)
{
    Station station;
    for (int k = 0; session_station(scene->post->dataset, k, &station); k++) {
        if (station.located)
            draw_cross(scene, station.position, station.name);
        free(station.name);
    }
}
