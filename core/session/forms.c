/* Keeping and writing forms. One table describes the keys of each kind. */
#include "session/forms.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/record.h"

static const struct {
    const char *name;
    FormKey keys[MAX_FORM_KEYS + 1]; /* a NULL name ends them */
} kinds[FORM_KINDS] = {
    {"table",
     {{"FILE", ENTRY_TEXT, .required = true},
      {"FIT", ENTRY_CHOICE, .choices = {"linear", "spline", "periodic"}},
      {"MODES", .type = ENTRY_MODES},
      {"PERIOD", .type = ENTRY_POSITIVE},
      {"COLUMNS", .type = ENTRY_TEXT}}},
    {"inflow",
     {{"FLOW", ENTRY_OF_TIME, .required = true},
      {"PROFILE", ENTRY_CHOICE, .choices = {"developed", "flat", "womersley"}},
      {"MODES", .type = ENTRY_MODES},
      {"PERIOD", .type = ENTRY_POSITIVE}}},
    {"outlet",
     {{"RP", .type = ENTRY_NOT_NEGATIVE},
      {"C", .type = ENTRY_NOT_NEGATIVE},
      {"RD", .type = ENTRY_NOT_NEGATIVE},
      {"PD", .type = ENTRY_OF_TIME},
      {"P0", .type = ENTRY_NUMBER}}},
};

const char *form_kind_name(FormKind kind)
{
    return kinds[kind].name;
}

const FormKey *form_keys(FormKind kind)
{
    return kinds[kind].keys;
}

int form_kind_named(const char *word, size_t length)
{
    for (int kind = 0; kind < FORM_KINDS; kind++)
        if (text_span_equal(word, length, kinds[kind].name))
            return kind;
    return -1;
}

Form *session_find_form(const Session *session, FormKind kind, const char *name)
{
    for (int k = 0; k < session->form_count; k++)
        if (session->forms[k].kind == kind && text_equal(session->forms[k].name, name))
            return &session->forms[k];
    return NULL;
}

int session_count_forms(const Session *session, FormKind kind)
{
    int count = 0;
    for (int k = 0; k < session->form_count; k++)
        count += session->forms[k].kind == kind;
    return count;
}

Form *session_add_form(Session *session, FormKind kind, const char *name, long line, Error *error)
{
    const size_t length = strlen(name);
    if (kind == FORM_TABLE && (length == 0 || text_name_length(name) != length ||
                               length >= FORMULA_NAME_SIZE || formula_name_is_function(name)))
        error_input(error, session->path, line,
                    "'%s' cannot name a table; use one word that is not a function's name", name);
    else if (length == 0)
        error_input(error, session->path, line, "an %s needs the name of its boundary; add it",
                    kinds[kind].name);
    else if (session_find_form(session, kind, name))
        error_input(error, session->path, line, "the %s %s is defined twice; keep one block",
                    kinds[kind].name, name);
    else {
        session->forms = memory_grow(session->forms, (size_t)session->form_count, sizeof(Form));
        session->forms[session->form_count] = (Form){kind, string_copy(name), .line = line};
        return &session->forms[session->form_count++];
    }
    return NULL;
}

void session_remove_form(Session *session, Form *form)
{
    free(form->name);
    for (int k = 0; k < MAX_FORM_KEYS; k++)
        free(form->entries[k].statement);
    table_destroy(form->table);
    table_rows_release(&form->rows);
    memmove(form, form + 1, (size_t)(session->forms + --session->form_count - form) * sizeof *form);
}

bool form_set(const Session *session, Form *form, const Value *entry, Error *error)
{
    const FormKey *keys = kinds[form->kind].keys;
    char name[FORMULA_NAME_SIZE] = "";
    formula_target(entry->statement, name);
    for (int k = 0; keys[k].name; k++) {
        if (!text_equal(name, keys[k].name))
            continue;
        if (form->entries[k].statement)
            return error_input(error, session->path, entry->line, "%s is set twice; keep one",
                               name);
        form->entries[k] = *entry;
        form->entries[k].statement = string_copy(entry->statement);
        return true;
    }
    error_input(error, session->path, entry->line,
                "'%s' is no entry of this %s; write KEY = value, with one of", entry->statement,
                kinds[form->kind].name);
    for (int k = 0; keys[k].name; k++)
        error_append(error, "%s %s", k ? "," : "", keys[k].name);
    return false;
}

bool form_covers(const Form *form, const Condition *condition)
{
    return condition->name && text_equal(condition->name, form->name);
}

char *form_entry_text(const Value *entry)
{
    const char *text = text_skip_blanks(strchr(entry->statement, '=') + 1);
    const char *close = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
    return close ? text_trimmed_copy(text + 1, (size_t)(close - text) - 1)
                 : text_trimmed_copy(text, strcspn(text, "#!"));
}

bool form_refuse_entry(const Session *session, const Form *form, int key, const char *remedy,
                       Error *error)
{
    const Value *entry = &form->entries[key];
    return error_input(error, session->path, entry->line, "the %s %s cannot have %s; %s",
                       kinds[form->kind].name, form->name, entry->statement, remedy);
}

bool form_check_range(const Session *session, const Form *form, int key, double number,
                      Error *error)
{
    const EntryType type = kinds[form->kind].keys[key].type;
    if (type == ENTRY_MODES && (number < 1 || number > MAX_MODES || number != floor(number)))
        return form_refuse_entry(session, form, key, "give a whole number from 1 to 1000", error);
    if ((type == ENTRY_POSITIVE && number <= 0) || (type == ENTRY_NOT_NEGATIVE && number < 0))
        return form_refuse_entry(session, form, key, "make it positive", error);
    return true;
}

bool form_check_given(const Session *session, const Form *form, int key, Error *error)
{
    const FormKey *info = &kinds[form->kind].keys[key];
    return !info->required || form->entries[key].statement ||
           error_input(error, session->path, form->line, "the %s %s has no %s; add %s = ...",
                       kinds[form->kind].name, form->name, info->name, info->name);
}

bool form_choice(const Session *session, const Form *form, int key, int *choice, Error *error)
{
    const char *const *choices = kinds[form->kind].keys[key].choices;
    if (!form->entries[key].statement)
        return true;
    char *word = form_entry_text(&form->entries[key]);
    *choice = 2;
    while (*choice >= 0 && !text_equal(word, choices[*choice]))
        --*choice;
    free(word);
    return *choice >= 0 || form_refuse_entry(session, form, key, "use ", error) ||
           error_append(error, "%s, %s or %s", choices[0], choices[1], choices[2]);
}

char *form_in_words(const Form *form)
{
    char *words = string_format("%s %s", kinds[form->kind].name, form->name);
    for (int k = 0, listed = 0; k < MAX_FORM_KEYS; k++) {
        if (!form->entries[k].statement)
            continue;
        char *longer =
            string_format("%s%c %s", words, listed++ ? ',' : ':', form->entries[k].statement);
        free(words);
        words = longer;
    }
    return words;
}

void session_write_forms(const Session *session, FILE *stream)
{
    for (int f = 0; f < session->form_count; f++) {
        const Form *form = &session->forms[f];
        fprintf(stream, "\n[%s %s]\n", kinds[form->kind].name, form->name);
        for (int k = 0; k < MAX_FORM_KEYS; k++)
            if (form->entries[k].statement)
                fprintf(stream, "%s\n", form->entries[k].statement);
    }
}
