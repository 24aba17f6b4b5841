#include "gui/canvas.h"

#include <cairo-pdf.h>
#include <cairo-ps.h>
#include <cairo-svg.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"

typedef enum { PAGE_PNG, PAGE_PDF, PAGE_SVG, PAGE_EPS, PAGE_PS, PAGE_PLT, PAGE_UNKNOWN } PageFormat;

static const double CAPITAL_HEIGHT = 0.73, ASCENT = 0.77, DESCENT = 0.22; /* in ems */

static PageFormat page_format(const char *path)
{
    static const char *const extensions[] = {".png", ".pdf", ".svg", ".eps", ".ps", ".plt"};
    int format = 0;
    while (format < PAGE_UNKNOWN && !text_equal(path_extension(path), extensions[format]))
        format++;
    return (PageFormat)format;
}

bool canvas_check_name(const char *path, Error *error)
{
    return page_format(path) != PAGE_UNKNOWN ||
           error_input(error, path, 0,
                       "the name gives no picture format; end it in .png, .pdf, .svg, .ps or .eps");
}

bool canvas_paint(cairo_surface_t *surface, double width, double height, Painter painter,
                  void *context, Error *error)
{
    cairo_t *cairo = cairo_create(surface);
    if (cairo_surface_get_type(surface) != CAIRO_SURFACE_TYPE_IMAGE)
        cairo_scale(cairo, POINTS_PER_UNIT, POINTS_PER_UNIT);
    canvas_colour(cairo, COLOUR_PAPER);
    cairo_paint(cairo);
    canvas_colour(cairo, COLOUR_INK);
    cairo_set_line_width(cairo, 1);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, USUAL_FONT_SIZE);
    bool ok = painter(context, cairo, width, height, error);
    if (ok && cairo_status(cairo) != CAIRO_STATUS_SUCCESS)
        ok = error_failure(error, "the picture could not be drawn: %s",
                           cairo_status_to_string(cairo_status(cairo)));
    cairo_destroy(cairo);
    return ok;
}

/* The commit finds any failure to write. */
static cairo_status_t write_bytes(void *stream, const unsigned char *bytes, unsigned int count)
{
    fwrite(bytes, 1, count, stream);
    return CAIRO_STATUS_SUCCESS;
}

typedef struct {
    FILE *stream;
    size_t written;
    uint32_t per_metre; /* pixels; or 0 to leave that unsaid */
} PngWriter;

static void put_big_endian(unsigned char *bytes, uint32_t number)
{
    for (int k = 0; k < 4; k++)
        bytes[k] = (unsigned char)(number >> (24 - 8 * k));
}

/* Cairo states no resolution, so a pHYs chunk is put in after the header. */
static cairo_status_t write_png(void *context, const unsigned char *bytes, unsigned int count)
{
    enum { HEADER_SIZE = 33 };
    PngWriter *writer = context;
    const size_t before = HEADER_SIZE - writer->written;
    const bool here = writer->per_metre > 0 && writer->written < HEADER_SIZE && before <= count;
    writer->written += count;
    if (!here)
        return write_bytes(writer->stream, bytes, count);
    unsigned char chunk[21] = {0, 0, 0, 9, 'p', 'H', 'Y', 's', [16] = 1};
    put_big_endian(chunk + 8, writer->per_metre);
    put_big_endian(chunk + 12, writer->per_metre);
    put_big_endian(chunk + 17, (uint32_t)crc32(0, chunk + 4, 13));
    fwrite(bytes, 1, before, writer->stream);
    fwrite(chunk, 1, sizeof chunk, writer->stream);
    return write_bytes(writer->stream, bytes + before, count - (unsigned int)before);
}

static cairo_surface_t *create_surface(PageFormat format, FILE *stream, double width, double height,
                                       double density)
{
    const double across = width * POINTS_PER_UNIT, down = height * POINTS_PER_UNIT;
    cairo_surface_t *surface = NULL;
    if (format == PAGE_PNG) {
        surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)lround(width * density),
                                             (int)lround(height * density));
        cairo_surface_set_device_scale(surface, density, density);
    } else if (format == PAGE_PDF) {
        surface = cairo_pdf_surface_create_for_stream(write_bytes, stream, across, down);
    } else if (format == PAGE_SVG) {
        surface = cairo_svg_surface_create_for_stream(write_bytes, stream, across, down);
    } else {
        surface = cairo_ps_surface_create_for_stream(write_bytes, stream, across, down);
        cairo_ps_surface_set_eps(surface, format == PAGE_EPS);
    }
    return surface;
}

bool canvas_save(const char *path, double width, double height, double density, Painter painter,
                 void *context, Error *error)
{
    return canvas_save_page(path, &(PageSize){width, height, density, false}, painter, context,
                            error);
}

bool canvas_save_page(const char *path, const PageSize *page, Painter painter, void *context,
                      Error *error)
{
    const double width = page->width, height = page->height, density = page->density;
    SafeFile *file = canvas_check_name(path, error) ? safe_file_create(path, error) : NULL;
    if (!file)
        return false;
    const PageFormat format = page_format(path);
    FILE *stream = safe_file_stream(file);
    cairo_surface_t *surface = create_surface(format, stream, width, height, density);
    bool ok = canvas_paint(surface, width, height, painter, context, error);
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    PngWriter writer = {stream, 0,
                        page->states_density ? (uint32_t)lround(density * 96 / 0.0254) : 0};
    if (ok && format == PAGE_PNG)
        status = cairo_surface_write_to_png_stream(surface, write_png, &writer);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (ok && status != CAIRO_STATUS_SUCCESS)
        ok = error_failure(error, "%s: %s; try a smaller picture", path,
                           cairo_status_to_string(status));
    if (ok)
        return safe_file_commit(file, error);
    safe_file_discard(file);
    return false;
}

void canvas_colour(cairo_t *cairo, Colour colour)
{
    cairo_set_source_rgb(cairo, colour.red, colour.green, colour.blue);
}

void canvas_backing(cairo_t *cairo, double opacity)
{
    const bool pixels = cairo_surface_get_type(cairo_get_target(cairo)) == CAIRO_SURFACE_TYPE_IMAGE;
    cairo_set_source_rgba(cairo, 1, 1, 1, pixels ? opacity : 1);
}

void canvas_line(cairo_t *cairo, double x0, double y0, double x1, double y1)
{
    cairo_move_to(cairo, x0, y0);
    cairo_line_to(cairo, x1, y1);
    cairo_stroke(cairo);
}

void canvas_arrow(cairo_t *cairo, double x0, double y0, double x1, double y1, double head)
{
    const double length = hypot(x1 - x0, y1 - y0), half_width = 0.36;
    if (!(length > 0))
        return;
    const double dx = (x1 - x0) * head / length, dy = (y1 - y0) * head / length;
    canvas_line(cairo, x0, y0, x1 - 0.8 * dx, y1 - 0.8 * dy);
    cairo_move_to(cairo, x1, y1);
    cairo_line_to(cairo, x1 - dx - half_width * dy, y1 - dy + half_width * dx);
    cairo_line_to(cairo, x1 - dx + half_width * dy, y1 - dy - half_width * dx);
    cairo_fill(cairo);
}

static Extent extent_of(cairo_t *cairo, const char *text, bool formulas)
{
    Lettering *lettering = lettering_create(cairo, text, formulas);
    const Extent extent = lettering_extent(lettering);
    lettering_destroy(lettering);
    return extent;
}

static void draw_text(cairo_t *cairo, const double at[2], const double anchor[2], const char *text,
                      bool formulas, bool upright)
{
    Lettering *lettering = lettering_create(cairo, text, formulas);
    cairo_save(cairo);
    cairo_translate(cairo, at[0], at[1]);
    if (upright)
        cairo_rotate(cairo, -M_PI / 2);
    lettering_draw(lettering, cairo, -anchor[0] * lettering_extent(lettering).width,
                   anchor[1] * CAPITAL_HEIGHT * lettering_size(cairo));
    cairo_restore(cairo);
    lettering_destroy(lettering);
}

double canvas_text_width(cairo_t *cairo, const char *text)
{
    return extent_of(cairo, text, false).width;
}

void canvas_text(cairo_t *cairo, double x, double y, double across, double up, const char *text)
{
    draw_text(cairo, (double[]){x, y}, (double[]){across, up}, text, false, false);
}

void canvas_text_upright(cairo_t *cairo, double x, double y, double across, double up,
                         const char *text)
{
    draw_text(cairo, (double[]){x, y}, (double[]){across, up}, text, false, true);
}

Extent canvas_label_extent(cairo_t *cairo, const char *label)
{
    const double size = lettering_size(cairo);
    const Extent ink = extent_of(cairo, label, true);
    return (Extent){ink.width, fmax(ink.above, ASCENT * size), fmax(ink.below, DESCENT * size)};
}

double canvas_label_width(cairo_t *cairo, const char *label)
{
    return extent_of(cairo, label, true).width;
}

void canvas_label(cairo_t *cairo, double x, double y, double across, double up, const char *label)
{
    draw_text(cairo, (double[]){x, y}, (double[]){across, up}, label, true, false);
}

void canvas_label_upright(cairo_t *cairo, double x, double y, double across, double up,
                          const char *label)
{
    draw_text(cairo, (double[]){x, y}, (double[]){across, up}, label, true, true);
}

void canvas_label_fit(cairo_t *cairo, const char *label, double length)
{
    const double width = canvas_label_width(cairo, label);
    if (width > length)
        cairo_set_font_size(cairo, lettering_size(cairo) * fmax(length / width, 2.0 / 3));
}

char *canvas_label_escape(const char *text)
{
    char *label = NEW_ARRAY(char, 2 * strlen(text) + 1), *out = label;
    for (; *text; text++) {
        if (*text == '$')
            *out++ = '\\';
        *out++ = *text;
    }
    return label;
}
