#include "sem/checkpoint_field.h"

#include <string.h>

typedef struct {
    int element_count, points;
    Vec *field;
} Share;

static void exchange(void *context, bool reading, int slot, double *values)
{
    const Share *share = context;
    if (slot >= share->element_count) {
        memset(values, 0, share->points * sizeof *values);
        return;
    }
    double *own = (double *)(share->field + (size_t)(slot / LANES) * share->points) + slot % LANES;
    for (int p = 0; reading && p < share->points; p++)
        own[p * LANES] = values[p];
    for (int p = 0; !reading && p < share->points; p++)
        values[p] = own[p * LANES];
}

bool checkpoint_elements(Checkpoint *checkpoint, const char *name, const Domain *domain, int points,
                         Vec *field)
{
    const size_t batches = (size_t)(domain->element_count + LANES - 1) / LANES;
    if (checkpoint_bytes(checkpoint, field, batches * points * sizeof *field))
        return true;
    const Domain *whole = domain->whole ? domain->whole : domain;
    Share share = {domain->element_count, points, field};
    return checkpoint_rows(checkpoint, name,
                           &(CheckpointRows){whole->mesh->element_count, points,
                                             whole->element_count, whole->element, exchange,
                                             &share});
}

bool checkpoint_field(Checkpoint *checkpoint, const char *name, const Space *space, Vec *field)
{
    return checkpoint_elements(checkpoint, name, space->domain, space->points, field);
}
