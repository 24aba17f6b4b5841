#include "postnek/figure/curve_table.h"

#include "base/csv.h"
#include "base/memory.h"
#include "base/safe_file.h"
#include "gui/lettering/tex.h"
#include "postnek/figure/chart_page.h"

/* Column 0 is x, 1 is y, and 2 and 3 are their errors. */
static bool has_column(const Series *series, int column)
{
    return column < 2 || series->errors[column - 2];
}

static bool is_last(const Graph *graph, int k, int column)
{
    for (int later = column + 1; later < 4; later++)
        if (has_column(&graph->series[k], later))
            return false;
    return k + 1 == graph->count;
}

static void write_heading(const ChartPage *page, FILE *stream)
{
    for (int k = 0; k < page->graph.count; k++) {
        const ShownCurve *shown = &page->set.shown[k];
        char *label =
            *shown->label.text ? tex_plain(shown->label.text) : string_format("%d", k + 1);
        for (int column = 0; column < 4; column++)
            if (has_column(&page->series[k], column))
                csv_write_text(stream,
                               phrase_format("%s: %s%s", label, column < 2 ? "" : "error of ",
                                             shown->curve->names[column % 2].text)
                                   .text,
                               is_last(&page->graph, k, column) ? '\n' : ',');
        free(label);
    }
}

/* Moves each curve's next[k] past its gaps. False if all have ended. */
static bool find_row(const Graph *graph, int *next)
{
    bool any = false;
    for (int k = 0; k < graph->count; k++) {
        const Series *series = &graph->series[k];
        while (next[k] < series->count && !(isfinite(series_value(series, next[k], 0)) &&
                                            isfinite(series_value(series, next[k], 1))))
            next[k]++;
        any = any || next[k] < series->count;
    }
    return any;
}

static void write_rows(const Graph *graph, FILE *stream)
{
    int *next = NEW_ARRAY(int, graph->count);
    while (find_row(graph, next))
        for (int k = 0; k < graph->count; next[k++]++)
            for (int column = 0; column < 4; column++) {
                const Series *series = &graph->series[k];
                if (!has_column(series, column))
                    continue;
                if (next[k] < series->count)
                    fprintf(
                        stream, "%.15g",
                        (column < 2 ? series_value : series_error)(series, next[k], column % 2));
                fputc(is_last(graph, k, column) ? '\n' : ',', stream);
            }
    free(next);
}

bool curve_table_save(Post *post, const char *path, Error *error)
{
    const ChartScale scale = post->plot.chart.scale;
    ChartPage *page = chart_page_create(post, 1, error);
    if (!page) { /* a table has room for what a logarithmic axis has not */
        post->plot.chart.scale = SCALE_LINEAR;
        page = chart_page_create(post, 1, error);
        post->plot.chart.scale = scale;
    }
    const bool any = page && (page->graph.count > 0 ||
                              error_input(error, path, 0, "every curve is hidden; show one first"));
    SafeFile *file = any ? safe_file_create(path, error) : NULL;
    if (file) {
        write_heading(page, safe_file_stream(file));
        write_rows(&page->graph, safe_file_stream(file));
    }
    chart_page_destroy(page);
    return file && safe_file_commit(file, error);
}
