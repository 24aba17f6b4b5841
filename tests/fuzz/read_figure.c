/* The targets in post's figures: a user's measurements, and labels with formulas. */
#include <math.h>
#include <stdlib.h>

#include "gui/canvas.h"
#include "gui/lettering/tex.h"
#include "postnek/data/measurements.h"
#include "targets.h"

bool read_measurements(const char *path, FILE *result, Error *error)
{
    Measurements *measurements = measurements_read(path, error);
    if (!measurements)
        return false;
    const DataTable *table = &measurements->table;
    for (int row = 0; row < table->row_count; row++) {
        const double *values = data_table_row(table, row);
        if (!isnan(values[0]) && !isnan(values[1]))
            fprintf(result, "%a %a\n", values[0], values[1]);
    }
    if (*measurements->doubt.text)
        fprintf(result, "Note: %s\n", measurements->doubt.text);
    const int column = measurements_find(measurements, "u");
    Error other;
    if (column >= 0 && measurements_check(measurements, column, &other))
        measurements_list_columns(measurements);
    measurements_destroy(measurements);
    return true;
}

static bool draw_label(void *label, cairo_t *cairo, double width, double height, Error *error)
{
    (void)error;
    canvas_label(cairo, width / 2, height / 2, 0.5, 0.5, label);
    return true;
}

/* A label is drawn even if its formula is bad, and it must not stop Cairo. */
bool read_labels(const char *path, FILE *result, Error *error)
{
    Text *text = text_read(path, error);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 16, 16);
    bool read = text != NULL;
    for (long k = 0; read && k < text->line_count && k < 8; k++) {
        char *plain = tex_plain(text->lines[k]);
        fprintf(result, "%s\n", plain);
        free(plain);
        read = canvas_paint(surface, 16, 16, draw_label, text->lines[k], error) &&
               tex_check(text->lines[k], error);
    }
    cairo_surface_destroy(surface);
    text_destroy(text);
    return read;
}
