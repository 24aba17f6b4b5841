#include "prenek/window/journal.h"

#include <string.h>
#include <zlib.h>

#include "base/path.h"
#include "base/safe_file.h"
#include "base/text_number.h"
#include "gui/script.h"
#include "gui/words.h"

static const char saved_mark[] = "\n# saved ", closing[] = SCRIPT_CLOSING "\n";

struct Journal {
    Editor *editor;
    long openings, savings;
    char *name;           /* of the session */
    char *text;           /* the journal, with what is not yet in the file, and no closing */
    size_t length, saved; /* `saved` is the end of the last line that marks a save */
    size_t written;       /* 0 until the first edit */
    char *leftover;       /* an earlier sitting's journal, if that has unsaved work */
    bool needs_copy, keeps_old, replaying, broken;
};

static void append(Journal *journal, const char *text)
{
    const size_t length = strlen(text);
    journal->text = memory_resize(journal->text, journal->length + length + 1, 1);
    memcpy(journal->text + journal->length, text, length + 1);
    journal->length += length;
}

/* Takes over `text`. */
static void append_new(Journal *journal, char *text)
{
    append(journal, text);
    free(text);
}

/* NULL if there is no such file. */
static char *read_file(const Journal *journal, const char *suffix, size_t *size)
{
    char *path = string_format("%s%s", journal->name, suffix);
    Error absent;
    char *bytes = path_is_file(path) ? text_read_bytes(path, size, &absent) : NULL;
    free(path);
    return bytes;
}

static bool write_file(const Journal *journal, const char *suffix, const char *bytes, size_t size,
                       Error *error)
{
    char *path = string_format("%s%s", journal->name, suffix);
    SafeFile *file = safe_file_create(path, error);
    if (file)
        fwrite(bytes, 1, size, safe_file_stream(file));
    free(path);
    return file && safe_file_commit(file, error);
}

/* The first `length` bytes of the journal, and the closing line. */
static bool write_journal(const Journal *journal, size_t length, Error *error)
{
    char *closed = string_format("%.*s%s", (int)length, journal->text, closing);
    const bool written = write_file(journal, ".journal", closed, strlen(closed), error);
    free(closed);
    return written;
}

/* Without the closing line; NULL if there is no journal. */
static char *read_journal(const Journal *journal)
{
    size_t size = 0;
    char *text = read_file(journal, ".journal", &size);
    for (char *at = text; at && (at = strstr(at, "\n" SCRIPT_CLOSING "\n"));) {
        const char *rest = at + 1 + strlen(closing);
        memmove(at + 1, rest, strlen(rest) + 1);
    }
    return text;
}

static bool is_cut_off(const Journal *journal)
{
    char *path = string_format("%s.journal", journal->name);
    Error fault;
    Text *text = path_is_file(path) ? text_read(path, &fault) : NULL;
    const bool cut = text && !script_check_whole(text, &fault);
    text_destroy(text);
    free(path);
    return cut;
}

static bool copy_file(const Journal *journal, const char *from, const char *to, Error *error)
{
    size_t size = 0;
    char *bytes = read_file(journal, from, &size);
    const bool copied = !bytes || write_file(journal, to, bytes, size, error);
    free(bytes);
    return copied;
}

/* The line that stands for the session's file as it is now; for none, the checksum is 0. */
static char *mark_of_file(const Journal *journal, bool *exists)
{
    size_t size = 0;
    char *bytes = read_file(journal, ".rea", &size);
    *exists = bytes != NULL;
    const unsigned long sum = bytes ? crc32_z(0, (const unsigned char *)bytes, size) : 0;
    free(bytes);
    return string_format("%s%08lx\n", saved_mark + 1, sum);
}

static const char *last_mark(const char *text)
{
    const char *last = NULL;
    for (const char *at = text; at && (at = strstr(at, saved_mark)); at++)
        last = at + 1;
    return last;
}

static bool has_edits(const char *lines)
{
    for (; *lines; lines += strcspn(lines, "\n"), lines += *lines != '\0')
        if (!strchr("#\r\n", *lines) && !text_starts_with(lines, "let "))
            return true;
    return false;
}

static void append_variables(Journal *journal)
{
    const FormulaScope scope = interpreter_scope(journal->editor->interpreter);
    char digits[NUMBER_TEXT_SIZE];
    for (int k = 0; k < scope.constant_count; k++)
        append_new(journal, string_format("let %s = %s\n", scope.constants[k].name,
                                          text_format_number(digits, scope.constants[k].value)));
}

static void release(Journal *journal)
{
    free(journal->name);
    free(journal->text);
    free(journal->leftover);
}

static void begin(Journal *journal)
{
    Editor *editor = journal->editor;
    release(journal);
    *journal = (Journal){editor, editor->openings, editor->savings,
                         .name = string_copy(editor->draft->name)};
    bool exists = false;
    char *old = read_journal(journal), *mark = mark_of_file(journal, &exists);
    const char *last = last_mark(old);
    if (last && strncmp(last, mark, strlen(mark)) == 0) {
        const char *tail = last + strlen(mark);
        journal->leftover = has_edits(tail) ? string_copy(old) : NULL;
        append_new(journal, string_format("%.*s", (int)(tail - old), old));
        journal->saved = journal->length;
        append(journal, exists ? "reload\n" : "");
    } else {
        char *start = string_format("%s.start.rea", journal->name), *quoted = command_quote(start);
        append_new(journal,
                   string_format(
                       SCRIPT_OPENING
                       "\n# The journal of pre: a script that rebuilds the session.\nnew%s%s\n%s",
                       exists ? " " : "", exists ? quoted : "", mark));
        journal->saved = journal->length;
        journal->needs_copy = exists;
        free(quoted);
        free(start);
    }
    if (old && !journal->leftover && is_cut_off(journal)) /* recovering will say so */
        journal->leftover = string_copy(old);
    journal->keeps_old = journal->leftover || (old && journal->length > 0 &&
                                               (!last || strncmp(last, mark, strlen(mark)) != 0));
    append_variables(journal);
    free(mark);
    free(old);
}

static bool write_out(Journal *journal, Error *error)
{
    if (journal->written == 0)
        return (!journal->keeps_old || copy_file(journal, ".journal", ".journal~", error)) &&
               (!journal->needs_copy || (copy_file(journal, ".rea", ".start.rea", error) &&
                                         copy_file(journal, ".re2", ".start.re2", error))) &&
               write_journal(journal, journal->length, error);
    char *path = string_format("%s.journal", journal->name);
    FILE *stream = fopen(path, "r+");
    bool done = stream && fseek(stream, (long)journal->written, SEEK_SET) == 0 &&
                fprintf(stream, "%s%s", journal->text + journal->written, closing) > 0;
    done = stream && fclose(stream) == 0 && done;
    if (!done)
        error_failure(error, "%s cannot be written", path);
    free(path);
    return done;
}

/* A journal that cannot be written is no reason to stop work; it is tried again at each edit. */
static void flush(Journal *journal)
{
    Error error;
    const bool done = write_out(journal, &error);
    if (!done && !journal->broken)
        interpreter_say(journal->editor->interpreter, "Warning: there is no journal: %s",
                        error.message);
    journal->broken = !done;
    journal->written = done ? journal->length : 0;
    journal->keeps_old &= !done;
    journal->needs_copy &= !done;
    free(journal->leftover);
    journal->leftover = NULL;
}

/* Cuts the file back to the last save. */
static void drop_unsaved(Journal *journal)
{
    Error ignored;
    if ((journal->written > 0 && has_edits(journal->text + journal->saved)) || journal->leftover)
        if (copy_file(journal, ".journal", ".journal~", &ignored))
            write_journal(journal, journal->saved, &ignored);
    free(journal->leftover);
    journal->leftover = NULL;
}

static void note_save(Journal *journal)
{
    const char *name = journal->editor->draft->name;
    const bool renamed = strcmp(name, journal->name) != 0;
    journal->savings = journal->editor->savings;
    if (journal->written == 0 && !journal->broken) { /* nothing was edited */
        begin(journal);
        return;
    }
    if (renamed) {
        drop_unsaved(journal);
        free(journal->name);
        journal->name = string_copy(name);
        journal->written = 0;
        journal->keeps_old = true;
    }
    bool exists = false;
    append_new(journal, mark_of_file(journal, &exists));
    journal->saved = journal->length;
    flush(journal);
}

static void on_command(void *context, const Command *command, const char *line)
{
    Journal *journal = context;
    if (journal->replaying)
        return;
    if (journal->openings != journal->editor->openings) {
        if (journal->editor->discarded)
            drop_unsaved(journal);
        begin(journal);
    } else if (journal->savings != journal->editor->savings) {
        note_save(journal);
    } else if (editor_records(journal->editor, command)) {
        append_new(journal, string_format("%s\n", line));
        if (command || journal->written > 0)
            flush(journal);
    }
}

Journal *journal_create(Editor *editor)
{
    Journal *journal = NEW(Journal);
    journal->editor = editor;
    begin(journal);
    *interpreter_hooks(editor->interpreter) = (InterpreterHooks){journal, NULL, on_command, NULL};
    return journal;
}

void journal_destroy(Journal *journal)
{
    *interpreter_hooks(journal->editor->interpreter) = (InterpreterHooks){0};
    release(journal);
    free(journal);
}

bool journal_has_unsaved_work(const Journal *journal)
{
    return journal->leftover != NULL;
}

bool journal_recover(Journal *journal, Error *error)
{
    if (!journal->leftover)
        return error_input(error, NULL, 0, "the journal has no unsaved work");
    char *path = string_format("%s.journal", journal->name);
    journal->replaying = true;
    const bool done = interpreter_run_file(journal->editor->interpreter, path, error);
    journal->replaying = false;
    free(path);
    if (!done) {
        Error same;
        editor_open(journal->editor, journal->name, &same);
        journal->openings = journal->editor->openings;
        return false;
    }
    journal->length = 0;
    char *replayed = read_journal(journal); /* it may have been mended meanwhile */
    append(journal, replayed ? replayed : journal->leftover);
    free(replayed);
    append(journal, journal->text[journal->length - 1] == '\n' ? "" : "\n");
    journal->keeps_old = false;
    flush(journal);
    return true;
}

void journal_discard(Journal *journal)
{
    drop_unsaved(journal);
    journal->keeps_old = false;
}
