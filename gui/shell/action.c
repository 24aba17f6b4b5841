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
    free(action);
}

void action_attach(Shell *shell, Widget widget, const MenuItem *item, Widget dialog,
                   XtCallbackProc act)
{
    Action *action = NEW(Action);
    *action = (Action){shell, string_copy(item->label),
                       item->command ? string_copy(item->command) : NULL, dialog, false};
    XtVaSetValues(widget, XmNuserData, action, NULL);
    widget_set_text(widget, XmNlabelString, item->label);
    XtAddCallback(widget, XmIsToggleButton(widget) ? XmNvalueChangedCallback : XmNactivateCallback,
                  act, action);
    XtAddCallback(widget, XmNdestroyCallback, on_destroy, action);
}

void buttons_show_chosen(Shell *shell, Widget parent)
{
    WidgetList children = NULL;
    Cardinal count = 0;
    XtVaGetValues(parent, XmNchildren, &children, XmNnumChildren, &count, NULL);
    for (Cardinal k = 0; k < count; k++) {
        Action *action = NULL;
        XtVaGetValues(children[k], XmNuserData, &action, NULL);
        if (!action)
            continue;
        const bool chosen =
            shell->setup.is_chosen && shell->setup.is_chosen(shell->setup.context, action->command);
        if (XmIsToggleButton(children[k]))
            XmToggleButtonSetState(children[k], (Boolean)chosen, False);
        else if (chosen != action->chosen)
            widget_set_colour(children[k], XmNbackground, chosen ? "#cfe3fa" : "white");
        action->chosen = chosen;
    }
}
