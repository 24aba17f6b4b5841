/* A session learns a model from its description alone. This one exists nowhere else. */
#include "fixture.h"

#include <string.h>

#include "base/memory.h"
#include "sample_session.h"
#include "session/check/check.h"
#include "session/conditions.h"
#include "session/model_description.h"
#include "session/override.h"
#include "session/read/read.h"
#include "session/write/write.h"

static const ParameterInfo settings[] = {
    {0, "IFDYE", "a switch", .rule = RULE_SWITCH},
    {0, "FADING", "a number", .range = RANGE_POSITIVE, .initial = 2},
    {0, "COLOUR", "a word", .rule = RULE_WORD, .words = "red|green|blue"},
    {0},
};

static const TraitInfo traits[] = {{"SOAKING", OWNER_THERMAL, 3, TRAIT_POSITIVE}, {0}};

static const BoundaryInfo kinds[] = {
    {"blotter", "BLOTTER", "BL", .fluid = true, .variables = {"WA", "WB", "WC", "WD"},
     .acts_as = BOUNDARY_WALL},
    {0},
};

static bool wanted(const Session *session)
{
    return session_switch(session, "IFDYE");
}

static Condition condition(const Session *session, FaceRef face)
{
    const Condition *flow = session_condition(session, FIELD_VELOCITY, face.element, face.face);
    return (Condition){.kind = flow->own == kinds ? BOUNDARY_TEMPERATURE : BOUNDARY_INSULATED};
}

static Material material(const Session *session, int group)
{
    (void)group;
    return (Material){.diffusivity.number = session_number(session, "FADING")};
}

static void declare_fields(const Session *session, FieldTable *table)
{
    (void)session;
    field_table_add(table,
                    (FieldInfo){"dye", .symbol = "DYE", .solved = true, .rows = FIELD_OWN,
                                .place = FIELD_OWN, .condition = condition, .material = material});
    field_table_add(table, (FieldInfo){"hue", .symbol = "HUE", .place = FIELD_OWN});
}

static const ModelDescription dye = {"dye",
                                     wanted,
                                     settings,
                                     .traits = traits,
                                     .boundary_kinds = kinds,
                                     .declare_fields = declare_fields};
static const ModelDescriptions models = {1, (const ModelDescription *const[]){&dye}};

static Session *open_with(const char *blocks, Error *error)
{
    const char *end = strstr(sample_text, "[end]");
    char *text = string_format("%.*s%s\n[end]\n", (int)(end - sample_text), sample_text, blocks);
    fixture_save("case.rea", text, strlen(text));
    free(text);
    return session_read("case", &models, error);
}

/* Takes over the session. */
static Session *written_and_read(Session *session)
{
    Error error;
    ASSERT_OK(session_write(session, "copy.rea", &error), &error);
    session_destroy(session);
    session = session_read("copy", &models, &error);
    ASSERT_OK(session, &error);
    return session;
}

static void settings_and_traits_are_read_set_checked_and_written(void **state)
{
    (void)state;
    Error error;
    assert_null(open_with("[options]\nCOLOUR = grey", &error));
    ASSERT_SAYS(&error, "one of red, green, blue");
    Session *session =
        open_with("[options]\nCOLOUR = Blue\n[material 0]\nSOAKING = 2*FADING", &error);
    ASSERT_OK(session, &error);
    assert_true(session_word(session, "COLOUR") == 2 && session_number(session, "FADING") == 2);
    assert_false(session_set(session, "COLOUR=grey", &error));
    assert_true(session_set(session, "FADING=-1", &error) && !session_check(session, &error));
    ASSERT_SAYS(&error, "FADING is -1");
    assert_true(session_set(session, "colour=green", &error) &&
                session_set(session, "FADING=1/4", &error) &&
                session_set(session, "IFDYE=on", &error));

    session = written_and_read(session);
    assert_true(session_word(session, "COLOUR") == 1 && session_switch(session, "IFDYE"));
    const int soaking = trait_named(session, "SOAKING");
    const Value given = session_trait(session, 0, FIELD_TEMPERATURE, soaking);
    ASSERT_NEAR(sample_evaluate(session, &given), 0.5, 0);
    ASSERT_NEAR(session_trait(session, -1, FIELD_TEMPERATURE, soaking).number, 3, 0);
    session_destroy(session);
}

static void a_kind_of_boundary_is_kept_and_gives_a_field_its_conditions(void **state)
{
    (void)state;
    Error error;
    Session *session = open_with("[options]\nIFDYE = T", &error);
    ASSERT_OK(session, &error);
    const FaceRef bottom = {0, mesh_face_from_number(1)};
    Condition blotter = condition_of_kind(kinds);
    blotter.computed = true;
    blotter.values[2].statement = (char[]){"WC = 3"};
    blotter.values[3].statement = (char[]){"WD = X + HUE"};
    session_replace_condition(session, FIELD_VELOCITY, bottom, &blotter);

    session = written_and_read(session);
    ASSERT_OK(session_check(session, &error), &error);
    const Condition *read = sample_condition(session, FIELD_VELOCITY, 1, 1);
    assert_true(read->own == kinds && read->kind == BOUNDARY_WALL);
    ASSERT_NEAR(sample_evaluate(session, &read->values[3]), 2, 0);
    const int rows = field_table_find(session->field_table, "dye")->rows;
    assert_int_equal(sample_condition(session, rows, 1, 1)->kind, BOUNDARY_TEMPERATURE);
    assert_int_equal(sample_condition(session, rows, 1, 2)->kind, BOUNDARY_INTERIOR);
    assert_int_equal(sample_condition(session, rows, 2, 1)->kind, BOUNDARY_INSULATED);
    ASSERT_NEAR(session_material(session, rows, 0).diffusivity.number, 2, 0);
    session_destroy(session);
}

static VariableSet variables_of(const Session *session, const char *text, Error *error)
{
    Formula *formula = session_formula(session, &(Value){.statement = (char *)text}, error);
    const VariableSet variables = formula ? formula_variables(formula) : 0;
    formula_destroy(formula);
    return variables;
}

static void fields_follow_the_scalars_and_have_only_their_own_names(void **state)
{
    (void)state;
    Error error;
    Session *session = open_with("", &error);
    ASSERT_OK(session, &error);
    assert_int_equal(variables_of(session, "DYE", &error), 0);
    assert_true(session_set(session, "IFDYE=T", &error) &&
                session_set(session, "NPSCAL=1", &error));
    assert_int_equal(field_table_find(session->field_table, "hue")->place, FIELD_SCALAR + 2);
    assert_int_equal(variables_of(session, "PS1 + dye", &error), (VariableSet)3 << VARIABLE_PS1);
    assert_int_equal(variables_of(session, "PS2", &error), 0);
    ASSERT_SAYS(&error, "PS2 has no value here");
    assert_true(session_set(session, "NPSCAL=49", &error) && !session_check(session, &error));
    ASSERT_SAYS(&error, "no place for HUE");
    session_destroy(session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_IN_FOLDER(settings_and_traits_are_read_set_checked_and_written),
        TEST_IN_FOLDER(a_kind_of_boundary_is_kept_and_gives_a_field_its_conditions),
        TEST_IN_FOLDER(fields_follow_the_scalars_and_have_only_their_own_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
