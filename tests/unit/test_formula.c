/* Statements: values against tables and C, dependencies, and messages. */
#include "fixture.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "box_mesh.h"
#include "formula/formula.h"

static const FormulaConstant constants[] = {{"RE", 40}, {"Wall_Speed", 2}};
static const FormulaScope scope = {~VARIABLE_BIT(VARIABLE_SI3), COUNT_OF(constants), constants,
                                   .file = "case.rea",          .line = 12,          .column = 7};

static Formula *compile(const char *text)
{
    Error error;
    Formula *formula = formula_compile(text, &scope, &error);
    ASSERT_OK(formula, &error);
    return formula;
}

/* At X = 3, Y = -4, PS2 = 7 and TIME = 0.5. */
static double value_of(const char *text)
{
    const double x = 3, y = -4, scalar = 7;
    FormulaInput input = {.array = {&x, &y, [VARIABLE_PS1 + 1] = &scalar}, .time = 0.5};
    Formula *formula = compile(text);
    double value = 0;
    formula_evaluate(formula, &input, 1, &value);
    formula_destroy(formula);
    return value;
}

/* The special functions' values are from Abramowitz and Stegun, tables 7.1 and 9.1. */
static void values_are_right(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1+2*3-4/8.", 6.5},
        {"8-2-1", 5},
        {"8./2/2", 2},
        {"-X**2", -9},
        {"2**3**2", 512},
        {"2.**-X*4", 0.5},
        {"Y**3", -64},
        {"Y**(-2)", 0.0625},
        {"X^0", 1},
        {"(X+1)**.5", 2},
        {"X*-Y", 12},
        {"+X", 3},
        {"1.5D2+1d-1+2E0", 152.1},
        {"ux = wall_speed*Re ! why", 80},
        {"TIME*PS2 + Z", 3.5},
        {"R", 5},
        {"TAN(THETA)", -4.0 / 3},
        {"COS(PI)", -1},
        {"DSQRT(X*X+Y*Y)", 5},
        {"ALOG(EXP(X))", 3},
        {"LOG10(1000.)", 3},
        {"MAX(Y,1,X,2)", 3},
        {"AMIN1(X,Y)", -4},
        {"SIGN(X,Y)", -3},
        {"SIGN(Y,0.)", 4},
        {"MOD(Y,X)", -1},
        {"MODULO(Y,X)", 2},
        {"DIM(X,Y)", 7},
        {"INT(Y/X)", -1},
        {"FLOOR(Y/X)", -2},
        {"NINT(2.5)", 3},
        {"ATAN2(X,-X)/PI", 0.75},
        {"ERF(TIME)", 0.5204998778},
        {"ERFC(1.)", 0.1572992071},
        {"BESJ0(X)", -0.2600519549},
        {"BESSEL_J1(X)", 0.3390589585},
        {"BESJN(2,X)", 0.4860912606},
        {"BESY0(X)", 0.3768500100},
        {"BESSEL_Y1(X)", 0.3246744248},
        {"BESYN(1,X)", 0.3246744248},
        {"GAMMA(X+2)", 24},
        {"3.EQ.X", 1},
        {"1.GT.X.OR.Y.lt.0.AND.X/=2", 1},
        {"X>=3 .AND. Y<=-5", 0},
        {".NOT.X==4", 1},
        {"(X.NE.3)+(X.GE.3)+(X.LE.3)", 2},
        {"IF(Y>0,SQRT(Y),X)", 3},
        {"MERGE(X,Y,.FALSE.)", -4},
        {"IF (X.GT.(2)) UX = 5", 5},
        {"IF (X.GT.4) UX = 5", 0},
        {"X == 3", 1},
    };
    for (int k = 0; k < COUNT_OF(cases); k++)
        if (!(fabs(value_of(cases[k].text) - cases[k].value) < 1e-9))
            fail_msg("%s gives %.12g", cases[k].text, value_of(cases[k].text));
    assert_true(isnan(value_of("MAX(SQRT(Y),0.)")));
}

static void arrays_of_any_length_may_be_overwritten(void **state)
{
    (void)state;
    enum { COUNT = 1000 };
    Formula *formula = compile("IF(X>Y, SIN(TIME)*X**5, 2/(1+Y)) - TIME*(X - EXP(Y))");
    double x[COUNT], y[COUNT], expected[COUNT];
    uint64_t seed = 2;
    for (int k = 0; k < COUNT; k++) {
        x[k] = box_random(&seed);
        y[k] = box_random(&seed);
        expected[k] =
            (x[k] > y[k] ? sin(2) * pow(x[k], 5) : 2 / (1 + y[k])) - 2 * (x[k] - exp(y[k]));
    }
    expected[COUNT - 1] = x[COUNT - 1];
    formula_evaluate(formula, &(FormulaInput){.array = {x, y}, .time = 2}, COUNT - 1, x);
    for (int k = 0; k < COUNT; k++)
        ASSERT_NEAR(x[k], expected[k], 1e-14);
    formula_destroy(formula);
}

static void dependencies_are_known(void **state)
{
    (void)state;
    Formula *steady = compile("UX = R*RE"), *unsteady = compile("TEMP*SIN(TIME)");
    Formula *folded = compile("RE/2 - SQRT(RE**2/4 + 4*PI**2)"), *zero = compile("PA = 2-2");
    assert_true(formula_variables(steady) == (VARIABLE_BIT(VARIABLE_X) | VARIABLE_BIT(VARIABLE_Y)));
    assert_true(formula_variables(unsteady) ==
                (VARIABLE_BIT(VARIABLE_TEMP) | VARIABLE_BIT(VARIABLE_TIME)));
    double value = 0;
    assert_false(formula_is_constant(steady, NULL));
    assert_true(formula_is_constant(folded, &value));
    ASSERT_NEAR(value, -0.9637405442, 1e-9);
    assert_true(formula_is_zero(zero) && !formula_is_zero(folded));
    formula_destroy(steady);
    formula_destroy(unsteady);
    formula_destroy(folded);
    formula_destroy(zero);
}

static void integer_division_is_real_and_reported(void **state)
{
    (void)state;
    static const char *const reported[] = {"1/2*X", "X**(1/3)", "2**(-1)", "INT(X)/2", "(1+2)/4"};
    static const char *const plain[] = {"1./2", "4/2", "X*1/2", "1/RE", "1/2D0", "REAL(1)/2"};
    for (int k = 0; k < COUNT_OF(reported) + COUNT_OF(plain); k++) {
        const bool warns = k < COUNT_OF(reported);
        Formula *formula = compile(warns ? reported[k] : plain[k - COUNT_OF(reported)]);
        assert_int_equal(formula_warning(formula) != NULL, warns);
        formula_destroy(formula);
    }
    ASSERT_NEAR(value_of("1/2*X"), 1.5, 0);
}

static void errors_point_at_the_fault(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"UX = TMEP", "case.rea:12: column 13: 'TMEP' is not a known name; did you mean TEMP?"},
        {"UX = TMEP", "\n    UX = TMEP\n         ^"},
        {"wallspeed", "did you mean Wall_Speed?"},
        {"SQTR(X)", "did you mean SQRT?"},
        {"SI3", "SI3 has no value here"},
        {"2X", "column 9: expected an operator"},
        {"(X+1", "the ')' for the '(' in column 8"},
        {"X+1)", "column 11: this ')' has no '('"},
        {"X*", "ends too soon"},
        {"", "ends too soon"},
        {"1,5", "use a point"},
        {"ATAN2(X)", "takes 2 arguments, not 1"},
        {"SIN(X,Y)", "takes 1 argument, not 2"},
        {"MIN(X)", "at least 2"},
        {"0<X<1", "join them with .AND."},
        {"1./0", "not a finite number"},
        {"1E400", "too large"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        assert_null(formula_compile(cases[k][0], &scope, &error));
        assert_int_equal(error.status, STATUS_BAD_INPUT);
        ASSERT_SAYS(&error, cases[k][1]);
    }
}

static char *repeat(const char *piece, size_t count)
{
    const size_t length = strlen(piece);
    char *text = NEW_ARRAY(char, length *count + 2);
    for (size_t k = 0; k < length * count; k++)
        text[k] = piece[k % length];
    text[length * count] = 'X';
    return text;
}

static void length_is_free_and_nesting_bounded(void **state)
{
    (void)state;
    char *sum = repeat("X+", 9999);
    ASSERT_NEAR(value_of(sum), 30000, 0);
    free(sum);
    static const char *const pieces[] = {"(", "-", "X**", "X+(", "SIN(", ".NOT."};
    for (int k = 0; k < COUNT_OF(pieces); k++) {
        Error error;
        char *text = repeat(pieces[k], 100000);
        assert_null(formula_compile(text, &scope, &error));
        ASSERT_SAYS(&error, "nested too deeply");
        free(text);
    }
}

static void any_text_compiles_or_is_refused(void **state)
{
    (void)state;
    static const char *const pieces[] = {"X", "2", "1.", "(", ")", ",", "+",    "-",   "**",
                                         "/", "=", ">",  " ", "R", ".", "MAX(", "IF(", ".OR."};
    uint64_t seed = 3;
    int compiled = 0;
    for (int trial = 0; trial < 20000; trial++) {
        char text[64] = "";
        for (int k = box_random_below(&seed, 9); k >= 0; k--)
            snprintf(strchr(text, '\0'), 5, "%s",
                     pieces[box_random_below(&seed, COUNT_OF(pieces))]);
        Error error;
        Formula *formula = formula_compile(text, &scope, &error);
        if (formula)
            value_of(text);
        else
            ASSERT_SAYS(&error, "case.rea:12: column ");
        compiled += formula != NULL;
        formula_destroy(formula);
    }
    assert_true(compiled > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_right),
        cmocka_unit_test(arrays_of_any_length_may_be_overwritten),
        cmocka_unit_test(dependencies_are_known),
        cmocka_unit_test(integer_division_is_real_and_reported),
        cmocka_unit_test(errors_point_at_the_fault),
        cmocka_unit_test(length_is_free_and_nesting_bounded),
        cmocka_unit_test(any_text_compiles_or_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
