/* One-line Fortran statements, compiled once and evaluated on arrays of points.
 *
 *   statement  = [ [ IF ( condition ) ] NAME = ] expression [ ! comment ]
 *
 * Where the leading IF is false the value is 0. All arithmetic is in double precision, so 1/2 is
 * 0.5; formula_warning() reports each statement that a Fortran compiler would read otherwise.
 * docs/reference/statements.md describes the language. */
#ifndef LOBATTO_FORMULA_FORMULA_H
#define LOBATTO_FORMULA_FORMULA_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "formula/table.h"

enum { MAX_SCALARS = 50, FORMULA_NAME_SIZE = 64 };

typedef enum {
    VARIABLE_X,
    VARIABLE_Y,
    VARIABLE_Z,
    VARIABLE_UX,
    VARIABLE_UY,
    VARIABLE_UZ,
    VARIABLE_TEMP,
    VARIABLE_SI2,
    VARIABLE_SI3,
    VARIABLE_PS1, /* scalar k, from 0, is VARIABLE_PS1 + k; the models' fields follow the last in
                     use */
    VARIABLE_ARRAY_COUNT = VARIABLE_PS1 + MAX_SCALARS,
    VARIABLE_TIME = VARIABLE_ARRAY_COUNT,
    VARIABLE_POLAR /* R and THETA, which are computed from X and Y */
} Variable;

typedef uint64_t VariableSet;

#define VARIABLE_BIT(variable) ((VariableSet)1 << (variable))
#define VARIABLES_POSITION ((VariableSet)7 << VARIABLE_X | VARIABLE_BIT(VARIABLE_POLAR))
/* What changes as a run goes on: the solution and TIME. */
#define VARIABLES_CHANGING (~VARIABLES_POSITION)
#define VARIABLES_SOLUTION (VARIABLES_CHANGING & ~VARIABLE_BIT(VARIABLE_TIME))
/* The temperature and the passive scalars. */
#define VARIABLES_SCALAR                                                                           \
    (VARIABLE_BIT(VARIABLE_TEMP) | (VARIABLE_BIT(MAX_SCALARS) - 1) << VARIABLE_PS1)

typedef struct {
    const double *array[VARIABLE_ARRAY_COUNT]; /* [variable][point]; NULL reads as zeros */
    double time;
} FormulaInput;

typedef struct {
    const char *name;
    double value;
} FormulaConstant;

/* A name that a session gives to one of the variables. */
typedef struct {
    const char *name;
    int variable;
    bool alias; /* the variable's usual name, such as PS1, means the same; else that has no value */
} FormulaName;

/* The names a statement may use, and where it was written. */
typedef struct {
    VariableSet variables;
    int constant_count;
    const FormulaConstant *constants; /* [constant]; they hide R and THETA */
    bool of_script;   /* they are only a script's variables, and none is a session's */
    const char *file; /* or NULL */
    long line;
    int column; /* how many characters of that line come before the statement */
    /* Finds the table that is called as a function, or NULL; false if it cannot be read. Formulas
     * borrow it. May be NULL. */
    bool (*find_table)(const void *context, const char *name, const Tabulation **table,
                       Error *error);
    const void *context;
    int name_count;
    const FormulaName *names; /* [name]; constants hide them */
} FormulaScope;

typedef struct Formula Formula;

Formula *formula_compile(const char *text, const FormulaScope *scope, Error *error);
Formula *formula_from_number(double number);
void formula_destroy(Formula *formula);

/* Fills result[count], which may be one of the inputs. Safe to call from several threads. */
void formula_evaluate(const Formula *formula, const FormulaInput *input, size_t count,
                      double *result);

/* The variables that the value depends on, once constants are folded. */
VariableSet formula_variables(const Formula *formula);

/* True if it depends on none; then `value`, unless NULL, receives it. */
bool formula_is_constant(const Formula *formula, double *value);
bool formula_is_zero(const Formula *formula);

/* The period of the first periodic table that it calls, or 0. */
double formula_table_period(const Formula *formula);

/* A located message for the user, or NULL. */
const char *formula_warning(const Formula *formula);

/* The NAME that a statement assigns to, in upper case. False for a bare expression. */
bool formula_target(const char *text, char name[FORMULA_NAME_SIZE]);

/* True for PI and the variables, R and THETA aside: names that no constant may take. */
bool formula_name_is_reserved(const char *name);
bool formula_name_is_function(const char *name);

#endif
