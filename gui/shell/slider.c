#include "gui/shell/slider.h"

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
    if (shown == shell->has_slider)
        return;
    shell->has_slider = shown;
    shell->arrange(shell);
}

int slider_height(const Shell *shell)
{
    return shell->has_slider ? pixels(shell, 26) : 0;
}

void slider_place(Shell *shell, Place place)
{
    const int margin = pixels(shell, 8),
              label = clamped(pixels(shell, 270), 1, place.width * 2 / 3);
    const int height = place.height > 0 ? widget_wish(shell->slider).height : 0;
    widget_place(shell->slider, (Place){place.x + margin, place.y + (place.height - height) / 2,
                                        place.width - label - 2 * margin, height});
    widget_place(shell->slider_label,
                 (Place){place.x + place.width - label, place.y, label, place.height});
}

void slider_create(Shell *shell)
{
    shell->slider_label = label_create(shell->frame, "sliderLabel", " ");
    XtVaSetValues(shell->slider_label, XmNrecomputeSize, False, NULL);
    shell->slider = XtVaCreateManagedWidget("slider", xmScaleWidgetClass, shell->frame,
                                            XmNorientation, XmHORIZONTAL, XmNminimum, 1, XmNvalue,
                                            1, XmNscaleMultiple, 1, XmNtraversalOn, False, NULL);
    XtAddCallback(shell->slider, XmNdragCallback, on_slide, shell);
    XtAddCallback(shell->slider, XmNvalueChangedCallback, on_slide, shell);
}
