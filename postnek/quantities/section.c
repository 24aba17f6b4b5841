/* With phi the level and J the Jacobian of an element or a face, the co-area formula gives
 *
 *     integral of f over phi = c  =  integral of f J delta(phi - c) dr,
 *
 * since |grad phi| = 1. For a cylinder the square of the radius takes the place of phi, as it is
 * smooth on the axis; the factor 2 c makes up for that. */
#include "postnek/quantities/section.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/level_rule.h"

enum { MOST_LAYERS = 48, MOST_PLAIN_LAYERS = 200 };

/* How far a wall that is meant to be round may stray from its radius, as a part of that. */
static const double ROUNDNESS = 1e-2;

void moments_add(Moments *moments, double value, double weight, double size)
{
    if (!isfinite(value) || !isfinite(weight) || !(size > 0))
        return;
    if (moments->size == 0)
        moments->pivot = moments->minimum = moments->maximum = value;
    const double part = weight * size, departure = value - moments->pivot;
    moments->size += size;
    moments->weight += part;
    moments->gross += fabs(part);
    moments->integral += part * value;
    moments->drift += part * departure;
    moments->power += part * departure * departure;
    moments->minimum = value < moments->minimum ? value : moments->minimum;
    moments->maximum = value > moments->maximum ? value : moments->maximum;
}

double moments_mean(const Moments *moments)
{
    return fabs(moments->weight) > 1e-5 * moments->gross
               ? moments->pivot + moments->drift / moments->weight
               : NAN;
}

double moments_rms(const Moments *moments)
{
    const double shift = moments_mean(moments) - moments->pivot;
    return isnan(shift) ? NAN : sqrt(fmax(0, moments->power / moments->weight - shift * shift));
}

/* Places --------------------------------------------------------------------------------------- */

static int place_count(const Snapshot *snapshot, const Sections *sections)
{
    return sections->places ? sections->place_count : snapshot->element_count;
}

static FaceRef place_of(const Sections *sections, int k)
{
    return sections->places ? sections->places[k] : (FaceRef){k, -1};
}

static int nodes_of(const Snapshot *snapshot, FaceRef place)
{
    return place.face < 0 ? snapshot->nodes : snapshot->nodes / snapshot->rule.n;
}

/* Fills levels[node of the place], and their range. */
static void find_levels(const Snapshot *snapshot, const Sections *sections, FaceRef place,
                        double *levels, double range[2])
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int p = 0; p < nodes_of(snapshot, place); p++) {
        const int node = place.face < 0 ? p : face_node(snapshot->rule.n, place.face, p);
        const Vector x = snapshot_node(snapshot, place.element, node);
        levels[p] = sections->round ? vector_length(vector_cross(vector_minus(x, sections->centre),
                                                                 sections->direction))
                                    : vector_dot(x, sections->direction);
        range[0] = levels[p] < range[0] ? levels[p] : range[0];
        range[1] = levels[p] > range[1] ? levels[p] : range[1];
    }
}

/* How far the rounding of the coordinates may move a level. */
static double level_noise(const Snapshot *snapshot, const Sections *sections)
{
    double reach = 0;
    for (int c = 0; c < snapshot->dim; c++) {
        const double part = fabs(sections->direction.x[c]);
        reach += fmax(fabs(snapshot->low[c]), fabs(snapshot->high[c])) *
                 (sections->round ? sqrt(fmax(0, 1 - part * part)) : part);
    }
    return reach * (snapshot->header.word_size == sizeof(double) ? 1e-9 : 5e-7);
}

/* Whether the place lies in one section, as a wall may, and so is crossed by none. */
static bool is_level(const Snapshot *snapshot, const Sections *sections, FaceRef place,
                     const double range[2], double noise)
{
    if (!sections->round || place.face < 0)
        return range[1] - range[0] <= 2 * noise;
    const int n = snapshot->rule.n, last = nodes_of(snapshot, place) - 1;
    const Vector diagonal =
        vector_minus(snapshot_node(snapshot, place.element, face_node(n, place.face, 0)),
                     snapshot_node(snapshot, place.element, face_node(n, place.face, last)));
    if (range[1] - range[0] > 2 * noise + ROUNDNESS * fmin(range[1], vector_length(diagonal)))
        return false;
    /* A thin strip of a disc is as narrow, but has no length along the axis. */
    return snapshot->dim == 2 ||
           fabs(vector_dot(diagonal, sections->direction)) > range[1] - range[0];
}

/* Between its nodes a place may reach a little further than they do. */
static double overreach(const Snapshot *snapshot, const double range[2])
{
    return (range[1] - range[0]) / (snapshot->rule.n - 1);
}

/* Integrals ------------------------------------------------------------------------------------ */

typedef struct {
    Dataset *dataset;
    const Sections *sections;
    const Integrand *integrand;
    LevelRule *rule;
    Rule gauss;
    Cloud *cloud;
    double weights[CLOUD_POINTS];
    double *levels, *psi, *measure; /* [node] */
    FaceRef measured;               /* the element or face whose Jacobian `measure` holds */

    FaceRef place, on; /* where the quantity is taken; the element or face that the points are on */
    double factor;
    Moments *moments;
} Cutter;

static void flush(Cutter *cutter)
{
    const Snapshot *snapshot = cutter->dataset->snapshot;
    const Integrand *integrand = cutter->integrand;
    Cloud *cloud = cutter->cloud;
    double values[CLOUD_POINTS], weights[CLOUD_POINTS], sizes[CLOUD_POINTS], radii[CLOUD_POINTS];
    if (cloud->count == 0)
        return;
    if (cutter->measured.element != cutter->on.element || cutter->measured.face != cutter->on.face)
        snapshot_measure(cutter->dataset->snapshot, cutter->on, cutter->measure);
    cutter->measured = cutter->on;
    cloud_sample(cloud, cutter->measure, sizes);
    if (dataset_is_axisymmetric(cutter->dataset)) {
        cloud_sample(cloud, snapshot_values(snapshot, STORED_COORDINATES, 1, cutter->on.element),
                     radii);
        /* The axis itself has a mean too. */
        for (int p = 0; p < cloud->count; p++)
            sizes[p] *= 2 * M_PI * fmax(radii[p], 1e-13 * snapshot->high[1]);
    }
    quantity_on_cloud(integrand->quantity, cutter->place, cloud, values);
    if (integrand->weight)
        quantity_on_cloud(integrand->weight, cutter->place, cloud, weights);
    for (int p = 0; p < cloud->count; p++)
        moments_add(cutter->moments, values[p], integrand->weight ? weights[p] : 1,
                    cutter->factor * cutter->weights[p] * sizes[p]);
    cloud->count = 0;
}

/* On a face, `r` has the face's own coordinates. */
static void add_point(void *context, const double r[3], double weight)
{
    Cutter *cutter = context;
    const int face = cutter->on.face;
    double whole[3] = {r[0], r[1], r[2]};
    if (face >= 0) {
        whole[face / 2] = face % 2 ? 1 : -1;
        whole[other_direction(face / 2, 0)] = r[0];
        whole[other_direction(face / 2, 1)] = r[1];
    }
    cutter->weights[cutter->cloud->count] = weight;
    cloud_add(cutter->cloud, whole);
    if (cutter->cloud->count == CLOUD_POINTS)
        flush(cutter);
}

static int dimension_of(const Cutter *cutter)
{
    return cutter->dataset->snapshot->dim - (cutter->place.face >= 0);
}

/* The next side of the place, numbered as faces are, that lies in the section; or -1. Two sides of
 * one element may follow a round wall. */
static int side_at(const Cutter *cutter, int first, double level, double slack)
{
    const int n = cutter->dataset->snapshot->rule.n, dim = dimension_of(cutter);
    const int count = integer_power(n, dim - 1);
    for (int side = first; side < 2 * dim; side++) {
        int p = 0;
        while (p < count && fabs(cutter->levels[face_node(n, side, p)] - level) <= slack)
            p++;
        if (p == count)
            return side;
    }
    return -1;
}

/* The side of an element has its own area. That of a wall's face stands for a strip, whose width
 * is the inverse of the level's slope across the side. */
static void add_side(Cutter *cutter, int side)
{
    const Snapshot *snapshot = cutter->dataset->snapshot;
    const int n = snapshot->rule.n, dim = dimension_of(cutter), across = side / 2;
    const Rule *gauss = &cutter->gauss;
    double slopes[MAX_RULE_POINTS] = {0};
    for (int p = 0; cutter->place.face >= 0 && p < integer_power(n, dim - 1); p++)
        for (int j = 0; j < n; j++)
            slopes[p] += snapshot->derivative[side % 2 * (n - 1) * n + j] *
                         cutter->levels[node_at(n, across, j, p, 0)];
    cutter->factor = 1;
    if (cutter->place.face < 0)
        cutter->on.face = side;
    for (int p = 0; p < integer_power(gauss->n, dim - 1); p++) {
        const int a = p % gauss->n, b = p / gauss->n;
        double r[3] = {gauss->points[a], gauss->points[b], 0}, basis[MAX_RULE_POINTS];
        double weight = (dim > 1 ? gauss->weights[a] : 1) * (dim > 2 ? gauss->weights[b] : 1);
        if (cutter->place.face >= 0) {
            double slope = 0;
            rule_basis(&snapshot->rule, r[0], basis, NULL);
            for (int j = 0; j < n; j++)
                slope += (dim > 1 ? basis[j] : 1) * slopes[j];
            weight /= fmax(fabs(slope), 1e-12 * snapshot_size(snapshot));
            r[1 - across] = r[0];
            r[across] = side % 2 ? 1 : -1;
        }
        add_point(cutter, r, weight);
    }
    flush(cutter);
}

static void add_inside(Cutter *cutter, double level)
{
    const bool round = cutter->sections->round;
    for (int p = 0; p < nodes_of(cutter->dataset->snapshot, cutter->place); p++)
        cutter->psi[p] = (cutter->levels[p] - level) * (round ? cutter->levels[p] + level : 1);
    cutter->factor = round ? 2 * level : 1;
    level_rule_visit(cutter->rule, dimension_of(cutter), cutter->psi, add_point, cutter);
    flush(cutter);
}

static void find_whole_range(const Snapshot *snapshot, const Sections *sections, double *levels,
                             double whole[2])
{
    whole[0] = INFINITY;
    whole[1] = -INFINITY;
    for (int k = 0; k < place_count(snapshot, sections); k++) {
        double range[2];
        find_levels(snapshot, sections, place_of(sections, k), levels, range);
        if (is_level(snapshot, sections, place_of(sections, k), range,
                     level_noise(snapshot, sections)))
            continue;
        whole[0] = fmin(whole[0], range[0]);
        whole[1] = fmax(whole[1], range[1]);
    }
}

void sections_integrate(Dataset *dataset, const Sections *sections, const Integrand *integrand,
                        int count, const double *levels, Moments *moments)
{
    const Snapshot *snapshot = dataset->snapshot;
    const int points = integrand->points > 0 ? integrand->points : (int)fmax(snapshot->rule.n, 7);
    Cutter cutter = {.dataset = dataset,
                     .sections = sections,
                     .integrand = integrand,
                     .rule = level_rule_create(&snapshot->rule, points),
                     .gauss = rule_gauss(points),
                     .cloud = cloud_create(snapshot->dim, &snapshot->rule),
                     .levels = NEW_ARRAY(double, snapshot->nodes),
                     .psi = NEW_ARRAY(double, snapshot->nodes),
                     .measure = NEW_ARRAY(double, snapshot->nodes),
                     .measured = {-1, -1}};
    Moments *below = NEW_ARRAY(Moments, count); /* from the places that end at a level */
    const double noise = level_noise(snapshot, sections);
    double whole[2], range[2];
    find_whole_range(snapshot, sections, cutter.levels, whole);
    memset(moments, 0, (size_t)count * sizeof *moments);
    for (int k = 0; k < place_count(snapshot, sections); k++) {
        cutter.place = place_of(sections, k);
        find_levels(snapshot, sections, cutter.place, cutter.levels, range);
        const double reach = overreach(snapshot, range) + noise;
        if (is_level(snapshot, sections, cutter.place, range, noise))
            continue;
        for (int j = 0; j < count && levels[j] <= range[1] + reach; j++) {
            const double level = levels[j];
            const bool last = level <= whole[0] + noise || level >= whole[1] - noise;
            const double slack =
                noise + (sections->round && last
                             ? fmin(ROUNDNESS * level, 0.45 * (range[1] - range[0]))
                             : 0);
            if (level < range[0] - reach)
                continue;
            int side = side_at(&cutter, 0, level, slack);
            cutter.on = cutter.place;
            cutter.moments = side >= 0 && 2 * level > range[0] + range[1] ? &below[j] : &moments[j];
            if (integrand->level)
                *integrand->level = level;
            if (side < 0)
                add_inside(&cutter, level);
            for (; side >= 0; side = side_at(&cutter, side + 1, level, slack))
                add_side(&cutter, side);
        }
    }
    for (int j = 0; j < count; j++)
        if (moments[j].size <= 1e-3 * below[j].size)
            moments[j] = below[j];
    level_rule_destroy(cutter.rule);
    cloud_destroy(cutter.cloud);
    free(cutter.levels);
    free(cutter.psi);
    free(cutter.measure);
    free(below);
}

/* Layers --------------------------------------------------------------------------------------- */

static int by_value(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Keeps the first of each cluster, and the very last. */
static int thin(double *levels, int count, double gap)
{
    const double last = levels[count - 1];
    int kept = 1;
    for (int k = 1; k < count; k++)
        if (levels[k] - levels[kept - 1] > gap)
            levels[kept++] = levels[k];
    levels[kept - 1] = last;
    return kept;
}

/* Adds the levels of the boundaries that lie in a section, where an integral may jump. */
static int add_steps(const Dataset *dataset, const Sections *sections, double **levels, int count)
{
    const Snapshot *snapshot = dataset->snapshot;
    const double noise = level_noise(snapshot, sections);
    double *nodal = NEW_ARRAY(double, snapshot->nodes), range[2];
    int face_count = 0;
    FaceRef *faces = dataset_list_sides(dataset, SIDE_OPEN, "", &face_count);
    double *all = memory_resize(*levels, (size_t)count + (size_t)face_count, sizeof *all);
    const double low = all[0], high = all[count - 1];
    for (int k = 0; k < face_count; k++) {
        find_levels(snapshot, sections, faces[k], nodal, range);
        if (range[1] - range[0] <= noise && range[0] > low && range[0] < high)
            all[count++] = range[0];
    }
    free(faces);
    free(nodal);
    qsort(all, (size_t)count, sizeof *all, by_value);
    *levels = all;
    return thin(all, count, 2 * noise);
}

/* In a mesh of layers, these are their ends. In any other, each step is as long as the shortest
 * places there, stretched so that there are not too many. */
int sections_find_layers(const Dataset *dataset, const Sections *sections, double **levels)
{
    const Snapshot *snapshot = dataset->snapshot;
    const int places = place_count(snapshot, sections);
    const double noise = level_noise(snapshot, sections);
    double *ranges = NEW_ARRAY(double, 2 * places + 2), *ends = NEW_ARRAY(double, 2 * places + 2);
    double *nodal = NEW_ARRAY(double, snapshot->nodes);
    int count = 0;
    for (int k = 0; k < places; k++) {
        double *range = ranges + count;
        find_levels(snapshot, sections, place_of(sections, k), nodal, range);
        if (is_level(snapshot, sections, place_of(sections, k), range, noise))
            continue;
        if (sections->round && range[0] < 2 * overreach(snapshot, range))
            range[0] = 0; /* the axis may pass between the nodes */
        count += 2;
    }
    free(nodal);
    memcpy(ends, ranges, (size_t)count * sizeof *ends);
    qsort(ends, (size_t)count, sizeof *ends, by_value);
    int kept = count > 0 ? thin(ends, count, 2 * noise) : 0;
    const bool layered = kept <= MOST_PLAIN_LAYERS && (kept <= MOST_LAYERS || 8 * kept <= count);
    const double low = ends[0], high = ends[kept > 0 ? kept - 1 : 0];
    for (int attempt = 0; !layered; attempt++) {
        const double stretch = pow(1.3, attempt);
        for (kept = 1; kept <= MOST_LAYERS && ends[kept - 1] < high; kept++) {
            const double from = ends[kept - 1];
            double step = (high - low) / 8;
            for (int k = 0; k < count; k += 2)
                if (ranges[k + 1] > from)
                    step =
                        fmin(step, fmax(stretch * (ranges[k + 1] - ranges[k]), ranges[k] - from));
            ends[kept] = from + 1.2 * step < high ? from + step : high;
        }
        if (ends[kept - 1] == high)
            break;
    }
    free(ranges);
    *levels = ends;
    return layered ? kept : add_steps(dataset, sections, levels, kept);
}
