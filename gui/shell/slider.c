#include "gui/shell/slider.h"

#include <Xm/Form.h>
#include <Xm/Scale.h>

#include "base/memory.h"
#include "gui/shell/widgets.h"

static void on_slide(Widget slider, XtPointer shell, XtPointer event)
{
    (void)slider;
    ((Shell *)shell)->slider_wanted = ((XmScaleCallbackStruct *)event)->value;
}

/* Only the last of the values that a drag has passed is run. */
void slider_run(Shell *shell)
{
    if (shell->slider_wanted == 0)
        return;
    char *command = string_format("%s %d", shell->slider_command, shell->slider_wanted);
    shell->slider_wanted = 0;
    shell_run_quietly(shell, command);
    free(command);
}

void shell_set_slider(Shell *shell, const char *command, int count, int value, const char *label)
{
    free(shell->slider_command);
    shell->slider_command = string_copy(command);
    const bool shown = count > 1;
    if (shown) {
        XtVaSetValues(shell->slider, XmNmaximum, count, XmNvalue, value, NULL);
        widget_set_text(shell->slider_label, XmNlabelString, label);
    }
    if (shown == (bool)XtIsManaged(shell->slider_row))
        return;
    (shown ? XtManageChild : XtUnmanageChild)(shell->slider_row);
    XtVaSetValues(shell->picture, XmNbottomWidget, shown ? shell->slider_row : shell->status, NULL);
}

void slider_create(Shell *shell, Widget form)
{
    Widget row = XtVaCreateWidget("sliderRow", xmFormWidgetClass, form, XmNhorizontalSpacing, 8,
                                  XmNverticalSpacing, 5, NULL);
    shell->slider_label = label_create(row, "sliderLabel", " ");
    XtVaSetValues(shell->slider_label, XmNrightAttachment, XmATTACH_FORM, XmNtopAttachment,
                  XmATTACH_FORM, XmNrecomputeSize, False, XmNwidth, 270, NULL);
    shell->slider = XtVaCreateManagedWidget(
        "slider", xmScaleWidgetClass, row, XmNorientation, XmHORIZONTAL, XmNminimum, 1, XmNvalue, 1,
        XmNscaleMultiple, 1, XmNtraversalOn, False, XmNleftAttachment, XmATTACH_FORM,
        XmNtopAttachment, XmATTACH_FORM, XmNtopOffset, 9, XmNrightAttachment, XmATTACH_WIDGET,
        XmNrightWidget, shell->slider_label, NULL);
    XtAddCallback(shell->slider, XmNdragCallback, on_slide, shell);
    XtAddCallback(shell->slider, XmNvalueChangedCallback, on_slide, shell);
    shell->slider_row = row;
}
