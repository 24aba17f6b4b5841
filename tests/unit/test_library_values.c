/* The public library against exact solutions: the caller's functions, fields, probes and integrals,
 * in the plane, about an axis and in 3-D, on one rank and on three. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driving.h"
#include "ranks.h"

#define CONDUCTION "equation flow off heat on unsteady off; set CONDUCT=2 NORDER=5 TOLREL=1e-10;"

/* T = x^2 + 2 y^2 + 3 z^2. */
static int give_temperature(void *context, const LobattoPoints *p, double *values)
{
    (void)context;
    for (int k = 0; k < p->count; k++)
        values[k] = p->x[k] * p->x[k] + 2 * p->y[k] * p->y[k] + 3 * p->z[k] * p->z[k];
    return p->ux != NULL || p->components != 1;
}

static int give_flux(void *context, const LobattoPoints *p, double *values)
{
    (void)context;
    for (int k = 0; k < p->count; k++)
        values[k] = 2 * (2 * p->x[k] * p->nx[k] + 4 * p->y[k] * p->ny[k] + 6 * p->z[k] * p->nz[k]);
    return 0;
}

static int give_number(void *context, const LobattoPoints *p, double *values)
{
    for (int k = 0; k < p->count; k++)
        values[k] = *(const double *)context;
    return 0;
}

static void check_gradient(Lobatto *run)
{
    size_t count = 0;
    double *y = driving_read(run, "y", &count), *gradient = calloc(3 * count + 1, sizeof *y);
    DO(run, lobatto_read_gradient(run, "temperature", gradient));
    for (size_t i = 0; i < count; i++)
        ASSERT_NEAR(gradient[count + i], 4 * y[i], 1e-7);
    free(gradient);
    free(y);
}

/* On [0, 2] x [0, 1], and [0, 1] in z. The session's own conditions are wrong, and are replaced. */
static void solve_quadratic(int shape, const MPI_Comm *ranks)
{
    static const char *const meshes[] = {
        "box 0,2:5:1.3 0,1:3; bc all INSULATED; object add sides left,bottom,top",
        "dimension axisymmetric; box 0,2:5:1.3 0,1:3; bc rest INSULATED; object add sides left,top",
        "box 0,2:3:1.3 0,1:2 0,1:2; bc all TEMP 7; object add sides left,bottom,top,floor,ceiling"};
    const double laplacians[] = {6, 10, 12}, areas[] = {1, M_PI, 1};
    const double contents[] = {8.0 / 3 + 4.0 / 3, M_PI * (8.0 / 3 + 2), 8.0 / 3 + 4.0 / 3 + 2};
    char commands[300];
    snprintf(commands, sizeof commands, CONDUCTION "%s", meshes[shape]);
    Lobatto *run = driving_build(commands, ranks);
    double source = -2 * laplacians[shape];
    DO(run, lobatto_on_source(run, "temperature", LOBATTO_OF_TIME, give_number, &source));
    DO(run, lobatto_on_boundary(run, "sides", "temperature", "TEMP", LOBATTO_OF_TIME,
                                give_temperature, NULL));
    DO(run,
       lobatto_on_boundary(run, "right", "temperature", "flux", LOBATTO_OF_TIME, give_flux, NULL));
    DO(run, lobatto_solve(run));
    ASSERT_NEAR(driving_probe(run, "temperature", 1.3, 0.4, 0.5), 2.01 + (shape == 2) * 0.75, 1e-9);
    assert_true(isnan(driving_probe(run, "temperature", 2.5, 0.4, 0.5)));
    ASSERT_NEAR(driving_integral(run, "TEMP", NULL), contents[shape], 1e-9);
    ASSERT_NEAR(driving_integral(run, "CONDUCT*X*NX", "right"), 4 * areas[shape], 1e-12);
    ASSERT_NEAR(driving_measure(run, "right.heat"), -8 * areas[shape], 1e-8);
    check_gradient(run);
    lobatto_destroy(run);
}

static void functions_give_sources_and_boundary_values(void **state)
{
    (void)state;
    for (int shape = 0; shape < 3; shape++)
        solve_quadratic(shape, NULL);
}

/* The flux that radiation to 300 K would give, and a source that is 0 only at the solution. */
static int radiate(void *context, const LobattoPoints *p, double *values)
{
    (void)context;
    for (int k = 0; k < p->count; k++)
        values[k] = 1e-8 * (pow(300, 4) - pow(p->temp[k], 4));
    return 0;
}

static int react(void *context, const LobattoPoints *p, double *values)
{
    const double slope = *(const double *)context;
    for (int k = 0; k < p->count; k++)
        values[k] = 3 * (400 + slope * (1 - p->x[k]) - p->temp[k]);
    return 0;
}

static void a_function_may_read_the_solution(void **state)
{
    (void)state;
    double slope = 1e-8 * (pow(400, 4) - pow(300, 4)) / 2;
    Lobatto *run = driving_build(CONDUCTION "constant HOT=1; box 0,1:3 0,1; bc left TEMP HOT;"
                                            "bc rest INSULATED",
                                 NULL);
    DO(run, lobatto_set_number(run, "HOT", 400 + slope));
    DO(run, lobatto_on_boundary(run, "right", "temperature", "FLUX", LOBATTO_OF_SOLUTION, radiate,
                                NULL));
    DO(run, lobatto_on_source(run, "temperature", LOBATTO_OF_SOLUTION, react, &slope));
    DO(run, lobatto_solve(run));
    ASSERT_NEAR(driving_probe(run, "temperature", 1, 0.3, 0), 400, 1e-6);
    lobatto_destroy(run);
}

/* u = (1 + t) (y^2, x^2), with p = x + y and VISCOS = 0.1. */
static int give_velocity(void *context, const LobattoPoints *p, double *values)
{
    (void)context;
    for (int k = 0; k < p->count; k++) {
        values[k] = (1 + p->time) * p->y[k] * p->y[k];
        values[p->count + k] = (1 + p->time) * p->x[k] * p->x[k];
    }
    return p->components != 2;
}

static int give_force(void *context, const LobattoPoints *p, double *values)
{
    ++*(int *)context;
    const double a = 1 + p->time;
    for (int k = 0; k < p->count; k++) {
        const double x = p->x[k], y = p->y[k];
        values[k] = y * y + 2 * a * a * x * x * y + 1 - 0.2 * a;
        values[p->count + k] = x * x + 2 * a * a * y * y * x + 1 - 0.2 * a;
    }
    return 0;
}

static void write_square(Lobatto *run, const char *field, const char *of)
{
    size_t count = 0;
    double *values = driving_read(run, of, &count);
    for (size_t i = 0; i < count; i++)
        values[i] *= values[i];
    DO(run, lobatto_write_field(run, field, values));
    free(values);
}

static void follow_flow(const MPI_Comm *ranks)
{
    Lobatto *run = driving_build("equation advection on; set VISCOS=0.1 NORDER=6 FINTIME=1 DT=0.01;"
                                 "box 0,1:5 0,1:4; bc all WALL; object add rim all",
                                 ranks);
    int calls = 0;
    DO(run, lobatto_on_boundary(run, "rim", "velocity", "VELOCITY", LOBATTO_OF_TIME, give_velocity,
                                NULL));
    DO(run, lobatto_on_source(run, "velocity", LOBATTO_OF_TIME, give_force, &calls));
    write_square(run, "ux", "y");
    write_square(run, "uy", "x");
    ASSERT_NEAR(driving_probe(run, "uy", 0.3, 0.7, 0), 0.09, 1e-13);
    DO(run, lobatto_advance(run, 0.123));
    assert_true(lobatto_time(run) == 0.123);
    const int steps = lobatto_step_count(run);
    calls = 0;
    DO(run, lobatto_advance(run, 0.5));
    assert_true(calls <= 2 * (lobatto_step_count(run) - steps)); /* and not once for each batch */
    ASSERT_NEAR(driving_probe(run, "uy", 0.3, 0.7, 0), 1.5 * 0.09, 1e-6);
    ASSERT_NEAR(driving_integral(run, "PRESSURE*X", NULL), 1.0 / 12, 1e-5);
    DO(run, lobatto_finish(run));
    lobatto_destroy(run);
}

static void a_flow_follows_its_functions_from_written_fields(void **state)
{
    (void)state;
    follow_flow(NULL);
}

static void add_to_field(Lobatto *run, const char *field, double amount)
{
    size_t count = 0;
    double *values = driving_read(run, field, &count);
    for (size_t i = 0; i < count; i++)
        values[i] += amount;
    DO(run, lobatto_write_field(run, field, values));
    free(values);
}

/* A mode decays in an insulated slab, while a heater is switched and a lump of heat is added. */
static void switch_heater(const MPI_Comm *ranks)
{
    Lobatto *run = driving_build("equation flow off heat on; constant POWER=4; force QVOL=POWER;"
                                 "set CONDUCT=0.2 RHOCP=2 NORDER=8 FINTIME=3; box 0,1:4 0,0.5:2;"
                                 "bc all INSULATED; initial TEMP=300+5*COS(PI*X); probe end 0,0",
                                 ranks);
    DO(run, lobatto_advance(run, 1));
    add_to_field(run, "temperature", 10);
    DO(run, lobatto_advance(run, 2));
    ASSERT_NEAR(driving_integral(run, "2*TEMP", NULL), 314, 1e-6);
    EXPECT(run, lobatto_set(run, "NORDER=9"), LOBATTO_BAD_INPUT, "NORDER cannot change");
    EXPECT(run, lobatto_set(run, "CONDUCT=0"), LOBATTO_BAD_INPUT, "CONDUCT");
    DO(run, lobatto_set(run, "POWER=-6"));
    DO(run, lobatto_solve(run));
    ASSERT_NEAR(driving_measure(run, "end.temp"), 311 + 5 * exp(-0.3 * M_PI * M_PI), 4e-3);
    ASSERT_NEAR(driving_summary(run, "balances", "energy", "made"), 0.5 * (8 + 20 - 6), 4e-3);
    ASSERT_NEAR(driving_summary(run, "balances", "energy", "unaccounted"), 0, 1e-6);
    const LobattoHistory *history = NULL;
    DO(run, lobatto_history(run, &history));
    assert_true(history->column_count == 2 &&
                history->row_count == (size_t)lobatto_step_count(run));
    assert_string_equal(history->columns[1], "end.temp");
    assert_true(history->values[2 * history->row_count - 2] == 3);
    lobatto_destroy(run);
}

static void settings_and_fields_change_between_steps(void **state)
{
    (void)state;
    switch_heater(NULL);
}

/* A Taylor-Green vortex is carried by a stream that is added at time 0.2, along with a gradient
 * that the fluid cannot have. */
static void a_written_velocity_loses_its_divergence(void **state)
{
    (void)state;
    Lobatto *run =
        driving_build("equation advection on; set VISCOS=0.1 NORDER=9 FINTIME=0.5 DT=-0.005;"
                      "box 0,2*pi:3 0,2*pi:3; bc all PERIODIC;"
                      "initial UX=SIN(X)*COS(Y) UY=-COS(X)*SIN(Y)",
                      NULL);
    DO(run, lobatto_advance(run, 0.2));
    assert_int_equal(lobatto_step_count(run), 40);
    size_t count = 0;
    double *x = driving_read(run, "x", &count), *u = driving_read(run, "ux", &count);
    for (size_t i = 0; i < count; i++)
        u[i] += 1 + 0.5 * sin(x[i]);
    DO(run, lobatto_write_field(run, "ux", u));
    ASSERT_NEAR(driving_probe(run, "ux", 1, 2, 0), 1 + sin(1) * cos(2) * exp(-0.04), 1e-4);
    DO(run, lobatto_solve(run));
    ASSERT_NEAR(driving_probe(run, "ux", 1, 2, 0), 1 + sin(0.7) * cos(2) * exp(-0.1), 2e-3);
    free(x);
    free(u);
    lobatto_destroy(run);
}

/* Poiseuille flow past a solid plate, whose elements have no velocity. */
static void a_steady_flow_is_solved_again_with_other_settings(void **state)
{
    (void)state;
    Lobatto *run = driving_build("equation advection on heat on unsteady off; constant U=1;"
                                 "set VISCOS=0.5; box 0,4:3 -0.5,0,1:2; material assign 1 Y<0;"
                                 "bc \"X<1e-9 .AND. Y>0\" VELOCITY 4*U*Y*(1-Y), 0; bc top WALL;"
                                 "bc \"X>3.99 .AND. Y>0\" OUTFLOW/N; bc all TEMP 300",
                                 NULL);
    EXPECT(run, lobatto_finish(run), LOBATTO_BAD_INPUT, "has not been found yet");
    DO(run, lobatto_solve(run));
    EXPECT(run, lobatto_step(run), LOBATTO_BAD_INPUT, "change a setting");
    DO(run, lobatto_set_all(run, 2, (const char *[]){"U=3", "NORDER=7"}));
    ASSERT_NEAR(driving_probe(run, "ux", 2, 0.5, 0), 1, 1e-6); /* the first guess */
    DO(run, lobatto_solve(run));
    ASSERT_NEAR(driving_probe(run, "pressure", 1, 0, 0), 8 * 0.5 * 3 * 3, 1e-5);
    assert_true(driving_probe(run, "ux", 1, -0.2, 0) == 0);
    ASSERT_NEAR(driving_integral(run, "GROUP", NULL), 2, 1e-12);
    ASSERT_NEAR(driving_measure(run, "top.fx"), 4 * 0.5 * 3 * 4, 1e-5);
    const LobattoLayout *layout = NULL;
    DO(run, lobatto_layout(run, &layout));
    assert_true(layout->order == 7 && layout->solid[8] && !layout->solid[0]);
    lobatto_destroy(run);
}

/* Rank 0 works alone while ranks 2 and 1, in that order, work together, and then all three do. A
 * call on the world's communicator would hang. */
static void work_in_groups(void **state)
{
    (void)state;
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm group = MPI_COMM_NULL, all = MPI_COMM_WORLD;
    MPI_Comm_split(MPI_COMM_WORLD, rank > 0, -rank, &group);
    if (rank > 0)
        follow_flow(&group);
    solve_quadratic(rank > 0 ? 2 : 0, &group);
    MPI_Comm_free(&group);
    solve_quadratic(1, &all);
    switch_heater(&all);
}

static void ranks_work_in_groups_of_the_callers_choice(void **state)
{
    setenv("LOBATTO_AMG_FROM", "0", 1);
    run_on_ranks(*state, "3", "rank");
    unsetenv("LOBATTO_AMG_FROM");
}

/* With an argument, this is one of the ranks that run_on_ranks starts. */
int main(int argc, char **argv)
{
    if (argc > 1) {
        alarm(120); /* turns a hang into a failure */
        setenv("CMOCKA_TEST_ABORT", "1", 1);
        MPI_Init(NULL, NULL);
        work_in_groups(NULL);
        MPI_Finalize();
        return 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(functions_give_sources_and_boundary_values),
        cmocka_unit_test(a_function_may_read_the_solution),
        cmocka_unit_test(a_flow_follows_its_functions_from_written_fields),
        cmocka_unit_test(settings_and_fields_change_between_steps),
        cmocka_unit_test(a_written_velocity_loses_its_divergence),
        cmocka_unit_test(a_steady_flow_is_solved_again_with_other_settings),
        cmocka_unit_test_prestate(ranks_work_in_groups_of_the_callers_choice, argv[0])};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
