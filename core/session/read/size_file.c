#include "session/read/size_file.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "formula/formula.h"

enum { MARK_COLUMN = 5, MAX_FILES = 32 };

static bool read_file(SizeFile *size, const char *path, Error *error);

const SizeParameter *size_file_find(const SizeFile *size, const char *name)
{
    for (int k = 0; k < size->parameter_count; k++)
        if (text_equal(size->parameters[k].name, name))
            return &size->parameters[k];
    return NULL;
}

size_t size_type_length(const char *statement)
{
    static const char *const types[] = {"integer", "real", "doubleprecision", "logical",
                                        "character"};
    for (int k = 0; k < COUNT_OF(types); k++) {
        if (!text_starts_with(statement, types[k]))
            continue;
        const char *end = statement + strlen(types[k]);
        return (size_t)(end - statement) + (*end == '*' ? 1 + strspn(end + 1, "0123456789") : 0);
    }
    return 0;
}

/* Our formulas divide as reals do, so a quotient is left to the compiler. */
static double evaluate(const SizeFile *size, const char *value)
{
    FormulaConstant *known = NEW_ARRAY(FormulaConstant, size->parameter_count);
    FormulaScope scope = {.constants = known};
    for (int k = 0; k < size->parameter_count; k++)
        if (size->parameters[k].number == floor(size->parameters[k].number))
            known[scope.constant_count++] =
                (FormulaConstant){size->parameters[k].name, size->parameters[k].number};
    Error unknown;
    Formula *formula = strchr(value, '/') ? NULL : formula_compile(value, &scope, &unknown);
    double number = NAN;
    if (formula && !formula_is_constant(formula, &number))
        number = NAN;
    formula_destroy(formula);
    free(known);
    return number;
}

/* `list` is "name=value,name=value". */
static bool add_parameters(SizeFile *size, const SizeStatement *from, const char *list,
                           Error *error)
{
    do {
        const size_t name = text_name_length(list), length = text_item_length(list);
        if (name == 0 || list[name] != '=' || length == name + 1)
            return error_input(error, from->path, from->line,
                               "'%.*s' is no parameter; write NAME=VALUE, with a point for "
                               "decimals and no comma between thousands",
                               (int)length, list);
        SizeParameter parameter = {text_trimmed_copy(list, name),
                                   text_trimmed_copy(list + name + 1, length - name - 1), NAN,
                                   from->path, from->line};
        parameter.number = evaluate(size, parameter.value);
        const bool repeated = size_file_find(size, parameter.name);
        size->parameters =
            memory_grow(size->parameters, (size_t)size->parameter_count, sizeof parameter);
        size->parameters[size->parameter_count++] = parameter;
        if (repeated)
            return error_input(error, from->path, from->line, "%s is given twice; keep one",
                               parameter.name);
        list += length;
    } while (*list++ == ',');
    return true;
}

static bool include(SizeFile *size, const SizeStatement *from, const char *quote, Error *error)
{
    char *name = text_trimmed_copy(quote + 1, strcspn(quote + 1, "'\""));
    char *path = *name == '/' ? string_copy(name) : path_beside(size->paths.items[0], name);
    bool ok = true;
    if (text_equal(path_name(name), "SIZE.inc"))
        size->standard = true;
    else if (!path_is_file(path))
        ok = error_input(error, from->path, from->line,
                         "the included file '%s' is not there; put it beside SIZE, or remove this "
                         "line",
                         name);
    else if (size->paths.count == MAX_FILES)
        ok = error_input(error, from->path, from->line,
                         "more than %d files are included; check that none includes itself",
                         MAX_FILES);
    else
        ok = read_file(size, path, error);
    free(path);
    free(name);
    return ok;
}

static void keep_statement(SizeFile *size, SizeStatement statement, char *text)
{
    statement.text = text;
    size->statements =
        memory_grow(size->statements, (size_t)size->statement_count, sizeof statement);
    size->statements[size->statement_count++] = statement;
}

/* "integer,parameter::a=1,b=2" declares its names too. */
static bool add_typed_parameters(SizeFile *size, const SizeStatement *from, const char *list,
                                 Error *error)
{
    const int first = size->parameter_count, type = (int)size_type_length(from->text);
    const bool ok = add_parameters(size, from, list, error);
    for (int k = first; k < size->parameter_count; k++)
        keep_statement(size, *from,
                       string_format("%.*s%s", type, from->text, size->parameters[k].name));
    return ok;
}

static bool add_statement(SizeFile *size, const SizeStatement *statement, Error *error)
{
    static const char plain[] = "parameter(", typed[] = ",parameter::";
    char *text = statement->text;
    const char *word = text + (*text == '#'), *attribute = text + size_type_length(text);
    const char *quote = text + strcspn(text, "'\"");
    if (text_span_equal(word, (size_t)(quote - word), "include") && *quote)
        return include(size, statement, quote, error);
    if (attribute > text && text_starts_with(attribute, typed))
        return add_typed_parameters(size, statement, attribute + strlen(typed), error);
    if (!text_starts_with(text, "parameter")) {
        keep_statement(size, *statement, string_copy(text));
        return true;
    }
    if (!text_starts_with(text, plain) || text[strlen(text) - 1] != ')')
        return error_input(error, statement->path, statement->line,
                           "expected \"parameter (NAME=VALUE)\"; begin a comment with '!'");
    text[strlen(text) - 1] = '\0';
    return add_parameters(size, statement, text + strlen(plain), error);
}

/* What follows the mark of a continuation line; NULL for any other line. */
static const char *continuation(const char *line)
{
    if (*line == '\t' && line[1] >= '1' && line[1] <= '9')
        return line + 2;
    return strspn(line, " ") == MARK_COLUMN && !strchr("0\t", line[MARK_COLUMN])
               ? line + MARK_COLUMN + 1
               : NULL;
}

static bool is_comment(const char *line)
{
    return strchr("Cc*", *line) || (!continuation(line) && strchr("!", *text_skip_blanks(line)));
}

static void append_code(char **text, const char *line)
{
    size_t length = strlen(*text);
    *text = memory_resize(*text, length + strlen(line) + 1, 1);
    for (char quote = 0; *line && (quote || *line != '!'); line++) {
        if (quote ? *line == quote : *line == '\'' || *line == '"')
            quote = (char)(quote ? 0 : *line);
        if (quote || !(text_is_blank(*line) || *line == '&'))
            (*text)[length++] = *line;
    }
    (*text)[length] = '\0';
}

/* A file that ends within "lx1=12" or "lx2=lx1-2" must not pass for one with other values. */
static bool check_closed(const SizeStatement *statement, const Text *text, Error *error)
{
    const char *code = statement->text, *quote = code + strcspn(code, "'\"");
    long open = 0;
    for (const char *at = code; at < quote; at++)
        open += (*at == '(') - (*at == ')');
    return open <= 0 || (*quote && code[strlen(code) - 1] == ')') ||
           error_input(error, statement->path, text->line_count,
                       "a '(' is never closed; add the ')' to the statement of line %ld, unless "
                       "the file is cut off",
                       statement->line);
}

static bool read_statements(SizeFile *size, const Text *text, const char *path, Error *error)
{
    bool ok = true;
    for (long k = 0; ok && k < text->line_count;) {
        if (is_comment(text->lines[k++]))
            continue;
        SizeStatement statement = {string_copy(""), path, k};
        append_code(&statement.text, text->lines[k - 1]);
        for (; k < text->line_count; k++) {
            if (is_comment(text->lines[k]))
                continue;
            if (!continuation(text->lines[k]))
                break;
            append_code(&statement.text, continuation(text->lines[k]));
        }
        ok = !*statement.text ||
             (check_closed(&statement, text, error) && add_statement(size, &statement, error));
        free(statement.text);
    }
    return ok;
}

static bool read_file(SizeFile *size, const char *path, Error *error)
{
    Text *text = text_read(path, error);
    if (!text)
        return false;
    if (size->paths.count == 0)
        size->last_line = text->line_count;
    char *kept = string_copy(path);
    string_list_add(&size->paths, kept);
    const bool ok = (!text_ends_within(text, "parameter") ||
                     error_input(error, path, text->line_count,
                                 "the file ends within a statement; complete it, unless the file "
                                 "is cut off")) &&
                    read_statements(size, text, kept, error);
    text_destroy(text);
    return ok;
}

SizeFile *size_file_read(const char *path, Error *error)
{
    SizeFile *size = NEW(SizeFile);
    if (read_file(size, path, error))
        return size;
    size_file_destroy(size);
    return NULL;
}

void size_file_destroy(SizeFile *size)
{
    if (!size)
        return;
    for (int k = 0; k < size->statement_count; k++)
        free(size->statements[k].text);
    for (int k = 0; k < size->parameter_count; k++) {
        free(size->parameters[k].name);
        free(size->parameters[k].value);
    }
    free(size->statements);
    free(size->parameters);
    string_list_clear(&size->paths);
    free(size);
}
