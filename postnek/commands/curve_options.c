#include "postnek/commands/curve_options.h"

#include <string.h>

#include "base/memory.h"
#include "gui/lettering/tex.h"
#include "gui/words.h"
#include "postnek/commands/arguments.h"

static const char *given(const Call *call, const char *key)
{
    const char *text = call_option(call, key);
    return text && *text ? text : NULL;
}

/* `signs` are Matplotlib's for the same choices. */
static bool read_choice(const Call *call, const char *key, const char *words, const char *signs,
                        int *value, Error *error)
{
    const char *text = given(call, key);
    for (int list = 0; text && list < 2; list++) {
        const char *at = list ? signs : words;
        for (int k = 0; *at; k++, at += strcspn(at, "|"), at += *at == '|')
            if (text_span_equal(at, strcspn(at, "|"), text)) {
                *value = k;
                return true;
            }
    }
    return !text ||
           error_input(error, NULL, 0, "%s=%s is not known; give one of %s", key, text, words);
}

/* 0 stands for auto. */
static bool read_size(const Call *call, const char *key, double low, double high, double *value,
                      Error *error)
{
    const char *text = given(call, key);
    if (!text)
        return true;
    *value = 0;
    if (text_equal(text, "auto"))
        return true;
    const size_t length = strlen(text);
    const bool unit =
        length > 2 && text_is_digit(text[length - 3]) && text_equal(text + length - 2, "pt");
    return interpreter_evaluate(call->interpreter,
                                phrase_format("%.*s", (int)length - 2 * unit, text).text, value,
                                error) &&
           ((*value >= low && *value <= high) ||
            error_input(error, NULL, 0, "%s=%s will not do; give a number from %g to %g", key, text,
                        low, high));
}

static bool read_style(const Call *call, CurveStyle *style, Error *error)
{
    const char *colour = given(call, "colour") ? given(call, "colour") : given(call, "color");
    int dash = style->dash, marker = style->marker, fill = style->fill, side = style->side;
    double every = style->every;
    if (colour)
        style->has_colour = !text_equal(colour, "auto");
    const bool ok =
        (!colour || !style->has_colour || curve_colour_read(colour, &style->colour, error)) &&
        read_choice(call, "dash", DASH_WORDS, "auto|off|-|--|:|-.", &dash, error) &&
        read_choice(call, "marker", MARKER_WORDS, "auto|off|o|s|^|d|v|x|+", &marker, error) &&
        read_choice(call, "fill", MARKER_FILL_WORDS, "auto|on|off", &fill, error) &&
        read_choice(call, "axis", CURVE_SIDE_WORDS, "auto|y|y2", &side, error) &&
        read_size(call, "width", 0.1, 10, &style->width, error) &&
        read_size(call, "size", 0.5, 30, &style->marker_size, error) &&
        read_size(call, "every", 1, 1e6, &every, error);
    style->dash = (Dash)dash;
    style->marker = (Marker)marker;
    style->fill = (MarkerFill)fill;
    style->side = (CurveSide)side;
    style->every = ok ? (int)lround(every) : 0;
    return ok && (dash != DASH_NONE || marker != MARKER_NONE ||
                  error_input(error, NULL, 0,
                              "a curve with no line and no marker shows nothing; "
                              "give it one, or hide it with show=off"));
}

bool curve_options_read(const Call *call, Layer *layer, Error *error)
{
    CurveChoice choice = layer->curve;
    const char *label = call_option(call, "label");
    int shown = !layer->hidden;
    if (label && strlen(label) >= sizeof choice.name)
        return error_input(error, NULL, 0, "this label is too long; keep it under %d characters",
                           LABEL_SIZE);
    if ((label && !tex_check(label, error)) || !read_style(call, &choice.style, error) ||
        !read_choice(call, "show", "off|on", "no|yes", &shown, error))
        return false;
    if (label) {
        choice.has_name = !text_equal(label, "auto");
        snprintf(choice.name, sizeof choice.name, "%s", choice.has_name ? label : "");
    }
    layer->curve = choice;
    layer->hidden = !shown;
    return true;
}

void curve_options_write(const Layer *layer, FILE *stream)
{
    const CurveStyle *style = &layer->curve.style;
    if (layer->curve.has_name) {
        char *quoted = command_quote(layer->curve.name);
        fprintf(stream, " label=%s", quoted);
        free(quoted);
    }
    if (style->has_colour)
        fprintf(stream, " colour=%s", curve_colour_text(style->colour).text);
    if (style->dash)
        fprintf(stream, " dash=%s", phrase_choice(DASH_WORDS, style->dash).text);
    if (style->width > 0)
        fprintf(stream, " width=%.15g", style->width);
    if (style->marker)
        fprintf(stream, " marker=%s", phrase_choice(MARKER_WORDS, style->marker).text);
    if (style->marker_size > 0)
        fprintf(stream, " size=%.15g", style->marker_size);
    if (style->fill)
        fprintf(stream, " fill=%s", phrase_choice(MARKER_FILL_WORDS, style->fill).text);
    if (style->every)
        fprintf(stream, " every=%d", style->every);
    if (style->side)
        fprintf(stream, " axis=%s", phrase_choice(CURVE_SIDE_WORDS, style->side).text);
    if (layer->hidden && layer->curve.held)
        fputs(" show=off", stream);
}
