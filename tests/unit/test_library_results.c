/* The public library's builder and its reader of results, on conduction with an exact answer. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "driving.h"

#define BUILT(builder, call) assert_string_equal((call) ? lobatto_builder_message(builder) : "", "")
#define READ(results, call) assert_string_equal((call) ? lobatto_results_message(results) : "", "")
#define REFUSED(results, call, words)                                                              \
    assert_true((call) == LOBATTO_BAD_INPUT && strstr(lobatto_results_message(results), words))

/* A 2 by 1 rectangle of a square and two triangles, with T = 5 + 3 x. */
static LobattoBuilder *build_strip(void)
{
    static const double points[][3] = {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}};
    const LobattoCells blocks[] = {{9, 4, 1, (int64_t[]){0, 1, 4, 3}, "square"},
                                   {5, 3, 2, (int64_t[]){1, 2, 5, 1, 5, 4}, "wedges"},
                                   {3, 2, 1, (int64_t[]){0, 3}, "cold end"},
                                   {3, 2, 1, (int64_t[]){2, 5}, "hot"}};
    LobattoBuilder *builder = lobatto_builder_create();
    BUILT(builder, lobatto_builder_run(builder, "equation unsteady off flow off heat on"));
    BUILT(builder, lobatto_builder_import(builder, 0, 6, *points, 4, blocks));
    assert_non_null(strstr(lobatto_builder_output(builder), "cold end"));
    assert_int_equal(lobatto_builder_import(builder, 0, 5, *points, 4, blocks), LOBATTO_BAD_INPUT);
    BUILT(builder,
          lobatto_builder_run_words(builder, 4, (const char *[]){"bc", "cold end", "TEMP", "5"}));
    BUILT(builder, lobatto_builder_run(builder, "set CONDUCT=2; bc hot FLUX 6; bc rest INSULATED;"
                                                "probe inside 1.5,0.3; check"));
    return builder;
}

static void check_strip(LobattoResults *results)
{
    const LobattoContents *contents = NULL;
    READ(results, lobatto_results_contents(results, &contents));
    assert_int_equal(contents->column_count, 3);
    assert_string_equal(contents->columns[2], "temperature");

    double values[2][2];
    READ(results, lobatto_results_probe(results, 2, (const char *[]){"temp", "ddx(temp)"}, 2,
                                        (double[]){1.7, 0.2, 3, 0}, *values));
    ASSERT_NEAR(values[0][0], 10.1, 1e-7);
    ASSERT_NEAR(values[1][0], 3, 1e-6);
    assert_true(isnan(values[0][1]));

    const LobattoMesh *mesh = NULL;
    READ(results, lobatto_results_mesh(results, &mesh));
    const int points = mesh->order * mesh->order;
    double *field = calloc((size_t)mesh->element_count * points, sizeof *field);
    READ(results, lobatto_results_field(results, "temp", field));
    for (int k = 0; k < mesh->element_count * points; k++)
        ASSERT_NEAR(field[k], 5 + 3 * mesh->positions[k / points * 2 * points + k % points], 1e-7);
    READ(results,
         lobatto_results_sample(results, "temp", 1, (int[]){0}, (double[]){1, 1}, *values));
    ASSERT_NEAR(values[0][0], field[points - 1], 1e-12);
    free(field);

    size_t count = 0;
    const double *flux = NULL;
    READ(results, lobatto_results_boundary(results, "heatflux", "cold end", &count, &flux));
    ASSERT_NEAR(flux[count * mesh->order - 1], -6, 1e-6);
    LobattoMeasures measures;
    READ(results, lobatto_results_measure(results, "temp", NULL, "wedges", &measures));
    ASSERT_NEAR(measures.integral, 9.5, 1e-7);
    REFUSED(results, lobatto_results_measure(results, "temp", "hot", "square", &measures),
            "nothing");
    REFUSED(results, lobatto_results_load(results, 1), "no dump");
}

static void results_from_files_and_from_a_simulation(void **state)
{
    (void)state;
    LobattoBuilder *builder = build_strip();
    const char *text = NULL;
    BUILT(builder, lobatto_builder_text(builder, &text));
    Lobatto *run = lobatto_create();
    LobattoResults *results = lobatto_results_create();
    REFUSED(results, lobatto_results_load(results, 0), "no results are open");
    REFUSED(results, lobatto_results_capture(results, run), "open");
    DO(run, lobatto_open_text(run, "strip", text));
    DO(run, lobatto_configure(run, LOBATTO_WRITE_FILES, 1));
    DO(run, lobatto_solve(run));
    READ(results, lobatto_results_capture(results, run));
    lobatto_destroy(run);
    REFUSED(results, lobatto_results_open(results, "absent", NULL), "no such session");
    check_strip(results);

    READ(results, lobatto_results_open(results, "strip", NULL));
    check_strip(results);
    const LobattoHistory *history = NULL;
    READ(results, lobatto_results_history(results, 0, &history));
    assert_string_equal(history->columns[1], "inside.temp");
    ASSERT_NEAR(history->values[1], 9.5, 1e-7);
    lobatto_results_destroy(results);
    lobatto_builder_destroy(builder);
}

static void a_session_passes_to_another_builder_as_text(void **state)
{
    (void)state;
    LobattoBuilder *first = build_strip(), *second = lobatto_builder_create();
    const char *text = NULL, *copy = NULL;
    BUILT(first, lobatto_builder_text(first, &text));
    assert_int_equal(lobatto_builder_take_text(second, "", "no session"), LOBATTO_BAD_INPUT);
    BUILT(second, lobatto_builder_take_text(second, "copy", text));
    BUILT(second, lobatto_builder_text(second, &copy));
    assert_string_equal(copy, text);
    assert_string_equal(lobatto_builder_name(second), "copy");
    const LobattoMesh *mesh = NULL;
    BUILT(second, lobatto_builder_mesh(second, 2, &mesh));
    assert_int_equal(mesh->element_count, 4 + 2 * 3);
    assert_int_equal(mesh->face_count, 12);
    assert_int_equal(mesh->boundary_count + mesh->region_count, 4);
    assert_int_equal(fixture_file_count(), 0);
    lobatto_builder_destroy(first);
    lobatto_builder_destroy(second);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST_IN_FOLDER(results_from_files_and_from_a_simulation),
                                       TEST_IN_FOLDER(a_session_passes_to_another_builder_as_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
