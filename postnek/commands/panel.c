#include "postnek/commands/panel.h"

#include <string.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "gui/script.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/axes.h"
#include "postnek/commands/curve.h"
#include "postnek/commands/figure.h"
#include "postnek/commands/opening.h"
#include "postnek/commands/screen.h"
#include "postnek/commands/streamline.h"
#include "postnek/figure/curves.h"
#include "postnek/figure/panel.h"

#define LETTER_WORDS "lower|upper|off"

/* As a script -----------------------------------------------------------------------------------
 */

static bool has_plot(const Post *post)
{
    return post->dataset || post->sweep || curves_held(&post->plot) > 0;
}

/* The present panel. Without `clear`, curves held before would stay through its `open`. */
static void write_view(const Post *post, FILE *stream)
{
    fputs("clear\n", stream);
    curve_commands_write_held(post, stream);
    opening_write(post, stream);
    if (post->dataset)
        streamline_commands_write(post, stream);
    opening_write_layers(post, true, stream);
    curve_commands_write(post, stream);
    screen_commands_write(post, stream);
    axes_commands_write(post, stream);
}

static void write_panel_line(const Figure *figure, int k, FILE *stream)
{
    fprintf(stream, "\npanel %d", k + 1);
    if (figure->more[k][0] + figure->more[k][1] > 0)
        fprintf(stream, " columns=%d rows=%d", figure->more[k][0] + 1, figure->more[k][1] + 1);
    fputc('\n', stream);
}

bool figure_save_script(Post *post, const char *path, Error *error)
{
    const Figure *figure = &post->figure;
    if (!post->sweep && (post->dataset || !has_plot(post)) && !post_ready(post, error))
        return false;
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    FILE *stream = safe_file_stream(file);
    fputs(SCRIPT_OPENING
          "\n# A view saved by post. To draw it: post --script FILE -o picture.png\n",
          stream);
    if (figure->rows > 0) {
        fprintf(stream, "panels off\npanels %d %d letters=%s\n", figure->rows, figure->columns,
                phrase_choice(LETTER_WORDS, figure->letters).text);
        for (int k = 0; k < figure_panel_count(post); k++)
            if (k != figure->current && figure->scripts[k]) {
                write_panel_line(figure, k, stream);
                fputs(figure->scripts[k], stream);
            }
        write_panel_line(figure, figure->current, stream);
    }
    write_view(post, stream);
    if (figure_panel_is_empty(post, 0))
        fputs("panel remove 1\n", stream);
    figure_commands_write(post, stream);
    fputs(SCRIPT_CLOSING "\n", stream);
    return safe_file_commit(file, error);
}

/* The grid --------------------------------------------------------------------------------------
 */

static bool check_grid(const Figure *figure, Error *error)
{
    int owners[MAX_PANELS] = {0};
    for (int k = 0; k < MAX_PANELS; k++) {
        if (k != figure->current && !figure->scripts[k])
            continue;
        const int *more = figure->more[k], column = k % figure->columns, row = k / figure->columns;
        if (column + more[0] >= figure->columns || row + more[1] >= figure->rows)
            return error_input(
                error, NULL, 0,
                "panel %d does not fit in %d by %d panels; remove it, make it smaller, "
                "or give 'panels' more",
                k + 1, figure->rows, figure->columns);
        for (int cell = 0; cell < (more[0] + 1) * (more[1] + 1); cell++) {
            int *owner = &owners[k + cell / (more[0] + 1) * figure->columns + cell % (more[0] + 1)];
            if (*owner)
                return error_input(error, NULL, 0,
                                   "panels %d and %d would overlap; choose another, or make one "
                                   "smaller with columns= and rows=",
                                   *owner, k + 1);
            *owner = k + 1;
        }
    }
    return true;
}

static bool run_panels(const Call *call, Error *error)
{
    Post *post = call->context;
    Figure figure = post->figure;
    if (call_is(call, "off")) {
        figure.rows = figure.columns = figure.current = 0;
        memset(figure.more, 0, sizeof figure.more);
        memset(figure.scripts, 0, sizeof figure.scripts);
        post->figure = figure;
        return true;
    }
    double grid[2];
    if (call_numbers(call, 0, 2, 2, grid, error) < 0)
        return false;
    if (grid[0] != rint(grid[0]) || grid[1] != rint(grid[1]) || fmin(grid[0], grid[1]) < 1 ||
        grid[0] * grid[1] > MAX_PANELS)
        return error_input(error, NULL, 0,
                           "panels: give the rows and the columns, for 1 to %d panels", MAX_PANELS);
    figure.rows = (int)grid[0];
    figure.columns = (int)grid[1];
    char *word = (char *)call_option(call, "letters");
    const Call option = {call->interpreter, call->command, .count = word != NULL, .words = &word};
    int letters = figure.letters;
    if (!call_choice(&option, 0, LETTER_WORDS, &letters, error) || !check_grid(&figure, error))
        return false;
    figure.letters = (PanelLetters)letters;
    const double font = post->plot.numbers[NUMBER_FONT_SIZE];
    if (figure.font == 0 && font != number_range(NUMBER_FONT_SIZE)->usual)
        figure.font = font;
    post->figure = figure;
    return true;
}

/* Going from panel to panel ---------------------------------------------------------------------
 */

static bool is_name_letter(char letter)
{
    return text_is_letter(letter) || text_is_digit(letter) || letter == '_';
}

/* Whether the name is a word of the script, other than where it is set. */
static bool script_uses(const char *script, const char *name)
{
    for (const char *at = script; (at = text_find(at, name)); at++)
        if (at > script + 4 && !is_name_letter(at[-1]) && !is_name_letter(at[strlen(name)]) &&
            strncmp(at - 5, "\nlet ", 5) != 0)
            return true;
    return false;
}

/* The script sets the variables as they were. Those that it does not use get their values back. */
static bool return_to(Post *post, const char *script, Error *error)
{
    const FormulaScope before = interpreter_scope(post->interpreter);
    StringList names = {0};
    double *values = NEW_ARRAY(double, before.constant_count + 1);
    for (int k = 0; k < before.constant_count; k++) {
        string_list_add(&names, string_copy(before.constants[k].name));
        values[k] = before.constants[k].value;
    }
    plot_reset(&post->plot);
    const bool ok = figure_run_script(post, script, error);
    for (int k = 0; k < names.count; k++) {
        double value = values[k];
        Error unset;
        if (!variable_is_users(names.items[k]))
            continue;
        if (!script_uses(script, names.items[k]))
            interpreter_set(post->interpreter, names.items[k], values[k]);
        else if (interpreter_evaluate(post->interpreter, names.items[k], &value, &unset) &&
                 value != values[k])
            post_remark(post, phrase_format("Note: %s is %.9g again, as this panel had it",
                                            names.items[k], value)
                                  .text);
    }
    string_list_clear(&names);
    free(values);
    return ok;
}

static bool read_span(const Call *call, int more[2], Error *error)
{
    for (int d = 0; d < 2; d++) {
        double count = more[d] + 1;
        if (!call_option_number(call, d ? "rows" : "columns", &count, error))
            return false;
        if (count != rint(count) || count < 1 || count > MAX_PANELS)
            return error_input(error, NULL, 0,
                               "panel: give how many rows or columns it takes, from 1");
        more[d] = (int)count - 1;
    }
    return true;
}

static bool need_panels(const Post *post, Error *error)
{
    return post->figure.rows > 0 ||
           error_input(error, NULL, 0,
                       "the figure has no panels yet; begin with 'panels ROWS COLUMNS'");
}

/* The first free place after the current panel, counted from 1. */
static bool next_panel(const Post *post, int *number, Error *error)
{
    Figure trial = post->figure;
    trial.scripts[trial.current] = "";
    for (trial.current++; trial.current < figure_panel_count(post); trial.current++)
        if (check_grid(&trial, error)) {
            *number = trial.current + 1;
            return true;
        }
    return error_input(error, NULL, 0,
                       "this is the last panel; give 'panels' more rows or columns");
}

/* The panel that is left is read at once, so that it keeps the results as they are now. */
static bool run_panel(const Call *call, Error *error)
{
    Post *post = call->context;
    const Figure before = post->figure;
    Figure figure = before;
    int number = 0, keep = -1;
    if (!need_panels(post, error) || !call_choice(call, 1, "keep", &keep, error) ||
        !(text_equal(call->words[0], "next")
              ? next_panel(post, &number, error)
              : call_integer(call, 0, 1, figure_panel_count(post), &number, error)) ||
        !read_span(call, figure.more[number - 1], error) ||
        (post->dataset && !post_ready(post, error)))
        return false;
    figure.current = number - 1;
    const bool moves = figure.current != before.current;
    const char *script = moves ? figure.scripts[figure.current] : NULL;
    figure.scripts[figure.current] = NULL;
    Draft draft;
    if (moves && has_plot(post)) {
        if (!draft_open(&draft, error))
            return false;
        write_view(post, draft.stream);
        figure.scripts[before.current] = figure_store_script(post->store, draft_close(&draft));
    }
    if (!check_grid(&figure, error))
        return false;
    post->figure = figure;
    if (figure.scripts[before.current] && !figure_panel(post, before.current, error)) {
        post->figure = before;
        return false;
    }
    if (moves && keep < 0 && script && !return_to(post, script, error)) {
        Error second;
        if (figure.scripts[before.current])
            return_to(post, figure.scripts[before.current], &second);
        post->figure = before;
        return false;
    }
    if (moves && keep < 0 && !script)
        plot_reset(&post->plot);
    post->paths_known = false;
    return true;
}

static bool run_remove(const Call *call, Error *error)
{
    Post *post = call->context;
    int number = 0;
    if (!need_panels(post, error) ||
        !call_integer(call, 0, 1, figure_panel_count(post), &number, error))
        return false;
    if (number - 1 == post->figure.current)
        return error_input(error, NULL, 0,
                           "panel %d is the present one; go to another with 'panel' first", number);
    post->figure.scripts[number - 1] = NULL;
    memset(post->figure.more[number - 1], 0, sizeof post->figure.more[0]);
    return true;
}

const Command *panel_commands(void)
{
    static const Command commands[] = {
        {"panels", "ROWS,COLUMNS|off... [letters=" LETTER_WORDS "]",
         "Divide the figure; the present plot is panel 1", run_panels, 0},
        {"panel", "NUMBER|next [keep] [columns=COUNT] [rows=COUNT]",
         "Go to a panel, counting along the rows; with keep, take the present plot there",
         run_panel, 0},
        {"panel remove", "NUMBER", "Leave a panel empty", run_remove, 0},
        {0},
    };
    return commands;
}
