#include "verdict/sampling.h"

#include "base/memory.h"
#include "mesh/place.h"
#include "sem/basis/element.h"
#include "sem/basis/resolution.h"
#include "verdict/crossing.h"
#include "verdict/noise.h"

#define DOUBTFUL_MISS 0.025 /* of the integral of the statement's size */
#define SMOOTH 1e-3         /* of its range: the error in an element that needs no second look */

/* Two quadratures of one face or element after another. */
typedef struct {
    int space_dim, nodes, points;
    double time, level;                /* from which a size is measured */
    Resampler *resampler;              /* from the nodes to the finer points */
    double *node_weights, *weights;    /* [node] and [point] */
    double *position, *measure;        /* the caller's: [axis][node], and [node] with the weights */
    double *fine, *jacobian, *values;  /* [axis][point], [point], [point] */
    double missed, size, largest_miss; /* so far */
    int worst;
} Comparison;

static Comparison comparison_begin(const Space *space, int dim, double time)
{
    const Rule fine = rule_gauss((int)fmin((dim == 3 ? 2 : 3) * space->n, MAX_RULE_POINTS));
    const int nodes = integer_power(space->n, dim), points = integer_power(fine.n, dim);
    return (Comparison){space->dim,
                        nodes,
                        points,
                        time,
                        .resampler = resampler_create(dim, &space->rule, &fine),
                        .node_weights = rule_tensor_weights(&space->rule, dim),
                        .weights = rule_tensor_weights(&fine, dim),
                        .position = NEW_ARRAY(double, 3 * (size_t)nodes),
                        .measure = NEW_ARRAY(double, nodes),
                        .fine = NEW_ARRAY(double, 3 * (size_t)points),
                        .jacobian = NEW_ARRAY(double, points),
                        .values = NEW_ARRAY(double, points)};
}

static void evaluate(Comparison *c, const Formula *formula, const double *position, int count)
{
    FormulaInput input = {.time = c->time};
    for (int axis = 0; axis < c->space_dim; axis++)
        input.array[VARIABLE_X + axis] = position + axis * count;
    formula_evaluate(formula, &input, (size_t)count, c->values);
}

static void compare(Comparison *c, const Formula *formula, int element)
{
    double miss = 0, size = 0;
    evaluate(c, formula, c->position, c->nodes);
    for (int k = 0; k < c->nodes; k++) {
        miss -= c->measure[k] > 0 ? c->measure[k] * (c->values[k] - c->level) : 0;
        c->values[k] = c->measure[k] / c->node_weights[k];
    }
    resampler_apply(c->resampler, c->values, c->jacobian);
    for (int axis = 0; axis < c->space_dim; axis++)
        resampler_apply(c->resampler, c->position + axis * c->nodes, c->fine + axis * c->points);
    evaluate(c, formula, c->fine, c->points);
    for (int p = 0; p < c->points; p++) {
        miss += c->weights[p] * c->jacobian[p] * (c->values[p] - c->level);
        size += c->weights[p] * c->jacobian[p] * fabs(c->values[p] - c->level);
    }
    if (!isfinite(miss))
        return;
    c->missed += miss;
    c->size += size;
    c->worst = fabs(miss) > c->largest_miss ? element : c->worst;
    c->largest_miss = fmax(c->largest_miss, fabs(miss));
}

/* Misses of opposite signs cancel in the sum, so the largest one counts too. */
static Reading comparison_end(Comparison *c, const Comm *comm)
{
    double sums[2] = {c->missed, c->size};
    comm_sum(comm, sums, 2);
    comm_broadcast(comm, comm_rank_of_max(comm, c->largest_miss), &c->worst, sizeof c->worst);
    resampler_destroy(c->resampler);
    double *arrays[] = {c->node_weights, c->weights,  c->position, c->measure,
                        c->fine,         c->jacobian, c->values};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    return (Reading){fmax(fabs(sums[0]), comm_max_one(comm, c->largest_miss)), sums[1], c->worst};
}

static bool can_be_tried(const Statement *statement)
{
    return !statement->value.routine && statement->variables & VARIABLES_POSITION &&
           !(statement->variables & VARIABLES_CHANGING & ~VARIABLE_BIT(VARIABLE_TIME));
}

static void compare_faces(Comparison *c, const Space *space, const Patch *patch,
                          const Formula *formula)
{
    for (int first = 0; first < patch->count; first += c->nodes) {
        for (int k = 0; k < c->nodes; k++) {
            c->measure[k] = patch->area[first + k];
            for (int axis = 0; axis < space->dim; axis++)
                c->position[axis * c->nodes + k] = patch->position[axis][first + k];
        }
        compare(c, formula, node_face(space, patch, first).element);
    }
}

static Reading try_boundaries(const Transport *transport, double time)
{
    const Space *space = transport->space;
    Comparison c = comparison_begin(space, space->dim - 1, time);
    for (int b = 0; b < transport->conditions->count; b++) {
        const Boundary *boundary = &transport->conditions->boundaries[b];
        const BoundaryKind kind = boundary->condition->kind;
        const bool wanted =
            kind == BOUNDARY_FLUX || (kind == BOUNDARY_VELOCITY && !boundary->supply);
        for (int k = 0; wanted && k < boundary->value_count && k < space->dim; k++)
            if (can_be_tried(&boundary->statements[k]))
                compare_faces(&c, space, boundary->patch, boundary->statements[k].formula);
    }
    return comparison_end(&c, &space->domain->comm);
}

/* `field` holds the nodal values, and shows which elements need a second look. The statement of
 * each is statements[choice[slot]], or the first if there is no `choice`. */
static Reading try_elements(const Space *space, const Vec *field, const Statement *statements,
                            const int *choice, double time, double level)
{
    const ResolutionGauge gauge = resolution_gauge(space->dim, space->n);
    const Interval extremes = extremes_at_nodes(space, field);
    Comparison c = comparison_begin(space, space->dim, time);
    c.level = level;
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        Resolution found[LANES];
        Vec sizes = {0};
        resolution_of_batch(&gauge, 1, (const Vec *[]){field + first}, found);
        for (int p = 0; p < space->points; p++)
            sizes += space->mass[first + p] * vec_abs(field[first + p] - level);
        for (int lane = 0, slot = batch * LANES;
             lane < LANES && slot < space->domain->element_count; lane++, slot++) {
            const Statement *statement = &statements[choice ? choice[slot] : 0];
            if (!can_be_tried(statement) ||
                found[lane].error < SMOOTH * (extremes.high - extremes.low)) {
                c.size += sizes[lane];
                continue;
            }
            space_element_positions(space, slot, c.position);
            space_get_element(space, space->mass, slot, c.measure);
            compare(&c, statement->formula, space->domain->element[slot]);
        }
    }
    return comparison_end(&c, &space->domain->comm);
}

void sampling_start(Sampling *sampling, const Simulation *simulation, const Transport *transport)
{
    const Session *session = simulation->session;
    const Space *space = transport->space;
    const Vec *field = transport->u[0][0];
    Statement initial;
    Error unusable;
    if (transport->role.field == FIELD_VELOCITY || !session->settings.transient ||
        simulation->step > 0 || session->restart_count > 0)
        return;
    if (statement_compile(&initial, session, session->fields[transport->role.field].initial,
                          &unusable) &&
        can_be_tried(&initial)) {
        Reading reading = try_elements(space, field, &initial, NULL, simulation->time,
                                       space_integral(space, field) / space->volume);
        /* As much lies above the mean as below it. */
        reading.scale =
            fmax(reading.scale / 2, space->volume * noise_of(extremes_at_nodes(space, field)));
        tally_add(&sampling->tallies[SAMPLED_INITIAL], reading, (Moment){simulation->time, 1});
    }
    statement_release(&initial);
}

static Reading try_source(const Transport *transport, double time)
{
    const Space *space = transport->space;
    Property *source = transport->sources->given[0];
    const Vec *constant = transport->sources->constant[0];
    if (constant)
        return try_elements(space, constant, source->statements, source->choice, time, 0);
    Vec *values = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++)
        property_on_batch(source, &(State){.time = time}, batch, true,
                          values + (size_t)batch * space->points);
    const Reading reading =
        try_elements(space, values, source->statements, source->choice, time, 0);
    free(values);
    return reading;
}

/* What does not change is tried only once. */
void sampling_survey(Sampling *sampling, const Transport *transport, double throughput,
                     Moment moment)
{
    const Conditions *conditions = transport->conditions;
    const Property *source = transport->sources->given[0];
    const bool tried[] = {
        [SAMPLED_BOUNDARY] = conditions->kinds & (BIT(BOUNDARY_FLUX) | BIT(BOUNDARY_VELOCITY)) &&
                             !transport->role.swirl && !transport->dilatation,
        [SAMPLED_SOURCE] =
            transport->role.field != FIELD_VELOCITY && source->variables & VARIABLES_POSITION &&
            !(source->variables & VARIABLES_CHANGING & ~VARIABLE_BIT(VARIABLE_TIME))};
    const bool changes[] = {conditions->values_change || conditions->fluxes_change,
                            source->variables & VARIABLES_CHANGING};
    for (int kind = SAMPLED_BOUNDARY; kind <= SAMPLED_SOURCE; kind++) {
        Tally *tally = &sampling->tallies[kind];
        if (!tried[kind])
            continue;
        if (changes[kind] || !sampling->known[kind])
            sampling->readings[kind] =
                (kind == SAMPLED_SOURCE ? try_source : try_boundaries)(transport, moment.time);
        sampling->known[kind] = true;
        Reading reading = sampling->readings[kind];
        reading.scale = fmax(reading.scale, throughput);
        tally_add(tally, reading, moment);
    }
}

void sampling_warn(const Sampling *sampling, const Transport *transport, StringList *warnings)
{
    static const char *const names[SAMPLED_KINDS] = {"flux", "source", "initial value"};
    for (int kind = 0; kind < SAMPLED_KINDS; kind++) {
        const Tally *tally = &sampling->tallies[kind];
        if (tally_run(tally) <= DOUBTFUL_MISS)
            continue;
        string_list_add(
            warnings,
            string_format(
                "The %s of the field '%s' varies too sharply for the nodes, which get its "
                "integral wrong by %.2g %%, most of all in %s; refine the mesh there.",
                transport->info->vector ? "boundary value" : names[kind], transport->name,
                100 * fmin(tally_run(tally), 0.99),
                place_of_element(transport->session->mesh, tally->peak.element).text));
    }
}

void sampling_checkpoint(Sampling *sampling, const Transport *transport, Checkpoint *checkpoint)
{
    for (int kind = 0; kind < SAMPLED_KINDS; kind++)
        tally_checkpoint(&sampling->tallies[kind], checkpoint,
                         phrase_format("sampling%d.%s", kind, transport->name).text);
}
