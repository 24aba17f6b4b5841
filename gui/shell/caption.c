#include "gui/shell/caption.h"

#include <pango/pangocairo.h>

static PangoLayout *create_layout(CaptionStyle style, const char *text, double width)
{
    /* Unhinted, the text takes the same room at every scale. */
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, FALSE);
    PangoLayout *layout = pango_layout_new(context);
    g_object_unref(context);

    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family_static(font, style.fixed ? "DejaVu Sans Mono,monospace"
                                                               : "DejaVu Sans,sans-serif");
    pango_font_description_set_weight(font, style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_absolute_size(font, style.size * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);

    char *valid = g_utf8_make_valid(text, -1);
    pango_layout_set_text(layout, valid, -1);
    g_free(valid);
    if (width > 0) {
        pango_layout_set_width(layout, (int)(width * PANGO_SCALE));
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
        pango_layout_set_height(layout, (int)(1.2 * style.size * style.lines * PANGO_SCALE));
    }
    return layout;
}

static Box size_of(PangoLayout *layout)
{
    int width = 0, height = 0;
    pango_layout_get_size(layout, &width, &height);
    return (Box){0, 0, (double)width / PANGO_SCALE, (double)height / PANGO_SCALE};
}

Box caption_measure(CaptionStyle style, const char *text, double width)
{
    PangoLayout *layout = create_layout(style, text, width);
    const Box size = size_of(layout);
    g_object_unref(layout);
    return size;
}

void caption_draw(cairo_t *cairo, CaptionStyle style, const char *text, Box box)
{
    PangoLayout *layout = create_layout(style, text, box.width);
    const double baseline = (double)pango_layout_get_baseline(layout) / PANGO_SCALE;
    const double top = box.y + (box.height - size_of(layout).height) / 2;
    cairo_move_to(cairo, box.x, (int)(top + baseline + 0.5) - baseline);
    pango_cairo_show_layout(cairo, layout);
    cairo_new_path(cairo);
    g_object_unref(layout);
}
