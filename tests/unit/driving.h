/* What the tests of the public library share. They see nothing of Lobatto but lobatto.h. */
#ifndef LOBATTO_TESTS_DRIVING_H
#define LOBATTO_TESTS_DRIVING_H

#include <mpi.h>

#include "api/lobatto.h"
#include "fixture.h"

/* Asserts the status of a call on `run`, and that the message has these words. */
#define EXPECT(run, call, status, words)                                                           \
    driving_expect(run, call, status, words, __FILE__, __LINE__)
#define DO(run, call) EXPECT(run, call, LOBATTO_OK, "")

void driving_expect(const Lobatto *run, LobattoStatus found, LobattoStatus wanted,
                    const char *words, const char *file, int line);

/* A simulation of what pre's commands build, with no files; `ranks` may be NULL. */
Lobatto *driving_build(const char *commands, const MPI_Comm *ranks);

/* Writes NAME.rea. */
void driving_save(const char *commands, const char *name);
Lobatto *driving_open(const char *name);

double driving_probe(Lobatto *run, const char *field, double x, double y, double z);
double driving_integral(Lobatto *run, const char *formula, const char *boundary);
double driving_measure(Lobatto *run, const char *column);

/* A new array of the field's values. */
double *driving_read(Lobatto *run, const char *field, size_t *count);

/* A number of the summary, by up to three keys. */
double driving_summary(Lobatto *run, const char *first, const char *second, const char *third);

#endif
