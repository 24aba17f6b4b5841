#include "postnek/figure/picture.h"

#include "postnek/plots/chart_choice.h"
#include "postnek/scenes/scene_page.h"

static const double CHART_SIZE[2] = {680, 440}, LARGEST_SCENE[2] = {860, 620};

double picture_magnification(const Post *post)
{
    return post->plot.numbers[NUMBER_FONT_SIZE] / number_range(NUMBER_FONT_SIZE)->usual;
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
