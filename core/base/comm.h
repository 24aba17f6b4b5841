/* The thin layer over MPI. With one rank MPI is seldom started, and every call here is trivial.
 * All calls are collective unless they say otherwise. */
#ifndef LOBATTO_BASE_COMM_H
#define LOBATTO_BASE_COMM_H

#include <mpi.h>
#include <stddef.h>

#include "base/error.h"

/* The library neither starts nor ends MPI, and talks only on the communicator that it is given. */
typedef struct {
    int rank, size;
    bool uses_mpi;
    MPI_Comm handle;         /* if it does */
    void (*start_mpi)(void); /* if not, may be the program's way to start it when it is needed */
} Comm;

#define COMM_SERIAL ((Comm){.rank = 0, .size = 1, .uses_mpi = false})

/* Works on a duplicate, so that our messages never meet the caller's. Copies of the result share
 * that, and comm_destroy is called on one of them. */
Comm comm_create(MPI_Comm ranks);
void comm_destroy(Comm *comm);

/* For a library that needs MPI even on one rank: whether it can have it, and the communicator. */
bool comm_offers_mpi(const Comm *comm);
MPI_Comm comm_mpi_handle(const Comm *comm);

/* Reductions in place; every rank gets the same bits. */
void comm_sum(const Comm *comm, double *values, int count);
void comm_max(const Comm *comm, double *values, int count);
double comm_sum_one(const Comm *comm, double value);
double comm_max_one(const Comm *comm, double value);
bool comm_any(const Comm *comm, bool condition);

/* How many ranks share this one's memory, itself included. */
int comm_machine_size(const Comm *comm);

/* The sum over the lower ranks. */
int comm_sum_below(const Comm *comm, int value);

/* The lowest rank among those with the largest value. */
int comm_rank_of_max(const Comm *comm, double value);

void comm_broadcast(const Comm *comm, int root, void *data, size_t bytes);

/* Returns all ranks' items end to end, in rank order, and their number in `total`. */
void *comm_gather_all(const Comm *comm, const void *items, int count, size_t item_size, int *total);

/* Sends the first counts[0] items to rank 0, the next counts[1] to rank 1, and so on. Returns what
 * arrives, in the senders' order, and its number in `total`. */
void *comm_deliver(const Comm *comm, const void *items, const int *counts, size_t item_size,
                   int *total);

/* True if `ok` on every rank; otherwise all ranks get the error of the lowest that failed. */
bool comm_agree(const Comm *comm, bool ok, Error *error);

/* A standing exchange with a fixed set of neighbours, who send as many items as they receive.
 * Only the neighbours take part. */
typedef struct Exchange Exchange;

/* Items first[k] to first[k + 1] - 1 of a buffer go to, and come from, ranks[k]. */
Exchange *exchange_create(const Comm *comm, int neighbour_count, const int *ranks,
                          const int *first);
void exchange_destroy(Exchange *exchange);
void exchange_begin(Exchange *exchange, const void *outgoing, void *incoming, size_t item_size);
void exchange_end(Exchange *exchange);

/* Long messages move only while their ranks are inside MPI. Calling this now and then, between
 * begin and end, spares a neighbour that is ahead from waiting for this rank's end. */
void exchange_advance(Exchange *exchange);

#endif
