/* From a statement to bytecode, by precedence climbing. An operation whose operands are all numbers
 * is carried out as it is emitted, so constants fold as they are read. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text_number.h"
#include "formula/program.h"

enum { MAX_NESTING = 200, MAX_WHOLE_POWER = 64, EXCERPT = 60 };

typedef enum {
    LEVEL_OR = 1,
    LEVEL_AND,
    LEVEL_COMPARE,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_POWER
} Level;

typedef struct {
    const char *symbol;
    Level level;
    Opcode opcode;
} Operator;

/* A symbol comes before any that it begins with. */
static const Operator operators[] = {
    {"**", LEVEL_POWER, OP_CALL2},
    {"^", LEVEL_POWER, OP_CALL2},
    {"/=", LEVEL_COMPARE, OP_UNEQUAL},
    {".NE.", LEVEL_COMPARE, OP_UNEQUAL},
    {"==", LEVEL_COMPARE, OP_EQUAL},
    {".EQ.", LEVEL_COMPARE, OP_EQUAL},
    {"<=", LEVEL_COMPARE, OP_LESS_EQUAL},
    {".LE.", LEVEL_COMPARE, OP_LESS_EQUAL},
    {">=", LEVEL_COMPARE, OP_GREATER_EQUAL},
    {".GE.", LEVEL_COMPARE, OP_GREATER_EQUAL},
    {"<", LEVEL_COMPARE, OP_LESS},
    {".LT.", LEVEL_COMPARE, OP_LESS},
    {">", LEVEL_COMPARE, OP_GREATER},
    {".GT.", LEVEL_COMPARE, OP_GREATER},
    {"*", LEVEL_PRODUCT, OP_MULTIPLY},
    {"/", LEVEL_PRODUCT, OP_DIVIDE},
    {"+", LEVEL_SUM, OP_ADD},
    {"-", LEVEL_SUM, OP_SUBTRACT},
    {".AND.", LEVEL_AND, OP_AND},
    {".OR.", LEVEL_OR, OP_OR},
};

typedef struct {
    const char *text, *at;
    const FormulaScope *scope;
    Formula *formula;
    int nesting, depth;
    bool integer[MAX_STACK]; /* [depth]: whether Fortran would hold that value as an integer */
    const char *fault;       /* where the error is */
    Error *error;
} Parser;

static long column_of(const Parser *parser, const char *at)
{
    return parser->scope->column + (at - parser->text) + 1;
}

PRINTF_LIKE(3, 4) static bool fail(Parser *parser, const char *at, const char *format, ...)
{
    char message[ERROR_MESSAGE_SIZE / 4];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    parser->fault = at;
    return error_input(parser->error, parser->scope->file, parser->scope->line, "column %ld: %s",
                       column_of(parser, at), message);
}

static void show_fault(const Parser *parser)
{
    const char *start =
        parser->fault - parser->text > EXCERPT ? parser->fault - EXCERPT : parser->text;
    error_append(parser->error, "\n    %.*s\n    ", 3 * EXCERPT / 2, start);
    for (; start < parser->fault; start++)
        error_append(parser->error, "%c", *start == '\t' ? '\t' : ' ');
    error_append(parser->error, "^");
}

static const char *here(Parser *parser)
{
    return parser->at = text_skip_blanks(parser->at);
}

static bool accept(Parser *parser, const char *symbol)
{
    const bool found = text_starts_with(here(parser), symbol);
    parser->at += found ? strlen(symbol) : 0;
    return found;
}

static bool at_end(Parser *parser)
{
    return !*here(parser) || *parser->at == '!' || *parser->at == '#';
}

static void append(Formula *formula, Instruction instruction)
{
    formula->code = memory_grow(formula->code, (size_t)formula->length, sizeof instruction);
    formula->code[formula->length++] = instruction;
}

static bool push(Parser *parser, Instruction instruction, bool integer)
{
    if (parser->depth == MAX_STACK)
        return fail(parser, parser->at, "the statement is nested too deeply; simplify it");
    parser->integer[parser->depth++] = integer;
    append(parser->formula, instruction);
    return true;
}

static bool push_number(Parser *parser, double number, bool integer)
{
    return push(parser, (Instruction){.opcode = OP_NUMBER, .number = number}, integer);
}

static bool push_variable(Parser *parser, int variable)
{
    return push(parser, (Instruction){.opcode = OP_VARIABLE, .variable = variable}, false);
}

/* True if the top `count` values of the stack are numbers, which it then gives. */
static bool top_numbers(const Formula *formula, int count, double *numbers)
{
    for (int k = 0; k < count; k++) {
        const Instruction *instruction = &formula->code[formula->length - count + k];
        if (instruction->opcode != OP_NUMBER)
            return false;
        numbers[k] = instruction->number;
    }
    return true;
}

static void emit(Parser *parser, Instruction instruction, ResultType type)
{
    Formula *formula = parser->formula;
    const int count = opcode_operand_count(instruction.opcode);
    double operands[MAX_OPERANDS] = {0};
    if (top_numbers(formula, count, operands)) {
        formula->length -= count;
        const double number = instruction_apply(&instruction, operands);
        instruction = (Instruction){.opcode = OP_NUMBER, .number = number};
    }
    append(formula, instruction);
    bool integer = type != RESULT_REAL;
    for (int k = 0; k < count; k++)
        integer = (parser->integer[--parser->depth] || type == RESULT_INTEGER) && integer;
    parser->integer[parser->depth++] = integer;
}

/* After a quotient or a power: Fortran would truncate it if both operands are integers. */
static void warn_of_truncation(Parser *parser, const char *at)
{
    Formula *formula = parser->formula;
    double value = 0;
    const bool whole = top_numbers(formula, 1, &value) && value == trunc(value);
    if (whole || !parser->integer[parser->depth - 1] || formula->warning)
        return;
    Error located;
    error_input(&located, parser->scope->file, parser->scope->line,
                "column %ld: integers are divided as reals here, so 1/2 is 0.5, not Fortran's 0; "
                "write 1./2 to confirm it, or INT(1./2) to truncate",
                column_of(parser, at));
    formula->warning = string_copy(located.message);
}

static void emit_power(Parser *parser, const char *at)
{
    double exponent = 0;
    const bool known = top_numbers(parser->formula, 1, &exponent);
    if (known && exponent == trunc(exponent) && fabs(exponent) <= MAX_WHOLE_POWER) {
        parser->formula->length--;
        const bool integer = parser->integer[--parser->depth];
        emit(parser, (Instruction){.opcode = OP_WHOLE_POWER, .exponent = (int)exponent},
             integer ? RESULT_LIKE_ARGUMENTS : RESULT_REAL);
    } else {
        emit(parser, (Instruction){.opcode = OP_CALL2, .call2 = pow}, RESULT_LIKE_ARGUMENTS);
    }
    if (exponent < 0)
        warn_of_truncation(parser, at);
}

static bool parse_expression(Parser *parser, Level level);

static bool close_parenthesis(Parser *parser, const char *opening)
{
    return accept(parser, ")") ||
           fail(parser, parser->at, "expected an operator, or the ')' for the '(' in column %ld",
                column_of(parser, opening));
}

static bool parse_call(Parser *parser, const char *start, const char *name)
{
    const char *opening = parser->at - 1;
    Suggestion suggestion = {.word = name};
    const Intrinsic *intrinsic = intrinsic_find(&suggestion);
    const FormulaScope *scope = parser->scope;
    Intrinsic tabulated = {.instruction = {.opcode = OP_TABLE, .table = NULL}};
    if (!intrinsic && scope->find_table &&
        !scope->find_table(scope->context, name, &tabulated.instruction.table, parser->error))
        return false;
    if (tabulated.instruction.table)
        intrinsic = &tabulated;
    if (!intrinsic) {
        fail(parser, start, "'%s' is not a known function", name);
        return suggestion_append(&suggestion, "for a product, put '*' before the '('",
                                 parser->error);
    }
    const int wanted = opcode_operand_count(intrinsic->instruction.opcode);
    int given = 0;
    do {
        if (!parse_expression(parser, LEVEL_OR))
            return false;
        if (++given == wanted || (intrinsic->chains && given > wanted))
            emit(parser, intrinsic->instruction, intrinsic->result);
    } while (accept(parser, ","));
    if (!close_parenthesis(parser, opening))
        return false;
    if (given < wanted || (given > wanted && !intrinsic->chains))
        return fail(parser, start, "%s takes %s%d argument%s, not %d", name,
                    intrinsic->chains ? "at least " : "", wanted, wanted > 1 ? "s" : "", given);
    return true;
}

static bool fail_name(Parser *parser, const char *start, const char *name, bool known)
{
    const FormulaScope *scope = parser->scope;
    Suggestion suggestion = {.word = name};
    if (known)
        fail(parser, start, "%s has no value here", name);
    else
        fail(parser, start, "'%s' is not a known name", name);
    char remedy[ERROR_MESSAGE_SIZE / 4] = "this statement can use";
    for (int variable = 0; variable <= VARIABLE_TIME; variable++) {
        char other[FORMULA_NAME_SIZE];
        if (!(scope->variables & VARIABLE_BIT(variable)))
            continue;
        scope_variable_name(scope, variable, other);
        snprintf(strchr(remedy, '\0'), FORMULA_NAME_SIZE + 2, " %s,", other);
        if (!known)
            suggestion_consider(&suggestion, other, strlen(other));
    }
    snprintf(strchr(remedy, '\0'), FORMULA_NAME_SIZE, "%s",
             scope->of_script ? " PI and the variables set by 'let'"
                              : " PI, parameters and named constants");
    for (int k = 0; k < scope->constant_count && !known; k++)
        suggestion_consider(&suggestion, scope->constants[k].name,
                            strlen(scope->constants[k].name));
    return suggestion_append(&suggestion, remedy, parser->error);
}

static bool push_polar(Parser *parser, bool radius)
{
    if (!push_variable(parser, VARIABLE_Y) || !push_variable(parser, VARIABLE_X))
        return false;
    emit(parser, (Instruction){.opcode = OP_CALL2, .call2 = radius ? hypot : atan2}, RESULT_REAL);
    return true;
}

static bool parse_name(Parser *parser)
{
    const FormulaScope *scope = parser->scope;
    const char *start = parser->at;
    const size_t length = text_name_length(start);
    if (length >= FORMULA_NAME_SIZE)
        return fail(parser, start, "this name is too long; check for a missing operator");
    char name[FORMULA_NAME_SIZE] = "";
    memcpy(name, start, length);
    parser->at += length;
    if (accept(parser, "("))
        return parse_call(parser, start, name);
    for (int k = 0; k < scope->constant_count; k++)
        if (text_equal(name, scope->constants[k].name))
            return push_number(parser, scope->constants[k].value, false);
    if (text_equal(name, "PI"))
        return push_number(parser, M_PI, false);
    const bool radius = text_equal(name, "R"), polar = radius || text_equal(name, "THETA");
    bool usable = scope->variables & VARIABLE_BIT(VARIABLE_POLAR);
    const int variable = polar ? VARIABLE_POLAR : scope_find_variable(scope, name, &usable);
    if (!usable)
        return fail_name(parser, start, name, variable >= 0);
    return polar ? push_polar(parser, radius) : push_variable(parser, variable);
}

static bool parse_number(Parser *parser)
{
    const char *start = parser->at;
    double number = 0;
    parser->at = text_scan_number(start, &number);
    if (!parser->at)
        return fail(parser, start, "this number is too large; check its exponent");
    /* In 1.GT.X the point belongs to the operator. */
    if (parser->at[-1] == '.' && text_is_letter(*parser->at))
        parser->at--;
    return push_number(parser, number, parser->at == start + strspn(start, "0123456789"));
}

static bool parse_prefixed(Parser *parser, Opcode opcode, Level level)
{
    if (!parse_expression(parser, level))
        return false;
    emit(parser, (Instruction){.opcode = opcode}, RESULT_LIKE_ARGUMENTS);
    return true;
}

static bool parse_operand(Parser *parser)
{
    const char *start = here(parser);
    if (text_is_letter(*start))
        return parse_name(parser);
    if (text_is_digit(start[*start == '.']))
        return parse_number(parser);
    if (accept(parser, "("))
        return parse_expression(parser, LEVEL_OR) && close_parenthesis(parser, start);
    if (accept(parser, "-"))
        return parse_prefixed(parser, OP_NEGATE, LEVEL_POWER);
    if (accept(parser, "+"))
        return parse_expression(parser, LEVEL_POWER);
    if (accept(parser, ".NOT."))
        return parse_prefixed(parser, OP_NOT, LEVEL_COMPARE);
    if (accept(parser, ".TRUE.") || accept(parser, ".FALSE."))
        return push_number(parser, text_upper(start[1]) == 'T', false);
    return fail(parser, start, "%sexpected a number, a name or '('",
                at_end(parser) ? "the statement ends too soon; " : "");
}

static const Operator *next_operator(Parser *parser)
{
    for (int k = 0; k < COUNT_OF(operators); k++)
        if (text_starts_with(here(parser), operators[k].symbol))
            return &operators[k];
    return NULL;
}

/* Reads operands joined by operators of `level` or above. */
static bool parse_expression(Parser *parser, Level level)
{
    if (++parser->nesting > MAX_NESTING)
        return fail(parser, parser->at, "the statement is nested too deeply; simplify it");
    if (!parse_operand(parser))
        return false;
    bool compared = false;
    for (const Operator *next; (next = next_operator(parser)) && next->level >= level;) {
        const char *at = parser->at;
        if (compared && next->level == LEVEL_COMPARE)
            return fail(parser, at, "comparisons do not chain; join them with .AND.");
        compared = next->level == LEVEL_COMPARE;
        parser->at += strlen(next->symbol);
        if (!parse_expression(parser, next->level == LEVEL_POWER ? LEVEL_POWER : next->level + 1))
            return false;
        if (next->level == LEVEL_POWER)
            emit_power(parser, at);
        else
            emit(parser, (Instruction){.opcode = next->opcode},
                 next->level >= LEVEL_SUM ? RESULT_LIKE_ARGUMENTS : RESULT_REAL);
        if (next->opcode == OP_DIVIDE)
            warn_of_truncation(parser, at);
    }
    parser->nesting--;
    return true;
}

/* Where the parts of "IF (condition) NAME = expression" begin; NULL for those that are absent. */
typedef struct {
    const char *condition, *target, *expression;
} Layout;

static Layout find_layout(const char *text)
{
    const char *at = text_skip_blanks(text), *condition = NULL;
    if (text_starts_with(at, "IF") && *text_skip_blanks(at + 2) == '(') {
        at = condition = text_skip_blanks(at + 2);
        for (int open = 0; *at && (open > 0 || at == condition); at++)
            open += (*at == '(') - (*at == ')');
        at = text_skip_blanks(at);
    }
    const size_t length = text_name_length(at);
    const char *sign = text_skip_blanks(at + length);
    if (length == 0 || length >= FORMULA_NAME_SIZE || sign[0] != '=' || sign[1] == '=')
        return (Layout){NULL, NULL, text};
    return (Layout){condition, at, sign + 1};
}

bool formula_target(const char *text, char name[FORMULA_NAME_SIZE])
{
    const char *target = find_layout(text).target;
    const size_t length = target ? text_name_length(target) : 0;
    for (size_t k = 0; k < length; k++)
        name[k] = text_upper(target[k]);
    name[length] = '\0';
    return target != NULL;
}

static bool parse_statement(Parser *parser)
{
    const Layout layout = find_layout(parser->text);
    parser->at = layout.condition;
    if (layout.condition && !parse_operand(parser))
        return false;
    parser->at = layout.expression;
    if (!parse_expression(parser, LEVEL_OR))
        return false;
    if (!at_end(parser))
        return fail(parser, parser->at, "%s",
                    *parser->at == ')'   ? "this ')' has no '('; remove it or add one"
                    : *parser->at == ',' ? "one value is expected; use a point for decimals"
                                         : "expected an operator, such as '*' for a product");
    if (layout.condition) {
        push_number(parser, 0, false);
        emit(parser, (Instruction){.opcode = OP_IF}, RESULT_REAL);
    }
    double value = 0;
    if (formula_is_constant(parser->formula, &value) && !isfinite(value))
        return fail(parser, text_skip_blanks(layout.expression),
                    "the value is not a finite number; look for a division by zero, or a root or "
                    "logarithm out of range");
    return true;
}

Formula *formula_compile(const char *text, const FormulaScope *scope, Error *error)
{
    Parser parser = {.text = text, .scope = scope, .formula = NEW(Formula), .error = error};
    if (parse_statement(&parser))
        return parser.formula;
    if (parser.fault)
        show_fault(&parser);
    formula_destroy(parser.formula);
    return NULL;
}
