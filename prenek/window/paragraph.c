#include "prenek/window/paragraph.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static bool fits(cairo_t *cairo, const char *text, size_t length, double width)
{
    char *part = text_trimmed_copy(text, length);
    const bool fit = canvas_text_width(cairo, part) <= width;
    free(part);
    return fit;
}

StringList paragraph_wrap(cairo_t *cairo, const char *text, double width)
{
    StringList lines = {0};
    for (text = text_skip_blanks(text); *text;) {
        size_t length = strlen(text);
        while (!fits(cairo, text, length, width)) {
            size_t shorter = length - 1;
            while (shorter > 0 && text[shorter] != ' ')
                shorter--;
            if (shorter == 0)
                break;
            length = shorter;
        }
        string_list_add(&lines, text_trimmed_copy(text, length));
        text = text_skip_blanks(text + length);
    }
    return lines;
}

void paragraph_draw(cairo_t *cairo, const StringList *lines, double x, double y, double pitch)
{
    for (int k = 0; k < lines->count; k++)
        canvas_text(cairo, x, y + (k + 0.5) * pitch, 0, 0.5, lines->items[k]);
}

double paragraph_paint(cairo_t *cairo, const char *text, Box place, double pitch)
{
    StringList lines = paragraph_wrap(cairo, text, place.width);
    const double height = lines.count * pitch;
    paragraph_draw(cairo, &lines, place.x, place.y, pitch);
    string_list_clear(&lines);
    return height;
}
