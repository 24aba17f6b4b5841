/* Gmsh's MSH files, versions 2.2 and 4.1, as text or binary. */
#include <string.h>

#include "prenek/import/formats.h"

#define HEXAHEDRON_20 "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67"
#define PRISM_15 "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45"

static const PieceType types[] = {
    {15, SHAPE_POINT, "0"},
    {1, SHAPE_LINE, "0 1"},
    {8, SHAPE_LINE, "0 1 01"},
    {2, SHAPE_TRIANGLE, "0 1 2"},
    {9, SHAPE_TRIANGLE, "0 1 2 01 12 20"},
    {3, SHAPE_QUADRANGLE, "0 1 2 3"},
    {16, SHAPE_QUADRANGLE, "0 1 2 3 01 12 23 30"},
    {10, SHAPE_QUADRANGLE, "0 1 2 3 01 12 23 30 x"},
    {4, SHAPE_TETRAHEDRON, "0 1 2 3"},
    {11, SHAPE_TETRAHEDRON, "0 1 2 3 01 12 20 30 32 31"},
    {6, SHAPE_PRISM, "0 1 2 3 4 5"},
    {18, SHAPE_PRISM, PRISM_15},
    {13, SHAPE_PRISM, PRISM_15 " x x x"},
    {5, SHAPE_HEXAHEDRON, "0 1 2 3 4 5 6 7"},
    {17, SHAPE_HEXAHEDRON, HEXAHEDRON_20},
    {12, SHAPE_HEXAHEDRON, HEXAHEDRON_20 " x x x x x x x"},
    {0},
};

/* A curve, surface or volume of the drawing, or the share of one that lies in a partition. */
typedef struct {
    int drawn;   /* the tag of the whole */
    bool seam;   /* it lies between partitions */
    bool listed; /* among the entities of its dimension, as a ghost is not */
    bool ghost;  /* only under ANY_DIM, as the file gives none */
    int count;
    int *labels; /* [count] */
} Entity;

typedef struct {
    Scanner *in;
    Soup *soup;
    bool modern, binary; /* modern: version 4.1 */
    int size;            /* the bytes of a count or a node's number */
    NameTable group_tags, entity_tags;
    int *labels;             /* [group_tags] */
    Entity *entities;        /* [entity_tags] */
    int64_t partition_count; /* 0 where the file does not say */
    NameTable partitions;    /* those that it holds */
} Gmsh;

static int number_tag(NameTable *table, int64_t dim, int64_t tag)
{
    char key[48];
    snprintf(key, sizeof key, "%lld %lld", (long long)dim, (long long)tag);
    return name_table_number(table, key);
}

/* A group with no `name` goes by its number. A tag is negative where the entity is reversed. */
static int group_label(Gmsh *file, int64_t dim, int64_t tag, const char *name)
{
    if (tag == 0)
        return -1;
    const int count = file->group_tags.count,
              index = number_tag(&file->group_tags, dim, llabs(tag));
    if (index == count) {
        char number[24]; /* the blank keeps it apart from a group whose name is that number */
        snprintf(number, sizeof number, " %lld", llabs(tag));
        file->labels = memory_grow(file->labels, (size_t)count, sizeof(int));
        file->labels[index] = soup_label(file->soup, (int)dim, name ? name : number);
    }
    return file->labels[index];
}

/* The result lasts until the next call. */
static Entity *entity_of(Gmsh *file, int64_t dim, int64_t tag)
{
    const int count = file->entity_tags.count, index = number_tag(&file->entity_tags, dim, tag);
    if (index == count) {
        file->entities = memory_grow(file->entities, (size_t)count, sizeof(Entity));
        file->entities[index].drawn = (int)tag;
    }
    return &file->entities[index];
}

static void read_format(Gmsh *file)
{
    Scanner *in = file->in;
    in->binary = false;
    const double version = scanner_real(in, 8);
    file->binary = scanner_integer(in, 4) == 1;
    file->modern = version == 4.1;
    const int64_t size = scanner_integer(in, 4);
    file->size = file->modern && size == 8 ? 8 : 4;
    if (!file->modern && !(version >= 2 && version < 3))
        scanner_fail(in, "version %g of Gmsh's format is not supported; save with -format msh41",
                     version);
    scanner_skip_line(in);
    in->binary = file->binary;
    in->swapped = file->binary && scanner_integer(in, 4) != 1;
}

static void read_names(Gmsh *file)
{
    Scanner *in = file->in;
    in->binary = false;
    for (int left = scanner_count(in, 4); left > 0 && !in->failed; left--) {
        const int64_t dim = scanner_integer(in, 4), tag = scanner_integer(in, 4);
        char *line = scanner_line(in), *name = line + (*line == '"');
        char *quote = strrchr(name, '"');
        if (quote)
            *quote = '\0';
        if (!in->failed)
            group_label(file, dim, tag, *text_skip_blanks(name) ? name : NULL);
        free(line);
    }
}

static void read_entity(Gmsh *file, int dim, bool partitioned)
{
    Scanner *in = file->in;
    Entity *entity = entity_of(file, dim, scanner_integer(in, 4));
    entity->listed = true;
    if (partitioned) {
        entity->seam = scanner_integer(in, 4) != dim;
        entity->drawn = (int)scanner_integer(in, 4);
        const int multiplicity = scanner_count(in, file->size);
        for (int k = 0; k < multiplicity && !in->failed; k++) {
            const int64_t partition = scanner_integer(in, 4);
            if (multiplicity == 1)
                number_tag(&file->partitions, 0, partition);
        }
    }
    for (int bound = 0; bound < (dim ? 6 : 3); bound++)
        scanner_real(in, 8);
    for (int left = scanner_count(in, file->size); left > 0 && !in->failed; left--) {
        const int64_t group = scanner_integer(in, 4);
        if (entity->seam) /* it has the groups of the region that it cuts */
            continue;
        entity->labels = memory_grow(entity->labels, (size_t)entity->count, sizeof(int));
        entity->labels[entity->count++] = group_label(file, dim, group, NULL);
    }
    for (int left = dim ? scanner_count(in, file->size) : 0; left > 0 && !in->failed; left--)
        scanner_integer(in, 4);
}

static void read_entity_lists(Gmsh *file, bool partitioned)
{
    int counts[4];
    for (int dim = 0; dim < 4; dim++)
        counts[dim] = scanner_count(file->in, file->size);
    for (int dim = 0; dim < 4; dim++)
        for (int k = 0; k < counts[dim] && !file->in->failed; k++)
            read_entity(file, dim, partitioned);
}

static void read_entities(Gmsh *file)
{
    read_entity_lists(file, false);
}

static void read_partitions(Gmsh *file)
{
    Scanner *in = file->in;
    file->partition_count = scanner_integer(in, file->size);
    for (int left = scanner_count(in, file->size); left > 0 && !in->failed; left--) {
        entity_of(file, ANY_DIM, scanner_integer(in, 4))->ghost = true;
        scanner_integer(in, 4);
    }
    read_entity_lists(file, true);
}

/* In version 2 a count is a line of text, even in a binary file. */
static int read_old_count(const Gmsh *file)
{
    file->in->binary = false;
    const int count = scanner_count(file->in, 4);
    scanner_skip_line(file->in);
    file->in->binary = file->binary;
    return count;
}

/* The header of $Nodes and $Elements in version 4. Returns the number of blocks. */
static int read_block_count(const Gmsh *file)
{
    const int blocks = scanner_count(file->in, file->size);
    for (int k = 0; k < 3; k++)
        scanner_integer(file->in, file->size);
    return blocks;
}

static Vector read_point(Scanner *in)
{
    Vector point;
    for (int axis = 0; axis < 3; axis++)
        point.x[axis] = scanner_real(in, 8);
    return point;
}

static void read_node_block(const Gmsh *file)
{
    Scanner *in = file->in;
    Soup *soup = file->soup;
    const int64_t dim = scanner_integer(in, 4);
    scanner_integer(in, 4);
    const bool parametric = scanner_integer(in, 4) != 0;
    const int first = soup->node_count;
    for (int left = scanner_count(in, file->size); left > 0 && !in->failed; left--)
        soup_add_node(soup, scanner_integer(in, file->size), (Vector){{0}});
    for (int k = first; k < soup->node_count; k++) {
        soup->nodes[k] = read_point(in);
        for (int extra = 0; parametric && extra < dim && extra < 3; extra++)
            scanner_real(in, 8);
    }
}

/* Version 2 may follow each node with its entity, and its place on that curve or surface. */
static void read_old_node(const Gmsh *file, bool parametric)
{
    Scanner *in = file->in;
    const int64_t number = scanner_integer(in, 4);
    soup_add_node(file->soup, number, read_point(in));
    if (!parametric)
        return;
    const int64_t dim = scanner_integer(in, 4);
    scanner_integer(in, 4);
    for (int extra = 0; extra < dim && dim < 3; extra++)
        scanner_real(in, 8);
}

static void read_node_list(const Gmsh *file, bool parametric)
{
    Scanner *in = file->in;
    if (file->soup->node_count > 0)
        scanner_fail(in, "the file has more than one section of nodes; save it again with Gmsh");
    int left = file->modern ? read_block_count(file) : read_old_count(file);
    for (; left > 0 && !in->failed; left--)
        if (file->modern)
            read_node_block(file);
        else
            read_old_node(file, parametric);
    scan_end_nodes(in, file->soup);
}

static void read_nodes(Gmsh *file)
{
    read_node_list(file, false);
}

static void read_parametric_nodes(Gmsh *file)
{
    read_node_list(file, true);
}

static const PieceType *read_type(Scanner *in)
{
    const int64_t code = scanner_integer(in, 4);
    const PieceType *type = piece_type(types, code);
    if (!type && (code == 7 || code == 14 || code == 19))
        scanner_fail(in, "the mesh has pyramids, which cannot be split into hexahedra; make it all "
                         "hexahedra, or tetrahedra and prisms");
    else if (!type)
        scanner_fail(in,
                     "Gmsh's element type %lld is not supported; mesh with -order 1 or -order 2",
                     (long long)code);
    return type;
}

static void read_piece(const Gmsh *file, const PieceType *type, const Entity *entity)
{
    Soup *soup = file->soup;
    int nodes[MAX_PIECE_NODES];
    scan_piece_nodes(file->in, soup, type, file->size, nodes);
    if (file->in->failed || entity->seam)
        return;
    const int index = soup->piece_count;
    Piece *piece = soup_add_piece(soup, type, nodes, -1);
    piece->entity = entity->drawn;
    piece->ghost = entity->ghost;
    for (int k = 0; k < entity->count; k++)
        soup_join_group(soup, index, entity->labels[k]);
}

/* Version 2 lists an element once for each of its groups. Its tags are the group, the entity, how
 * many partitions hold it, and the one that owns it. */
static void read_old_element(Gmsh *file, const PieceType *type, int count)
{
    int64_t tags[4] = {0};
    for (int k = 0; k < count && !file->in->failed; k++) {
        const int64_t tag = scanner_integer(file->in, 4);
        if (k < COUNT_OF(tags))
            tags[k] = tag;
    }
    if (tags[2] > 0 && tags[3] > 0 && shape_dim(type->shape) >= 2)
        number_tag(&file->partitions, 0, tags[3]);
    int label = group_label(file, shape_dim(type->shape), tags[0], NULL);
    read_piece(file, type, &(Entity){.drawn = (int)tags[1], .count = 1, .labels = &label});
}

static void read_old_elements(Gmsh *file)
{
    Scanner *in = file->in;
    for (int left = read_old_count(file); left > 0 && !in->failed;) {
        if (!file->binary)
            scanner_integer(in, 4);
        const PieceType *type = read_type(in);
        const int run = file->binary ? scanner_count(in, 4) : 1, tags = scanner_count(in, 4);
        for (int k = 0; k < run && type && !in->failed; k++, left--) {
            if (file->binary)
                scanner_integer(in, 4);
            read_old_element(file, type, tags);
        }
    }
}

static void read_elements(Gmsh *file)
{
    Scanner *in = file->in;
    if (!file->modern) {
        read_old_elements(file);
        return;
    }
    for (int blocks = read_block_count(file); blocks > 0 && !in->failed; blocks--) {
        const int64_t dim = scanner_integer(in, 4), tag = scanner_integer(in, 4);
        const PieceType *type = read_type(in);
        Entity entity = *entity_of(file, dim, tag);
        entity.ghost = !entity.listed && entity_of(file, ANY_DIM, tag)->ghost;
        for (int left = scanner_count(in, file->size); left > 0 && type && !in->failed; left--) {
            scanner_integer(in, file->size);
            read_piece(file, type, &entity);
        }
    }
}

/* The link's map, from the master to its copy, as a 4 by 4 matrix by rows. It may be left out. */
static bool read_affine(const Gmsh *file, Affine *period)
{
    Scanner *in = file->in;
    int count = 0;
    if (file->modern) {
        count = scanner_count(in, file->size);
    } else if (scanner_has_more(in) && text_starts_with(in->at, "Affine")) {
        in->at += strlen("Affine");
        count = 16;
    }
    for (int k = 0; k < count; k++) {
        const double value = scanner_real(in, 8);
        if (k < 12)
            *(k % 4 == 3 ? &period->shift.x[k / 4] : &period->row[k / 4].x[k % 4]) = value;
    }
    return count == 16;
}

static void read_periodic(Gmsh *file)
{
    Scanner *in = file->in;
    Soup *soup = file->soup;
    in->binary = file->binary && file->modern;
    for (int links = scanner_count(in, file->size); links > 0 && !in->failed; links--) {
        soup->links = memory_grow(soup->links, (size_t)soup->link_count, sizeof *soup->links);
        PeriodicLink *link = &soup->links[soup->link_count++];
        link->dim = (int)scanner_integer(in, 4);
        link->copy = (int)scanner_integer(in, 4);
        link->master = (int)scanner_integer(in, 4);
        if (link->dim < 0 || link->dim > 3)
            scanner_fail(in, "a periodic link has the dimension %d; save the file again",
                         link->dim);
        link->has_motion = read_affine(file, &link->motion);
        link->count = scanner_count(in, file->size);
        link->pairs = memory_zeroed((size_t)link->count, sizeof *link->pairs);
        for (int k = 0; k < link->count && !in->failed; k++)
            for (int end = 1; end >= 0; end--)
                link->pairs[k][end] = soup_node(soup, scanner_integer(in, file->size));
    }
}

/* Returns false for a section that has nothing of the mesh. */
static bool read_section(Gmsh *file, const char *title)
{
    static const struct {
        const char *title;
        void (*read)(Gmsh *file);
    } sections[] = {{"$MeshFormat", read_format}, {"$PhysicalNames", read_names},
                    {"$Entities", read_entities}, {"$PartitionedEntities", read_partitions},
                    {"$Nodes", read_nodes},       {"$ParametricNodes", read_parametric_nodes},
                    {"$Elements", read_elements}, {"$Periodic", read_periodic}};
    file->in->binary = file->binary;
    for (int k = 0; k < COUNT_OF(sections); k++)
        if (text_equal(title, sections[k].title)) {
            sections[k].read(file);
            return true;
        }
    return false;
}

static void read_sections(Gmsh *file)
{
    Scanner *in = file->in;
    NameTable noted = {0};
    while (scanner_has_more(in)) {
        char *title = scanner_line(in), *closing = string_format("$End%s", title + !!*title);
        const bool read = read_section(file, title);
        const char *end = bytes_find(in->at, in->end, closing);
        if (!end)
            scanner_fail(in, "'%.40s' is missing; the file is cut off, so save it again", closing);
        else if (read && scanner_has_more(in) && in->at < end)
            scanner_fail(in, "%.40s holds more than its count says; correct the count", title);
        else
            in->at = end + strlen(closing);
        if (!read && text_find(title, "Data") && name_table_claim(&noted, title))
            notes_add(file->soup->notes, "Note: the values in %.40s are not read", title);
        free(closing);
        free(title);
    }
    name_table_clear(&noted);
}

void gmsh_read(Scanner *scanner, Soup *soup)
{
    Gmsh file = {scanner, soup, .size = 4};
    read_sections(&file);
    const int held = file.partitions.count;
    if (file.modern ? held < file.partition_count : held == 1)
        notes_add(soup->notes,
                  "Warning: %s holds only %s of a partitioned mesh; save the mesh whole, as nek "
                  "divides it by itself",
                  soup->path, counted(held, "partition").text);
    for (int k = 0; k < file.entity_tags.count; k++)
        free(file.entities[k].labels);
    free(file.entities);
    free(file.labels);
    name_table_clear(&file.group_tags);
    name_table_clear(&file.entity_tags);
    name_table_clear(&file.partitions);
}
