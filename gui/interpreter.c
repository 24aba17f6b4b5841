/* An interpreter: its tables, its variables and its output. */
#include "gui/interpreter_parts.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"

InterpreterHooks *interpreter_hooks(Interpreter *interpreter)
{
    return &interpreter->hooks;
}

void interpreter_add(Interpreter *interpreter, const char *heading, const Command *commands,
                     void *context)
{
    interpreter->tables =
        memory_grow(interpreter->tables, (size_t)interpreter->table_count, sizeof(Table));
    interpreter->tables[interpreter->table_count++] = (Table){heading, commands, context};
}

void interpreter_say(const Interpreter *interpreter, const char *format, ...)
{
    char line[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    if (interpreter->hooks.say)
        interpreter->hooks.say(interpreter->hooks.context, line);
    else
        puts(line);
}

void interpreter_remark(const Interpreter *interpreter, const char *note)
{
    if (*note && interpreter->hooks.say)
        interpreter_say(interpreter, "Note: %s", note);
    else if (*note)
        fprintf(stderr, "Note: %s\n", note);
}

Consent interpreter_consent(const Interpreter *interpreter, Loss loss, const char *question,
                            Error *error)
{
    const InterpreterHooks *hooks = &interpreter->hooks;
    if (!hooks->consent || interpreter->open_files > 0)
        return CONSENT_UNASKED;
    const Consent consent = hooks->consent(hooks->context, loss, question);
    if (consent == CONSENT_AWAITED)
        error_input(error, NULL, 0, "%s", question);
    return consent;
}

bool interpreter_may_replace(const Interpreter *interpreter, const char *path, Error *error)
{
    return !path_is_file(path) ||
           interpreter_consent(interpreter, LOSS_OF_FILE,
                               phrase_format("%s exists. Replace it?", path_name(path)).text,
                               error) != CONSENT_AWAITED;
}

void interpreter_set(Interpreter *interpreter, const char *name, double value)
{
    for (int k = 0; k < interpreter->variable_count; k++)
        if (text_equal(interpreter->variables[k].name, name)) {
            interpreter->variables[k].value = value;
            return;
        }
    interpreter->variables = memory_grow(
        interpreter->variables, (size_t)interpreter->variable_count, sizeof(FormulaConstant));
    interpreter->variables[interpreter->variable_count++] =
        (FormulaConstant){string_copy(name), value};
}

FormulaScope interpreter_scope(const Interpreter *interpreter)
{
    return (FormulaScope){.constant_count = interpreter->variable_count,
                          .constants = interpreter->variables,
                          .of_script = true};
}

void interpreter_add_names(Interpreter *interpreter, MoreNames *more, void *context)
{
    interpreter->more_names = more;
    interpreter->names_context = context;
}

bool interpreter_evaluate(const Interpreter *interpreter, const char *text, double *value,
                          Error *error)
{
    const FormulaScope scope = interpreter_scope(interpreter);
    Formula *formula = formula_compile(text, &scope, error);
    if (!formula && interpreter->more_names) {
        const FormulaScope wider = interpreter->more_names(interpreter->names_context, scope);
        formula = wider.constants ? formula_compile(text, &wider, error) : NULL;
        free((void *)wider.constants);
    }
    if (!formula)
        return false;
    double number = NAN;
    formula_is_constant(formula, &number);
    formula_destroy(formula);
    if (!isfinite(number))
        return error_input(error, NULL, 0, "'%s' has no finite value; check the expression", text);
    *value = number;
    return true;
}

Interpreter *interpreter_create(void)
{
    return NEW(Interpreter);
}

void interpreter_destroy(Interpreter *interpreter)
{
    if (!interpreter)
        return;
    for (int k = 0; k < interpreter->variable_count; k++)
        free((char *)interpreter->variables[k].name);
    free(interpreter->variables);
    free(interpreter->tables);
    free(interpreter);
}
