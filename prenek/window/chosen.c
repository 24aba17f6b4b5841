#include "prenek/window/chosen.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/window/run_view.h"
#include "session/field_table.h"

/* Whether `command` is `verb`, a blank, and then `word` alone or before a blank. */
static bool says(const char *command, const char *verb, const char *word)
{
    const size_t length = strlen(verb);
    return text_starts_with(command, verb) && command[length] == ' ' &&
           text_span_equal(command + length + 1, strcspn(command + length + 1, " "), word);
}

/* The same for the word at a position among "one|two|three". */
static bool says_choice(const char *command, const char *verb, const char *choices, int position)
{
    char word[16];
    for (; position > 0; position--)
        choices += strcspn(choices, "|") + 1;
    snprintf(word, sizeof word, "%.*s", (int)strcspn(choices, "|"), choices);
    return says(command, verb, word);
}

static bool integral_is_chosen(const Session *session, const char *command)
{
    bool chosen = false;
    for (int k = 0; k < session->surface_count && text_starts_with(command, "integral "); k++) {
        char *toggle = string_copy("integral");
        string_append_word(&toggle, session->surfaces[k].name);
        chosen |= text_starts_with(command, toggle) && command[strlen(toggle)] == ' ' &&
                  object_has_integral(session, k);
        free(toggle);
    }
    return chosen;
}

static bool setting_is_chosen(const Draft *draft, const char *command)
{
    const Session *session = draft->session;
    const FieldChoice *output = &session->output;
    char name[FIELD_NAME_SIZE];
    for (int k = 0; equation_info(session, k); k++)
        if (says(command, "equation", equation_info(session, k)->word))
            return equation_is_on(draft, equation_info(session, k));
    SwitchInfo info;
    for (int k = 0; session_switch_info(session, k, &info); k++)
        if (says(command, "toggle", info.name))
            return session_switch(session, info.name);
    for (int field = FIELD_SCALAR; field < draft_field_count(draft); field++)
        if (says(command, "output", field_name(field, name)))
            return output->scalars >> (field - FIELD_SCALAR) & 1;
    return says(command, "dimension",
                draft_dim(draft) == 3            ? "3"
                : session->settings.axisymmetric ? "axisymmetric"
                                                 : "2") ||
           (output->coordinates && says(command, "output", "coordinates")) ||
           (output->velocity && says(command, "output", "velocity")) ||
           (output->pressure && says(command, "output", "pressure")) ||
           (output->temperature && says(command, "output", "temperature")) ||
           (draft->desk.cartesian && says(command, "grid", "cartesian")) ||
           (draft->desk.polar && says(command, "grid", "polar")) ||
           (draft->desk.on_ceiling && says(command, "ceiling", "toggle"));
}

bool command_is_chosen(void *context, const char *command)
{
    const PreWindow *window = context;
    const Scene *scene = window->scene;
    const Selection *selection = scene->selection;
    char name[FIELD_NAME_SIZE];
    if (text_starts_with(command, "monitor "))
        return run_view_is_chosen(window, command);
    if (text_starts_with(command, "step options "))
        return says_choice(command, "step options", TOPIC_WORDS, window->topic);
    if (text_starts_with(command, "show conditions "))
        return says(command, "show conditions", field_name(scene->field, name));
    return says_choice(command, "step", STEP_WORDS, window->step) ||
           says_choice(command, "show", COLOURING_WORDS, scene->colouring) ||
           says(command, "view", scene->plan ? "plan" : "isometric") ||
           (window->tool && says(command, "tool", window->tool->word) &&
            (*window->argument != '\0') == (strchr(command, '<') != NULL)) ||
           (selection_is_chosen(selection) && says(command, "select", selection->word)) ||
           (selection->single && says(command, "pick", "toggle")) ||
           integral_is_chosen(window_draft(window)->session, command) ||
           setting_is_chosen(window_draft(window), command);
}
