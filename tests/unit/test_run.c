/* The driver of a run as a program other than nek uses it: on a communicator of its choosing, with
 * callbacks, and with nothing printed. */
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "fixture.h"
#include "ranks.h"
#include "run/run.h"
#include "sample_session.h"

enum { STEPS = 4 };

typedef struct {
    int stop_at; /* the poll at which to ask for a stop, or 0 */
    int polls, steps, dumps, ranks;
    bool heard_verdict;
    double temperature; /* at the probe, in the end */
} Listener;

static void take_value(void *context, bool integral, const char *name, double value)
{
    if (!integral && strcmp(name, "wake.temp") == 0)
        ((Listener *)context)->temperature = value;
}

static void follow(void *context, const RunReport *report)
{
    Listener *listener = context;
    listener->steps += report->event == RUN_STEPPED;
    listener->dumps += report->event == RUN_DUMPED;
    listener->ranks = report->simulation->domain->comm.size;
    if (report->event == RUN_SOLVED)
        history_visit(report->history, take_value, listener);
}

static void hear(void *context, const char *text)
{
    ((Listener *)context)->heard_verdict |= strstr(text, "Verdict: ") != NULL;
}

static Request request(void *context)
{
    Listener *listener = context;
    return ++listener->polls == listener->stop_at ? REQUEST_STOP : REQUEST_NONE;
}

static bool solve(const Comm *comm, const char *name, bool continues, Listener *listener,
                  Error *error)
{
    const char *assignments[] = {"NSTEPS=4", "IOSTEP=2", "DT=-0.001", "DIVERGENCE=1e-10"};
    const RunOptions options = {name, COUNT_OF(assignments), assignments, .continues = continues};
    const RunClient client = {listener, follow, hear, request, NULL};
    return run_session(comm, &options, &client, error);
}

static void a_client_follows_stops_and_continues_a_run(void **state)
{
    (void)state;
    fixture_save("case.rea", sample_text, strlen(sample_text));
    Error error;
    Listener whole = {0}, parts = {.stop_at = 3};
    ASSERT_OK(solve(&COMM_SERIAL, "case", false, &whole, &error), &error);
    assert_true(whole.steps == STEPS && whole.dumps == 2 && whole.heard_verdict);
    assert_true(whole.temperature != 0);
    assert_false(solve(&COMM_SERIAL, "case", false, &parts, &error));
    ASSERT_SAYS(&error, "stopped on request at step 3");
    ASSERT_OK(solve(&COMM_SERIAL, "case", true, &parts, &error), &error);
    assert_int_equal(parts.steps, STEPS);
    ASSERT_NEAR(parts.temperature, whole.temperature, 1e-7);
    int started = 0;
    MPI_Initialized(&started);
    assert_false(started);
}

/* Rank 0 solves one session while ranks 2 and 1, in that order, solve another, with hypre and
 * MPI-IO. A call on the world's communicator would hang. */
static bool solve_in_two_groups(void)
{
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm group;
    MPI_Comm_split(MPI_COMM_WORLD, rank > 0, -rank, &group);
    Comm comm = comm_create(group);
    Listener listener = {0};
    Error error;
    const bool ok = solve(&comm, rank > 0 ? "pair" : "single", false, &listener, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    comm_destroy(&comm);
    MPI_Comm_free(&group);
    double temperatures[3];
    MPI_Allgather(&listener.temperature, 1, MPI_DOUBLE, temperatures, 1, MPI_DOUBLE,
                  MPI_COMM_WORLD);
    const double difference = temperatures[2] - temperatures[0];
    return ok && listener.ranks == (int[]){1, 0, 2}[rank] && temperatures[0] != 0 &&
           difference * difference < 1e-14;
}

static void two_groups_of_ranks_solve_side_by_side(void **state)
{
    char *program = realpath(*state, NULL);
    void *folder = NULL;
    assert_int_equal(fixture_enter_folder(&folder), 0);
    fixture_save("single.rea", sample_text, strlen(sample_text));
    fixture_save("pair.rea", sample_text, strlen(sample_text));
    setenv("LOBATTO_AMG_FROM", "0", 1);
    run_on_ranks(program, "3", "rank");
    assert_true(path_is_file("single0.f00002") && path_is_file("pair.chk"));
    assert_int_equal(fixture_leave_folder(&folder), 0);
    free(program);
}

/* With an argument, this is one of the ranks that run_on_ranks starts. */
int main(int argc, char **argv)
{
    if (argc > 1) {
        alarm(120); /* turns a hang into a failure */
        MPI_Init(NULL, NULL);
        const bool ok = solve_in_two_groups();
        MPI_Finalize();
        return ok ? 0 : 1;
    }
    const struct CMUnitTest tests[] = {
        TEST_IN_FOLDER(a_client_follows_stops_and_continues_a_run),
        cmocka_unit_test_prestate(two_groups_of_ranks_solve_side_by_side, argv[0])};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
