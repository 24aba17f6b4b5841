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

/* A physical group, or an entity with the first group that it is in. */
typedef struct {
    int64_t dim, tag;
    int label;
} Tagged;

typedef struct {
    int count;
    Tagged *items;
} TaggedList;

typedef struct {
    Scanner *in;
    Soup *soup;
    bool modern, binary; /* modern: version 4.1 */
    int size;            /* the bytes of a count or a node's number */
    TaggedList groups, entities;
} Gmsh;

static void add_tagged(TaggedList *list, Tagged item)
{
    list->items = memory_grow(list->items, (size_t)list->count, sizeof item);
    list->items[list->count++] = item;
}

static int find_label(const TaggedList *list, int64_t dim, int64_t tag)
{
    for (int k = 0; k < list->count; k++)
        if (list->items[k].dim == dim && list->items[k].tag == tag)
            return list->items[k].label;
    return -1;
}

/* A group that has no name goes by its number. */
static int group_label(Gmsh *file, int64_t dim, int64_t tag)
{
    tag = llabs(tag);
    int label = find_label(&file->groups, dim, tag);
    if (label < 0 && tag != 0) {
        char number[24];
        snprintf(number, sizeof number, "%lld", (long long)tag);
        label = soup_label(file->soup, number);
        add_tagged(&file->groups, (Tagged){dim, tag, label});
    }
    return label;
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
        name[strcspn(name, "\"")] = '\0';
        if (*name)
            add_tagged(&file->groups, (Tagged){dim, tag, soup_label(file->soup, name)});
        free(line);
    }
}

static void read_entities(Gmsh *file)
{
    Scanner *in = file->in;
    int counts[4];
    for (int dim = 0; dim < 4; dim++)
        counts[dim] = scanner_count(in, file->size);
    for (int dim = 0; dim < 4; dim++)
        for (int k = 0; k < counts[dim] && !in->failed; k++) {
            Tagged entity = {dim, scanner_integer(in, 4), -1};
            for (int bound = 0; bound < (dim ? 6 : 3); bound++)
                scanner_real(in, 8);
            for (int left = scanner_count(in, file->size); left > 0; left--) {
                const int label = group_label(file, dim, scanner_integer(in, 4));
                entity.label = entity.label < 0 ? label : entity.label;
            }
            for (int left = dim ? scanner_count(in, file->size) : 0; left > 0; left--)
                scanner_integer(in, 4);
            if (entity.label >= 0)
                add_tagged(&file->entities, entity);
        }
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

static void read_nodes(Gmsh *file)
{
    Scanner *in = file->in;
    if (file->soup->node_count > 0)
        scanner_fail(in, "the file has more than one section of nodes; save it again with Gmsh");
    int left = file->modern ? read_block_count(file) : read_old_count(file);
    for (; left > 0 && !in->failed; left--)
        if (file->modern) {
            read_node_block(file);
        } else {
            const int64_t number = scanner_integer(in, 4);
            soup_add_node(file->soup, number, read_point(in));
        }
    if (!in->failed)
        soup_end_nodes(file->soup);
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

/* Version 2 lists an element once for each of its groups, on successive lines. */
static void read_piece(const Gmsh *file, const PieceType *type, int label)
{
    Soup *soup = file->soup;
    int nodes[MAX_PIECE_NODES];
    scan_piece_nodes(file->in, soup, type, file->size, nodes);
    const Piece *last = soup->piece_count ? &soup->pieces[soup->piece_count - 1] : NULL;
    const bool repeated = last && last->type == type &&
                          memcmp(soup->references + last->first, nodes,
                                 (size_t)piece_node_count(type) * sizeof *nodes) == 0;
    if (!repeated && !file->in->failed)
        soup_add_piece(soup, type, nodes, label);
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
            const int64_t group = tags > 0 ? scanner_integer(in, 4) : 0;
            for (int tag = 1; tag < tags; tag++)
                scanner_integer(in, 4);
            read_piece(file, type, group_label(file, shape_dim(type->shape), group));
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
        const int label = find_label(&file->entities, dim, tag);
        for (int left = scanner_count(in, file->size); left > 0 && type && !in->failed; left--) {
            scanner_integer(in, file->size);
            read_piece(file, type, label);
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
        for (int k = 0; k < 3; k++)
            scanner_integer(in, 4);
        Affine period = {0};
        const bool given = read_affine(file, &period);
        for (int left = scanner_count(in, file->size); left > 0 && !in->failed; left--) {
            const int copy = soup_node(soup, scanner_integer(in, file->size));
            const int master = soup_node(soup, scanner_integer(in, file->size));
            if (copy < 0 || master < 0)
                continue;
            if (!given)
                period = affine_translation(vector_minus(soup->nodes[copy], soup->nodes[master]));
            soup_link(soup, &period, master, copy);
        }
    }
}

static void refuse_partitions(Gmsh *file)
{
    scanner_fail(file->in, "the mesh is partitioned; save it whole, as nek divides it by itself");
}

void gmsh_read(Scanner *scanner, Soup *soup)
{
    static const struct {
        const char *title;
        void (*read)(Gmsh *file);
    } sections[] = {{"$MeshFormat", read_format},
                    {"$PhysicalNames", read_names},
                    {"$Entities", read_entities},
                    {"$Nodes", read_nodes},
                    {"$Elements", read_elements},
                    {"$Periodic", read_periodic},
                    {"$PartitionedEntities", refuse_partitions}};
    Gmsh file = {scanner, soup, .size = 4};
    while (scanner_has_more(scanner)) {
        char *title = scanner_line(scanner), *closing = string_format("$End%s", title + !!*title);
        scanner->binary = file.binary;
        for (int k = 0; k < COUNT_OF(sections); k++)
            if (text_equal(title, sections[k].title))
                sections[k].read(&file);
        const char *end = bytes_find(scanner->at, scanner->end, closing);
        if (end)
            scanner->at = end + strlen(closing);
        else
            scanner_fail(scanner, "'%.40s' is missing; the file is cut off, so save it again",
                         closing);
        free(closing);
        free(title);
    }
    free(file.groups.items);
    free(file.entities.items);
}
