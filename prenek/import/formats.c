#include "prenek/import/formats.h"

void scan_piece_nodes(Scanner *scanner, const Soup *soup, const PieceType *type, int size,
                      int nodes[MAX_PIECE_NODES])
{
    for (int k = 0, count = piece_node_count(type); k < count; k++) {
        const int64_t number = scanner_integer(scanner, size);
        nodes[k] = soup_node(soup, number);
        if (nodes[k] < 0)
            scanner_fail(scanner,
                         "an element has node %lld, which is not listed; write the file again",
                         (long long)number);
    }
}

void scan_end_nodes(Scanner *scanner, Soup *soup)
{
    const int64_t repeated = scanner->failed ? -1 : soup_end_nodes(soup);
    if (repeated >= 0)
        scanner_fail(scanner, "two nodes have the number %lld; write the file again",
                     (long long)repeated);
}
