#include "gui/shell/clipboard.h"

#include <X11/Xatom.h>
#include <string.h>

#include "base/memory.h"

static char **text_for(Widget frame, Atom selection)
{
    Shell *shell = NULL;
    XtVaGetValues(frame, XmNuserData, &shell, NULL);
    return &shell->copied[selection != XA_PRIMARY];
}

/* NOLINTNEXTLINE(readability-non-const-parameter): Xt's signature */
static Boolean convert(Widget frame, Atom *selection, Atom *target, Atom *type, XtPointer *value,
                       unsigned long *length, int *format)
{
    const char *text = *text_for(frame, *selection);
    const Atom kinds[] = {XInternAtom(XtDisplay(frame), "TARGETS", False),
                          XInternAtom(XtDisplay(frame), "UTF8_STRING", False), XA_STRING};
    if (text && *target == kinds[0]) {
        *value = memcpy(XtMalloc(sizeof kinds), kinds, sizeof kinds);
        *type = XA_ATOM;
        *length = COUNT_OF(kinds);
        *format = 32;
        return True;
    }
    if (!text || (*target != kinds[1] && *target != kinds[2]))
        return False;
    *value = XtNewString(text);
    *type = *target;
    *length = strlen(text);
    *format = 8;
    return True;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): Xt's signature */
static void lose(Widget frame, Atom *selection)
{
    char **text = text_for(frame, *selection);
    free(*text);
    *text = NULL;
}

static void own(Shell *shell, Atom selection, const char *text)
{
    XtOwnSelection(shell->frame, selection, XtLastTimestampProcessed(XtDisplay(shell->frame)),
                   convert, lose, NULL);
    char **kept = text_for(shell->frame, selection);
    free(*kept);
    *kept = string_copy(text);
}

void clipboard_select(Shell *shell, const char *text)
{
    own(shell, XA_PRIMARY, text);
}

bool clipboard_copy(Shell *shell)
{
    if (shell->copied[0])
        own(shell, XInternAtom(XtDisplay(shell->frame), "CLIPBOARD", False), shell->copied[0]);
    return shell->copied[0] != NULL;
}
