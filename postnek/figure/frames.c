/* A first pass over the dumps finds the ranges, which are then set as if the user had given them.
 */
#include "postnek/figure/frames.h"

#include "base/memory.h"
#include "postnek/figure/panel.h"
#include "postnek/figure/paper.h"
#include "postnek/figure/picture.h"
#include "postnek/plots/chart_choice.h"
#include "postnek/scenes/drawing.h"

typedef struct {
    double low, high;
} Bounds;

static const Bounds NO_BOUNDS = {INFINITY, -INFINITY};

/* A panel that has dumps. */
typedef struct {
    Post *post;
    Plot plot; /* as it was, with its dump */
    int dump;
    Bounds *values;   /* [layer] */
    Bounds bounds[3]; /* of the mesh */
    bool moves;
    Bounds axes[GRAPH_AXES]; /* of a chart */
    Bounds flat_level;       /* of its curves that are level, to which the axes add a wide margin */
    int own_axis;            /* that those are read from */
} Reel;

typedef struct {
    Post *post, *leader;
    int reel_count, frame_count;
    Reel reels[MAX_PANELS];
    int *dumps; /* [frame_count], of the leader */
} Shoot;

static void widen(Bounds *bounds, double a, double b)
{
    *bounds = (Bounds){fmin(bounds->low, fmin(a, b)), fmax(bounds->high, fmax(a, b))};
}

static bool has_dumps(const Post *post)
{
    return post->dataset && post->dataset->dumps.count > 0;
}

Post *frames_leader(Post *post, Error *error)
{
    Post *leader = post;
    for (int k = 0; k < figure_panel_count(post); k++) {
        Post *panel = figure_panel(post, k, error);
        if (!panel && !figure_panel_is_empty(post, k))
            return NULL;
        if (panel && has_dumps(panel) && (!has_dumps(leader) || leader->dataset->dumps.count == 1))
            leader = panel;
    }
    return post_ready(leader, error) && dataset_need_results(leader->dataset, error) ? leader
                                                                                     : NULL;
}

/* Fills dumps[], unless it is NULL. The files round their times, so the span is taken a little
 * wider. */
static int choose_dumps(const Post *leader, const FramePlan *plan, int *dumps)
{
    const DumpList *list = &leader->dataset->dumps;
    int count = 0, within = 0;
    for (int k = 0; k < list->count; k++) {
        const double time = list->entries[k].header.time, slack = 1e-7 * fabs(time);
        if (list->entries[k].readable &&
            (time + slack < plan->span[0] || time - slack > plan->span[1]))
            continue;
        if (!list->entries[k].readable && isfinite(plan->span[0]) + isfinite(plan->span[1]) > 0)
            continue;
        if (within++ % plan->every != 0)
            continue;
        if (dumps)
            dumps[count] = k;
        count++;
    }
    return count;
}

int frames_count(const Post *leader, const FramePlan *plan)
{
    return choose_dumps(leader, plan, NULL);
}

static double time_of(const Shoot *shoot, int frame)
{
    return shoot->leader->dataset->dumps.entries[shoot->dumps[frame]].header.time;
}

static bool load_frame(const Shoot *shoot, int frame, Error *error)
{
    for (const Reel *reel = shoot->reels; reel < shoot->reels + shoot->reel_count; reel++) {
        const Dataset *dataset = reel->post->dataset;
        const int dump =
            reel->post == shoot->leader
                ? shoot->dumps[frame]
                : dump_list_nearest(&dataset->dumps, time_of(shoot, frame), dataset->current);
        if ((dump != dataset->current || !dataset->snapshot) && !post_load(reel->post, dump, error))
            return false;
    }
    return true;
}

static bool survey_scene(Reel *reel, Error *error)
{
    const Snapshot *snapshot = reel->post->dataset->snapshot;
    int count = 0;
    Drawing *drawings = drawings_list(reel->post, &count);
    const bool ok = drawings_prepare(reel->post, drawings, count, error);
    for (const Drawing *drawing = drawings; ok && drawing < drawings + count; drawing++)
        if (drawing->quantity && drawing->summary.minimum <= drawing->summary.maximum)
            widen(&reel->values[drawing->number - 1], drawing->summary.minimum,
                  drawing->summary.maximum);
    free(drawings);
    for (int c = 0; c < 3; c++) {
        const Bounds before = reel->bounds[c];
        reel->moves |= before.low <= before.high &&
                       (before.low != snapshot->low[c] || before.high != snapshot->high[c]);
        widen(&reel->bounds[c], snapshot->low[c], snapshot->high[c]);
    }
    return ok;
}

static Bounds own_curves(Post *post)
{
    Chart chart = {0};
    Error none;
    Bounds bounds = NO_BOUNDS;
    const bool built = chart_build(post, &chart, &none);
    for (int row = 0; built && row < chart.table.row_count; row++)
        for (int column = chart.first_curve; column < chart.table.names.count; column++)
            widen(&bounds, data_table_row(&chart.table, row)[column], NAN);
    data_table_clear(&chart.table);
    return bounds;
}

static void survey_chart(Reel *reel)
{
    const Axis *axes = reel->post->shown.axes;
    const Bounds own = own_curves(reel->post);
    const bool level = own.low <= own.high && own.high - own.low <= 1e-9 * fabs(own.high);
    reel->own_axis =
        reel->post->plot.layer.curve.style.side == CURVE_SIDE_RIGHT ? AXIS_RIGHT : AXIS_Y;
    for (int a = 0; a < GRAPH_AXES; a++)
        if (!level || a != reel->own_axis)
            widen(&reel->axes[a], axis_value(&axes[a], 0), axis_value(&axes[a], 1));
    if (level)
        widen(&reel->flat_level, own.low, own.high);
}

/* A chart's axes are known once it has been drawn, which a few pixels suffice for. */
static bool survey(Shoot *shoot, Error *error)
{
    Post *post = shoot->post;
    bool ok = true, drawn = false;
    for (Reel *reel = shoot->reels; ok && reel < shoot->reels + shoot->reel_count; reel++) {
        const bool chart = chart_is_wanted(reel->post);
        if (chart && !drawn) {
            cairo_surface_t *scratch = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
            cairo_surface_set_device_scale(scratch, 0.1, 0.1);
            drawn = ok =
                canvas_paint(scratch, post->width, post->height, picture_fill, post, error);
            cairo_surface_destroy(scratch);
        }
        if (ok && chart && reel->post->shown.kind == SHOWN_CHART)
            survey_chart(reel);
        else if (ok && !chart)
            ok = survey_scene(reel, error);
    }
    return ok;
}

static void fix_ranges(Reel *reel, bool is_film)
{
    Plot *plot = &reel->post->plot;
    const bool awaits = plot_awaits_layer(plot);
    for (int k = 0; k <= plot->held_count; k++) {
        ColourChoice *colours = &plot_layer(plot, k)->colours;
        const Bounds values = reel->values[k];
        ColourScale scale;
        if (colours->has_range || values.low > values.high)
            continue;
        colour_scale_set(&scale, colours, values.low, values.high, 0);
        colours->has_range = true;
        colours->low = scale.low;
        colours->high = scale.high;
    }
    plot->layer.hidden |= awaits && !chart_is_wanted(reel->post);
    for (int c = 0; is_film && reel->moves && !reel->plot.camera.has_region && c < 3; c++) {
        plot->camera.has_region = true;
        plot->camera.low[c] = reel->bounds[c].low;
        plot->camera.high[c] = reel->bounds[c].high;
    }
    Bounds *own = &reel->axes[reel->own_axis];
    if (own->low < own->high && reel->flat_level.low <= reel->flat_level.high)
        widen(own, reel->flat_level.low, reel->flat_level.high);
    else if (reel->flat_level.low < reel->flat_level.high)
        *own = reel->flat_level;
    for (int a = 0; a < GRAPH_AXES; a++)
        for (int end = 0; end < 2 && reel->axes[a].low < reel->axes[a].high; end++) {
            AxisChoice *axis = &plot->chart.axes[a];
            if (!axis->has_end[end])
                axis->ends[end] = end ? reel->axes[a].high : reel->axes[a].low;
            axis->has_end[end] = true;
        }
}

/* Ends the span at the frame's time; or, if the history has not begun by then, at a later frame's.
 */
static void grow_history(const Shoot *shoot, const Reel *reel, int frame)
{
    Plot *plot = &reel->post->plot;
    const Plot *whole = &reel->plot;
    if (plot->layer.format != FORMAT_HISTORY || plot->cleared)
        return;
    plot->has_span = true;
    plot->span[0] = whole->has_span ? whole->span[0] : -INFINITY;
    for (; frame <= shoot->frame_count; frame++) {
        const double time = frame < shoot->frame_count ? time_of(shoot, frame) : INFINITY;
        plot->span[1] = fmin(time + 1e-7 * fabs(time), whole->has_span ? whole->span[1] : INFINITY);
        if (own_curves(reel->post).low < INFINITY)
            break;
    }
}

static bool may_go_on(const FramePlan *plan, Error *error)
{
    return !plan->stop || !*plan->stop || error_failure(error, "the frames were interrupted");
}

static bool save_all(Shoot *shoot, const FramePlan *plan, Error *error)
{
    Post *post = shoot->post;
    const double given[2] = {post->width, post->height};
    double size[2];
    bool ok = picture_size(post, &size[0], &size[1], error);
    post->width = size[0], post->height = size[1];
    for (int frame = 0; ok && frame < shoot->frame_count; frame++)
        ok = may_go_on(plan, error) && load_frame(shoot, frame, error) && survey(shoot, error);
    post->width = given[0], post->height = given[1];
    for (int k = 0; ok && k < shoot->reel_count; k++)
        fix_ranges(&shoot->reels[k], plan->is_film);
    ok = ok && picture_size(post, &size[0], &size[1], error);
    post->width = size[0], post->height = size[1];
    for (int frame = 0; ok && frame < shoot->frame_count; frame++) {
        char *path = plan->name(plan->context, frame, shoot->dumps[frame]);
        ok = may_go_on(plan, error) && load_frame(shoot, frame, error);
        for (int k = 0; ok && plan->is_film && k < shoot->reel_count; k++)
            grow_history(shoot, &shoot->reels[k], frame);
        ok = ok && picture_save(post, path, error);
        free(path);
    }
    post->width = given[0], post->height = given[1];
    return ok;
}

static void begin_reel(Reel *reel, Post *post)
{
    *reel = (Reel){post,
                   post->plot,
                   post->dataset->current,
                   NEW_ARRAY(Bounds, post->plot.held_count + 1),
                   .bounds = {NO_BOUNDS, NO_BOUNDS, NO_BOUNDS},
                   .axes = {NO_BOUNDS, NO_BOUNDS, NO_BOUNDS},
                   .flat_level = NO_BOUNDS};
    for (int k = 0; k <= post->plot.held_count; k++)
        reel->values[k] = NO_BOUNDS;
    post->plot = plot_copy(&reel->plot);
    post->in_series = true;
}

static bool end_reel(Reel *reel, Error *error)
{
    Post *post = reel->post;
    plot_reset(&post->plot);
    post->plot = reel->plot;
    post->in_series = post->paths_known = false;
    free(reel->values);
    return post->dataset->current == reel->dump || post_load(post, reel->dump, error);
}

bool frames_save(Post *post, const FramePlan *plan, Error *error)
{
    Post *leader = frames_leader(post, error);
    if (!leader)
        return false;
    Shoot *shoot = NEW(Shoot);
    shoot->post = post;
    shoot->leader = leader;
    shoot->dumps = NEW_ARRAY(int, leader->dataset->dumps.count);
    shoot->frame_count = choose_dumps(leader, plan, shoot->dumps);
    for (int k = 0; k < figure_panel_count(post); k++) {
        Post *panel = figure_panel(post, k, error);
        if (panel && has_dumps(panel))
            begin_reel(&shoot->reels[shoot->reel_count++], panel);
    }
    const Crop crop = post->figure.crop;
    post->figure.crop = CROP_OFF;
    bool ok = save_all(shoot, plan, error);
    post->figure.crop = crop;
    for (int k = 0; k < shoot->reel_count; k++) {
        Error second;
        ok = end_reel(&shoot->reels[k], ok ? error : &second) && ok;
    }
    free(shoot->dumps);
    free(shoot);
    return ok;
}
