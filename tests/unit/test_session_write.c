/* Writing and reading back changes nothing. */
#include "fixture.h"

#include <glob.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "box_mesh.h"
#include "models/descriptions.h"
#include "sample_session.h"
#include "session/conditions.h"
#include "session/read/read.h"
#include "session/record.h"
#include "session/write/write.h"

static void assert_same_mesh(const Mesh *a, const Mesh *b)
{
    assert_true(a->element_count == b->element_count && a->curve_count == b->curve_count &&
                a->periodic_count == b->periodic_count);
    for (int k = 0; k < a->element_count; k++) {
        assert_memory_equal(a->elements[k].corner, b->elements[k].corner,
                            sizeof a->elements->corner);
        assert_int_equal(a->elements[k].group, b->elements[k].group);
    }
    for (int k = 0; k < a->curve_count; k++) {
        const Curve *p = &a->curves[k], *q = &b->curves[k];
        assert_true(p->element == q->element && p->side == q->side && p->kind == q->kind);
        for (int n = 0; n < COUNT_OF(p->c); n++)
            assert_true(p->c[n] == q->c[n]);
    }
}

static void assert_same_field(const Session *a, const Session *b, int field)
{
    const Field *f = &a->fields[field], *g = &b->fields[field];
    assert_int_equal(f->element_count, g->element_count);
    for (int k = 0; k < f->element_count * 2 * a->mesh->dim; k++) {
        const Condition *p = &f->conditions[f->faces[k].condition];
        const Condition *q = &g->conditions[g->faces[k].condition];
        assert_true(conditions_agree(p, q) && p->mesh_flag == q->mesh_flag);
        assert_string_equal(p->letters, q->letters);
        for (int n = 0; n < ROW_NUMBERS; n++)
            assert_true(p->spare[n] == q->spare[n]);
        assert_memory_equal(&f->faces[k].partner, &g->faces[k].partner, sizeof(FaceRef));
    }
    for (int k = 0; k < 3; k++)
        assert_true(same_text(f->initial[k].statement, g->initial[k].statement) &&
                    same_text(f->source[k].statement, g->source[k].statement));
}

/* Takes over the session. Returns the text that was written. */
static char *round_trip(Session *session)
{
    Error error;
    ASSERT_OK(session_write(session, "first.rea", &error), &error);
    Session *copy = session_read("first", model_descriptions(), &error);
    ASSERT_OK(copy, &error);
    assert_same_mesh(session->mesh, copy->mesh);
    for (int field = 0; field < MAX_FIELDS; field++)
        assert_same_field(session, copy, field);
    for (int number = 1; number <= MAX_PARAMETER_NUMBER; number++)
        assert_true(record_parameter(session->record, number).value ==
                    record_parameter(copy->record, number).value);
    for (int k = 0; k < session->record->option_count; k++)
        assert_true(session->record->options[k].given.value ==
                    copy->record->options[k].given.value);
    for (int k = 0; k < SWITCH_COUNT; k++)
        assert_int_equal(session->record->switches[k].value, copy->record->switches[k].value);
    ASSERT_OK(session_write(copy, "second.rea", &error), &error);
    size_t size = 0;
    char *first = fixture_load("first.rea", &size), *second = fixture_load("second.rea", &size);
    assert_string_equal(first, second);
    free(second);
    session_destroy(session);
    session_destroy(copy);
    return first;
}

static void what_is_not_understood_is_kept(void **state)
{
    (void)state;
    char *text = round_trip(sample_open((Edits){{
        " F IFSTRS",
        " T IFNEW",
        " W    2  1",
        "+EXO  2  1 0 0 0 0 12",
        "Point Objects\n",
        "Point Objects\n A foreign section\n",
        " 0 PACKETS OF DATA FOLLOW",
        " 2\n 1 2 1\n 0.375\n 2\n\n 0 1 2\n       VISCOS = 1+X\n 3\nC",
    }}));
    static const char *const kept[] = {"0.125     mine", "T IFNEW",           "+EXO  2  1",
                                       "12.0\n",         "A foreign section", "[    1b]",
                                       " 0.375\n",       "# A channel",       "[notes]\nAny text",
                                       "VISCOS = 1+X",   "RE/10 # at the top"};
    for (int k = 0; k < COUNT_OF(kept); k++)
        if (!strstr(text, kept[k]))
            fail_msg("\"%s\" is lost", kept[k]);
    free(text);
}

static void columns_edited_by_hand_outrank_the_full_digits(void **state)
{
    (void)state;
    Session *session = sample_open(
        (Edits){{"   20.0000       3.00000", " 0.33333333333 0.77777777777           0.0 0 0  "
                                             "! 0.33333333333333331 0.66666666666666663 0 0 0"}});
    const Condition *condition = sample_condition(session, FIELD_TEMPERATURE, 1, 3);
    assert_true(condition->values[0].number == 1.0 / 3 &&
                condition->values[1].number == 0.77777777777);
    session_destroy(session);
}

static double random_number(uint64_t *seed)
{
    const double number = (box_random(seed) - 0.5) * pow(10, box_random_below(seed, 60) - 30);
    return box_random_below(seed, 3) ? number : box_random_below(seed, 5);
}

static void randomise_face(Session *session, int field, size_t index, uint64_t *seed)
{
    static const BoundaryKind kinds[2][4] = {
        {BOUNDARY_WALL, BOUNDARY_VELOCITY, BOUNDARY_SHEAR_LOCAL, BOUNDARY_FREE_SURFACE},
        {BOUNDARY_INTERIOR, BOUNDARY_FLUX, BOUNDARY_CONVECTION, BOUNDARY_MELTING_SOLID}};
    static char names[][8] = {"a [b] c", "in"};
    Condition condition = {.kind = kinds[field > 0][box_random_below(seed, 4)]};
    const int count = boundary_value_count(condition_info(&condition));
    char statement[64];
    condition.name = index % 7 < 2 ? names[index % 7] : NULL;
    condition.computed = count > 0 && box_random_below(seed, 4) == 0;
    for (int k = 0; k < count && !condition.computed; k++)
        condition.values[k].number = random_number(seed);
    if (condition.computed) {
        snprintf(statement, sizeof statement, "%s = %d*X",
                 condition_info(&condition)->variables[count - 1], box_random_below(seed, 2));
        condition.values[count - 1].statement = statement;
    }
    session->fields[field].faces[index].condition =
        session_share_condition(session, field, &condition);
}

/* The largest mesh takes the columns for 1000 elements and more. */
static void random_sessions_read_back_exactly(void **state)
{
    (void)state;
    for (uint64_t trial = 1; trial <= 12; trial++) {
        uint64_t seed = trial;
        const int dim = trial % 2 ? 3 : 2, n = trial == 12 ? 32 : 1 + box_random_below(&seed, 3);
        Mesh *mesh =
            box_mesh_create((Box){dim, {n, n, n}, .high = {M_PI, 1e-7, 1e9 / 7}, .seed = trial});
        for (int k = 0; k < 20; k++) {
            Curve curve = {box_random_below(&seed, mesh->element_count), box_random_below(&seed, 2),
                           (CurveKind)box_random_below(&seed, CURVE_OTHER), .letter = 0};
            for (int c = 0; c < COUNT_OF(curve.c); c++)
                curve.c[c] = random_number(&seed);
            mesh_add_curve(mesh, curve);
        }
        Session *session = session_create("random", model_descriptions(), mesh);
        record_set_parameter(session->record, 1 + box_random_below(&seed, 19), random_number(&seed),
                             0);
        for (int field = 0; field <= FIELD_SCALAR; field++) {
            session_open_field(session, field, mesh->element_count);
            for (int k = 0; k < mesh->element_count * 2 * dim; k++)
                randomise_face(session, field, (size_t)k, &seed);
        }
        free(round_trip(session));
    }
}

static void published_sessions_read_back(void **state)
{
    static const char *const patterns[] = {"../shared/corpus/*/*/*.re[a2]",
                                           "../shared/corpus/*/*/*/*.re[a2]",
                                           "../shared/bench/*/*.rea"};
    glob_t found = {0};
    for (int k = 0; k < COUNT_OF(patterns); k++)
        glob(patterns[k], k ? GLOB_APPEND : 0, NULL, &found);
    const size_t count = found.gl_pathc;
    for (size_t k = 0; k < count; k++) {
        Error error;
        const char *path = found.gl_pathv[k];
        Session *session = strstr(path, ".re2")
                               ? session_read_re2(path, model_descriptions(), &error)
                               : session_read(path, model_descriptions(), &error);
        ASSERT_OK(session, &error);
        assert_int_equal(fixture_enter_folder(state), 0);
        free(round_trip(session));
        assert_int_equal(fixture_leave_folder(state), 0);
    }
    globfree(&found);
    if (count == 0)
        skip();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_IN_FOLDER(what_is_not_understood_is_kept),
        TEST_IN_FOLDER(columns_edited_by_hand_outrank_the_full_digits),
        TEST_IN_FOLDER(random_sessions_read_back_exactly),
        cmocka_unit_test(published_sessions_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
