#include "gui/shell/menu.h"

#include <Xm/CascadeB.h>
#include <Xm/PushB.h>
#include <Xm/RowColumn.h>
#include <Xm/Separator.h>
#include <Xm/ToggleB.h>
#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "gui/shell/action.h"
#include "gui/shell/dialog.h"
#include "gui/shell/widgets.h"

static void on_action(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    const Action *action = context;
    if (action->dialog)
        dialog_close(action->dialog);
    if (action->command)
        shell_ask(action->shell, action->label, action->command);
}

void buttons_fill(Shell *shell, Widget parent, const MenuItem *items)
{
    for (; items && items->label; items++) {
        if (strcmp(items->label, "-") == 0)
            label_create(parent, "gap", " ");
        else if (!items->command)
            label_create(parent, "heading", items->label);
        else
            action_attach(shell,
                          XtVaCreateManagedWidget("button", xmPushButtonWidgetClass, parent,
                                                  XmNtraversalOn, False, NULL),
                          items, NULL, on_action);
    }
}

char *buttons_signature(const MenuItem *items)
{
    char *signature = string_copy("");
    for (; items && items->label; items++)
        string_append(&signature, "%s\n%s\n", items->label, items->command ? items->command : "");
    return signature;
}

void shell_choose(Shell *shell, const char *question, const MenuItem *answers)
{
    Dialog *dialog = dialog_create(shell);
    for (; answers->label; answers++)
        action_attach(shell, dialog_button(dialog, "button", ""), answers, dialog, on_action);
    dialog_show_question(dialog, question);
}

static void on_menu_shown(Widget menu, XtPointer shell, XtPointer event)
{
    (void)event;
    buttons_show_state(shell, menu);
}

static void add_entry(Shell *shell, Widget menu, const MenuItem *item)
{
    Widget entry = XtVaCreateManagedWidget("entry", xmToggleButtonWidgetClass, menu, XmNindicatorOn,
                                           XmINDICATOR_CHECK, XmNvisibleWhenOff, False, NULL);
    action_attach(shell, entry, item, NULL, on_action);
    if (!item->key)
        return;
    widget_set_text(entry, XmNacceleratorText, item->key);
    shell->shortcuts = memory_grow(shell->shortcuts, (size_t)shell->shortcut_count, sizeof(Widget));
    shell->shortcuts[shell->shortcut_count++] = entry;
}

static void add_menu(Shell *shell, Widget parent, const MenuItem *item)
{
    static const MenuItem panes[] = {
        SEPARATOR,
        KEYED("Search help", "pane help", "Ctrl+F"),
        KEYED("Log of the run", "pane log", "Ctrl+L"),
        ITEM("Close help or log", "pane close"),
        ITEM("Lines of messages...",
             "pane messages <Lines=12>" HINT("You can also drag the bar above the messages.")),
        {0}};
    Widget menu = XmCreatePulldownMenu(parent, "menu", NULL, 0);
    menu_bar_fill(shell, menu, item->items);
    if (strcmp(item->label, "Help") == 0)
        menu_bar_fill(shell, menu, panes);
    const int columns = 1 + widget_wish(menu).height / shell->screen.height;
    if (columns > 1)
        XtVaSetValues(menu, XmNpacking, XmPACK_COLUMN, XmNnumColumns, columns, NULL);
    XtAddCallback(menu, XmNmapCallback, on_menu_shown, shell);
    Widget cascade = XtVaCreateManagedWidget("cascade", xmCascadeButtonWidgetClass, parent,
                                             XmNsubMenuId, menu, NULL);
    widget_set_text(cascade, XmNlabelString, item->label);
}

void menu_bar_fill(Shell *shell, Widget bar, const MenuItem *menus)
{
    for (const MenuItem *item = menus; item->label; item++) {
        if (item->items)
            add_menu(shell, bar, item);
        else if (item->command)
            add_entry(shell, bar, item);
        else
            XtVaCreateManagedWidget("separator", xmSeparatorWidgetClass, bar, NULL);
    }
}
