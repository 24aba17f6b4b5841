#include "prenek/window/overlay.h"

#include "gui/words.h"
#include "prenek/view/colours.h"
#include "prenek/window/aim.h"

static void draw_dot(const Scene *scene, cairo_t *cairo, Vector point)
{
    const Vector at = scene_project(scene, point);
    cairo_new_sub_path(cairo);
    cairo_arc(cairo, at.x[0], at.x[1], 4.5, 0, 2 * M_PI);
    cairo_fill(cairo);
}

static void draw_face(const Scene *scene, cairo_t *cairo, FaceRef face, Colour colour,
                      double strength)
{
    scene_trace_face(scene, cairo, &scene_draft(scene)->cells->items[face.element], face.face);
    cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, 0.4 * strength);
    if (face.face < 0 || draft_dim(scene_draft(scene)) == 3)
        cairo_fill_preserve(cairo);
    cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, strength);
    cairo_stroke(cairo);
}

void overlay_clear(PreWindow *window)
{
    free(window->glow.faces.items);
    cairo_surface_destroy(window->glow.image);
    window->glow = (Glow){.painting = -1};
}

/* True if the glow was for something else, and is now empty. */
static bool renew_glow(PreWindow *window, int target)
{
    if (window->glow.painting == window->scene->paintings && window->glow.target == target)
        return false;
    overlay_clear(window);
    window->glow.painting = window->scene->paintings;
    window->glow.target = target;
    return true;
}

static void draw_glow(PreWindow *window, cairo_t *cairo, bool through)
{
    const Scene *scene = window->scene;
    Glow *glow = &window->glow;
    if (scene_is_flat(scene)) {
        cairo_set_line_width(cairo, 7);
        for (int k = 0; k < glow->faces.count; k++)
            if (through || scene_shows_face(scene, glow->faces.items[k]))
                draw_face(scene, cairo, glow->faces.items[k], LIT_LINE, 0.6);
        return;
    }
    if (!glow->image)
        glow->image = solid_light_up(scene, &glow->faces, through);
    cairo_save(cairo);
    cairo_set_source_surface(cairo, glow->image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
    cairo_paint(cairo);
    cairo_restore(cairo);
}

static void light_target(PreWindow *window, cairo_t *cairo, FaceRef face)
{
    const Skin *skin = relief_skin(window->scene->relief);
    const int number = links_face_number(face);
    const int surface =
        aim_takes_surface(window, face) ? skin->items[skin->item_of[number]].surface : -1;
    if (renew_glow(window, surface < 0 ? -1 - number : 1 + surface)) {
        if (surface < 0)
            face_list_add(&window->glow.faces, face);
        else
            skin_list_surface(skin, surface, &window->glow.faces);
    }
    draw_glow(window, cairo, false);
}

static void light_row(PreWindow *window, cairo_t *cairo)
{
    Error gone;
    if (renew_glow(window, 0))
        selection_find(window->scene->selection, window->hovered_word, &window->glow.faces, &gone);
    draw_glow(window, cairo, true);
}

static void draw_target(PreWindow *window, cairo_t *cairo, char aim)
{
    const Scene *scene = window->scene;
    FaceRef found;
    canvas_colour(cairo, COLOUR_ACCENT);
    if (aim == 'p' || aim == 'w') {
        const Vector point = aim_point(window, aim == 'p', false);
        for (int k = 0; k <= window->clicks.count; k++) {
            const Vector at =
                scene_project(scene, k < window->clicks.count ? window->clicked[k] : point);
            cairo_line_to(cairo, at.x[0], at.x[1]);
        }
        cairo_stroke(cairo);
        draw_dot(scene, cairo, point);
    } else if (scene_pick(scene, aim_of(aim), window->pointer.x, window->pointer.y, &found)) {
        const Cell *cell = &scene_draft(scene)->cells->items[found.element];
        cairo_set_line_width(cairo, aim == 'e' ? 2 : 5);
        if (aim == 's')
            scene_trace_edge(scene, cairo, cell, found.face);
        cairo_stroke(cairo);
        if (aim == 'c')
            draw_dot(scene, cairo, cell_corner(cell, found.face));
        else if (aim == 'f' || aim == 'i')
            light_target(window, cairo, found);
        else if (aim != 's')
            draw_face(scene, cairo, found, COLOUR_ACCENT, 0.45);
    }
}

/* The faces of the object that a tool is changing, or with no tool those of all. */
static void draw_objects(const PreWindow *window, cairo_t *cairo)
{
    const Draft *draft = window_draft(window);
    for (int object = 0; object < draft->session->surface_count; object++) {
        char *word = command_quote(draft->session->surfaces[object].name);
        const bool meant = !window->tool || text_equal(word, window->argument);
        free(word);
        for (int k = 0; meant && k < MAX_FACES * draft->cells->count; k++) {
            const Patch *patch = draft->cells->items[k / MAX_FACES].patch[k % MAX_FACES];
            if (patch && patch->objects >> object & 1 &&
                scene_shows_face(window->scene, links_numbered_face(k)))
                draw_face(window->scene, cairo, links_numbered_face(k), COLOUR(0x8250df), 0.8);
        }
    }
}

void overlay_paint(void *context, cairo_t *cairo)
{
    PreWindow *window = context;
    const Scene *scene = window->scene;
    const Pointer *pointer = &window->pointer;
    const Box box = scene->view.box;
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width(cairo, scene_is_flat(scene) ? 7 : 1.5);
    if (window->tool ? *window->tool->aims == 'f' : window->step == STEP_OPTIONS)
        draw_objects(window, cairo);
    cairo_set_line_width(cairo, 1.5);
    canvas_colour(cairo, COLOUR_ACCENT);
    for (int k = 0; k < window->clicks.count; k++)
        draw_dot(scene, cairo, window->clicked[k]);
    if (window->hovered_word) {
        light_row(window, cairo);
    } else if (window->gesture == GESTURE_BAND) {
        cairo_rectangle(cairo, pointer->start_x, pointer->start_y, pointer->x - pointer->start_x,
                        pointer->y - pointer->start_y);
        cairo_stroke(cairo);
    } else if (aim_next(window) && ((pointer->action == POINTER_HOVER && pointer->x >= 0) ||
                                    window->gesture == GESTURE_CORNER)) {
        draw_target(window, cairo, aim_next(window));
    }
}
