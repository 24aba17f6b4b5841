#include "prenek/window/offers.h"

#include <string.h>

#include "prenek/material_names.h"

bool command_is_enabled(void *context, const char *command)
{
    const PreWindow *window = context;
    const Draft *draft = window_draft(window);
    const Equation *equation = NULL;
    for (int k = 0;
         text_starts_with(command, "equation ") && (equation = equation_info(draft->session, k));
         k++)
        if (strcmp(command, phrase_format("equation %s toggle", equation->word).text) == 0)
            return equation_is_on(draft, equation) ||
                   parameter_matters(&(ParameterInfo){.needs = equation->needs},
                                     &draft->session->settings);
    if (strcmp(command, "stop") == 0)
        return runner_is_active(window->runner);
    if (strcmp(command, "continue") == 0)
        return runner_can_continue(window->runner);
    if (strcmp(command + (*command == '@'), "form longer") == 0)
        return draft->session->settings.transient && runner_can_continue(window->runner);
    return !text_span_equal(command, strcspn(command, " \001"), "run") ||
           !runner_is_active(window->runner);
}

static void add_materials(const Draft *draft, StringList *names)
{
    int group = 0;
    const char *name = NULL;
    for (int index = 0; (name = next_material_name(draft->session, &index, &group));)
        string_list_add(names, string_copy(name));
}

void list_choices(void *context, const char *list, StringList *names)
{
    const Draft *draft = window_draft(context);
    if (strcmp(list, "boundaries") == 0) {
        links_update(draft->links);
        StringList found = boundary_names(draft);
        for (int k = 0; k < found.count; k++)
            string_list_add(names, string_copy(found.items[k]));
        string_list_clear(&found);
    } else if (strcmp(list, "objects") == 0) {
        for (int k = 0; k < draft->session->surface_count; k++)
            string_list_add(names, string_copy(draft->session->surfaces[k].name));
    } else {
        if (strcmp(list, "elements") == 0)
            string_list_add(names, string_copy("all"));
        add_materials(draft, names);
    }
}
