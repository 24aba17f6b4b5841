/* Data sets 2411 (nodes), 2412 (elements) and 2414 (a result at the nodes), in their fixed columns.
 * Where elements disagree at a node, as pressures and derivatives do, it gets their mean. */
#include "postnek/data/universal_file.h"

#include <math.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "mesh/numbering.h"
#include "mesh/reference.h"
#include "sem/basis/rule.h"

enum { THIN_SHELL = 94, BRICK = 115, COLOUR = 7 };

typedef struct {
    const VtkGrid *grid;
    FILE *stream;
    int points, node_count;
    int *nodes; /* [element][point], from 0 */
} Writer;

static void number_nodes(Writer *writer, const Topology *topology)
{
    const int total = writer->grid->element_count * writer->points;
    int64_t *keys = NEW_ARRAY(int64_t, total);
    for (int element = 0; element < writer->grid->element_count; element++)
        topology_number_nodes(topology, element, writer->grid->n,
                              keys + (size_t)element * writer->points);
    writer->nodes = NEW_ARRAY(int, total);
    writer->node_count = number_keys(keys, sizeof *keys, total, writer->nodes);
    free(keys);
}

/* A new array [node][component]. */
static double *node_values(const Writer *writer, int array, int components)
{
    const VtkGrid *grid = writer->grid;
    double *means = NEW_ARRAY(double, (size_t)writer->node_count *components);
    double *values = NEW_ARRAY(double, components * writer->points);
    int *multiplicity = NEW_ARRAY(int, writer->node_count);
    for (int element = 0; element < grid->element_count; element++) {
        for (int c = 0; c < components; c++)
            grid->fill(grid->context, array, c, element, values + c * writer->points);
        for (int p = 0; p < writer->points; p++) {
            const size_t node = (size_t)writer->nodes[(size_t)element * writer->points + p];
            multiplicity[node]++;
            for (int c = 0; c < components; c++)
                means[node * components + c] +=
                    (values[c * writer->points + p] - means[node * components + c]) /
                    multiplicity[node];
        }
    }
    free(multiplicity);
    free(values);
    return means;
}

static void write_integers(const Writer *writer, int count, const int *integers)
{
    for (int k = 0; k < count; k++)
        fprintf(writer->stream, "%10d", integers[k]);
    fputc('\n', writer->stream);
}

/* An exponent of three digits would leave no blank between two numbers. */
static void write_reals(const Writer *writer, int count, const double *reals, bool wide)
{
    for (int k = 0; k < count; k++)
        fprintf(writer->stream, wide ? "%25.16E" : "%13.5E", fabs(reals[k]) < 1e-99 ? 0 : reals[k]);
    fputc('\n', writer->stream);
}

static void write_nodes(const Writer *writer)
{
    double *positions = node_values(writer, VTK_POSITIONS, 3);
    fputs("    -1\n  2411\n", writer->stream);
    for (int node = 0; node < writer->node_count; node++) {
        write_integers(writer, 4, (int[]){node + 1, 1, 1, COLOUR});
        write_reals(writer, 3, positions + 3 * (size_t)node, true);
    }
    fputs("    -1\n", writer->stream);
    free(positions);
}

static void write_cells(const Writer *writer)
{
    static const int round_the_cell[8] = {0, 1, 3, 2, 4, 5, 7, 6};
    const VtkGrid *grid = writer->grid;
    const int n = grid->n, m = n - 1, corners = grid->dim == 3 ? 8 : 4;
    const int cells = integer_power(m, grid->dim), type = grid->dim == 3 ? BRICK : THIN_SHELL;
    fputs("    -1\n  2412\n", writer->stream);
    for (int label = 0; label < cells * grid->element_count; label++) {
        const int cell = label % cells,
                  *nodes = writer->nodes + (size_t)(label / cells) * writer->points;
        int labels[8];
        for (int k = 0; k < corners; k++) {
            const int corner = round_the_cell[k];
            labels[k] =
                1 + nodes[node_at(n, 0, cell % m + corner % 2, cell / m % m + corner / 2 % 2,
                                  cell / m / m + corner / 4)];
        }
        write_integers(writer, 6, (int[]){label + 1, type, 1, 1, COLOUR, corners});
        write_integers(writer, corners, labels);
    }
    fputs("    -1\n", writer->stream);
}

static int result_type(const VtkArray *array)
{
    enum {
        TEMPERATURE = 5,
        VELOCITY = 11,
        UNKNOWN_SCALAR = 94,
        UNKNOWN_VECTOR = 95,
        PRESSURE = 117
    };
    if (array->components == 3)
        return text_equal(array->name, "velocity") ? VELOCITY : UNKNOWN_VECTOR;
    if (text_equal(array->name, "pressure"))
        return PRESSURE;
    return text_equal(array->name, "temperature") ? TEMPERATURE : UNKNOWN_SCALAR;
}

static void write_result(const Writer *writer, int index)
{
    enum { AT_NODES = 1, FLUID_FLOW = 3, TRANSIENT = 4, SCALAR = 1, VECTOR = 2, SINGLE = 2 };
    const VtkArray *array = &writer->grid->arrays[index];
    const int components = array->components;
    fprintf(writer->stream, "    -1\n  2414\n%10d\n%.80s\n%10d\n%.80s\nNONE\nNONE\nNONE\nNONE\n",
            index + 1, array->name, AT_NODES, array->name);
    write_integers(writer, 6,
                   (int[]){FLUID_FLOW, TRANSIENT, components == 3 ? VECTOR : SCALAR,
                           result_type(array), SINGLE, components});
    write_integers(writer, 8, (int[]){0, 0, 1, 0, 1, 0, 1, 0}); /* solution set, load set, step */
    write_integers(writer, 2, (int[2]){0});
    write_reals(writer, 6, (double[6]){writer->grid->time}, false);
    write_reals(writer, 6, (double[6]){0}, false);
    double *values = node_values(writer, index, components);
    for (int node = 0; node < writer->node_count; node++) {
        write_integers(writer, 1, (int[]){node + 1});
        write_reals(writer, components, values + (size_t)node * components, false);
    }
    fputs("    -1\n", writer->stream);
    free(values);
}

bool universal_write_grid(const char *path, const VtkGrid *grid, const Topology *topology,
                          Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    Writer writer = {grid, safe_file_stream(file), .points = integer_power(grid->n, grid->dim)};
    number_nodes(&writer, topology);
    write_nodes(&writer);
    write_cells(&writer);
    for (int k = 0; k < grid->array_count; k++)
        write_result(&writer, k);
    free(writer.nodes);
    return safe_file_commit(file, error);
}
