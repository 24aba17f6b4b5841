/* Running a compiled formula. Each instruction works on a chunk of points that stays in the cache,
 * and a value that is the same at every point, such as SIN(TIME), is computed once per chunk. */
#include <string.h>

#include "base/memory.h"
#include "formula/program.h"

enum { CHUNK = 128 };

int opcode_operand_count(Opcode opcode)
{
    return (opcode >= OP_NEGATE) + (opcode >= OP_ADD) + (opcode >= OP_IF);
}

static double whole_power(double x, int exponent)
{
    double product = 1;
    for (int bits = abs(exponent); bits > 0; bits >>= 1) {
        if (bits & 1)
            product *= x;
        x *= x;
    }
    return exponent < 0 ? 1 / product : product;
}

#define EACH(expression)                                                                           \
    for (size_t i = 0; i < n; i++)                                                                 \
        out[i] = (expression);                                                                     \
    return

static void apply(const Instruction *instruction, const double *const operand[MAX_OPERANDS],
                  size_t n, double *out)
{
    const double *a = operand[0], *b = operand[1], *c = operand[2];
    switch (instruction->opcode) {
    case OP_NUMBER:
    case OP_VARIABLE:
        return;
    case OP_NEGATE:
        EACH(-a[i]);
    case OP_NOT:
        EACH(a[i] == 0);
    case OP_WHOLE_POWER:
        EACH(whole_power(a[i], instruction->exponent));
    case OP_CALL1:
        EACH(instruction->call1(a[i]));
    case OP_TABLE:
        EACH(table_value(instruction->table, a[i]));
    case OP_ADD:
        EACH(a[i] + b[i]);
    case OP_SUBTRACT:
        EACH(a[i] - b[i]);
    case OP_MULTIPLY:
        EACH(a[i] * b[i]);
    case OP_DIVIDE:
        EACH(a[i] / b[i]);
    case OP_LESS:
        EACH(a[i] < b[i]);
    case OP_LESS_EQUAL:
        EACH(a[i] <= b[i]);
    case OP_GREATER:
        EACH(a[i] > b[i]);
    case OP_GREATER_EQUAL:
        EACH(a[i] >= b[i]);
    case OP_EQUAL:
        EACH(a[i] == b[i]);
    case OP_UNEQUAL:
        EACH(a[i] != b[i]);
    case OP_AND:
        EACH(a[i] != 0 && b[i] != 0);
    case OP_OR:
        EACH(a[i] != 0 || b[i] != 0);
    case OP_CALL2:
        EACH(instruction->call2(a[i], b[i]));
    case OP_IF:
        EACH(a[i] != 0 ? b[i] : c[i]);
    case OP_MERGE:
        EACH(c[i] != 0 ? a[i] : b[i]);
    }
}

double instruction_apply(const Instruction *instruction, const double *operands)
{
    const double *const operand[MAX_OPERANDS] = {operands, operands + 1, operands + 2};
    double result = 0;
    apply(instruction, operand, 1, &result);
    return result;
}

typedef struct {
    const double *values; /* [point]; NULL if `uniform` holds at every point */
    double uniform;
    double storage[CHUNK];
} Cell;

static const double *cell_values(Cell *cell, size_t n)
{
    if (cell->values)
        return cell->values;
    for (size_t i = 0; i < n; i++)
        cell->storage[i] = cell->uniform;
    return cell->storage;
}

static void load(Cell *cell, const Instruction *instruction, const FormulaInput *input,
                 size_t first)
{
    cell->values = NULL;
    cell->uniform = 0;
    if (instruction->opcode == OP_NUMBER)
        cell->uniform = instruction->number;
    else if (instruction->variable == VARIABLE_TIME)
        cell->uniform = input->time;
    else if (input->array[instruction->variable])
        cell->values = input->array[instruction->variable] + first;
}

/* Leaves the result in the first of the cells. */
static void operate(Cell *cells, int count, const Instruction *instruction, size_t n)
{
    double uniform[MAX_OPERANDS] = {0};
    bool varies = false;
    for (int k = 0; k < count; k++) {
        uniform[k] = cells[k].uniform;
        varies = varies || cells[k].values;
    }
    if (!varies) {
        cells->uniform = instruction_apply(instruction, uniform);
        return;
    }
    const double *operand[MAX_OPERANDS] = {cells->storage, cells->storage, cells->storage};
    for (int k = 0; k < count; k++)
        operand[k] = cell_values(&cells[k], n);
    apply(instruction, operand, n, cells->storage);
    cells->values = cells->storage;
}

void formula_evaluate(const Formula *formula, const FormulaInput *input, size_t count,
                      double *result)
{
    Cell stack[MAX_STACK];
    for (int k = 0; k < MAX_STACK; k++) {
        stack[k].values = NULL;
        stack[k].uniform = 0;
    }
    for (size_t first = 0; first < count; first += CHUNK) {
        const size_t n = count - first < CHUNK ? count - first : CHUNK;
        int depth = 0;
        for (int k = 0; k < formula->length; k++) {
            const Instruction *instruction = &formula->code[k];
            const int operands = opcode_operand_count(instruction->opcode);
            depth -= operands;
            if (operands > 0)
                operate(&stack[depth++], operands, instruction, n);
            else
                load(&stack[depth++], instruction, input, first);
        }
        memmove(result + first, cell_values(stack, n), n * sizeof *result);
    }
}

Formula *formula_from_number(double number)
{
    Formula *formula = NEW(Formula);
    formula->length = 1;
    formula->code = NEW(Instruction);
    *formula->code = (Instruction){.opcode = OP_NUMBER, .number = number};
    return formula;
}

void formula_destroy(Formula *formula)
{
    if (!formula)
        return;
    free(formula->code);
    free(formula->warning);
    free(formula);
}

VariableSet formula_variables(const Formula *formula)
{
    VariableSet variables = 0;
    for (int k = 0; k < formula->length; k++)
        if (formula->code[k].opcode == OP_VARIABLE)
            variables |= VARIABLE_BIT(formula->code[k].variable);
    return variables;
}

bool formula_is_constant(const Formula *formula, double *value)
{
    const bool constant = formula->length == 1 && formula->code->opcode == OP_NUMBER;
    if (constant && value)
        *value = formula->code->number;
    return constant;
}

bool formula_is_zero(const Formula *formula)
{
    double value = 0;
    return formula_is_constant(formula, &value) && value == 0;
}

double formula_table_period(const Formula *formula)
{
    for (int k = 0; k < formula->length; k++)
        if (formula->code[k].opcode == OP_TABLE && table_period(formula->code[k].table) > 0)
            return table_period(formula->code[k].table);
    return 0;
}

const char *formula_warning(const Formula *formula)
{
    return formula->warning;
}
