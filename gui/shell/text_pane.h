/* Lines of text in colours, which wrap and scroll, and can be selected and copied. Motif's own text
 * has one colour only. */
#ifndef LOBATTO_GUI_SHELL_TEXT_PANE_H
#define LOBATTO_GUI_SHELL_TEXT_PANE_H

#include "gui/shell/state.h"

typedef enum {
    LINE_PLAIN,
    LINE_ECHO,
    LINE_WARNING,
    LINE_ERROR,
    LINE_HEADING,
    LINE_USAGE,
    LINE_LINK, /* a click hands its text to the pane's `follow` */
    LINE_STYLES
} LineStyle;

TextPane *text_pane_create(Shell *shell, const char *name,
                           void (*follow)(Shell *shell, const char *link));
void text_pane_destroy(TextPane *pane);

/* The text may have line ends. If the end was in sight it stays so. The oldest lines go when there
 * are very many. */
void text_pane_add(TextPane *pane, LineStyle style, const char *text);
void text_pane_clear(TextPane *pane);
void text_pane_scroll_to(TextPane *pane, bool end);
void text_pane_turn(TextPane *pane, int pages);
void text_pane_place(TextPane *pane, Place place);

/* The pixels that so many rows take. */
int text_pane_height(const Shell *shell, int rows);

/* Line number `index`, or NULL past the last. */
const char *text_pane_line(const TextPane *pane, int index);

/* What a program's message calls for, by its first word. */
LineStyle line_style_of(const char *message);

#endif
