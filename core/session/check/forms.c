#include "session/check/forms.h"

#include <string.h>

#include "base/text.h"
#include "session/form_values.h"
#include "session/notes.h"
#include "session/record.h"

bool form_check_boundary(const Session *session, const Form *form, bool (*fits)(BoundaryKind kind),
                         const char *fitting, Error *error)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    Suggestion suggestion = {.word = form->name};
    bool found = false;
    for (int k = 0; k < velocity->condition_count; k++) {
        const Condition *condition = &velocity->conditions[k];
        const BoundaryKind kind = condition->kind;
        if (condition->name)
            suggestion_consider(&suggestion, condition->name, strlen(condition->name));
        if (!form_covers(form, condition))
            continue;
        found = true;
        if (!fits(kind))
            return error_input(error, session->path, form->line,
                               "the %s %s has faces with the condition '%s'; give them %s",
                               form_kind_name(form->kind), form->name, boundary_info(kind)->name,
                               fitting);
    }
    return found ||
           error_input(error, session->path, form->line, "no boundary of the fluid is named '%s'",
                       form->name) ||
           suggestion_append(&suggestion, "name its faces in a block [boundary NAME]", error);
}

bool session_check_forms(Session *session, Error *error)
{
    for (int k = 0; k < session->form_count; k++) {
        Form *form = &session->forms[k];
        if (!form_check(session, form, error))
            return false;
        session_remark(session, form->doubt);
    }
    return true;
}
