/* A run's history in memory. */
#ifndef LOBATTO_API_ROWS_H
#define LOBATTO_API_ROWS_H

#include "api/lobatto.h"
#include "results/history.h"

/* It starts zeroed. */
typedef struct {
    StringList columns; /* known from the first row on */
    size_t count;
    double *values; /* [row][column] */
    LobattoHistory view;
} Rows;

/* Adds the values that the history took last. */
void rows_add(Rows *rows, double time, const History *history);

/* Drops those after a time. */
void rows_cut_back(Rows *rows, double time);
void rows_clear(Rows *rows);

const LobattoHistory *rows_view(Rows *rows);

#endif
