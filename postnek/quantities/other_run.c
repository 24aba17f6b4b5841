/* Each point is located in the other mesh, and the other run's polynomials are evaluated there.
 * Nothing passes through this run's nodes, so a finer run keeps its detail. */
#include "postnek/quantities/other_run.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"
#include "mesh/place.h"
#include "postnek/data/constants.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/expression.h"
#include "postnek/quantities/norm.h"

/* How far apart two meshes' walls may be for a quantity of the walls, in elements. */
static const double WALL_SLACK = 0.05;

typedef enum { MATCH_UNKNOWN, MATCH_SAME, MATCH_NONE } Match;

typedef struct {
    const Dataset *own;
    Dataset *other;
    Quantity *quantity;
    Cloud *cloud;   /* of the other's order */
    Match *matches; /* [element]: whether the other's of that number is the same */
    Location latest;
} OtherRun;

static void destroy(void *self)
{
    OtherRun *run = self;
    quantity_destroy(run->quantity);
    dataset_destroy(run->other);
    cloud_destroy(run->cloud);
    free(run->matches);
    free(run);
}

/* Evaluating ----------------------------------------------------------------------------------- */

/* Point k of the 3^dim at which an element is examined. */
static void trial_point(int k, double r[3])
{
    static const double along[] = {-1, 0.3, 1};
    for (int d = 0; d < 3; d++, k /= 3)
        r[d] = along[k % 3];
}

static bool is_same_element(OtherRun *run, int element)
{
    const Snapshot *own = run->own->snapshot, *other = run->other->snapshot;
    if (run->matches[element] != MATCH_UNKNOWN)
        return run->matches[element] == MATCH_SAME;
    const bool precise =
        own->header.word_size == sizeof(double) && other->header.word_size == sizeof(double);
    bool same = own->element_count == other->element_count;
    const double reach = vector_length(snapshot_node(own, element, 0)) +
                         vector_length(snapshot_node(own, element, own->nodes - 1));
    for (int k = 0; same && k < integer_power(3, own->dim); k++) {
        double r[3];
        trial_point(k, r);
        same = vector_distance(snapshot_vector_at(own, STORED_COORDINATES, element, r),
                               snapshot_vector_at(other, STORED_COORDINATES, element, r)) <=
               reach * (precise ? 1e-12 : 4e-7);
    }
    run->matches[element] = same ? MATCH_SAME : MATCH_NONE;
    return same;
}

/* Where fluid meets solid, the element is the one that holds a point further in. */
static Location locate(OtherRun *run, FaceRef place, const double r[3], Vector x)
{
    Snapshot *other = run->other->snapshot;
    const bool on_wall = place.face >= 0 && run->quantity && quantity_needs_face(run->quantity);
    const bool solid = dataset_is_solid(run->own, place.element);
    Location found =
        snapshot_locate_near(other, x, on_wall ? WALL_SLACK : LOCATION_SLACK, run->latest);
    if (found.element >= 0 && dataset_is_solid(run->other, found.element) != solid) {
        const double within[3] = {0.98 * r[0], 0.98 * r[1], 0.98 * r[2]};
        Location inner = snapshot_locate(
            other,
            snapshot_vector_at(run->own->snapshot, STORED_COORDINATES, place.element, within),
            LOCATION_SLACK);
        if (inner.element >= 0)
            inner = locator_follow(other->locator, inner, x.x);
        found = inner.element >= 0 && inner.miss <= WALL_SLACK ? inner : found;
    }
    run->latest = found.element >= 0 ? found : run->latest;
    return found;
}

static void on_cloud(void *self, FaceRef place, const Cloud *cloud, double *values)
{
    OtherRun *run = self;
    if (is_same_element(run, place.element)) {
        run->cloud->count = 0;
        for (int p = 0; p < cloud->count; p++)
            cloud_add(run->cloud, cloud->r[p]);
        quantity_on_cloud(run->quantity, place, run->cloud, values);
        return;
    }
    Vector x[CLOUD_POINTS];
    Location found[CLOUD_POINTS];
    cloud_positions(cloud, run->own->snapshot, place.element, x);
    for (int p = 0; p < cloud->count; p++) {
        found[p] = locate(run, place, cloud->r[p], x[p]);
        values[p] = NAN;
    }
    /* Element by element, so that each one's derivatives are taken once. */
    for (int first = 0; first < cloud->count; first++) {
        const int element = found[first].element;
        for (int p = first; element >= 0 && p < cloud->count; p++)
            if (found[p].element == element) {
                values[p] = quantity_at_location(run->quantity, found[p]);
                found[p].element = -1;
            }
    }
}

/* Opening -------------------------------------------------------------------------------------- */

typedef enum { LEVEL_AUTO, LEVEL_KEEP, LEVEL_MATCH } Level;

typedef struct {
    const char *name, *dump, *time; /* or NULL */
    Level level;
} Choice;

/* What follows KEY=, or NULL. */
static const char *value_of(const char *argument, const char *key)
{
    const char *rest =
        text_starts_with(argument, key) ? text_skip_blanks(argument + strlen(key)) : "";
    return *rest == '=' ? text_skip_blanks(rest + 1) : NULL;
}

static bool read_choice(const SourceCall *call, Choice *choice, Error *error)
{
    for (int k = 1; k < call->count; k++) {
        const char *argument = call->arguments[k], *level = value_of(argument, "level");
        const char *dump = value_of(argument, "dump"), *time = value_of(argument, "time");
        if ((dump || time) && !choice->dump && !choice->time) {
            choice->dump = dump;
            choice->time = time;
        } else if (level && (text_equal(level, "keep") || text_equal(level, "match"))) {
            choice->level = text_equal(level, "keep") ? LEVEL_KEEP : LEVEL_MATCH;
        } else if (k == 1 && !level) {
            choice->name = argument;
        } else {
            return error_input(error, NULL, 0,
                               "'%s' makes no sense in a difference; after the run, give one of "
                               "dump=N and time=T, and level=keep or level=match",
                               argument);
        }
    }
    return choice->name || choice->dump || choice->time ||
           error_input(
               error, NULL, 0,
               "a difference needs something to compare with; name a run, dump=N or time=T");
}

static int nearest_dump(const Dataset *dataset, double time)
{
    int dump = dataset->current;
    double nearest = INFINITY;
    for (int k = 0; k < dataset->dumps.count; k++) {
        const DumpEntry *entry = &dataset->dumps.entries[k];
        if (entry->readable && fabs(entry->header.time - time) <= nearest) {
            nearest = fabs(entry->header.time - time);
            dump = k;
        }
    }
    return dump;
}

static bool is_at_time(const Dataset *dataset, int dump, double time)
{
    return fabs(dataset->dumps.entries[dump].header.time - time) <= 1e-6 * fabs(time);
}

static bool choose_numbered(const SourceCall *call, const Dataset *other, const char *text,
                            int *dump, Error *error)
{
    const int count = other->dumps.count, current = call->dataset->current + 1;
    const double named[] = {1, count, current + 1, current - 1};
    double number = NAN;
    for (int k = 0; k < COUNT_OF(named); k++)
        if (text_equal(text, phrase_choice("first|last|next|previous", k).text))
            number = named[k];
    if (isnan(number) && !constants_evaluate(call->constants, text, &number, error))
        return false;
    if (!(number >= 1 && number <= count && number == rint(number)))
        return error_input(error, other->name, 0, "has no dump %g; choose one from 1 to %d", number,
                           count);
    *dump = (int)number - 1;
    return true;
}

/* Unless told, the dump of the same time; or else the file that was named, or the last. */
static bool choose_dump(const SourceCall *call, const Choice *choice, Dataset *other, Error *error)
{
    const Dataset *own = call->dataset;
    double time = own->snapshot->header.time;
    int dump = other->current;
    if (!dataset_need_results(other, error) ||
        (choice->dump && !choose_numbered(call, other, choice->dump, &dump, error)) ||
        (choice->time && !constants_evaluate(call->constants, choice->time, &time, error)))
        return false;
    const bool named = strcmp(other->name, other->dumps.entries[dump].path) == 0;
    const int nearest = nearest_dump(other, time);
    if (choice->time || (!choice->dump && !named && time != 0 && is_at_time(other, nearest, time)))
        dump = nearest;
    if (!dataset_load(other, dump, error))
        return false;
    if (!choice->dump && (choice->time || !named) && !is_at_time(other, dump, time) &&
        (choice->time || (own->session->settings.transient && other->session->settings.transient)))
        dataset_note(call->dataset,
                     phrase_format("Note: %s has no dump at time %.9g, so the one at time %.9g is "
                                   "compared; choose another with dump=N or time=T",
                                   other->name, time, other->snapshot->header.time)
                         .text);
    return true;
}

static bool open_other(const SourceCall *call, const Choice *choice, OtherRun *run, Error *error)
{
    const Dataset *own = call->dataset;
    Dataset *other = run->other = choice->name ? dataset_open(choice->name, NULL, error)
                                               : dataset_open(own->name, own->mesh_name, error);
    if (!other || !choose_dump(call, choice, other, error))
        return false;
    for (int k = 0; !choice->name && k < own->assignments.count; k++)
        if (!dataset_set(other, own->assignments.items[k], error))
            return false;
    memcpy(other->average_span, own->average_span, sizeof own->average_span);
    if (other->snapshot->dim != own->snapshot->dim)
        return error_input(error, other->name, 0,
                           "is %d-D, but %s is %d-D; compare runs of one kind",
                           other->snapshot->dim, own->name, own->snapshot->dim);
    run->cloud = cloud_create(other->snapshot->dim, &other->snapshot->rule);
    return true;
}

static void report_outside(OtherRun *run, Dataset *own)
{
    const Snapshot *snapshot = own->snapshot;
    int count = 0;
    Vector example = {{0}};
    for (int element = 0; element < snapshot->element_count; element++)
        for (int k = 0; !is_same_element(run, element) && k < integer_power(3, snapshot->dim);
             k++) {
            double r[3];
            trial_point(k, r);
            const Vector x = snapshot_vector_at(snapshot, STORED_COORDINATES, element, r);
            if (locate(run, (FaceRef){element, -1}, r, x).element >= 0)
                continue;
            example = count++ == 0 ? x : example;
            break;
        }
    if (count > 0)
        dataset_note(own,
                     phrase_format("Note: %d of the %d elements of %s reach outside the mesh of "
                                   "%s, as at %s; such points have no value, and are left out",
                                   count, snapshot->element_count, own->name, run->other->name,
                                   place_of_point(snapshot->dim, example.x).text)
                         .text);
}

/* The pressure's level ------------------------------------------------------------------------- */

static bool uses_pressure(const char *text)
{
    while (*text) {
        const size_t length = expression_name_length(text);
        if (text_span_equal(text, length, "p") || text_span_equal(text, length, "pressure"))
            return true;
        text += length > 0 ? length : 1;
    }
    return false;
}

/* The mean of this pressure less the other's, over the fluid that both have. */
static double find_shift(const SourceCall *call, const OtherRun *run)
{
    Dataset *own = call->dataset;
    char *text = string_format("p - other(p, %s, dump=%d, level=keep)", run->other->name,
                               run->other->current + 1);
    char *key = string_format("%d %a %s", own->current,
                              run->other->dumps.entries[run->other->current].stamp, text);
    double *known = store_get(own->store, key, NULL), shift = known ? *known : 0;
    Error lacking;
    Quantity *gap = known ? NULL : call->make(own, text, &(FormulaScope){0}, &lacking);
    if (gap) {
        const Rule gauss = rule_gauss(quantity_order(gap) / 2 + 3);
        Cloud *cloud = cloud_create(own->snapshot->dim, &own->snapshot->rule);
        Norms norms = {0};
        for (int element = 0; element < own->snapshot->element_count; element++)
            if (!dataset_is_solid(own, element))
                norms_add(&norms, own, gap, (FaceRef){element, -1}, &gauss, cloud);
        shift = norms.size > 0 ? norms.integral / norms.size : 0;
        store_put(own->store, key, &shift, 1);
        cloud_destroy(cloud);
    }
    quantity_destroy(gap);
    free(known);
    free(key);
    free(text);
    return shift;
}

static void match_pressure(const SourceCall *call, Level level, const OtherRun *run)
{
    Snapshot *snapshot = run->other->snapshot;
    double *pressure = snapshot->stored[STORED_PRESSURE];
    if (level == LEVEL_KEEP || !pressure || !uses_pressure(call->arguments[0]) ||
        (level == LEVEL_AUTO && dataset_fixes_pressure(call->dataset) &&
         dataset_fixes_pressure(run->other)))
        return;
    const double shift = find_shift(call, run);
    for (int element = 0; element < snapshot->element_count; element++)
        for (int p = 0; !dataset_is_solid(run->other, element) && p < snapshot->nodes; p++)
            pressure[(size_t)element * (size_t)snapshot->nodes + (size_t)p] += shift;
    if (level == LEVEL_AUTO)
        dataset_note(
            call->dataset,
            phrase_format("Note: no outflow sets the level of both pressures, so that of %s "
                          "is shifted to the same mean; level=keep leaves it",
                          run->other->name)
                .text);
}

bool other_run_create(const SourceCall *call, Source *source, Error *error)
{
    OtherRun *run = NEW(OtherRun);
    *run = (OtherRun){.own = call->dataset,
                      .matches = NEW_ARRAY(Match, call->dataset->snapshot->element_count),
                      .latest = {.element = -1}};
    Choice choice = {0};
    if (read_choice(call, &choice, error) && open_other(call, &choice, run, error)) {
        report_outside(run, call->dataset);
        match_pressure(call, choice.level, run);
        const FormulaScope scope = constants_carry_over(call->constants, call->dataset, run->other);
        run->quantity = call->make(run->other, call->arguments[0], &scope, error);
        free((void *)scope.constants);
    }
    if (!run->quantity) {
        destroy(run);
        return false;
    }
    if (run->other->note)
        dataset_note(call->dataset, run->other->note);
    *source = (Source){run,
                       quantity_needs_face(run->quantity),
                       quantity_order(run->quantity),
                       NULL,
                       on_cloud,
                       .destroy = destroy};
    return true;
}
