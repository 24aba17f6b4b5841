#include "sem/checkpoint_field.h"

#include <string.h>

typedef struct {
    int element_count, points;
    Vec *field;
} OwnRows;

static void exchange(void *context, bool reading, int slot, double *values)
{
    const OwnRows *rows = context;
    if (slot >= rows->element_count) {
        memset(values, 0, rows->points * sizeof *values);
        return;
    }
    double *own = (double *)(rows->field + (size_t)(slot / LANES) * rows->points) + slot % LANES;
    for (int p = 0; reading && p < rows->points; p++)
        own[p * LANES] = values[p];
    for (int p = 0; !reading && p < rows->points; p++)
        values[p] = own[p * LANES];
}

bool checkpoint_elements(Checkpoint *checkpoint, const char *name, const Domain *domain, int points,
                         Vec *field)
{
    const size_t batches = (size_t)(domain->element_count + LANES - 1) / LANES;
    if (checkpoint_bytes(checkpoint, field, batches * points * sizeof *field))
        return true;
    const Domain *whole = domain->whole ? domain->whole : domain;
    OwnRows rows = {domain->element_count, points, field};
    return checkpoint_rows(checkpoint, name,
                           &(CheckpointRows){whole->mesh->element_count, points,
                                             whole->element_count, whole->element, exchange,
                                             &rows});
}

bool checkpoint_field(Checkpoint *checkpoint, const char *name, const Space *space, Vec *field)
{
    return checkpoint_elements(checkpoint, name, space->domain, space->points, field);
}
