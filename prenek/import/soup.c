#include "prenek/import/soup.h"

#include <string.h>

#include "mesh/numbering.h"

void soup_clear(Soup *soup)
{
    free(soup->nodes);
    free(soup->numbers.items);
    free(soup->pieces);
    free(soup->references);
    for (int k = 0; k < soup->group_count; k++)
        free(soup->groups[k].name);
    free(soup->groups);
    name_table_clear(&soup->given_names);
    name_table_clear(&soup->clean_names);
    for (int k = 0; k < soup->link_count; k++)
        free(soup->links[k].pairs);
    free(soup->links);
}

int shape_dim(Shape shape)
{
    return shape <= SHAPE_LINE ? (int)shape : shape <= SHAPE_QUADRANGLE ? 2 : 3;
}

int piece_node_count(const PieceType *type)
{
    int count = 1;
    for (const char *at = type->layout; *at; at++)
        count += *at == ' ';
    return count;
}

int piece_corners(const Soup *soup, const Piece *piece, int corners[MAX_CORNERS])
{
    int count = 0;
    const int *node = soup->references + piece->first;
    for (const char *at = piece->type->layout; *at; at = text_skip_blanks(at + 1), node++)
        if (text_is_digit(at[1]))
            at++;
        else if (text_is_digit(*at))
            corners[count++] = *node;
    return count;
}

void sort_nodes(int *nodes, int count)
{
    for (int k = 1; k < count; k++) {
        const int node = nodes[k];
        int at = k;
        for (; at > 0 && nodes[at - 1] > node; at--)
            nodes[at] = nodes[at - 1];
        nodes[at] = node;
    }
}

const PieceType *piece_type(const PieceType *types, long code)
{
    while (types->layout && types->code != code)
        types++;
    return types->layout ? types : NULL;
}

void soup_add_node(Soup *soup, int64_t number, Vector position)
{
    if (number >= 0)
        keyed_add(&soup->numbers, number, soup->node_count);
    soup->nodes = memory_grow(soup->nodes, (size_t)soup->node_count, sizeof position);
    soup->nodes[soup->node_count++] = position;
}

int64_t soup_end_nodes(Soup *soup)
{
    keyed_sort(&soup->numbers);
    const Keyed *items = soup->numbers.items;
    for (size_t k = 1; k < soup->numbers.count; k++)
        if (items[k].key == items[k - 1].key &&
            vector_distance(soup->nodes[items[k].value], soup->nodes[items[k - 1].value]) > 0)
            return items[k].key;
    return -1;
}

int soup_node(const Soup *soup, int64_t number)
{
    const Keyed *items = soup->numbers.items;
    size_t low = 0, high = soup->numbers.count;
    if (number >= 1 && (size_t)number <= high && items[number - 1].key == number)
        return (int)items[number - 1].value;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (items[middle].key < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low < soup->numbers.count && items[low].key == number ? (int)items[low].value : -1;
}

void soup_weld(Soup *soup)
{
    int *numbers = NEW_ARRAY(int, soup->node_count);
    for (int k = 0; k < 3 * soup->node_count; k++)
        soup->nodes[k / 3].x[k % 3] += 0.0; /* no -0 */
    const int count = number_keys(soup->nodes, sizeof(Vector), soup->node_count, numbers);
    for (int k = 0; k < soup->node_count; k++)
        soup->nodes[numbers[k]] = soup->nodes[k];
    for (size_t k = 0; k < soup->reference_count; k++)
        soup->references[k] = numbers[soup->references[k]];
    soup->node_count = count;
    free(numbers);
}

static char *unique_name(Soup *soup, int dim, const char *given)
{
    char *blanked = string_copy(given);
    for (char *at = blanked; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    char *clean = text_trimmed_copy(blanked, strlen(blanked)), *name = string_copy(clean);
    for (int suffix = 2;
         !name_table_claim(&soup->clean_names, phrase_format("%d %s", dim, name).text); suffix++) {
        free(name);
        name = string_format("%.900s_%d", clean, suffix);
    }
    if (strcmp(name, clean) != 0)
        notes_add(soup->notes,
                  "Warning: two groups go by the name '%s', so the second is now '%s'; give them "
                  "names that differ in more than blanks",
                  clean, name);
    free(clean);
    free(blanked);
    return name;
}

int soup_label(Soup *soup, int dim, const char *name)
{
    const int label = name_table_number(&soup->given_names, phrase_format("%d %s", dim, name).text);
    if (label == soup->group_count) {
        soup->groups = memory_grow(soup->groups, (size_t)soup->group_count++, sizeof(Group));
        soup->groups[label].name = unique_name(soup, dim, name);
    }
    return label;
}

static Piece *list_piece(Soup *soup, Piece piece)
{
    soup->pieces = memory_grow(soup->pieces, (size_t)soup->piece_count, sizeof piece);
    soup->pieces[soup->piece_count] = piece;
    soup->dim = piece_dim(&piece) > soup->dim ? piece_dim(&piece) : soup->dim;
    return &soup->pieces[soup->piece_count++];
}

Piece *soup_add_piece(Soup *soup, const PieceType *type, const int *nodes, int label)
{
    Piece *piece = list_piece(soup, (Piece){type, soup->reference_count, .label = label});
    for (int k = 0, count = piece_node_count(type); k < count; k++) {
        soup->references = memory_grow(soup->references, soup->reference_count, sizeof(int));
        soup->references[soup->reference_count++] = nodes[k];
    }
    return piece;
}

void soup_join_group(Soup *soup, int piece, int label)
{
    Piece *listed = &soup->pieces[piece];
    (listed->label < 0 ? listed : list_piece(soup, *listed))->label = label;
}
