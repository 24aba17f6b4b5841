#include "session/form_values.h"

#include "session/form_tables.h"
#include "session/values.h"

bool form_number(const Session *session, const Form *form, int key, double *number, Error *error)
{
    const Value *entry = &form->entries[key];
    return !entry->statement ||
           (session_evaluate(session, entry, session->constant_count, number, error) &&
            form_check_range(session, form, key, *number, error));
}

static bool check_entry(const Session *session, const Form *form, int key, Error *error)
{
    const EntryType type = form_keys(form->kind)[key].type;
    if (type == ENTRY_OF_TIME) {
        Formula *formula =
            session_compile(session, &form->entries[key], VARIABLE_BIT(VARIABLE_TIME),
                            session->constant_count, error);
        const bool compiled = formula != NULL;
        formula_destroy(formula);
        return compiled;
    }
    if (type == ENTRY_CHOICE)
        return form_choice(session, form, key, &(int){0}, error);
    return type == ENTRY_TEXT || form_number(session, form, key, &(double){0}, error);
}

bool form_check(const Session *session, Form *form, Error *error)
{
    if (form->kind == FORM_TABLE)
        return form_read_table(session, form, error);
    for (int key = 0; form_keys(form->kind)[key].name; key++)
        if (!form_check_given(session, form, key, error) || !check_entry(session, form, key, error))
            return false;
    return true;
}
