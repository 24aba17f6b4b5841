#include "prenek/import/soup.h"

#include <string.h>

void soup_clear(Soup *soup)
{
    free(soup->nodes);
    free(soup->numbers.items);
    free(soup->pieces);
    free(soup->references);
    free(soup->period_ends);
    string_list_clear(&soup->names);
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

void soup_end_nodes(Soup *soup)
{
    keyed_sort(&soup->numbers);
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

int soup_label(Soup *soup, const char *name)
{
    char *clean = text_trimmed_copy(name, strlen(name));
    for (char *at = clean; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    for (int k = soup->names.count - 1; k >= 0; k--)
        if (strcmp(clean, soup->names.items[k]) == 0) {
            free(clean);
            return k;
        }
    string_list_add(&soup->names, clean);
    return soup->names.count - 1;
}

void soup_add_piece(Soup *soup, const PieceType *type, const int *nodes, int label)
{
    soup->pieces = memory_grow(soup->pieces, (size_t)soup->piece_count, sizeof(Piece));
    soup->pieces[soup->piece_count++] = (Piece){type, soup->reference_count, label};
    for (int k = 0, count = piece_node_count(type); k < count; k++) {
        soup->references = memory_grow(soup->references, soup->reference_count, sizeof(int));
        soup->references[soup->reference_count++] = nodes[k];
    }
}

void soup_link(Soup *soup, const Affine *period, int from, int to)
{
    const Vector start = soup->nodes[from], end = soup->nodes[to];
    const double tolerance = 1e-6 * vector_distance(start, end);
    int known = 0;
    while (known < soup->period_count &&
           !(vector_distance(affine_apply(&soup->periods[known], start), end) <= tolerance &&
             fabs(affine_turning(&soup->periods[known]) - affine_turning(period)) < 1e-6))
        known++;
    if (known == MAX_PERIODS)
        return;
    if (known == soup->period_count)
        soup->periods[soup->period_count++] = *period;
    if (!soup->period_ends)
        soup->period_ends = NEW_ARRAY(uint32_t, soup->node_count);
    soup->period_ends[from] |= 1U << 2 * known;
    soup->period_ends[to] |= 2U << 2 * known;
}
