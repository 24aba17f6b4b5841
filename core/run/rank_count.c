#include "run/rank_count.h"

#include <math.h>

#include "base/machine/cores.h"
#include "base/memory.h"
#include "run/footprint.h"

/* With less than this, a rank spends as long on its messages as on its elements. */
enum { POINTS_PER_RANK = 10000, ELEMENTS_PER_RANK = 16 };

/* Amdahl's law, with the share that gives the 1.8 measured on two ranks. */
#define SERIAL_SHARE 0.1

int rank_count_suggest(const Session *session)
{
    if (footprint_of_factors(session, 1) > 0)
        return 1; /* one rank would factor the sparse matrix, while the others wait */
    const int elements = session->mesh->element_count;
    const double points = elements * pow(session->settings.norder, session->mesh->dim);
    const double most = fmin(points / POINTS_PER_RANK, (double)elements / ELEMENTS_PER_RANK);
    const double room = memory_available(1);
    int ranks = (int)fmax(1, fmin(most, cores_available("")));
    while (ranks > 1 && footprint_estimate(session, ranks) > room)
        ranks--;
    return ranks;
}

double rank_count_speed_up(int ranks)
{
    return 1 / (SERIAL_SHARE + (1 - SERIAL_SHARE) / ranks);
}
