#include "gui/shell/entry.h"

#include <Xm/ComboBox.h>
#include <Xm/List.h>
#include <Xm/PushB.h>
#include <Xm/RowColumn.h>
#include <Xm/TextF.h>
#include <string.h>

#include "base/memory.h"
#include "gui/shell/widgets.h"
#include "gui/words.h"

enum { LONGEST_MENU = 16, ROWS_OF_LIST = 12 }; /* more choices go in a list that scrolls */

static int position_in(const StringList *list, int step, const char *text)
{
    for (int k = 0; k < list->count; k += step)
        if (strcmp(list->items[k], text) == 0)
            return k;
    return -1;
}

const char *shell_recall(const Shell *shell, const char *key)
{
    const int at = position_in(&shell->remembered, 2, key);
    return at < 0 ? NULL : shell->remembered.items[at + 1];
}

void shell_remember(Shell *shell, const char *key, const char *text)
{
    StringList *all = &shell->remembered;
    const int at = position_in(all, 2, key);
    if (at < 0) {
        string_list_add(all, string_copy(key));
        string_list_add(all, string_copy(text));
    } else {
        free(all->items[at + 1]);
        all->items[at + 1] = string_copy(text);
    }
}

void choices_split(StringList *choices, const char *text)
{
    while (*text) {
        const size_t length = strcspn(text, "|");
        if (length > 0)
            string_list_add(choices, string_format("%.*s", (int)length, text));
        text += length + (text[length] != '\0');
    }
}

Widget choice_create(Widget parent, const StringList *choices, XtCallbackProc changed,
                     XtPointer context)
{
    Widget menu = XmCreatePulldownMenu(parent, "choices", NULL, 0);
    for (int k = 0; k < choices->count; k++) {
        Widget button =
            XtVaCreateManagedWidget(choices->items[k], xmPushButtonWidgetClass, menu, NULL);
        widget_set_text(button, XmNlabelString, choices->items[k]);
        XtAddCallback(button, XmNactivateCallback, changed, context);
    }
    Arg settings[] = {{XmNsubMenuId, (XtArgVal)menu},
                      {XmNmarginWidth, 0},
                      {XmNmarginHeight, 0},
                      {XmNspacing, 0},
                      {XmNnavigationType, XmTAB_GROUP}};
    Widget choice = XmCreateOptionMenu(parent, "choice", settings, COUNT_OF(settings));
    XtUnmanageChild(XmOptionLabelGadget(choice));
    XtManageChild(choice);
    return choice;
}

int choice_position(Widget choice)
{
    Widget chosen = NULL;
    short position = 0;
    XtVaGetValues(choice, XmNmenuHistory, &chosen, NULL);
    if (chosen)
        XtVaGetValues(chosen, XmNpositionIndex, &position, NULL);
    return position;
}

void choice_set(Widget choice, int position)
{
    Widget menu = NULL;
    int count = 0;
    XtVaGetValues(choice, XmNsubMenuId, &menu, NULL);
    XtVaSetValues(choice, XmNmenuHistory, widget_children(menu, &count)[position], NULL);
}

static Widget create_list(Widget parent, const StringList *choices, bool editable)
{
    XmString *items = NEW_ARRAY(XmString, choices->count);
    for (int k = 0; k < choices->count; k++)
        items[k] = XmStringCreateLocalized(choices->items[k]);
    Widget box = XtVaCreateManagedWidget(
        "names", xmComboBoxWidgetClass, parent, XmNcomboBoxType,
        editable ? XmDROP_DOWN_COMBO_BOX : XmDROP_DOWN_LIST, XmNitems, items, XmNitemCount,
        choices->count, XmNvisibleItemCount, clamped(choices->count, 1, ROWS_OF_LIST), NULL);
    for (int k = 0; k < choices->count; k++)
        XmStringFree(items[k]);
    free(items);
    return box;
}

static char *default_of(const Shell *shell, const Question *question, const StringList *choices)
{
    if (question->notes[NOTE_CURRENT])
        return string_copy(question->notes[NOTE_CURRENT]);
    if (question->is_choice || (question->notes[NOTE_FROM] && !*question->rest))
        return string_copy(choices->count > 0 ? choices->items[0] : "");
    char *quoted = string_format("\"%s\"", question->rest);
    StringList words = {0};
    Error error;
    const bool expanded =
        words_split(&words, shell->interpreter, quoted, &error) && words.count == 1;
    char *text = string_copy(expanded ? words.items[0] : question->rest);
    string_list_clear(&words);
    free(quoted);
    return text;
}

/* Typing replaces the default, as in other programs. */
static void on_focus(Widget field, XtPointer context, XtPointer event)
{
    (void)context, (void)event;
    XmTextFieldSetSelection(field, 0, XmTextFieldGetLastPosition(field),
                            XtLastTimestampProcessed(XtDisplay(field)));
}

void entry_create(Entry *entry, Shell *shell, Widget parent, const char *title,
                  const Question *question, XtCallbackProc changed, XtPointer context)
{
    const char *list = question->notes[question->notes[NOTE_FROM] ? NOTE_FROM : NOTE_SUGGEST];
    const bool closed = question->is_choice || question->notes[NOTE_FROM];
    if (question->is_choice)
        choices_split(&entry->choices, question->rest);
    if (list && shell->setup.choices)
        shell->setup.choices(shell->setup.context, list, &entry->choices);
    if (entry->choices.count == 0) {
        entry->widget = entry->field = field_create(parent, "field");
        XtSetSensitive(entry->field, (Boolean)!closed);
    } else if (closed && entry->choices.count <= LONGEST_MENU) {
        entry->widget = choice_create(parent, &entry->choices, changed, context);
    } else {
        entry->widget = create_list(parent, &entry->choices, !closed);
        entry->field = XtNameToWidget(entry->widget, "Text");
        field_prepare(entry->field);
    }
    entry->initial = default_of(shell, question, &entry->choices);
    if (closed && position_in(&entry->choices, 1, entry->initial) < 0) {
        free(entry->initial);
        entry->initial = string_copy(entry->choices.count > 0 ? entry->choices.items[0] : "");
    }
    if (!question->notes[NOTE_CURRENT])
        entry->key =
            string_format("%s\n%s\n%s", title, question->label, closed ? "" : entry->initial);
    const char *earlier = entry->key ? shell_recall(shell, entry->key) : NULL;
    const bool holds = earlier && (!closed || position_in(&entry->choices, 1, earlier) >= 0);
    entry_set(entry, holds ? earlier : entry->initial);
    if (entry->field)
        XtAddCallback(entry->field, XmNvalueChangedCallback, changed, context);
    if (entry->field && !closed)
        XtAddCallback(entry->field, XmNfocusCallback, on_focus, NULL);
}

void entry_clear(Entry *entry)
{
    string_list_clear(&entry->choices);
    free(entry->initial);
    free(entry->key);
}

char *entry_text(const Entry *entry)
{
    return entry->field ? field_text(entry->field)
                        : string_copy(entry->choices.items[choice_position(entry->widget)]);
}

void entry_set(const Entry *entry, const char *text)
{
    const int position = position_in(&entry->choices, 1, text);
    if (entry->field && position >= 0)
        XtVaSetValues(entry->widget, XmNselectedPosition, position, NULL);
    if (entry->field)
        XmTextFieldSetString(entry->field, (char *)text);
    else
        choice_set(entry->widget, larger(0, position));
}
