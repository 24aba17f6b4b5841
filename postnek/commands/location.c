#include "postnek/commands/location.h"

#include "base/memory.h"
#include "postnek/commands/arguments.h"
#include "postnek/plots/site.h"
#include "postnek/scenes/scene_page.h"

static bool run_point(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    if (!call_points(call, 1, &plot->point, error))
        return false;
    plot->has_point = true;
    plot->history[0] = '\0';
    return true;
}

static bool run_line(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    Line line;
    if (!call_points(call, 2, line.ends, error))
        return false;
    if (vector_distance(line.ends[0], line.ends[1]) == 0)
        return error_input(error, NULL, 0,
                           "the line's ends are the same point; give two different ones");
    plot->line_count = call->command->tag ? plot->line_count : 0;
    plot->lines = memory_grow(plot->lines, (size_t)plot->line_count, sizeof line);
    plot->lines[plot->line_count++] = line;
    plot->layer.course.average.kind = AVERAGE_OFF;
    plot->layer.course.cut_normal = (Vector){{0}};
    if (post->dataset->snapshot->dim == 2)
        plot->layer.site = (Site){0};
    return true;
}

static bool set_site(const Call *call, const Site *site, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    if (post->dataset->snapshot->dim == 2 && !site_is_of_faces(site))
        return error_input(error, post->dataset->name, 0,
                           "is 2-D, and '%s' needs a 3-D mesh; leave it out", call->command->name);
    if (!site_check(post, site, error) ||
        (site->kind == SITE_ISOSURFACE && !post_quantity(post, site->text, error)))
        return false;
    call_layer(call)->site = *site;
    return true;
}

static bool run_plane(const Call *call, Error *error)
{
    Site site = {.kind = SITE_PLANES};
    int axis = 0;
    if (!post_ready(call->context, error) || !call_choice(call, 0, "x|y|z", &axis, error))
        return false;
    const Snapshot *snapshot = ((Post *)call->context)->dataset->snapshot;
    for (int k = 0; k < call->count; k++) {
        const bool is_axis = call_choice(call, k, "x|y|z", &axis, error);
        int next = 0;
        if (is_axis && k + 1 < call->count && !call_choice(call, k + 1, "x|y|z", &next, error))
            continue;
        if (site.plane_count == MAX_PLANES)
            return error_input(error, NULL, 0, "a plot can have %d planes; use 'hold' for more",
                               MAX_PLANES);
        Plane *plane = &site.planes[site.plane_count++];
        *plane =
            (Plane){.axis = axis, .position = (snapshot->low[axis] + snapshot->high[axis]) / 2};
        if (fabs(plane->position) < 1e-6 * snapshot_size(snapshot))
            plane->position = 0;
        if (!is_axis && !call_number(call, k, &plane->position, error))
            return false;
    }
    return set_site(call, &site, error);
}

static bool run_slice(const Call *call, Error *error)
{
    Post *post = call->context;
    Site site = {.plane_count = 1};
    if (!post_ready(post, error))
        return false;
    const Snapshot *snapshot = post->dataset->snapshot;
    if (snapshot->dim == 2)
        return error_input(error, post->dataset->name, 0,
                           "is 2-D, and a slice needs a 3-D mesh; 'line' and 'format profile' give "
                           "the values along a line");
    Summary met;
    if (!call_plane(call, &site.planes[0], error) || !site_check(post, &site, error) ||
        !site_summarise(post, &site, "x", &met, error))
        return false;
    if (met.size == 0)
        return error_input(error, post->dataset->name, 0,
                           "this plane misses the mesh; choose a point inside it");
    const Site *old = &plot_chosen(&post->plot)->site;
    if (call->command->tag && old->kind == SITE_PLANES) {
        const int count = site_plane_count(old);
        if (count == MAX_PLANES)
            return error_input(error, NULL, 0, "a plot can have %d planes; use 'hold' for more",
                               MAX_PLANES);
        site.planes[count] = site.planes[0];
        site.plane_count = count + 1;
        for (int k = 0; k < count; k++)
            site.planes[k] = site_plane(old, snapshot, k);
    }
    return set_site(call, &site, error);
}

static bool run_view_face(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    const Site *site = &plot_chosen(&post->plot)->site;
    const Clipping *clipping = &post->plot.clipping;
    Camera *camera = &post->plot.camera;
    const bool of_cut = clipping->count > 0 &&
                        (site->kind != SITE_PLANES || site->plane_count == 0) &&
                        post->dataset->snapshot->dim == 3;
    if (site->kind != SITE_PLANES && !of_cut)
        return error_input(
            error, NULL, 0,
            "the chosen layer is not on a plane; choose one with 'plane' or 'slice' first");
    scene_angles_facing(of_cut ? (Plane){.axis = -1, .normal = plane_normal(clipping->planes[0])}
                               : site_plane(site, post->dataset->snapshot, 0),
                        &camera->azimuth, &camera->elevation);
    camera->has_angles = true;
    return true;
}

static bool run_faces(const Call *call, Error *error)
{
    Site site = {.kind = (SiteKind)call->command->tag};
    return call_setting(call, 0, site.text, error) && set_site(call, &site, error);
}

static bool run_isosurface(const Call *call, Error *error)
{
    Site site = {.kind = SITE_ISOSURFACE};
    Call formula = *call;
    formula.count--;
    return call_setting(&formula, 0, site.text, error) &&
           call_number(call, call->count - 1, &site.level, error) && set_site(call, &site, error);
}

const Command *location_commands(void)
{
    static const Command commands[] = {
        {"point", "X,Y[,Z]...", "For a value; a history takes the nearest history point", run_point,
         0},
        {"line", "X,Y[,Z] [X,Y[,Z]]...", "For a profile: its two ends", run_line, false},
        {"line add", "X,Y[,Z] [X,Y[,Z]]...", "One more line, for a set of profiles", run_line,
         true},
        {"plane", "x|y|z [POSITION...]", "Plot on planes: 'plane x 1 2 z 0'", run_plane, 0},
        {"slice", "X,Y,Z [NX,NY,NZ]...",
         "Plot on the plane with this point and normal, or through three points", run_slice, false},
        {"slice add", "X,Y,Z [NX,NY,NZ]...", "One more plane in the same layer", run_slice, true},
        {"view face", "", "Look straight at the layer's plane, or else at the cut", run_view_face,
         0},
        {"walls", "", "Plot on all walls", run_faces, SITE_WALLS},
        {"boundaries", "[NAME]", "Plot on all boundaries, or on a named one", run_faces,
         SITE_BOUNDARIES},
        {"isosurface", "QUANTITY VALUE...", "Plot on the surface where a quantity has a value",
         run_isosurface, 0},
        {0},
    };
    return commands;
}

void site_commands_write(const Post *post, const Site *site, FILE *stream)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    /* In 2-D a held layer makes no use of its site, and would only pass it to the next. */
    if (snapshot->dim == 2 && (site->kind == SITE_PLANES || site != &post->plot.layer.site))
        return;
    if (site->kind == SITE_PLANES && site->plane_count == 0 && post->plot.held_count == 0)
        return;
    for (int k = 0; site_is_slanted(site) && k < site->plane_count; k++) {
        fputs(k == 0 ? "slice" : "slice add", stream);
        write_plane(stream, 3, site->planes[k]);
        fputc('\n', stream);
    }
    if (site_is_slanted(site))
        return;
    fputs(phrase_choice("plane|walls|boundaries|isosurface", site->kind).text, stream);
    for (int k = 0; site->kind == SITE_PLANES && k < site_plane_count(site); k++) {
        fprintf(stream, " %c", "xyz"[site_plane(site, snapshot, k).axis]);
        write_number(stream, site_plane(site, snapshot, k).position);
    }
    if (*site->text)
        write_word(stream, site->text);
    if (site->kind == SITE_ISOSURFACE)
        write_number(stream, site->level);
    fputc('\n', stream);
}

void location_commands_write(const Post *post, FILE *stream)
{
    const Plot *plot = &post->plot;
    const int dim = post->dataset->snapshot->dim;
    if (plot->has_point) {
        fputs("point", stream);
        write_point(stream, dim, plot->point);
        fputc('\n', stream);
    }
    for (int k = 0; k < plot->line_count; k++) {
        fputs("line add", stream);
        write_point(stream, dim, plot->lines[k].ends[0]);
        write_point(stream, dim, plot->lines[k].ends[1]);
        fputc('\n', stream);
    }
}
