#include "postnek/commands/output.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/export.h"
#include "postnek/commands/panel.h"
#include "postnek/data/names.h"
#include "postnek/figure/curve_table.h"
#include "postnek/figure/curves.h"
#include "postnek/figure/paper.h"
#include "postnek/figure/picture.h"
#include "postnek/plots/chart_choice.h"
#include "postnek/plots/profile.h"
#include "postnek/plots/site.h"
#include "postnek/scenes/particles.h"

static const double PAPER[2] = {794, 1056}, PAPER_MARGIN = 48; /* what fits both A4 and US letter */

/* Numbers -------------------------------------------------------------------------------------- */

static bool run_probe(const Call *call, Error *error)
{
    Post *post = call->context;
    Vector x;
    Location location;
    if (!call_points(call, 1, &x, error) || !dataset_need_results(post->dataset, error) ||
        !post_locate(post, x, &location, error))
        return false;
    const int dim = post->dataset->snapshot->dim;
    StringList columns = {0};
    dataset_probe_columns(post->dataset, &columns);
    char heading[ERROR_MESSAGE_SIZE] = "", row[ERROR_MESSAGE_SIZE] = "";
    bool ok = true;
    for (int k = 0; ok && k < columns.count; k++) {
        Quantity *quantity = post_quantity(post, columns.items[k], error);
        ok = quantity != NULL;
        const double value = k < dim || !ok ? x.x[k % 3] : site_value_at(post, quantity, location);
        snprintf(heading + strlen(heading), sizeof heading - strlen(heading), " %23s",
                 columns.items[k]);
        snprintf(row + strlen(row), sizeof row - strlen(row), " %23.16e", value);
    }
    if (ok) {
        interpreter_say(call->interpreter, "#%s", heading + 1);
        interpreter_say(call->interpreter, "%s", row);
    }
    string_list_clear(&columns);
    return ok;
}

static bool run_value(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    double value = 0;
    if (!post_ready(post, error) || (call->count > 0 && !call_points(call, 1, &plot->point, error)))
        return false;
    plot->has_point = plot->has_point || call->count > 0;
    if (!point_value(post, plot_chosen(plot), &value, error))
        return false;
    interpreter_set(call->interpreter, "value", value);
    interpreter_say(call->interpreter, "%s = %.15g",
                    layer_label(plot_chosen(plot), post->dataset->snapshot).text, value);
    return true;
}

static bool run_measure(const Call *call, Error *error)
{
    Post *post = call->context;
    int word = -1;
    if (!post_ready(post, error) || !call_choice(call, 0, "domain", &word, error))
        return false;
    const Layer *layer = plot_chosen(&post->plot);
    const Phrase text = layer_scalar(layer, post->dataset->snapshot, NULL);
    Quantity *quantity = post_quantity(post, text.text, error);
    const Site site = site_for(&layer->site, quantity);
    Summary summary;
    if (!quantity || !site_check(post, &site, error) ||
        !site_summarise(post, word < 0 ? &site : NULL, text.text, &summary, error))
        return false;
    if (word < 0)
        site_integrate_planes(post, &site, quantity, &summary);
    if (post->plot.clipping.count > 0)
        post_remark(post, "These values include the part that is clipped away.");
    if (summary.size == 0)
        return error_input(error, post->dataset->name, 0,
                           "%s has no values there; choose another location", text.text);
    const double results[] = {summary.minimum, summary.maximum, summary.integral / summary.size,
                              summary.integral};
    for (int k = 0; k < COUNT_OF(results); k++) {
        const Phrase name = phrase_choice("minimum|maximum|mean|integral", k);
        interpreter_set(call->interpreter, name.text, results[k]);
        interpreter_say(call->interpreter, "%s = %.12g", name.text, results[k]);
    }
    return true;
}

/* Files ---------------------------------------------------------------------------------------- */

static bool save_table(Post *post, const char *path, Error *error)
{
    const Plot *plot = &post->plot;
    Chart chart = {0};
    const bool set = plot->layer.format == FORMAT_PROFILES && plot->line_count > 0;
    if (post->figure.rows > 0)
        post_remark(post, phrase_format("Note: %s has the curves of panel %d alone", path,
                                        post->figure.current + 1)
                              .text);
    if (post->sweep || (curves_held(plot) > 0 && (!set || plot->cleared)))
        return curve_table_save(post, path, error);
    bool ok = post_ready(post, error);
    if (!ok)
        return false;
    if (set)
        for (int k = 0; ok && k < plot->line_count; k++)
            ok = chart_add_line(post, &plot->layer, plot->lines[k], &chart, error);
    else if (chart_is_wanted(post))
        ok = chart_build(post, &chart, error);
    else
        ok = error_input(
            error, path, 0,
            "only a profile, a history or a spectrum makes a table; choose one with 'format'");
    ok = ok && data_table_write_csv(&chart.table, path, error);
    data_table_clear(&chart.table);
    return ok;
}

static bool run_save(const Call *call, Error *error)
{
    Post *post = call->context;
    const char *path = call->words[0], *extension = path_extension(path),
               *cells = call_option(call, "cells");
    const StringList extra = {call->count - 1, call->words + 1};
    const bool vtu = text_equal(extension, ".vtu"), pvd = text_equal(extension, ".pvd");
    const bool lagrange = cells && text_equal(cells, "lagrange");
    const bool unv = text_equal(extension, ".unv");
    if (!interpreter_may_replace(call->interpreter, path, error))
        return false;
    if ((vtu || pvd || unv) && !post_ready(post, error))
        return false;
    if (pvd && !may_replace_series(call->interpreter, post->dataset, path, ".vtu", error))
        return false;
    if ((cells && !lagrange && !text_equal(cells, "linear")) ||
        (!vtu && !pvd && (cells || (extra.count > 0 && !unv))))
        return call_misused(call, error);
    if (vtu || pvd || unv)
        return (pvd ? export_series : export_dump)(post, path, &extra, lagrange, error);
    if (text_equal(extension, ".csv"))
        return save_table(post, path, error);
    if (text_equal(extension, ".post"))
        return figure_save_script(post, path, error);
    if (!canvas_check_name(path, error))
        return error_append(
            error, "; or in .csv, .vtu, .pvd, .unv or .post for a table, fields or a script");
    return picture_save(post, path, error);
}

/* NAME.plt ------------------------------------------------------------------------------------- */

static bool paint_pages(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    (void)error;
    const Post *post = context;
    for (const ScreenDump *page = post->pages; page < post->pages + post->page_count; page++) {
        const double scale = fmin((width - 2 * PAPER_MARGIN) / page->width,
                                  (height - 2 * PAPER_MARGIN) / page->height);
        cairo_save(cairo);
        cairo_translate(cairo, (width - scale * page->width) / 2, PAPER_MARGIN);
        cairo_scale(cairo, scale / POINTS_PER_UNIT, scale / POINTS_PER_UNIT);
        cairo_set_source_surface(cairo, page->drawing, 0, 0);
        cairo_paint(cairo);
        cairo_restore(cairo);
        cairo_show_page(cairo);
    }
    return true;
}

static bool run_dump_screen(const Call *call, Error *error)
{
    Post *post = call->context;
    ScreenDump page = {0};
    if (!post_ready(post, error) || !picture_size(post, &page.width, &page.height, error))
        return false;
    const cairo_rectangle_t bounds = {0, 0, page.width * POINTS_PER_UNIT,
                                      page.height * POINTS_PER_UNIT};
    page.drawing = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &bounds);
    post->pages = memory_grow(post->pages, (size_t)post->page_count, sizeof page);
    post->pages[post->page_count++] = page;
    char *path = string_format("%s.plt", post->dataset->stem);
    const bool ok =
        (post->page_count > 1 || interpreter_may_replace(call->interpreter, path, error)) &&
        canvas_paint(page.drawing, page.width, page.height, picture_paint, post, error) &&
        canvas_save(path, PAPER[0], PAPER[1], 1, paint_pages, post, error);
    if (ok)
        interpreter_say(call->interpreter, "Page %d of %s", post->page_count, path);
    else
        cairo_surface_destroy(post->pages[--post->page_count].drawing);
    free(path);
    return ok;
}

static bool run_particles_save(const Call *call, Error *error)
{
    Post *post = call->context;
    return post_ready(post, error) && particles_save(post->dataset, call->words[0], error);
}

const Command *output_commands(void)
{
    static const Command commands[] = {
        {"probe", "X,Y[,Z]...", "Print all stored fields at a point", run_probe, 0},
        {"value", "[X,Y[,Z]...]", "Print the quantity at the point, and set 'value'", run_value, 0},
        {"measure", "[domain]", "Print and set minimum, maximum, mean and integral", run_measure,
         0},
        {"save", "FILE [QUANTITY...] [cells=linear|lagrange]",
         ".png .pdf .svg .ps .eps; .csv; .vtu .pvd .unv, with more quantities; .post", run_save, 0},
        {"particles save", "FILE", "The particles' tracks, as a .vtu", run_particles_save, 0},
        {"dump screen", "", "Add the picture to NAME.plt as a page of PostScript", run_dump_screen,
         0},
        {0},
    };
    return commands;
}
