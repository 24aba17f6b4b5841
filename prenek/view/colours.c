/* What the colours of a picture mean, and its legend. */
#include <string.h>

#include "prenek/material_names.h"
#include "prenek/view/painting.h"

#define BAD_FILL COLOUR(0xff9c9c)
#define MISSING COLOUR(0xb6bfc9)

enum { QUALITY_STEPS = 10 };

static Colour palette(int index)
{
    static const unsigned colours[] = {0x0969da, 0xe16f24, 0x1a7f37, 0x8250df, 0xbf3989,
                                       0x1b9aaa, 0x9a6700, 0x5a8f00, 0x6639ba, 0xa40e26};
    return COLOUR(colours[index % COUNT_OF(colours)]);
}

Colour colour_mixed(Colour a, Colour b, double fraction)
{
    return (Colour){a.red + fraction * (b.red - a.red), a.green + fraction * (b.green - a.green),
                    a.blue + fraction * (b.blue - a.blue)};
}

bool colour_equal(Colour a, Colour b)
{
    return a.red == b.red && a.green == b.green && a.blue == b.blue;
}

static Colour quality_colour(double quality)
{
    const double fraction = floor(quality * (QUALITY_STEPS - 1e-3)) / (QUALITY_STEPS - 1);
    return fraction < 0.5 ? colour_mixed(COLOUR(0xf0883e), COLOUR(0xfae98c), 2 * fraction)
                          : colour_mixed(COLOUR(0xfae98c), COLOUR(0x8ed1c4), 2 * fraction - 1);
}

static Colour group_colour(int group)
{
    return group == 0
               ? FILL
               : colour_mixed(palette(group > 0 ? 2 * group - 1 : -2 * group), COLOUR_PAPER, 0.6);
}

/* Takes over the label. An entry with the same label keeps its colour, which is returned. */
static Colour add_to_legend(Painting *painting, const void *key, char *label, Colour colour)
{
    int k = 0;
    while (k < painting->legend_count && strcmp(painting->labels[k], label) != 0)
        k++;
    if (k == painting->legend_count && k < MAX_LEGEND) {
        painting->keys[k] = key;
        painting->labels[painting->legend_count++] = label;
        return painting->colours[k] = colour;
    }
    free(label);
    return k < MAX_LEGEND ? painting->colours[k] : colour;
}

Colour painting_condition_colour(Painting *painting, const Condition *condition)
{
    for (int k = 0; condition && k < painting->legend_count; k++)
        if (painting->keys[k] == condition)
            return painting->colours[k];
    int coloured = 0;
    for (int k = 0; k < painting->legend_count; k++)
        coloured += painting->keys[k] != NULL;
    return add_to_legend(
        painting, condition,
        boundary_describe(condition, painting->scene->field, draft_dim(painting->draft)),
        condition ? palette(coloured) : MISSING);
}

/* In the order of the elements, so that the colours do not change with the view. */
void painting_fill_legend(Painting *painting)
{
    const Draft *draft = painting->draft;
    const Scene *scene = painting->scene;
    for (int k = 0; k < draft->cells->count && painting->legend_count < MAX_LEGEND; k++) {
        const Cell *cell = &draft->cells->items[k];
        const int group = cell->element.group;
        if (scene->colouring == SHOW_MATERIALS && (k == 0 || group != cell[-1].element.group)) {
            const char *name = draft_material_name(draft, group);
            add_to_legend(painting, NULL,
                          string_format("%d: %s", group,
                                        name          ? name
                                        : cell->solid ? "solid"
                                        : group       ? "fluid"
                                                      : "default"),
                          group_colour(group));
        }
        for (int face = 0; face < 2 * cell->dim && scene->colouring == SHOW_CONDITIONS; face++) {
            if (links_at(draft->links, (FaceRef){k, face})->shared && !cell->patch[face] &&
                !draft->cells->items[draft->links->faces[k][face].across.element].solid)
                continue;
            const Condition *condition =
                boundary_condition(draft, scene->field, (FaceRef){k, face});
            if (condition && condition->kind != BOUNDARY_INTERIOR)
                painting_condition_colour(painting, condition);
        }
    }
    for (int step = 0; step < QUALITY_STEPS && scene->colouring == SHOW_QUALITY; step += 3)
        add_to_legend(painting, NULL, string_format("%.1f to %.1f", 0.1 * step, 0.1 * step + 0.1),
                      quality_colour(0.1 * step + 0.05));
}

Colour painting_cell_colour(const Painting *painting, int index)
{
    const double quality = painting->draft->links->quality[index];
    if (quality_is_bad(quality))
        return BAD_FILL;
    if (painting->scene->colouring == SHOW_QUALITY)
        return quality_colour(quality);
    const int group = painting->draft->cells->items[index].element.group;
    return painting->scene->colouring == SHOW_MATERIALS
               ? group_colour(group)
               : colour_mixed(FILL, group_colour(group), 0.4);
}

bool face_is_faulty(const Draft *draft, FaceRef face)
{
    const Link *link = links_at(draft->links, face);
    return link->unconnected || (link->across.element < 0 && links_period(draft->links, face));
}

Colour painting_face_colour(Painting *painting, FaceRef face)
{
    const Draft *draft = painting->draft;
    if (face_is_faulty(draft, face))
        return BAD_FILL;
    if (painting->scene->colouring != SHOW_CONDITIONS ||
        !boundary_is_outer(draft, painting->scene->field, face))
        return painting_cell_colour(painting, face.element);
    return colour_mixed(painting_condition_colour(
                            painting, boundary_condition(draft, painting->scene->field, face)),
                        COLOUR_PAPER, 0.5);
}
