/* Curved elements against areas and volumes in closed form, and the checks on their shapes. */
#include "box_mesh.h"
#include "fixture.h"

#include "base/memory.h"
#include "mesh/check.h"
#include "mesh/reference.h"

/* Three Gauss points on each panel, each with a point to either side for central differences. */
enum { PANELS = 4, GAUSS = 3 * PANELS, N = 3 * GAUSS + 2 };
static const double STEP = 1e-5;

static Shapes *shapes_of(const Mesh *mesh)
{
    Error error;
    Shapes *shapes = shapes_create(mesh, &error);
    ASSERT_OK(shapes, &error);
    return shapes;
}

static double jacobian(int dim, const double *x, int node)
{
    const int nodes = node_stride(N, dim - 1) * N;
    Vector tangent[3] = {[2] = {{0, 0, 1}}};
    for (int d = 0; d < dim; d++) {
        const Vector ahead = node_position(dim, nodes, x, node + node_stride(N, d));
        const Vector behind = node_position(dim, nodes, x, node - node_stride(N, d));
        tangent[d] = vector_scaled(0.5 / STEP, vector_minus(ahead, behind));
    }
    return vector_dot(vector_cross(tangent[0], tangent[1]), tangent[2]);
}

/* The area or volume of a mesh of one element, which it destroys. */
static double measure(Mesh *mesh)
{
    double points[N] = {[0] = -1, [N - 1] = 1};
    double weight[GAUSS];
    for (int g = 0; g < GAUSS; g++) {
        const int panel = g / 3;
        weight[g] = (g % 3 == 1 ? 8.0 : 5.0) / 9 / PANELS;
        for (int k = 0; k < 3; k++)
            points[1 + 3 * g + k] =
                -1 + (2 * panel + 1 + (g % 3 - 1) * sqrt(0.6)) / PANELS + (k - 1) * STEP;
    }
    const bool is_3d = mesh->dim == 3;
    double *x = NEW_ARRAY(double, 3 * N * N * N);
    Shapes *shapes = shapes_of(mesh);
    shapes_evaluate(shapes, 0, N, points, x);
    double sum = 0;
    for (int k = 0; k < (is_3d ? GAUSS : 1); k++)
        for (int j = 0; j < GAUSS; j++)
            for (int i = 0; i < GAUSS; i++)
                sum += weight[i] * weight[j] * (is_3d ? weight[k] : 1) *
                       jacobian(mesh->dim, x,
                                node_at(N, 0, 2 + 3 * i, 2 + 3 * j, is_3d ? 2 + 3 * k : 0));
    free(x);
    shapes_destroy(shapes);
    mesh_destroy(mesh);
    return sum;
}

static Box centred_box(int dim, double half, uint64_t seed)
{
    return (Box){.dim = dim,
                 .count = {1, 1, 1},
                 .low = {-half, -half, -half},
                 .high = {half, half, half},
                 .seed = seed};
}

static Mesh *unit_box(int dim, int count)
{
    return box_mesh_create((Box){.dim = dim, .count = {count, 1, 1}, .high = {count, 1, 1}});
}

static Mesh *with_curve(Mesh *mesh, Curve curve)
{
    mesh_add_curve(mesh, curve);
    return mesh;
}

static void arcs_add_and_remove_segments_of_a_disc(void **state)
{
    (void)state;
    for (int k = 0; k < 16; k++) {
        const int dim = 2 + k % 2;
        const int sign = k / 2 % 2 ? 1 : -1;
        const double scale = pow(10, 9 * (k % 3 - 1));
        Mesh *mesh = box_mesh_create(centred_box(dim, scale, 0));
        for (int number = 1 + k / 4; number <= 4 * (dim - 1); number += 4)
            mesh_add_curve(mesh, (Curve){0, mesh_edge_from_number(number), CURVE_CIRCLE,
                                         .c = {sign * 2 * scale}});
        const double area = 4 + sign * (2 * M_PI / 3 - sqrt(3));
        ASSERT_NEAR(measure(mesh) / pow(scale, dim), dim == 3 ? 2 * area : area, 1e-8);
    }
}

static void nodes_on_an_arc_are_spaced_by_angle(void **state)
{
    (void)state;
    const double points[4] = {-1, -0.3, 0.6, 1};
    double x[2 * 16];
    Mesh *mesh =
        with_curve(box_mesh_create(centred_box(2, 1, 0)), (Curve){0, 5, CURVE_CIRCLE, .c = {1}});
    Shapes *shapes = shapes_of(mesh);
    shapes_evaluate(shapes, 0, 4, points, x);
    for (int j = 0; j < 4; j++) {
        ASSERT_NEAR(x[4 * j + 3], 1 + cos(points[j] * M_PI / 2), 1e-15);
        ASSERT_NEAR(x[16 + 4 * j + 3], sin(points[j] * M_PI / 2), 1e-15);
    }
    shapes_destroy(shapes);
    mesh_destroy(mesh);
}

static void a_parabola_adds_two_thirds_of_its_box(void **state)
{
    (void)state;
    for (int edge = 0; edge < MAX_EDGES; edge++) {
        Mesh *mesh = box_mesh_create(centred_box(3, 1, 1 + (uint64_t)edge));
        Curve curve = {0, edge, CURVE_MIDPOINT, .line = 0};
        const Vector ends = vector_step(corner_position(mesh, 0, edge_node(2, edge, 0)), 1,
                                        corner_position(mesh, 0, edge_node(2, edge, 1)));
        for (int axis = 0; axis < 3; axis++)
            curve.c[axis] = ends.x[axis] / 2;
        curve.c[ends.x[0] != 0 ? 0 : 1] *= 1.3;
        ASSERT_NEAR(measure(with_curve(mesh, curve)), 8 + 2 * 0.3 * 2 / 3, 1e-8);
    }
}

static void a_spline_takes_its_slopes_from_the_control_points(void **state)
{
    (void)state;
    /* On the bottom side these give y = 0.4 t (1 - t)^2 - 0.2 t^2 (1 - t) above it, with x = 2 t
     * - 1. */
    Curve curve = {0, 0, CURVE_SPLINE, .c = {-3, -1.8, 3, -0.6}};
    Vector third = {{-1.0 / 3, -1 + 1.2 / 27, 0}};
    const double points[4] = {-1, -1.0 / 3, 1.0 / 3, 1};
    const int nodes[4] = {1, 7, 14, 8};
    for (int number = 1; number <= 4; number++) {
        curve.side = mesh_edge_from_number(number);
        Mesh *mesh = with_curve(box_mesh_create(centred_box(2, 1, 0)), curve);
        Shapes *shapes = shapes_of(mesh);
        double x[2 * 16];
        shapes_evaluate(shapes, 0, 4, points, x);
        ASSERT_NEAR(vector_distance(node_position(2, 16, x, nodes[number - 1]), third), 0, 1e-15);
        shapes_destroy(shapes);
        ASSERT_NEAR(measure(mesh), 4 - 2 * 0.2 / 12, 1e-8);
        const double *c = curve.c; /* a quarter turn on to the next side */
        curve = (Curve){.kind = CURVE_SPLINE, .c = {-c[1], c[0], -c[3], c[2]}};
        third = (Vector){{-third.x[1], third.x[0], 0}};
    }
}

static void a_sine_wave_adds_its_integral(void **state)
{
    (void)state;
    Mesh *mesh = with_curve(unit_box(2, 1), (Curve){0, 1, CURVE_SINE, .c = {0.3, 2, 1}});
    mesh->elements[0].corner[3][1] = 1 + 0.3 * sin(2);
    ASSERT_NEAR(measure(mesh), 1 + 0.3 * (1 - cos(2)) / 2, 1e-8);
}

/* One of the six parts of the shell from radius 1 to 2, stretched along x and shifted. */
static void shell(double x[3], const void *context)
{
    const double *stretch_and_shift = context;
    const double factor = (1.5 + x[2] / 2) / sqrt(3);
    x[0] *= factor * stretch_and_shift[0];
    x[1] = factor * x[1] + stretch_and_shift[1];
    x[2] = factor;
}

static void spheres_and_spheroids_bound_a_sixth_of_a_shell(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 24; seed++) {
        const bool is_sphere = seed % 4 > 0;
        const double form[2] = {is_sphere ? 1 : 2.5, is_sphere ? 5 : 0};
        Box box = centred_box(3, 1, seed);
        box.map = shell;
        box.context = form;
        Mesh *mesh = box_mesh_create(box);
        for (int face = 0; face < MAX_FACES; face++) {
            const double radius = box_mesh_side(box, (FaceRef){0, face}) - 3;
            if (radius > 0 && is_sphere)
                mesh_add_curve(mesh, (Curve){0, face, CURVE_SPHERE, .c = {0, 5, 0, radius}});
            else if (radius > 0)
                mesh_add_curve(mesh,
                               (Curve){0, face, CURVE_SPHEROID, .c = {0, 2.5 * radius, radius}});
        }
        ASSERT_NEAR(measure(mesh) / form[0], 4 * M_PI / 3 * 7 / 6, is_sphere ? 1e-6 : 1e-5);
    }
}

static void impossible_curves_are_named(void **state)
{
    (void)state;
    const struct {
        int dim;
        Curve curve;
        const char *words;
    } cases[] = {
        {2,
         {0, 0, CURVE_CIRCLE, .c = {-0.4}, .line = 9},
         "m.rea:9: side 1 of element 1 at (0.5, 0) is an arc of radius 0.4"},
        {2, {0, 2, CURVE_CIRCLE, .c = {1}}, "does not have"},
        {2, {1, 0, CURVE_CIRCLE, .c = {1}}, "element 2 that the mesh does not have"},
        {3, {0, 8, CURVE_CIRCLE, .c = {1}}, "edge 9 of element 1 at (0, 0, 0.5) cannot be an arc"},
        {2,
         {0, 0, CURVE_SINE, .c = {1, M_PI / 2, 0}},
         "misses its corner at (1, 0); move the corner to y = 1"},
        {2, {0, 0, CURVE_MIDPOINT, .c = {1e300}}, "too large"},
        {3, {0, 4, CURVE_SPHERE, .c = {0.5, 0.5, 0.5, 0.9}}, "sphere that misses its corner"},
        {3, {0, 4, CURVE_SPHERE, .c = {0.5, 0.5, 0, M_SQRT1_2}}, "spans half its sphere"},
        {3, {0, 4, CURVE_SPHEROID, .c = {0}}, "semi-axes"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        Mesh *mesh = with_curve(unit_box(cases[k].dim, 1), cases[k].curve);
        mesh->path = string_copy("m.rea");
        assert_null(shapes_create(mesh, &error));
        ASSERT_SAYS(&error, cases[k].words);
        mesh_destroy(mesh);
    }
}

/* Destroys the mesh. */
static bool passes(Mesh *mesh, int count, const int *elements, Error *error)
{
    Shapes *shapes = shapes_of(mesh);
    Topology *topology = topology_create(mesh, error);
    ASSERT_OK(topology, error);
    const bool ok = mesh_check(mesh, topology, shapes, count, elements, error);
    topology_destroy(topology);
    shapes_destroy(shapes);
    mesh_destroy(mesh);
    return ok;
}

static void inverted_elements_are_listed(void **state)
{
    (void)state;
    Error error;
    for (int dim = 2; dim <= 3; dim++) {
        Box box = {.dim = dim, .count = {4, 2, 1}, .high = {4e-9, 1e-13, 1e-9}, .seed = 7};
        ASSERT_OK(passes(box_mesh_create(box), 0, NULL, &error), &error);
        box.high[0] = -4;
        assert_false(passes(box_mesh_create(box), 1, (int[]){6}, &error));
        ASSERT_SAYS(&error, "8 elements are inverted");
        ASSERT_SAYS(&error, "\n  element 1 at (-0.5, 2.5e-14");
        ASSERT_SAYS(&error, "is left-handed\n  and 3 more");
    }
    for (int element = 0; element < 2; element++) {
        Mesh *mesh = unit_box(2, 2);
        mesh->elements[1].corner[3][0] = 1.2;
        mesh->elements[1].corner[3][1] = 0.3;
        assert_int_equal(passes(mesh, 1, &element, &error), element == 0);
    }
    ASSERT_SAYS(&error, "corner 3 of element 2 at (1.2, 0.3) is flat or bent inward");
}

static void curves_can_open_a_flat_corner(void **state)
{
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        Error error;
        Mesh *mesh = with_curve(unit_box(2, 1), (Curve){0, 1, CURVE_CIRCLE, .c = {sign * 2.0}});
        mesh->elements[0].corner[3][0] = mesh->elements[0].corner[3][1] = 0.5;
        assert_int_equal(passes(mesh, 0, NULL, &error), sign < 0);
    }
}

static void neighbours_must_curve_alike(void **state)
{
    (void)state;
    Error error;
    const Curve bulge = {0, 5, CURVE_CIRCLE, .c = {2}};
    Curve hollow = {1, 4, CURVE_CIRCLE, .c = {-2}};
    ASSERT_OK(passes(with_curve(with_curve(unit_box(2, 2), bulge), hollow), 0, NULL, &error),
              &error);
    assert_false(passes(with_curve(unit_box(3, 2), hollow), 0, NULL, &error));
    ASSERT_SAYS(&error, "1 shared side has two different shapes");
    ASSERT_SAYS(&error, "face 2 of element 1 at (1, 0.5, 0.5) is 0.05");
    hollow.c[0] = 2;
    assert_false(passes(with_curve(with_curve(unit_box(2, 2), bulge), hollow), 0, NULL, &error));

    const Box ring = {.dim = 2, .count = {1, 1}, .periodic = {true}};
    assert_false(passes(with_curve(box_mesh_create(ring), bulge), 0, NULL, &error));
    hollow = (Curve){0, 4, CURVE_CIRCLE, .c = {-2}};
    ASSERT_OK(passes(with_curve(with_curve(box_mesh_create(ring), bulge), hollow), 0, NULL, &error),
              &error);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arcs_add_and_remove_segments_of_a_disc),
        cmocka_unit_test(nodes_on_an_arc_are_spaced_by_angle),
        cmocka_unit_test(a_parabola_adds_two_thirds_of_its_box),
        cmocka_unit_test(a_spline_takes_its_slopes_from_the_control_points),
        cmocka_unit_test(a_sine_wave_adds_its_integral),
        cmocka_unit_test(spheres_and_spheroids_bound_a_sixth_of_a_shell),
        cmocka_unit_test(impossible_curves_are_named),
        cmocka_unit_test(inverted_elements_are_listed),
        cmocka_unit_test(curves_can_open_a_flat_corner),
        cmocka_unit_test(neighbours_must_curve_alike)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
