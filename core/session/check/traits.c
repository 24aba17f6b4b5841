#include "session/check/traits.h"

#include "session/model_description.h"
#include "session/notes.h"
#include "session/values.h"

static const char *complaint_about(const Session *session, const Trait *trait)
{
    const char *complaint = NULL;
    EACH_DESCRIPTION (model, session->models)
        if (!complaint && model->objection)
            complaint = model->objection(session, trait);
    return complaint;
}

static bool has_effect(const Session *session, const Trait *trait)
{
    bool found = trait->group == EVERY_GROUP;
    for (int element = 0; !found && element < session->mesh->element_count; element++)
        found = session_group(session, element) == trait->group;
    return found && (trait_info(session, trait->which)->owner == OWNER_ALL ||
                     session_solves(session, trait->field));
}

static bool check_trait(Session *session, const Trait *trait, Error *error)
{
    char name[FORMULA_NAME_SIZE];
    trait_name(session, trait->which, name);
    if (!has_effect(session, trait) && trait_info(session, trait->which)->owner != OWNER_SCALAR) {
        session_note(session, "%s:%ld: %s has no effect, as its field or its group is absent",
                     session->path, trait->value.line, name);
        return true;
    }
    const char *complaint = complaint_about(session, trait);
    if (complaint)
        return error_input(error, session->path, trait->value.line, "%s %s", name, complaint);
    const VariableSet changing = VARIABLE_BIT(VARIABLE_TIME) | VARIABLES_SCALAR;
    const VariableSet variables =
        session_variables(session, false) &
        (VARIABLES_POSITION | (trait_info(session, trait->which)->changes ? changing : 0));
    Formula *formula =
        session_compile(session, &trait->value, variables, session->constant_count, error);
    const bool compiled = formula != NULL;
    if (compiled && formula_warning(formula))
        session_note(session, "%s", formula_warning(formula));
    formula_destroy(formula);
    return compiled;
}

bool session_check_traits(Session *session, Error *error)
{
    for (int k = 0; k < session->record->trait_count; k++)
        if (!check_trait(session, &session->record->traits[k], error))
            return false;
    return true;
}
