#include "postnek/commands/streamline.h"

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "postnek/commands/arguments.h"

enum { SEED_SETTINGS = 4, MOST_REFINEMENT = 100, MOST_IN_RAKE = 10000 };

/* From the manual's DT, NSTEPS, IO and ICOLOR. */
static bool seed_set(Seed *seed, const double settings[SEED_SETTINGS], Error *error)
{
    Seed made = {.start = seed->start, .interval = settings[0]};
    if (!text_whole_number(settings[1], &made.steps) || fabs(settings[1]) > MOST_STREAMLINE_STEPS)
        return error_input(error, NULL, 0, "NSTEPS is %g; give a whole number up to %d",
                           settings[1], MOST_STREAMLINE_STEPS);
    if (!text_whole_number(settings[2], &made.refinement) || made.refinement < 1 ||
        made.refinement > MOST_REFINEMENT)
        return error_input(error, NULL, 0, "IO is %g; give a whole number from 1 to %d",
                           settings[2], MOST_REFINEMENT);
    if (!text_whole_number(settings[3], &made.colour) || made.colour < COLOUR_BY_VALUE ||
        made.colour >= STREAMLINE_COLOURS)
        return error_input(error, NULL, 0,
                           "ICOLOR is %g; give 0 to 15, or -1 for the plot's colours", settings[3]);
    *seed = made;
    return true;
}

static bool read_options(const Call *call, Seed *seed, Error *error)
{
    *seed = ((Post *)call->context)->plot.usual_seed;
    double settings[SEED_SETTINGS] = {seed->interval, seed->steps, seed->refinement, seed->colour};
    for (int k = 0; k < SEED_SETTINGS; k++)
        if (!call_option_number(call, phrase_choice("dt|steps|io|colour", k).text, &settings[k],
                                error))
            return false;
    return seed_set(seed, settings, error);
}

static void show_streamlines(Post *post)
{
    post->paths_known = false;
    call_layer(&(Call){.context = post})->format = FORMAT_STREAMLINES;
}

static void add_seed(Post *post, Seed seed)
{
    Plot *plot = &post->plot;
    plot->seeds = memory_grow(plot->seeds, (size_t)plot->seed_count, sizeof seed);
    plot->seeds[plot->seed_count++] = seed;
    show_streamlines(post);
}

static bool run_streamline(const Call *call, Error *error)
{
    Seed seed;
    Location location;
    if (!read_options(call, &seed, error) || !call_points(call, 1, &seed.start, error) ||
        !post_locate(call->context, seed.start, &location, error))
        return false;
    add_seed(call->context, seed);
    return true;
}

static bool run_rake(const Call *call, Error *error)
{
    Post *post = call->context;
    Call points = *call;
    points.words++;
    points.count--;
    Seed seed;
    Vector ends[2];
    int count = 0;
    const int before = post->plot.seed_count;
    if (!call_integer(call, 0, 2, MOST_IN_RAKE, &count, error) ||
        !read_options(call, &seed, error) || !call_points(&points, 2, ends, error))
        return false;
    for (int k = 0; k < count; k++) {
        Location location;
        seed.start = vector_step(ends[0], k / (count - 1.0), vector_minus(ends[1], ends[0]));
        if (post_locate(post, seed.start, &location, error))
            add_seed(post, seed);
    }
    return post->plot.seed_count > before;
}

/* A line holds X, Y, (Z,) DT, NSTEPS, IO, ICOLOR, of which all but the point may be left out.
 * As in the manual, NSTEPS = 0 ends the list. */
static bool read_seed(Post *post, const char *line, bool *ended, Error *error)
{
    const int dim = post->dataset->snapshot->dim;
    Seed seed = post->plot.usual_seed;
    double settings[SEED_SETTINGS] = {seed.interval, seed.steps, seed.refinement, seed.colour};
    FreeValues values = {.at = line};
    int count = 0;
    while (count < dim + SEED_SETTINGS &&
           free_number(&values, count < dim ? &seed.start.x[count] : &settings[count - dim]))
        count++;
    const char rest = *text_skip_blanks(values.at + (*values.at == ','));
    if (count < dim || (rest && rest != '#' && rest != '!'))
        return error_input(error, NULL, 0,
                           "this is not a streamline; write X, Y, %sDT, NSTEPS, IO, ICOLOR",
                           dim == 3 ? "Z, " : "");
    *ended = count > dim + 1 && settings[1] == 0;
    Location location;
    if (!*ended &&
        (!seed_set(&seed, settings, error) || !post_locate(post, seed.start, &location, error)))
        return false;
    if (!*ended)
        add_seed(post, seed);
    return true;
}

static bool run_read(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    Text *text = text_read(call->count > 0 ? call->words[0]
                                           : phrase_format("%s.str", post->dataset->stem).text,
                           error);
    const int before = post->plot.seed_count;
    bool ok =
        text && (text->line_count > 0 ||
                 error_input(error, text->path, 1, "the file is empty; copy or write it again"));
    bool ended = false;
    for (long k = 0; ok && !ended && k < text->line_count; k++) {
        const char *line = text_skip_blanks(text->lines[k]);
        if (*line && *line != '#' && *line != '!' && !read_seed(post, line, &ended, error))
            ok = error_locate(error, text->path, k + 1);
    }
    if (ok && !ended)
        interpreter_remark(call->interpreter, text_doubt(text).text);
    post->plot.seed_count = ok ? post->plot.seed_count : before;
    text_destroy(text);
    return ok;
}

static bool run_settings(const Call *call, Error *error)
{
    Seed seed;
    if (!read_options(call, &seed, error))
        return false;
    ((Post *)call->context)->plot.usual_seed = seed;
    return true;
}

static bool run_plane(const Call *call, Error *error)
{
    Post *post = call->context;
    Vector p[3] = {0};
    const bool on = !call_is(call, "off");
    if (on && !call_points(call, 3, p, error))
        return false;
    if (on &&
        !(vector_length(vector_cross(vector_minus(p[1], p[0]), vector_minus(p[2], p[0]))) > 0))
        return error_input(error, NULL, 0,
                           "these points are in line; give three that span a plane");
    post->plot.has_sheet = on;
    for (int k = 0; k < 3; k++)
        post->plot.sheet_points[k] = p[k];
    return true;
}

static bool run_clear(const Call *call, Error *error)
{
    (void)error;
    Post *post = call->context;
    post->plot.seed_count = 0;
    post->paths_known = false;
    return true;
}

static bool run_save(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error) || !post_quantity(post, "ux", error))
        return false;
    const int dim = post->dataset->snapshot->dim;
    DataTable table = {0};
    for (int k = 0; k <= dim; k++)
        string_list_add(&table.names, string_copy(phrase_choice("line|x|y|z", k).text));
    const Sheet sheet = post_sheet(post);
    for (int k = 0; k < post->plot.seed_count; k++) {
        Paths paths = {0};
        paths_trace(&paths, post->dataset->snapshot, &sheet, &post->plot.seeds[k]);
        for (size_t p = 0; p < paths.count; p++) {
            if (post->plot.seeds[k].interval != 0 && !paths.points[p].marked)
                continue;
            double *row = data_table_add_row(&table);
            for (int c = 0; c <= dim; c++)
                row[c] = c == 0 ? k + 1 : paths.points[p].x.x[c - 1];
        }
        paths_clear(&paths);
    }
    const bool ok = post->plot.seed_count > 0
                        ? data_table_write_csv(&table, call->words[0], error)
                        : error_input(error, NULL, 0,
                                      "no streamlines are placed; add some with 'streamline X,Y'");
    data_table_clear(&table);
    return ok;
}

#define SEED_OPTIONS "[dt=DT] [steps=NSTEPS] [io=IO] [colour=ICOLOR]"

const Command *streamline_commands(void)
{
    static const Command commands[] = {
        {"streamline", "X,Y[,Z]... " SEED_OPTIONS, "Add the streamline through a point",
         run_streamline, 0},
        {"streamline rake", "COUNT X,Y[,Z] X,Y[,Z]... " SEED_OPTIONS,
         "Add streamlines evenly along a line", run_rake, 0},
        {"streamline read", "[FILE]", "Add those in a file; NAME.str unless named", run_read, 0},
        {"streamline settings", SEED_OPTIONS, "The settings of those added from now on",
         run_settings, 0},
        {"streamline plane", "POINTS|off...", "Keep them in the plane through three points",
         run_plane, 0},
        {"streamline clear", "", "Remove them; with none, the view is filled evenly", run_clear, 0},
        {"streamline save", "FILE", "Write the points of those added, as CSV", run_save, 0},
        {0},
    };
    return commands;
}

void streamline_commands_write(const Post *post, FILE *stream)
{
    const Plot *plot = &post->plot;
    const int dim = post->dataset->snapshot->dim;
    for (int k = 0; k < plot->seed_count; k++) {
        const Seed *seed = &plot->seeds[k];
        fputs("streamline", stream);
        write_point(stream, dim, seed->start);
        fprintf(stream, " dt=%.17g steps=%d io=%d colour=%d\n", seed->interval, seed->steps,
                seed->refinement, seed->colour);
    }
    for (int k = 0; plot->has_sheet && k < 3; k++) {
        fputs(k == 0 ? "streamline plane" : "", stream);
        write_point(stream, dim, plot->sheet_points[k]);
        fputs(k == 2 ? "\n" : "", stream);
    }
}
