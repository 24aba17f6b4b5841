/* The usual conventions, by what drives the flow:
 *
 *   a forced flow rate    U = Q l / V over a period l       L = 4 V / (area of the walls)
 *   an inlet              U = Q / A, or the free stream's   L = a body's size, or else 4 A / P
 *   a moving wall         U = its speed                     L = the gap, or the wall's length
 *   the initial velocity  U = its largest
 *
 * 4 A / P is the hydraulic diameter. Only walls count in the wetted perimeter P, so a part between
 * planes of symmetry has the diameter of the whole. */
#include "prenek/numbers/flow_scales.h"

#include "prenek/numbers/flow_faces.h"
#include "prenek/skin.h"

static const char *const NO_LENGTH = "the mesh has no duct, body or gap that would give one";

static FlowScales both_unknown(const char *reason)
{
    return (FlowScales){scale_unknown(reason), scale_unknown(reason)};
}

/* By Gauss's theorem, for the vector (x, 0, 0). */
static double fluid_volume(const FlowFaces *faces)
{
    double volume = 0;
    for (int k = 0; k < faces->all.count; k++) {
        const Samples samples = surface_sample(&faces->gauge, faces->all.items[k]);
        for (int p = 0; p < FACE_SAMPLES; p++)
            volume += samples.area[p] * samples.x[0][p] * samples.normal[p].x[0];
    }
    return volume;
}

/* 0 if the fluid is not periodic along that axis. */
static double period_along(const FlowFaces *faces, int axis)
{
    double length = 0;
    for (int k = 0; k < faces->all.count; k++) {
        const Affine *period = links_period(faces->gauge.draft->links, faces->all.items[k]);
        if (period && affine_turning(period) < 1e-12)
            length = fmax(length, fabs(period->shift.x[axis]));
    }
    return length;
}

/* Many would expect the height itself. */
static const char *plane_remark(const FlowFaces *faces)
{
    const Draft *draft = faces->gauge.draft;
    return draft_dim(draft) == 2 && !draft->session->settings.axisymmetric
               ? " (twice the height of a plane channel)"
               : "";
}

static Scale periodic_diameter(const FlowFaces *faces)
{
    if (faces->walls.count == 0 ||
        period_along(faces, 0) + period_along(faces, 1) + period_along(faces, 2) == 0)
        return scale_unknown(NO_LENGTH);
    return (Scale){4 * fluid_volume(faces) / surface_area(&faces->gauge, &faces->walls),
                   phrase_format("the hydraulic diameter, 4 x volume / area of the walls%s",
                                 plane_remark(faces))};
}

static FlowScales forced_scales(const FlowFaces *faces, const Settings *settings)
{
    const int axis = abs(settings->forced_flow_axis) - 1;
    const double period = axis < 3 ? period_along(faces, axis) : 0;
    if (period == 0)
        return both_unknown("FLOWAXIS is set, but the fluid is not periodic along it");
    const bool is_mean = settings->forced_flow_axis < 0;
    return (FlowScales){
        periodic_diameter(faces),
        {fabs(settings->flow_rate) * (is_mean ? 1 : period / fluid_volume(faces)),
         phrase_format("the mean speed, FLOWRATE%s", is_mean ? "" : " over the cross-section")}};
}

/* The largest extent along an axis, leaving out any along which the faces span all the fluid. */
static double body_size(const FlowFaces *faces, const FaceList *body, Vector domain)
{
    Vector low, high;
    surface_bounds(&faces->gauge, body, &low, &high);
    Vector extent = vector_minus(high, low);
    double size = 0;
    for (int d = 0; d < 3; d++)
        size = fmax(size, extent.x[d] < (1 - 1e-6) * domain.x[d] ? extent.x[d] : 0);
    const bool on_axis =
        faces->gauge.draft->session->settings.axisymmetric && low.x[1] <= 1e-9 * high.x[1];
    return on_axis ? fmax(size, 2 * high.x[1]) : size;
}

/* The width of what stands on a wall: its largest extent along the axes on which it has fluid at
 * both sides. There the normals n, which point out of the fluid, cancel, and the integral of x n is
 * minus its volume. A pin has two such axes. A rib across a duct has one and a recess none: they
 * belong to the duct's shape, and give 0. */
static double obstacle_width(const FlowFaces *faces, const FaceList *part)
{
    Vector low, high;
    surface_bounds(&faces->gauge, part, &low, &high);
    double net[3] = {0}, gross[3] = {0}, volume[3] = {0}, area = 0, width = 0;
    for (int k = 0; k < part->count; k++) {
        const Samples samples = surface_sample(&faces->gauge, part->items[k]);
        for (int p = 0; p < FACE_SAMPLES; p++) {
            area += samples.area[p];
            for (int d = 0; d < 3; d++) {
                const double shadow = samples.area[p] * samples.normal[p].x[d];
                net[d] += shadow;
                gross[d] += fabs(shadow);
                volume[d] -= shadow * (samples.x[d][p] - (low.x[d] + high.x[d]) / 2);
            }
        }
    }
    int axes = 0;
    for (int d = 0; d < 3; d++)
        if (gross[d] > 1e-3 * area && fabs(net[d]) < 0.1 * gross[d] && volume[d] > 0) {
            axes++;
            width = fmax(width, high.x[d] - low.x[d]);
        }
    return axes >= 2 ? width : 0;
}

/* The walls whose smooth surfaces have no vertex that is `open`. */
static FaceList inner_walls(const FlowFaces *faces, const bool *open)
{
    const Draft *draft = faces->gauge.draft;
    Skin *skin = skin_create(draft);
    bool *reaches = NEW_ARRAY(bool, skin->surface_count);
    for (SkinFace *item = skin->items; item < skin->items + skin->count; item++)
        reaches[item->surface] |=
            surface_touches(draft, &(FaceList){.count = 1, .items = &item->face}, open);
    FaceList inner = {0};
    for (int k = 0; k < faces->walls.count; k++) {
        const FaceRef face = faces->walls.items[k];
        const int item = skin->item_of[links_face_number(face)];
        if (item >= 0 && !reaches[skin->items[item].surface])
            face_list_add(&inner, face);
    }
    free(reaches);
    skin_destroy(skin);
    return inner;
}

/* Among the parts of `walls` that have no vertex that is `open`. */
static Scale largest_part(const FlowFaces *faces, const FaceList *walls, const bool *open,
                          bool on_wall)
{
    const Draft *draft = faces->gauge.draft;
    Vector low, high;
    cells_bounds(draft->cells, &low, &high);
    int count = 0, bodies = 0, best = 0;
    double largest = 0;
    FaceList *parts = surface_split(draft, walls, &count);
    for (int k = 0; k < count; k++) {
        if (surface_touches(draft, &parts[k], open))
            continue;
        const double size = on_wall ? obstacle_width(faces, &parts[k])
                                    : body_size(faces, &parts[k], vector_minus(high, low));
        bodies += size > 0;
        best = size > largest ? k : best;
        largest = fmax(largest, size);
    }
    Scale scale = scale_unknown(NO_LENGTH);
    if (largest > 0)
        scale = (Scale){largest,
                        phrase_format("the %s of %s, %s %s", on_wall ? "width" : "longest extent",
                                      surface_name(draft, &parts[best]).text,
                                      bodies > 1 ? "the largest body" : "a body",
                                      on_wall ? "on a wall" : "in the stream")};
    surface_free_parts(parts, count);
    return scale;
}

/* A body is a wall that reaches no boundary where fluid enters or leaves; or, failing that, an
 * obstacle that stands on a wall that does. */
static Scale largest_body(const FlowFaces *faces)
{
    const Draft *draft = faces->gauge.draft;
    bool *open = NEW_ARRAY(bool, draft->links->vertex_count);
    surface_mark(draft, &faces->inlets, open);
    surface_mark(draft, &faces->outlets, open);
    surface_mark(draft, &faces->openings, open);
    Scale scale = largest_part(faces, &faces->walls, open, false);
    if (!scale_is_known(&scale) && draft_dim(draft) == 3) {
        FaceList inner = inner_walls(faces, open);
        scale = largest_part(faces, &inner, open, true);
        free(inner.items);
    }
    free(open);
    return scale;
}

static Phrase moment(const FlowFaces *faces)
{
    return flow_faces_vary(faces) ? phrase_format(", at its peak at time %.3g", faces->time)
                                  : phrase_format("%s", "");
}

static FlowScales port_scales(FlowFaces *faces, const FaceList *port, const char *which)
{
    faces->evaluator.used = 0;
    const Stream stream = flow_faces_measure(faces, port);
    const Phrase name = phrase_format("%s%s", surface_name(faces->gauge.draft, port).text, which);
    const double rim = surface_rim(&faces->gauge, port, &faces->walls);
    FlowScales scales = {
        largest_body(faces),
        {fabs(stream.inflow) / stream.area,
         phrase_format("the mean speed through %s%s", name.text, moment(faces).text)}};
    if (!scale_is_known(&scales.length) && rim > 0)
        scales.length = (Scale){4 * stream.area / rim,
                                phrase_format("the hydraulic diameter of %s, 4 x area / wetted "
                                              "perimeter%s",
                                              name.text, plane_remark(faces))};
    else if (stream.slowest >= (1 - 1e-9) * stream.fastest)
        scales.speed = (Scale){stream.fastest, phrase_format("the speed of the stream at %s%s",
                                                             name.text, moment(faces).text)};
    return scales;
}

static FlowScales through_scales(FlowFaces *faces, const FaceList *ports)
{
    int count = 0, best = 0;
    double largest = 0;
    FaceList *parts = surface_split(faces->gauge.draft, ports, &count);
    for (int k = 0; k < count; k++) {
        const double flow = fabs(flow_faces_measure(faces, &parts[k]).inflow);
        best = flow > (1 + 1e-9) * largest ? k : best;
        largest = fmax(largest, flow);
    }
    const FlowScales scales =
        port_scales(faces, &parts[best], count > 1 ? " (the largest of several flows)" : "");
    surface_free_parts(parts, count);
    return scales;
}

/* Along the axis of its motion, if it extends along that; else its longest extent. */
static double wall_length(const FlowFaces *faces, const Stream *stream)
{
    Vector low, high;
    surface_bounds(&faces->gauge, &faces->moving, &low, &high);
    const Vector extent = vector_minus(high, low);
    int axis = 0;
    for (int d = 1; d < 3; d++)
        axis = stream->largest.x[d] > stream->largest.x[axis] ? d : axis;
    const double longest = fmax(extent.x[0], fmax(extent.x[1], extent.x[2]));
    return stream->largest.x[axis] > 0 && extent.x[axis] > 1e-9 * longest ? extent.x[axis]
                                                                          : longest;
}

/* Between the first of the moving walls and the others, where all of them move. */
static double gap_among(const FlowFaces *faces)
{
    int count = 0;
    FaceList *parts = surface_split(faces->gauge.draft, &faces->moving, &count);
    double gap = count > 1 ? INFINITY : 0;
    for (int k = 1; k < count; k++)
        gap = fmin(gap, surface_gap(&faces->gauge, parts, &parts[k]));
    surface_free_parts(parts, count);
    return gap;
}

static FlowScales wall_scales(FlowFaces *faces)
{
    faces->evaluator.used = 0;
    const Stream stream = flow_faces_measure(faces, &faces->moving);
    const Phrase name = surface_name(faces->gauge.draft, &faces->moving);
    const double gap = faces->resting.count > 0
                           ? surface_gap(&faces->gauge, &faces->moving, &faces->resting)
                           : gap_among(faces);
    FlowScales scales = {
        .speed = {stream.fastest, phrase_format("the highest speed of the moving wall, %s%s",
                                                name.text, moment(faces).text)}};
    scales.length = gap > 0
                        ? (Scale){gap, phrase_format("the narrowest gap between the walls")}
                        : (Scale){wall_length(faces, &stream),
                                  phrase_format("the extent of the moving wall, %s", name.text)};
    return scales;
}

/* At the corners, the middles of the edges and faces, and the centres of the elements. */
static Scale initial_speed(FlowFaces *faces)
{
    enum { MOST = 27 };
    const Draft *draft = faces->gauge.draft;
    const Value *initial = draft->session->fields[FIELD_VELOCITY].initial;
    const int count = draft_dim(draft) == 3 ? MOST : 9;
    const bool varies = initial[0].statement || initial[1].statement || initial[2].statement;
    double fastest = 0;
    for (int k = 0; k < (varies ? draft->cells->count : 1); k++) {
        double x[3][MOST], u[3][MOST] = {{0}};
        for (int p = 0; p < count; p++) {
            const int i = p % 3, j = p / 3 % 3, layer = p / 9;
            const Vector point =
                cell_point(&draft->cells->items[k], (Vector){{i / 2.0, j / 2.0, layer / 2.0}});
            for (int d = 0; d < 3; d++)
                x[d][p] = point.x[d];
        }
        const FormulaInput input = {.array = {x[0], x[1], x[2]}};
        for (int d = 0; d < session_components(draft->session); d++)
            if (!evaluator_apply(&faces->evaluator, &initial[d], VARIABLES_POSITION, &input, count,
                                 u[d]))
                return scale_unknown("the initial velocity cannot be evaluated before the run");
        for (int p = 0; p < count && (!varies || !boundary_is_solid(draft, k)); p++)
            fastest = fmax(fastest, vector_length((Vector){{u[0][p], u[1][p], u[2][p]}}));
    }
    return fastest > 0
               ? (Scale){fastest, phrase_format("the highest speed in the initial velocity")}
               : scale_unknown("no inflow, moving wall or initial velocity gives one");
}

static bool is_forced(const FlowFaces *faces)
{
    const Session *session = faces->gauge.draft->session;
    bool forced = faces->pushed || (session->settings.heat && session->settings.buoyancy != 0);
    for (int d = 0; d < session_components(session); d++) {
        const Value force = session_source(session, FIELD_VELOCITY, d);
        forced = forced || force.statement || force.routine || force.number != 0;
    }
    return forced;
}

static bool restarts_velocity(const Session *session)
{
    for (int k = 0; k < session->restart_count; k++)
        if (session->restarts[k].path && session->restarts[k].fields.velocity)
            return true;
    return false;
}

static FlowScales scales_of(FlowFaces *faces)
{
    const Session *session = faces->gauge.draft->session;
    const Settings *settings = &session->settings;
    if (faces->incomplete)
        return both_unknown("some faces have no boundary condition yet");
    if (settings->darcy)
        return both_unknown("the Darcy flow is a result of the run");
    if (!settings->flow && restarts_velocity(session))
        return both_unknown("the velocity comes from a restart file");
    if (faces->obstacle)
        return both_unknown(faces->obstacle);
    if (settings->flow && settings->forced_flow_axis != 0)
        return forced_scales(faces, settings);
    if (faces->inlets.count + faces->outlets.count > 0)
        return through_scales(faces, faces->inlets.count > 0 ? &faces->inlets : &faces->outlets);
    if (settings->flow && faces->moving.count > 0)
        return wall_scales(faces);
    const Scale speed =
        settings->flow && is_forced(faces)
            ? scale_unknown("forces drive the flow, so its speed is a result of the run")
        : restarts_velocity(session) ? scale_unknown("the velocity comes from a restart file")
        : settings->flow && !settings->transient
            ? scale_unknown("no inflow or moving wall gives one")
            : initial_speed(faces);
    return (FlowScales){periodic_diameter(faces), speed};
}

FlowScales flow_scales(const Draft *draft)
{
    if (draft->cells->count == 0)
        return both_unknown("there is no mesh yet");
    FlowFaces *faces = flow_faces_create(draft);
    const FlowScales scales = scales_of(faces);
    flow_faces_destroy(faces);
    return scales;
}
