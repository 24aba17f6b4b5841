/* The steady residual is a function: it changes nothing in the simulation, and depends on nothing
 * but its argument. */
#include <math.h>
#include <string.h>

#include "base/memory.h"

#include "fixture.h"
#include "helmholtz_box.h"
#include "models/descriptions.h"
#include "sample_session.h"
#include "session/read/read.h"
#include "solve/set_up.h"
#include "solve/stage.h"
#include "solve/steady/steady_equations.h"
#include "solve/time_loop.h"

typedef struct {
    size_t size;
    char *bytes;
} Snapshot;

static void append(Snapshot *snapshot, const void *bytes, size_t size)
{
    snapshot->bytes = memory_resize(snapshot->bytes, snapshot->size + size, 1);
    memcpy(snapshot->bytes + snapshot->size, bytes, size);
    snapshot->size += size;
}

/* An array, if there is one. */
static void keep(Snapshot *snapshot, const void *items, size_t count, size_t size)
{
    if (items)
        append(snapshot, items, count * size);
}

static void keep_conditions(Snapshot *snapshot, const Conditions *conditions)
{
    append(snapshot, conditions, sizeof *conditions);
    keep(snapshot, conditions->robin, conditions->space->size, sizeof(Vec));
    for (int c = 0; c < conditions->components; c++)
        keep(snapshot, conditions->prescribed[c], conditions->masks[c]->count, sizeof(double));
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        append(snapshot, boundary, sizeof *boundary);
        keep(snapshot, boundary->robin, boundary->patch->count, sizeof(double));
        for (int k = 0; k < boundary->value_count; k++)
            keep(snapshot, boundary->values[k], boundary->patch->count, sizeof(double));
        for (int c = 0; c < MAX_COMPONENTS; c++)
            keep(snapshot, boundary->load[c], boundary->patch->count, sizeof(double));
    }
}

static void keep_transport(Snapshot *snapshot, const Transport *transport)
{
    const size_t size = transport->space->size;
    const Coefficients *coefficients = transport->coefficients;
    const Laplacian *laplacian = coefficients->laplacian;
    append(snapshot, transport, sizeof *transport);
    append(snapshot, transport->sources, sizeof *transport->sources);
    append(snapshot, coefficients, sizeof *coefficients);
    append(snapshot, laplacian, sizeof *laplacian);
    keep(snapshot, laplacian->factors, 3 * laplacian->stride, sizeof(Vec));
    const Vec *const fields[] = {coefficients->diffusivity.relative,
                                 coefficients->capacity.relative, coefficients->material.eddy,
                                 transport->hoop, transport->losses};
    for (int k = 0; k < COUNT_OF(fields); k++)
        keep(snapshot, fields[k], size, sizeof(Vec));
    for (int k = 0; k < LEVELS * transport->components; k++) {
        keep(snapshot, transport->u[k % LEVELS][k / LEVELS], size, sizeof(Vec));
        keep(snapshot, transport->terms[k % LEVELS][k / LEVELS], size, sizeof(Vec));
    }
    keep_conditions(snapshot, transport->conditions);
}

static Snapshot take_snapshot(const Simulation *simulation)
{
    Snapshot snapshot = {0};
    append(&snapshot, simulation, sizeof *simulation);
    EACH_TRANSPORT (transport, simulation)
        keep_transport(&snapshot, transport);
    for (int k = 0; k < 2 * MOMENTS; k++)
        keep(&snapshot, simulation->invariants[k / 2][k % 2], simulation->fluid->size, sizeof(Vec));
    keep(&snapshot, simulation->pressure->values, simulation->pressure->size, sizeof(Vec));
    double unknowns[2] = {0};
    models_get_unknowns(simulation->models, unknowns);
    append(&snapshot, unknowns, sizeof unknowns);
    return snapshot;
}

static Simulation *start(const Session *session)
{
    Error error;
    Simulation *simulation = simulation_create(&COMM_SERIAL, session, &error);
    ASSERT_OK(simulation, &error);
    ASSERT_OK(simulation_initialise(simulation, 0, &error) && simulation_start(simulation, &error),
              &error);
    return simulation;
}

static Equations *equations_for(const Simulation *simulation, bool without_convection)
{
    Error error;
    Equations *equations = equations_create(simulation, without_convection, &error);
    ASSERT_OK(equations, &error);
    equations_choose_unknowns(equations, UINT64_MAX);
    return equations;
}

/* The present state, with noise of up to `size` in every unknown. */
static BlockVector perturbed(const Equations *equations, double size, uint64_t seed)
{
    const BlockVector x = block_vector_create(&equations->layout);
    equations_load(equations, x);
    for (size_t k = 0; k < x.layout->field_size * LANES + x.layout->scalar_count; k++)
        ((double *)x.values)[k] += size * box_random(&seed);
    return x;
}

/* Returns the number of evaluations that failed. */
static int evaluate_elsewhere(const Equations *equations, BlockVector f)
{
    static const double sizes[] = {0.3, -1e4, NAN, 1e200};
    int failures = 0;
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        Error error;
        const BlockVector x = perturbed(equations, sizes[k], 2 + k);
        failures += !equations_residual(equations, NULL, x, f, &error);
        block_vector_destroy(x);
    }
    return failures;
}

/* Destroys the session, and returns the number of evaluations that failed. */
static int check_purity(Session *session, int scalars)
{
    Error error;
    Simulation *simulation = start(session);
    Equations *equations = equations_for(simulation, false);
    assert_int_equal(equations->layout.scalar_count, scalars);
    const Snapshot before = take_snapshot(simulation);
    const BlockVector x = perturbed(equations, 0.1, 1);
    const BlockVector first = block_vector_create(x.layout), again = block_vector_create(x.layout);
    ASSERT_OK(equations_make_continuous(equations, x, &error) &&
                  equations_residual(equations, NULL, x, first, &error),
              &error);
    double norms[MAX_BLOCKS];
    block_vector_norms(first, norms);
    for (int b = 0; b < x.layout->block_count; b++)
        assert_true(norms[b] > 0 && isfinite(norms[b]));

    const int failures = evaluate_elsewhere(equations, again);
    ASSERT_OK(equations_residual(equations, NULL, x, again, &error), &error);
    assert_memory_equal(first.values, again.values, x.layout->size * sizeof(Vec));
    const Snapshot after = take_snapshot(simulation);
    assert_int_equal(before.size, after.size);
    assert_memory_equal(before.bytes, after.bytes, before.size);

    /* The snapshot does see a change. */
    ASSERT_OK(equations_store(equations, x, simulation, &error), &error);
    const Snapshot stored = take_snapshot(simulation);
    assert_memory_not_equal(before.bytes, stored.bytes, before.size);
    void *const arrays[] = {before.bytes, after.bytes,  stored.bytes,
                            x.values,     first.values, again.values};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    equations_destroy(equations);
    simulation_destroy(simulation);
    session_destroy(session);
    return failures;
}

static Session *example(const char *name)
{
    Error error;
    char *stem = string_format("examples/%s/%s", name, name);
    Session *session = session_read(stem, model_descriptions(), &error);
    ASSERT_OK(session, &error);
    free(stem);
    return session;
}

static void with_an_eddy_viscosity_a_wall_law_and_a_forced_flow(void **state)
{
    (void)state;
    check_purity(example("turbulent-pipe"), 1);
}

static void with_buoyancy_swirl_or_a_solid(void **state)
{
    (void)state;
    check_purity(example("warm-pipe"), 0);
    check_purity(example("taylor-couette"), 0);
    check_purity(example("cold-plate"), 0);
}

static void with_properties_and_conditions_that_depend_on_the_solution(void **state)
{
    (void)state;
    const Edits edits = {
        {"-VISCOS*TEMP - 1", "SQRT(TEMP + 10)", "TEMP = 4*Y", "TEMP = 4*Y + UX**2", "[probes]",
         "[material]\nVISCOS = 0.03 + 0.01*TEMP\nCONDUCT = 1 + TEMP**2\n[probes]"}};
    assert_true(check_purity(sample_open(edits), 0) >= 2);
}

static double velocity_residual(const Equations *equations)
{
    Error error;
    const BlockVector x = perturbed(equations, 0, 1), f = block_vector_create(x.layout);
    ASSERT_OK(equations_residual(equations, NULL, x, f, &error), &error);
    double norms[MAX_BLOCKS];
    block_vector_norms(f, norms);
    block_vector_destroy(x);
    block_vector_destroy(f);
    return norms[0];
}

/* The result is a Stokes flow, and the simulation's own next right-hand side has its convection. */
static void presolve_leaves_convection_on(void **state)
{
    (void)state;
    Error error;
    Session *session = sample_open(
        (Edits){{" 0 PRESOLVE/RESTART OPTIONS *****\n",
                 " 1 PRESOLVE/RESTART OPTIONS *****\nPRESOLVE\n", " 3 BETAG", " 0 BETAG"}});
    Simulation *simulation = start(session);
    Equations *stokes = equations_for(simulation, true), *whole = equations_for(simulation, false);
    const double convection = velocity_residual(whole);
    ASSERT_NEAR(velocity_residual(stokes) / convection, 0, 1e-6);
    simulation->explicit_rate = 0; /* as in a steady solve, for the grad-div term */
    const BdfExt scheme = bdf_ext_steady(simulation->time);
    ASSERT_OK(stage_prepare(simulation, &scheme, simulation->time, &error), &error);
    EACH_TRANSPORT (transport, simulation) {
        const Vec *own = transport->terms[NEXT][0];
        const size_t size = transport->space->size;
        ASSERT_NEAR(
            largest_difference(size, own, whole->work->fields[transport->field]->terms[NEXT][0]), 0,
            0);
        assert_true(largest_difference(
                        size, own, stokes->work->fields[transport->field]->terms[NEXT][0]) > 1e-3);
    }
    equations_destroy(stokes);
    equations_destroy(whole);
    simulation_destroy(simulation);
    session_destroy(session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_an_eddy_viscosity_a_wall_law_and_a_forced_flow),
        cmocka_unit_test(with_buoyancy_swirl_or_a_solid),
        TEST_IN_FOLDER(with_properties_and_conditions_that_depend_on_the_solution),
        TEST_IN_FOLDER(presolve_leaves_convection_on)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
