/* Overrides, checks and the description. */
#include "fixture.h"

#include <string.h>

#include "base/memory.h"
#include "box_mesh.h"
#include "models/descriptions.h"
#include "sample_session.h"
#include "session/check/check.h"
#include "session/check/faces.h"
#include "session/override.h"
#include "session/read/read.h"
#include "session/write/describe.h"
#include "session/write/write.h"

typedef struct {
    const char *says; /* NULL if the session is sound */
    const char *overrides[3];
    Edits edits;
} Case;

static bool passes(Session *session, Error *error)
{
    Topology *topology =
        session_check(session, error) ? topology_create(session->mesh, error) : NULL;
    const bool sound = topology && session_check_faces(session, topology, error);
    topology_destroy(topology);
    return sound;
}

static void assert_cases(const Case *cases, int count)
{
    for (const Case *c = cases; c < cases + count; c++) {
        Error error = {STATUS_OK, "it passes"};
        Session *session = sample_open(c->edits);
        bool sound = true;
        for (int k = 0; sound && k < COUNT_OF(c->overrides) && c->overrides[k]; k++)
            sound = session_set(session, c->overrides[k], &error);
        sound = sound && passes(session, &error);
        session_destroy(session);
        if (c->says) {
            ASSERT_SAYS(&error, c->says);
            assert_true(!sound && error.status == STATUS_BAD_INPUT);
        } else {
            ASSERT_OK(sound, &error);
        }
    }
}

static void overrides_reach_settings_and_statements(void **state)
{
    (void)state;
    static const char *const overrides[] = {"viscos = 1/80", "p93=20",    "IFSPLIT=t", "IFNAV=off",
                                            "FINTIME=2*PI",  "DT=0.5",    "p101=1",    "p99=-1",
                                            "TORDER=1",      "CONDUCT=-4"};
    Error error;
    Session *session = sample_open((Edits){{NULL}});
    for (int k = 0; k < COUNT_OF(overrides); k++)
        ASSERT_OK(session_set(session, overrides[k], &error), &error);
    const Settings *s = &session->settings;
    assert_true(s->viscosity == 0.0125 && s->conductivity == 0.25 && s->projection_size == 20);
    assert_true(s->split && !s->flow_advection && s->heat_advection && !s->dealias);
    assert_true(!s->fixed_step && s->time_step == 0.5 && s->filter_modes == 2);
    assert_true(s->time_order == 1 && s->extrapolation_order == 3);
    ASSERT_NEAR(s->end_time, 6.283185307, 1e-9);
    const Value *initial = session->fields[FIELD_VELOCITY].initial;
    ASSERT_NEAR(sample_evaluate(session, initial), 2, 1e-15);
    ASSERT_OK(session_set(session, "re=1000", &error), &error);
    ASSERT_NEAR(sample_evaluate(session, initial), 25, 1e-15);
    session_destroy(session);
}

static void values_must_be_in_range(void **state)
{
    (void)state;
    const Case cases[] = {
        {.says = NULL},
        {"did you mean VISCOS?", .overrides = {"VISCOSITY=1"}},
        {"did you mean SPEED?", .overrides = {"SPEDE=1"}},
        {"KEY=VALUE", .overrides = {"VISCOS"}},
        {"--set: column 8: 'abc' is not a known name", .overrides = {"VISCOS=abc"}},
        {"use T or F", .overrides = {"IFHEAT=2"}},
        {"'p999' is not a parameter", .overrides = {"p999=2"}},
        {"--set: NORDER (p20) is 17; make it a whole number from 2 to 16",
         .overrides = {"NORDER=17"}},
        {"NORDER (p20) is 0", .overrides = {"NORDER=0"}},
        {"NORDER (p20) is 6.5", .overrides = {"NORDER=6.5"}},
        {"flow needs 4", .overrides = {"NORDER=3"}},
        {NULL, .overrides = {"NORDER=2", "IFFLOW=F", "DENSITY=0"}},
        {"TORDER (p27) is 4", .overrides = {"TORDER=4"}},
        {"case.rea:5: DENSITY (p1) is -2", .edits = {{" 2. DENSITY", " -2."}}},
        {"CONDUCT (p8) is 0", .overrides = {"CONDUCT=0"}},
        {"needs an end", .overrides = {"NSTEPS=0"}},
        {"nothing to solve", .overrides = {"IFFLOW=F", "IFHEAT=F"}},
        {"FILTERMODES", .overrides = {"FILTER=0.05", "FILTERMODES=4"}},
        {"negative coefficient", .edits = {{" 3.00000", "-3.00000"}}},
        {"in element 3", .edits = {{"1    2\n *", "1    3\n *"}}},
        {"gone.fld does not exist",
         .edits = {{" 0 PRESOLVE/RESTART OPTIONS *****", " 1 RESTART\ngone"}}},
        {"\"T IFSPLTI\" is unknown", .edits = {{"F IFSTRS", "T IFSPLTI"}}},
        {"[probe] is unknown", .edits = {{"[probes]", "[probe]"}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

static void statements_must_fit_their_place(void **state)
{
    (void)state;
    const Case cases[] = {
        {"case.rea:78: column 15: UX has no value here", .edits = {{"TEMP = X", "TEMP = UX"}}},
        {"TEMP has no value here", .overrides = {"IFHEAT=F"}},
        {"UX has no value", {"IFFLOW=F", "IFADVC=F"}, {{"4*Y", "UX"}}},
        {NULL, {"IFFLOW=F"}, {{"4*Y", "UX"}}},
        {"'SPEAD' is not a known name; did you mean SPEED?",
         {"IFFLOW=F"},
         {{"SPEED*Y\n", "SPEAD\n"}}},
        {"'SPEED' is not a known name", .edits = {{"1/VISCOS", "SPEED"}}},
        {"R has no value here", {"IFAXIS=T"}, {{"4*Y", "R"}}},
        {"no third component", .edits = {{"FFY =", "FFZ ="}}},
        {"case.rea:66: the temperature condition 't' on side 4 of element 1 at (0, 0.5) has no "
         "statement",
         .edits = {{"TEMP = 4*Y\n", ""}}},
        {"no statement for HC", .edits = {{" t    1", " c    1", "TEMP = 4", "TINF = 4"}}},
        {"'EXO' on side 1 of element 2", .edits = {{" W    2", " EXO  2"}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

static void features_not_solved_are_refused_by_name(void **state)
{
    (void)state;
    const char *const restarts = " 0 PRESOLVE/RESTART OPTIONS *****";
    const Case cases[] = {
        {"low Mach", .edits = {{"F IFSTRS", "T IFLOWMACH"}}},
        {"mesh velocity from user routines", .overrides = {"IFUSERMV=T"}},
        {"there is no user file", .overrides = {"IFUSERVP=T"}},
        {"MHD", .overrides = {"p29=-10"}},
        {"perturbations", .overrides = {"p31=1"}},
        {"flow rate given by a statement", .edits = {{"FFY =", "FLOW ="}}},
        {NULL, .overrides = {"IFTRAN=F"}},
        {NULL, {"IFFLOW=F"}, {{" W    2", " MS   2"}}},
        {NULL, .edits = {{restarts, " 1 RESTART\nPRESOLVE"}}},
        {"particle", .edits = {{"UV  T    H", "XY       P"}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

static void combinations_must_work(void **state)
{
    (void)state;
    const char *const packets = " 0 PACKETS OF DATA FOLLOW";
    const Case cases[] = {
        {NULL, .overrides = {"IFSTRS=T", "IFCHAR=T", "IFMODEL=T"}},
        {"--set: IFSWIRL asks for swirl, which needs axisymmetric", .overrides = {"IFSWIRL=T"}},
        {"IFAZIV keeps the swirl", .overrides = {"IFAZIV=T"}},
        {"two ways", .overrides = {"IFAXIS=T", "IFAZIV=T", "IFSWIRL=T"}},
        {"not periodic that way", .overrides = {"p54=-1"}},
        {"names no axis", .overrides = {"p54=3"}},
        {"would average nothing", .overrides = {"IFAVG=T", "FINTIME=1", "AVGSTART=2"}},
        {"scalar1 is solved, but has no boundary conditions", .overrides = {"NPSCAL=1"}},
        {"CONDUCT of the scalar1 in group 0 is 0", .overrides = {"NPSCAL=1", "CONDUCT1=0"}},
        {"set IFMODEL=T", .edits = {{" W    2", " WS   2"}}},
        {"positive HRAD", .edits = {{" C    1", " R    1", " 3.00000", "-3.00000"}}},
        {"every element is solid", .edits = {{"2 2 2 NEL", "2 2 0 NEL"}}},
        {NULL, .edits = {{"2 2 2 NEL", "2 2 1 NEL"}}},
        {"RHOCP of the temperature in group 0 is -1",
         .edits = {{packets, " 1\n 0 2 1\n 1\n -1\n 0"}}},
        {"incompressible", .edits = {{"[probes]", "[material]\nDENSITY = 1 + X\n[probes]"}}},
        {NULL, .edits = {{"[probes]", "[material 0]\nVISCOS = 1 - SI2*TEMP\n[probes]"}}},
        {"PS1 has no value here", .edits = {{"[probes]", "[material]\nQVOL = PS1\n[probes]"}}},
        {"SI2 has no value here", .edits = {{"4*Y", "SI2"}}},
        {"object 6, but the object section has", .edits = {{"UV  T    H", "FF  Q    I"}}},
        {NULL, .edits = {{"[probes]", "[integrals]\nThe Inlet = 0, 1\n[probes]"}}},
        {"did you mean the inlet?", .edits = {{"[probes]", "[integrals]\nthe inlt\n[probes]"}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

static void materials_and_options_survive_a_rewrite(void **state)
{
    (void)state;
    Error error;
    Session *session = sample_open(
        (Edits){{" 0 PACKETS OF DATA FOLLOW", " 1\n 2 2 1\n 5\n 6\n 7", "[probes]",
                 "[options]\nifbackflow = yes\nRHOCP11 = 1/4 ! light\nAVGSTART = 3\n[material "
                 "3]\nscalar2: QVOL = 8\n"
                 "[material]\nCONDUCT = 9\n[integrals]\nthe inlet = 0.5, 2\n[probes]"}});
    static const char *const overrides[] = {"NPSCAL=11", "CONDUCT2=-8", "IFADVC11=T", "IFTMSH2=F"};
    for (int k = 0; k < COUNT_OF(overrides); k++)
        ASSERT_OK(session_set(session, overrides[k], &error), &error);
    ASSERT_OK(session_write(session, "again.rea", &error), &error);
    session_destroy(session);
    session = session_read("again", model_descriptions(), &error);
    ASSERT_OK(session, &error);
    const Material packet = session_material(session, FIELD_TEMPERATURE, 2);
    const Material common = session_material(session, FIELD_TEMPERATURE, 3);
    const Material scalar = session_material(session, FIELD_SCALAR + 1, 3);
    assert_true(packet.diffusivity.number == 5 && packet.capacity.number == 6 &&
                packet.source.number == 7);
    assert_true(sample_evaluate(session, &common.diffusivity) == 9 &&
                common.capacity.number == session->settings.heat_capacity);
    assert_true(scalar.diffusivity.number == 0.125 &&
                sample_evaluate(session, &scalar.source) == 8);
    assert_true(session_material(session, FIELD_SCALAR + 10, 0).capacity.number == 0.25);
    assert_true(session_convects(session, FIELD_SCALAR + 10) &&
                !session_convects(session, FIELD_SCALAR + 9));
    assert_false(session_covers_solids(session, FIELD_SCALAR + 1));
    assert_true(session->settings.stable_outflow && session->settings.average_start == 3);
    assert_true(session->integral_count == 1 && session->integrals->centre[1] == 2);
    session_destroy(session);
}

static void faces_must_fit_the_mesh(void **state)
{
    (void)state;
    const char *const walls[] = {" W    1  1", " W    2  1"}, *const hot = " T    1  1   100.000";
    const char *const hot_too = " T    2  1   100.000";
    const char *const straight[] = {" 1 Curved sides follow\n  3  2   5.00000       0.00000       "
                                    "0.00000       0.00000       0.00000     C",
                                    " 0"};
    const Case cases[] = {
        {"case.rea:54: the velocity has no boundary condition where there is no neighbouring "
         "element: side 1 of element 1 at (0.5, 0), side 1 of element 2 at (1.5, 0);",
         .edits = {{walls[0], " E", walls[1], " E"}}},
        {"temperature has a boundary condition between two elements",
         .edits = {{" E    1  2\n", " I\n"}}},
        {"AXIS condition off the axis", .edits = {{walls[0], " A"}}},
        {"velocity has another condition than AXIS", .overrides = {"IFAXIS=T"}},
        {"temperature has another condition", {"IFAXIS=T"}, {{walls[0], " A", walls[1], " A"}}},
        {NULL, {"IFAXIS=T"}, {{walls[0], " A", walls[1], " A", hot, " I", hot_too, " A"}}},
        {"y is the radius", {"IFAXIS=T"}, {{" 0 0 1 1", " -1 0 1 1"}}},
        {"names no other face", .edits = {{walls[1], " P"}}},
        {"does not name it in turn", {"IFHEAT=F"}, {{walls[1], " P 2 1 2 3", "*TEMP", ""}}},
        {"but not for the temperature",
         .edits = {{walls[1], " P 2 1 2 3", " SYM  2  3", " P 2 3 2 1"}}},
        {NULL,
         {"IFFLOW=F"},
         {{hot_too, " P 2 1 2 3", " I    2  3", " p", straight[0], straight[1],
           " T    1  1   100.000\n E    1  2\n C    1  3   20.0000       3.00000", " p\n E\n p"}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

static void the_description_says_what_is_solved(void **state)
{
    (void)state;
    Error error = {0};
    Session *session = sample_open((Edits){{"4*Y", "1/2*Y"}});
    ASSERT_OK(passes(session, &error), &error);
    assert_int_equal(session->notes.count, 1);
    assert_non_null(strstr(session->notes.items[0], "case.rea:67: column 9: integers are divided"));
    FILE *stream = fmemopen(error.message, sizeof error.message, "w");
    session_describe(session, stream);
    fclose(stream);
    ASSERT_SAYS(&error, "unsteady Navier-Stokes flow with heat convection");
    ASSERT_SAYS(&error, "2-D, 2 elements with 1 curved side, NORDER 6, 72 points");
    ASSERT_SAYS(&error, "wall on 2 faces");
    ASSERT_SAYS(&error, "velocity on 1 face (the inlet): UX = SPEED*Y*(1 - Y), UY = 0");
    ASSERT_SAYS(&error, "10 steps of 0.01; a dump every 5 steps");
    session_destroy(session);
}

/* A slip of the keyboard gives a session or a located message, and never a fault in memory. */
static void any_typing_error_is_survived(void **state)
{
    (void)state;
    static const char keys[] = "0123456789 \n\t-+.,*=[]:PvE";
    uint64_t seed = 5;
    for (int trial = 0; trial < 1500; trial++) {
        char *text = string_copy(sample_text);
        for (int k = 0; k < 2; k++)
            text[box_random_below(&seed, (int)strlen(text))] =
                keys[box_random_below(&seed, sizeof keys - 1)];
        fixture_save("slip.rea", text, strlen(text));
        free(text);
        Error error;
        Session *session = session_read("slip", model_descriptions(), &error);
        if (!session || !passes(session, &error)) {
            assert_int_equal(error.status, STATUS_BAD_INPUT);
            ASSERT_SAYS(&error, "slip.re");
        }
        session_destroy(session);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_IN_FOLDER(overrides_reach_settings_and_statements),
        TEST_IN_FOLDER(values_must_be_in_range),
        TEST_IN_FOLDER(statements_must_fit_their_place),
        TEST_IN_FOLDER(features_not_solved_are_refused_by_name),
        TEST_IN_FOLDER(combinations_must_work),
        TEST_IN_FOLDER(materials_and_options_survive_a_rewrite),
        TEST_IN_FOLDER(faces_must_fit_the_mesh),
        TEST_IN_FOLDER(the_description_says_what_is_solved),
        TEST_IN_FOLDER(any_typing_error_is_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
