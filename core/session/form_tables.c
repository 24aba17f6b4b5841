#include "session/form_tables.h"

#include <errno.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text_number.h"

enum { DEFAULT_TABLE_MODES = 16 };

static bool read_columns(const Session *session, const Form *form, int columns[2], Error *error)
{
    if (!form->entries[TABLE_COLUMNS].statement)
        return true;
    char *text = form_entry_text(&form->entries[TABLE_COLUMNS]);
    FreeValues values = {.at = text};
    const bool read = free_integer(&values, &columns[0]) && free_integer(&values, &columns[1]) &&
                      !*values.at && columns[0] > 0 && columns[1] > 0;
    free(text);
    return read ||
           form_refuse_entry(session, form, TABLE_COLUMNS,
                             "give that of the variable and that of the value, as in 1 3", error);
}

/* Constants may use tables, so a table's entries cannot use constants. */
static bool table_number(const Session *session, const Form *form, int key, double *number,
                         Error *error)
{
    const Value *entry = &form->entries[key];
    if (!entry->statement)
        return true;
    const FormulaScope bare = {.file = session->path, .line = entry->line, .column = entry->column};
    Formula *formula = formula_compile(entry->statement, &bare, error);
    const bool known = formula && formula_is_constant(formula, number);
    formula_destroy(formula);
    return known ? form_check_range(session, form, key, *number, error)
                 : form_refuse_entry(session, form, key, "give it a number", error);
}

static bool check_entries(const Session *session, const Form *form, Error *error)
{
    return form_check_given(session, form, TABLE_FILE, error) &&
           form_choice(session, form, TABLE_FIT, &(int){0}, error) &&
           table_number(session, form, TABLE_MODES, &(double){0}, error) &&
           table_number(session, form, TABLE_PERIOD, &(double){0}, error);
}

static bool fit_table(const Session *session, Form *form, const TableRows *rows, Error *error)
{
    const bool waves =
        form->entries[TABLE_MODES].statement || form->entries[TABLE_PERIOD].statement;
    const double span = rows->x[rows->count - 1] - rows->x[0];
    double modes = rows->modes ? rows->modes : DEFAULT_TABLE_MODES, period = span;
    int fit = waves || rows->modes ? FIT_PERIODIC : FIT_LINEAR;
    if (!form_choice(session, form, TABLE_FIT, &fit, error) ||
        !table_number(session, form, TABLE_MODES, &modes, error) ||
        !table_number(session, form, TABLE_PERIOD, &period, error))
        return false;
    if (waves && fit != FIT_PERIODIC)
        return form_refuse_entry(session, form, TABLE_FIT, "MODES and PERIOD need FIT = periodic",
                                 error);
    if (period < span * (1 - 1e-9))
        return form_refuse_entry(session, form, TABLE_PERIOD, "its rows span ", error) ||
               error_append(error, "%.15g, so give that or more", span);
    form->table = table_create(rows, (TableFit)fit, (int)modes, period);
    return true;
}

/* NULL if there is no such file. The caller frees it. */
char *form_table_path(const Session *session, const Form *form, Error *error)
{
    char *name = form_entry_text(&form->entries[TABLE_FILE]),
         *path = path_beside(session->path, name);
    free(name);
    if (path_is_file(path))
        return path;
    error_input(error, session->path, form->entries[TABLE_FILE].line,
                "the file %s of the table %s does not exist; correct its name, which is taken from "
                "the session's folder",
                path, form->name);
    free(path);
    return NULL;
}

bool form_read_table(const Session *session, Form *form, Error *error)
{
    if (form->table)
        return true;
    if (!check_entries(session, form, error))
        return false;
    if (form->rows.count > 0)
        return fit_table(session, form, &form->rows, error);
    char *path = form_table_path(session, form, error);
    int columns[2] = {0};
    TableRows rows = {0};
    const bool ok = path && read_columns(session, form, columns, error) &&
                    table_rows_read(&rows, path, columns, error) &&
                    fit_table(session, form, &rows, error);
    form->doubt = rows.doubt;
    if (ok)
        form->rows = rows;
    else
        table_rows_release(&rows);
    free(path);
    return ok;
}

bool session_find_table(const void *session, const char *name, const Tabulation **table,
                        Error *error)
{
    Form *form = session_find_form(session, FORM_TABLE, name);
    const bool ok = !form || form_read_table(session, form, error);
    *table = form ? form->table : NULL;
    return ok;
}

static bool anchor_table(const Session *session, Form *form, Error *error)
{
    Value *entry = &form->entries[TABLE_FILE];
    char *path = form_table_path(session, form, error), *place = path ? realpath(path, NULL) : NULL;
    const bool fits =
        place && !strpbrk(place, "\r\n") && !(strchr(place, '"') && strchr(place, '\''));
    if (fits) {
        const char quote = strchr(place, '"') ? '\'' : '"';
        free(entry->statement);
        entry->statement = string_format("FILE = %c%s%c", quote, place, quote);
    } else if (path) {
        error_input(error, path, 0, "a table cannot hold this file's full name (%s); move the file",
                    strerror(place ? EINVAL : errno));
    }
    free(place);
    free(path);
    return fits;
}

bool session_anchor_tables(Session *session, Error *error)
{
    for (int k = 0; k < session->form_count; k++) {
        Form *form = &session->forms[k];
        if (form->kind == FORM_TABLE && form->entries[TABLE_FILE].statement &&
            !anchor_table(session, form, error))
            return false;
    }
    return true;
}
