/* The connected pieces of a field's boundary, each with one kind of condition and one name. An
 * inlet and an outlet are then told apart even if they share a condition. */
#ifndef LOBATTO_VERDICT_SITES_H
#define LOBATTO_VERDICT_SITES_H

#include "base/phrase.h"
#include "solve/simulation.h"

typedef struct {
    const Session *session; /* borrowed */
    int field, count;
    FaceRef *faces; /* [site] one of its faces */
    int *site_of;   /* [mesh element][MAX_FACES], or -1 */
} Sites;

/* Of the conditions whose kind has its bit in `kinds`. */
Sites *sites_create(const Simulation *simulation, int field, uint64_t kinds);
void sites_destroy(Sites *sites);

static inline int sites_find(const Sites *sites, FaceRef face)
{
    return sites->site_of[face.element * MAX_FACES + face.face];
}

const Condition *sites_condition(const Sites *sites, int site);

/* Its name, or else "FACES", as a command of pre would have it. */
const char *sites_name(const Sites *sites, int site);

/* "the inlet 'left' near (0, 0.5)", for the `role` "inlet". */
Phrase sites_describe(const Sites *sites, int site, const char *role);

#endif
