/* The names that statements know: variables and intrinsic functions. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "formula/program.h"

void variable_name(int variable, char name[FORMULA_NAME_SIZE])
{
    static const char *const names[] = {"X", "Y", "Z", "UX", "UY", "UZ", "TEMP", "SI2", "SI3"};
    if (variable == VARIABLE_TIME)
        snprintf(name, FORMULA_NAME_SIZE, "TIME");
    else if (variable >= VARIABLE_PS1)
        snprintf(name, FORMULA_NAME_SIZE, "PS%d", variable - VARIABLE_PS1 + 1);
    else
        snprintf(name, FORMULA_NAME_SIZE, "%s", names[variable]);
}

int variable_find(const char *name)
{
    for (int variable = 0; variable <= VARIABLE_TIME; variable++) {
        char known[FORMULA_NAME_SIZE];
        variable_name(variable, known);
        if (text_equal(name, known))
            return variable;
    }
    return -1;
}

/* The name that stands in the place of the variable's usual one, or NULL. */
static const char *replacement(const FormulaScope *scope, int variable)
{
    for (int k = 0; k < scope->name_count; k++)
        if (scope->names[k].variable == variable && !scope->names[k].alias)
            return scope->names[k].name;
    return NULL;
}

int scope_find_variable(const FormulaScope *scope, const char *name, bool *usable)
{
    int variable = variable_find(name);
    *usable = variable >= 0 && !replacement(scope, variable);
    for (int k = 0; k < scope->name_count; k++)
        if (text_equal(name, scope->names[k].name)) {
            variable = scope->names[k].variable;
            *usable = true;
        }
    *usable = *usable && scope->variables & VARIABLE_BIT(variable);
    return variable;
}

void scope_variable_name(const FormulaScope *scope, int variable, char name[FORMULA_NAME_SIZE])
{
    if (replacement(scope, variable))
        snprintf(name, FORMULA_NAME_SIZE, "%s", replacement(scope, variable));
    else
        variable_name(variable, name);
}

bool formula_name_is_reserved(const char *name)
{
    return text_equal(name, "PI") || variable_find(name) >= 0;
}

static double identity(double x)
{
    return x;
}

/* Unlike fmin and fmax, these pass a NaN on, so that a faulty statement is noticed. */
static double smaller(double a, double b)
{
    return a < b || isnan(a) ? a : b;
}

static double larger(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

static double transfer_sign(double size, double sign)
{
    return sign < 0 ? -fabs(size) : fabs(size);
}

static double modulo(double a, double period)
{
    const double rest = fmod(a, period);
    return rest != 0 && (rest < 0) != (period < 0) ? rest + period : rest;
}

/* The cost grows with the order, so it is bounded. */
static bool is_bessel_order(double order)
{
    return fabs(order) <= 1000 && order == floor(order);
}

static double bessel_j(double order, double x)
{
    return is_bessel_order(order) ? jn((int)order, x) : NAN;
}

static double bessel_y(double order, double x)
{
    return is_bessel_order(order) ? yn((int)order, x) : NAN;
}

#define UNARY(function) .instruction = {.opcode = OP_CALL1, .call1 = (function)}
#define BINARY(function) .instruction = {.opcode = OP_CALL2, .call2 = (function)}

static const Intrinsic intrinsics[] = {
    {"SQRT DSQRT", UNARY(sqrt)},
    {"EXP DEXP", UNARY(exp)},
    {"LOG ALOG DLOG", UNARY(log)},
    {"LOG10 ALOG10 DLOG10", UNARY(log10)},
    {"SIN DSIN", UNARY(sin)},
    {"COS DCOS", UNARY(cos)},
    {"TAN DTAN", UNARY(tan)},
    {"ASIN DASIN", UNARY(asin)},
    {"ACOS DACOS", UNARY(acos)},
    {"ATAN DATAN", UNARY(atan)},
    {"ATAN2 DATAN2", BINARY(atan2)},
    {"HYPOT", BINARY(hypot)},
    {"SINH DSINH", UNARY(sinh)},
    {"COSH DCOSH", UNARY(cosh)},
    {"TANH DTANH", UNARY(tanh)},
    {"ASINH DASINH", UNARY(asinh)},
    {"ACOSH DACOSH", UNARY(acosh)},
    {"ATANH DATANH", UNARY(atanh)},
    {"ERF DERF", UNARY(erf)},
    {"ERFC DERFC", UNARY(erfc)},
    {"GAMMA DGAMMA", UNARY(tgamma)},
    {"BESSEL_J0 BESJ0 DBESJ0", UNARY(j0)},
    {"BESSEL_J1 BESJ1 DBESJ1", UNARY(j1)},
    {"BESSEL_JN BESJN DBESJN", BINARY(bessel_j)},
    {"BESSEL_Y0 BESY0 DBESY0", UNARY(y0)},
    {"BESSEL_Y1 BESY1 DBESY1", UNARY(y1)},
    {"BESSEL_YN BESYN DBESYN", BINARY(bessel_y)},
    {"REAL DBLE FLOAT DFLOAT SNGL", UNARY(identity)},
    {"AINT DINT", UNARY(trunc)},
    {"ANINT DNINT", UNARY(round)},
    {"INT IFIX IDINT", UNARY(trunc), .result = RESULT_INTEGER},
    {"NINT IDNINT", UNARY(round), .result = RESULT_INTEGER},
    {"FLOOR", UNARY(floor), .result = RESULT_INTEGER},
    {"CEILING", UNARY(ceil), .result = RESULT_INTEGER},
    {"ABS DABS IABS", UNARY(fabs), .result = RESULT_LIKE_ARGUMENTS},
    {"SIGN DSIGN ISIGN", BINARY(transfer_sign), .result = RESULT_LIKE_ARGUMENTS},
    {"DIM DDIM IDIM", BINARY(fdim), .result = RESULT_LIKE_ARGUMENTS},
    {"MOD AMOD DMOD", BINARY(fmod), .result = RESULT_LIKE_ARGUMENTS},
    {"MODULO", BINARY(modulo), .result = RESULT_LIKE_ARGUMENTS},
    {"MIN AMIN1 DMIN1 MIN0", BINARY(smaller), .result = RESULT_LIKE_ARGUMENTS, .chains = true},
    {"MAX AMAX1 DMAX1 MAX0", BINARY(larger), .result = RESULT_LIKE_ARGUMENTS, .chains = true},
    {"IF", .instruction = {.opcode = OP_IF}},
    {"MERGE", .instruction = {.opcode = OP_MERGE}},
};

const Intrinsic *intrinsic_find(Suggestion *suggestion)
{
    for (int k = 0; k < COUNT_OF(intrinsics); k++)
        for (const char *name = intrinsics[k].names; *name;) {
            const size_t length = text_name_length(name);
            if (text_span_equal(name, length, suggestion->word))
                return &intrinsics[k];
            suggestion_consider(suggestion, name, length);
            name = text_skip_blanks(name + length);
        }
    return NULL;
}

bool formula_name_is_function(const char *name)
{
    return intrinsic_find(&(Suggestion){.word = name}) != NULL;
}
