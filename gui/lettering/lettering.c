/* Pango shapes each run of text, and the runs are put together by TeX's rules, simplified (Knuth,
 * The TeXbook, appendix G). Lengths are in ems, and y points up.
 *
 * Every run is shaped at one size and then scaled. So the layout is the same in every format, and
 * Fontconfig, which is slow, is asked once for each face. */
#include "gui/lettering/lettering.h"

#include <math.h>
#include <pango/pangocairo.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/lettering/tex.h"

static const double EM = 64; /* in pixels, as the runs are shaped */
static const double SCRIPT_SIZE = 0.7, SMALLEST_SIZE = 0.5, RULE = 0.06, AXIS_HEIGHT = 0.31;
static const cairo_user_data_key_t CONTEXT_KEY;

/* A run of text at (x, y), or a rule from there to (x + dx, y + dy). */
typedef struct {
    PangoLayout *layout; /* NULL for a rule */
    double x, y, dx, dy, size;
} Piece;

struct Lettering {
    PangoContext *context; /* borrowed from Cairo's */
    const char *family;    /* likewise */
    bool bold, italic;
    double size;
    int count;
    Piece *pieces; /* [count] */
    Extent extent;
};

/* The pieces from `first` up to `end`. */
typedef struct {
    int first, end;
    Extent extent;
    double overhang; /* of the last letter's ink, beyond its width */
} Block;

double lettering_size(cairo_t *cairo)
{
    cairo_matrix_t font;
    cairo_get_font_matrix(cairo, &font);
    return font.yy;
}

static PangoContext *context_of(cairo_t *cairo)
{
    PangoContext *context = cairo_get_user_data(cairo, &CONTEXT_KEY);
    if (context)
        return context;
    context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, false);
    cairo_set_user_data(cairo, &CONTEXT_KEY, context, g_object_unref);
    return context;
}

bool lettering_has_family(const char *family)
{
    PangoFontFamily **families = NULL;
    int count = 0;
    bool found = false;
    pango_font_map_list_families(pango_cairo_font_map_get_default(), &families, &count);
    for (int k = 0; k < count; k++)
        found = found || text_equal(pango_font_family_get_name(families[k]), family);
    g_free(families);
    return found;
}

static Block empty_block(const Lettering *lettering)
{
    return (Block){.first = lettering->count, .end = lettering->count};
}

static void add_piece(Lettering *lettering, Block *block, Piece piece)
{
    lettering->pieces = memory_grow(lettering->pieces, (size_t)lettering->count, sizeof piece);
    lettering->pieces[lettering->count++] = piece;
    block->end = lettering->count;
}

static void add_rule(Lettering *lettering, Block *block, const double from[2], const double to[2],
                     double size)
{
    add_piece(lettering, block,
              (Piece){NULL, from[0], from[1], to[0] - from[0], to[1] - from[1], size});
    block->extent.above = fmax(block->extent.above, fmax(from[1], to[1]) + RULE * size / 2);
}

/* Moves `part` to (x, y) in `whole`. */
static void place(Lettering *lettering, Block *whole, Block part, double x, double y)
{
    for (int k = part.first; k < part.end; k++) {
        lettering->pieces[k].x += x;
        lettering->pieces[k].y += y;
    }
    whole->end = lettering->count;
    whole->extent = (Extent){fmax(whole->extent.width, x + part.extent.width),
                             fmax(whole->extent.above, y + part.extent.above),
                             fmax(whole->extent.below, part.extent.below - y)};
}

static Block set_run(Lettering *lettering, const char *text, bool italic, bool bold, double size)
{
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family(font, lettering->family);
    pango_font_description_set_absolute_size(font, EM * PANGO_SCALE);
    if (italic || lettering->italic)
        pango_font_description_set_style(font, PANGO_STYLE_ITALIC);
    if (bold || lettering->bold)
        pango_font_description_set_weight(font, PANGO_WEIGHT_BOLD);
    PangoLayout *layout = pango_layout_new(lettering->context);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);
    pango_layout_set_single_paragraph_mode(layout, true);
    char *valid = g_utf8_make_valid(text, -1);
    pango_layout_set_text(layout, valid, -1);
    g_free(valid);

    PangoRectangle ink, logical;
    pango_layout_line_get_extents(pango_layout_get_line_readonly(layout, 0), &ink, &logical);
    const double unit = size / (EM * PANGO_SCALE);
    Block block = empty_block(lettering);
    add_piece(lettering, &block, (Piece){.layout = layout, .size = size});
    block.extent = (Extent){unit * logical.width, unit * -ink.y, unit * (ink.y + ink.height)};
    block.overhang = italic ? fmax(0, unit * (ink.x + ink.width - logical.width)) : 0;
    return block;
}

static Block set_list(Lettering *lettering, const TexNode *list, double size);

static bool is_text(const TexNode *node, const char *text)
{
    while (node && node->kind == TEX_GROUP && node->parts[0] && !node->parts[0]->next)
        node = node->parts[0];
    return node && node->kind == TEX_TEXT && text_equal(node->text, text);
}

static Block set_scripts(Lettering *lettering, const TexNode *node, double size)
{
    const double small = fmax(SCRIPT_SIZE * size, SMALLEST_SIZE);
    Block whole = set_list(lettering, node->parts[0], size);
    const Block base = whole, lower = set_list(lettering, node->parts[1], small);
    /* These two characters are raised already. */
    const char *raised = is_text(node->parts[2], "\u2218")   ? "\u00b0"
                         : is_text(node->parts[2], "\u2032") ? "\u2032"
                                                             : NULL;
    const Block upper = raised ? set_run(lettering, raised, false, false, size)
                               : set_list(lettering, node->parts[2], small);
    const double up = raised ? 0 : fmax(0.38 * size, base.extent.above - 0.4 * size);
    double down = fmax(0.17 * size, base.extent.below - 0.1 * size);
    if (node->parts[1] && node->parts[2] && !raised)
        down = fmax(down, lower.extent.above + upper.extent.below + 0.12 * size - up);
    if (node->parts[1])
        place(lettering, &whole, lower, base.extent.width, -down);
    if (node->parts[2])
        place(lettering, &whole, upper, base.extent.width + base.overhang + 0.03 * size, up);
    whole.extent.width += 0.04 * size;
    whole.overhang = 0;
    return whole;
}

static Block set_fraction(Lettering *lettering, const TexNode *node, double size)
{
    const double small = fmax(SCRIPT_SIZE * size, SMALLEST_SIZE), gap = 0.14 * size;
    const double axis = AXIS_HEIGHT * size;
    Block whole = empty_block(lettering);
    const Block top = set_list(lettering, node->parts[0], small);
    const Block bottom = set_list(lettering, node->parts[1], small);
    const double width = fmax(top.extent.width, bottom.extent.width) + 2 * gap;
    place(lettering, &whole, top, (width - top.extent.width) / 2,
          axis + gap + fmax(top.extent.below, 0));
    place(lettering, &whole, bottom, (width - bottom.extent.width) / 2,
          axis - gap - bottom.extent.above);
    add_rule(lettering, &whole, (double[]){gap / 2, axis}, (double[]){width - gap / 2, axis}, size);
    whole.extent.width = width;
    return whole;
}

static Block set_root(Lettering *lettering, const TexNode *node, double size)
{
    Block whole = empty_block(lettering);
    const Block inner = set_list(lettering, node->parts[0], size);
    place(lettering, &whole, inner, 0.6 * size, 0);
    whole.extent.width += inner.overhang + 0.08 * size;
    const double top = fmax(inner.extent.above, 0.6 * size) + 0.14 * size;
    const double bottom = -fmax(inner.extent.below, 0), knee = bottom + 0.45 * size;
    const double sign[][2] = {{0.05 * size, knee - 0.05 * size},
                              {0.16 * size, knee},
                              {0.32 * size, bottom},
                              {0.55 * size, top},
                              {whole.extent.width, top}};
    for (int k = 1; k < COUNT_OF(sign); k++)
        add_rule(lettering, &whole, sign[k - 1], sign[k], size);
    return whole;
}

static Block set_accent(Lettering *lettering, const TexNode *node, double size)
{
    Block whole = set_list(lettering, node->parts[0], size);
    const double top = whole.extent.above + 0.12 * size, width = whole.extent.width;
    const double lean = 0.06 * size;
    if (!node->text) {
        add_rule(lettering, &whole, (double[]){1.5 * lean, top},
                 (double[]){width + whole.overhang - lean / 2, top}, size);
        return whole;
    }
    const bool arrow = text_equal(node->text, "\u2192");
    const Block mark = set_run(lettering, node->text, false, false, arrow ? 0.6 * size : size);
    place(lettering, &whole, mark, (width - mark.extent.width) / 2 + lean,
          top - 0.03 * size + mark.extent.below);
    whole.extent.width = width;
    return whole;
}

static Block set_node(Lettering *lettering, const TexNode *node, double size)
{
    Block block = empty_block(lettering);
    switch (node->kind) {
    case TEX_TEXT:
        return set_run(lettering, node->text, node->italic, node->bold, size);
    case TEX_GROUP:
        return set_list(lettering, node->parts[0], size);
    case TEX_SCRIPTS:
        return set_scripts(lettering, node, size);
    case TEX_FRACTION:
        return set_fraction(lettering, node, size);
    case TEX_ROOT:
        return set_root(lettering, node, size);
    case TEX_ACCENT:
        return set_accent(lettering, node, size);
    default:
        block.extent.width = node->space * size;
        return block;
    }
}

static Block set_list(Lettering *lettering, const TexNode *list, double size)
{
    Block whole = empty_block(lettering);
    double x = 0;
    for (const TexNode *node = list; node; node = node->next) {
        const double room = node->kind == TEX_TEXT && size == 1 ? node->space : 0;
        const Block part = set_node(lettering, node, size);
        x += room + (node->italic ? 0 : whole.overhang);
        place(lettering, &whole, part, x, 0);
        x += part.extent.width + room;
        whole.overhang = part.overhang;
    }
    whole.extent.width = x;
    return whole;
}

Lettering *lettering_create(cairo_t *cairo, const char *text, bool formulas)
{
    cairo_font_face_t *face = cairo_get_font_face(cairo);
    Lettering *lettering = NEW(Lettering);
    lettering->size = lettering_size(cairo);
    if (cairo_status(cairo) != CAIRO_STATUS_SUCCESS)
        return lettering;
    lettering->context = context_of(cairo);
    lettering->family = cairo_toy_font_face_get_family(face);
    lettering->bold = cairo_toy_font_face_get_weight(face) == CAIRO_FONT_WEIGHT_BOLD;
    lettering->italic = cairo_toy_font_face_get_slant(face) != CAIRO_FONT_SLANT_NORMAL;
    Error bad;
    TexNode *root = formulas ? tex_parse(text, &bad) : NULL;
    const Block block =
        root ? set_list(lettering, root, 1) : set_run(lettering, text, false, false, 1);
    tex_destroy(root);
    lettering->extent = block.extent;
    return lettering;
}

void lettering_destroy(Lettering *lettering)
{
    if (!lettering)
        return;
    for (int k = 0; k < lettering->count; k++)
        if (lettering->pieces[k].layout)
            g_object_unref(lettering->pieces[k].layout);
    free(lettering->pieces);
    free(lettering);
}

Extent lettering_extent(const Lettering *lettering)
{
    const Extent *extent = &lettering->extent;
    const double size = lettering->size;
    return (Extent){size * extent->width, size * extent->above, size * extent->below};
}

void lettering_draw(const Lettering *lettering, cairo_t *cairo, double x, double y)
{
    const double size = lettering->size;
    cairo_new_path(cairo);
    for (int k = 0; k < lettering->count && size > 0; k++) {
        const Piece *piece = &lettering->pieces[k];
        cairo_save(cairo);
        cairo_translate(cairo, x + size * piece->x, y - size * piece->y);
        cairo_move_to(cairo, 0, 0);
        if (piece->layout) {
            cairo_scale(cairo, size * piece->size / EM, size * piece->size / EM);
            pango_cairo_show_layout_line(cairo, pango_layout_get_line_readonly(piece->layout, 0));
        } else {
            cairo_line_to(cairo, size * piece->dx, -size * piece->dy);
            cairo_set_line_width(cairo, RULE * size * piece->size);
            cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
            cairo_set_dash(cairo, NULL, 0, 0);
            cairo_stroke(cairo);
        }
        cairo_new_path(cairo);
        cairo_restore(cairo);
    }
}
