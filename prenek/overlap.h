/* Finding elements that cover the same space. */
#ifndef LOBATTO_PRENEK_OVERLAP_H
#define LOBATTO_PRENEK_OVERLAP_H

#include "base/phrase.h"
#include "prenek/links.h"

typedef struct {
    int cells[2];
    Vector point; /* inside both */
} Overlap;

/* Finds one pair, if there is any. With `first` above 0, it is a cell from that one on and a cell
 * before it, and a few new cells then cost little in a large mesh. */
bool overlap_find(Links *links, int first, Overlap *overlap);

/* "elements that overlap, such as 3 and 17 at (0.5, 1)" */
Phrase overlap_in_words(const Cells *cells, const Overlap *overlap);

#endif
