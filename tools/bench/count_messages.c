/* Linked into nek, this counts its messages and hypre's through MPI's profiling interface, and
 * prints the mean over the ranks at the end. */
#include <mpi.h>
#include <stdio.h>

enum { MESSAGES, BYTES, REDUCTIONS, REDUCED_BYTES, COUNTS };

/* The interface leaves no other place for them. */
static double counts[COUNTS];

static void record(int which, int count, MPI_Datatype type)
{
    int size = 0;
    PMPI_Type_size(type, &size);
    counts[which]++;
    counts[which + 1] += (double)count * size;
}

int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request)
{
    record(MESSAGES, count, datatype);
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm)
{
    record(REDUCTIONS, count, datatype);
    return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Finalize(void)
{
    int rank = 0, size = 1;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &size);
    PMPI_Allreduce(MPI_IN_PLACE, counts, COUNTS, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0)
        printf("Per rank: %.0f messages of %.0f bytes, %.0f reductions of %.0f bytes.\n",
               counts[MESSAGES] / size, counts[BYTES] / size, counts[REDUCTIONS] / size,
               counts[REDUCED_BYTES] / size);
    return PMPI_Finalize();
}
