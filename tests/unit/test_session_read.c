/* What a session's files mean, and how faulty ones are refused. */
#include "fixture.h"

#include <string.h>

#include "base/memory.h"
#include "models/descriptions.h"
#include "sample_session.h"
#include "session/check/check.h"
#include "session/override.h"
#include "session/read/read.h"
#include "session/write/write.h"

static void assert_reads_as_sample(Session *session)
{
    const Settings *s = &session->settings;
    assert_true(s->flow && s->heat && s->transient && s->flow_advection && s->heat_advection);
    assert_true(!s->split && s->dealias && s->filter_weight == 0);
    assert_true(s->density == 2 && s->viscosity == 0.025 && s->conductivity == 0.125);
    assert_true(s->buoyancy == 3 && s->gravity_angle == 90 && s->heat_capacity == 1.5);
    assert_true(s->step_count == 10 && s->fixed_step && s->time_step == 0.01 && s->dump_steps == 5);
    assert_true(s->norder == 6 && s->time_order == 2 && s->extrapolation_order == 2);
    assert_true(s->pressure_tolerance.relative && s->pressure_tolerance.value == 1e-4);
    assert_true(!s->helmholtz_tolerance.relative && s->helmholtz_tolerance.value == 1e-9);

    const Mesh *mesh = session->mesh;
    assert_true(mesh->elements[1].corner[2][0] == 1 && mesh->elements[1].corner[2][1] == 1);
    assert_true(mesh->curve_count == 1 && mesh->curves->element == 1 && mesh->curves->side == 1);
    assert_true(mesh->curves->kind == CURVE_CIRCLE && mesh->curves->c[0] == 5);

    const Condition *lid = sample_condition(session, FIELD_VELOCITY, 1, 3);
    const Condition *inlet = sample_condition(session, FIELD_VELOCITY, 1, 4);
    const Condition *cooled = sample_condition(session, FIELD_TEMPERATURE, 1, 3);
    const Condition *floor = sample_condition(session, FIELD_TEMPERATURE, 1, 1);
    assert_true(lid->kind == BOUNDARY_VELOCITY && lid->values[0].number == 1.5 &&
                lid->values[1].number == -0.25);
    assert_string_equal(inlet->name, "the inlet");
    ASSERT_NEAR(sample_evaluate(session, &inlet->values[0]), 0.75, 1e-15);
    ASSERT_NEAR(sample_evaluate(session, &inlet->values[1]), 0, 0);
    ASSERT_NEAR(
        sample_evaluate(session, sample_condition(session, FIELD_TEMPERATURE, 1, 4)->values), 1, 0);
    assert_true(cooled->values[CONVECTION_AMBIENT].number == 20 &&
                cooled->values[CONVECTION_COEFFICIENT].number == 3);
    assert_true(floor->kind == BOUNDARY_TEMPERATURE && floor->values[0].number == 100);
    assert_ptr_equal(floor, sample_condition(session, FIELD_TEMPERATURE, 2, 1));
    assert_int_equal(sample_condition(session, FIELD_VELOCITY, 2, 3)->kind, BOUNDARY_SYMMETRY);

    const Value force = session_source(session, FIELD_VELOCITY, 1);
    ASSERT_NEAR(sample_evaluate(session, &force), -1, 0);
    ASSERT_NEAR(session_source(session, FIELD_TEMPERATURE, 0).number, 7, 0);
    ASSERT_NEAR(sample_evaluate(session, session->fields[FIELD_VELOCITY].initial), 1, 1e-15);
    ASSERT_NEAR(sample_evaluate(session, session->fields[FIELD_TEMPERATURE].initial), 2, 0);

    const HistoryPoint *point = session->history;
    assert_true(point->element == 1 && point->node[0] == 5 && point->node[1] == 1);
    assert_true(point->fields.velocity && point->fields.temperature && !point->fields.pressure);
    assert_true(session->output.velocity && !session->output.pressure);
    assert_true(session->probe_count == 1 && session->probes->position[1] == 0.25);
    assert_string_equal(session->surfaces->name, "floor");
    assert_true(session->surfaces->faces[1].element == 1 && session->surfaces->faces[1].face == 2);
    session_destroy(session);
}

static void the_sample_means_what_it_says_however_typed(void **state)
{
    (void)state;
    const char *const row = " T    1  1   100.000";
    const Edits spellings[] = {
        {{NULL}},
        {{" ****** PARAMETERS *****", ""}},
        {{" ****** PARA", "\n\n PARA", " 0 1 1 0\n", "\n0,2*1,0.D0\n\n"}},
        {{row, "T 1 1 100"}},
        {{row, "T 11 100"}},
        {{row, "\tT\t1\t1\t1e2\t0\t0\t0\t0"}},
        {{row, " T   1 1 100.0 0.0 0.0 0.0 0.0"}},
        {{row, "  T    1  1   100.000       0.00000 ! hot"}},
        {{row, " T       1   100.000       0.00000       0.00000       0.00000       0.00000"}},
        {{row, " T    1  1100.0000000000"}},
        {{" E    1  2\n", "      1  2\n", " SYM  2  3", " sym"}},
        {{"  3  2   5.00000       0.00000       0.00000 ", "3 2 5 0 0"}},
        {{" UV  T    H      6    2    1    2", "uv t h 6 2 1 2"}},
        {{" T IFFLOW\n T IFHEAT", " .true. ifheat\n t IfFlow"}},
        {{" T IFFLOW\n T IFHEAT", " T\n T"}},
        {{"C\n       FFY", "C\nC more lines than counted\n\tffy"}},
        {{"faces = 1:4", "Code = v"}},
        {{"faces = 1:4", "where = X < 0.01"}},
        {{"faces = 1:4", "faces = 1-2:4, 1:3\nfaces = 2:2\nwhere = X < .1 # left"}},
    };
    for (int k = 0; k < COUNT_OF(spellings); k++)
        assert_reads_as_sample(sample_open(spellings[k]));

    Error error;
    Session *session = sample_open(spellings[0]);
    ASSERT_OK(session_write(session, "copy.rea", &error), &error);
    session_destroy(session);
    assert_reads_as_sample(session_read("copy.rea", model_descriptions(), &error));
}

static void faults_are_located(void **state)
{
    (void)state;
    const struct {
        Edits edits;
        const char *says;
    } cases[] = {
        {{{"-40.", "0,025"}}, "case.rea:6: parameter 2 has a comma"},
        {{{"-40.", "2*PI"}}, "case.rea:6: parameter 2 is \"2*PI"},
        {{{"-40.", "NaN"}}, "not a number"},
        {{{" 3 BETAG\n", ""}}, "the parameters end after 26"},
        {{{"NEKTON VERSION", "NekTar VERSION"}}, "a file of NekTar"},
        {{{"NEKTON VERSION", "SolidMes\nDummy line from old nekton file"}}, "a file of NekTar"},
        {{{" 3 BETAG\n", " 3 KINVIS\n 7 MODES\n"}}, "a file of NekTar"},
        {{{" 3 BETAG\n", " 1 4: x IFTE (1), IFTM (2)\n 2 77: PMLTHICK\n"}}, "a file of NekCEM"},
        {{{" 2 2 2 NEL", " 2000000000 2 2 NEL"}}, "case.rea:42: 2000000000 elements are more"},
        {{{" 2 2 2 NEL", " 2 3 2 NEL"}}, "the heading says 2-D"},
        {{{" 2 2 2 NEL", " -2 2 2 NEL"}}, "case.re2: cannot be read"},
        {{{" 0 1 1 0\n", " 0 1 1\n"}}, "case.rea:44: expected a coordinate"},
        {{{" 0 1 1 0\n", " 0,0 1,0 1,0 0,0\n"}}, "case.rea:44: expected a coordinate"},
        {{{"  3  2   5.0", "  3  9   5.0"}}, "edge 3 of element 9"},
        {{{" W    2  1\n", ""}}, "after 7 rows"},
        {{{" W    2  1\n", " W    2  1\n W    2  1\n"}}, "more rows than"},
        {{{" t    1", " T    1"}}, "must follow a row with lower-case"},
        {{{"TEMP = 4*Y", "FLUX = 1"}}, "no value 'FLUX'; assign to TEMP"},
        {{{"  TEMP = X", "  TMP = X"}}, "TMP cannot be set here"},
        {{{"  TEMP = X", "  UX = X"}}, "UX is already set on line"},
        {{{" 0 PRESOLVE/RESTART OPTIONS *****", " 1 RESTART"}}, "a file to restart from"},
        {{{" 0 PRESOLVE/RESTART OPTIONS *****", " 1 RESTART\na.fld Q"}}, "'Q' is not a restart"},
        {{{"VERSION 1\n", "VERSION 2\n"}}, "use a newer one"},
        {{{" ***** LOBATTO DATA ***** VERSION 1\n", ""}}, "needs a heading"},
        {{{"RE = 1/", "Viscos = 1/"}}, "VISCOS is taken"},
        {{{"1:4", "3:4"}}, "'3:4' names no faces"},
        {{{"1:4", "1:3"}}, "lower-case letters of the condition, such as 'v'"},
        {{{"faces = 1:4", "where = X > 9"}}, "no face of the boundary is left"},
        {{{"faces =", "face ="}}, "did you mean faces?"},
        {{{"1.5, 1/4", "1.5"}}, "not a probe"},
        {{{"1.5, 1/4", "1.5, 1/4\nb = 1, 0\na = 1, 0\nB = 1, 0"}}, "a probe of this name already"},
        {{{"[end]\n", "[end]\nA = 1\n"}}, "comes after [end]"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        assert_null(sample_read(cases[k].edits, &error));
        assert_int_equal(error.status, STATUS_BAD_INPUT);
        ASSERT_SAYS(&error, cases[k].says);
    }
}

/* Classic files may end before the objects, and before our own section. */
static void a_file_cut_anywhere_is_refused(void **state)
{
    (void)state;
    const char *objects = strstr(sample_text, " ***** OBJECT");
    const char *own = strstr(sample_text, "LOBATTO DATA") + strlen("LOBATTO DATA");
    for (const char *cut = sample_text; cut < strstr(sample_text, "end]") + 4; cut++) {
        Error error;
        fixture_save("cut.rea", sample_text, (size_t)(cut - sample_text));
        Session *session = session_read("cut", model_descriptions(), &error);
        if (session) {
            assert_true((cut > strstr(sample_text, "0 PASSIVE SCALARS") && cut <= objects + 1) ||
                        (cut > strstr(sample_text, "0 Point") && cut < own));
        } else {
            assert_int_equal(error.status, STATUS_BAD_INPUT);
            assert_memory_equal(error.message, "cut.rea:", 8);
            assert_in_range(error.message[8], '1', '9');
        }
        session_destroy(session);
    }
}

static void restart_lines_are_parsed(void **state)
{
    (void)state;
    Session *session = sample_open((Edits){{" 0 PRESOLVE/RESTART OPTIONS *****",
                                            " 4 RESTART\nold\n\"my run0.f00002\" u,T s2 Time = "
                                            "1.5D0 3\n/a/b.fld XP int\nPRESOLVE T"}});
    const Restart *r = session->restarts;
    assert_string_equal(r[0].path, "old.fld");
    assert_true(r[0].everything && r[0].fields.pressure && !r[0].has_time && r[0].dump == 0);
    assert_string_equal(r[1].path, "my run0.f00002");
    assert_true(!r[1].everything && r[1].fields.velocity && r[1].fields.temperature);
    assert_true(!r[1].fields.pressure && r[1].fields.scalars == 2);
    assert_true(r[1].has_time && r[1].time == 1.5 && r[1].dump == 3);
    assert_true(r[2].fields.coordinates && r[2].fields.pressure && r[2].interpolate);
    assert_true(!r[3].path && r[3].fields.temperature);
    session_destroy(session);
}

static void save_text(const char *path, const char *text)
{
    fixture_save(path, text, strlen(text));
}

static void norder_comes_from_set_then_size_then_p20(void **state)
{
    (void)state;
    Error error;
    Session *session = sample_open((Edits){{" 6 NORDER", " 0"}});
    ASSERT_OK(session_check(session, &error), &error);
    assert_int_equal(session->settings.norder, 5);
    assert_non_null(strstr(session->notes.items[session->notes.count - 1], "5 by default"));
    session_destroy(session);

    save_text("SIZE",
              "c     parameter (lx1=4)\n      parameter (ldim=2,lx1m=1, LX1 = 10) ! lx1=3\n");
    session = sample_open((Edits){{NULL}});
    assert_int_equal(session->settings.norder, 10);
    ASSERT_OK(session_set(session, "norder=9", &error), &error);
    ASSERT_OK(session_write(session, "ours.rea", &error), &error);
    session_destroy(session);
    session = session_read("ours", model_descriptions(), &error);
    assert_int_equal(session->settings.norder, 9);
    session_destroy(session);
}

static void only_a_nek5000_history_lists_probes(void **state)
{
    (void)state;
    static const char *const files[] = {"2 ! points\n0.5 0.25\n1 0.75 0\n 1.0E-2 3 4\n",
                                        "# time ux\n1 2\n", " 1.0E+00 2.0E+00\n", ""};
    for (int k = 0; k < COUNT_OF(files); k++) {
        save_text("case.his", files[k]);
        Session *session = sample_open((Edits){{NULL}});
        assert_int_equal(session->listed_probe_count, k == 0 ? 2 : 0);
        assert_true(k > 0 || session->listed_probes[1].position[1] == 0.75);
        session_destroy(session);
    }
}

typedef struct {
    char bytes[1024];
    size_t size, word;
    bool swapped;
} Binary;

static void put_bytes(Binary *file, const void *value, size_t size)
{
    for (size_t k = 0; k < size; k++)
        file->bytes[file->size++] = ((const char *)value)[file->swapped ? size - 1 - k : k];
}

/* The first `integers` of the values are integers. */
static void put_words(Binary *file, int integers, int count, const double *values)
{
    for (int k = 0; k < count; k++) {
        const int32_t whole = (int32_t)values[k];
        const float narrow = (float)values[k];
        const void *small = k < integers ? (const void *)&whole : &narrow;
        put_bytes(file, file->word == 8 ? &values[k] : small, file->word);
    }
}

static void put_only_row(Binary *file, const double values[7], const char *letters)
{
    put_words(file, 1, 1, (double[]){1});
    put_words(file, 2, 7, values);
    snprintf(file->bytes + file->size, file->word + 1, "%-8s", letters);
    file->size += file->word;
}

static void re2_reads_in_every_version_and_byte_order(void **state)
{
    (void)state;
    for (int variant = 0; variant < 8; variant++) {
        const int version = 1 + variant / 2;
        Binary file = {.size = 80, .word = version == 1 ? 4 : 8, .swapped = variant % 2};
        snprintf(file.bytes, sizeof file.bytes, "#v00%d%-75s", version,
                 version == 4 ? "               1  3               1   1"
                              : "        1  3        1 hdr");
        put_bytes(&file, &(float){6.54321F}, 4);
        put_words(&file, 1, 25, (double[]){0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 0, 2, 2,
                                           0, 0, 2, 2, 0, 0, 0, 0, 3, 3, 3, 3});
        put_only_row(&file, (double[]){1, 10, 1.25, 0, 1.5, 0, 0}, "m");
        put_only_row(&file, (double[]){1, 6, 0.5, 0, -2, 0, 0}, "V");
        Error error;
        fixture_save("mesh.re2", file.bytes, file.size);
        Session *session = session_read_re2("mesh.re2", model_descriptions(), &error);
        ASSERT_OK(session, &error);
        assert_memory_equal(session->mesh->elements->corner[6], ((double[]){0, 2, 3}),
                            3 * sizeof(double));
        const Curve *curve = session->mesh->curves;
        assert_true(curve->kind == CURVE_MIDPOINT && curve->side == 9 && curve->c[0] == 1.25);
        assert_true(sample_condition(session, FIELD_VELOCITY, 1, 6)->values[2].number == -2);
        assert_int_equal(sample_condition(session, FIELD_VELOCITY, 1, 5)->kind, BOUNDARY_INTERIOR);
        session_destroy(session);
        for (size_t cut = 0; cut < file.size; cut += 3) {
            fixture_save("mesh.re2", file.bytes, cut);
            assert_null(session_read_re2("mesh.re2", model_descriptions(), &error));
            assert_int_equal(error.status, STATUS_BAD_INPUT);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_IN_FOLDER(the_sample_means_what_it_says_however_typed),
        TEST_IN_FOLDER(faults_are_located),
        TEST_IN_FOLDER(a_file_cut_anywhere_is_refused),
        TEST_IN_FOLDER(restart_lines_are_parsed),
        TEST_IN_FOLDER(norder_comes_from_set_then_size_then_p20),
        TEST_IN_FOLDER(only_a_nek5000_history_lists_probes),
        TEST_IN_FOLDER(re2_reads_in_every_version_and_byte_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
