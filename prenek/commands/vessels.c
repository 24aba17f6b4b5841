/* Tables, inflows by flow rate, and outlets with circuits. */
#include <string.h>

#include "prenek/commands/arguments.h"
#include "session/form_values.h"
#include "session/forms.h"

static bool set_entry(Session *session, Form *form, char *statement, Error *error)
{
    const bool done = form_set(session, form, &(Value){.statement = statement}, error);
    free(statement);
    return done;
}

/* Words stay as they are, even if the script has a variable of that name. */
static bool set_item(const Call *call, Form *form, const char *item, Error *error)
{
    char key[FORMULA_NAME_SIZE];
    if (!formula_target(item, key))
        return call_misused(call, error);
    const char *text = text_skip_blanks(strchr(item, '=') + 1);
    const bool word = text_equal(key, "FIT") || text_equal(key, "PROFILE");
    char *value = word ? string_copy(text) : bind_variables(call, text);
    const bool done =
        set_entry(draft_of(call)->session, form, string_format("%s = %s", key, value), error);
    free(value);
    return done;
}

static bool set_file(Session *session, Form *form, const char *file, Error *error)
{
    const char *quote = strchr(file, '"') ? "'" : strpbrk(file, "#!'") ? "\"" : "";
    return set_entry(session, form, string_format("FILE = %s%s%s", quote, file, quote), error);
}

static void forget(Draft *draft, FormKind kind, const char *name)
{
    const Form *form = session_find_form(draft->session, kind, name);
    if (form)
        draft_remove(draft, LIST_FORMS, (int)(form - draft->session->forms));
}

/* A form finds its boundary whatever the letter case. */
static bool check_boundary_name(const Draft *draft, FormKind kind, const char *name,
                                const char *spelling, Error *error)
{
    Wanted named = wanted_near((Vector){{0}}, INFINITY);
    named.name = name;
    for (int k = 0; cells_seek(draft->cells, &named, &k); k++)
        for (int face = 0; face < 2 * draft_dim(draft); face++) {
            const char *other = boundary_name(draft, (FaceRef){k, face});
            if (other && text_equal(other, name) && strcmp(other, spelling) != 0)
                return error_input(error, NULL, 0,
                                   "an %s cannot tell '%s' from '%s'; rename one of them with "
                                   "'boundary name'",
                                   form_kind_name(kind), spelling, other);
        }
    return true;
}

/* Gives the named faces the condition that the form needs, unless they all have one that suits. */
static bool equip_boundary(const Call *call, FormKind kind, Error *error)
{
    Draft *draft = draft_of(call);
    FaceList faces = {0};
    if (!select_faces(call, call->words[0], FIELD_VELOCITY, &faces, error))
        return false;
    const char *spelling = call->words[0];
    bool named = true, suits = kind == FORM_OUTLET;
    for (int k = 0; k < faces.count; k++) {
        const FaceRef face = faces.items[k];
        const char *name = cell_patch(&draft->cells->items[face.element], face.face).name;
        const Condition *condition = boundary_condition(draft, FIELD_VELOCITY, face);
        named = named && name && text_equal(name, call->words[0]);
        spelling = name ? name : spelling;
        suits = suits && condition &&
                (condition->kind == BOUNDARY_OUTFLOW || condition->kind == BOUNDARY_OUTFLOW_NORMAL);
    }
    free(faces.items);
    if (!named)
        return error_input(error, NULL, 0,
                           "'%s' is not the name of one boundary; give one with 'boundary name'",
                           call->words[0]);
    if (!check_boundary_name(draft, kind, call->words[0], spelling, error))
        return false;
    forget(draft, kind == FORM_INFLOW ? FORM_OUTLET : FORM_INFLOW, call->words[0]);
    return suits || (kind == FORM_INFLOW
                         ? set_condition(call, boundary_info(BOUNDARY_VELOCITY), -1, "0", error)
                         : set_condition(call, boundary_info(BOUNDARY_OUTFLOW), -1, "", error));
}

static bool run_define(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    const FormKind kind = (FormKind)variant_of(call);
    const bool table = kind == FORM_TABLE;
    if (!table && !equip_boundary(call, kind, error))
        return false;
    forget(draft_of(call), kind, call->words[0]);
    Form *form = session_add_form(session, kind, call->words[0], 0, error);
    if (form)
        draft_adopt_last(draft_of(call), LIST_FORMS);
    bool done = form && (!table || set_file(session, form, call->words[1], error));
    StringList items = read_list(call, 1 + table);
    for (int k = 0; done && k < items.count; k++)
        done = set_item(call, form, items.items[k], error);
    string_list_clear(&items);
    return (done && form_check(session, form, error)) || error_drop_origin(error, session->path);
}

static bool run_delete(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    const FormKind kind = (FormKind)variant_of(call);
    if (!session_find_form(session, kind, call->words[0]))
        return error_input(error, NULL, 0, "there is no %s '%s'; 'vessels' lists them",
                           form_kind_name(kind), call->words[0]);
    forget(draft_of(call), kind, call->words[0]);
    return true;
}

static bool run_vessels(const Call *call, Error *error)
{
    (void)error;
    const Session *session = draft_of(call)->session;
    for (int k = 0; k < session->form_count; k++) {
        char *words = form_in_words(&session->forms[k]);
        interpreter_say(call->interpreter, "%s", words);
        free(words);
    }
    return true;
}

const Command vessel_commands[] = {
    {"table", "NAME FILE [KEY=VALUE...]",
     "A function from a text or CSV file; FIT, MODES, PERIOD, COLUMNS", run_define,
     EDITS | FORM_TABLE},
    {"table delete", "NAME", "Remove one", run_delete, EDITS | FORM_TABLE},
    {"inflow", "BOUNDARY KEY=VALUE...", "Give a flow rate; FLOW, PROFILE, MODES, PERIOD",
     run_define, EDITS_MESH | FORM_INFLOW},
    {"inflow delete", "BOUNDARY", "Remove one", run_delete, EDITS | FORM_INFLOW},
    {"outlet", "BOUNDARY KEY=VALUE...", "A resistance or a Windkessel; RP, C, RD, PD, P0",
     run_define, EDITS_MESH | FORM_OUTLET},
    {"outlet delete", "BOUNDARY", "Remove one", run_delete, EDITS | FORM_OUTLET},
    {"vessels", "", "List the tables, inflows and outlets", run_vessels, 0},
    {0},
};
