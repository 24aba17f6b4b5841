#include "prenek/numbers/heat_scales.h"

#include "prenek/numbers/surface.h"

typedef struct {
    double low, high;
} Range;

/* A given temperature, or the ambient one of convection and radiation. */
static bool has_temperature(const Condition *condition)
{
    const BoundaryKind kind = condition->kind;
    return kind == BOUNDARY_TEMPERATURE || kind == BOUNDARY_INLET_TEMPERATURE ||
           kind == BOUNDARY_CONVECTION || kind == BOUNDARY_RADIATION;
}

/* Returns why it is not known, or NULL. The range of a face with no temperature is empty. */
static const char *find_range(const Gauge *gauge, Evaluator *evaluator, FaceRef face, Range *range)
{
    const Condition *condition = boundary_condition(gauge->draft, FIELD_TEMPERATURE, face);
    *range = (Range){INFINITY, -INFINITY};
    if (!condition)
        return "some faces have no thermal condition yet";
    if (!has_temperature(condition))
        return NULL;
    if (condition->own || (condition->computed && !condition_has_statements(condition)))
        return "a user routine or a model gives a boundary's temperature";
    const Samples samples =
        condition->values->statement ? surface_sample(gauge, face) : (Samples){0};
    const FormulaInput input = samples_at_time(&samples, 0);
    double values[FACE_SAMPLES];
    if (!evaluator_apply(evaluator, condition->values, VARIABLES_POSITION, &input, FACE_SAMPLES,
                         values))
        return "a boundary's temperature changes during the run";
    for (int k = 0; k < FACE_SAMPLES; k++)
        *range = (Range){fmin(range->low, values[k]), fmax(range->high, values[k])};
    return NULL;
}

/* The faces that have this temperature all over. */
static FaceList faces_at(const FaceList *faces, const Range *ranges, double temperature,
                         double tolerance)
{
    FaceList found = {0};
    for (int k = 0; k < faces->count; k++)
        if (fabs(ranges[k].low - temperature) <= tolerance &&
            fabs(ranges[k].high - temperature) <= tolerance)
            face_list_add(&found, faces->items[k]);
    return found;
}

static Scale distance_between(const Gauge *gauge, const FaceList *faces, const Range *ranges,
                              Range whole)
{
    const double tolerance = 1e-9 * (whole.high - whole.low);
    FaceList hot = faces_at(faces, ranges, whole.high, tolerance);
    FaceList cold = faces_at(faces, ranges, whole.low, tolerance);
    const double gap = hot.count > 0 && cold.count > 0 ? surface_gap(gauge, &hot, &cold) : 0;
    Scale scale = scale_unknown("no gap parts a uniformly hot boundary from a uniformly cold one");
    if (gap > 0)
        scale = (Scale){gap,
                        phrase_format("the distance from the hot boundary, %s, to the cold one, %s",
                                      surface_name(gauge->draft, &hot).text,
                                      surface_name(gauge->draft, &cold).text)};
    free(hot.items);
    free(cold.items);
    return scale;
}

HeatScales heat_scales(const Draft *draft, bool wanted)
{
    const Gauge gauge = gauge_for(draft);
    Evaluator evaluator = {.session = draft->session};
    FaceList faces = surface_of_field(draft, FIELD_TEMPERATURE);
    Range *ranges = NEW_ARRAY(Range, faces.count), whole = {INFINITY, -INFINITY};
    const char *obstacle = draft->cells->count > 0 ? NULL : "there is no mesh yet";
    for (int k = 0; k < faces.count && !obstacle; k++) {
        obstacle = find_range(&gauge, &evaluator, faces.items[k], &ranges[k]);
        whole = (Range){fmin(whole.low, ranges[k].low), fmax(whole.high, ranges[k].high)};
    }
    HeatScales scales = {.mean = !obstacle && whole.high >= whole.low ? (whole.low + whole.high) / 2
                                                                      : NAN};
    if (!obstacle && !(whole.high > whole.low))
        obstacle = "the boundaries are not given two different temperatures";
    scales.difference = scales.distance = scale_unknown(obstacle ? obstacle : "");
    if (!obstacle)
        scales.difference =
            (Scale){whole.high - whole.low,
                    phrase_format("the range of the boundaries' temperatures, from %.6g to %.6g",
                                  whole.low, whole.high)};
    if (!obstacle && wanted)
        scales.distance = distance_between(&gauge, &faces, ranges, whole);
    evaluator_clear(&evaluator);
    free(ranges);
    free(faces.items);
    return scales;
}
