#include "gui/shell/menu.h"

#include <Xm/CascadeB.h>
#include <Xm/PushB.h>
#include <Xm/RowColumn.h>
#include <Xm/Separator.h>
#include <Xm/ToggleB.h>
#include <string.h>

#include "base/memory.h"
#include "gui/shell/action.h"
#include "gui/shell/dialog.h"
#include "gui/shell/widgets.h"

static void on_action(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    const Action *action = context;
    if (action->dialog)
        XtDestroyWidget(XtParent(action->dialog));
    if (action->command)
        shell_ask(action->shell, action->label, action->command);
}

/* A button that closes `dialog`, unless that is NULL, and then acts as a menu item. */
static Widget button_create(Shell *shell, Widget parent, const MenuItem *item, Widget dialog)
{
    Widget button = XtVaCreateManagedWidget("button", xmPushButtonWidgetClass, parent,
                                            XmNtraversalOn, dialog != NULL, NULL);
    action_attach(shell, button, item, dialog, on_action);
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

void shell_choose(Shell *shell, const char *question, const MenuItem *answers)
{
    Widget dialog = NULL;
    Widget row = dialog_button_row(dialog_column(shell, question, &dialog));
    Widget first = button_create(shell, row, answers++, dialog);
    for (; answers->label; answers++)
        button_create(shell, row, answers, dialog);
    dialog_show_question(dialog, first, dialog_button(row, "Cancel"));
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
    action_attach(shell, entry, item, NULL, on_action);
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
