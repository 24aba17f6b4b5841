#include "gui/chart/legend.h"

#include <math.h>

#include "base/memory.h"

enum { CELLS = 96, SLIDES = 8, MOST_POINTS = 3000 };

static const double SAMPLE = 26, GAP = 6, PADDING = 5, INSET = 6;
static const double TOLERATED = 0.03; /* the part of the curves that an automatic legend may hide */

/* Each named place, across and down, as parts of the room that the legend can move in. */
static const double PLACES[][2] = {{1, 0},   {0, 0},   {0, 1},   {1, 1},    {1, 0.5},
                                   {0, 0.5}, {0.5, 1}, {0.5, 0}, {0.5, 0.5}};

static bool is_listed(const Series *series)
{
    return series->label && *series->label;
}

/* Which cells of the frame the curves pass through: sums[j][i] counts those above and to the left
 * of corner (i, j). */
typedef struct {
    Box frame;
    int sums[CELLS + 1][CELLS + 1];
} Cover;

static int cell_of(double offset, double length)
{
    return (int)fmin(fmax(offset / length * CELLS, 0), CELLS - 1);
}

/* A marker counts for more than a piece of a line, whose course can be guessed. */
static void cover_segment(Cover *cover, const double start[2], const double end[2], int weight)
{
    const Box frame = cover->frame;
    double from[2] = {start[0], start[1]}, to[2] = {end[0], end[1]};
    if (!isfinite(from[0] + from[1] + to[0] + to[1]) || !segment_clip(frame, from, to))
        return;
    const int steps = 1 + (int)fmin(CELLS, CELLS * fmax(fabs(to[0] - from[0]) / frame.width,
                                                        fabs(to[1] - from[1]) / frame.height));
    for (int k = 0; k <= steps; k++) {
        const int i = cell_of(from[0] + (to[0] - from[0]) * k / steps - frame.x, frame.width);
        const int j = cell_of(from[1] + (to[1] - from[1]) * k / steps - frame.y, frame.height);
        if (cover->sums[j + 1][i + 1] < weight)
            cover->sums[j + 1][i + 1] = weight;
    }
}

static Cover *cover_create(const Series *all, int count, Box frame, const Axis all_axes[GRAPH_AXES])
{
    Cover *cover = NEW(Cover);
    cover->frame = frame;
    for (const Series *series = all; series < all + count; series++) {
        const Axis *axes = SERIES_AXES(series, all_axes);
        double last[2] = {NAN, NAN}, page[2];
        for (int k = 0; k < series->count; k += 1 + series->count / MOST_POINTS) {
            series_place(series, k, frame, axes, page);
            if (series->style.dash != DASH_NONE)
                cover_segment(cover, last, page, 1);
            const double value = series_value(series, k, 1), error = series_error(series, k, 1);
            const double up = (axis_part(&axes[1], value + error) - axis_part(&axes[1], value));
            if (series->style.marker != MARKER_NONE || error > 0)
                cover_segment(cover, (double[]){page[0], page[1] - up * frame.height},
                              (double[]){page[0], page[1] + up * frame.height}, 12);
            last[0] = page[0];
            last[1] = page[1];
        }
    }
    for (int j = 1; j <= CELLS; j++)
        for (int i = 1; i <= CELLS; i++)
            cover->sums[j][i] +=
                cover->sums[j - 1][i] + cover->sums[j][i - 1] - cover->sums[j - 1][i - 1];
    return cover;
}

static int hidden_by(const Cover *cover, Box box)
{
    const Box frame = cover->frame;
    const double margin = 3;
    const int left = cell_of(box.x - margin - frame.x, frame.width);
    const int right = cell_of(box.x + box.width + margin - frame.x, frame.width) + 1;
    const int top = cell_of(box.y - margin - frame.y, frame.height);
    const int bottom = cell_of(box.y + box.height + margin - frame.y, frame.height) + 1;
    return cover->sums[bottom][right] - cover->sums[top][right] - cover->sums[bottom][left] +
           cover->sums[top][left];
}

static Box box_at(Box box, Box frame, const double place[2])
{
    box.x = frame.x + INSET + place[0] * (frame.width - 2 * INSET - box.width);
    box.y = frame.y + INSET + place[1] * (frame.height - 2 * INSET - box.height);
    return box;
}

/* Tries the named places, and then those between them. Returns the part of the curves hidden. */
static double find_best(Legend *legend, const Cover *cover)
{
    const int named = COUNT_OF(PLACES), side = SLIDES + 1;
    int least = -1;
    for (int k = 0; k < named + side * side && least != 0; k++) {
        const int row = (k - named) / side, column = (k - named) % side;
        const double between[2] = {1 - (double)column / SLIDES, (double)row / SLIDES};
        const Box box = box_at(legend->box, cover->frame, k < named ? PLACES[k] : between);
        const int hidden = hidden_by(cover, box);
        if (least < 0 || hidden < least) {
            least = hidden;
            legend->box = box;
        }
    }
    return least / fmax(cover->sums[CELLS][CELLS], 1);
}

static void arrange(Legend *legend, int entries, double columns)
{
    legend->rows = (int)ceil(entries / fmin(fmax(columns, 1), entries));
    legend->box.width =
        ceil((double)entries / legend->rows) * legend->column_width - 2 * GAP + 2 * PADDING;
    legend->box.height = legend->rows * legend->row_height + PADDING;
}

Legend legend_lay_out(const LegendChoice *choice, const Series *series, int count, cairo_t *cairo,
                      Box frame, const Axis axes[GRAPH_AXES], double below, double beside)
{
    Legend legend = {.place = choice->place};
    int entries = 0;
    for (int k = 0; k < count && choice->place != LEGEND_OFF; k++) {
        if (!is_listed(&series[k]))
            continue;
        const Extent extent = canvas_label_extent(cairo, series[k].label);
        legend.column_width = fmax(legend.column_width, SAMPLE + 3 * GAP + extent.width);
        legend.row_height = fmax(legend.row_height, extent.above + extent.below + 4);
        entries++;
    }
    if (entries == 0)
        return (Legend){.place = LEGEND_OFF};
    const double rows = fmax(floor((frame.height - 2 * INSET - PADDING) / legend.row_height), 1);
    arrange(&legend, entries, choice->columns ? choice->columns : ceil(entries / rows));
    if (legend.place == LEGEND_AUTO || legend.place == LEGEND_BEST) {
        Cover *cover = cover_create(series, count, frame, axes);
        const bool fits =
            find_best(&legend, cover) <= TOLERATED && legend.box.width + 2 * INSET <= frame.width;
        free(cover);
        legend.place = fits || legend.place == LEGEND_BEST    ? LEGEND_BEST
                       : legend.box.width < 0.3 * frame.width ? LEGEND_OUTSIDE
                                                              : LEGEND_BELOW;
    }
    if (legend.place == LEGEND_OUTSIDE) {
        legend.box.x = frame.x + frame.width + beside + INSET;
        legend.box.y = frame.y;
    } else if (legend.place == LEGEND_BELOW) {
        if (!choice->columns)
            arrange(&legend, entries, floor((frame.width + GAP) / legend.column_width));
        legend.box.x =
            frame.x + fmin((frame.width - legend.box.width) / 2, frame.width - legend.box.width);
        legend.box.y = frame.y + frame.height + below + PADDING;
    } else if (legend.place == LEGEND_AT) {
        legend.box.x = frame.x + choice->at[0] * frame.width;
        legend.box.y = frame.y + (1 - choice->at[1]) * frame.height;
    } else if (legend.place != LEGEND_BEST) {
        legend.box = box_at(legend.box, frame, PLACES[legend.place - LEGEND_UPPER_RIGHT]);
    }
    return legend;
}

void legend_draw(const Legend *legend, const Series *series, int count, cairo_t *cairo)
{
    if (legend->place == LEGEND_OFF)
        return;
    const Box box = legend->box;
    cairo_save(cairo);
    if (legend->place != LEGEND_OUTSIDE && legend->place != LEGEND_BELOW) {
        cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
        canvas_backing(cairo, 0.88);
        cairo_fill_preserve(cairo);
        canvas_colour(cairo, COLOUR_FAINT);
        cairo_set_line_width(cairo, 0.8);
        cairo_stroke(cairo);
    }
    for (int k = 0, entry = 0; k < count; k++) {
        if (!is_listed(&series[k]))
            continue;
        const int column = entry / legend->rows, row = entry % legend->rows;
        const double x = box.x + PADDING + column * legend->column_width;
        const double y = box.y + PADDING / 2 + (row + 0.5) * legend->row_height;
        entry++;
        cairo_move_to(cairo, x, y);
        cairo_line_to(cairo, x + SAMPLE, y);
        curve_style_stroke(cairo, &series[k].style);
        curve_style_mark(cairo, &series[k].style, x + SAMPLE / 2, y);
        canvas_colour(cairo, COLOUR_INK);
        canvas_label(cairo, x + SAMPLE + GAP, y, 0, 0.42, series[k].label);
    }
    cairo_restore(cairo);
}
