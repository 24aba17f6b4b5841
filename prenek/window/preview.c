#include "prenek/window/preview.h"

#include <string.h>

#include "gui/words.h"

enum { MOST_TINTED = 4000 }; /* elements */

void preview_clear(Preview *preview)
{
    if (preview->scene)
        scene_destroy(preview->scene);
    rehearsal_destroy(preview->rehearsal);
    *preview = (Preview){0};
}

void preview_follow(Preview *preview)
{
    const Editor *real = preview->rehearsal ? preview->rehearsal->real : NULL;
    if (real &&
        (preview->openings != real->openings || preview->version != real->draft->now.version))
        preview_clear(preview);
}

/* The copy has no selection, so the faces are spelt out, as `with` would. */
static char *with_faces(const Scene *real, const char *command)
{
    static const char prefix[] = "with ", word[] = " selected";
    command += *command == '@';
    const char *at = text_starts_with(command, prefix) ? strstr(command, word) : NULL;
    if (!at || !real->selection->word)
        return string_copy(command);
    command += strlen(prefix);
    char *faces = command_quote(real->selection->word);
    char *spelt =
        string_format("%.*s %s%s", (int)(at - command), command, faces, at + strlen(word));
    free(faces);
    return spelt;
}

bool preview_try(Preview *preview, const Scene *real, const char *command, Phrase *line,
                 Error *error)
{
    preview_follow(preview);
    if (!preview->rehearsal) {
        preview->rehearsal = rehearsal_create(real->editor);
        preview->scene = scene_create(preview->rehearsal->editor);
        preview->openings = real->editor->openings;
        preview->version = real->editor->draft->now.version;
    }
    char *spelt = with_faces(real, command);
    const bool done = rehearsal_try(preview->rehearsal, spelt, line, error);
    preview->shown = done && preview->rehearsal->changes_cells;
    const bool faulty = done && preview->rehearsal->is_faulty;
    if (faulty) /* so that it stands out; OK still runs it */
        error_input(error, NULL, 0, "%s", line->text);
    else if (done)
        *line = phrase_format("Command: %.200s\n%s", spelt, line->text);
    free(spelt);
    return done && !faulty;
}

static bool has_same_bounds(const Cells *a, const Cells *b)
{
    Vector low[2], high[2];
    if (a->count == 0 || b->count == 0)
        return false;
    cells_bounds(a, &low[0], &high[0]);
    cells_bounds(b, &low[1], &high[1]);
    return vector_distance(low[0], low[1]) + vector_distance(high[0], high[1]) <=
           0.01 * vector_distance(low[0], high[0]);
}

/* The view is the user's while the mesh keeps its extent, and otherwise takes in all of it. */
static void look_as(Scene *scene, const Scene *real, double width, double height)
{
    scene_arrange(scene, width, height);
    scene->colouring = real->colouring;
    scene->field = real->field;
    scene->plan = real->plan;
    scene->azimuth = real->azimuth;
    scene->elevation = real->elevation;
    scene->stretch = real->stretch;
    scene->clip = real->clip;
    scene->transparency = real->transparency;
    scene_arrange(scene, width, height);
    scene_go_to_mesh(scene);
    hiding_copy(scene->hiding, real->hiding);
    if (scene_is_flat(scene) == scene_is_flat(real) &&
        has_same_bounds(scene_draft(scene)->cells, scene_draft(real)->cells)) {
        scene->view = real->view;
        scene->zoomed = real->zoomed || scene_is_flat(real);
    }
}

static void trace_cell(const Scene *scene, cairo_t *cairo, int index)
{
    const Draft *draft = scene_draft(scene);
    const Cell *cell = &draft->cells->items[index];
    if (cell->dim == 2)
        scene_trace_face(scene, cairo, cell, -1);
    for (int face = 0; cell->dim == 3 && face < MAX_FACES; face++) {
        const FaceRef each = {index, face};
        if (scene_is_flat(scene)
                ? face == scene_plan_face(scene, cell) && scene_shows_face(scene, each)
                : !links_at(draft->links, each)->shared && scene_shows_face(scene, each))
            scene_trace_face(scene, cairo, cell, face);
    }
}

static void tint_changes(const Preview *preview, cairo_t *cairo, Colour colour)
{
    const Scene *scene = preview->scene;
    const Box box = scene->view.box;
    const int count = scene_draft(scene)->cells->count;
    int changed = 0;
    for (int k = 0; k < count; k++)
        changed += rehearsal_reshapes(preview->rehearsal, k);
    cairo_save(cairo);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
    cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, 0.22);
    for (int k = 0; k < count && changed <= MOST_TINTED; k++)
        if (rehearsal_reshapes(preview->rehearsal, k)) {
            trace_cell(scene, cairo, k);
            cairo_fill(cairo);
        }
    cairo_restore(cairo);
}

bool preview_paint(Preview *preview, const Scene *real, cairo_t *cairo, double width, double height,
                   Error *error)
{
    static const char *const tag = "Preview: nothing changes until OK";
    look_as(preview->scene, real, width, height);
    cairo_save(cairo);
    const bool painted = scene_paint(preview->scene, cairo, width, height, error);
    cairo_restore(cairo);
    const Colour colour = preview->rehearsal->is_faulty ? COLOUR_ALARM : COLOUR_ACCENT;
    tint_changes(preview, cairo, colour);
    cairo_set_font_size(cairo, 12);
    const double length = canvas_text_width(cairo, tag) + 20;
    canvas_colour(cairo, colour);
    cairo_rectangle(cairo, width - length, 0, length, 26);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_PAPER);
    canvas_text(cairo, width - 10, 13, 1, 0.5, tag);
    return painted;
}
