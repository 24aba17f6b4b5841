/* On walls that run straight along the flow, as in a channel or a pipe, tau_w is the mean of the
 * stress along it, which the driving force balances; eddies would add to the mean of its size. Each
 * connected wall has its own direction, since those of a Couette flow pull opposite ways. On any
 * other wall the stress turns, and tau_w is the mean of its size. */
#include "postnek/quantities/wall_units.h"

#include "base/disjoint_sets.h"
#include "base/memory.h"
#include "postnek/data/sides.h"
#include "postnek/quantities/compile.h"
#include "postnek/quantities/norm.h"

/* The most that a straight wall leans into the flow, as the mean square of a cosine. */
static const double STRAIGHT = 1e-3;

enum { STRESS = 0, NORMAL = 3, SIZE = 6, DENSITY, VISCOSITY, PARTS };

typedef struct {
    double area, integrals[PARTS];
    double leaning; /* the integral of the square of the normal's part along the stress */
} Wall;

static int corner_of(const Dataset *dataset, FaceRef face, int corner)
{
    return dataset->topology->elements[face.element].vertex[face_node(2, face.face, corner)];
}

/* The number of each vertex's wall. Returns how many numbers there are. */
static int number_walls(const Dataset *dataset, const FaceRef *faces, int count, int **numbers)
{
    *numbers = sets_create(dataset->topology->vertex_count);
    for (int k = 0; k < count; k++)
        for (int corner = 1; corner < 1 << (dataset->snapshot->dim - 1); corner++)
            sets_join(*numbers, corner_of(dataset, faces[k], 0),
                      corner_of(dataset, faces[k], corner));
    return sets_number(*numbers, dataset->topology->vertex_count);
}

static void add_up(const Dataset *dataset, Quantity *const *parts, const FaceRef *faces, int count,
                   WallUnits *units)
{
    const Snapshot *snapshot = dataset->snapshot;
    const Rule gauss = rule_gauss(snapshot->rule.n);
    Cloud *cloud = cloud_create(snapshot->dim, &snapshot->rule);
    int *numbers = NULL;
    const int wall_count = number_walls(dataset, faces, count, &numbers);
    Wall *walls = NEW_ARRAY(Wall, wall_count), *each = NEW_ARRAY(Wall, count), all = {0};
    for (int k = 0; k < count; k++) {
        Wall *wall = &walls[numbers[corner_of(dataset, faces[k], 0)]];
        for (int part = 0; !dataset_is_solid(dataset, faces[k].element) && part < PARTS; part++) {
            Norms norms = {0};
            norms_add(&norms, dataset, parts[part], faces[k], &gauss, cloud);
            each[k].area = norms.size;
            each[k].integrals[part] = norms.integral;
            wall->integrals[part] += norms.integral;
            all.integrals[part] += norms.integral;
        }
        all.area += each[k].area;
    }
    double pull = 0;
    for (int k = 0; k < wall_count; k++)
        pull += vector_length(vector_from(walls[k].integrals + STRESS));
    for (int k = 0; k < count; k++) {
        const Wall *wall = &walls[numbers[corner_of(dataset, faces[k], 0)]];
        const double lean = vector_dot(vector_from(each[k].integrals + NORMAL),
                                       vector_unit(vector_from(wall->integrals + STRESS)));
        all.leaning += each[k].area > 0 && isfinite(lean) ? lean * lean / each[k].area : 0;
    }
    const double density = all.integrals[DENSITY] / all.area;
    units->along_flow = all.leaning <= STRAIGHT * all.area && 2 * pull > all.integrals[SIZE];
    units->stress = (units->along_flow ? pull : all.integrals[SIZE]) / all.area;
    units->velocity = sqrt(units->stress / density);
    units->length = all.integrals[VISCOSITY] / all.area / density / units->velocity;
    cloud_destroy(cloud);
    free(numbers);
    free(walls);
    free(each);
}

bool wall_units_find(Dataset *dataset, const FaceRef *faces, int count, bool over_time,
                     WallUnits *units, Error *error)
{
    static const char NAMES[] =
        "shearx|sheary|shearz|nx|ny|nz|shear|fluid_density|molecular_viscosity";
    Quantity *parts[PARTS] = {NULL};
    bool ok = dataset_find_sides(dataset, error);
    for (int part = 0; ok && part < PARTS; part++) {
        const bool averaged = over_time && (part < NORMAL || part == SIZE);
        const Phrase text =
            phrase_format("%s%s", averaged ? "mean" : "", phrase_choice(NAMES, part).text);
        parts[part] = quantity_create(dataset, text.text, &(FormulaScope){0}, error);
        ok = parts[part] != NULL;
    }
    if (ok)
        add_up(dataset, parts, faces, count, units);
    for (int part = 0; part < PARTS; part++)
        quantity_destroy(parts[part]);
    return ok && (isfinite(units->length) ||
                  error_input(error, dataset->name, 0,
                              "has no shear stress on these walls, and so no wall units; choose "
                              "another boundary or dump"));
}
