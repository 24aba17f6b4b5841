#include "prenek/view/colours.h"

#include "models/descriptions.h"
#include "prenek/view/painting.h"

#define MISSING COLOUR(0xc4cad1)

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

Colour colour_of_quality(double quality)
{
    const double fraction = floor(quality * (QUALITY_STEPS - 1e-3)) / (QUALITY_STEPS - 1);
    return fraction < 0.5 ? colour_mixed(COLOUR(0xf0883e), COLOUR(0xfae98c), 2 * fraction)
                          : colour_mixed(COLOUR(0xfae98c), COLOUR(0x8ed1c4), 2 * fraction - 1);
}

Colour colour_of_group(int group)
{
    return group == 0
               ? FILL
               : colour_mixed(palette(group > 0 ? 2 * group - 1 : -2 * group), COLOUR_PAPER, 0.6);
}

/* They are far apart in CIELAB, and from the yellow of the selection. The commonest kinds differ in
 * lightness too, for those who confuse red and green. */
Colour colour_of_condition(const Condition *condition)
{
    static const unsigned kinds[BOUNDARY_KIND_COUNT] = {[BOUNDARY_INTERIOR] = 0xeaf1fb,
                                                        [BOUNDARY_PERIODIC] = 0x3cc8c8,
                                                        [BOUNDARY_AXIS] = 0x6b4a2f,
                                                        [BOUNDARY_SYMMETRY] = 0xb07fd8,
                                                        [BOUNDARY_OUTFLOW] = 0xf5921e,
                                                        [BOUNDARY_WALL] = 0x4e8fd6,
                                                        [BOUNDARY_VELOCITY] = 0x1fa05a,
                                                        [BOUNDARY_VELOCITY_LOCAL] = 0xa4d484,
                                                        [BOUNDARY_OUTFLOW_NORMAL] = 0xa46414,
                                                        [BOUNDARY_TRACTION] = 0xb42454,
                                                        [BOUNDARY_TRACTION_LOCAL] = 0xf4b4f4,
                                                        [BOUNDARY_SHEAR] = 0x647414,
                                                        [BOUNDARY_SHEAR_LOCAL] = 0xa47484,
                                                        [BOUNDARY_MOVING_WALL] = 0x2b4bb5,
                                                        [BOUNDARY_FREE_SURFACE] = 0x145464,
                                                        [BOUNDARY_FLUID_LAYER] = 0x44e474,
                                                        [BOUNDARY_FLUID_LAYER_BACK] = 0x44e474,
                                                        [BOUNDARY_MELTING_WALL] = 0x6494a4,
                                                        [BOUNDARY_TURBULENT_WALL] = 0x743464,
                                                        [BOUNDARY_INSULATED] = 0xb89f74,
                                                        [BOUNDARY_TEMPERATURE] = 0xdc4e32,
                                                        [BOUNDARY_FLUX] = 0xd5489f,
                                                        [BOUNDARY_CONVECTION] = 0x84b414,
                                                        [BOUNDARY_RADIATION] = 0x841494,
                                                        [BOUNDARY_INLET_TEMPERATURE] = 0x447454,
                                                        [BOUNDARY_MELTING_LIQUID] = 0x6494a4,
                                                        [BOUNDARY_MELTING_SOLID] = 0x6494a4,
                                                        [BOUNDARY_OTHER] = 0x444444};
    static const unsigned of_models[] = {0x14e4b4, 0xf484f4, 0x64c4f4, 0x943424, 0xc4a434};
    if (!condition)
        return MISSING;
    for (int k = 0; condition->own && boundary_kind_at(model_descriptions(), BOUNDARY_OTHER + k);
         k++)
        if (boundary_kind_at(model_descriptions(), BOUNDARY_OTHER + k) == condition->own)
            return COLOUR(of_models[k % COUNT_OF(of_models)]);
    return COLOUR(kinds[condition->kind]);
}

Colour painting_cell_colour(const Painting *painting, int index)
{
    const double quality = painting->draft->links->quality[index];
    if (quality_is_bad(quality))
        return BAD_FILL;
    if (painting->scene->colouring == SHOW_QUALITY)
        return colour_of_quality(quality);
    const int group = painting->draft->cells->items[index].element.group;
    return painting->scene->colouring == SHOW_MATERIALS
               ? colour_of_group(group)
               : colour_mixed(FILL, colour_of_group(group), 0.4);
}

bool face_is_faulty(const Draft *draft, FaceRef face)
{
    const Link *link = links_at(draft->links, face);
    return link->unconnected || (link->across.element < 0 && links_period(draft->links, face));
}

Colour painting_face_colour(const Painting *painting, FaceRef face)
{
    const Draft *draft = painting->draft;
    if (face_is_faulty(draft, face))
        return BAD_FILL;
    const Condition *condition = boundary_condition(draft, painting->scene->field, face);
    if (painting->scene->colouring != SHOW_CONDITIONS ||
        (condition && condition->kind == BOUNDARY_INTERIOR))
        return painting_cell_colour(painting, face.element);
    return colour_of_condition(condition);
}
