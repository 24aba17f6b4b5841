/* The whole picture: the mesh, with heading, axes, marks, inset and legend. */
#include "gui/axes.h"
#include "prenek/view/painting.h"
#include "session/field_table.h"
#include "session/releases.h"

/* The manual's isometric view and elevator, beside the plan. */
static void paint_inset(const Painting *painting)
{
    Scene small = *painting->scene;
    small.view.box = scene_inset(&small);
    small.plan = small.clip.on = false;
    small.transparency = 0;
    small.colouring = SHOW_MESH;
    view_turn(&small.view, small.azimuth, small.elevation);
    view_fit(&small.view, small.mesh_low.x, small.mesh_high.x);
    small.view.span *= 1.05;
    cairo_save(painting->cairo);
    cairo_rectangle(painting->cairo, small.view.box.x, small.view.box.y, small.view.box.width,
                    small.view.box.height);
    cairo_clip(painting->cairo);
    paint_solid(&(Painting){&small, painting->draft, painting->cairo}, true);
    cairo_restore(painting->cairo);
}

static void paint_mark(const Painting *painting, Vector point, const char *label)
{
    const Vector at = scene_project(painting->scene, point);
    if (!(fabs(at.x[0]) + fabs(at.x[1]) < 1e5))
        return;
    canvas_colour(painting->cairo, COLOUR(0x8250df));
    cairo_set_line_width(painting->cairo, 1.6);
    canvas_line(painting->cairo, at.x[0] - 5, at.x[1], at.x[0] + 5, at.x[1]);
    canvas_line(painting->cairo, at.x[0], at.x[1] - 5, at.x[0], at.x[1] + 5);
    canvas_text(painting->cairo, at.x[0] + 6, at.x[1] - 6, 0, 0, label);
}

static void paint_marks(const Painting *painting)
{
    const Session *session = painting->draft->session;
    cairo_set_font_size(painting->cairo, 11);
    for (int k = 0; k < session->history_count; k++) {
        char label[16];
        snprintf(label, sizeof label, "H%d", k + 1);
        paint_mark(painting, painting->draft->places[k], label);
    }
    for (int k = 0; k < session->probe_count; k++)
        paint_mark(painting, vector_from(session->probes[k].position), session->probes[k].name);
    int count = 0;
    const Release *releases = session_releases(session, &count);
    for (int k = 0; k < count; k++) {
        paint_mark(painting, vector_from(releases[k].from), releases[k].name);
        paint_mark(painting, vector_from(releases[k].to), "");
    }
}

static void paint_heading(const Painting *painting, double width)
{
    const Draft *draft = painting->draft;
    const Links *links = draft->links;
    const Scene *scene = painting->scene;
    char text[256], name[FIELD_NAME_SIZE];
    int length = snprintf(text, sizeof text, "%d element%s", draft->cells->count,
                          draft->cells->count == 1 ? "" : "s");
    double minimum = 1;
    for (int k = 0; k < draft->cells->count && scene->colouring == SHOW_QUALITY; k++)
        minimum = fmin(minimum, links->quality[k]);
    if (scene->colouring == SHOW_QUALITY)
        length += sprintf(text + length, "  ·  minimum quality %.3f", minimum);
    if (scene->colouring == SHOW_CONDITIONS)
        length += sprintf(text + length, "  ·  %s", field_name(scene->field, name));
    if (scene->hiding->any_cell || scene->hiding->any_face)
        length += sprintf(text + length, "  ·  parts are hidden");
    if (draft_dim(draft) == 3 && scene->has_levels && (scene->plan || scene->drawing))
        sprintf(text + length, "  ·  %s of the level z = %.6g to %.6g",
                draft->desk.on_ceiling ? "ceiling" : "floor", draft->desk.floor,
                draft->desk.floor + draft->desk.height);
    cairo_set_font_size(painting->cairo, 13);
    canvas_colour(painting->cairo, COLOUR_INK);
    canvas_text(painting->cairo, 12, 15, 0, 0.5, text);
    const int counts[] = {links->bad_count, links->unconnected_count, links->unpaired_count};
    static const char *const faults[] = {"inverted", "unconnected", "unpaired"};
    length = 0;
    for (int k = 0; k < COUNT_OF(counts); k++)
        if (counts[k] > 0)
            length += sprintf(text + length, "%s%d %s", length ? ", " : "", counts[k], faults[k]);
    canvas_colour(painting->cairo, COLOUR_ALARM);
    canvas_text(painting->cairo, width - 12, 15, 1, 0.5, length ? text : "");
}

bool scene_paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    (void)error;
    Scene *scene = context;
    scene_arrange(scene, width, height);
    scene->paintings++;
    Painting painting = {.scene = scene, .draft = scene_draft(scene), .cairo = cairo};
    const Box box = scene->view.box;
    const bool flat = scene_is_flat(scene),
               solid = draft_dim(painting.draft) == 3 && scene->count > 0;
    paint_heading(&painting, width);
    paint_legend(&painting, width);
    if (flat && solid)
        paint_inset(&painting);
    cairo_save(cairo);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
    if (flat) {
        paint_plan(&painting);
    } else {
        paint_solid(&painting,
                    scene->drawing && scene->has_levels && scene->colouring == SHOW_MESH);
        if (scene->clip.on)
            paint_clipping_plane(&painting);
        paint_hidden_faults(&painting);
    }
    paint_marks(&painting);
    cairo_restore(cairo);
    cairo_set_font_size(cairo, 11);
    const Vector low = scene_unproject(scene, box.x, box.y + box.height);
    const Vector high = scene_unproject(scene, box.x + box.width, box.y);
    if (flat)
        axes_draw(cairo, box, &(Axis){low.x[0], high.x[0], "x", false},
                  &(Axis){low.x[1], high.x[1], "y", false}, false);
    else
        view_draw_triad(&scene->view, cairo, 44, height - 42);
    return true;
}
