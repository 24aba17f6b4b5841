/* The mouse: tools that complete a command by clicks, marking faces, and moving the view. */
#include <string.h>

#include "prenek/window/window.h"

#define SHARE(label) " <" label "=0.5>"
#define A_SIDE "Click a side"

static const Tool tools[] = {
    {"add",
     "Add element",
     "pppp",
     "element add % % % %",
     {"Corner I: click the grid, or right-click near a corner to join it", "Corner II",
      "Corner III", "Corner IV"}},
    {"modify",
     "Modify element",
     "cp",
     "corner move % %",
     {"Click the corner to move", "Click its new place"}},
    {"delete", "Delete element", "e", "element delete %", {"Click the element to delete"}},
    {"circle",
     "Make circle",
     "s",
     "curve circle % <Radius, positive to bulge out of the element clicked=1>",
     {A_SIDE}},
    {"spline",
     "Make spline",
     "spp",
     "curve spline % % %",
     {A_SIDE, "Click a point beyond one end", "Click a point beyond the other"}},
    {"sine",
     "Make sine wave",
     "s",
     "curve sine % <Offset Y0=0> <Amplitude A=0.1> <Wave number ALPHA=PI>",
     {A_SIDE}},
    {"straighten", "Straighten curve", "s", "curve straight %", {A_SIDE}},
    {"zipper",
     "Zipper",
     "s",
     "zipper %" SHARE("Share of the side, from its left or lower end"),
     {"Click the side to split"}},
    {"web",
     "Spider web",
     "e",
     "spider web %" SHARE("Size of the middle element"),
     {"Click the element to split"}},
    {"picture",
     "Picture frame",
     "c",
     "picture frame %" SHARE("Shrink factor"),
     {"Click the corner to refine"}},
    {"corner",
     "Corner frame",
     "ec",
     "corner frame % %" SHARE("Shrink factor"),
     {"Click the element to split", "Click its inside corner"}},
    {"rectangle",
     "Zoom",
     "ww",
     "zoom % %; tool none",
     {"Click one corner of the rectangle", "Click the opposite corner"}},
    {"ruler",
     "Scale factors",
     "ww",
     "ruler % % <Coordinates of the first point=0,0> <Distance to the second=1>; tool none",
     {"Click a point whose coordinates you know", "Click a point at a known distance from it"}},
    {"material",
     "Select element",
     "e",
     "material assign $ %",
     {"Click the elements of this material"}},
    {"layer",
     "Fluid layer",
     "i",
     "bc % FLUID-LAYER <Surface tension SIGMA=0>",
     {"Click a side between the two fluids"}},
    {"front",
     "Melting front",
     "i",
     "bc % MELTING-FRONT <Melting temperature TMELT=0>, <Latent heat per volume RHOL=1>",
     {"Click a side between liquid and solid"}},
    {"history", "History point", "w", "history % $", {"Click the point to record"}},
    {"probe", "Probe", "p", "probe <\"Name=probe1> %", {"Click the point to record"}},
    {"face", "Add face", "f", "object add $ %", {"Click the faces of the object"}},
    {"unface",
     "Delete face",
     "f",
     "object remove $ %",
     {"Click the faces to take out of the object"}},
};

bool mouse_take_tool(PreWindow *window, const char *word, const char *argument, Error *error)
{
    const Tool *tool = NULL;
    for (int k = 0; k < COUNT_OF(tools); k++)
        tool = text_equal(word, tools[k].word) ? &tools[k] : tool;
    if (!tool && !text_equal(word, "none")) {
        error_input(error, NULL, 0, "there is no tool '%s'; use none", word);
        for (int k = 0; k < COUNT_OF(tools); k++)
            error_append(error, ", %s", tools[k].word);
        return false;
    }
    if (tool && window->step == STEP_EQUATIONS)
        window_go_to_step(window, STEP_MESH);
    if (tool && strpbrk(tool->aims, "pwi") && draft_dim(window_draft(window)) == 3) {
        window->scene->zoomed &= scene_is_flat(window->scene);
        window->scene->plan = true;
    }
    if (!tool && !window->tool)
        window_select(window, NULL);
    free(window->argument);
    window->argument = *argument ? command_quote(argument) : string_copy("");
    window->tool = tool;
    string_list_clear(&window->clicks);
    return true;
}

/* With the digits that tell apart points `resolution` from each other. */
static char *point_word(const char *prefix, Vector point, int dim, double resolution)
{
    const double unit = pow(10, floor(log10(resolution)));
    double x[3];
    for (int axis = 0; axis < 3; axis++)
        x[axis] = unit * round(point.x[axis] / unit) + 0.0;
    return dim == 2 ? string_format("%s%.15g,%.15g", prefix, x[0], x[1])
                    : string_format("%s%.15g,%.15g,%.15g", prefix, x[0], x[1], x[2]);
}

/* Names a place in a cell by a point a little inside from it, so that the word means that cell. */
static char *inner_word(const PreWindow *window, const Cell *cell, Vector at, bool with_height)
{
    const Vector centre = {{0.5, 0.5, cell->dim == 3 ? 0.5 : 0}};
    double thinnest = INFINITY;
    for (int d = 0; d < cell->dim; d++)
        thinnest = fmin(thinnest, vector_distance(cell_face_centre(cell, 2 * d),
                                                  cell_face_centre(cell, 2 * d + 1)));
    const int dim = with_height || !scene_is_flat(window->scene) ? cell->dim : 2;
    return point_word("@", cell_point(cell, point_between(at, centre, 0.05)), dim, 0.02 * thinnest);
}

char *mouse_face_word(const PreWindow *window, FaceRef face)
{
    const Cell *cell = &window_draft(window)->cells->items[face.element];
    Vector at = {{0.5, 0.5, cell->dim == 3 ? 0.5 : 0}};
    at.x[face.face / 2] = face.face % 2;
    return inner_word(window, cell, at, true);
}

static Aim aim_of(char letter)
{
    return letter == 'e'   ? AIM_CELL
           : letter == 's' ? AIM_EDGE
           : letter == 'c' ? AIM_CORNER
           : letter == 'f' ? AIM_OUTER_FACE
                           : AIM_SHARED_FACE;
}

static char next_aim(const PreWindow *window)
{
    if (window->tool)
        return window->tool->aims[window->clicks.count];
    return window->step == STEP_BOUNDARIES ? 'f' : '\0';
}

/* A corner within reach draws the pointer more than the grid; the right button reaches further. */
static Vector pointed_at(const PreWindow *window, bool latched, bool far)
{
    const Scene *scene = window->scene;
    const Pointer *pointer = &window->pointer;
    const Vector point = scene_unproject(scene, pointer->x, pointer->y);
    FaceRef corner;
    if (!latched)
        return point;
    if (scene_pick(scene, AIM_CORNER, pointer->x, pointer->y, &corner)) {
        const Vector place =
            cell_corner(&window_draft(window)->cells->items[corner.element], corner.face);
        const Vector page = scene_project(scene, place);
        if (far || hypot(page.x[0] - pointer->x, page.x[1] - pointer->y) < 8)
            return place;
    }
    return scene_latch(scene, point);
}

/* NULL if the click meets nothing of the kind wanted. */
static char *click_word(PreWindow *window, char aim)
{
    const Pointer *pointer = &window->pointer;
    Vector *place = &window->clicked[window->clicks.count];
    if (aim == 'p' || aim == 'w') {
        const Vector raw = pointed_at(window, false, false);
        *place = pointed_at(window, aim == 'p', pointer->button == 3);
        const bool exact = vector_distance(raw, *place) > 0;
        return point_word("", *place, 2, window->scene->view.span * (exact ? 1e-13 : 2e-3));
    }
    FaceRef found;
    if (!scene_pick(window->scene, aim_of(aim), pointer->x, pointer->y, &found))
        return NULL;
    const Cell *cell = &window_draft(window)->cells->items[found.element];
    Vector at = {{0.5, 0.5, cell->dim == 3 ? 0.5 : 0}};
    if (aim == 's' || aim == 'c')
        at = reference_corner(aim == 's' ? edge_node(2, found.face, 0) : found.face);
    if (aim == 's')
        at.x[found.face / 4] = 0.5;
    *place = cell_point(cell, at);
    return aim == 'f' || aim == 'i' ? mouse_face_word(window, found)
                                    : inner_word(window, cell, at, false);
}

static void use_tool(PreWindow *window)
{
    const Tool *tool = window->tool;
    char *word = click_word(window, next_aim(window));
    if (word)
        string_list_add(&window->clicks, word);
    if (tool->aims[window->clicks.count])
        return;
    char *command = string_copy("");
    int next = 0;
    for (const char *at = tool->command; *at; at++) {
        const char *part = *at == '%'   ? window->clicks.items[next++]
                           : *at == '$' ? window->argument
                                        : NULL;
        char *longer =
            string_format("%s%.*s", command, part ? (int)strlen(part) : 1, part ? part : at);
        free(command);
        command = longer;
    }
    string_list_clear(&window->clicks);
    shell_ask(window->shell, tool->title, command);
    free(command);
}

/* Adds faces to those marked by the user, as a list of numbers. */
static void mark_more(PreWindow *window, const FaceList *more)
{
    const int had = window->selection_word ? window->selection.count : 0;
    char *word = NEW_ARRAY(char, 16 * (had + more->count) + 1), *end = word;
    for (int k = 0; k < had + more->count; k++) {
        const FaceRef face = k < had ? window->selection.items[k] : more->items[k - had];
        end += sprintf(end, "%s%d:%d", k ? "," : "", face.element + 1, mesh_face_number(face.face));
    }
    window_select(window, word);
}

static void mark_band(PreWindow *window)
{
    const Draft *draft = window_draft(window);
    const Pointer *pointer = &window->pointer;
    FaceList faces = {0};
    for (int k = 0; k < draft->links->outer.count; k++) {
        const FaceRef face = links_numbered_face(draft->links->outer.items[k].number);
        const Vector at = scene_project(window->scene, draft->links->outer.items[k].point);
        if ((at.x[0] - pointer->x) * (at.x[0] - pointer->start_x) <= 0 &&
            (at.x[1] - pointer->y) * (at.x[1] - pointer->start_y) <= 0 &&
            (scene_is_flat(window->scene)
                 ? draft_on_level(draft, &draft->cells->items[face.element])
                 : scene_faces_viewer(window->scene, face)))
            face_list_add(&faces, face);
    }
    if (faces.count > 0)
        mark_more(window, &faces);
    free(faces.items);
}

static void click_boundary(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    FaceRef face;
    if (!scene_pick(window->scene, AIM_OUTER_FACE, pointer->x, pointer->y, &face)) {
        window_select(window, NULL);
        return;
    }
    char *word = mouse_face_word(window, face), field[FIELD_NAME_SIZE];
    if (pointer->button == 3) {
        char *command = string_format("with bc copy %s marked field=%s", word,
                                      field_name(window->scene->field, field));
        shell_run_quietly(window->shell, command);
        free(command);
    } else if (pointer->shift) {
        mark_more(window, &(FaceList){1, &face});
    } else {
        window_select(window, string_copy(word));
        char *command = string_format("bc show %s", word);
        shell_run(window->shell, command);
        free(command);
    }
    free(word);
}

static void click(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    const Vector point = scene_unproject(window->scene, pointer->x, pointer->y);
    if (window->step == STEP_EQUATIONS)
        parameter_table_click(window);
    else if (pointer->button == 2 && scene_is_flat(window->scene))
        interpreter_say(window->editor->interpreter, "x = %.7g, y = %.7g", point.x[0], point.x[1]);
    else if (window->tool)
        use_tool(window);
    else if (window->step == STEP_BOUNDARIES)
        click_boundary(window);
}

static void move_view(PreWindow *window)
{
    const Pointer *pointer = &window->pointer;
    Scene *scene = window->scene;
    const double span = scene->view.span / vector_distance(scene->low, scene->high);
    if (pointer->action == POINTER_WHEEL) {
        if (pointer->dy > 0 ? span > 1e-9 : span < 1e4)
            view_zoom(&scene->view, pow(1.25, pointer->dy), pointer->x, pointer->y);
    } else if (scene_is_flat(scene) || pointer->button != 1) {
        view_pan(&scene->view, pointer->dx, pointer->dy);
    } else {
        scene->azimuth -= 0.4 * pointer->dx;
        scene->elevation = fmax(-90, fmin(90, scene->elevation + 0.4 * pointer->dy));
    }
    scene->zoomed = true;
    shell_redraw(window->shell);
}

void mouse_event(void *context, const Pointer *pointer)
{
    PreWindow *window = context;
    window->pointer = *pointer;
    if (pointer->action == POINTER_RELEASE && window->banding)
        mark_band(window);
    window->banding = pointer->action == POINTER_DRAG && window->step == STEP_BOUNDARIES &&
                      (pointer->shift || window->banding);
    if (pointer->action == POINTER_CLICK)
        click(window);
    else if (window->step != STEP_EQUATIONS && !window->banding &&
             (pointer->action == POINTER_DRAG || pointer->action == POINTER_WHEEL))
        move_view(window);
    window_show_status(window);
    shell_redraw_overlay(window->shell);
}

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

static void draw_target(const PreWindow *window, cairo_t *cairo, char aim)
{
    const Scene *scene = window->scene;
    FaceRef found;
    canvas_colour(cairo, COLOUR_ACCENT);
    if (aim == 'p' || aim == 'w') {
        const Vector point = pointed_at(window, aim == 'p', false);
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
        else if (aim != 's')
            draw_face(scene, cairo, found, COLOUR_ACCENT, 0.45);
    }
}

/* The faces of the object that a tool is changing. */
static void draw_object(const PreWindow *window, cairo_t *cairo)
{
    const Draft *draft = window_draft(window);
    for (int object = 0; object < draft->session->surface_count; object++) {
        char *word = command_quote(draft->session->surfaces[object].name);
        const bool meant = text_equal(word, window->argument);
        free(word);
        for (int k = 0; meant && k < MAX_FACES * draft->cells->count; k++) {
            const Patch *patch = draft->cells->items[k / MAX_FACES].patch[k % MAX_FACES];
            if (patch && patch->objects >> object & 1)
                draw_face(window->scene, cairo, links_numbered_face(k), COLOUR(0x8250df), 0.8);
        }
    }
}

void mouse_overlay(void *context, cairo_t *cairo)
{
    const PreWindow *window = context;
    const Scene *scene = window->scene;
    const Draft *draft = window_draft(window);
    const Pointer *pointer = &window->pointer;
    const Box box = scene->view.box;
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width(cairo, scene_is_flat(scene) ? 7 : 1.5);
    for (int k = 0; k < window->selection.count; k++) {
        const FaceRef face = window->selection.items[k];
        if (scene_is_flat(scene) ? draft_on_level(draft, &draft->cells->items[face.element])
                                 : window->selection.count == 1 || scene_faces_viewer(scene, face))
            draw_face(scene, cairo, face, COLOUR(0xffb000), 0.9);
    }
    if (window->tool && *window->tool->aims == 'f')
        draw_object(window, cairo);
    cairo_set_line_width(cairo, 1.5);
    canvas_colour(cairo, COLOUR_ACCENT);
    for (int k = 0; k < window->clicks.count; k++)
        draw_dot(scene, cairo, window->clicked[k]);
    if (window->banding) {
        cairo_rectangle(cairo, pointer->start_x, pointer->start_y, pointer->x - pointer->start_x,
                        pointer->y - pointer->start_y);
        cairo_stroke(cairo);
    } else if (next_aim(window) && pointer->action == POINTER_HOVER) {
        draw_target(window, cairo, next_aim(window));
    }
}
