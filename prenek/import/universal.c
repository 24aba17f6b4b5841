/* I-DEAS universal files: units (data sets 156, 164), nodes (15, 781, 2411), elements (71, 780,
 * 2412) and groups. */
#include <string.h>

#include "prenek/import/formats.h"

/* By the file's descriptor, but for the plane elements: many descriptors share each shape, so these
 * go by their number of nodes. */
static const PieceType types[] = {
    {11, SHAPE_LINE, "0 1"},
    {21, SHAPE_LINE, "0 1"},
    {22, SHAPE_LINE, "0 01 1"},
    {24, SHAPE_LINE, "0 01 1"},
    {3, SHAPE_TRIANGLE, "0 1 2"},
    {6, SHAPE_TRIANGLE, "0 01 1 12 2 20"},
    {4, SHAPE_QUADRANGLE, "0 1 2 3"},
    {8, SHAPE_QUADRANGLE, "0 01 1 12 2 23 3 30"},
    {111, SHAPE_TETRAHEDRON, "0 1 2 3"},
    {118, SHAPE_TETRAHEDRON, "0 01 1 12 2 20 03 13 23 3"},
    {112, SHAPE_PRISM, "0 1 2 3 4 5"},
    {113, SHAPE_PRISM, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53"},
    {115, SHAPE_HEXAHEDRON, "0 1 2 3 4 5 6 7"},
    {116, SHAPE_HEXAHEDRON, "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74"},
    {0},
};

enum { NODE_ENTITY = 7, ELEMENT_ENTITY = 8 };

/* Each data set lies between two lines that hold -1. */
static bool at_delimiter(Scanner *in)
{
    if (!scanner_has_more(in))
        return !scanner_fail(in, "a data set has no end; the file is cut off, so write it again");
    return in->at[0] == '-' && in->at[1] == '1' &&
           (unsigned char)in->at[2 + strspn(in->at + 2, " \t")] < ' ';
}

static int64_t read_record(Scanner *in, int count, int wanted)
{
    int64_t value = 0;
    for (int k = 0; k < count; k++) {
        const int64_t number = scanner_integer(in, 0);
        value = k == wanted ? number : value;
    }
    return value;
}

static int64_t read_last(Scanner *in, int count)
{
    return read_record(in, count, count - 1);
}

static void read_nodes(Scanner *in, Soup *soup)
{
    if (soup->node_count > 0)
        scanner_fail(in, "the file has more than one set of nodes; export one model");
    while (!at_delimiter(in)) {
        const int64_t number = read_record(in, 4, 0);
        Vector point;
        for (int axis = 0; axis < 3; axis++)
            point.x[axis] = scanner_real(in, 0);
        soup_add_node(soup, number, point);
    }
    scan_end_nodes(in, soup);
}

/* After a line that describes the system comes the number of its units of length in a metre. */
static void read_units(Scanner *in, Soup *soup)
{
    static const LengthUnit known[] = {{"metres", 1},         {"centimetres", 1e-2},
                                       {"millimetres", 1e-3}, {"micrometres", 1e-6},
                                       {"inches", 0.0254},    {"feet", 0.3048}};
    scanner_has_more(in);
    scanner_skip_line(in);
    const double factor = scanner_real(in, 0);
    if (!(factor > 1e-30 && factor < 1e30)) {
        scanner_fail(in, "the factor for lengths is %g; make it the units in a metre", factor);
        return;
    }
    soup->unit.metres = 1 / factor;
    snprintf(soup->unit.name, sizeof soup->unit.name, "units of %.9g m", 1 / factor);
    for (int k = 0; k < COUNT_OF(known); k++)
        if (fabs(known[k].metres * factor - 1) < 1e-5)
            soup->unit = known[k];
}

static void read_elements(Scanner *in, Soup *soup, int64_t set, KeyedList *numbers)
{
    while (!at_delimiter(in)) {
        const int64_t number = scanner_integer(in, 0), code = read_last(in, set == 71 ? 2 : 1);
        const int64_t count = read_last(in, set == 780 ? 6 : 4);
        const bool plane = code > 40 && code < 100;
        const PieceType *type = piece_type(types, plane ? count : code);
        if (!type || piece_node_count(type) != count) {
            scanner_fail(in,
                         "element type %lld with %lld nodes is not supported; use linear or "
                         "parabolic plane elements, tetrahedra, wedges or bricks",
                         (long long)code, (long long)count);
            return;
        }
        if (type->shape == SHAPE_LINE && set != 71)
            read_last(in, set == 780 ? 5 : 3); /* a beam's section */
        int nodes[MAX_PIECE_NODES];
        scan_piece_nodes(in, soup, type, 0, nodes);
        keyed_add(numbers, llabs(number), soup->piece_count);
        soup_add_piece(soup, type, nodes, -1);
    }
}

/* Adds each element's number to `numbers` again, with -1 less its group's label. */
static void read_groups(Scanner *in, Soup *soup, int64_t set, KeyedList *numbers)
{
    const int entry_size = set < 2435 ? 2 : 4;
    while (!at_delimiter(in)) {
        const int64_t group = read_record(in, set == 752 ? 5 : set == 2417 ? 6 : 7, 0);
        const int count = scanner_count(in, 0);
        scanner_skip_line(in);
        const char *next = in->at + strspn(in->at, " \t\n");
        if (!text_is_digit(*next) && *next != '-') /* else the name may be the empty line */
            in->at = next;
        char *name = scanner_line(in);
        const int label =
            soup_label(soup, ANY_DIM, *name ? name : phrase_format(" %lld", (long long)group).text);
        free(name);
        for (int k = 0; k < count && !in->failed; k++) {
            const int64_t kind = scanner_integer(in, 0),
                          number = read_record(in, entry_size - 1, 0);
            if (kind == ELEMENT_ENTITY)
                keyed_add(numbers, llabs(number), -1 - label);
            else if (kind == NODE_ENTITY)
                soup->groups[label].nodes++;
        }
    }
}

static void label_pieces(Scanner *in, Soup *soup, KeyedList *numbers)
{
    keyed_sort(numbers);
    const Keyed *items = numbers->items;
    for (size_t first = 0, end = 0; first < numbers->count; first = end) {
        end = keyed_run_end(numbers, first);
        int piece = -1, pieces = 0;
        for (size_t k = first; k < end; k++)
            if (items[k].value >= 0) {
                piece = (int)items[k].value;
                pieces++;
            }
        for (size_t k = first; k < end; k++) {
            const int label = (int)(-1 - items[k].value);
            if (label >= 0 && pieces > 1)
                scanner_fail(in, "two elements have the number %lld; write the file again",
                             (long long)items[k].key);
            else if (label >= 0 && pieces == 0)
                soup->groups[label].strays++;
            else if (label >= 0)
                soup_join_group(soup, piece, label);
        }
    }
}

void universal_read(Scanner *scanner, Soup *soup)
{
    KeyedList numbers = {0};
    while (scanner_has_more(scanner)) {
        if (!at_delimiter(scanner))
            scanner_fail(scanner, "a data set must begin with -1; is this a universal file?");
        scanner_skip_line(scanner);
        const int64_t set = scanner_integer(scanner, 0);
        scanner_skip_line(scanner);
        if (set == 156 || set == 164)
            read_units(scanner, soup);
        else if (set == 15 || set == 781 || set == 2411)
            read_nodes(scanner, soup);
        else if (set == 71 || set == 780 || set == 2412)
            read_elements(scanner, soup, set, &numbers);
        else if (set == 752 || set == 2417 || set == 2429 || set == 2430 || set == 2432 ||
                 set == 2435 || set == 2452 || set == 2467 || set == 2477)
            read_groups(scanner, soup, set, &numbers);
        while (!at_delimiter(scanner))
            scanner_skip_line(scanner);
        scanner_skip_line(scanner);
    }
    label_pieces(scanner, soup, &numbers);
    free(numbers.items);
}
