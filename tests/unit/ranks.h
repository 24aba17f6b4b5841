/* Running a unit test's own program on several ranks. */
#ifndef LOBATTO_TESTS_RANKS_H
#define LOBATTO_TESTS_RANKS_H

/* Starts `program` with one argument under the launcher, and asserts that it succeeds. */
void run_on_ranks(const char *program, const char *ranks, const char *argument);

#endif
