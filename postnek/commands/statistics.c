#include "postnek/commands/statistics.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"
#include "mesh/place.h"
#include "postnek/commands/arguments.h"
#include "postnek/data/constants.h"
#include "postnek/plots/history_chart.h"
#include "postnek/plots/mean_profile.h"
#include "postnek/plots/profile.h"
#include "postnek/plots/site.h"
#include "postnek/plots/wall_profile.h"
#include "postnek/quantities/functions.h"
#include "postnek/quantities/norm.h"
#include "postnek/quantities/track.h"
#include "postnek/quantities/wall_units.h"

/* Prints and sets values[count], whose names are split by bars. */
static void report(const Call *call, const char *names, int count, const double *values)
{
    for (int k = 0; k < count; k++) {
        const Phrase name = phrase_choice(names, k);
        interpreter_set(call->interpreter, name.text, values[k]);
        interpreter_say(call->interpreter, "%s = %.12g", name.text, values[k]);
    }
}

static void report_moments(const Call *call, const Moments *moments)
{
    report(call, "minimum|maximum|mean|rms|integral", 5,
           (double[]){moments->minimum, moments->maximum, moments_mean(moments),
                      moments_rms(moments), moments->integral});
}

static bool run_measure_history(const Call *call, Error *error)
{
    Moments moments;
    double span[2];
    if (!post_ready(call->context, error) ||
        !history_measure_curve(call->context, &moments, span, error))
        return false;
    moments.integral = moments_mean(&moments) * (span[1] - span[0]);
    interpreter_say(call->interpreter, "From time %.9g to %.9g:", span[0], span[1]);
    report_moments(call, &moments);
    return true;
}

/* The extremes take in the points of the line's profile, and so its ends. */
static bool run_measure_line(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    const Layer *layer = plot_chosen(&post->plot);
    const Line line = profile_line(post);
    const Vector normal = line_normal(line);
    const char *weight = call_option(call, "weight");
    const Phrase text = layer_scalar(layer, post->dataset->snapshot, &normal);
    const bool weighted = weight && *weight, about_axis = dataset_is_axisymmetric(post->dataset);
    Integrand integrand = {.quantity = post_quantity(post, text.text, error)};
    Chart chart = {0};
    const bool ok = integrand.quantity &&
                    (!weighted || (integrand.weight = post_quantity(post, weight, error))) &&
                    chart_add_line(post, layer, line, &chart, error);
    const Track track = {.origin = line.ends[0], .a = vector_minus(line.ends[1], line.ends[0])};
    Moments moments = ok ? track_integrate(post->dataset, track, NULL, &integrand) : (Moments){0};
    for (int row = 0; row < chart.table.row_count; row++) {
        moments.minimum =
            fmin(moments.minimum, data_table_row(&chart.table, row)[chart.first_curve]);
        moments.maximum =
            fmax(moments.maximum, data_table_row(&chart.table, row)[chart.first_curve]);
    }
    data_table_clear(&chart.table);
    if (!ok)
        return false;
    if (isnan(moments_mean(&moments)))
        return error_input(error, post->dataset->name, 0,
                           "%s has no mean along this line%s; choose another", text.text,
                           weighted ? ", or the weight adds up to 0" : "");
    report_moments(call, &moments);
    report(call, "linelength", 1, &moments.size);
    integrand.weight =
        about_axis
            ? post_quantity(post, phrase_format("2*PI*y*(%s)", weighted ? weight : "1").text, error)
            : NULL;
    moments = integrand.weight ? track_integrate(post->dataset, track, NULL, &integrand) : moments;
    if (integrand.weight && !isnan(moments_mean(&moments)))
        report(call, "areamean|areaintegral", 2,
               (double[]){moments_mean(&moments), moments.integral});
    return true;
}

static bool run_measure_section(const Call *call, Error *error)
{
    Post *post = call->context;
    double level = 0;
    Moments moments;
    if (!post_ready(post, error) || !call_number(call, 0, &level, error))
        return false;
    if (post->plot.layer.course.average.kind == AVERAGE_OFF)
        return error_input(
            error, NULL, 0,
            "there are no sections yet; choose them with 'average planes' or 'average rings'");
    if (!section_measure(post, level, &moments, error))
        return false;
    report(
        call, "mean|rms|integral|sectionsize", 4,
        (double[]){moments_mean(&moments), moments_rms(&moments), moments.integral, moments.size});
    return true;
}

static bool run_wall_units(const Call *call, Error *error)
{
    Post *post = call->context;
    const Site *chosen = &plot_chosen(&post->plot)->site;
    Site site = *chosen->text && site_is_of_faces(chosen) ? *chosen : (Site){.kind = SITE_WALLS};
    bool over_time = false;
    Call alone = *call;
    alone.words = (char *[]){(char *)call_option(call, "mean")};
    alone.count = alone.words[0] != NULL;
    if (call->count > 0 && *call->words[0]) {
        site.kind = SITE_BOUNDARIES;
        if (!call_setting(call, 0, site.text, error))
            return false;
    }
    if (!call_switch(&alone, 0, &over_time, error) || !post_ready(post, error) ||
        !site_check(post, &site, error))
        return false;
    int count = 0;
    FaceRef *faces = site_list_faces(post->dataset, &site, &count);
    WallUnits units;
    const bool ok = wall_units_find(post->dataset, faces, count, over_time, &units, error);
    free(faces);
    post_pass_on_note(post);
    if (!ok)
        return false;
    const FormulaScope own = dataset_constants(post->dataset, (FormulaScope){0});
    const FormulaConstant *hidden = constants_find(&own, "utau");
    if (hidden)
        post_remark(post, phrase_format(
                              "Note: the variable utau now hides the session's constant UTAU = %g",
                              hidden->value)
                              .text);
    free((void *)own.constants);
    interpreter_say(call->interpreter, "From the mean %s on %s%s:",
                    units.along_flow ? "shear stress along the flow" : "size of the shear stress",
                    site_faces_name(&site), over_time ? ", over time" : "");
    report(call, "tauw|utau|viscouslength", 3,
           (double[]){units.stress, units.velocity, units.length});
    return true;
}

/* Norms and differences ------------------------------------------------------------------------ */

static bool report_norms(const Call *call, const Layer *layer, Error *error)
{
    Post *post = call->context;
    const Snapshot *snapshot = post->dataset->snapshot;
    const Phrase text = layer_scalar(layer, snapshot, NULL);
    Quantity *quantity = post_quantity(post, text.text, error);
    const Site site = site_for(&layer->site, quantity);
    const bool on_faces = site_is_of_faces(&site);
    if (!quantity || (on_faces && !site_check(post, &site, error)))
        return false;
    int count = 0;
    FaceRef *faces = on_faces ? site_list_faces(post->dataset, &site, &count) : NULL;
    const Norms norms = quantity_norms(post->dataset, quantity, faces, count);
    free(faces);
    const char *where = on_faces ? site_faces_name(&site) : "the mesh";
    if (!(norms.size > 0))
        return error_input(
            error, post->dataset->name, 0,
            "%s has no value anywhere on %s; in a difference, the two meshes must overlap",
            text.text, where);
    const double missing = norms.missing / (norms.size + norms.missing);
    interpreter_say(call->interpreter, "%s over %s, largest at %s:", text.text, where,
                    place_of_point(snapshot->dim, norms.where.x).text);
    report(call, "maxnorm|l2norm|rmsnorm|missing", 4,
           (double[]){norms.largest, sqrt(norms.square), sqrt(norms.square / norms.size), missing});
    if (missing > 0)
        post_remark(post, phrase_format("Note: %.2g%% of %s has no value, and is left out of these",
                                        100 * missing, where)
                              .text);
    return true;
}

static bool run_norm(const Call *call, Error *error)
{
    Post *post = call->context;
    return post_ready(post, error) && report_norms(call, plot_chosen(&post->plot), error);
}

/* The f of a quantity that is diff(f, ...) and no more; or else all of it. */
static Phrase without_difference(const char *text)
{
    if (!text_starts_with(text, "diff("))
        return phrase_format("%s", text);
    const char *first = text + strlen("diff("), *end = first + function_argument_length(first);
    const int length = (int)(end - first);
    while (*end == ',')
        end += 1 + function_argument_length(end + 1);
    return strcmp(end, ")") == 0 ? phrase_format("%.*s", length, first) : phrase_format("%s", text);
}

static bool run_difference(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    Layer layer = *plot_chosen(&post->plot);
    const bool off = call_is(call, "off");
    const char *run = call->count > 0 ? call->words[0] : "";
    if (layer.format >= FORMAT_HISTORY)
        return error_input(error, NULL, 0,
                           "a difference is one of fields; choose another format, or compare two "
                           "histories with 'hold' and 'open'");
    if (function_argument_length(run) != strlen(run))
        return error_input(
            error, run, 0,
            "cannot be named in a formula, for its comma or bracket; rename it, or link to it");
    const Phrase plain =
        without_difference(layer_scalar(&layer, post->dataset->snapshot, NULL).text);
    char *text = off ? string_copy(plain.text)
                     : string_format("diff(%s%s%s", plain.text, *run ? ", " : "", run);
    for (int k = 0; !off && k < call->option_count; k++)
        if (strchr(call->options[k], '=')[1] && !text_equal(call->options[k], "level=auto"))
            string_append(&text, ", %s", call->options[k]);
    string_append(&text, "%s", off ? "" : ")");
    const bool fits = snprintf(layer.quantity, sizeof layer.quantity, "%s", text) < SETTING_SIZE;
    free(text);
    if (!fits)
        return error_input(
            error, NULL, 0,
            "the formula of this difference is too long; keep it under %d characters",
            SETTING_SIZE);
    layer.label[0] = '\0';
    layer.component = COMPONENT_AUTO;
    layer.derivative = -1;
    layer.colours =
        (ColourChoice){.map = layer.colours.map,
                       .level_count = layer.colours.has_levels ? 0 : layer.colours.level_count};
    if (!off && !report_norms(call, &layer, error))
        return false;
    *call_layer(call) = layer;
    return true;
}

const Command *statistics_commands(void)
{
    static const Command commands[] = {
        {"measure line", "[weight=QUANTITY]",
         "Print and set minimum, maximum, mean, rms and integral along the line", run_measure_line,
         0},
        {"measure history", "", "Print and set those of the history, over its span of time",
         run_measure_history, 0},
        {"measure section", "POSITION|RADIUS",
         "Print and set mean, rms and integral for one point of an averaged profile",
         run_measure_section, 0},
        {"wall units", "[BOUNDARY] [mean=on|off]",
         "Print and set tauw, utau and viscouslength, for yplus; mean=on averages over time",
         run_wall_units, 0},
        {"difference", "[RUN|off] [dump=N] [time=T] [level=keep|match]",
         "Plot the quantity less that of another run or dump, and print its norms", run_difference,
         0},
        {"norm", "", "Print and set maxnorm, l2norm and rmsnorm, over the mesh or the chosen walls",
         run_norm, 0},
        {0},
    };
    return commands;
}
