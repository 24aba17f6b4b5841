#include "postnek/figure/layout.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/figure/chart_page.h"
#include "postnek/figure/panel.h"
#include "postnek/plots/page.h"
#include "postnek/scenes/scene_page.h"

static const double GAP = 12, LETTER_ROOM = 22;
/* Heights of frames, as parts of their widths. A chart takes that of a scene beside it if it can.
 */
static const double CHART_SHAPE = 0.72, LOWEST_CHART = 0.2, FLATTEST_CHART = 0.45,
                    TALLEST_PANEL = 1.5, TALLEST_PLOT = 4;

typedef struct {
    int number;
    Post *post;
    ChartPage *chart;      /* NULL for a scene */
    int first[2], last[2]; /* its columns and rows */
    Insets insets;
    double size[2]; /* of its frame */
} Panel;

/* A column or a row. */
typedef struct {
    double before, after; /* the room for labels */
    double start, length; /* of the frames */
    double slack;         /* the part of that length which charts can do without */
    bool stretches;
} Band;

typedef struct {
    Post *post;
    cairo_t *cairo;
    bool lettered;
    int count;
    Panel panels[MAX_PANELS];
    int band_count[2];
    Band bands[2][MAX_PANELS]; /* the columns and the rows */
} Layout;

static void layout_clear(Layout *layout)
{
    for (int k = 0; k < layout->count; k++)
        chart_page_destroy(layout->panels[k].chart);
}

static bool add_panels(Layout *layout, double magnification, Error *error)
{
    Post *post = layout->post;
    const Figure *figure = &post->figure;
    const int columns = figure->rows > 0 ? figure->columns : 1;
    layout->band_count[0] = columns;
    layout->band_count[1] = figure_panel_count(post) / columns;
    layout->lettered = figure->rows > 0 && figure->letters != LETTERS_OFF;
    for (int k = 0; k < figure_panel_count(post); k++) {
        if (figure_panel_is_empty(post, k))
            continue;
        Panel *panel = &layout->panels[layout->count++];
        *panel = (Panel){k, figure_panel(post, k, error), .first = {k % columns, k / columns}};
        for (int d = 0; d < 2; d++)
            panel->last[d] = panel->first[d] + figure->more[k][d];
        if (!panel->post)
            return false;
        const bool ok =
            curves_are_shown(panel->post)
                ? (panel->chart = chart_page_create(panel->post, magnification, error)) != NULL
                : post_ready(panel->post, error);
        if (!ok)
            return figure->rows > 0 && error_append(error, " (in panel %d)", k + 1);
    }
    return true;
}

/* What the frames of its columns or rows span. */
static double room_of(const Layout *layout, const Panel *panel, int d)
{
    const Band *first = &layout->bands[d][panel->first[d]],
               *last = &layout->bands[d][panel->last[d]];
    return last->start + last->length - first->start;
}

static bool measure(const Layout *layout, Panel *panel, double width, double height, Error *error)
{
    const Insets *insets = &panel->insets;
    panel->size[0] = width;
    panel->size[1] = height;
    double page[2] = {width + insets->left + insets->right, height + insets->top + insets->bottom};
    if (panel->chart) {
        panel->insets = chart_page_insets(panel->chart, layout->cairo, page[0], page[1]);
        return true;
    }
    if (!scene_measure(panel->post, layout->cairo, page, &panel->insets, error))
        return false;
    memcpy(panel->size, page, sizeof page);
    return true;
}

static void take_insets(Layout *layout)
{
    for (int d = 0; d < 2; d++)
        for (Band *band = layout->bands[d]; band < layout->bands[d] + layout->band_count[d]; band++)
            band->before = band->after = 0;
    for (const Panel *panel = layout->panels; panel < layout->panels + layout->count; panel++) {
        const Insets *insets = &panel->insets;
        const double sides[2][2] = {{insets->left, insets->right}, {insets->top, insets->bottom}};
        for (int d = 0; d < 2; d++) {
            Band *first = &layout->bands[d][panel->first[d]],
                 *last = &layout->bands[d][panel->last[d]];
            first->before =
                fmax(first->before, fmax(sides[d][0], layout->lettered * (LETTER_ROOM + 6 * !d)));
            last->after = fmax(last->after, sides[d][1]);
        }
    }
}

/* Puts the bands one after another, and returns how far they reach. */
static double stack(Layout *layout, int d, double start)
{
    double at = start;
    for (Band *band = layout->bands[d]; band < layout->bands[d] + layout->band_count[d]; band++) {
        band->start = at + band->before;
        at = band->start + band->length + band->after + GAP;
    }
    return at - GAP - start;
}

/* Charts take up what is to spare. What is lacking comes from them too, since a scene that
 * is lower is also narrower; and only then from all bands. */
static void fill(Layout *layout, int d, double start, double length)
{
    Band *bands = layout->bands[d], *end = bands + layout->band_count[d];
    double spare = length - stack(layout, d, start), slack = 0, total = 0;
    for (const Band *band = bands; band < end; band++)
        slack += band->slack;
    const double taken = fmin(fmax(-spare, 0), slack);
    for (Band *band = bands; taken > 0 && band < end; band++) {
        const double share = band->slack * taken / slack;
        band->length -= share;
        band->slack -= share;
    }
    spare += taken;
    for (const Band *band = bands; band < end; band++)
        total += spare < 0 || band->stretches ? band->length : 0;
    for (Band *band = bands; band < end; band++)
        if (spare < 0 || band->stretches)
            band->length = fmax(band->length * (1 + spare / total), SMALLEST_FRAME);
    stack(layout, d, start + fmax(length - stack(layout, d, start), 0) / 2);
}

static bool suit_rows(Layout *layout, Error *error)
{
    const double width = layout->bands[0][0].length;
    const double tallest = figure_panel_count(layout->post) > 1 ? TALLEST_PANEL : TALLEST_PLOT;
    for (int row = 0; row < layout->band_count[1]; row++) {
        Band *band = &layout->bands[1][row];
        double scenes = 0;
        bool charts = false;
        for (Panel *panel = layout->panels; panel < layout->panels + layout->count; panel++) {
            if (panel->first[1] != row || panel->last[1] != row)
                continue;
            charts = charts || panel->chart;
            if (!panel->chart &&
                !measure(layout, panel, room_of(layout, panel, 0), tallest * width, error))
                return false;
            scenes = panel->chart ? scenes : fmax(scenes, panel->size[1]);
        }
        band->length =
            scenes == 0 ? CHART_SHAPE * width : fmax(scenes, charts * FLATTEST_CHART * width);
        band->slack = scenes == 0 ? (CHART_SHAPE - LOWEST_CHART) * width : 0;
        /* A chart keeps to the height of a scene beside it, unless paper must be filled. */
        band->stretches = (charts && layout->post->figure.paper[1] > 0) || scenes == 0 ||
                          scenes > 0.99 * tallest * width;
    }
    return true;
}

/* The labels depend on the frames, and the frames fill what the labels leave. A page with no height
 * gets the one that suits. */
static bool arrange(Layout *layout, Box *page, Error *error)
{
    const bool suits = page->height == 0;
    for (int column = 0; column < layout->band_count[0]; column++)
        layout->bands[0][column] = (Band){.length = 100, .stretches = true};
    for (int pass = 0; pass < 4; pass++) {
        take_insets(layout);
        fill(layout, 0, page->x, page->width);
        if (pass < 3 && !suit_rows(layout, error))
            return false;
        if (suits)
            page->height = stack(layout, 1, page->y);
        else
            fill(layout, 1, page->y, page->height);
        for (Panel *panel = layout->panels; pass < 3 && panel < layout->panels + layout->count;
             panel++)
            if (!measure(layout, panel, room_of(layout, panel, 0), room_of(layout, panel, 1),
                         error))
                return false;
    }
    return true;
}

static bool draw_panel(const Layout *layout, const Panel *panel, Error *error)
{
    FigureStore *store = layout->post->store;
    cairo_t *cairo = layout->cairo;
    const Band *column = &layout->bands[0][panel->first[0]];
    Box frame = {column->start, layout->bands[1][panel->first[1]].start, room_of(layout, panel, 0),
                 room_of(layout, panel, 1)};
    double origin[2] = {0, 0};
    if (panel->chart) {
        chart_page_draw(panel->chart, cairo, frame);
    } else {
        const Insets *insets = &panel->insets;
        const double shrink =
            fmin(1, fmin(frame.width / panel->size[0], frame.height / panel->size[1]));
        frame.width = shrink * panel->size[0];
        frame.height = shrink * panel->size[1];
        origin[0] = frame.x - insets->left;
        origin[1] = frame.y - insets->top;
        cairo_save(cairo);
        cairo_translate(cairo, origin[0], origin[1]);
        const bool ok = scene_draw(panel->post, cairo, frame.width + insets->left + insets->right,
                                   frame.height + insets->top + insets->bottom, error);
        cairo_restore(cairo);
        if (!ok)
            return false;
    }
    store->frames[panel->number] = frame;
    if (panel->post == layout->post)
        memcpy(store->origin, origin, sizeof origin);
    const char first = layout->post->figure.letters == LETTERS_UPPER ? 'A' : 'a';
    canvas_colour(cairo, COLOUR_INK);
    if (layout->lettered)
        canvas_text(cairo, column->start - column->before, frame.y - TITLE_RISE, 0, 0,
                    phrase_format("(%c)", first + (int)(panel - layout->panels)).text);
    return true;
}

/* Of the places that no panel takes, for the pointer. */
static void note_empty_frames(const Layout *layout)
{
    const int columns = layout->band_count[0];
    Box *frames = layout->post->store->frames;
    for (int k = 0; k < columns * layout->band_count[1]; k++) {
        const Band *column = &layout->bands[0][k % columns], *row = &layout->bands[1][k / columns];
        frames[k] = (Box){column->start, row->start, column->length, row->length};
    }
    for (const Panel *panel = layout->panels; panel < layout->panels + layout->count; panel++)
        for (int row = panel->first[1]; row <= panel->last[1]; row++)
            for (int column = panel->first[0]; column <= panel->last[0]; column++)
                frames[row * columns + column] = (Box){0};
}

bool layout_draw(Post *post, cairo_t *cairo, Box page, double magnification, Error *error)
{
    Layout layout = {.post = post, .cairo = cairo};
    bool ok = add_panels(&layout, magnification, error) && arrange(&layout, &page, error);
    Phrase notes = {""};
    note_empty_frames(&layout);
    for (const Panel *panel = layout.panels; ok && panel < layout.panels + layout.count; panel++) {
        ok = draw_panel(&layout, panel, error);
        if (panel->chart && *panel->chart->note.text)
            notes = phrase_format("%s%s%s", notes.text, *notes.text ? "\n" : "",
                                  panel->chart->note.text);
    }
    if (ok && *notes.text && strcmp(notes.text, post->store->note.text) != 0)
        post_remark(post, notes.text);
    post->store->note = notes;
    layout_clear(&layout);
    return ok;
}

bool layout_height(Post *post, cairo_t *cairo, double width, double magnification, double *height,
                   Error *error)
{
    Layout layout = {.post = post, .cairo = cairo};
    Box page = {.width = width};
    const bool ok = add_panels(&layout, magnification, error) && arrange(&layout, &page, error);
    *height = page.height;
    layout_clear(&layout);
    return ok;
}
