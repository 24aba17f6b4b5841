/* Connectivity, against what is known of a box whose elements are shuffled and turned. */
#include "box_mesh.h"
#include "fixture.h"

#include "base/memory.h"
#include "mesh/reference.h"
#include "mesh/shape.h"
#include "mesh/topology.h"
#include "mesh/vector.h"

enum { MAX_N = 5, MAX_NODES = MAX_N * MAX_N * MAX_N };

static Topology *connect_mesh(const Mesh *mesh)
{
    Error error;
    Topology *topology = topology_create(mesh, &error);
    ASSERT_OK(topology, &error);
    return topology;
}

/* The number of points along an axis, with n to an element. */
static int lattice_size(const Box *box, int axis, int n)
{
    return axis < box->dim ? box->count[axis] * (n - 1) + !box->periodic[axis] : 1;
}

/* Where each node of an element of the unit box is on the lattice of evenly spaced points. */
static void lattice_points(const Box *box, const Shapes *plain, int element, int n, int *sites)
{
    double points[MAX_N] = {0};
    double x[3 * MAX_NODES];
    for (int k = 0; k < n; k++)
        points[k] = -1 + 2.0 * k / (n - 1);
    shapes_evaluate(plain, element, n, points, x);
    const int nodes = box->dim == 3 ? n * n * n : n * n;
    for (int node = 0; node < nodes; node++) {
        sites[node] = 0;
        for (int axis = 0; axis < box->dim; axis++) {
            const int size = lattice_size(box, axis, n);
            const long index = lround(x[axis * nodes + node] * box->count[axis] * (n - 1));
            sites[node] = sites[node] * size + (int)(index % size);
        }
    }
}

/* Node numbers and lattice sites must correspond one to one, also across each link. */
static void assert_connects_as_box(const Mesh *mesh, Box box, int n)
{
    Error error;
    box.map = NULL;
    Mesh *unit = box_mesh_create(box);
    Shapes *plain = shapes_create(unit, &error);
    Topology *topology = connect_mesh(mesh);
    const int total =
        lattice_size(&box, 0, n) * lattice_size(&box, 1, n) * lattice_size(&box, 2, n);
    const int per_face = box.dim == 3 ? n * n : n;
    int *site_of = NEW_ARRAY(int, total); /* plus 1 */
    int64_t *number_of = NEW_ARRAY(int64_t, total);
    for (int element = 0; element < mesh->element_count; element++) {
        int sites[MAX_NODES] = {0};
        int64_t numbers[MAX_NODES];
        lattice_points(&box, plain, element, n, sites);
        topology_number_nodes(topology, element, n, numbers);
        for (int node = 0; node < per_face * n; node++) {
            assert_in_range(numbers[node], 0, total - 1);
            assert_true(!site_of[numbers[node]] || site_of[numbers[node]] == sites[node] + 1);
            assert_true(!number_of[sites[node]] || number_of[sites[node]] == numbers[node] + 1);
            site_of[numbers[node]] = sites[node] + 1;
            number_of[sites[node]] = numbers[node] + 1;
        }
        for (int face = 0; face < 2 * box.dim; face++) {
            const FaceLink link = topology->elements[element].neighbour[face];
            const int side = box_mesh_side(box, (FaceRef){element, face});
            assert_int_equal(link.periodic, side >= 0 && box.periodic[side / 2]);
            assert_int_equal(link.element >= 0, side < 0 || link.periodic);
            if (link.element < 0)
                continue;
            int beyond[MAX_NODES] = {0};
            lattice_points(&box, plain, link.element, n, beyond);
            for (int k = 0; k < per_face; k++)
                assert_int_equal(
                    sites[face_node(n, face, k)],
                    beyond[face_node(n, link.face, topology_orient_node(link.orientation, n, k))]);
        }
    }
    /* Euler's characteristic is 1 for a box, and 0 once any direction closes on itself. */
    const int euler = box.dim == 3
                          ? topology->vertex_count - topology->edge_count + topology->face_count -
                                mesh->element_count
                          : topology->vertex_count - topology->face_count + mesh->element_count;
    assert_int_equal(euler, !(box.periodic[0] || box.periodic[1] || box.periodic[2]));
    free(site_of);
    free(number_of);
    topology_destroy(topology);
    shapes_destroy(plain);
    mesh_destroy(unit);
}

static Box random_box(uint64_t seed, int most, uint64_t *random)
{
    Box box = {.dim = 2 + (int)(seed % 2), .seed = seed, .shuffle = true};
    for (int axis = 0; axis < box.dim; axis++) {
        box.count[axis] = 1 + box_random_below(random, most);
        box.periodic[axis] = box_random(random) < 0.6;
    }
    return box;
}

typedef struct {
    double scale, offset, angle, thinness;
} Setting;

/* Grades and squeezes y, turns about z, shifts and scales. Opposite sides stay translates. */
static void place(double x[3], const void *context)
{
    const Setting *p = context;
    const double y = p->thinness * x[1] * (1 + 3 * x[1]) / 4;
    x[1] = p->scale * (p->offset + sin(p->angle) * x[0] + cos(p->angle) * y);
    x[0] = p->scale * (p->offset + cos(p->angle) * x[0] - sin(p->angle) * y);
    x[2] *= p->scale;
}

static void boxes_connect_at_any_scale_and_offset(void **state)
{
    (void)state;
    uint64_t random = 1;
    for (uint64_t seed = 1; seed <= 300; seed++) {
        Box box = random_box(seed, 4, &random);
        const Setting placement = {pow(10, 18 * box_random(&random) - 9), seed % 3 ? 0 : 1e6,
                                   7 * box_random(&random), seed % 5 ? 1 : 1e-4};
        box.map = place;
        box.context = &placement;
        Mesh *mesh = box_mesh_create(box);
        assert_connects_as_box(mesh, box, 2 + box_random_below(&random, MAX_N - 1));
        mesh_destroy(mesh);
    }
}

static void one_or_two_elements_across_every_period(void **state)
{
    (void)state;
    for (int k = 0; k < 160; k++) {
        const Box box = {.dim = 3,
                         .count = {1 + k % 2, 1 + k / 2 % 2, 1 + k / 4 % 2},
                         .periodic = {true, true, true},
                         .seed = (uint64_t)k,
                         .shuffle = true};
        Mesh *mesh = box_mesh_create(box);
        assert_connects_as_box(mesh, box, MAX_N);
        mesh_destroy(mesh);
    }
}

/* Every copy of a vertex differs in the sixth digit, by more than thin elements are thick. */
static void rounded_coordinates_still_meet(void **state)
{
    (void)state;
    uint64_t random = 2;
    for (uint64_t seed = 1; seed <= 60; seed++) {
        Box box = random_box(seed, 6, &random);
        const Setting placement = {pow(10, 18 * box_random(&random) - 9), 0, 0,
                                   seed % 3 ? 1e-5 : 1};
        box.map = place;
        box.context = &placement;
        Mesh *mesh = box_mesh_create(box);
        for (int element = 0; element < mesh->element_count; element++)
            for (int axis = 0; axis < 3; axis++) {
                const double factor = 1 + 1e-5 * (box_random(&random) - 0.5);
                for (int corner = 0; corner < MAX_CORNERS; corner++)
                    mesh->elements[element].corner[corner][axis] *= factor;
            }
        assert_connects_as_box(mesh, box, 3);
        mesh_destroy(mesh);
    }
}

static void a_narrow_slit_stays_open(void **state)
{
    (void)state;
    Mesh *mesh = box_mesh_create((Box){.dim = 2, .count = {2, 1}, .high = {2, 1}});
    mesh->elements[1].corner[2][0] += 0.03;
    Topology *topology = connect_mesh(mesh);
    assert_int_equal(topology->vertex_count, 7);
    assert_int_equal(topology->elements[0].neighbour[1].element, -1);
    topology_destroy(topology);
    mesh_destroy(mesh);
}

/* Destroys the mesh, whose element k is taken to be at line 10 + k. */
static void assert_refused(Mesh *mesh, const char *words)
{
    Error error;
    mesh->path = string_copy("m.rea");
    for (int element = 0; element < mesh->element_count; element++)
        mesh->elements[element].line = 10 + element;
    assert_null(topology_create(mesh, &error));
    assert_int_equal(error.status, STATUS_BAD_INPUT);
    ASSERT_SAYS(&error, words);
    mesh_destroy(mesh);
}

static Mesh *row_of_three(int dim)
{
    return box_mesh_create((Box){.dim = dim, .count = {3, 1, 1}, .high = {3, 1, 1}});
}

static void overlaps_and_collapses_are_named(void **state)
{
    (void)state;
    Mesh *mesh = row_of_three(3);
    mesh->elements[2] = mesh->elements[1];
    assert_refused(mesh,
                   "m.rea:12: element 3 at (1.5, 0.5, 0.5) has the same corners as element 2");
    mesh = row_of_three(2);
    mesh->elements[2].corner[0][0] = mesh->elements[2].corner[2][0] = 1;
    assert_refused(mesh, "side 4 of element 3 at (1, 0.5) is also shared by elements 1 and 2");
    mesh = row_of_three(2);
    mesh->elements[2].corner[3][1] = 0;
    assert_refused(mesh, "corner 3 of element 3 at (3, 0) coincides with its corner 2");
    mesh = row_of_three(3);
    mesh->elements[1].corner[5][2] = NAN;
    assert_refused(mesh, "m.rea:11: corner 6 of element 2");
    mesh = row_of_three(3);
    mesh->elements[2].corner[0][1] = 1;
    mesh->elements[2].corner[2][1] = 0;
    assert_refused(mesh, "joins them in another order");
}

/* A sector about the line through (3, -2, 1) that `tilt` leans from z towards x. */
typedef struct {
    double angle, inner, pitch, tilt;
} Sector;

static void bend(double x[3], const void *context)
{
    const Sector *sector = context;
    const double angle = sector->angle * x[0], radius = sector->inner + x[1];
    const double across = radius * sin(angle), along = x[2] + sector->pitch * x[0];
    x[0] = 3 + across * cos(sector->tilt) + along * sin(sector->tilt);
    x[1] = -2 + radius * cos(angle);
    x[2] = (sector->tilt != 0) + along * cos(sector->tilt) - across * sin(sector->tilt);
}

static Vector cylindrical_place(const Mesh *mesh, const RotationAxis *line, int element, int corner)
{
    const Vector offset = vector_minus(vector_from(mesh->elements[element].corner[corner]),
                                       vector_from(line->origin));
    return (Vector){{vector_length(vector_cross(offset, vector_from(line->axis))),
                     vector_dot(offset, vector_from(line->axis))}};
}

/* Linked corners are equally far from the axis, and `pitch` apart along it. Returns the turns. */
static int assert_turned_about(const Mesh *mesh, const Topology *topology, double pitch)
{
    int turned = 0;
    assert_true(topology->rotation.present);
    for (int k = 0; k < 2 * mesh->periodic_count; k++) {
        const FaceRef face = mesh->periodic[k / 2].side[k % 2];
        const FaceLink link = topology->elements[face.element].neighbour[face.face];
        turned += link.rotated;
        for (int c = 0; link.rotated && c < 1 << (mesh->dim - 1); c++) {
            const Vector apart = vector_minus(
                cylindrical_place(mesh, &topology->rotation, face.element,
                                  face_node(2, face.face, c)),
                cylindrical_place(
                    mesh, &topology->rotation, link.element,
                    face_node(2, link.face, topology_orient_node(link.orientation, 2, c))));
            ASSERT_NEAR(apart.x[0], 0, 1e-9);
            ASSERT_NEAR(fabs(apart.x[1]), pitch, 1e-9);
        }
    }
    return turned / 2;
}

static void sectors_find_their_axis(void **state)
{
    (void)state;
    const double angles[] = {1e-3, 0.02, 1, M_PI / 2, M_PI, 4};
    for (int k = 0; k < 8 * COUNT_OF(angles); k++) {
        const int dim = 2 + k % 2, rings = 1 + k / 2 % 2;
        const bool screw = dim == 3 && k / 4 % 2;
        const Sector sector = {angles[k / 8], 1, screw ? 0.3 * angles[k / 8] : 0,
                               dim == 3 ? 0.4 : 0};
        Mesh *mesh = box_mesh_create((Box){.dim = dim,
                                           .count = {sector.angle > 1 ? 5 : 1, rings, rings},
                                           .periodic = {true, false, dim == 3 && !screw},
                                           .map = bend,
                                           .context = &sector,
                                           .seed = 5 + (uint64_t)k});
        mesh->prefer_rotation = sector.angle < 0.01;
        Topology *topology = connect_mesh(mesh);
        assert_int_equal(assert_turned_about(mesh, topology, sector.pitch),
                         dim == 3 ? rings * rings : rings);
        const Vector axis = {{sin(sector.tilt), 0, cos(sector.tilt)}};
        const Vector offset =
            vector_minus(vector_from(topology->rotation.origin), (Vector){{3, -2, dim == 3}});
        ASSERT_NEAR(vector_length(vector_cross(axis, vector_from(topology->rotation.axis))), 0,
                    1e-9);
        ASSERT_NEAR(vector_length(vector_cross(axis, offset)), 0, 1e-8);
        topology_destroy(topology);
        mesh_destroy(mesh);
    }
}

static void a_closed_ring_needs_no_periodicity(void **state)
{
    (void)state;
    Mesh *mesh = box_mesh_create((Box){.dim = 2,
                                       .count = {5, 1},
                                       .periodic = {true},
                                       .map = bend,
                                       .context = &(Sector){.angle = 2 * M_PI, .inner = 1}});
    Topology *topology = connect_mesh(mesh);
    assert_true(topology->vertex_count == 10 && !topology->rotation.present);
    topology_destroy(topology);
    mesh_destroy(mesh);
}

static void a_quadrant_touches_its_axis(void **state)
{
    (void)state;
    for (int k = 0; k < 4; k++) {
        const int dim = 2 + k % 2, n = 1 + k / 2;
        Mesh *mesh = box_mesh_create((Box){.dim = dim, .count = {n, n, 1}});
        for (int i = 0; i < n; i++)
            mesh_add_periodic(mesh, (PeriodicPair){.side = {{i, 2}, {i * n, 0}}});
        Topology *topology = connect_mesh(mesh);
        assert_int_equal(assert_turned_about(mesh, topology, 0), n);
        assert_int_equal(topology->vertex_count, (dim - 1) * ((n + 1) * (n + 1) - n));
        ASSERT_NEAR(vector_length(vector_from(topology->rotation.origin)), 0, 1e-12);
        topology_destroy(topology);
        /* The far corner would be a second axis. */
        mesh_add_periodic(mesh, (PeriodicPair){.side = {{n * n - 1, 1}, {n * n - 1, 3}}});
        assert_refused(mesh, "must turn about one axis");
    }
}

static void a_duct_may_be_twisted(void **state)
{
    (void)state;
    Mesh *mesh = box_mesh_create((Box){.dim = 3, .count = {3, 3, 1}, .high = {1, 1, 4}});
    for (int k = 0; k < 9; k++)
        mesh_add_periodic(mesh, (PeriodicPair){.side = {{k, 4}, {2 - k / 3 + 3 * (k % 3), 5}}});
    mesh->prefer_rotation = true;
    Topology *topology = connect_mesh(mesh);
    assert_int_equal(assert_turned_about(mesh, topology, 4), 9);
    assert_int_equal(topology->vertex_count, 16);
    topology_destroy(topology);
    mesh->prefer_rotation = false;
    assert_refused(mesh, "is shifted by another amount");
}

static Mesh *channel(int dim)
{
    return box_mesh_create(
        (Box){.dim = dim, .count = {4, 4, 1}, .high = {4, 4, 1}, .periodic = {true}});
}

static void bad_periodic_pairs_are_named(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        Mesh *mesh = channel(dim);
        mesh->elements[3].corner[1][1] -= 0.2;
        mesh->periodic[0].line = 77;
        assert_refused(mesh, dim == 2
                                 ? "m.rea:77: side 4 of element 1 at (0, 0.5) is periodic with "
                                   "side 2 of element 4 at (4, 0.4), but no turn fits"
                                 : "up to 0.15 apart");
        mesh = channel(dim);
        mesh->periodic[1].side[1].element = 11;
        mesh->periodic[2].side[1].element = 7;
        assert_refused(mesh, "is shifted by another amount");
        mesh = channel(dim);
        mesh->periodic[1].side[1].element = 3;
        assert_refused(mesh, "the second already is periodic with");
        mesh = channel(dim);
        mesh->periodic[0].side[1].element = 2;
        assert_refused(mesh, "the second already touches");
        mesh = channel(dim);
        mesh->periodic[0].side[1] = mesh->periodic[0].side[0];
        assert_refused(mesh, "periodic with itself");
        mesh = channel(dim);
        mesh->periodic[0].side[1].element = 16;
        assert_refused(mesh, "give an element from 1 to 16");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(boxes_connect_at_any_scale_and_offset),
                                       cmocka_unit_test(one_or_two_elements_across_every_period),
                                       cmocka_unit_test(rounded_coordinates_still_meet),
                                       cmocka_unit_test(a_narrow_slit_stays_open),
                                       cmocka_unit_test(overlaps_and_collapses_are_named),
                                       cmocka_unit_test(sectors_find_their_axis),
                                       cmocka_unit_test(a_closed_ring_needs_no_periodicity),
                                       cmocka_unit_test(a_quadrant_touches_its_axis),
                                       cmocka_unit_test(a_duct_may_be_twisted),
                                       cmocka_unit_test(bad_periodic_pairs_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
