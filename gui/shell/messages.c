#include "gui/shell/messages.h"

#include <Xm/Text.h>

#include "base/memory.h"

enum { MESSAGES_KEPT = 200000 }; /* characters */

void shell_say(void *context, const char *line)
{
    Widget messages = ((Shell *)context)->messages;
    if (XmTextGetLastPosition(messages) > MESSAGES_KEPT)
        XmTextReplace(messages, 0, MESSAGES_KEPT / 2, "");
    const XmTextPosition end = XmTextGetLastPosition(messages);
    char *text = string_format("%s%s", end > 0 ? "\n" : "", line);
    XmTextInsert(messages, end, text);
    XmTextShowPosition(messages, XmTextGetLastPosition(messages));
    free(text);
}

Widget messages_create(Widget form)
{
    Arg settings[] = {{XmNeditMode, XmMULTI_LINE_EDIT},
                      {XmNeditable, False},
                      {XmNrows, 5},
                      {XmNwordWrap, True},
                      {XmNscrollHorizontal, False},
                      {XmNcursorPositionVisible, False},
                      {XmNtraversalOn, False},
                      {XmNmarginWidth, 8}};
    Widget messages = XmCreateScrolledText(form, "messages", settings, COUNT_OF(settings));
    XtManageChild(messages);
    return messages;
}
