/* Menus, buttons and labels, made from tables of commands. */
#include "gui/shell_parts.h"

#include <Xm/CascadeB.h>
#include <Xm/Label.h>
#include <Xm/PushB.h>
#include <Xm/RowColumn.h>
#include <Xm/Separator.h>
#include <Xm/ToggleB.h>
#include <string.h>

#include "base/memory.h"

/* Belongs to its widget. */
typedef struct {
    Shell *shell;
    char *label, *command;
    Widget dialog;
    bool chosen;
} Action;

void widget_set_text(Widget widget, const char *resource, const char *text)
{
    XmString string = XmStringCreateLocalized((char *)text);
    XtVaSetValues(widget, resource, string, NULL);
    XmStringFree(string);
}

void widget_set_colour(Widget widget, const char *resource, const char *colour)
{
    XtVaSetValues(widget, XtVaTypedArg, resource, XmRString, colour, (int)strlen(colour) + 1, NULL);
}

Widget label_create(Widget parent, const char *name, const char *text)
{
    Widget label = XtVaCreateManagedWidget(name, xmLabelWidgetClass, parent, XmNalignment,
                                           XmALIGNMENT_BEGINNING, XmNshadowThickness, 0, NULL);
    widget_set_text(label, XmNlabelString, text);
    return label;
}

static void on_action(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    const Action *action = context;
    if (action->dialog)
        XtDestroyWidget(XtParent(action->dialog));
    if (action->command)
        shell_ask(action->shell, action->label, action->command);
}

static void on_destroy(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    Action *action = context;
    free(action->label);
    free(action->command);
    free(action);
}

static void attach(Shell *shell, Widget widget, const MenuItem *item, Widget dialog)
{
    Action *action = NEW(Action);
    *action = (Action){shell, string_copy(item->label),
                       item->command ? string_copy(item->command) : NULL, dialog, false};
    XtVaSetValues(widget, XmNuserData, action, NULL);
    widget_set_text(widget, XmNlabelString, item->label);
    XtAddCallback(widget, XmIsToggleButton(widget) ? XmNvalueChangedCallback : XmNactivateCallback,
                  on_action, action);
    XtAddCallback(widget, XmNdestroyCallback, on_destroy, action);
}

Widget button_create(Shell *shell, Widget parent, const MenuItem *item, Widget dialog)
{
    Widget button = XtVaCreateManagedWidget("button", xmPushButtonWidgetClass, parent,
                                            XmNtraversalOn, dialog != NULL, NULL);
    attach(shell, button, item, dialog);
    return button;
}

void buttons_fill(Shell *shell, Widget parent, const MenuItem *items)
{
    for (; items && items->label; items++) {
        if (strcmp(items->label, "-") == 0)
            label_create(parent, "gap", " ");
        else if (!items->command)
            label_create(parent, "heading", items->label);
        else
            button_create(shell, parent, items, NULL);
    }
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

static void on_menu_shown(Widget menu, XtPointer shell, XtPointer event)
{
    (void)event;
    buttons_show_chosen(shell, menu);
}

static void set_shortcut(Widget widget, const char *key)
{
    const char *plus = strrchr(key, '+');
    char *translation = string_format("%s%s<Key>%s", strstr(key, "Ctrl+") ? "Ctrl " : "",
                                      strstr(key, "Shift+") ? "Shift" : "", plus ? plus + 1 : key);
    XtVaSetValues(widget, XmNaccelerator, translation, NULL);
    widget_set_text(widget, XmNacceleratorText, key);
    free(translation);
}

static void add_entry(Shell *shell, Widget menu, const MenuItem *item)
{
    Widget entry = XtVaCreateManagedWidget("entry", xmToggleButtonWidgetClass, menu, XmNindicatorOn,
                                           XmINDICATOR_CHECK, XmNindicatorSize, 13,
                                           XmNvisibleWhenOff, False, NULL);
    attach(shell, entry, item, NULL);
    if (item->key)
        set_shortcut(entry, item->key);
}

void menu_bar_fill(Shell *shell, Widget bar, const MenuItem *menus)
{
    for (const MenuItem *item = menus; item->label; item++) {
        if (item->items) {
            Widget menu = XmCreatePulldownMenu(bar, "menu", NULL, 0);
            menu_bar_fill(shell, menu, item->items);
            XtAddCallback(menu, XmNmapCallback, on_menu_shown, shell);
            Widget cascade = XtVaCreateManagedWidget("cascade", xmCascadeButtonWidgetClass, bar,
                                                     XmNsubMenuId, menu, NULL);
            widget_set_text(cascade, XmNlabelString, item->label);
        } else if (item->command) {
            add_entry(shell, bar, item);
        } else {
            XtVaCreateManagedWidget("separator", xmSeparatorWidgetClass, bar, NULL);
        }
    }
}
