/* Records of each kind, which go to a file, come from one, or are held in memory. */
#include "base/checkpoint/layout.h"

#include <limits.h>
#include <math.h>

#include "base/memory.h"

bool checkpoint_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share)
{
    if (share->total == 0 || share->width == 0)
        return true;
    if (checkpoint->in_hand)
        return checkpoint_pass_rows(checkpoint, name, share);
    if (checkpoint->input)
        return checkpoint_read_rows(checkpoint, name, share);
    if (checkpoint->in_memory)
        checkpoint_hold_rows(checkpoint, share);
    else
        checkpoint_write_rows(checkpoint, name, share);
    return true;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is written through the share */
bool checkpoint_numbers(Checkpoint *checkpoint, const char *name, int count, double *values)
{
    const bool holds = checkpoint->input || checkpoint->in_memory || checkpoint->in_hand ||
                       checkpoint->comm.rank == 0;
    return checkpoint_rows(checkpoint, name,
                           &(CheckpointRows){1, count, holds, &(int){0}, NULL, values});
}

bool checkpoint_integer(Checkpoint *checkpoint, const char *name, int *value)
{
    double number = *value;
    const bool found = checkpoint_numbers(checkpoint, name, 1, &number);
    *value = (int)fmin(fmax(number, INT_MIN), INT_MAX);
    return found;
}

bool checkpoint_flag(Checkpoint *checkpoint, const char *name, bool *value)
{
    int number = *value;
    const bool found = checkpoint_integer(checkpoint, name, &number);
    *value = number != 0;
    return found;
}

bool checkpoint_variables(Checkpoint *checkpoint, const char *name, double *const *reals,
                          int *const *integers)
{
    int first = 0, count = 0;
    while (reals[first])
        first++;
    while (integers[count])
        count++;
    double *values = NEW_ARRAY(double, first + count);
    for (int k = 0; k < first + count; k++)
        values[k] = k < first ? *reals[k] : *integers[k - first];
    const bool found = checkpoint_numbers(checkpoint, name, first + count, values);
    for (int k = 0; k < first; k++)
        *reals[k] = values[k];
    for (int k = 0; k < count; k++)
        *integers[k] = (int)fmin(fmax(values[first + k], INT_MIN), INT_MAX);
    free(values);
    return found;
}

void checkpoint_match(Checkpoint *checkpoint, const char *name, double value, const char *what)
{
    double stored = value;
    checkpoint_numbers(checkpoint, name, 1, &stored);
    if (checkpoint->ok && stored != value && checkpoint->in_hand)
        checkpoint->ok = error_input(&checkpoint->error, NULL, 0,
                                     "%s cannot change during a run; begin another run, with this "
                                     "one's fields as its initial values",
                                     what);
    else if (checkpoint->ok && stored != value)
        checkpoint->ok = error_input(&checkpoint->error, checkpoint->path, 0,
                                     "%s has changed since this was written; undo that (repeat any "
                                     "--set), or restart from the .fld file without --continue",
                                     what);
}
