#include "gui/shell/file_dialog.h"

#include <Xm/FileSB.h>
#include <Xm/RowColumn.h>
#include <Xm/TextF.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "gui/append.h"
#include "gui/shell/consent.h"
#include "gui/shell/dialog.h"
#include "gui/shell/entry.h"
#include "gui/shell/widgets.h"

/* Belongs to its dialog. */
typedef struct {
    Dialog *dialog;
    Questions *questions;
    char *title;         /* under which the format is remembered */
    StringList patterns; /* such as *.png */
    Widget name, format; /* the latter is NULL if there is one pattern */
} FileDialog;

bool asks_for_file(const Questions *questions)
{
    const Question *first = questions->questions;
    return questions->count == 1 && first->is_choice &&
           (strcmp(first->label, "open") == 0 || strcmp(first->label, "save") == 0);
}

static const char *pattern_of(const FileDialog *files)
{
    return files->patterns.items[files->format ? choice_position(files->format) : 0];
}

static bool has_known_extension(const FileDialog *files, const char *name)
{
    for (int k = 0; *path_extension(name) && k < files->patterns.count; k++)
        if (text_equal(path_extension(name), path_extension(files->patterns.items[k])))
            return true;
    return false;
}

/* The name that was typed stays, with the new format's extension. */
static void on_format(Widget button, XtPointer context, XtPointer event)
{
    (void)event;
    const FileDialog *files = context;
    short position = 0;
    XtVaGetValues(button, XmNpositionIndex, &position, NULL);
    const char *pattern = files->patterns.items[position];
    char *name = field_text(files->name);
    widget_set_text(files->dialog->board, XmNpattern, pattern);
    if (has_known_extension(files, name)) {
        *strrchr(name, '.') = '\0';
        string_append(&name, "%s", path_extension(pattern));
    }
    XmTextFieldSetString(files->name, name);
    free(name);
}

/* In a name such as re0.5 the digits are no extension. */
static bool lacks_extension(const char *path)
{
    const char *extension = path_extension(path);
    return !*extension || !text_is_letter(extension[1]);
}

static void on_chosen(Widget board, XtPointer context, XtPointer event)
{
    const FileDialog *files = context;
    Shell *shell = files->dialog->shell;
    char *path = motif_string_text(((XmFileSelectionBoxCallbackStruct *)event)->value);
    if (path_exists(path) && !path_is_file(path) && *files->questions->questions->label == 's') {
        widget_set_text(board, XmNdirectory, path);
        free(path);
        return;
    }
    if (*files->questions->questions->label == 's' && lacks_extension(path))
        string_append(&path, "%s", path_extension(pattern_of(files)));
    shell_remember(shell, files->title, pattern_of(files));
    char *command = questions_answer(files->questions, &path, &shell->failure);
    dialog_close(files->dialog);
    shell_run_chosen(shell, command, 0);
    free(command);
    free(path);
}

static void on_destroyed(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    FileDialog *files = context;
    questions_destroy(files->questions);
    string_list_clear(&files->patterns);
    free(files->title);
    free(files);
}

static char *format_name(const char *pattern)
{
    static const char *const names[][2] = {
        {"*.png", "PNG image"},    {"*.pdf", "PDF"},
        {"*.svg", "SVG"},          {"*.eps", "Encapsulated PostScript"},
        {"*.ps", "PostScript"},    {"*.mp4", "MP4 video"},
        {"*.gif", "Animated GIF"}, {"*", "All files"}};
    for (int k = 0; k < COUNT_OF(names); k++)
        if (strcmp(pattern, names[k][0]) == 0)
            return string_format("%s (%s)", names[k][1], pattern);
    return string_copy(pattern);
}

static void add_formats(FileDialog *files)
{
    const char *earlier = shell_recall(files->dialog->shell, files->title);
    StringList names = {0};
    int position = 0;
    for (int k = 0; k < files->patterns.count; k++) {
        string_list_add(&names, format_name(files->patterns.items[k]));
        position = earlier && strcmp(earlier, files->patterns.items[k]) == 0 ? k : position;
    }
    Widget row = XtVaCreateManagedWidget("format", xmRowColumnWidgetClass, files->dialog->board,
                                         XmNorientation, XmHORIZONTAL, XmNmarginWidth, 0, NULL);
    label_create(row, "question", "Format");
    files->format = choice_create(row, &names, on_format, files);
    choice_set(files->format, position);
    string_list_clear(&names);
}

void file_dialog_open(Shell *shell, const char *title, Questions *questions)
{
    Arg settings[] = {{XmNpathMode, XmPATH_MODE_RELATIVE},
                      {XmNfileFilterStyle, XmFILTER_HIDDEN_FILES},
                      {XmNresizePolicy, XmRESIZE_NONE}};
    Widget board = XmCreateFileSelectionDialog(shell->top, "files", settings, COUNT_OF(settings));
    FileDialog *files = NEW(FileDialog);
    *files = (FileDialog){.dialog = dialog_adopt(shell, board, title),
                          .questions = questions,
                          .title = string_copy(title),
                          .name = XtNameToWidget(board, "Text")};
    questions->questions->kind = ANSWER_TEXT;
    choices_split(&files->patterns, *questions->questions->rest ? questions->questions->rest : "*");
    if (files->patterns.count > 1)
        add_formats(files);
    widget_set_text(board, XmNpattern, pattern_of(files));
    widget_set_text(board, XmNselectionLabelString, title);
    XtUnmanageChild(XtNameToWidget(board, "Help"));
    int count = 0;
    WidgetList children = widget_children(board, &count);
    for (int k = 0; k < count; k++)
        if (XmIsTextField(children[k]))
            field_prepare(children[k]);
    XtAddCallback(board, XmNokCallback, on_chosen, files);
    XtAddCallback(board, XmNcancelCallback, dialog_on_cancel, files->dialog);
    XtAddCallback(board, XmNdestroyCallback, on_destroyed, files);
    dialog_show(files->dialog, pixels(shell, 600), pixels(shell, 480), false);
    XmProcessTraversal(files->name, XmTRAVERSE_CURRENT);
}
