#include "base/comm.h"

#include <string.h>

#include "base/memory.h"
#include "base/process_guard.h"

Comm comm_create(MPI_Comm ranks)
{
    Comm comm = {.uses_mpi = true};
    MPI_Comm_dup(ranks, &comm.handle);
    MPI_Comm_rank(comm.handle, &comm.rank);
    MPI_Comm_size(comm.handle, &comm.size);
    return comm;
}

void comm_destroy(Comm *comm)
{
    if (comm->uses_mpi)
        MPI_Comm_free(&comm->handle);
    *comm = COMM_SERIAL;
}

static bool mpi_started(void)
{
    int started = 0;
    MPI_Initialized(&started);
    return started;
}

bool comm_offers_mpi(const Comm *comm)
{
    int ended = 0;
    MPI_Finalized(&ended);
    return !ended && (comm->uses_mpi || comm->start_mpi || mpi_started());
}

MPI_Comm comm_mpi_handle(const Comm *comm)
{
    if (!mpi_started()) {
        ProcessGuard *guard = process_guard_begin();
        comm->start_mpi();
        process_guard_end(guard);
    }
    return comm->uses_mpi ? comm->handle : MPI_COMM_SELF;
}

void comm_sum(const Comm *comm, double *values, int count)
{
    if (comm->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, comm->handle);
}

void comm_max(const Comm *comm, double *values, int count)
{
    if (comm->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, comm->handle);
}

double comm_sum_one(const Comm *comm, double value)
{
    comm_sum(comm, &value, 1);
    return value;
}

double comm_max_one(const Comm *comm, double value)
{
    comm_max(comm, &value, 1);
    return value;
}

bool comm_any(const Comm *comm, bool condition)
{
    return comm_max_one(comm, condition ? 1 : 0) > 0;
}

int comm_machine_size(const Comm *comm)
{
    int size = 1;
    if (comm->size > 1) {
        MPI_Comm machine;
        MPI_Comm_split_type(comm->handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
        MPI_Comm_size(machine, &size);
        MPI_Comm_free(&machine);
    }
    return size;
}

int comm_sum_below(const Comm *comm, int value)
{
    int sum = value;
    if (comm->size > 1)
        MPI_Scan(&value, &sum, 1, MPI_INT, MPI_SUM, comm->handle);
    return sum - value;
}

int comm_rank_of_max(const Comm *comm, double value)
{
    struct {
        double value;
        int rank;
    } best = {value, comm->rank};
    if (comm->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MAXLOC, comm->handle);
    return best.rank;
}

void comm_broadcast(const Comm *comm, int root, void *data, size_t bytes)
{
    if (comm->size > 1)
        MPI_Bcast(data, (int)bytes, MPI_BYTE, root, comm->handle);
}

/* Where each rank's items begin, [rank + 1]. */
static int *starts_of(const Comm *comm, const int *counts)
{
    int *first = NEW_ARRAY(int, comm->size + 1);
    for (int rank = 0; rank < comm->size; rank++)
        first[rank + 1] = first[rank] + counts[rank];
    return first;
}

static MPI_Datatype item_type(size_t item_size)
{
    MPI_Datatype item = MPI_DATATYPE_NULL;
    MPI_Type_contiguous((int)item_size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    return item;
}

void *comm_gather_all(const Comm *comm, const void *items, int count, size_t item_size, int *total)
{
    if (comm->size == 1) {
        *total = count;
        void *copy = memory_zeroed((size_t)count, item_size);
        return count > 0 ? memcpy(copy, items, (size_t)count * item_size) : copy;
    }
    int *counts = NEW_ARRAY(int, comm->size);
    MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, comm->handle);
    int *first = starts_of(comm, counts);
    *total = first[comm->size];

    MPI_Datatype item = item_type(item_size);
    void *all = memory_zeroed((size_t)*total, item_size);
    MPI_Allgatherv(items, count, item, all, counts, first, item, comm->handle);
    MPI_Type_free(&item);
    free(counts);
    free(first);
    return all;
}

void *comm_deliver(const Comm *comm, const void *items, const int *counts, size_t item_size,
                   int *total)
{
    if (comm->size == 1)
        return comm_gather_all(comm, items, counts[0], item_size, total);
    int *coming = NEW_ARRAY(int, comm->size);
    MPI_Alltoall(counts, 1, MPI_INT, coming, 1, MPI_INT, comm->handle);
    int *first_sent = starts_of(comm, counts), *first_coming = starts_of(comm, coming);
    *total = first_coming[comm->size];

    MPI_Datatype item = item_type(item_size);
    void *arrived = memory_zeroed((size_t)*total, item_size);
    MPI_Alltoallv(items, counts, first_sent, item, arrived, coming, first_coming, item,
                  comm->handle);
    MPI_Type_free(&item);
    free(coming);
    free(first_sent);
    free(first_coming);
    return arrived;
}

bool comm_agree(const Comm *comm, bool ok, Error *error)
{
    if (!comm_any(comm, !ok))
        return true;
    comm_broadcast(comm, comm_rank_of_max(comm, ok ? 0 : 1), error, sizeof *error);
    return false;
}

struct Exchange {
    MPI_Comm handle;
    int neighbour_count;
    int *ranks;            /* [neighbour] */
    int *first;            /* [neighbour + 1] */
    MPI_Request *requests; /* [receive, send][neighbour] */
};

Exchange *exchange_create(const Comm *comm, int neighbour_count, const int *ranks, const int *first)
{
    Exchange *exchange = NEW(Exchange);
    exchange->handle = comm->handle;
    exchange->neighbour_count = neighbour_count;
    exchange->ranks = NEW_ARRAY(int, neighbour_count);
    exchange->first = NEW_ARRAY(int, neighbour_count + 1);
    exchange->requests = NEW_ARRAY(MPI_Request, 2 * neighbour_count);
    for (int k = 0; k < neighbour_count; k++) {
        exchange->ranks[k] = ranks[k];
        exchange->first[k + 1] = first[k + 1];
    }
    return exchange;
}

void exchange_destroy(Exchange *exchange)
{
    if (!exchange)
        return;
    free(exchange->ranks);
    free(exchange->first);
    free(exchange->requests);
    free(exchange);
}

void exchange_begin(Exchange *exchange, const void *outgoing, void *incoming, size_t item_size)
{
    const int count = exchange->neighbour_count;
    for (int k = 0; k < count; k++) {
        const size_t start = (size_t)exchange->first[k] * item_size;
        const int bytes = (exchange->first[k + 1] - exchange->first[k]) * (int)item_size;
        MPI_Irecv((char *)incoming + start, bytes, MPI_BYTE, exchange->ranks[k], 0,
                  exchange->handle, &exchange->requests[k]);
        MPI_Isend((const char *)outgoing + start, bytes, MPI_BYTE, exchange->ranks[k], 0,
                  exchange->handle, &exchange->requests[count + k]);
    }
}

void exchange_advance(Exchange *exchange)
{
    int done = true;
    for (int k = 0; done && k < 2 * exchange->neighbour_count; k++)
        MPI_Test(&exchange->requests[k], &done, MPI_STATUS_IGNORE);
}

void exchange_end(Exchange *exchange)
{
    /* Not MPI_Waitall: gcc takes MPICH's MPI_STATUSES_IGNORE for an array that is too short. */
    for (int k = 0; k < 2 * exchange->neighbour_count; k++)
        MPI_Wait(&exchange->requests[k], MPI_STATUS_IGNORE);
}
