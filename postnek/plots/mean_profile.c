#include "postnek/plots/mean_profile.h"

#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "mesh/place.h"
#include "postnek/data/constants.h"
#include "postnek/data/sides.h"
#include "postnek/plots/page.h"
#include "postnek/plots/site.h"
#include "postnek/plots/wall_profile.h"
#include "postnek/quantities/track.h"

/* A section of a larger mesh costs more, and it gets fewer of them. */
enum { STATIONS_IN_2D = 400, STATIONS_IN_3D = 160, LARGE_MESH = 1000 };
enum { LEVEL, SIZE, VALUE, ALONG_X, ROW_SIZE };

/* What is averaged, and over what. */
typedef struct {
    Post *post;
    Averaging average;
    Phrase text;
    Integrand integrand;
    Site site;
    bool on_walls;
    Sections sections; /* for rings, those whose levels run along the profile */
    FaceRef *places;
    bool *wanted; /* [element], or NULL for all */
} Averager;

static void close_averager(Averager *averager)
{
    free(averager->places);
    free(averager->wanted);
}

static bool is_of_rings(const Averaging *average)
{
    return average->kind == AVERAGE_RINGS_IN_PLANE || average->kind == AVERAGE_RINGS_OF_RADIUS;
}

static bool choose_places(Averager *averager, Error *error)
{
    Dataset *dataset = averager->post->dataset;
    const Within within = averager->average.within;
    const int elements = dataset->snapshot->element_count;
    int count = 0;
    if (!dataset_find_sides(dataset, error) ||
        (averager->on_walls && !site_check(averager->post, &averager->site, error)))
        return false;
    if (averager->on_walls) {
        averager->places = site_list_faces(dataset, &averager->site, &count);
    } else {
        averager->places = NEW_ARRAY(FaceRef, elements);
        for (; count < elements; count++)
            averager->places[count] = (FaceRef){count, -1};
    }
    if (within >= WITHIN_FLUID) {
        averager->wanted = NEW_ARRAY(bool, elements);
        for (int element = 0; element < elements; element++)
            averager->wanted[element] =
                dataset_is_solid(dataset, element) == (within == WITHIN_SOLID);
    }
    Sections *sections = &averager->sections;
    sections->places = averager->places;
    for (int k = 0; k < count; k++)
        if (!averager->wanted || averager->wanted[averager->places[k].element])
            averager->places[sections->place_count++] = averager->places[k];
    return sections->place_count > 0 ||
           error_input(error, dataset->name, 0, "has no %s there; leave out 'in='",
                       phrase_choice(WITHIN_WORDS, within).text);
}

/* The axis passes through the centroid of the places, by the GLL rule. */
static Vector find_centre(const Averager *averager)
{
    Snapshot *snapshot = averager->post->dataset->snapshot;
    const int n = snapshot->rule.n, dim = snapshot->dim - averager->on_walls;
    double *weights = rule_tensor_weights(&snapshot->rule, dim), size = 0;
    double *measure = NEW_ARRAY(double, snapshot->nodes);
    Vector centre = {{0}};
    for (int k = 0; k < averager->sections.place_count; k++) {
        const FaceRef place = averager->places[k];
        snapshot_measure(snapshot, place, measure);
        for (int p = 0; p < integer_power(n, dim); p++) {
            const int node = place.face < 0 ? p : face_node(n, place.face, p);
            size += weights[p] * measure[node];
            centre = vector_step(centre, weights[p] * measure[node],
                                 snapshot_node(snapshot, place.element, node));
        }
    }
    free(weights);
    free(measure);
    centre = vector_scaled(1 / size, centre);
    for (int c = 0; c < 3; c++)
        if (fabs(centre.x[c]) < 1e-4 * (snapshot->high[c] - snapshot->low[c]))
            centre.x[c] = 0;
    return centre;
}

static void place_axis(Averager *averager)
{
    Dataset *dataset = averager->post->dataset;
    const Course *course = &averager->post->plot.layer.course;
    Sections *sections = &averager->sections;
    const Vector point = course->has_centre ? course->centre : find_centre(averager);
    sections->centre =
        vector_step(point, -vector_dot(point, sections->direction), sections->direction);
    sections->round = averager->average.kind != AVERAGE_RINGS_OF_RADIUS;
    if (!course->has_centre &&
        vector_length(sections->centre) > 1e-9 * snapshot_size(dataset->snapshot))
        dataset_note(dataset,
                     phrase_format("Note: the axis is taken through the centroid, at %s; give "
                                   "another point with 'about'",
                                   place_of_point(dataset->snapshot->dim, point.x).text)
                         .text);
}

static bool open_averager(Post *post, Averager *averager, Error *error)
{
    const Layer *layer = &post->plot.layer;
    const Averaging *average = &layer->course.average;
    *averager =
        (Averager){.post = post, .average = *average, .sections.direction = average->normal};
    const bool across = average->kind == AVERAGE_PLANES && !site_is_of_faces(&layer->site);
    averager->text = layer_scalar(layer, post->dataset->snapshot, across ? &average->normal : NULL);
    Integrand *integrand = &averager->integrand;
    if (!(integrand->quantity = post_quantity(post, averager->text.text, error)) ||
        (*average->weight && !(integrand->weight = post_quantity(post, average->weight, error))))
        return false;
    averager->site = site_for(&layer->site, integrand->quantity);
    averager->on_walls =
        site_is_of_faces(&averager->site) && !is_of_rings(average) &&
        (average->within == WITHIN_LOCATION || quantity_needs_face(integrand->quantity));
    if (!choose_places(averager, error))
        return false;
    if (average->kind != AVERAGE_PLANES)
        place_axis(averager);
    post_pass_on_note(post);
    return true;
}

static Moments integrate_ring(const Averager *averager, const Integrand *integrand, double level)
{
    Dataset *dataset = averager->post->dataset;
    const Sections *sections = &averager->sections;
    const double station = averager->average.station;
    const double axial = sections->round ? station : level,
                 radius = sections->round ? level : station;
    const double nudge = 2e-6 * snapshot_size(dataset->snapshot);
    Moments best = {0};
    /* A ring may lie where fluid meets solid, or on a wall that is only nearly round. */
    const struct {
        double along, out, slack;
    } trials[] = {{0, 0, 0},     {nudge, 0, 0},  {-nudge, 0, 0},
                  {0, nudge, 0}, {0, -nudge, 0}, {0, 0, 0.01}};
    for (int k = 0; k < COUNT_OF(trials) && (k == 0 || best.size < 0.999 * 2 * M_PI * radius);
         k++) {
        if (k > 0 && trials[k].slack == 0 && !averager->wanted)
            continue;
        Track track = track_of_circle(
            vector_step(sections->centre, axial + trials[k].along, sections->direction),
            sections->direction, radius + trials[k].out);
        track.slack = trials[k].slack;
        const Moments moments = track_integrate(dataset, track, averager->wanted, integrand);
        best = moments.size > 1.1 * best.size ? moments : best;
    }
    return best;
}

static void integrate(const Averager *averager, const Integrand *integrand, int count,
                      const double *levels, Moments *moments)
{
    if (!is_of_rings(&averager->average))
        sections_integrate(averager->post->dataset, &averager->sections, integrand, count, levels,
                           moments);
    for (int k = 0; is_of_rings(&averager->average) && k < count; k++) {
        if (integrand->level)
            *integrand->level = levels[k];
        moments[k] = integrate_ring(averager, integrand, levels[k]);
    }
}

static bool refuse_empty(const Averager *averager, Error *error)
{
    const char *name = averager->post->dataset->name;
    if (averager->on_walls)
        return error_input(error, name, 0,
                           "%s has no such average on %s; add in=all to average inside the mesh, "
                           "or use 'average off' to follow the wall",
                           averager->text.text, site_faces_name(&averager->site));
    return error_input(error, name, 0,
                       "%s has no such average: the sections miss the mesh%s; choose others",
                       averager->text.text,
                       averager->integrand.weight ? ", or the weight adds up to 0 on them" : "");
}

bool section_measure(Post *post, double level, Moments *moments, Error *error)
{
    Averager averager;
    bool ok = open_averager(post, &averager, error);
    if (ok)
        integrate(&averager, &averager.integrand, 1, &level, moments);
    ok = ok && (!isnan(moments_mean(moments)) || refuse_empty(&averager, error));
    close_averager(&averager);
    return ok;
}

/* The profile ---------------------------------------------------------------------------------- */

/* As many to each layer of the mesh, so that they crowd where it does; or else evenly spaced, if
 * their number was set. A cylinder avoids the layers' ends, which are round only nearly. */
static int choose_levels(const Averager *averager, double **levels)
{
    const Post *post = averager->post;
    const double asked = post->plot.numbers[NUMBER_PROFILE_POINTS];
    double *ends = NULL;
    int layers = sections_find_layers(post->dataset, &averager->sections, &ends) - 1;
    const double thinning =
        fmin(1, pow(LARGE_MESH / (double)averager->sections.place_count, 2 / 3.0));
    const double wanted =
        post->dataset->snapshot->dim == 2 ? STATIONS_IN_2D : thinning * STATIONS_IN_3D;
    int each = layers > 0 ? (int)fmax(thinning < 1 ? 2 : 4, rint(0.5 * wanted / layers) * 2) : 0;
    const bool even = layers > 0 && asked != number_range(NUMBER_PROFILE_POINTS)->usual;
    if (even) {
        ends[1] = ends[layers];
        layers = 1;
        each = (int)asked - 1;
    }
    const bool staggered = !even && averager->average.kind == AVERAGE_CYLINDERS;
    int count = 0;
    *levels = NEW_ARRAY(double, layers > 0 ? layers * each + 2 : 1);
    if (layers > 0 && staggered)
        (*levels)[count++] = ends[0];
    for (int k = 0; k < layers * each; k++) {
        const double *end = ends + k / each;
        (*levels)[count++] = end[0] + (end[1] - end[0]) * (k % each + 0.5 * staggered) / each;
    }
    if (layers > 0)
        (*levels)[count++] = ends[layers];
    free(ends);
    return count;
}

/* A formula that is the same all over each section, as most are, needs only a few points. */
static void find_abscissa(const Averager *averager, Abscissa *abscissa, int count,
                          const double *levels, Moments *moments)
{
    const bool round = averager->sections.round;
    Integrand integrand = {abscissa->quantity, NULL,
                           &abscissa->givens[round ? GIVEN_RADIUS : GIVEN_DISTANCE], 2};
    abscissa->givens[round ? GIVEN_DISTANCE : GIVEN_RADIUS] =
        is_of_rings(&averager->average) ? averager->average.station : NAN;
    integrate(averager, &integrand, count, levels, moments);
    double low = INFINITY, high = -INFINITY, spread = 0;
    for (int k = 0; k < count; k++)
        if (moments[k].size > 0) {
            low = fmin(low, moments[k].minimum);
            high = fmax(high, moments[k].maximum);
            spread = fmax(spread, moments[k].maximum - moments[k].minimum);
        }
    integrand.points = 0;
    integrand.weight = averager->integrand.weight;
    if (spread > 1e-3 * (high - low))
        integrate(averager, &integrand, count, levels, moments);
}

/* rows[count][ROW_SIZE], which the caller frees. */
static double *find_rows(const Averager *averager, Abscissa *abscissa, size_t *size)
{
    double *levels = NULL;
    const int count = choose_levels(averager, &levels);
    const Take take = averager->average.take;
    Moments *moments = NEW_ARRAY(Moments, count + 1);
    double *rows = NEW_ARRAY(double, (count + 1) * ROW_SIZE);
    integrate(averager, &averager->integrand, count, levels, moments);
    for (int k = 0; k < count; k++) {
        double *row = rows + k * ROW_SIZE;
        const bool point = levels[k] == 0 && averager->sections.round;
        row[LEVEL] = levels[k];
        row[SIZE] = point ? 0 : moments[k].size;
        row[VALUE] = take == TAKE_MEAN      ? moments_mean(&moments[k])
                     : take == TAKE_RMS     ? moments_rms(&moments[k])
                     : moments[k].size == 0 ? NAN
                     : point                ? 0
                                            : moments[k].integral;
    }
    if (abscissa->quantity)
        find_abscissa(averager, abscissa, count, levels, moments);
    for (int k = 0; k < count; k++)
        rows[k * ROW_SIZE + ALONG_X] = moments_mean(&moments[k]);
    *size = (size_t)count * ROW_SIZE;
    free(levels);
    free(moments);
    return rows;
}

static char *question_of(const Averager *averager, const Abscissa *abscissa)
{
    const Post *post = averager->post;
    const Dataset *dataset = post->dataset;
    const Averaging *average = &averager->average;
    const Sections *sections = &averager->sections;
    const FormulaScope scope = post_constants(post);
    char *text = string_format("%s\n%s\n%s", averager->text.text, average->weight, abscissa->text);
    char *question = constants_key(&scope, text);
    string_append(&question, "\nprofile %d %a %a %d %d %d %a %g %d %d %s", dataset->current,
                  dataset->average_span[0], dataset->average_span[1], average->kind,
                  average->within, average->take, average->station,
                  post->plot.numbers[NUMBER_PROFILE_POINTS], averager->on_walls,
                  averager->site.kind, averager->site.text);
    for (int c = 0; c < 3; c++)
        string_append(&question, " %a %a", sections->direction.x[c], sections->centre.x[c]);
    free(text);
    free((void *)scope.constants);
    return question;
}

static Phrase name_level(const Averager *averager)
{
    for (int c = 0; !averager->sections.round && c < 3; c++)
        if (averager->average.normal.x[c] == 1)
            return phrase_choice("x|y|z", c);
    return phrase_format("%s", averager->sections.round ? "radius" : "distance");
}

static void describe(const Averager *averager, Chart *chart)
{
    const Post *post = averager->post;
    const Averaging *average = &averager->average;
    const int dim = post->dataset->snapshot->dim;
    const Phrase level = name_level(averager),
                 label = layer_label(&post->plot.layer, post->dataset->snapshot);
    const Phrase direction = phrase_format("%s", place_of_point(dim, average->normal.x).text);
    const bool oblique = strcmp(level.text, "distance") == 0;
    const int size_dim = is_of_rings(average)
                             ? 1
                             : dim - averager->on_walls - !dataset_is_axisymmetric(post->dataset);
    string_list_add(&chart->table.names, string_copy(level.text));
    string_list_add(&chart->table.names,
                    string_copy(phrase_choice("count|length|area", size_dim).text));
    string_list_add(&chart->table.names, string_copy(averager->text.text));
    chart->first_curve = 2;
    chart->x_title = oblique
                         ? phrase_format("Distance along %s", direction.text)
                         : phrase_format("%s", averager->sections.round ? "Radius" : level.text);
    chart->y_title =
        average->take == TAKE_MEAN || *post->plot.layer.label
            ? label
            : phrase_format("%s: %s", label.text, average->take == TAKE_RMS ? "RMS" : "integral");
    Phrase over = phrase_format("over %s", dim == 2 ? "lines" : "planes");
    if (average->kind != AVERAGE_PLANES)
        over = phrase_format("round %s%s", dim == 2 ? "" : "the axis through ",
                             place_of_point(dim, averager->sections.centre.x).text);
    if (is_of_rings(average))
        chart->place = phrase_format("at %s %g", averager->sections.round ? "position" : "radius",
                                     average->station);
    else if (averager->on_walls)
        chart->place = phrase_format("on %s", page_escaped(site_faces_name(&averager->site)).text);
    else if (averager->wanted)
        chart->place =
            phrase_format("in the %s", phrase_choice(WITHIN_WORDS, average->within).text);
    chart->caption =
        phrase_format("%s %s%s%s%s%s", phrase_choice("mean|RMS|integral", average->take).text,
                      over.text, *chart->place.text ? " " : "", chart->place.text,
                      *average->weight ? ", weighted by " : "", average->weight);
    if (*average->weight || !*chart->place.text)
        chart->place = chart->caption;
}

static bool fill_chart(const Averager *averager, Abscissa *abscissa, Chart *chart, Error *error)
{
    if (abscissa_uses(abscissa, GIVEN_ANGLE))
        return error_input(error, NULL, 0,
                           "an averaged profile has no angle; use 'against auto', or 'average off' "
                           "to follow a wall");
    Store *store = averager->post->dataset->store;
    char *question = question_of(averager, abscissa);
    size_t size = 0;
    double *rows = store_get(store, question, &size);
    if (!rows) {
        rows = find_rows(averager, abscissa, &size);
        store_put(store, question, rows, size);
    }
    describe(averager, chart);
    const double *first = rows, *end = rows + size;
    while (first < end && isnan(first[VALUE]))
        first += ROW_SIZE;
    while (first < end && isnan((end - ROW_SIZE)[VALUE]))
        end -= ROW_SIZE;
    for (const double *row = first; row < end; row += ROW_SIZE) {
        memcpy(data_table_add_row(&chart->table), row, ALONG_X * sizeof *row);
        abscissa_add(abscissa, row[ALONG_X]);
    }
    free(question);
    free(rows);
    return (chart->table.row_count > 0 || refuse_empty(averager, error)) &&
           abscissa_apply(abscissa, chart, error);
}

bool chart_of_means(Post *post, Chart *chart, Error *error)
{
    Averager averager;
    Abscissa abscissa = {0};
    const bool ok = open_averager(post, &averager, error) &&
                    abscissa_open(post, post->plot.layer.course.against, &abscissa, error) &&
                    fill_chart(&averager, &abscissa, chart, error);
    abscissa_close(&abscissa);
    close_averager(&averager);
    return ok;
}
