#include "mesh/check.h"

#include "base/memory.h"
#include "mesh/handedness.h"
#include "mesh/place.h"
#include "mesh/reference.h"

static const double LEAST_SINE = 1e-9;  /* of a corner's angle; below it the corner is flat */
static const double GAP_SHARE = 1e-3;   /* of a face's size, allowed besides rounding */
static const double NOISE_LIMIT = 1e-2; /* of a face's size, allowed for rounding at most */
enum { LISTED_FAULTS = 5, SAMPLES = 4, MAX_SAMPLES = SAMPLES * SAMPLES * SAMPLES };

typedef struct {
    const Mesh *mesh;
    const Topology *topology;
    const Shapes *shapes;
    int fault_count;
    long first_line;
    Error list; /* its message has a line for each of the first faults */
} Survey;

/* Positions on a coarse tensor grid of one element. */
typedef struct {
    int dim, nodes;
    double x[3 * MAX_SAMPLES];
} Samples;

static Samples sample(const Survey *survey, int element, double inner_point)
{
    const int dim = survey->mesh->dim;
    const double points[SAMPLES] = {-1, -inner_point, inner_point, 1};
    Samples samples = {.dim = dim, .nodes = dim == 3 ? MAX_SAMPLES : SAMPLES * SAMPLES};
    shapes_evaluate(survey->shapes, element, SAMPLES, points, samples.x);
    return samples;
}

static Vector sample_at(const Samples *samples, int node)
{
    return node_position(samples->dim, samples->nodes, samples->x, node);
}

/* Counts a fault, and says whether the list has room for it. */
static bool add_fault(Survey *survey, int element)
{
    if (survey->fault_count == 0)
        survey->first_line = survey->mesh->elements[element].line;
    return ++survey->fault_count <= LISTED_FAULTS;
}

/* The Jacobian at a corner with each tangent scaled to unit length. The tangents are the chords,
 * unless there are samples from close to the corners. */
static double corner_sine(const Mesh *mesh, int element, int corner, const Samples *close)
{
    const int node = (SAMPLES - 1) * node_at(SAMPLES, 0, corner & 1, corner >> 1 & 1, corner >> 2);
    Vector tangent[3] = {[2] = {{0, 0, 1}}};
    for (int direction = 0; direction < mesh->dim; direction++) {
        const int inward = corner >> direction & 1 ? -1 : 1;
        const Vector here = close ? sample_at(close, node) : corner_position(mesh, element, corner);
        const Vector next = close
                                ? sample_at(close, node + inward * node_stride(SAMPLES, direction))
                                : corner_position(mesh, element, corner ^ 1 << direction);
        tangent[direction] = vector_scaled(inward, vector_unit(vector_minus(next, here)));
    }
    return vector_dot(vector_cross(tangent[0], tangent[1]), tangent[2]);
}

/* Returns how many corners are not right-handed, and one of them. */
static int bad_corners(const Mesh *mesh, int element, const Samples *close, int *example)
{
    int count = 0;
    for (int corner = 0; corner < 1 << mesh->dim; corner++)
        if (!(corner_sine(mesh, element, corner, close) > LEAST_SINE)) {
            *example = corner;
            count++;
        }
    return count;
}

static void survey_corners(Survey *survey, int element)
{
    const Mesh *mesh = survey->mesh;
    int corner = 0;
    int count = bad_corners(mesh, element, NULL, &corner);
    if (count > 0 && shapes_is_curved(survey->shapes, element)) {
        /* Curved sides can open a corner that the chords would close. */
        const Samples close = sample(survey, element, 1 - 1e-4);
        count = bad_corners(mesh, element, &close, &corner);
    }
    if (count == 0 || !add_fault(survey, element))
        return;
    if (count < 1 << mesh->dim || !(corner_sine(mesh, element, 0, NULL) < -LEAST_SINE)) {
        error_append(&survey->list, "\n  %s is flat or bent inward",
                     place_of_corner(mesh, element, corner).text);
        return;
    }
    error_append(&survey->list, "\n  %s is left-handed", place_of_element(mesh, element).text);
    const int other = mesh_overlapped_neighbour(mesh, survey->topology, element);
    if (other >= 0)
        error_append(&survey->list, ", as it is folded over element %d: move its corners",
                     other + 1);
}

static void survey_overlap(Survey *survey, int element)
{
    const int other = mesh_overlapped_neighbour(survey->mesh, survey->topology, element);
    if (other >= 0 && add_fault(survey, element))
        error_append(&survey->list, "\n  %s lies over element %d",
                     place_of_element(survey->mesh, element).text, other + 1);
}

/* The largest distance between two faces' samples, less what their corners' misfit explains. */
static double gap_between(const Samples *own, int face, const Samples *other, FaceLink link,
                          double inner_point)
{
    const int last = SAMPLES - 1;
    const int count = own->nodes / SAMPLES;
    Vector apart[SAMPLES * SAMPLES] = {{{0}}};
    for (int k = 0; k < count; k++) {
        const int image = topology_orient_node(link.orientation, SAMPLES, k);
        apart[k] = vector_minus(sample_at(other, face_node(SAMPLES, link.face, image)),
                                sample_at(own, face_node(SAMPLES, face, k)));
    }
    const double weight[SAMPLES] = {0, (1 - inner_point) / 2, (1 + inner_point) / 2, 1};
    double gap = 0;
    for (int k = 0; k < count; k++) {
        Vector rest = apart[k];
        for (int corner = 0; corner < 4; corner++) {
            const double a = corner % 2 ? weight[k % SAMPLES] : 1 - weight[k % SAMPLES];
            const double b = corner / 2 ? weight[k / SAMPLES] : 1 - weight[k / SAMPLES];
            rest = vector_step(rest, -a * b, apart[last * (corner % 2 + corner / 2 * SAMPLES)]);
        }
        gap = fmax(gap, vector_length(rest));
    }
    return gap;
}

static double gap_tolerance(const Mesh *mesh, FaceRef face)
{
    const Vector corner = face_corner_position(mesh, face, 0);
    const Vector opposite = face_corner_position(mesh, face, mesh->dim == 3 ? 3 : 1);
    const double size = vector_distance(corner, opposite);
    return GAP_SHARE * size + fmin(COORDINATE_NOISE * vector_length(corner), NOISE_LIMIT * size);
}

/* A shared side is looked at from the first of its two elements. */
static void survey_sides(Survey *survey, int element)
{
    const double inner_point = sqrt(0.2); /* irrational, so that no wave hides between samples */
    const Mesh *mesh = survey->mesh;
    Samples own;
    bool sampled = false;
    for (int face = 0; face < 2 * mesh->dim; face++) {
        const FaceLink link = survey->topology->elements[element].neighbour[face];
        if (link.element < element || (link.element == element && link.face < face) ||
            !(shapes_is_curved(survey->shapes, element) ||
              shapes_is_curved(survey->shapes, link.element)))
            continue;
        if (!sampled)
            own = sample(survey, element, inner_point);
        sampled = true;
        const Samples other = sample(survey, link.element, inner_point);
        const double gap = gap_between(&own, face, &other, link, inner_point);
        const FaceRef here = {element, face};
        if (gap > gap_tolerance(mesh, here) && add_fault(survey, element))
            error_append(&survey->list, "\n  %s is %.3g away from %s",
                         place_of_face(mesh, here).text, gap,
                         place_of_face(mesh, (FaceRef){link.element, link.face}).text);
    }
}

typedef struct {
    void (*look_at)(Survey *survey, int element);
    const char *one, *many, *remedy;
} Test;

static bool run_test(Survey survey, const Test *test, int count, const int *elements, Error *error)
{
    const Mesh *mesh = survey.mesh;
    Survey whole = survey;
    for (int k = 0; k < (elements ? count : mesh->element_count) && survey.fault_count == 0; k++)
        test->look_at(&survey, elements ? elements[k] : k);
    if (survey.fault_count == 0)
        return true;
    for (int element = 0; element < mesh->element_count; element++)
        test->look_at(&whole, element);
    error_input(error, mesh->path, whole.first_line, "%d %s; %s:%s", whole.fault_count,
                whole.fault_count == 1 ? test->one : test->many, test->remedy, whole.list.message);
    if (whole.fault_count > LISTED_FAULTS)
        error_append(error, "\n  and %d more", whole.fault_count - LISTED_FAULTS);
    return false;
}

bool mesh_check(const Mesh *mesh, const Topology *topology, const Shapes *shapes, int count,
                const int *elements, Error *error)
{
    const Test tests[] = {
        {survey_corners, "element is inverted or degenerate", "elements are inverted or degenerate",
         mesh->dim == 3 ? "list corners 1 to 4 anticlockwise as seen from corners 5 to 8, and keep "
                          "every angle below 180 degrees"
                        : "list the corners anticlockwise, and keep every angle below 180 degrees"},
        {survey_overlap, "element overlaps a neighbour", "elements overlap a neighbour",
         "move their corners until the mesh is no longer folded"},
        {survey_sides, "shared side has two different shapes",
         "shared sides have two different shapes",
         "give the same curve to every element that shares an edge (an arc's radius changes sign "
         "from one side to the other)"}};
    const Survey survey = {.mesh = mesh, .topology = topology, .shapes = shapes};
    for (int k = 0; k < COUNT_OF(tests); k++)
        if (!run_test(survey, &tests[k], count, elements, error))
            return false;
    return true;
}
