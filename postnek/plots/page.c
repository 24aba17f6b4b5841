#include "postnek/plots/page.h"

#include "base/path.h"

static void draw_annotation(cairo_t *cairo, Box frame, const Annotation *annotation)
{
    const double x = frame.x + annotation->x * frame.width;
    const double y = frame.y + (1 - annotation->y) * frame.height;
    canvas_backing(cairo, 0.85);
    cairo_rectangle(cairo, x - 4, y - 10, canvas_text_width(cairo, annotation->text) + 8, 21);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_INK);
    canvas_text(cairo, x, y, 0, 0.5, annotation->text);
}

void page_draw_notes(const Post *post, cairo_t *cairo, Box frame, const char *caption, bool timed)
{
    const Plot *plot = &post->plot;
    const Dataset *dataset = post->dataset;
    char number[TICK_LABEL_SIZE];
    const Phrase time =
        timed && dataset->current >= 0 && dataset->snapshot->header.time != 0
            ? phrase_format("   t = %s", number_label(dataset->snapshot->header.time, 6, number))
            : (Phrase){""};
    const char *name = post->sweep ? post->sweep->title : path_name(dataset->stem);
    const Phrase title = plot->has_title ? phrase_format("%s", plot->title)
                                         : phrase_format("%s%s%s%s", name, time.text,
                                                         *caption ? "   " : "", caption);
    canvas_colour(cairo, COLOUR_INK);
    canvas_text(cairo, frame.x, frame.y - 10, 0, 0, title.text);
    for (int k = 0; k < plot->annotation_count; k++)
        draw_annotation(cairo, frame, &plot->annotations[k]);
}
