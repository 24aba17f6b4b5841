#include "prenek/point_index.h"

#include "base/memory.h"

/* A unit vector along which no usual grid has two points at the same place. */
static const Vector oblique = {{0.7236067977, 0.5877852523, 0.3618034212}};

void point_index_add(PointIndex *index, Vector point, int number)
{
    index->items = memory_grow(index->items, (size_t)index->count, sizeof *index->items);
    index->items[index->count++] = (IndexedPoint){vector_dot(point, oblique), point, number};
}

static int compare_points(const void *first, const void *second)
{
    const IndexedPoint *a = first, *b = second;
    return a->along != b->along ? (a->along > b->along) - (a->along < b->along)
                                : a->number - b->number;
}

void point_index_sort(PointIndex *index)
{
    if (index->count > 0)
        qsort(index->items, (size_t)index->count, sizeof *index->items, compare_points);
}

const IndexedPoint *point_index_next(const PointIndex *index, Vector centre, double radius,
                                     const IndexedPoint *previous)
{
    const double along = vector_dot(centre, oblique);
    int k = previous ? (int)(previous - index->items) + 1 : 0;
    for (int end = index->count; !previous && k < end;) {
        const int middle = k + (end - k) / 2;
        if (index->items[middle].along < along - radius)
            k = middle + 1;
        else
            end = middle;
    }
    for (; k < index->count && index->items[k].along <= along + radius; k++) {
        const Vector apart = vector_minus(index->items[k].point, centre);
        if (vector_dot(apart, apart) <= radius * radius)
            return &index->items[k];
    }
    return NULL;
}
