/* The target for meshes that a program gives the library as arrays. Each line of the input is
 *
 *     p X Y Z                        a point
 *     b TYPE POINTS_PER_CELL NAME    the beginning of a block of cells
 *     c INDEX...                     more indices for that block
 *
 * and anything else is passed over, so that nearly every input reaches the importer. */
#include <string.h>

#include "api/lobatto.h"
#include "base/memory.h"
#include "targets.h"
#include "tests/unit/fixture.h"

enum { MOST_BLOCKS = 16 };

typedef struct {
    size_t point_count;
    double *points; /* [point][3] */
    int block_count;
    LobattoCells blocks[MOST_BLOCKS];
    size_t index_counts[MOST_BLOCKS];
    int64_t *indices[MOST_BLOCKS];
} Arrays;

static void add_point(Arrays *arrays, char *text)
{
    arrays->points = memory_grow(arrays->points, arrays->point_count, 3 * sizeof(double));
    for (int axis = 0; axis < 3; axis++)
        arrays->points[3 * arrays->point_count + axis] = strtod(text, &text);
    arrays->point_count++;
}

static void add_block(Arrays *arrays, char *text)
{
    LobattoCells *block = &arrays->blocks[arrays->block_count++];
    block->type = (int)strtol(text, &text, 10);
    block->points_per_cell = (int)strtol(text, &text, 10);
    block->name = *text ? text + 1 : NULL;
}

static void add_indices(Arrays *arrays, char *text)
{
    const int b = arrays->block_count - 1;
    LobattoCells *block = &arrays->blocks[b];
    for (char *end = text;; text = end) {
        const int64_t index = strtoll(text, &end, 10);
        if (end == text)
            break;
        arrays->indices[b] = memory_grow(arrays->indices[b], arrays->index_counts[b], sizeof index);
        arrays->indices[b][arrays->index_counts[b]++] = index;
    }
    block->points = arrays->indices[b];
    if (block->points_per_cell > 0)
        block->count = arrays->index_counts[b] / (size_t)block->points_per_cell;
}

/* The names stay in the text. */
static void take_lines(Arrays *arrays, char *text)
{
    for (char *rest = NULL, *line = strtok_r(text, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest))
        if (*line == 'p')
            add_point(arrays, line + 1);
        else if (*line == 'b' && arrays->block_count < MOST_BLOCKS)
            add_block(arrays, line + 1);
        else if (*line == 'c' && arrays->block_count > 0)
            add_indices(arrays, line + 1);
}

bool read_arrays(const char *path, FILE *result, Error *error)
{
    size_t size = 0;
    char *text = fixture_load(path, &size);
    Arrays arrays = {0};
    take_lines(&arrays, text);
    LobattoBuilder *builder = lobatto_builder_create();
    const LobattoMesh *mesh = NULL;
    LobattoStatus status = lobatto_builder_import(builder, 0, arrays.point_count, arrays.points,
                                                  arrays.block_count, arrays.blocks);
    if (status == LOBATTO_OK)
        status = lobatto_builder_mesh(builder, 3, &mesh);
    if (status == LOBATTO_OK)
        fprintf(result, "%d elements, %d faces\n", mesh->element_count, mesh->face_count);
    else if (status == LOBATTO_BAD_INPUT)
        error_input(error, NULL, 0, "%s", lobatto_builder_message(builder));
    else
        error_failure(error, "%s", lobatto_builder_message(builder));
    lobatto_builder_destroy(builder);
    for (int b = 0; b < arrays.block_count; b++)
        free(arrays.indices[b]);
    free(arrays.points);
    free(text);
    return status == LOBATTO_OK;
}
