/* A stretch gets Gauss points. It is cut where the track leaves the mesh or a material, and halved
 * while it crosses more than two elements: within a material, the kink between two is no larger
 * than the solution's error. */
#include "postnek/quantities/track.h"

enum { FIRST_STRETCHES = 6, DEEPEST = 12, DEEPEST_WITH_CUTS = 40, BISECTIONS = 36 };

static const long OUTSIDE = -(1L << 40);

typedef struct {
    Dataset *dataset;
    Track track;
    const bool *wanted;
    const Integrand *integrand;
    Rule gauss;
    double length, slack;
    Location latest;
    Moments moments;
} Walk;

Track track_of_circle(Vector centre, Vector axis, double radius)
{
    const Vector across = vector_unit(
        vector_cross(axis, fabs(axis.x[2]) < 0.9 ? (Vector){{0, 0, 1}} : (Vector){{1, 0, 0}}));
    return (Track){true, centre, vector_scaled(radius, across),
                   vector_scaled(radius, vector_cross(axis, across)), 0};
}

static Location locate(Walk *walk, double t)
{
    const Track *track = &walk->track;
    const Vector x = track->round
                         ? vector_step(vector_step(track->origin, cos(2 * M_PI * t), track->a),
                                       sin(2 * M_PI * t), track->b)
                         : vector_step(track->origin, t, track->a);
    Location location = snapshot_locate_near(walk->dataset->snapshot, x, walk->slack, walk->latest);
    if (location.element >= 0)
        walk->latest = location;
    if (location.element >= 0 && walk->wanted && !walk->wanted[location.element])
        location.element = -1;
    return location;
}

static long material_of(const Walk *walk, Location location)
{
    const Dataset *dataset = walk->dataset;
    if (location.element < 0)
        return OUTSIDE;
    return dataset_fits(dataset) ? 2L * dataset->session->mesh->elements[location.element].group +
                                       dataset_is_solid(dataset, location.element)
                                 : 0;
}

static void add_point(Walk *walk, Location location, double size)
{
    const Integrand *integrand = walk->integrand;
    if (location.element >= 0)
        moments_add(&walk->moments, quantity_at_location(integrand->quantity, location),
                    integrand->weight ? quantity_at_location(integrand->weight, location) : 1,
                    size);
}

static void add_stretch(Walk *walk, double from, double to, int depth)
{
    const int n = walk->gauss.n;
    Location locations[MAX_RULE_POINTS + 2] = {{0}};
    double t[MAX_RULE_POINTS + 2];
    int crossings = 0;
    for (int p = 0; p < n + 2; p++) {
        const double r = p == 0 ? -1 : p > n ? 1 : walk->gauss.points[p - 1];
        t[p] = from + (to - from) * (r + 1) / 2;
        locations[p] = locate(walk, t[p]);
        if (p == 0)
            continue;
        crossings += locations[p].element != locations[p - 1].element;
        const long before = material_of(walk, locations[p - 1]);
        if (material_of(walk, locations[p]) == before || depth >= DEEPEST_WITH_CUTS)
            continue;
        double ends[2] = {t[p - 1], t[p]};
        for (int step = 0; step < BISECTIONS; step++) {
            const double middle = (ends[0] + ends[1]) / 2;
            ends[material_of(walk, locate(walk, middle)) != before] = middle;
        }
        /* The pieces stop just short of the change, so as not to find it again. */
        const double margin = 1e-10;
        if (ends[0] - from > 2 * margin)
            add_stretch(walk, from, ends[0] - margin, depth + 1);
        if (to - ends[1] > 2 * margin)
            add_stretch(walk, ends[1] + margin, to, depth + 4);
        return;
    }
    if (crossings > 1 && depth < DEEPEST) {
        add_stretch(walk, from, (from + to) / 2, depth + 1);
        add_stretch(walk, (from + to) / 2, to, depth + 1);
        return;
    }
    for (int p = 0; p < n; p++)
        add_point(walk, locations[p + 1], walk->length * (to - from) / 2 * walk->gauss.weights[p]);
}

Moments track_integrate(Dataset *dataset, Track track, const bool *wanted,
                        const Integrand *integrand)
{
    const Snapshot *snapshot = dataset->snapshot;
    const int points = integrand->points > 0 ? integrand->points : (int)fmax(snapshot->rule.n, 7);
    Walk walk = {.dataset = dataset,
                 .track = track,
                 .wanted = wanted,
                 .integrand = integrand,
                 .gauss = rule_gauss(points),
                 .length = vector_length(track.a) * (track.round ? 2 * M_PI : 1),
                 .slack =
                     fmax(track.slack, snapshot->header.word_size == sizeof(double) ? 1e-9 : 3e-6),
                 .latest = {.element = -1}};
    if (walk.length == 0)
        add_point(&walk, locate(&walk, 0), 1);
    for (int k = 0; walk.length > 0 && k < FIRST_STRETCHES; k++)
        add_stretch(&walk, (double)k / FIRST_STRETCHES, (k + 1.0) / FIRST_STRETCHES, 0);
    return walk.moments;
}
