#include "prenek/window/parameter_table.h"

#include <string.h>

#include "base/text_number.h"

static const double LEFT = 28, TOP = 76;

/* The parameter in a row, or NULL beyond the last. */
static const ParameterInfo *parameter_in_row(const PreWindow *window, int row)
{
    return offered_parameter(window_draft(window)->session, row);
}

static Box row_box(const PreWindow *window, int row)
{
    double width = 0, height = 0;
    int rows = 1;
    shell_picture_size(window->shell, &width, &height);
    while (parameter_in_row(window, rows))
        rows++;
    const double pitch = fmax(1, fmin(26, (height - TOP - 8) / rows));
    return (Box){LEFT - 10, TOP + row * pitch, width - 2 * LEFT + 20, pitch};
}

static int row_pointed_at(const PreWindow *window)
{
    return (int)floor((window->pointer.y - TOP) / row_box(window, 0).height);
}

static char *value_text(const PreWindow *window, const ParameterInfo *info,
                        char text[NUMBER_TEXT_SIZE])
{
    const double value = record_given(window_draft(window)->session->record, info).value;
    snprintf(text, NUMBER_TEXT_SIZE, "%.*s", NUMBER_TEXT_SIZE - 1, option_text(info, value).text);
    const size_t length = strlen(text);
    if (length > 2 && strcmp(text + length - 2, ".0") == 0)
        text[length - 2] = '\0';
    return text;
}

void parameter_table_paint(const PreWindow *window, cairo_t *cairo, double width, double height)
{
    (void)height;
    char *words = equation_in_words(window_draft(window)), text[NUMBER_TEXT_SIZE];
    cairo_set_font_size(cairo, 11);
    canvas_colour(cairo, COLOUR_MUTED);
    canvas_text(cairo, LEFT, 26, 0, 0, "Current setting");
    cairo_set_font_size(cairo, 18);
    cairo_set_font_size(cairo, 18 * fmin(1, (width - 2 * LEFT) / canvas_text_width(cairo, words)));
    canvas_colour(cairo, COLOUR_INK);
    canvas_text(cairo, LEFT, 52, 0, 0, words);
    free(words);
    const ParameterInfo *info = NULL;
    for (int row = 0; (info = parameter_in_row(window, row)); row++) {
        const Box box = row_box(window, row);
        const double y = box.y + box.height / 2;
        canvas_colour(cairo, row % 2 ? COLOUR_PAPER : COLOUR(0xf6f8fa));
        cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
        cairo_fill(cairo);
        cairo_set_font_size(cairo, fmin(13, 0.78 * box.height));
        canvas_colour(cairo, COLOUR_INK);
        canvas_text(cairo, LEFT, y, 0, 0.5, info->name);
        canvas_colour(cairo, COLOUR_ACCENT);
        canvas_text(cairo, LEFT + 120, y, 0, 0.5, value_text(window, info, text));
        canvas_colour(cairo, COLOUR_MUTED);
        canvas_text(cairo, LEFT + 290, y, 0, 0.5, info->help);
    }
}

void parameter_table_overlay(const PreWindow *window, cairo_t *cairo)
{
    if (!parameter_in_row(window, row_pointed_at(window)))
        return;
    const Box box = row_box(window, row_pointed_at(window));
    cairo_set_source_rgba(cairo, 0.04, 0.41, 0.85, 0.1);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_fill(cairo);
}

void parameter_table_click(PreWindow *window)
{
    const ParameterInfo *info = parameter_in_row(window, row_pointed_at(window));
    if (!info)
        return;
    char text[NUMBER_TEXT_SIZE];
    char *command = info->rule == RULE_WORD
                        ? string_format("set %s=<%s:%s>", info->name, info->name, info->words)
                        : string_format("set %s=<%s=%s>", info->name, info->name,
                                        value_text(window, info, text));
    shell_ask(window->shell, info->help, command);
    free(command);
}
