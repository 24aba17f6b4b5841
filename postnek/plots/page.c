#include "postnek/plots/page.h"

#include <math.h>
#include <stdlib.h>

#include "base/path.h"

Phrase page_escaped(const char *text)
{
    char *label = canvas_label_escape(text);
    const Phrase phrase = phrase_format("%s", label);
    free(label);
    return phrase;
}

Phrase page_run_name(const Post *post)
{
    return page_escaped(post->sweep ? post->sweep->title : path_name(post->dataset->stem));
}

static void draw_annotation(cairo_t *cairo, Box frame, const Annotation *annotation)
{
    const double x = frame.x + annotation->x * frame.width;
    const double y = frame.y + (1 - annotation->y) * frame.height + 0.365 * lettering_size(cairo);
    const Extent extent = canvas_label_extent(cairo, annotation->text);
    canvas_backing(cairo, 0.85);
    cairo_rectangle(cairo, x - 4, y - extent.above - 4, extent.width + 8,
                    extent.above + extent.below + 8);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_INK);
    canvas_label(cairo, x, y, 0, 0, annotation->text);
}

static Phrase whole_title(const Plot *plot, const char *title, const char *caption)
{
    return plot->has_title
               ? phrase_format("%s", plot->title)
               : phrase_format("%s%s%s", title, *title && *caption ? "   " : "", caption);
}

double page_title_room(const Post *post, cairo_t *cairo, const char *title, const char *caption)
{
    const Phrase whole = whole_title(&post->plot, title, caption);
    return *whole.text ? TITLE_RISE + canvas_label_extent(cairo, whole.text).above : 0;
}

void page_draw_titled(const Post *post, cairo_t *cairo, Box frame, const char *title,
                      const char *caption)
{
    const Plot *plot = &post->plot;
    Phrase whole = whole_title(plot, title, caption);
    cairo_save(cairo);
    /* On paper, or beside another panel, nothing may run past the frame; nor ever off the page. */
    double page[4];
    cairo_clip_extents(cairo, &page[0], &page[1], &page[2], &page[3]);
    const double room = post->figure.paper[0] > 0 || post->figure.columns > 0
                            ? frame.width
                            : fmax(frame.width, page[2] - frame.x - PAPER_EDGE);
    if (canvas_label_width(cairo, whole.text) > room)
        whole = whole_title(plot, title, "");
    canvas_label_fit(cairo, whole.text, room);
    canvas_colour(cairo, COLOUR_INK);
    canvas_label(cairo, frame.x, frame.y - TITLE_RISE, 0, 0, whole.text);
    cairo_restore(cairo);
    for (int k = 0; k < plot->annotation_count; k++)
        draw_annotation(cairo, frame, &plot->annotations[k]);
}

Phrase page_time(const Post *post, const double times[2])
{
    char first[TICK_LABEL_SIZE], last[TICK_LABEL_SIZE];
    return times[0] < times[1]
               ? phrase_format("t = %s to %s", number_label(times[0], 6, first),
                               number_label(times[1], 6, last))
               : phrase_format("t = %s",
                               number_label(post->dataset->snapshot->header.time, 6, first));
}

void page_draw_notes(const Post *post, cairo_t *cairo, Box frame, const char *caption,
                     const double times[2])
{
    const Dataset *dataset = post->dataset;
    Phrase title = page_run_name(post);
    if (dataset->current >= 0 && (dataset->snapshot->header.time != 0 || times[0] < times[1]))
        title = phrase_format("%s   %s", title.text, page_time(post, times).text);
    page_draw_titled(post, cairo, frame, title.text, page_escaped(caption).text);
}
