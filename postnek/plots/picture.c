#include "postnek/plots/picture.h"

#include "base/path.h"
#include "postnek/commands/arguments.h"
#include "postnek/plots/chart.h"
#include "postnek/plots/scene.h"
#include "postnek/plots/sweep_chart.h"

static const double CHART_SIZE[2] = {680, 440}, LARGEST_SCENE[2] = {860, 620};

double picture_magnification(const Post *post)
{
    return post->plot.numbers[NUMBER_FONT_SIZE] / number_setting_usual(NUMBER_FONT_SIZE);
}

bool picture_paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    Post *post = context;
    post->shown.kind = SHOWN_NOTHING;
    if (!post->sweep && !post_ready(post, error))
        return false;
    const double factor = picture_magnification(post);
    Chart chart = {0};
    bool ok = false;
    cairo_save(cairo);
    cairo_scale(cairo, factor, factor);
    if (!chart_is_wanted(post))
        ok = scene_draw(post, cairo, width / factor, height / factor, error);
    else if ((ok = chart_build(post, &chart, error)))
        chart_draw(post, &chart, cairo, width / factor, height / factor);
    cairo_restore(cairo);
    data_table_clear(&chart.table);
    return ok;
}

typedef struct {
    Post *post;
    double size[2];
} Fitting;

static bool fit_scene(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    Fitting *fitting = context;
    const double factor = picture_magnification(fitting->post);
    fitting->size[0] = width / factor;
    fitting->size[1] = height / factor;
    const bool ok = scene_fit(fitting->post, cairo, fitting->size, error);
    fitting->size[0] = ceil(fitting->size[0] * factor);
    fitting->size[1] = ceil(fitting->size[1] * factor);
    return ok;
}

bool picture_size(Post *post, double *width, double *height, Error *error)
{
    Fitting fitting = {post, {CHART_SIZE[0], CHART_SIZE[1]}};
    bool ok = post->sweep || post_ready(post, error);
    if (ok && post->width == 0 && !chart_is_wanted(post)) {
        cairo_surface_t *scratch = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
        ok = canvas_paint(scratch, LARGEST_SCENE[0], LARGEST_SCENE[1], fit_scene, &fitting, error);
        cairo_surface_destroy(scratch);
    }
    *width = post->width > 0 ? post->width : fitting.size[0];
    *height = post->width > 0 ? post->height : fitting.size[1];
    return ok;
}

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

void picture_draw_notes(const Post *post, cairo_t *cairo, Box frame, const char *caption,
                        bool timed)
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
