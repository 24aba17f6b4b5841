#include "postnek/scenes/particles.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "base/text_number.h"
#include "models/particles/track_columns.h"

enum { VTK_VERTEX = 1, VTK_LINE = 3 };

typedef struct {
    double values[TRACK_COLUMNS];
} Row;

/* By particle, and then by time. */
typedef struct {
    size_t count;
    Row *rows; /* [count] */
} Rows;

static int by_particle(const void *left, const void *right)
{
    const double *a = ((const Row *)left)->values, *b = ((const Row *)right)->values;
    const int key = a[TRACK_PARTICLE] != b[TRACK_PARTICLE] ? TRACK_PARTICLE : TRACK_TIME;
    return (a[key] > b[key]) - (a[key] < b[key]);
}

static char *tracks_path(const Dataset *dataset)
{
    return string_format("%s.trk", dataset->stem);
}

/* The caller frees the rows, also on failure. The last line may still be being written. */
static bool read_tracks(const Dataset *dataset, double until, Rows *table, Error *error)
{
    char *path = tracks_path(dataset);
    Text *text = text_read(path, error);
    bool ok =
        text && (text->line_count > text->unended ||
                 error_input(error, path, 1,
                             "the file is cut off in its first line; solve the session again"));
    table->rows = NEW_ARRAY(Row, ok ? text->line_count + 1 : 1);
    for (long line = 0; ok && line < text->line_count; line++) {
        FreeValues numbers = {.at = text_skip_blanks(text->lines[line])};
        if (!*numbers.at || *numbers.at == '#')
            continue;
        double *values = table->rows[table->count].values;
        int column = 0;
        while (column < TRACK_COLUMNS && free_number(&numbers, &values[column]))
            column++;
        table->count += column == TRACK_COLUMNS && values[TRACK_TIME] <= until;
        if (column < TRACK_COLUMNS && line + 1 < text->line_count)
            ok =
                error_input(error, path, line + 1,
                            "this row should have %d numbers; correct or delete it", TRACK_COLUMNS);
    }
    qsort(table->rows, table->count, sizeof(Row), by_particle);
    text_destroy(text);
    free(path);
    return ok;
}

/* Whether the same particle has a row after row k. */
static bool goes_on(const Rows *table, size_t k)
{
    return k + 1 < table->count &&
           table->rows[k + 1].values[TRACK_PARTICLE] == table->rows[k].values[TRACK_PARTICLE];
}

static void draw_rows(const Scene *scene, const Rows *table, size_t first, size_t end)
{
    const Colour ink = COLOUR(0xcf222e);
    const Raster *hiding = scene->deep ? scene->raster : NULL;
    const Clip clip = clip_of_scene(&scene->post->plot.clipping, scene->snapshot);
    Scene own = *scene;
    own.strokes = strokes_create(scene->view.box);
    const int pen = strokes_add_pen(own.strokes, (Pen){ink, 1, 1, false});
    for (size_t k = first; k < end; k++) {
        const Vector x = vector_from(table->rows[k].values + TRACK_POSITION);
        double page[3];
        if (goes_on(table, k)) {
            scene_add_line(&own, &clip, pen, x,
                           vector_from(table->rows[k + 1].values + TRACK_POSITION));
        } else if (scene_shows(scene, &clip, x, page)) {
            scene_colour(scene, page, ink);
            cairo_arc(scene->cairo, page[0], page[1], 2.5, 0, 2 * M_PI);
            cairo_fill(scene->cairo);
        }
    }
    strokes_draw(own.strokes, scene->cairo, hiding);
    strokes_destroy(own.strokes);
}

/* In batches, since Cairo's time for one stroke grows faster than its crossings. */
static void draw_tracks(const Scene *scene, const Rows *table)
{
    const size_t batch = 4096;
    for (size_t first = 0; first < table->count; first += batch)
        draw_rows(scene, table, first, first + batch < table->count ? first + batch : table->count);
}

bool particles_are_tracked(const Dataset *dataset)
{
    char *path = tracks_path(dataset);
    const bool present = path_is_file(path);
    free(path);
    return present;
}

bool scene_draw_particles(const Scene *scene, Error *error)
{
    if (!particles_are_tracked(scene->post->dataset))
        return true;
    /* The two files round the time differently. */
    const double time = scene->snapshot->header.time, until = time + 1e-10 * fabs(time);
    Rows table = {0};
    const bool ok = read_tracks(scene->post->dataset, until, &table, error);
    if (ok)
        draw_tracks(scene, &table);
    free(table.rows);
    return ok;
}

static void write_columns(FILE *stream, const Rows *table, const char *name, int first, int count)
{
    fprintf(stream,
            "<DataArray type=\"Float64\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n",
            name, count);
    for (size_t k = 0; k < table->count; k++)
        for (int c = 0; c < count; c++)
            fprintf(stream, "%.12g%c", table->rows[k].values[first + c],
                    c + 1 < count ? ' ' : '\n');
    fputs("</DataArray>\n", stream);
}

/* Each row begins a segment, or at the end of its track is a vertex. */
static void write_cells(FILE *stream, const Rows *table)
{
    fputs("<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n", stream);
    for (size_t k = 0; k < table->count; k++)
        for (size_t end = 0; end <= (size_t)goes_on(table, k); end++)
            fprintf(stream, "%zu\n", k + end);
    fputs("</DataArray>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"ascii\">\n", stream);
    for (size_t k = 0, offset = 0; k < table->count; k++)
        fprintf(stream, "%zu\n", offset += 1 + goes_on(table, k));
    fputs("</DataArray>\n<DataArray type=\"UInt8\" Name=\"types\" format=\"ascii\">\n", stream);
    for (size_t k = 0; k < table->count; k++)
        fprintf(stream, "%d\n", goes_on(table, k) ? VTK_LINE : VTK_VERTEX);
    fputs("</DataArray>\n</Cells>\n", stream);
}

static void write_grid(FILE *stream, const Rows *table)
{
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\">\n"
            "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
            table->count, table->count);
    write_columns(stream, table, "position", TRACK_POSITION, 3);
    fputs("</Points>\n", stream);
    write_cells(stream, table);
    fputs("<PointData>\n", stream);
    write_columns(stream, table, "time", TRACK_TIME, 1);
    write_columns(stream, table, "particle", TRACK_PARTICLE, 1);
    write_columns(stream, table, "velocity", TRACK_VELOCITY, 3);
    write_columns(stream, table, "residence", TRACK_RESIDENCE, 1);
    write_columns(stream, table, "stopped", TRACK_STOPPED, 1);
    fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
}

bool particles_save(const Dataset *dataset, const char *path, Error *error)
{
    if (!text_equal(path_extension(path), ".vtu"))
        return error_input(error, path, 0, "tracks are saved for VTK; end the name with .vtu");
    Rows table = {0};
    SafeFile *file =
        read_tracks(dataset, INFINITY, &table, error) ? safe_file_create(path, error) : NULL;
    if (file)
        write_grid(safe_file_stream(file), &table);
    free(table.rows);
    return file && safe_file_commit(file, error);
}
