/* The bytecode that the compiler and the evaluator share: a program for a stack machine whose
 * cells are arrays of points. Private to this folder. */
#ifndef LOBATTO_FORMULA_PROGRAM_H
#define LOBATTO_FORMULA_PROGRAM_H

#include "base/text.h"
#include "formula/formula.h"

enum { MAX_STACK = 64, MAX_OPERANDS = 3 };

typedef enum {
    OP_NUMBER,
    OP_VARIABLE,
    OP_NEGATE,
    OP_NOT,
    OP_WHOLE_POWER,
    OP_CALL1,
    OP_TABLE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AND,
    OP_OR,
    OP_CALL2,
    OP_IF,   /* condition, if true, if false */
    OP_MERGE /* if true, if false, condition */
} Opcode;

typedef struct {
    Opcode opcode;
    union {
        double number;
        int variable;
        int exponent;
        double (*call1)(double);
        double (*call2)(double, double);
        const Tabulation *table;
    };
} Instruction;

struct Formula {
    int length;
    Instruction *code; /* [length] */
    char *warning;
};

int opcode_operand_count(Opcode opcode);

/* The result of an operation on single numbers. */
double instruction_apply(const Instruction *instruction, const double *operands);

/* The type that Fortran would give a result. It serves only to warn of integer division. */
typedef enum { RESULT_REAL, RESULT_INTEGER, RESULT_LIKE_ARGUMENTS } ResultType;

typedef struct {
    const char *names; /* split by blanks */
    Instruction instruction;
    ResultType result;
    bool chains; /* takes two arguments or more */
} Intrinsic;

/* Returns NULL, with the nearest name in `suggestion`, if there is none. */
const Intrinsic *intrinsic_find(Suggestion *suggestion);

/* A Variable, or -1. */
int variable_find(const char *name);
void variable_name(int variable, char name[FORMULA_NAME_SIZE]);

/* The same, with the names of a scope. The first also says whether the name has a value there. */
int scope_find_variable(const FormulaScope *scope, const char *name, bool *usable);
void scope_variable_name(const FormulaScope *scope, int variable, char name[FORMULA_NAME_SIZE]);

#endif
