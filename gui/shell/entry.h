/* The field or the choice in which a question is answered, and the memory of earlier answers. */
#ifndef LOBATTO_GUI_SHELL_ENTRY_H
#define LOBATTO_GUI_SHELL_ENTRY_H

#include "gui/question.h"
#include "gui/shell/state.h"

/* Starts zeroed. */
typedef struct {
    Widget widget;
    Widget field;       /* within it; NULL for a menu of choices */
    StringList choices; /* if it has any */
    char *initial;      /* the default */
    char *key;          /* under which it is remembered, or NULL */
} Entry;

/* It shows what is remembered, and calls `changed` with `context` at each later change. */
void entry_create(Entry *entry, Shell *shell, Widget parent, const char *title,
                  const Question *question, XtCallbackProc changed, XtPointer context);
void entry_clear(Entry *entry);

/* The caller frees it. */
char *entry_text(const Entry *entry);
void entry_set(const Entry *entry, const char *text);

/* A menu that shows one of the choices. */
Widget choice_create(Widget parent, const StringList *choices, XtCallbackProc changed,
                     XtPointer context);
int choice_position(Widget choice);
void choice_set(Widget choice, int position);

/* Adds the parts of "one|two|three". */
void choices_split(StringList *choices, const char *text);

/* `recall` gives NULL if nothing is remembered. */
void shell_remember(Shell *shell, const char *key, const char *text);
const char *shell_recall(const Shell *shell, const char *key);

#endif
