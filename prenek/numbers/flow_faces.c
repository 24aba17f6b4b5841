#include "prenek/numbers/flow_faces.h"

#include "base/text.h"
#include "session/forms.h"

/* A face is crossed if its normal velocity is over this share of the speed. A curved wall that
 * slides along itself has a little, where its shape is only approximate. */
static const double CROSSING = 0.02;

static const VariableSet KNOWN = VARIABLES_POSITION | VARIABLE_BIT(VARIABLE_TIME);

enum { WATCHED_FACES = 64 }; /* at most, in the search for the time of the peak */

static const Session *session_of(const FlowFaces *faces)
{
    return faces->gauge.draft->session;
}

/* The index of the inflow that names the face's boundary, or -1. */
static int inflow_of(const FlowFaces *faces, FaceRef face)
{
    const Session *session = session_of(faces);
    const char *name = boundary_name(faces->gauge.draft, face);
    for (int k = 0; name && session->settings.flow && k < session->form_count; k++)
        if (session->forms[k].kind == FORM_INFLOW && text_equal(name, session->forms[k].name))
            return k;
    return -1;
}

static bool gives_velocity(BoundaryKind kind)
{
    return kind == BOUNDARY_WALL || kind == BOUNDARY_MELTING_WALL || kind == BOUNDARY_VELOCITY ||
           kind == BOUNDARY_VELOCITY_LOCAL || kind == BOUNDARY_MOVING_WALL ||
           kind == BOUNDARY_TURBULENT_WALL;
}

/* A flow that is not solved is the initial velocity, and only the fields that it carries tell a
 * plane of symmetry from a wall. NULL if the face has no condition. */
static const Condition *condition_of(const FlowFaces *faces, FaceRef face)
{
    static const Condition given = {.kind = BOUNDARY_VELOCITY};
    const Settings *settings = &session_of(faces)->settings;
    const int field = settings->flow   ? FIELD_VELOCITY
                      : settings->heat ? FIELD_TEMPERATURE
                                       : FIELD_SCALAR;
    const Condition *condition = boundary_condition(faces->gauge.draft, field, face);
    return settings->flow || !condition || condition->kind == BOUNDARY_SYMMETRY ||
                   condition->kind == BOUNDARY_AXIS || condition->kind == BOUNDARY_PERIODIC
               ? condition
               : &given;
}

static void evaluate(FlowFaces *faces, const Value *value, const Samples *samples, double *result)
{
    const FormulaInput input = samples_at_time(samples, faces->time);
    if (!evaluator_apply(&faces->evaluator, value, KNOWN, &input, FACE_SAMPLES, result))
        faces->obstacle = "a boundary's velocity cannot be evaluated before the run";
}

/* The velocity at the samples: Cartesian, or if it returns true, along the normal and tangents. An
 * inflow counts with its mean speed. */
static bool find_velocity(FlowFaces *faces, FaceRef face, const Samples *samples,
                          double u[3][FACE_SAMPLES])
{
    const Session *session = session_of(faces);
    const Condition *condition = condition_of(faces, face);
    const int inflow = inflow_of(faces, face);
    if (inflow >= 0) {
        evaluate(faces, &session->forms[inflow].entries[INFLOW_FLOW], samples, u[0]);
        for (int k = 0; k < FACE_SAMPLES; k++)
            u[0][k] /= -faces->form_areas[inflow];
        return true;
    }
    if (condition->own || (condition->computed && !condition_has_statements(condition)))
        faces->obstacle = "a user routine or a model gives a boundary's velocity";
    const bool solved = session->settings.flow;
    const Value *values = solved ? condition->values : session->fields[FIELD_VELOCITY].initial;
    for (int d = 0; d < session_components(session); d++)
        evaluate(faces, &values[d], samples, u[d]);
    const Condition *swirl = session->settings.swirl_as_temperature
                                 ? boundary_condition(faces->gauge.draft, FIELD_TEMPERATURE, face)
                                 : NULL;
    if (swirl && swirl->kind == BOUNDARY_TEMPERATURE)
        evaluate(faces, swirl->values, samples, u[2]);
    return condition->kind == BOUNDARY_VELOCITY_LOCAL;
}

static void add_face(FlowFaces *faces, FaceRef face, const Samples *samples, Stream *stream)
{
    double u[3][FACE_SAMPLES] = {{0}};
    const bool local = find_velocity(faces, face, samples, u);
    for (int k = 0; k < FACE_SAMPLES; k++) {
        const Vector velocity = {{u[0][k], u[1][k], u[2][k]}};
        const double speed = vector_length(velocity), area = samples->area[k];
        stream->area += area;
        stream->inflow -= area * (local ? u[0][k] : vector_dot(velocity, samples->normal[k]));
        stream->speed_sum += area * speed;
        stream->slowest = fmin(stream->slowest, speed);
        stream->fastest = fmax(stream->fastest, speed);
        for (int d = 0; d < 3 && !local; d++)
            stream->largest.x[d] = fmax(stream->largest.x[d], fabs(u[d][k]));
    }
}

Stream flow_faces_measure(FlowFaces *faces, const FaceList *some)
{
    Stream stream = {.slowest = INFINITY};
    for (int k = 0; k < some->count; k++) {
        const Samples samples = surface_sample(&faces->gauge, some->items[k]);
        add_face(faces, some->items[k], &samples, &stream);
    }
    return stream;
}

bool flow_faces_vary(const FlowFaces *faces)
{
    return session_of(faces)->settings.transient &&
           faces->evaluator.used & VARIABLE_BIT(VARIABLE_TIME);
}

static bool has_values(const Condition *condition)
{
    bool any = condition->computed || condition->own;
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        any = any || condition->values[k].statement || condition->values[k].number != 0;
    return any;
}

/* Most faces are plain walls, which need not be sampled. */
static bool may_move(const FlowFaces *faces, FaceRef face)
{
    const Condition *condition = condition_of(faces, face);
    const Settings *settings = &session_of(faces)->settings;
    return condition && gives_velocity(condition->kind) &&
           (!settings->flow || settings->swirl_as_temperature || has_values(condition) ||
            inflow_of(faces, face) >= 0);
}

typedef struct {
    FlowFaces *faces;
    int count;
    FaceRef watched[WATCHED_FACES];
    Samples samples[WATCHED_FACES];
} Watch;

static double speed_at(void *context, double time)
{
    Watch *watch = context;
    Stream stream = {0};
    watch->faces->time = time;
    for (int k = 0; k < watch->count; k++)
        add_face(watch->faces, watch->watched[k], &watch->samples[k], &stream);
    return stream.speed_sum;
}

static void choose_time(FlowFaces *faces)
{
    FaceList varying = {0};
    for (const FaceRef *face = faces->all.items; face < faces->all.items + faces->all.count;
         face++) {
        if (!may_move(faces, *face))
            continue;
        FaceRef one = *face;
        faces->evaluator.used = 0;
        flow_faces_measure(faces, &(FaceList){1, &one});
        if (flow_faces_vary(faces))
            face_list_add(&varying, one);
    }
    const double end = run_duration(&session_of(faces)->settings, faces->evaluator.period);
    if (varying.count > 0 && isnan(end)) {
        faces->obstacle = "a boundary's velocity varies in time, and FINTIME is not set";
    } else if (varying.count > 0) {
        Watch *watch = NEW(Watch);
        watch->faces = faces;
        for (int k = 0; k < varying.count; k += 1 + varying.count / WATCHED_FACES) {
            watch->watched[watch->count] = varying.items[k];
            watch->samples[watch->count++] = surface_sample(&faces->gauge, varying.items[k]);
        }
        faces->time = time_of_peak(speed_at, watch, end);
        free(watch);
    }
    free(varying.items);
}

static void sort_face(FlowFaces *faces, FaceRef face)
{
    const Condition *condition = condition_of(faces, face);
    faces->incomplete |= !condition;
    if (!condition)
        return;
    const BoundaryKind kind = condition->kind;
    if (!gives_velocity(kind)) {
        faces->pushed |= has_values(condition);
        if (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL ||
            kind == BOUNDARY_TRACTION || kind == BOUNDARY_TRACTION_LOCAL)
            face_list_add(&faces->openings, face);
        return;
    }
    const Stream stream =
        may_move(faces, face) ? flow_faces_measure(faces, &(FaceList){1, &face}) : (Stream){0};
    if ((kind == BOUNDARY_VELOCITY || kind == BOUNDARY_VELOCITY_LOCAL) &&
        fabs(stream.inflow) > CROSSING * stream.speed_sum) {
        face_list_add(stream.inflow > 0 ? &faces->inlets : &faces->outlets, face);
        return;
    }
    face_list_add(&faces->walls, face);
    face_list_add(stream.fastest > 0 ? &faces->moving : &faces->resting, face);
}

FlowFaces *flow_faces_create(const Draft *draft)
{
    FlowFaces *faces = NEW(FlowFaces);
    faces->gauge = gauge_for(draft);
    faces->evaluator.session = draft->session;
    faces->all = surface_of_field(draft, FIELD_VELOCITY);
    faces->form_areas = NEW_ARRAY(double, draft->session->form_count);
    for (int k = 0; k < faces->all.count; k++) {
        const int inflow = inflow_of(faces, faces->all.items[k]);
        if (inflow >= 0)
            faces->form_areas[inflow] +=
                surface_area(&faces->gauge, &(FaceList){1, &faces->all.items[k]});
    }
    if (draft->session->settings.transient)
        choose_time(faces);
    for (int k = 0; k < faces->all.count; k++)
        sort_face(faces, faces->all.items[k]);
    return faces;
}

void flow_faces_destroy(FlowFaces *faces)
{
    if (!faces)
        return;
    const FaceList lists[] = {faces->all,   faces->inlets, faces->outlets, faces->openings,
                              faces->walls, faces->moving, faces->resting};
    for (int k = 0; k < COUNT_OF(lists); k++)
        free(lists[k].items);
    evaluator_clear(&faces->evaluator);
    free(faces->form_areas);
    free(faces);
}
