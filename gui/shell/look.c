#include "gui/shell/look.h"

#include <X11/Xatom.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"

/* A user's own X resources, for class Lobatto, override these. ~N is N units, put in as pixels. */
static const char *const LOOK[] = {
    "*renderTable: plain",
    "*fontType: FONT_IS_XFT",
    "*fontName: DejaVu Sans",
    "*fontSize: 10",
    "*command*fontName: DejaVu Sans Mono",
    "*heading*fontStyle: Bold",
    "*heading*fontSize: 9",
    "*background: #f6f8fa",
    "*foreground: #1f2328",
    "*topShadowColor: #d0d7de",
    "*bottomShadowColor: #d0d7de",
    "*highlightColor: #0969da",
    "*armColor: #cfe3fa",
    "*selectColor: #0969da",
    "*troughColor: #e6eaee",
    "*shadowThickness: ~1",
    "*highlightThickness: 0",
    "*enableEtchedInMenu: True",
    "*enableThinThickness: True",
    "*dragInitiatorProtocolStyle: DRAG_NONE",
    "*dragReceiverProtocolStyle: DRAG_NONE",
    "*XmForm.shadowThickness: 0",
    "*XmPushButton.marginWidth: ~9",
    "*XmPushButton.marginHeight: ~4",
    "*XmPushButton.background: white",
    "*XmCascadeButton.marginWidth: ~9",
    "*XmCascadeButton.marginHeight: ~4",
    "*XmToggleButton.marginWidth: ~9",
    "*XmToggleButton.marginHeight: ~4",
    "*XmMenuShell*background: white",
    "*XmSeparator.separatorType: SINGLE_LINE",
    "*XmSeparator.foreground: #d0d7de",
    "*XmText.background: white",
    "*XmTextField.background: white",
    "*XmTextField.highlightThickness: ~1",
    "*XmTextField.marginHeight: ~4",
    "*XmList.background: white",
    "*XmList.selectColor: #cfe3fa",
    "*XmScrollBar.traversalOn: False",
    "*XmScrollBar.showArrows: NONE",
    "*XmScrollBar.shadowThickness: 0",
    "*XmScrollBar.background: #b6bfc9",
    "*XmScrolledWindow.spacing: 0",
    "*VertScrollBar.width: ~11",
    "*HorScrollBar.height: ~11",
    "*slider.sliderVisual: FOREGROUND",
    "*slider.sliderMark: NONE",
    "*slider*foreground: #0969da",
    "*slider.scaleHeight: ~12",
    "*slider.sliderSize: ~30",
    "*menus.shadowThickness: 0",
    "*panel.XmPushButton.marginHeight: ~3",
    "*panel.marginWidth: ~8",
    "*panelFrame.shadowThickness: 0",
    "*picture.background: white",
    "*status.foreground: #57606a",
    "*status.marginWidth: ~8",
    "*status.marginHeight: ~4",
    "*heading.foreground: #57606a",
    "*heading.marginHeight: ~5",
    "*complaint.foreground: #cf222e",
    "*complaint*fontName: DejaVu Sans Mono", /* so that a caret lines up */
    "*complaint*fontSize: 9",
    "*panel.spacing: ~1",
    "*XmLabel.marginWidth: ~2",
    "*XmLabel.marginHeight: ~2",
    "*XmToggleButton.indicatorSize: ~13",
    "*XmToggleButton.spacing: ~4",
    "*XmTextField.marginWidth: ~5",
    "*XmTextField.verifyBell: False",
    "*XmDrawingArea.shadowThickness: 0",
    "*XmComboBox.marginWidth: 0",
    "*XmComboBox.marginHeight: 0",
    "*XmComboBox.arrowSize: ~14",
    "*XmComboBox.background: white",
    "*XmFileSelectionBox.marginWidth: ~10",
    "*XmFileSelectionBox.marginHeight: ~10",
    "*XmList.listMarginWidth: ~4",
    "*XmList.listSpacing: ~2",
    "*dialog.buttons.XmPushButton.highlightThickness: ~1",
    "*rowsFrame.shadowThickness: 0",
    "*dialog.topShadowColor: #8c959f",
    "*dialog.bottomShadowColor: #8c959f",
    "*files.topShadowColor: #8c959f",
    "*files.bottomShadowColor: #8c959f",
    "*names.topShadowColor: #6e7781",
    "*names.bottomShadowColor: #6e7781",
    "*names.Text.shadowThickness: 0",
    "*OptionButton.topShadowColor: #6e7781",
    "*OptionButton.bottomShadowColor: #6e7781",
    "*OptionButton.highlightThickness: ~1",
    "*sash.background: #e6eaee",
    "*title*fontStyle: Bold",
    "*hint.foreground: #57606a",
    "*hint*fontSize: 9",
    "*unit.foreground: #57606a",
    "*preview.foreground: #0550ae",
    "*preview*fontSize: 9",
};

static const char *const LOOK_IF_LOW[] = {
    "*XmCascadeButton.marginHeight: ~2", "*XmToggleButton.marginHeight: ~2",
    "*XmPushButton.marginHeight: ~3",    "*panel.XmPushButton.marginHeight: ~2",
    "*heading.marginHeight: ~3",         "*status.marginHeight: ~2",
    "*XmTextField.marginHeight: ~3"};

static const double PLAIN_DPI = 96, SMALLEST_SCREEN[2] = {800, 600};

static double number_or_zero(const char *text)
{
    const double value = text ? strtod(text, NULL) : 0;
    return isfinite(value) && value > 0 ? value : 0;
}

static double find_scale(Display *display, Place screen, double dpi)
{
    double scale = number_or_zero(getenv("LOBATTO_SCALE"));
    if (scale == 0)
        scale = number_or_zero(XGetDefault(display, "Xft", "dpi")) / PLAIN_DPI;
    /* Most servers report 96 dpi whatever the monitor, so its rows count as well. */
    if (scale == 0)
        scale =
            fmax(round(4 * dpi / PLAIN_DPI) / 4, floor(fmin(screen.width, screen.height) / 1000));
    const double room = fmin(screen.width / SMALLEST_SCREEN[0], screen.height / SMALLEST_SCREEN[1]);
    return fmax(1, fmin(scale, room));
}

/* A window manager adds a frame, and a desktop has bars, of which it may tell. */
static Place find_room(const Shell *shell, Display *display)
{
    Place room = shell->screen;
    XWindowAttributes root;
    if (!XGetWindowAttributes(display, DefaultRootWindow(display), &root) ||
        !(root.all_event_masks & SubstructureRedirectMask))
        return room;
    Atom type = None;
    int format = 0;
    unsigned long count = 0, more = 0;
    unsigned char *bytes = NULL;
    XGetWindowProperty(display, root.root, XInternAtom(display, "_NET_WORKAREA", False), 0, 4,
                       False, XA_CARDINAL, &type, &format, &count, &more, &bytes);
    const long *area = (const long *)bytes;
    if (area && format == 32 && count == 4 && area[2] > room.width / 2 && area[3] > room.height / 2)
        room = (Place){(int)area[0], (int)area[1], (int)area[2], (int)area[3]};
    XFree(bytes);
    const int edge = pixels(shell, 6), title = pixels(shell, 32);
    return (Place){room.x + edge, room.y + title, room.width - 2 * edge,
                   room.height - title - edge};
}

static void put_lines(const Shell *shell, XrmDatabase *database, const char *const *lines,
                      int count)
{
    for (int k = 0; k < count; k++) {
        const char *mark = strchr(lines[k], '~');
        const Phrase line = mark ? phrase_format("%.*s%d", (int)(mark - lines[k]), lines[k],
                                                 pixels(shell, number_or_zero(mark + 1)))
                                 : phrase_format("%s", lines[k]);
        XrmPutLineResource(database, line.text);
    }
}

void look_choose(Shell *shell, Display *display)
{
    Screen *screen = DefaultScreenOfDisplay(display);
    shell->screen = (Place){0, 0, WidthOfScreen(screen), HeightOfScreen(screen)};
    const double dpi = 25.4 * shell->screen.width / larger(1, WidthMMOfScreen(screen));
    shell->scale = find_scale(display, shell->screen, dpi);
    shell->room = find_room(shell, display);
    XrmDatabase ours = NULL, all = XtDatabase(display);
    put_lines(shell, &ours, LOOK, COUNT_OF(LOOK));
    if (screen_is_low(shell))
        put_lines(shell, &ours, LOOK_IF_LOW, COUNT_OF(LOOK_IF_LOW));
    XrmCombineDatabase(ours, &all, False);
    /* Xft sizes the fonts by this, and they must grow as the rest does. */
    XrmPutLineResource(&all, phrase_format("Xft.dpi: %g", PLAIN_DPI * shell->scale).text);
}
