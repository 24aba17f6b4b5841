#include "gui/shell/action.h"

#include <Xm/ToggleB.h>

#include "base/memory.h"
#include "gui/shell/widgets.h"

static void on_destroy(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    Action *action = context;
    free(action->label);
    free(action->command);
    free(action->key);
    free(action);
}

void action_attach(Shell *shell, Widget widget, const MenuItem *item, Dialog *dialog,
                   XtCallbackProc act)
{
    Action *action = NEW(Action);
    *action = (Action){shell,
                       string_copy(item->label),
                       item->command ? string_copy(item->command) : NULL,
                       item->key ? string_copy(item->key) : NULL,
                       dialog,
                       false};
    XtVaSetValues(widget, XmNuserData, action, NULL);
    widget_set_text(widget, XmNlabelString, item->label);
    XtAddCallback(widget, XmIsToggleButton(widget) ? XmNvalueChangedCallback : XmNactivateCallback,
                  act, action);
    XtAddCallback(widget, XmNdestroyCallback, on_destroy, action);
}

Action *action_of(Widget widget)
{
    Action *action = NULL;
    XtVaGetValues(widget, XmNuserData, &action, NULL);
    return action;
}

bool action_is_enabled(const Action *action)
{
    const ShellSetup *setup = &action->shell->setup;
    return !setup->is_enabled || setup->is_enabled(setup->context, command_bare(action->command));
}

void buttons_show_state(Shell *shell, Widget parent)
{
    int count = 0;
    WidgetList children = widget_children(parent, &count);
    for (int k = 0; k < count; k++) {
        Action *action = action_of(children[k]);
        if (!action)
            continue;
        const bool enabled = action_is_enabled(action);
        if (enabled != (bool)XtIsSensitive(children[k]))
            XtSetSensitive(children[k], (Boolean)enabled);
        const bool chosen =
            shell->setup.is_chosen &&
            shell->setup.is_chosen(shell->setup.context, command_bare(action->command));
        if (XmIsToggleButton(children[k]))
            XmToggleButtonSetState(children[k], (Boolean)chosen, False);
        else if (chosen != action->chosen)
            widget_set_colour(children[k], XmNbackground, chosen ? "#cfe3fa" : "white");
        action->chosen = chosen;
    }
}
