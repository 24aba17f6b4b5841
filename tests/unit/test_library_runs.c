/* The public library as a guest in a process: files, stops, checkpoints, errors and neighbours. */
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driving.h"

/* T = exp(-CONDUCT pi^2 t) sin(pi x). */
#define SLAB                                                                                       \
    "equation flow off heat on; set CONDUCT=0.1 NORDER=9 FINTIME=1 DT=-0.01 IOSTEP=30 TORDER=3;"   \
    "box 0,1:2 0,0.2; bc left,right TEMP 0; bc rest INSULATED; initial TEMP=SIN(PI*X);"            \
    "probe middle 0.5,0.1;"
#define CAVITY                                                                                     \
    "equation advection on unsteady off; set VISCOS=0.01 NORDER=8; box 0,1:3 0,1:3;"               \
    "bc top VELOCITY 16*X**2*(1-X)**2, 0; bc rest WALL; probe middle 0.5,0.5;"

static void check_slab(Lobatto *run, double conductivity)
{
    ASSERT_NEAR(driving_measure(run, "middle.temp"),
                exp(-conductivity * M_PI * M_PI * lobatto_time(run)), 2e-6);
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static int count_lines(const char *path)
{
    size_t size = 0;
    char *text = fixture_load(path, &size);
    int count = 0;
    for (size_t i = 0; i < size; i++)
        count += text[i] == '\n';
    free(text);
    return count;
}

static LobattoRequest stop_at_zero(void *context)
{
    return --*(int *)context == 0 ? LOBATTO_STOP : LOBATTO_CARRY_ON;
}

static void listen_for_verdict(void *context, const char *text)
{
    *(int *)context += strstr(text, "Verdict: ok") != NULL;
}

static void a_run_stops_goes_on_and_is_continued(void **state)
{
    (void)state;
    driving_save(SLAB, "slab");
    Lobatto *run = driving_open("slab");
    int polls = 7, verdicts = 0, started = 0;
    lobatto_on_poll(run, stop_at_zero, &polls);
    lobatto_on_log(run, listen_for_verdict, &verdicts);
    EXPECT(run, lobatto_solve(run), LOBATTO_STOPPED, "stopped on request at step 7");
    DO(run, lobatto_advance(run, 0.4));
    assert_false(exists("slab.json"));
    DO(run, lobatto_set(run, "IOSTEP=25"));
    DO(run, lobatto_step(run));
    DO(run, lobatto_finish(run));
    assert_true(exists("slab.json") && exists("slab0.f00002") && verdicts == 1);

    Lobatto *second = driving_open("slab");
    DO(second, lobatto_resume(second, NULL));
    EXPECT(second, lobatto_start(second), LOBATTO_BAD_INPUT, "being run already");
    DO(run, lobatto_configure(run, LOBATTO_WRITE_FILES, 0));
    DO(run, lobatto_solve(run));
    assert_int_equal(count_lines("slab.his"), 1 + 41);
    DO(second, lobatto_solve(second));
    assert_int_equal(count_lines("slab.his"), 1 + 100);
    check_slab(second, 0.1);
    ASSERT_NEAR(driving_measure(run, "middle.temp"), driving_measure(second, "middle.temp"), 1e-8);
    EXPECT(run, lobatto_step(run), LOBATTO_BAD_INPUT, "raise FINTIME");
    DO(run, lobatto_set(run, "FINTIME=1.2"));
    DO(run, lobatto_solve(run));
    check_slab(run, 0.1);
    lobatto_destroy(run);
    lobatto_destroy(second);
    MPI_Initialized(&started);
    assert_false(started || exists("slab.lock"));
}

static void a_steady_solve_stops_and_goes_on(void **state)
{
    (void)state;
    Lobatto *whole = driving_build(CAVITY, NULL), *parts = driving_build(CAVITY, NULL);
    int polls = 2;
    lobatto_on_poll(parts, stop_at_zero, &polls);
    DO(whole, lobatto_solve(whole));
    EXPECT(parts, lobatto_solve(parts), LOBATTO_STOPPED, "short of the steady state");
    assert_false(lobatto_is_finished(parts));
    DO(parts, lobatto_solve(parts));
    ASSERT_NEAR(driving_measure(parts, "middle.ux"), driving_measure(whole, "middle.ux"), 1e-6);
    assert_int_equal(fixture_file_count(), 0);
    lobatto_destroy(whole);
    lobatto_destroy(parts);
}

static int fail_after(void *context, const LobattoPoints *points, double *values)
{
    values[0] = 0;
    return points->time > *(const double *)context;
}

static void a_failed_run_goes_back_to_a_checkpoint(void **state)
{
    (void)state;
    driving_save(SLAB, "slab");
    Lobatto *earlier = driving_open("slab"), *run = driving_build(SLAB, NULL);
    DO(earlier, lobatto_solve(earlier));
    lobatto_destroy(earlier);
    double limit = 0.505;
    DO(run,
       lobatto_on_boundary(run, "left", "temperature", NULL, LOBATTO_OF_TIME, fail_after, &limit));
    DO(run, lobatto_advance(run, 0.3));
    EXPECT(run, lobatto_save(run, NULL), LOBATTO_BAD_INPUT, "give the checkpoint a path");
    DO(run, lobatto_save(run, "kept.chk"));
    EXPECT(run, lobatto_solve(run), LOBATTO_FAILED,
           "the function for the temperature on left has failed at time 0.51");
    EXPECT(run, lobatto_step(run), LOBATTO_BAD_INPUT, "resume from a checkpoint");
    EXPECT(run, lobatto_resume(run, "lost.chk"), LOBATTO_BAD_INPUT, "no such file");
    ASSERT_NEAR(driving_summary(run, "time", NULL, NULL), 0.5, 1e-12);
    limit = INFINITY;
    DO(run, lobatto_resume(run, "kept.chk"));
    DO(run, lobatto_solve(run));
    check_slab(run, 0.1);
    const LobattoHistory *history = NULL;
    DO(run, lobatto_history(run, &history));
    assert_int_equal(history->row_count, 100);
    lobatto_destroy(run);

    /* Such a checkpoint knows nothing of the session's results, which must not be cut back. */
    run = driving_open("slab");
    DO(run, lobatto_resume(run, "kept.chk"));
    DO(run, lobatto_solve(run));
    assert_true(count_lines("slab.old/slab.his") == 101 && count_lines("slab.his") == 71);
    lobatto_destroy(run);
}

static void a_doubtful_result_has_a_status_of_its_own(void **state)
{
    (void)state;
    Lobatto *run =
        driving_build(SLAB "set NORDER=3; initial TEMP=SIN(3*PI*X); set FINTIME=0.05", NULL);
    EXPECT(run, lobatto_solve(run), LOBATTO_DOUBTFUL, "not resolved");
    EXPECT(run, lobatto_finish(run), LOBATTO_DOUBTFUL, "not resolved");
    lobatto_destroy(run);
}

static int call_again(void *context, const LobattoPoints *points, double *values)
{
    (void)points;
    values[0] = 0;
    return lobatto_step(context) != LOBATTO_BAD_INPUT;
}

static void bad_calls_are_refused_and_change_nothing(void **state)
{
    (void)state;
    double value = 0, values[2 * 81] = {NAN};
    assert_int_equal(lobatto_solve(NULL), LOBATTO_BAD_INPUT);
    Lobatto *run = lobatto_create();
    EXPECT(run, lobatto_solve(run), LOBATTO_BAD_INPUT, "no session is open");
    EXPECT(run, lobatto_use_fortran_communicator(run, 0), LOBATTO_BAD_INPUT, "MPI_Init");
    EXPECT(run, lobatto_open(run, "slab"), LOBATTO_BAD_INPUT, "slab.rea: there is no such file");
    EXPECT(run, lobatto_open_text(run, "slab", "no session"), LOBATTO_BAD_INPUT, "slab.rea:");
    driving_save(SLAB, "slab");
    DO(run, lobatto_open(run, "slab"));
    EXPECT(run, lobatto_set(run, NULL), LOBATTO_BAD_INPUT, "NULL");
    EXPECT(run, lobatto_set_all(run, 2, (const char *[]){"CONDUCT=5", "VISCUS=1"}),
           LOBATTO_BAD_INPUT, "VISCOS");
    EXPECT(run, lobatto_set_number(run, "CONDUCT", NAN), LOBATTO_BAD_INPUT, "finite");
    EXPECT(run, lobatto_evaluate(run, "2*X", &value), LOBATTO_BAD_INPUT, "X");
    EXPECT(run, lobatto_on_source(run, "velocity", LOBATTO_OF_TIME, call_again, run),
           LOBATTO_BAD_INPUT, "does not solve for the velocity");
    EXPECT(run,
           lobatto_on_boundary(run, "lft", "temperature", NULL, LOBATTO_OF_TIME, call_again, run),
           LOBATTO_BAD_INPUT, "left");
    EXPECT(run,
           lobatto_on_boundary(run, "top", "temperature", NULL, LOBATTO_OF_TIME, call_again, run),
           LOBATTO_BAD_INPUT, "TEMP, FLUX, CONVECTION");
    DO(run, lobatto_on_source(run, "temperature", LOBATTO_OF_TIME, call_again, run));
    DO(run, lobatto_step(run));
    EXPECT(run, lobatto_read_field(run, "ux", values), LOBATTO_BAD_INPUT, "temperature, x");
    EXPECT(run, lobatto_write_field(run, "temp", values), LOBATTO_BAD_INPUT, "element 1");
    EXPECT(run, lobatto_integrate(run, "NX", NULL, &value), LOBATTO_BAD_INPUT, "NX");
    EXPECT(run, lobatto_integrate(run, "1/X", NULL, &value), LOBATTO_BAD_INPUT, "finite");
    EXPECT(run, lobatto_measure(run, "left.fx", &value), LOBATTO_BAD_INPUT, "left.heat");
    EXPECT(run, lobatto_advance(run, -1), LOBATTO_BAD_INPUT, "cannot go back");
    assert_true(mkdir("other", S_IRWXU) == 0 && chdir("other") == 0);
    EXPECT(run, lobatto_step(run), LOBATTO_BAD_INPUT, "working directory has changed");
    assert_int_equal(chdir(".."), 0);
    driving_save(SLAB "set CONDUCT=7", "slab");
    EXPECT(run, lobatto_set(run, "IOSTEP=5"), LOBATTO_BAD_INPUT, "has changed since it was opened");
    DO(run, lobatto_solve(run));
    check_slab(run, 0.1);
    lobatto_destroy(run);
}

static int check_rounding(void *context, const LobattoPoints *points, double *values)
{
    (void)context, (void)points;
    volatile double tiny = 1e-308;
    values[0] = 0;
    return fegetround() != FE_UPWARD || tiny / 16 == 0;
}

static void the_callers_arithmetic_is_its_own(void **state)
{
    (void)state;
    Lobatto *plain = driving_build(SLAB, NULL), *run = driving_build(SLAB, NULL);
    double nothing = INFINITY;
    DO(plain, lobatto_on_source(plain, "temperature", LOBATTO_OF_TIME, fail_after, &nothing));
    DO(run, lobatto_on_source(run, "temperature", LOBATTO_OF_TIME, check_rounding, NULL));
    DO(plain, lobatto_solve(plain));
    fesetround(FE_UPWARD);
    const LobattoStatus status = lobatto_solve(run);
    const int changed = check_rounding(NULL, NULL, &nothing);
    fesetround(FE_TONEAREST);
    assert_true(status == LOBATTO_OK && !changed);
    assert_true(driving_measure(run, "middle.temp") == driving_measure(plain, "middle.temp"));
    lobatto_destroy(plain);
    lobatto_destroy(run);
}

static void *solve_in_thread(void *run)
{
    return lobatto_solve(run) == LOBATTO_OK ? run : NULL;
}

static void simulations_run_in_threads(void **state)
{
    (void)state;
    enum { THREADS = 3 };
    Lobatto *alone = driving_build(CAVITY, NULL), *runs[THREADS];
    pthread_t threads[THREADS];
    DO(alone, lobatto_solve(alone));
    for (int k = 0; k < THREADS; k++)
        runs[k] = driving_build(CAVITY, NULL);
    for (int k = 0; k < THREADS; k++)
        assert_int_equal(pthread_create(&threads[k], NULL, solve_in_thread, runs[k]), 0);
    for (int k = 0; k < THREADS; k++) {
        void *solved = NULL;
        pthread_join(threads[k], &solved);
        assert_non_null(solved);
        ASSERT_NEAR(driving_measure(runs[k], "middle.ux"), driving_measure(alone, "middle.ux"),
                    1e-12);
        lobatto_destroy(runs[k]);
    }
    lobatto_destroy(alone);
}

/* Each file keeps CONDUCT in a variable of its own, and heats at that rate. */
static void user_files_keep_their_variables_apart(void **state)
{
    (void)state;
    static const char *const files[][2] = {
        {"heated.user.c",
         "#include \"lobatto_user.h\"\nstatic double rate;\n"
         "void user_start(const LobattoRun *run) { rate = run->value(run, \"CONDUCT\"); }\n"
         "void user_source(const LobattoPoint *p, double *q) { (void)p; *q = rate; }\n"},
        {"heated.usr",
         "      subroutine userq(i,j,k,e)\n      include 'SIZE'\n      include 'TOTAL'\n"
         "      include 'NEKUSE'\n      integer e\n      qvol = param(8)\n      end\n"}};
    setenv("LOBATTO_CACHE", "cache", 1);
    driving_save("equation flow off heat on; set FINTIME=1 DT=-0.1 CONDUCT=1; box 0,1:2 0,1;"
                 "bc all INSULATED",
                 "heated");
    for (int language = 0; language < 2; language++) {
        fixture_save(files[language][0], files[language][1], strlen(files[language][1]));
        Lobatto *runs[] = {driving_open("heated"), driving_open("heated")};
        for (int k = 0; k < 2; k++) {
            DO(runs[k], lobatto_configure(runs[k], LOBATTO_WRITE_FILES, 0));
            DO(runs[k], lobatto_set_number(runs[k], "CONDUCT", 2 + k));
        }
        for (int step = 0; step < 20; step++)
            DO(runs[step % 2], lobatto_step(runs[step % 2]));
        for (int k = 0; k < 2; k++) {
            ASSERT_NEAR(driving_integral(runs[k], "TEMP", NULL), 2 + k, 1e-6);
            lobatto_destroy(runs[k]);
        }
        unlink(files[language][0]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST_IN_FOLDER(a_run_stops_goes_on_and_is_continued),
                                       TEST_IN_FOLDER(a_steady_solve_stops_and_goes_on),
                                       TEST_IN_FOLDER(a_failed_run_goes_back_to_a_checkpoint),
                                       cmocka_unit_test(a_doubtful_result_has_a_status_of_its_own),
                                       TEST_IN_FOLDER(bad_calls_are_refused_and_change_nothing),
                                       cmocka_unit_test(the_callers_arithmetic_is_its_own),
                                       cmocka_unit_test(simulations_run_in_threads),
                                       TEST_IN_FOLDER(user_files_keep_their_variables_apart)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
