#include "prenek/run/curves.h"

#include <string.h>

#include "base/memory.h"

enum { MOST_VALUES = 4000000 };

static void thin(Curves *curves)
{
    const size_t width = (size_t)curves->names.count;
    curves->row_count = (curves->row_count + 1) / 2;
    for (size_t row = 1; row < (size_t)curves->row_count; row++)
        memcpy(curves->values + row * width, curves->values + 2 * row * width,
               width * sizeof(double));
    curves->thinning++;
}

void curves_add(Curves *curves, const double *row)
{
    const size_t width = (size_t)curves->names.count;
    while (curves->row_count > 0 && curves_last(curves)[0] >= row[0])
        curves->row_count--;
    /* The latest row is always there; one that is not to be kept stays only until the next. */
    if (curves->row_count > 1 && (curves->offered - 1) % (1L << curves->thinning) != 0)
        curves->row_count--;
    curves->offered++;
    if (curves->row_count > 2 && curves->row_count * width >= MOST_VALUES)
        thin(curves);
    curves->values = memory_grow(curves->values, (size_t)curves->row_count, width * sizeof *row);
    memcpy(curves->values + curves->row_count++ * width, row, width * sizeof *row);
}

void curves_clear(Curves *curves)
{
    string_list_clear(&curves->names);
    free(curves->values);
    *curves = (Curves){0};
}

const double *curves_last(const Curves *curves)
{
    return curves->values + (size_t)(curves->row_count - 1) * curves->names.count;
}
