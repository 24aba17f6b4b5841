#include "postnek/plots/chart.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/plots/curve.h"
#include "postnek/plots/page.h"

static const double DECADES = 6; /* shown of a spectrum */

static double height_of(const Chart *chart, int row, int column)
{
    const double value = data_table_row(&chart->table, row)[column];
    return chart->logarithmic ? log10(value) : value;
}

static double place_of(const Chart *chart, int row)
{
    const double value = data_table_row(&chart->table, row)[0];
    return chart->logarithmic_x ? log10(value) : value;
}

static void widen_if_empty(Axis *axis)
{
    const double size = fmax(fabs(axis->low), fabs(axis->high));
    if (!(axis->low <= axis->high)) {
        axis->low = 0;
        axis->high = 1;
    } else if (axis->high - axis->low <= 1e-12 * size) {
        axis->low -= size > 0 ? size / 10 : 1;
        axis->high += size > 0 ? size / 10 : 1;
    }
}

static void choose_axes(const Plot *plot, const Chart *chart, Axis *x, Axis *y)
{
    const DataTable *table = &chart->table;
    const ColourChoice *range = &plot->layer.colours;
    *x = (Axis){place_of(chart, 0), place_of(chart, table->row_count - 1), chart->x_title.text,
                chart->logarithmic_x};
    *y = (Axis){INFINITY, -INFINITY, chart->y_title.text, chart->logarithmic};
    if (chart->x_end > 0)
        x->high = fmin(x->high, chart->x_end);
    if (chart->of_runs) { /* room for the marks at the ends */
        const double room = 0.04 * (x->high - x->low);
        x->low -= room;
        x->high += room;
    }
    if (plot->has_span && (chart->of_runs ? !chart->logarithmic_x : !chart->logarithmic)) {
        x->low = plot->span[0];
        x->high = plot->span[1];
    }
    for (int row = 0; row < table->row_count; row++)
        for (int column = chart->first_curve; column < table->names.count; column++) {
            const double along = place_of(chart, row), height = height_of(chart, row, column);
            if (along >= x->low && along <= x->high && isfinite(height)) {
                y->low = fmin(y->low, height);
                y->high = fmax(y->high, height);
            }
        }
    widen_if_empty(x);
    widen_if_empty(y);
    const double margin = 0.05 * (y->high - y->low);
    const double lowest = chart->of_runs ? -INFINITY : ceil(y->high) - DECADES;
    y->low = chart->logarithmic ? fmax(floor(y->low), lowest) : y->low - margin;
    y->high = chart->logarithmic ? ceil(y->high + 0.1) : y->high + margin;
    if (range->has_range && !chart->logarithmic) {
        y->low = range->low;
        y->high = range->high;
    }
}

/* Okabe and Ito's colours, which the colour-blind can tell apart. */
static Colour curve_colour(int curve)
{
    static const int colours[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                  0xe69f00, 0x56b4e9, 0x000000};
    return COLOUR(colours[curve % COUNT_OF(colours)]);
}

static void draw_curves(const Chart *chart, cairo_t *cairo, Box box, const Axis *x, const Axis *y)
{
    const DataTable *table = &chart->table;
    Strokes *strokes = strokes_create(box);
    const double strip = curve_strip_width(cairo);
    cairo_save(cairo);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
    for (int column = chart->first_curve; column < table->names.count; column++) {
        const int pen = strokes_add_pen(
            strokes, (Pen){curve_colour(column - chart->first_curve), 1.7, 1, false});
        ChartCurve curve = curve_begin(strokes, pen, strip);
        canvas_colour(cairo, curve_colour(column - chart->first_curve));
        for (int row = 0; row < table->row_count; row++) {
            const double across =
                box.x + box.width * (place_of(chart, row) - x->low) / (x->high - x->low);
            const double down =
                box.y + box.height * (y->high - height_of(chart, row, column)) / (y->high - y->low);
            curve_add(&curve, across, down);
            if ((chart->of_runs || table->row_count == 1) && isfinite(down)) {
                cairo_arc(cairo, across, down, 3, 0, 2 * M_PI);
                cairo_fill(cairo);
            }
        }
        curve_end(&curve);
    }
    strokes_draw(strokes, cairo, NULL);
    cairo_restore(cairo);
    strokes_destroy(strokes);
}

static void draw_legend(const Chart *chart, cairo_t *cairo, Box box)
{
    double x = box.x + box.width;
    const double y = box.y - 14;
    cairo_set_line_width(cairo, 2);
    for (int column = chart->table.names.count - 1; column >= chart->first_curve; column--) {
        const char *name = chart->table.names.items[column];
        canvas_colour(cairo, COLOUR_INK);
        canvas_text(cairo, x, y, 1, 0.4, name);
        x -= canvas_text_width(cairo, name) + 6;
        canvas_colour(cairo, curve_colour(column - chart->first_curve));
        canvas_line(cairo, x - 18, y, x, y);
        x -= 32;
    }
}

/* A sweep can have many curves with long names, so they are listed to the right of the frame. */
static const double LIST_INDENT = 38, LIST_SPACING = 19;

static double list_width(const Chart *chart, cairo_t *cairo)
{
    double widest = 0;
    for (int column = chart->first_curve; column < chart->table.names.count; column++)
        widest = fmax(widest, canvas_text_width(cairo, chart->table.names.items[column]));
    return LIST_INDENT + widest;
}

static void draw_list(const Chart *chart, cairo_t *cairo, Box box)
{
    const double x = box.x + box.width + LIST_INDENT;
    cairo_set_line_width(cairo, 2);
    for (int curve = 0; chart->first_curve + curve < chart->table.names.count; curve++) {
        const double y = box.y + (curve + 0.5) * LIST_SPACING;
        canvas_colour(cairo, COLOUR_INK);
        canvas_text(cairo, x, y, 0, 0.4, chart->table.names.items[chart->first_curve + curve]);
        canvas_colour(cairo, curve_colour(curve));
        canvas_line(cairo, x - 24, y, x - 6, y);
    }
}

void chart_draw(Post *post, const Chart *chart, cairo_t *cairo, double width, double height)
{
    Axis x, y;
    choose_axes(&post->plot, chart, &x, &y);
    Box box = {0, TITLE_ROOM, 0, fmax(height - TITLE_ROOM - AXIS_ROOM, SMALLEST_FRAME)};
    box.x = PAGE_MARGIN + axes_left_margin(cairo, &y, box.height);
    const bool several = chart->table.names.count > chart->first_curve + 1;
    const double beside =
        several && chart->of_runs ? list_width(chart, cairo) + PAGE_MARGIN : 2.5 * PAGE_MARGIN;
    box.width = fmax(width - box.x - beside, SMALLEST_FRAME);
    axes_draw(cairo, box, &x, &y, true);
    draw_curves(chart, cairo, box, &x, &y);
    const bool of_dump = !chart->of_runs && post->plot.layer.format < FORMAT_HISTORY;
    char number[TICK_LABEL_SIZE];
    Phrase caption = chart->caption;
    if (chart->result_name)
        caption =
            phrase_format("%s%s%s %s", caption.text, *caption.text ? ", " : "",
                          of_dump ? "integral" : "peak at", number_label(chart->result, 5, number));
    if (several)
        (chart->of_runs ? draw_list : draw_legend)(chart, cairo, box);
    page_draw_notes(post, cairo, box, caption.text, of_dump);
    x.title = y.title = NULL;
    post->shown.kind = SHOWN_CHART;
    post->shown.view.box = box;
    post->shown.axes[0] = x;
    post->shown.axes[1] = y;
}
