#include "linear/triplets.h"

#include "base/memory.h"

/* MPI counts in an int, so the entries travel in rounds of about this many. */
enum { ROUND = 1 << 18 };

Triplets triplets_create(int64_t room)
{
    return (Triplets){0, NEW_ARRAY(int64_t, room), NEW_ARRAY(int64_t, room),
                      NEW_ARRAY(double, room)};
}

void triplets_destroy(Triplets *triplets)
{
    free(triplets->rows);
    free(triplets->columns);
    free(triplets->values);
    *triplets = (Triplets){0};
}

static void put(Triplets *triplets, int64_t place, SparseEntry entry)
{
    triplets->rows[place] = entry.row;
    triplets->columns[place] = entry.column;
    triplets->values[place] = entry.value;
}

void triplets_add(Triplets *triplets, SparseEntry entry)
{
    put(triplets, triplets->count++, entry);
}

bool triplets_are_valid(const Triplets *triplets, int size)
{
    bool valid = triplets->count >= 0;
    for (int64_t k = 0; valid && k < triplets->count; k++)
        valid = triplets->rows[k] >= 0 && triplets->rows[k] < size && triplets->columns[k] >= 0 &&
                triplets->columns[k] < size;
    return valid;
}

static int part_of(int64_t count, int64_t sent, int per_round)
{
    return count <= sent ? 0 : count - sent < per_round ? (int)(count - sent) : per_round;
}

Triplets triplets_gather(const Comm *comm, const SparseEntry *entries, int64_t count, int spare,
                         bool wanted)
{
    int ranks = 0, arrived = 0;
    int64_t *counts = comm_gather_all(comm, &count, 1, sizeof count, &ranks), total = 0, most = 0;
    for (int rank = 0; rank < ranks; rank++) {
        total += counts[rank];
        most = counts[rank] > most ? counts[rank] : most;
    }
    Triplets all = triplets_create(wanted ? total + spare : 0);
    all.count = wanted ? total : 0;
    const int per_round = ROUND / comm->size + 1;
    for (int64_t sent = 0; sent < most; sent += per_round) {
        const int own = part_of(count, sent, per_round);
        SparseEntry *round =
            comm_gather_all(comm, own > 0 ? entries + sent : entries, own, sizeof *round, &arrived);
        const SparseEntry *next = round;
        int64_t first = sent;
        for (int rank = 0; wanted && rank < ranks; first += counts[rank++])
            for (int k = 0, part = part_of(counts[rank], sent, per_round); k < part; k++)
                put(&all, first + k, *next++);
        free(round);
    }
    free(counts);
    return all;
}
