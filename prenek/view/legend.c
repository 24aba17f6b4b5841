/* The legend, in two rows of its own above the mesh. */
#include <string.h>

#include "prenek/view/painting.h"
#include "prenek/view/parts.h"

enum { MOST_ENTRIES = 40, MOST_VALUES = 10, ROWS = 2 };

static const double TOP = 35, PITCH = 16, SWATCH = 14, GAP = 14, FONT = 11.5, SMALLEST_FONT = 8;

typedef struct {
    int count;
    char *labels[MOST_ENTRIES];
    Colour colours[MOST_ENTRIES];
} Legend;

/* Takes over the label. */
static void add(Legend *legend, char *label, Colour colour)
{
    int k = 0;
    while (k < legend->count && strcmp(legend->labels[k], label) != 0)
        k++;
    if (k < legend->count || k == MOST_ENTRIES) {
        free(label);
        return;
    }
    legend->labels[k] = label;
    legend->colours[legend->count++] = colour;
}

static void clear(Legend *legend)
{
    while (legend->count > 0)
        free(legend->labels[--legend->count]);
}

/* False if there are too many different values to list. */
static bool add_conditions(Legend *legend, const Scene *scene, bool values)
{
    const Draft *draft = scene_draft(scene);
    const Skin *skin = relief_skin(scene->relief);
    const Condition *last = NULL;
    for (int k = 0; k < skin->count && !(values && legend->count > MOST_VALUES); k++) {
        const Condition *condition = boundary_condition(draft, scene->field, skin->items[k].face);
        if ((k == 0 || condition != last) && !(condition && condition->kind == BOUNDARY_INTERIOR))
            add(legend,
                values ? boundary_describe(condition, scene->field, draft_dim(draft))
                       : string_copy(condition ? condition_info(condition)->name : "no condition"),
                colour_of_condition(condition));
        last = condition;
    }
    return !values || legend->count <= MOST_VALUES;
}

static bool fill(Legend *legend, const Scene *scene, bool values)
{
    const Draft *draft = scene_draft(scene);
    if (scene->selection->word)
        add(legend,
            string_format("%s: %s", scene->selection->offered ? "Next to set" : "Selected",
                          scene->selection->summary.text),
            SELECTED);
    for (int k = 0; k < draft->cells->count && scene->colouring == SHOW_MATERIALS; k++) {
        const Cell *cell = &draft->cells->items[k];
        if (k == 0 || cell->element.group != cell[-1].element.group)
            add(legend, material_label(draft, cell), colour_of_group(cell->element.group));
    }
    for (int step = 0; step < QUALITY_STEPS && scene->colouring == SHOW_QUALITY; step += 3)
        add(legend, string_format("%.1f to %.1f", 0.1 * step, 0.1 * step + 0.1),
            colour_of_quality(0.1 * step + 0.05));
    return scene->colouring != SHOW_CONDITIONS || add_conditions(legend, scene, values);
}

/* Returns how many entries fit, and draws those if asked to. */
static int lay_out(const Legend *legend, cairo_t *cairo, double left, double right, bool draws)
{
    double x = left;
    for (int k = 0, row = 0; k < legend->count; k++) {
        const double width = SWATCH + 5 + canvas_text_width(cairo, legend->labels[k]);
        if (x + width > right && x > left) {
            x = left;
            row++;
        }
        if (row == ROWS || x + width > right)
            return k;
        if (draws) {
            canvas_colour(cairo, legend->colours[k]);
            cairo_rectangle(cairo, round(x), TOP + PITCH * row - 5, SWATCH, 10);
            cairo_fill(cairo);
            canvas_colour(cairo, COLOUR_INK);
            canvas_text(cairo, x + SWATCH + 5, TOP + PITCH * row, 0, 0.5, legend->labels[k]);
        }
        x += width + GAP;
    }
    return legend->count;
}

/* Where room is short, the values of the conditions go first, and then the letters shrink. */
void paint_legend(const Painting *painting, double width)
{
    cairo_t *cairo = painting->cairo;
    const double left = 12, right = width - 12;
    Legend legend = {0};
    cairo_set_font_size(cairo, FONT);
    if (!fill(&legend, painting->scene, true) ||
        lay_out(&legend, cairo, left, right, false) < legend.count) {
        clear(&legend);
        fill(&legend, painting->scene, false);
    }
    for (int step = 1; FONT - step / 2.0 >= SMALLEST_FONT &&
                       lay_out(&legend, cairo, left, right, false) < legend.count;
         step++)
        cairo_set_font_size(cairo, FONT - step / 2.0);
    const bool fits = lay_out(&legend, cairo, left, right, false) == legend.count;
    const int shown = lay_out(&legend, cairo, left, fits ? right : right - 48, true);
    if (!fits)
        canvas_text(cairo, right, TOP + PITCH, 1, 0.5,
                    phrase_format("%s%d more", legend.count == MOST_ENTRIES ? "over " : "",
                                  legend.count - shown)
                        .text);
    clear(&legend);
}
