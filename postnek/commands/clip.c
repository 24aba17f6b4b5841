#include "postnek/commands/clip.h"

#include "postnek/commands/arguments.h"
#include "postnek/plots/site.h"

/* As an axis with a sign and a position, or else as call_plane reads it. */
static bool read_plane(const Call *call, Plane *plane, Error *error)
{
    const Snapshot *snapshot = ((Post *)call->context)->dataset->snapshot;
    int word = 0;
    if (!call_choice(call, 0, "x|y|z|-x|-y|-z|+x|+y|+z", &word, error))
        return call_plane(call, plane, error);
    const int axis = word % 3;
    Vector point = {{0}}, normal = {{0}};
    point.x[axis] = (snapshot->low[axis] + snapshot->high[axis]) / 2;
    normal.x[axis] = word / 3 == 1 ? -1 : 1;
    if (call->count > 2)
        return error_input(error, NULL, 0,
                           "%s: give one position, as in 'clip x 0.5' or 'clip -x 0.5'; 'clip add' "
                           "adds another plane",
                           call->command->name);
    if (axis >= snapshot->dim)
        return error_input(error, NULL, 0, "a 2-D mesh has no z; clip it in x or y");
    if (!call_number(call, 1, &point.x[axis], error))
        return false;
    *plane = plane_through(point, normal);
    return true;
}

static bool run_clip(const Call *call, Error *error)
{
    Post *post = call->context;
    Clipping *clipping = &post->plot.clipping;
    const int count = call->command->tag ? clipping->count : 0;
    Plane plane = {0};
    double reach[2];
    if (!post_ready(post, error) || !read_plane(call, &plane, error))
        return false;
    if (count == MAX_CLIPS)
        return error_input(error, NULL, 0,
                           "there can be %d clipping planes; 'clip off' removes them", MAX_CLIPS);
    site_plane_reach(post->dataset->snapshot, plane, reach);
    if (!(plane.position > reach[0] && plane.position < reach[1]))
        return error_input(
            error, post->dataset->name, 0,
            "the plane %s = %g would take away %s of the mesh; choose one between %g and %g",
            direction_label(plane_normal(plane)).text, plane.position,
            plane.position <= reach[0] ? "all" : "none", reach[0], reach[1]);
    clipping->planes[count] = plane;
    clipping->count = count + 1;
    return true;
}

static bool run_off(const Call *call, Error *error)
{
    (void)error;
    ((Post *)call->context)->plot.clipping.count = 0;
    return true;
}

static bool run_corner(const Call *call, Error *error)
{
    return call_switch(call, 0, &((Post *)call->context)->plot.clipping.corner, error);
}

static bool run_cut(const Call *call, Error *error)
{
    Clipping *clipping = &((Post *)call->context)->plot.clipping;
    bool shown = !clipping->cut_off;
    const bool ok = call_switch(call, 0, &shown, error);
    clipping->cut_off = !shown;
    return ok;
}

#define PLANE_USAGE "x|y|z|-x|-y|-z|X,Y,Z [POSITION|NX,NY,NZ...]"

const Command *clip_commands(void)
{
    static const Command commands[] = {
        {"clip", PLANE_USAGE, "Take away the side of a plane that its normal points to: 'clip x 2'",
         run_clip, false},
        {"clip add", PLANE_USAGE, "One more clipping plane", run_clip, true},
        {"clip off", "", "Remove the clipping planes", run_off, 0},
        {"clip corner", "on|off", "Take away only what lies beyond all of the planes", run_corner,
         0},
        {"clip cut", "on|off", "Show the quantity on the cut, or leave that open", run_cut, 0},
        {0},
    };
    return commands;
}

void clip_commands_write(const Post *post, FILE *stream)
{
    const Clipping *clipping = &post->plot.clipping;
    for (int k = 0; k < clipping->count; k++) {
        fputs("clip add", stream);
        write_plane(stream, post->dataset->snapshot->dim, clipping->planes[k]);
        fputc('\n', stream);
    }
    fputs(clipping->count > 1 && clipping->corner ? "clip corner on\n" : "", stream);
    fputs(clipping->count > 0 && clipping->cut_off ? "clip cut off\n" : "", stream);
}
