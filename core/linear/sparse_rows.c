/* Each unknown has a home rank, known from its number alone. All who use the unknown tell the home,
 * which names the lowest of them as the owner and introduces the owner and the others. */
#include "linear/sparse_rows.h"

#include "base/memory.h"
#include "base/sort.h"

/* Sends each item to the rank that is its key; what arrives has the sender's rank there. Uses up
 * the list. */
static KeyedList deliver(const Comm *comm, KeyedList *list)
{
    int *counts = NEW_ARRAY(int, comm->size), total = 0;
    keyed_sort(list);
    for (size_t k = 0; k < list->count; k++) {
        counts[list->items[k].key]++;
        list->items[k].key = comm->rank;
    }
    Keyed *arrived = comm_deliver(comm, list->items, counts, sizeof *arrived, &total);
    free(counts);
    free(list->items);
    return (KeyedList){(size_t)total, arrived};
}

/* Returns the pairs (other rank, unknown) in which one of the two ranks is the owner, sorted. */
static KeyedList find_partners(const Comm *comm, int size, int count, const int *unknowns)
{
    KeyedList claims = {0}, introductions = {0};
    for (int k = 0; k < count; k++)
        keyed_add(&claims, (int64_t)unknowns[k] * comm->size / size, unknowns[k]);
    claims = deliver(comm, &claims);
    for (Keyed *claim = claims.items; claim < claims.items + claims.count; claim++)
        *claim = (Keyed){claim->value, claim->key};
    keyed_sort(&claims);
    for (size_t first = 0, end = 0; first < claims.count; first = end) {
        const Keyed owner = claims.items[first];
        end = keyed_run_end(&claims, first);
        for (const Keyed *other = claims.items + first + 1; other < claims.items + end; other++) {
            keyed_add(&introductions, owner.value, other->value * size + owner.key);
            keyed_add(&introductions, other->value, owner.value * size + owner.key);
        }
    }
    free(claims.items);
    KeyedList partners = deliver(comm, &introductions);
    for (Keyed *pair = partners.items; pair < partners.items + partners.count; pair++)
        *pair = (Keyed){pair->value / size, pair->value % size};
    keyed_sort(&partners);
    return partners;
}

/* Also marks the unknowns that another rank owns with a row of -1. */
static void plan_exchange(SparseRows *rows, const Comm *comm, const KeyedList *partners, int count,
                          const int *unknowns)
{
    int *ranks = NEW_ARRAY(int, comm->size), *first = NEW_ARRAY(int, comm->size + 1);
    int neighbours = 0;
    rows->item_count = (int)partners->count;
    rows->item_unknown = NEW_ARRAY(int, partners->count);
    rows->outgoing = NEW_ARRAY(double, MAX_ROW_WIDTH * partners->count);
    rows->incoming = NEW_ARRAY(double, MAX_ROW_WIDTH * partners->count);
    for (int item = 0; item < rows->item_count; item++) {
        const Keyed pair = partners->items[item];
        if (neighbours == 0 || ranks[neighbours - 1] != pair.key)
            ranks[neighbours++] = (int)pair.key;
        first[neighbours] = item + 1;
        rows->item_unknown[item] = sorted_place(unknowns, count, (int)pair.value);
        if (pair.key < comm->rank)
            rows->row[rows->item_unknown[item]] = -1;
    }
    rows->exchange = exchange_create(comm, neighbours, ranks, first);
    free(ranks);
    free(first);
}

static void number_rows(SparseRows *rows, const Comm *comm, int count)
{
    for (int k = 0; k < count; k++)
        rows->count += rows->row[k] == 0;
    rows->first = comm_sum_below(comm, rows->count);
    double *numbers = NEW_ARRAY(double, count);
    for (int k = 0, next = rows->first; k < count; k++)
        if (rows->row[k] == 0)
            numbers[k] = rows->row[k] = next++;
    sparse_rows_spread(rows, 1, numbers);
    for (int k = 0; k < count; k++)
        rows->row[k] = (int)numbers[k];
    free(numbers);
}

SparseRows *sparse_rows_create(const Comm *comm, int size, int count, const int *unknowns)
{
    SparseRows *rows = NEW(SparseRows);
    rows->row = NEW_ARRAY(int, count);
    const KeyedList partners = find_partners(comm, size, count, unknowns);
    plan_exchange(rows, comm, &partners, count, unknowns);
    free(partners.items);
    number_rows(rows, comm, count);
    return rows;
}

void sparse_rows_destroy(SparseRows *rows)
{
    if (!rows)
        return;
    exchange_destroy(rows->exchange);
    free(rows->row);
    free(rows->item_unknown);
    free(rows->outgoing);
    free(rows->incoming);
    free(rows);
}

static void trade(SparseRows *rows, int width, const double *values)
{
    for (int k = 0; k < rows->item_count * width; k++)
        rows->outgoing[k] = values[rows->item_unknown[k / width] * width + k % width];
    exchange_begin(rows->exchange, rows->outgoing, rows->incoming, width * sizeof(double));
    exchange_end(rows->exchange);
}

void sparse_rows_collect(SparseRows *rows, int width, double *values)
{
    trade(rows, width, values);
    for (int item = 0; item < rows->item_count; item++)
        for (int k = 0; k < width && sparse_rows_owns(rows, rows->item_unknown[item]); k++)
            values[rows->item_unknown[item] * width + k] += rows->incoming[item * width + k];
}

void sparse_rows_spread(SparseRows *rows, int width, double *values)
{
    trade(rows, width, values);
    for (int item = 0; item < rows->item_count; item++)
        for (int k = 0; k < width && !sparse_rows_owns(rows, rows->item_unknown[item]); k++)
            values[rows->item_unknown[item] * width + k] = rows->incoming[item * width + k];
}
