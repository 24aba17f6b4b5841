#include "gui/shell/form.h"

#include <Xm/ScrolledW.h>
#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "gui/shell/action.h"
#include "gui/shell/consent.h"
#include "gui/shell/dialog.h"
#include "gui/shell/entry.h"
#include "gui/shell/file_dialog.h"
#include "gui/shell/widgets.h"

static const double FIELD_WIDTH = 190, WIDEST_LABEL = 210, NARROWEST = 330, GAP = 6, BAR_WIDTH = 14;

/* Belongs to its dialog. From the top, that has the title, the rows, the buttons and the line that
 * answers, which comes last so that it can grow and move nothing. */
struct Form {
    Shell *shell;
    Dialog *dialog;
    Questions *questions;
    Entry *entries; /* [questions->count] */
    Widget frame, rows, complaint, preview;
    int top, width, rows_height, answer_height;
    bool changed; /* since the latest preview */
    bool touched; /* by the user, at all */
};

static void on_change(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    Form *form = context;
    form->changed = form->touched = true;
}

static void leave_room(Shell *shell, int covered)
{
    if (covered == shell->covered)
        return;
    shell->covered = covered;
    shell->arrange(shell);
}

/* The picture moves out from under the form, so that all of a preview is seen. */
static void uncover_picture(const Form *form)
{
    const Place window = widget_on_screen(form->shell->frame),
                own = widget_on_screen(form->dialog->board);
    const int covered = own.x + own.width - window.x;
    if (covered > form->shell->panel_width && covered < window.width * 2 / 3)
        leave_room(form->shell, covered);
}

static void end_preview(Form *form)
{
    Shell *shell = form->shell;
    if (shell->form != form)
        return;
    shell->form = NULL;
    if (!shell->setup.preview || shell->quitting)
        return;
    leave_room(shell, 0);
    shell->setup.preview(shell->setup.context, NULL, &(Phrase){""}, &(Error){0});
    shell_redraw_overlay(shell);
}

static void on_destroyed(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    Form *form = context;
    end_preview(form);
    for (int k = 0; k < form->questions->count; k++)
        entry_clear(&form->entries[k]);
    free(form->entries);
    questions_destroy(form->questions);
    free(form);
}

/* NULL if an entry does not fit its question. */
static char *completed_command(const Form *form, Error *error)
{
    StringList texts = {0};
    for (int k = 0; k < form->questions->count; k++)
        string_list_add(&texts, entry_text(&form->entries[k]));
    char *command = questions_answer(form->questions, texts.items, error);
    string_list_clear(&texts);
    return command;
}

/* Places what lies under the title, and returns the dialog's height. The rows keep their size, and
 * scroll if they must. */
static int arrange(Form *form)
{
    const Shell *shell = form->shell;
    const int margin = pixels(shell, DIALOG_MARGIN), gap = pixels(shell, GAP);
    Place buttons = dialog_place_buttons(form->dialog, (Place){margin, 0, form->width, 0});
    const int spare = shell->room.height - form->top - buttons.height - 2 * gap - margin;
    if (form->rows_height > spare - form->answer_height)
        form->answer_height = larger(form->answer_height, pixels(shell, 36));
    const int shown = clamped(spare - form->answer_height, pixels(shell, 60), INT_MAX);
    const Place frame = {margin, form->top, form->width + pixels(shell, BAR_WIDTH),
                         shown < form->rows_height ? shown : form->rows_height};
    widget_place(form->frame, frame);
    buttons.y = frame.y + frame.height + gap;
    widget_place(form->dialog->buttons, buttons);
    const Place answer = {margin, buttons.y + buttons.height + gap, form->width,
                          larger(1, form->answer_height)};
    widget_place(form->complaint, answer);
    widget_place(form->preview, answer);
    return answer.y + answer.height + margin - gap;
}

static void show_answer(Form *form, const char *text, bool complains)
{
    Widget label = complains ? form->complaint : form->preview;
    XtUnmanageChild(complains ? form->preview : form->complaint);
    (*text ? XtManageChild : XtUnmanageChild)(label);
    const int height = *text ? label_wrap(label, text, form->width) : 0;
    if (height <= form->answer_height)
        return;
    form->answer_height = height;
    dialog_set_height(form->dialog, arrange(form));
}

void form_update(Shell *shell)
{
    Form *form = shell->form;
    if (!form || !form->changed)
        return;
    form->changed = false;
    Error error, unused;
    Phrase line = {""};
    char *command = completed_command(form, &error);
    char *first = entry_text(&form->entries[0]);
    /* An entry that is yet to be typed is no mistake. */
    const bool awaits = !*first || (!command && !form->touched);
    free(first);
    bool fits = command != NULL;
    if (shell->setup.preview) {
        fits &= shell->setup.preview(shell->setup.context, command ? command_bare(command) : NULL,
                                     &line, command ? &error : &unused);
        shell_redraw_overlay(shell);
    }
    free(command);
    if (*line.text)
        uncover_picture(form);
    show_answer(form, fits ? line.text : awaits ? "" : error.message, !fits);
}

static void on_accept(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    Form *form = context;
    Shell *shell = form->shell;
    for (int k = 0; k < form->questions->count; k++) {
        char *text = entry_text(&form->entries[k]);
        if (form->entries[k].key)
            shell_remember(shell, form->entries[k].key, text);
        free(text);
    }
    end_preview(form);
    char *command = completed_command(form, &shell->failure);
    if (command && shell_run_chosen(shell, command, 0) != RUN_FAILED) {
        dialog_close(form->dialog);
    } else {
        shell->form = form;
        form->changed = false;
        show_answer(form, shell->failure.message, true);
    }
    free(command);
}

static void on_defaults(Widget widget, XtPointer context, XtPointer event)
{
    const Form *form = context;
    for (int k = 0; k < form->questions->count; k++)
        entry_set(&form->entries[k], form->entries[k].initial);
    on_change(widget, context, event);
}

/* Keys that move to a row out of sight bring it in. */
static void on_hidden_row(Widget frame, XtPointer context, XtPointer event)
{
    const Dimension margin = (Dimension)pixels(((Form *)context)->shell, 30);
    XmScrollVisible(frame, ((XmTraverseObscuredCallbackStruct *)event)->traversal_destination, 0,
                    margin);
}

/* Adds a label at the top of `room`, and returns its height. */
static int add_text(Widget parent, const char *name, const char *text, Place room)
{
    if (!text)
        return 0;
    Widget label = label_create(parent, name, " ");
    XtVaSetValues(label, XmNrecomputeSize, False, NULL);
    room.height = label_wrap(label, text, room.width);
    widget_place(label, room);
    return room.height;
}

static int text_width(Widget parent, const char *name, const char *text)
{
    if (!text)
        return 0;
    Widget label = label_create(parent, name, text);
    const int width = widget_wish(label).width;
    XtUnmanageChild(label);
    XtDestroyWidget(label);
    return width;
}

static char *hint_of(const Question *question)
{
    const char *hint = question->notes[NOTE_HINT], *example = question->notes[NOTE_EXAMPLE];
    char *text = hint ? string_copy(hint) : NULL;
    if (hint && example)
        string_append(&text, strchr(".?:", hint[strlen(hint) - 1]) ? " " : ". ");
    if (example)
        string_append(&text, "Example: %s", example);
    return text;
}

/* `columns` has the widths of label, entry and unit. Returns where the next row begins. */
static int add_row(Form *form, int index, const int columns[3], int y)
{
    const Question *question = &form->questions->questions[index];
    Widget entry = form->entries[index].widget;
    const int gap = pixels(form->shell, GAP), height = widget_wish(entry).height;
    y +=
        add_text(form->rows, "heading", question->notes[NOTE_GROUP], (Place){0, y, form->width, 0});
    Widget label = label_create(form->rows, "question", " ");
    const int tall = larger(height, label_wrap(label, question->label, columns[0]));
    widget_place(label, (Place){0, y, columns[0], tall});
    const int x = columns[0] + gap;
    widget_place(entry, (Place){x, y + (tall - height) / 2, columns[1], height});
    if (question->notes[NOTE_UNIT])
        widget_place(label_create(form->rows, "unit", question->notes[NOTE_UNIT]),
                     (Place){x + columns[1], y, columns[2], tall});
    char *hint = hint_of(question);
    y += tall + add_text(form->rows, "hint", hint, (Place){0, y + tall, form->width, 0});
    free(hint);
    return y + gap;
}

static void add_rows(Form *form, const char *title)
{
    Shell *shell = form->shell;
    const Questions *all = form->questions;
    const int gap = pixels(shell, GAP);
    int columns[3] = {0, pixels(shell, FIELD_WIDTH), 0};
    for (int k = 0; k < all->count; k++) {
        const Question *question = &all->questions[k];
        Entry *entry = &form->entries[k];
        entry_create(entry, shell, form->rows, title, question, on_change, form);
        columns[0] = larger(columns[0], text_width(form->rows, "question", question->label));
        columns[1] = larger(columns[1], entry->field ? 0 : widget_wish(entry->widget).width);
        columns[2] = larger(columns[2], text_width(form->rows, "unit", question->notes[NOTE_UNIT]));
    }
    columns[0] = clamped(columns[0], 1, pixels(shell, WIDEST_LABEL));
    const int others = columns[0] + gap + columns[2];
    form->width = clamped(others + columns[1], pixels(shell, NARROWEST),
                          shell->room.width - 3 * pixels(shell, DIALOG_MARGIN));
    columns[1] = form->width - others;
    for (int k = 0; k < all->count; k++)
        form->rows_height = add_row(form, k, columns, form->rows_height);
    XtVaSetValues(form->rows, XmNwidth, form->width, XmNheight, form->rows_height - gap / 2, NULL);
}

static void add_buttons(Form *form)
{
    Dialog *dialog = form->dialog;
    XtAddCallback(dialog_button(dialog, "OK", "OK"), XmNactivateCallback, on_accept, form);
    XtAddCallback(dialog_button(dialog, "Cancel", "Cancel"), XmNactivateCallback, dialog_on_cancel,
                  dialog);
    bool recalls = false;
    for (int k = 0; k < form->questions->count; k++) {
        char *text = entry_text(&form->entries[k]);
        recalls |= strcmp(text, form->entries[k].initial) != 0;
        free(text);
    }
    if (recalls)
        XtAddCallback(dialog_button(dialog, "button", "Defaults"), XmNactivateCallback, on_defaults,
                      form);
}

static void open_form(Shell *shell, const char *title, Questions *questions)
{
    Form *form = shell->form = NEW(Form);
    *form = (Form){.shell = shell,
                   .dialog = dialog_create(shell),
                   .questions = questions,
                   .entries = NEW_ARRAY(Entry, questions->count),
                   .changed = true};
    Widget board = form->dialog->board;
    XtAddCallback(board, XmNdestroyCallback, on_destroyed, form);
    form->frame = XtVaCreateManagedWidget("rowsFrame", xmScrolledWindowWidgetClass, board,
                                          XmNscrollingPolicy, XmAUTOMATIC, NULL);
    XtAddCallback(form->frame, XmNtraverseObscuredCallback, on_hidden_row, form);
    form->rows = board_create(form->frame, "rows");
    add_rows(form, title);
    add_buttons(form);
    const int margin = pixels(shell, DIALOG_MARGIN), gap = pixels(shell, GAP);
    Place room = {margin, margin - gap / 2, form->width, 0};
    room.y += add_text(board, "title", title, room);
    room.y += add_text(board, "about", questions->about, room);
    form->top = room.y + gap;
    Widget *const answers[] = {&form->complaint, &form->preview};
    for (int k = 0; k < COUNT_OF(answers); k++) {
        *answers[k] = label_create(board, k == 0 ? "complaint" : "preview", " ");
        XtVaSetValues(*answers[k], XmNrecomputeSize, False, NULL);
        XtUnmanageChild(*answers[k]);
    }
    dialog_show(form->dialog, form->width + margin + pixels(shell, BAR_WIDTH + 2), arrange(form),
                shell->setup.preview != NULL);
    XmProcessTraversal(form->entries[0].widget, XmTRAVERSE_CURRENT);
}

void shell_ask(Shell *shell, const char *title, const char *command)
{
    Questions *questions = questions_create(command);
    if (questions->count == 0) {
        shell_run_chosen(shell, questions->command, 0);
        questions_destroy(questions);
        return;
    }
    const char *dots = strstr(title, "..."); /* a label's sign that a dialog follows */
    char *heading = text_trimmed_copy(title, dots ? (size_t)(dots - title) : strlen(title));
    (asks_for_file(questions) ? file_dialog_open : open_form)(shell, heading, questions);
    free(heading);
}
