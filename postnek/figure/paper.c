/* Where the ink lies is found by drawing the picture in pixels, since a scene's surfaces are an
 * image as large as its frame, most of which may be blank. */
#include "postnek/figure/paper.h"

#include <stdint.h>

#include "base/path.h"
#include "base/text.h"
#include "postnek/figure/curves.h"
#include "postnek/figure/picture.h"
#include "postnek/plots/page.h"

enum { MOST_TRIALS = 6 };

static const double BORDER = 150; /* in which ink that leaves the picture is still found */
static const double TRIAL_PIXELS = 1.5e6, MOST_PIXELS = 1e8, CLOSE = 0.75;

/* A picture of `size`, and the part of it that is saved. */
typedef struct {
    Post *post;
    double size[2];
    Box part;
} Proof;

static bool paint_part(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    (void)width;
    (void)height;
    const Proof *proof = context;
    cairo_translate(cairo, -proof->part.x, -proof->part.y);
    return picture_fill(proof->post, cairo, proof->size[0], proof->size[1], error);
}

/* In pixels; empty if all are white. */
static Box ink_of(cairo_surface_t *image)
{
    cairo_surface_flush(image);
    const int width = cairo_image_surface_get_width(image);
    const int height = cairo_image_surface_get_height(image);
    const uint32_t *pixels = (const void *)cairo_image_surface_get_data(image);
    int left = width, right = 0, top = height, bottom = 0;
    for (int j = 0; j < height; j++, pixels += cairo_image_surface_get_stride(image) / 4)
        for (int i = 0; i < width; i++)
            if ((pixels[i] & 0xfcfcfc) != 0xfcfcfc) {
                left = i < left ? i : left;
                right = i >= right ? i + 1 : right;
                top = j < top ? j : top;
                bottom = j + 1;
            }
    return right > left ? (Box){left, top, right - left, bottom - top} : (Box){0};
}

/* Makes the part that is saved the ink, with a hair's breadth round it. */
static bool crop(Proof *proof, Error *error)
{
    const Box all = {-BORDER, -BORDER, proof->size[0] + 2 * BORDER, proof->size[1] + 2 * BORDER};
    const double density = fmin(2, sqrt(TRIAL_PIXELS / (all.width * all.height)));
    cairo_surface_t *image = cairo_image_surface_create(
        CAIRO_FORMAT_RGB24, (int)(all.width * density), (int)(all.height * density));
    cairo_surface_set_device_scale(image, density, density);
    proof->part = all;
    const bool ok = canvas_paint(image, all.width, all.height, paint_part, proof, error);
    const Box ink = ok ? ink_of(image) : (Box){0};
    cairo_surface_destroy(image);
    proof->part =
        ink.width == 0
            ? (Box){0, 0, proof->size[0], proof->size[1]}
            : (Box){all.x + ink.x / density - PAPER_EDGE, all.y + ink.y / density - PAPER_EDGE,
                    ink.width / density + 2 * PAPER_EDGE, ink.height / density + 2 * PAPER_EDGE};
    return ok;
}

/* Enlarges or shrinks the picture until its ink fills the paper. Ticks come and go as it changes,
 * so the best trial need not be the last. */
static bool fit_paper(Proof *proof, const char *path, Error *error)
{
    const double *paper = proof->post->figure.paper;
    Proof trial = *proof;
    double least = INFINITY, before[2] = {INFINITY, INFINITY};
    for (int k = 0; k < MOST_TRIALS; k++) {
        if ((paper[1] == 0 && !picture_height(trial.post, trial.size[0], &trial.size[1], error)) ||
            !crop(&trial, error))
            return false;
        const double spare[2] = {paper[0] - trial.part.width,
                                 paper[1] > 0 ? paper[1] - trial.part.height : 0};
        const double miss = fabs(spare[0]) + fabs(spare[1]);
        if (fmin(spare[0], spare[1]) > -CLOSE && miss < least) {
            least = miss;
            *proof = trial;
        }
        bool settled = true;
        for (int d = 0; d < 2; d++) {
            const bool stuck = spare[d] > 0 && fabs(spare[d] - before[d]) < 0.1;
            if (fabs(spare[d]) >= CLOSE && !stuck) {
                trial.size[d] = fmax(trial.size[d] + spare[d], 1);
                settled = false;
            }
            before[d] = spare[d];
        }
        if (settled)
            break;
    }
    if (least == INFINITY)
        return error_input(error, path, 0,
                           "the figure's lettering does not fit its size; give a larger 'size', a "
                           "smaller 'font', or shorter labels");
    Box *part = &proof->part;
    part->x -= (paper[0] - part->width) / 2;
    part->width = paper[0];
    if (paper[1] > 0 && proof->post->figure.crop != CROP_ON) {
        part->y -= (paper[1] - part->height) / 2;
        part->height = paper[1];
    }
    return true;
}

static bool check_pixels(const Proof *proof, const char *path, Error *error)
{
    const double density = proof->post->density;
    const double across = rint(fmax(proof->part.width, proof->part.height) * density);
    if (across > MOST_PIXELS_ACROSS)
        return error_input(error, path, 0,
                           "would be %g pixels along one side, and a PNG can have %d; set a "
                           "'size', or use 'bar off'",
                           across, MOST_PIXELS_ACROSS);
    return proof->part.width * proof->part.height * density * density <= MOST_PIXELS ||
           error_input(error, path, 0,
                       "would have over %g million pixels; lower the 'size' or its dpi",
                       MOST_PIXELS / 1e6);
}

bool picture_save(Post *post, const char *path, Error *error)
{
    const Figure *figure = &post->figure;
    const bool png = text_equal(path_extension(path), ".png"), fixed = post->width > 0;
    Proof proof = {.post = post};
    if (!canvas_check_name(path, error) ||
        !picture_size(post, &proof.size[0], &proof.size[1], error))
        return false;
    proof.part = (Box){0, 0, proof.size[0], proof.size[1]};
    const bool on_paper = figure->paper[0] > 0;
    if (on_paper && !fixed && figure->crop != CROP_OFF && !fit_paper(&proof, path, error))
        return false;
    if (!on_paper && (figure->crop == CROP_ON || (figure->crop == CROP_AUTO && !png && !fixed)) &&
        !crop(&proof, error))
        return false;
    if (png && !check_pixels(&proof, path, error))
        return false;
    if (curves_held(&post->plot) > 0 && !curves_are_shown(post))
        post_remark(post, "Note: the held curves are not in this picture, which is no x-y plot; "
                          "'curves show' shows them");
    const PageSize page = {proof.part.width, proof.part.height, post->density, figure->dpi > 0};
    return canvas_save_page(path, &page, paint_part, &proof, error);
}
