#include "postnek/scenes/scene.h"

int scene_add_pens(Scene *scene, const Drawing *drawing, double width)
{
    const ColourScale *scale = &drawing->scale;
    int last = 0;
    for (int k = 0; k < LINE_COLOURS; k++) {
        const double value = scale->low + (scale->high - scale->low) * (k + 0.5) / LINE_COLOURS;
        last = strokes_add_pen(
            scene->strokes, (Pen){drawing->coloured ? colour_scale_ink(scale, value) : drawing->ink,
                                  width * layer_thickness(drawing->layer), 1, false});
    }
    return last + 1 - LINE_COLOURS;
}

void scene_add_line(const Scene *scene, const Clip *clip, int pen, Vector from, Vector to)
{
    Vector pieces[2][2];
    const int count = clip_line(clip, from, to, pieces);
    for (int k = 0; k < count; k++) {
        double ends[2][3];
        view_project(&scene->view, pieces[k][0].x, ends[0]);
        view_project(&scene->view, pieces[k][1].x, ends[1]);
        strokes_add(scene->strokes, pen, ends[0], ends[1]);
    }
}

bool scene_shows(const Scene *scene, const Clip *clip, Vector x, double page[3])
{
    const Box box = scene->view.box;
    view_project(&scene->view, x.x, page);
    return page[0] >= box.x && page[0] <= box.x + box.width && page[1] >= box.y &&
           page[1] <= box.y + box.height && clip_keeps(clip, x) &&
           !(scene->deep && raster_hides(scene->raster, page));
}

void scene_colour(const Scene *scene, const double page[3], Colour colour)
{
    canvas_colour(scene->cairo,
                  scene->deep ? veil_apply(raster_veil(scene->raster, page), colour) : colour);
}
