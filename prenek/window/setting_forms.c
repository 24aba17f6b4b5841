#include "prenek/window/setting_forms.h"

#include "gui/append.h"
#include "prenek/commands/parameter_list.h"
#include "prenek/window/form_words.h"

static const char *example_of(const ListedParameter *item)
{
    const ParameterInfo *info = &item->info;
    static const char *const examples[][2] = {
        {"DENSITY", "998, for water"},
        {"VISCOS", "1.0e-3, for water; or 1/400"},
        {"RHOCP", "998*4182, for water"},
        {"CONDUCT", "0.6, for water"},
        {"BETAG", "9.81/300, for air at 300 K"},
        {"TREF", "293.15"},
        {"GTHETA", "90, for gravity along +x"},
        {"NORDER", "8"},
        {"TORDER", "3"},
        {"FLOWAXIS", "-1, for a mean velocity along x"},
        {"DEALIAS", "-1"},
        {"DTRATIO", "1.1"},
        {"COURANT", "0.5"},
        {"FINTIME", "10"},
        {"IOTIME", "0.5"},
        {"QVOL", "2e6"},
        {"FILTER", "0.02"},
    };
    for (int k = 0; k < COUNT_OF(examples); k++)
        if (text_equal(item->name, examples[k][0]))
            return examples[k][1];
    if (info->rule == RULE_TOLERANCE || text_starts_with(item->name, "TOL"))
        return "1e-5";
    if (info->rule == RULE_POSITIVE || info->rule == RULE_WHOLE || info->rule == RULE_COUNT)
        return info->group == GROUP_TIME || text_find(item->name, "STEP") ? "100" : "1";
    return "0.02, or 1/50";
}

/* `value` takes the place of the one in force, unless it is NULL. */
static void add_question(char **command, const ListedParameter *item, const char *value)
{
    const ParameterInfo *info = &item->info;
    const bool worded = info->rule == RULE_WORD;
    string_append(command, " %s=<%s%s%s>" CURRENT("%s") HINT("%c%s."), item->name, item->name,
                  worded ? ":" : "", worded ? info->words : "", value ? value : item->value,
                  text_upper(*info->help), info->help + 1);
    if (info->dimension)
        string_append(command, UNIT("%s"), info->unit);
    if (!worded)
        string_append(command, EXAMPLE("%s"), example_of(item));
}

static char *parameter_form(const ListedParameter *item)
{
    char *command = string_copy(item->is_constant ? "constant" : "set");
    if (item->info.dimension)
        string_append(&command,
                      ABOUT("Its dimension is %s. Any consistent units will do, such as SI."),
                      item->info.dimension);
    else
        string_append(&command, ABOUT("Give a number, or arithmetic that comes to one."));
    add_question(&command, item, NULL);
    return command;
}

static char *scales_form(const ParameterList *list)
{
    static const char *const names[] = {"REFLENGTH", "REFSPEED", "REFDELTAT"};
    char *command = string_copy("set" ABOUT("The scales of the dimensionless numbers. They have no "
                                            "effect on the solution."));
    for (int k = 0; k < COUNT_OF(names); k++) {
        const ListedParameter *item = parameter_list_find(list, names[k]);
        if (item)
            add_question(&command, item, NULL);
    }
    return command;
}

/* It offers twice the present length. */
static char *longer_form(const ParameterList *list, const Settings *settings)
{
    const bool timed = settings->end_time > 0;
    const ListedParameter *end = parameter_list_find(list, timed ? "FINTIME" : "NSTEPS");
    const ListedParameter *steadiness = parameter_list_find(list, "TOLSTEADY");
    char *command = string_copy(ABOUT("Goes on from the last checkpoint, with the settings as they "
                                      "are now. The end counts from the start of the whole run."));
    if (end) {
        string_append(&command, "set");
        add_question(
            &command, end,
            phrase_format("%.10g", 2 * (timed ? settings->end_time : settings->step_count)).text);
        if (steadiness && settings->steady_tolerance > 0)
            add_question(&command, steadiness, NULL);
        string_append(&command, "; ");
    }
    string_append(&command, "continue" RANKS("") HINT("Leave it empty for as many as last time."));
    return command;
}

bool setting_form_open(Shell *shell, const Draft *draft, const char *name, Error *error)
{
    ParameterList list = parameter_list(draft->session);
    const ListedParameter *item = parameter_list_find(&list, name);
    const bool scales = text_equal(name, "scales"), longer = text_equal(name, "longer");
    char *command = scales   ? scales_form(&list)
                    : longer ? longer_form(&list, &draft->session->settings)
                    : item   ? parameter_form(item)
                             : NULL;
    const bool known = command != NULL;
    if (known)
        shell_ask(shell, scales ? "Reference scales" : longer ? "Run longer" : item->name, command);
    free(command);
    parameter_list_clear(&list);
    return known || error_input(error, NULL, 0,
                                "there is no form '%s'; give scales, longer, or a name that "
                                "'parameters grouped' lists",
                                name);
}
