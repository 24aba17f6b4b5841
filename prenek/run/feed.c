/* The lines of the log that count have pairs of a name and a number, with two blanks between pairs:
 *
 *     step 60  time 5.5  dt 0.0588 ...
 *     rates  step 60  time 5.5  velocity 1.2e-03  scalar 1 3.0e-04
 *     iteration 3  residual 1.20e-03  change 4.10e-02 ...
 */
#include "prenek/run/feed.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"

enum { ENDING_LINES = 8, MOST_PAIRS = 80 };

typedef struct {
    int count;
    char *names[MOST_PAIRS]; /* within the line */
    double values[MOST_PAIRS];
} Pairs;

/* Cuts up the line, as far as it has pairs. */
static Pairs split_pairs(char *line)
{
    Pairs pairs = {0};
    for (char *next = NULL; line && pairs.count < MOST_PAIRS; line = next) {
        next = strstr(line, "  ");
        if (next) {
            *next = '\0';
            next += 2;
        }
        char *blank = strrchr(line, ' '), *end = NULL;
        const double value = blank ? strtod(blank, &end) : 0;
        if (!blank || end == blank || *end)
            break;
        *blank = '\0';
        pairs.names[pairs.count] = line;
        pairs.values[pairs.count++] = value;
    }
    return pairs;
}

/* Starts afresh if the columns are not those that it had. */
static void add_pairs(RunTable *table, const Pairs *pairs, int first, int count)
{
    bool same = table->names.count == count;
    for (int k = 0; same && k < count; k++)
        same = strcmp(table->names.items[k], pairs->names[first + k]) == 0;
    if (!same)
        run_table_clear(table);
    for (int k = 0; !same && k < count; k++)
        string_list_add(&table->names, string_copy(pairs->names[first + k]));
    run_table_add(table, pairs->values + first);
}

static bool take_progress(Feed *feed, const char *line)
{
    const bool rates = text_starts_with(line, "rates  "), steps = text_starts_with(line, "step ");
    if (!rates && !steps && !text_starts_with(line, "iteration "))
        return false;
    char *copy = string_copy(line + (rates ? strlen("rates  ") : 0));
    Pairs pairs = split_pairs(copy);
    const bool sound = pairs.count >= 3 && isfinite(pairs.values[0]);
    if (sound) {
        feed->step = pairs.values[0];
        feed->time = rates || steps ? pairs.values[1] : 0;
    }
    if (sound && rates) {
        add_pairs(&feed->residuals, &pairs, 1, pairs.count - 1);
    } else if (sound && !steps) {
        /* The count may begin again: in a continued run, or for a field that is solved apart. */
        const double before = feed->residuals.row_count ? run_table_last(&feed->residuals)[0] : 0;
        pairs.values[0] = fmax(pairs.values[0], before + 1);
        add_pairs(&feed->residuals, &pairs, 0, 3);
    }
    if (sound && !rates)
        snprintf(feed->latest, sizeof feed->latest, "%.250s", line);
    free(copy);
    return sound;
}

static void take_log_line(Feed *feed, const char *line)
{
    StringList *ending = &feed->ending;
    if (take_progress(feed, line)) {
        feed->advancing = true;
        string_list_clear(ending);
    } else if (*line && ending->count < ENDING_LINES) {
        string_list_add(ending, string_copy(line));
    } else if (*line) {
        free(ending->items[0]);
        memmove((void *)ending->items, (void *)(ending->items + 1),
                (ENDING_LINES - 1) * sizeof(char *));
        ending->items[ENDING_LINES - 1] = string_copy(line);
    }
}

static void take_heading(RunTable *history, const char *line)
{
    line = text_skip_blanks(line);
    if (!text_span_equal(line, strcspn(line, " \t"), "time"))
        return;
    for (; *line; line = text_skip_blanks(line + strcspn(line, " \t")))
        string_list_add(&history->names, text_trimmed_copy(line, strcspn(line, " \t")));
}

static void take_history_line(Feed *feed, const char *line)
{
    RunTable *history = &feed->history;
    if (*line == '#' && history->names.count == 0)
        take_heading(history, line + 1);
    if (*line == '#' || history->names.count == 0)
        return;
    double *row = NEW_ARRAY(double, history->names.count);
    bool whole = true;
    for (int k = 0; whole && k < history->names.count; k++) {
        char *end = NULL;
        row[k] = strtod(line, &end);
        whole = end != line;
        line = end;
    }
    if (whole && isfinite(row[0]))
        run_table_add(history, row);
    free(row);
}

static bool read_on(Feed *feed, const char *path, long *offset, void (*take)(Feed *, const char *))
{
    Error absent;
    FILE *stream = path_is_file(path) ? path_open(path, NULL, &absent) : NULL;
    if (!stream)
        return false;
    const long before = *offset;
    char *line = NULL;
    size_t size = 0;
    const bool found = fseek(stream, before, SEEK_SET) == 0;
    for (ssize_t length = 0;
         found && (length = getline(&line, &size, stream)) > 0 && line[length - 1] == '\n';) {
        *offset += length;
        line[strcspn(line, "\r\n")] = '\0';
        take(feed, line);
    }
    free(line);
    fclose(stream);
    return *offset > before;
}

bool feed_read_log(Feed *feed, const char *path)
{
    return read_on(feed, path, &feed->log_read, take_log_line);
}

bool feed_read_history(Feed *feed, const char *path)
{
    if (feed->history_read == 0 && path_is_file(path))
        run_table_clear(&feed->history);
    return read_on(feed, path, &feed->history_read, take_history_line);
}

/* The history is read anew, since the run cuts it back to the checkpoint. */
void feed_carry_over(Feed *feed)
{
    string_list_clear(&feed->ending);
    *feed = (Feed){.residuals = feed->residuals, .history = feed->history};
}

void feed_clear(Feed *feed)
{
    run_table_clear(&feed->residuals);
    run_table_clear(&feed->history);
    string_list_clear(&feed->ending);
    *feed = (Feed){0};
}
