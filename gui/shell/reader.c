#include "gui/shell/reader.h"

#include <Xm/PushB.h>
#include <Xm/TextF.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/path.h"
#include "gui/append.h"
#include "gui/help.h"
#include "gui/shell/text_pane.h"
#include "gui/shell/widgets.h"

enum { FOLLOW_MILLISECONDS = 500, LONGEST_LOG = 2000000 }; /* of a longer one the end is read */

struct Reader {
    Shell *shell;
    Widget label, field, close;
    TextPane *text;
    ReaderPage page;
    char *log;        /* its path, or NULL */
    long read;        /* how many of its bytes are shown */
    char latest[256]; /* the last line among those, by which a new run's log is known */
    XtIntervalId timer;
};

static char *query_of(const Reader *reader)
{
    char *typed = field_text(reader->field), *query = text_trimmed_copy(typed, strlen(typed));
    free(typed);
    return query;
}

static void add_topics(TextPane *text, const HelpEntry *entries, int count)
{
    text_pane_add(text, LINE_HEADING, "Topics");
    for (int k = 0; k < count; k++) {
        int first = 0;
        while (strcmp(entries[first].topic, entries[k].topic) != 0)
            first++;
        if (first == k)
            text_pane_add(text, LINE_LINK, phrase_format("  %s", entries[k].topic).text);
    }
    text_pane_add(text, LINE_ECHO,
                  "\nClick a topic, or type a word above. In a command, replace the words in "
                  "capitals by your own. What is in [brackets] may be left out.\n\n");
}

static void show_help(const Reader *reader, const char *query)
{
    TextPane *text = reader->text;
    int count = 0;
    HelpEntry *entries = help_find(reader->shell->interpreter, query, &count);
    if (!*query)
        add_topics(text, entries, count);
    else
        text_pane_add(text, LINE_LINK, "All topics");
    if (count == 0)
        text_pane_add(text, LINE_PLAIN, "No command has these words.");
    for (int k = 0; k < count; k++) {
        const Command *command = entries[k].command;
        if (k == 0 || strcmp(entries[k].topic, entries[k - 1].topic) != 0)
            text_pane_add(text, LINE_HEADING, entries[k].topic);
        text_pane_add(text, LINE_USAGE, phrase_format("%s %s", command->name, command->usage).text);
        text_pane_add(text, LINE_PLAIN, phrase_format("    %s\n\n", command->help).text);
    }
    free(entries);
    text_pane_scroll_to(text, false);
}

/* Whether the file still has what was read from it. It is left at the end of that. */
static bool goes_on(const Reader *reader, FILE *file)
{
    char found[sizeof reader->latest];
    const size_t length = strlen(reader->latest);
    return reader->read > 0 && fseek(file, reader->read - (long)length, SEEK_SET) == 0 &&
           fread(found, 1, length, file) == length && memcmp(found, reader->latest, length) == 0;
}

static void begin_log(Reader *reader, FILE *file, int64_t size)
{
    text_pane_clear(reader->text);
    text_pane_add(reader->text, LINE_HEADING, reader->log);
    reader->read = size > LONGEST_LOG ? size - LONGEST_LOG : 0;
    *reader->latest = '\0';
    if (fseek(file, reader->read, SEEK_SET) == 0 && reader->read > 0)
        text_pane_add(reader->text, LINE_ECHO, "This is the end of a long file.");
}

static void follow_log(Reader *reader, const char *query)
{
    struct stat facts;
    FILE *file = reader_has_log(reader) && stat(reader->log, &facts) == 0 && S_ISREG(facts.st_mode)
                     ? fopen(reader->log, "rb")
                     : NULL;
    if (!file)
        return;
    if (!goes_on(reader, file))
        begin_log(reader, file, facts.st_size);
    char *line = NULL;
    size_t room = 0;
    for (ssize_t length; (length = getline(&line, &room, file)) > 0 && line[length - 1] == '\n';) {
        reader->read += length;
        snprintf(reader->latest, sizeof reader->latest, "%s",
                 line + larger(0, (int)length + 1 - (int)sizeof reader->latest));
        if (!*query || text_find(line, query))
            text_pane_add(reader->text, line_style_of(line), line);
    }
    free(line);
    fclose(file);
}

static void fill(Reader *reader)
{
    char *query = query_of(reader);
    text_pane_clear(reader->text);
    reader->read = 0;
    if (reader->page == READER_HELP)
        show_help(reader, query);
    else if (reader->page == READER_LOG)
        follow_log(reader, query);
    free(query);
}

static void on_timer(XtPointer context, XtIntervalId *id) /* NOLINT: Xt's signature */
{
    (void)id;
    Reader *reader = context;
    reader->timer = 0;
    if (reader->page != READER_LOG)
        return;
    char *query = query_of(reader);
    follow_log(reader, query);
    free(query);
    reader->timer =
        XtAppAddTimeOut(reader->shell->application, FOLLOW_MILLISECONDS, on_timer, reader);
}

bool reader_has_log(const Reader *reader)
{
    return reader->log && path_is_file(reader->log);
}

bool reader_open(Reader *reader, ReaderPage page, const char *query, Error *error)
{
    if (page == READER_LOG && !reader_has_log(reader))
        return error_input(error, reader->log, 0, "there is no log yet; a run writes it");
    if (page == READER_CLOSED && XmGetFocusWidget(reader->field) == reader->field)
        XmProcessTraversal(reader->shell->command_line, XmTRAVERSE_CURRENT);
    reader->page = READER_CLOSED;
    XmTextFieldSetString(reader->field, (char *)query);
    XmTextFieldSetInsertionPosition(reader->field, XmTextFieldGetLastPosition(reader->field));
    reader->page = page;
    widget_set_text(reader->label, XmNlabelString,
                    page == READER_LOG ? "Search the log" : "Search help");
    reader->shell->arrange(reader->shell);
    fill(reader);
    if (!reader->timer)
        on_timer(reader, NULL);
    return true;
}

void shell_set_log(Shell *shell, const char *path)
{
    Reader *reader = shell->reader;
    if (path && reader->log ? strcmp(path, reader->log) == 0 : path == reader->log)
        return;
    free(reader->log);
    reader->log = path ? string_copy(path) : NULL;
    if (reader->page == READER_LOG)
        fill(reader);
}

ReaderPage reader_page(const Reader *reader)
{
    return reader->page;
}

TextPane *reader_text(const Reader *reader)
{
    return reader->text;
}

void reader_take_keys(Reader *reader)
{
    XmProcessTraversal(reader->field, XmTRAVERSE_CURRENT);
}

void reader_place(Reader *reader, Place place)
{
    const int gap = pixels(reader->shell, 4), label = widget_wish(reader->label).width,
              close = widget_wish(reader->close).width;
    const int height = place.width > 0 ? widget_place_now(reader->field).height : 0;
    const int left = place.x + gap, right = place.x + place.width - close - gap;
    widget_place(reader->label, (Place){left, place.y, label, height});
    widget_place(reader->field,
                 (Place){left + label + gap, place.y, right - left - label - 2 * gap, height});
    widget_place(reader->close, (Place){right, place.y, close, height});
    place.y += height + gap;
    place.height -= height + gap;
    text_pane_place(reader->text, place);
}

static void on_query(Widget field, XtPointer reader, XtPointer event)
{
    (void)field, (void)event;
    fill(reader);
}

static void on_close(Widget button, XtPointer shell, XtPointer event)
{
    (void)button, (void)event;
    shell_run(shell, "pane close");
}

static void follow_topic(Shell *shell, const char *topic)
{
    char *command = string_copy("help");
    if (strcmp(topic, "All topics") != 0)
        string_append_word(&command, topic);
    shell_run(shell, command);
    free(command);
}

static void view_help(void *reader, const char *query)
{
    reader_open(reader, READER_HELP, query, NULL);
}

Reader *reader_create(Shell *shell)
{
    Reader *reader = NEW(Reader);
    reader->shell = shell;
    reader->label = label_create(shell->frame, "heading", "Search help");
    reader->field = field_create(shell->frame, "search");
    reader->close = XtVaCreateManagedWidget("button", xmPushButtonWidgetClass, shell->frame,
                                            XmNtraversalOn, False, NULL);
    widget_set_text(reader->close, XmNlabelString, "Close");
    reader->text = text_pane_create(shell, "reader", follow_topic);
    XtAddCallback(reader->field, XmNvalueChangedCallback, on_query, reader);
    XtAddCallback(reader->close, XmNactivateCallback, on_close, shell);
    help_set_viewer(shell->interpreter, view_help, reader);
    return reader;
}

void reader_destroy(Reader *reader)
{
    help_set_viewer(reader->shell->interpreter, NULL, NULL);
    if (reader->timer)
        XtRemoveTimeOut(reader->timer);
    text_pane_destroy(reader->text);
    free(reader->log);
    free(reader);
}
