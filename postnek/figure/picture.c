#include "postnek/figure/picture.h"

#include <string.h>

#include "postnek/figure/curves.h"
#include "postnek/figure/layout.h"
#include "postnek/figure/panel.h"
#include "postnek/plots/page.h"
#include "postnek/scenes/scene_page.h"

static const double CHART_SIZE[2] = {680, 440}, LARGEST_SCENE[2] = {860, 620}, PANEL_WIDTH = 440;

static double font_factor(const Post *post)
{
    const double size =
        post->figure.font > 0 ? post->figure.font : post->plot.numbers[NUMBER_FONT_SIZE];
    return size / USUAL_FONT_SIZE;
}

double picture_magnification(const Post *post)
{
    return font_factor(post) * post->store->zoom;
}

static void choose_font(const Post *post, cairo_t *cairo)
{
    if (*post->figure.typeface)
        cairo_select_font_face(cairo, post->figure.typeface, CAIRO_FONT_SLANT_NORMAL,
                               CAIRO_FONT_WEIGHT_NORMAL);
}

/* Such a scene lays out its own page. */
static bool is_lone_scene(Post *post)
{
    return post->figure.rows == 0 && post->figure.paper[0] == 0 && !curves_are_shown(post);
}

/* `page` is in the units of the lettering. */
static bool draw(Post *post, cairo_t *cairo, Box page, Error *error)
{
    const double factor = picture_magnification(post);
    const double margin = post->figure.paper[0] > 0 ? PAPER_EDGE : PAGE_MARGIN;
    post->shown.kind = SHOWN_NOTHING;
    memset(post->store->origin, 0, sizeof post->store->origin);
    cairo_save(cairo);
    cairo_scale(cairo, factor, factor);
    choose_font(post, cairo);
    const bool ok =
        is_lone_scene(post)
            ? post_ready(post, error) && scene_draw(post, cairo, page.width, page.height, error)
            : layout_draw(post, cairo,
                          (Box){page.x + margin, page.y + margin, page.width - 2 * margin,
                                fmax(page.height - 2 * margin, 1)},
                          font_factor(post), error);
    cairo_restore(cairo);
    return ok;
}

bool picture_fill(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    Post *post = context;
    post->store->zoom = 1;
    return draw(post, cairo, (Box){0, 0, width / font_factor(post), height / font_factor(post)},
                error);
}

bool picture_paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    Post *post = context;
    double paper[2] = {post->figure.paper[0], post->figure.paper[1]};
    if (paper[0] == 0)
        return picture_fill(post, cairo, width, height, error);
    if (paper[1] == 0 && !picture_height(post, paper[0], &paper[1], error))
        return false;
    const double border = post->shown.on_screen ? 2 * PAGE_MARGIN : 0;
    const double zoom = post->store->zoom =
        fmin(fmax(width - border, 1) / paper[0], fmax(height - border, 1) / paper[1]);
    const Box sheet = {(width - zoom * paper[0]) / 2, (height - zoom * paper[1]) / 2,
                       zoom * paper[0], zoom * paper[1]};
    if (border > 0) {
        cairo_save(cairo);
        cairo_rectangle(cairo, 0, 0, width, height);
        cairo_rectangle(cairo, sheet.x, sheet.y, sheet.width, sheet.height);
        cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
        canvas_colour(cairo, COLOUR_FAINT);
        cairo_fill(cairo);
        cairo_restore(cairo);
    }
    const double unit = picture_magnification(post);
    return draw(post, cairo,
                (Box){sheet.x / unit, sheet.y / unit, sheet.width / unit, sheet.height / unit},
                error);
}

typedef struct {
    Post *post;
    double size[2];
} Fitting;

static bool fit_scene(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    Fitting *fitting = context;
    const double factor = font_factor(fitting->post);
    choose_font(fitting->post, cairo);
    fitting->size[0] = width / factor;
    fitting->size[1] = height / factor;
    const bool ok =
        post_ready(fitting->post, error) && scene_fit(fitting->post, cairo, fitting->size, error);
    fitting->size[0] = ceil(fitting->size[0] * factor);
    fitting->size[1] = ceil(fitting->size[1] * factor);
    return ok;
}

static bool fit_height(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    Fitting *fitting = context;
    const double factor = font_factor(fitting->post);
    const double margins = 2 * (fitting->post->figure.paper[0] > 0 ? PAPER_EDGE : PAGE_MARGIN);
    choose_font(fitting->post, cairo);
    const bool ok =
        layout_height(fitting->post, cairo, width / factor - margins, factor, &height, error);
    fitting->size[1] = ceil((height + margins) * factor);
    return ok;
}

static bool fit(Fitting *fitting, const double size[2], Painter fitter, Error *error)
{
    cairo_surface_t *scratch = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    const bool ok = canvas_paint(scratch, size[0], size[1], fitter, fitting, error);
    cairo_surface_destroy(scratch);
    return ok;
}

bool picture_height(Post *post, double width, double *height, Error *error)
{
    Fitting fitting = {.post = post};
    const bool ok = fit(&fitting, (double[]){width, 0}, fit_height, error);
    *height = fitting.size[1];
    return ok;
}

bool picture_size(Post *post, double *width, double *height, Error *error)
{
    const Figure *figure = &post->figure;
    *width = post->width > 0 ? post->width : figure->paper[0];
    *height = post->width > 0 ? post->height : figure->paper[1];
    if (*width == 0 && figure->rows > 0)
        *width = fmin(fmax(figure->columns * PANEL_WIDTH, CHART_SIZE[0]), 4 * PANEL_WIDTH);
    if (*width > 0)
        return *height > 0 || picture_height(post, *width, height, error);
    Fitting fitting = {post, {CHART_SIZE[0], CHART_SIZE[1]}};
    const bool ok = !is_lone_scene(post) || fit(&fitting, LARGEST_SCENE, fit_scene, error);
    *width = fitting.size[0];
    *height = fitting.size[1];
    return ok;
}
