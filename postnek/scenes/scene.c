#include "postnek/scenes/scene.h"

int scene_add_pens(Scene *scene, const Drawing *drawing, double width)
{
    const ColourScale *scale = &drawing->scale;
    int last = 0;
    for (int k = 0; k < LINE_COLOURS; k++) {
        const double value = scale->low + (scale->high - scale->low) * (k + 0.5) / LINE_COLOURS;
        last = strokes_add_pen(
            scene->strokes, (Pen){drawing->coloured ? colour_scale_ink(scale, value) : drawing->ink,
                                  width, 1, false});
    }
    return last + 1 - LINE_COLOURS;
}
