/* Dialogs that complete a command: a form with a row for each <...>, or a file. */
#include "gui/shell/state.h"

#include <Xm/FileSB.h>
#include <Xm/Form.h>
#include <Xm/Label.h>
#include <Xm/PushB.h>
#include <Xm/RowColumn.h>
#include <Xm/TextF.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/answer.h"
#include "gui/append.h"
#include "gui/shell/consent.h"
#include "gui/shell/dialog.h"
#include "gui/shell/widgets.h"
#include "gui/words.h"

typedef struct {
    size_t start, end; /* of its <...> in the command */
    AnswerKind kind;
    Widget input; /* a text field or an option menu */
} Question;

/* Belongs to its dialog. */
typedef struct {
    Shell *shell;
    char *command;
    int count;
    Question *questions; /* [count] */
    Widget dialog, complaint;
} Form;

static Form *form_create(Shell *shell, const char *command)
{
    Form *form = NEW(Form);
    form->shell = shell;
    form->command = string_copy(command);
    for (const char *at = strchr(command, '<'); at && strchr(at, '>'); at = strchr(at + 1, '<')) {
        const AnswerKind kind = strchr("\"@,+*", at[1]) ? (AnswerKind)at[1] : ANSWER_VALUE;
        if (kind == ANSWER_VALUE && !text_is_letter(at[1]))
            continue;
        const char *end = strchr(at, '>');
        form->questions = memory_grow(form->questions, (size_t)form->count, sizeof(Question));
        form->questions[form->count++] =
            (Question){(size_t)(at - command), (size_t)(end + 1 - command), kind, NULL};
        at = end;
    }
    return form;
}

static void on_form_destroyed(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    Form *form = context;
    free(form->questions);
    free(form->command);
    free(form);
}

/* What stands between the question's brackets. */
static char *question_text(const Form *form, const Question *question)
{
    const size_t start = question->start + 1 + (question->kind != ANSWER_VALUE);
    return text_trimmed_copy(form->command + start, question->end - 1 - start);
}

static char *question_label(const Form *form, const Question *question)
{
    char *text = question_text(form, question);
    text[strcspn(text, "=:")] = '\0';
    return text;
}

/* NULL if what is typed does not fit the question. */
static char *answer_of(const Form *form, const Question *question, Error *error)
{
    Widget chosen = NULL;
    if (!XmIsTextField(question->input)) {
        XtVaGetValues(question->input, XmNmenuHistory, &chosen, NULL);
        return (question->kind == ANSWER_TEXT ? command_quote : string_copy)(XtName(chosen));
    }
    char *typed = XmTextFieldGetString(question->input), *label = question_label(form, question);
    char *answer = answer_as_words(question->kind, label, typed, error);
    free(label);
    XtFree(typed);
    return answer;
}

/* A word that is left out would give its place to the next. */
static bool refuse_gap(const Form *form, const Question *gap, Error *error)
{
    char *label = question_label(form, gap);
    error_input(error, NULL, 0, "%s: this is empty, but a later value is given; fill it in", label);
    free(label);
    return false;
}

/* NULL if an answer does not fit. */
static char *completed_command(const Form *form, Error *error)
{
    char *command = string_copy("");
    const Question *gap = NULL;
    size_t copied = 0;
    bool fits = true;
    for (const Question *each = form->questions; fits && each < form->questions + form->count;
         each++) {
        char *answer = answer_of(form, each, error);
        const bool by_place = each->start > 0 && form->command[each->start - 1] == ' ';
        fits = answer && (!gap || !by_place || !*answer || refuse_gap(form, gap, error));
        if (fits)
            string_append(&command, "%.*s%s", (int)(each->start - copied), form->command + copied,
                          answer);
        gap = fits && by_place && !*answer ? each : gap;
        copied = each->end;
        free(answer);
    }
    string_append(&command, "%s", form->command + copied);
    if (fits)
        return command;
    free(command);
    return NULL;
}

static void on_accept(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    Form *form = context;
    char *command = completed_command(form, &form->shell->failure);
    if ((command && shell_run_chosen(form->shell, command, 0) != RUN_FAILED) || !form->complaint) {
        XtDestroyWidget(XtParent(form->dialog));
    } else {
        text_break_lines(form->shell->failure.message);
        widget_set_text(form->complaint, XmNlabelString, form->shell->failure.message);
        XtManageChild(form->complaint);
    }
    free(command);
}

static Widget create_choice(Widget row, char *choices)
{
    Widget menu = XmCreatePulldownMenu(row, "choices", NULL, 0);
    char *rest = NULL;
    for (char *one = strtok_r(choices, "|", &rest); one; one = strtok_r(NULL, "|", &rest))
        XtVaCreateManagedWidget(one, xmPushButtonWidgetClass, menu, NULL);
    Arg settings[] = {{XmNsubMenuId, (XtArgVal)menu}, {XmNmarginWidth, 0}, {XmNmarginHeight, 0}};
    Widget choice = XmCreateOptionMenu(row, "choice", settings, COUNT_OF(settings));
    XtUnmanageChild(XmOptionLabelGadget(choice));
    XtManageChild(choice);
    return choice;
}

static Widget create_field(const Form *form, Widget row, const char *initial)
{
    Widget field =
        XtVaCreateManagedWidget("field", xmTextFieldWidgetClass, row, XmNcolumns, 26, NULL);
    char *quoted = string_format("\"%s\"", initial);
    StringList words = {0};
    Error error;
    const bool expanded =
        words_split(&words, form->shell->interpreter, quoted, &error) && words.count == 1;
    XmTextFieldSetString(field, expanded ? words.items[0] : (char *)initial);
    string_list_clear(&words);
    free(quoted);
    return field;
}

/* Typing replaces the default, as in other programs. */
static void on_field_focus(Widget field, XtPointer context, XtPointer event)
{
    (void)context, (void)event;
    XmTextFieldSetSelection(field, 0, XmTextFieldGetLastPosition(field),
                            XtLastTimestampProcessed(XtDisplay(field)));
}

static void add_question(Form *form, Question *question, Widget column)
{
    char *text = question_text(form, question), *rest = text + strcspn(text, "=:");
    const bool is_choice = *rest == ':';
    if (*rest)
        *rest++ = '\0';
    Widget row = XtVaCreateManagedWidget("row", xmFormWidgetClass, column, NULL);
    Widget label = label_create(row, "question", text);
    question->input = is_choice ? create_choice(row, rest) : create_field(form, row, rest);
    if (!is_choice)
        XtAddCallback(question->input, XmNfocusCallback, on_field_focus, NULL);
    XtVaSetValues(question->input, XmNrightAttachment, XmATTACH_FORM, XmNtopAttachment,
                  XmATTACH_FORM, XmNbottomAttachment, XmATTACH_FORM, NULL);
    XtVaSetValues(label, XmNleftAttachment, XmATTACH_FORM, XmNrightAttachment, XmATTACH_WIDGET,
                  XmNrightWidget, question->input, XmNrightOffset, 12, XmNtopAttachment,
                  XmATTACH_FORM, XmNbottomAttachment, XmATTACH_FORM, NULL);
    free(text);
}

static void open_form(Form *form, const char *title)
{
    Widget column = dialog_column(form->shell, title, &form->dialog);
    for (int k = 0; k < form->count; k++)
        add_question(form, &form->questions[k], column);
    form->complaint = label_create(column, "complaint", " ");
    XtUnmanageChild(form->complaint);
    Widget buttons = dialog_button_row(column);
    Widget accept = XtVaCreateManagedWidget("OK", xmPushButtonWidgetClass, buttons, NULL);
    Widget cancel = XtVaCreateManagedWidget("Cancel", xmPushButtonWidgetClass, buttons, NULL);
    XtAddCallback(accept, XmNactivateCallback, on_accept, form);
    XtAddCallback(cancel, XmNactivateCallback, dialog_on_cancel, form->dialog);
    XtVaSetValues(form->dialog, XmNcancelButton, cancel, NULL);
    for (int k = 0; k < form->count; k++)
        if (XmIsTextField(form->questions[k].input))
            XtAddCallback(form->questions[k].input, XmNactivateCallback, on_accept, form);
    XtManageChild(form->dialog);
    XmProcessTraversal(form->questions[0].input, XmTRAVERSE_CURRENT);
}

static void on_file_chosen(Widget dialog, XtPointer context, XtPointer event)
{
    Form *form = context;
    char *path = XmStringUnparse(((XmFileSelectionBoxCallbackStruct *)event)->value, NULL,
                                 XmCHARSET_TEXT, XmCHARSET_TEXT, NULL, 0, XmOUTPUT_ALL);
    XmTextFieldSetString(form->questions[0].input, path ? path : "");
    XtFree(path);
    on_accept(dialog, form, NULL);
}

static void open_file_dialog(Form *form, const char *title, const char *pattern)
{
    Arg settings[] = {{XmNpathMode, XmPATH_MODE_RELATIVE},
                      {XmNfileFilterStyle, XmFILTER_HIDDEN_FILES},
                      {XmNresizePolicy, XmRESIZE_NONE},
                      {XmNwidth, 600},
                      {XmNheight, 460}};
    Widget dialog =
        XmCreateFileSelectionDialog(form->shell->top, "files", settings, COUNT_OF(settings));
    dialog_make_modal(dialog, title);
    widget_set_text(dialog, XmNpattern, pattern);
    widget_set_text(dialog, XmNselectionLabelString, title);
    XtUnmanageChild(XtNameToWidget(dialog, "Help"));
    form->dialog = dialog;
    form->questions[0].input = XtNameToWidget(dialog, "Text");
    form->questions[0].kind = ANSWER_TEXT;
    XtAddCallback(dialog, XmNokCallback, on_file_chosen, form);
    XtAddCallback(dialog, XmNcancelCallback, dialog_on_cancel, dialog);
    XtManageChild(dialog);
    XmProcessTraversal(form->questions[0].input, XmTRAVERSE_CURRENT);
}

void shell_ask(Shell *shell, const char *title, const char *command)
{
    Form *form = form_create(shell, command);
    if (form->count == 0) {
        shell_run_chosen(shell, form->command, 0);
        on_form_destroyed(NULL, form, NULL);
        return;
    }
    char *first = question_text(form, &form->questions[0]);
    const char *dots = strstr(title, "..."); /* a label's sign that a dialog follows */
    char *heading = text_trimmed_copy(title, dots ? (size_t)(dots - title) : strlen(title));
    if (form->count == 1 && (strncmp(first, "open:", 5) == 0 || strncmp(first, "save:", 5) == 0))
        open_file_dialog(form, heading, first + 5);
    else
        open_form(form, heading);
    XtAddCallback(form->dialog, XmNdestroyCallback, on_form_destroyed, form);
    free(heading);
    free(first);
}
