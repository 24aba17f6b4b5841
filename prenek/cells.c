#include "prenek/cells.h"

#include <string.h>

#include "base/phrase.h"

Cells *cells_create(void)
{
    Cells *cells = NEW(Cells);
    cells->change_number = 1;
    cells->tree = cell_tree_create();
    return cells;
}

void cell_change_clear(CellChange *change)
{
    free(change->indices);
    free(change->cells);
    free(change->gaps);
    *change = (CellChange){0};
}

void cells_destroy(Cells *cells)
{
    if (!cells)
        return;
    for (size_t k = 0; k < cells->kept_count; k++)
        free(cells->kept[k]);
    free((void *)cells->kept);
    cell_change_clear(&cells->change);
    cell_tree_destroy(cells->tree);
    free(cells->recorded);
    free(cells->items);
    free(cells);
}

static Cell *record_cell(Cells *cells, int index)
{
    CellChange *change = &cells->change;
    if (cells->recorded[index] != cells->change_number) {
        cells->recorded[index] = cells->change_number;
        change->indices = memory_grow(change->indices, (size_t)change->size, sizeof index);
        change->cells = memory_grow(change->cells, (size_t)change->size, sizeof(Cell));
        change->indices[change->size] = index;
        change->cells[change->size++] = cells->items[index];
    }
    cell_tree_touch(cells->tree, index);
    return &cells->items[index];
}

Cell *cells_relabel(Cells *cells, int index)
{
    cells->period_revision++;
    return record_cell(cells, index);
}

static void note_new_shape(Cells *cells)
{
    cells->change.reshaped = true;
    cells->shape_revision++;
    cells->period_revision++;
}

Cell *cells_edit(Cells *cells, int index)
{
    note_new_shape(cells);
    return cells_relabel(cells, index);
}

void cells_add(Cells *cells, const Cell *cell)
{
    const Cell copy = *cell;
    if (cells->count == cells->used) { /* a fresh slot has nothing to save */
        cells->items = memory_grow(cells->items, (size_t)cells->used, sizeof copy);
        cells->recorded = memory_grow(cells->recorded, (size_t)cells->used, sizeof(long));
        cells->recorded[cells->used++] = cells->change_number;
    }
    *cells_edit(cells, cells->count++) = copy;
}

void cells_label(Cells *cells, FaceRef face, const Patch *patch)
{
    const Patch *kept = cells_keep_patch(cells, patch);
    const Patch *old = cells->items[face.element].patch[face.face];
    cells->period_revision += (kept ? kept->period : NULL) != (old ? old->period : NULL);
    if (kept != old)
        record_cell(cells, face.element)->patch[face.face] = kept;
}

void cells_set_group(Cells *cells, int index, int group)
{
    Cell *cell = record_cell(cells, index);
    cell->element.group = group;
    cell->solid = group > 0;
}

bool cells_seek(const Cells *cells, const Wanted *wanted, int *index)
{
    *index = cell_tree_next(cells->tree, cells->items, cells->used, wanted, *index);
    return *index < cells->count;
}

/* Moves the cells at the change's gaps behind the rest, or with `back` to their places again. */
static void shift_over_gaps(Cells *cells, const CellChange *change, bool back)
{
    const int count = change->gap_count, *gaps = change->gaps;
    if (count == 0)
        return;
    Cell *items = cells->items, *behind = items + change->count_with_gaps - count;
    Cell *removed = NEW_ARRAY(Cell, count);
    for (int k = 0; k < count; k++)
        removed[k] = back ? behind[k] : items[gaps[k]];
    for (int turn = 0; turn < count; turn++) {
        const int k = back ? count - 1 - turn : turn;
        const int end = k + 1 < count ? gaps[k + 1] : change->count_with_gaps;
        Cell *apart = items + gaps[k] + 1, *closed = items + gaps[k] - k;
        memmove(back ? apart : closed, back ? closed : apart,
                (size_t)(end - gaps[k] - 1) * sizeof *items);
    }
    for (int k = 0; k < count; k++)
        *(back ? &items[gaps[k]] : &behind[k]) = removed[k];
    free(removed);
    for (int k = gaps[0]; k < change->count_with_gaps; k++)
        cell_tree_touch(cells->tree, k);
}

static void remove_as_gaps(Cells *cells, const bool *unwanted)
{
    CellChange *change = &cells->change;
    change->count_with_gaps = cells->count;
    for (int k = 0; k < cells->count; k++)
        if (unwanted[k]) {
            change->gaps = memory_grow(change->gaps, (size_t)change->gap_count, sizeof k);
            change->gaps[change->gap_count++] = k;
        }
    shift_over_gaps(cells, change, false);
    cells->count -= change->gap_count;
    if (change->gap_count > 0)
        note_new_shape(cells);
}

void cells_remove(Cells *cells, const bool *unwanted)
{
    if (unwanted && cells->change.size == 0 && !cells->change.reshaped) {
        remove_as_gaps(cells, unwanted);
        return;
    }
    int count = 0;
    for (int k = 0; unwanted && k < cells->count; k++)
        if (!unwanted[k] && count++ != k)
            *cells_edit(cells, count - 1) = cells->items[k];
    if (count != cells->count)
        note_new_shape(cells);
    cells->count = count;
}

bool cells_check_count(double count, Error *error)
{
    const double bytes_each = 1500; /* with what links, checks and saves it */
    const Phrase remedy =
        phrase_format("that would make %.3g elements: use fewer, at a higher NORDER", count);
    return memory_check(count * bytes_each, NULL, remedy.text, error) &&
           (count <= MAX_CELLS ||
            error_input(error, NULL, 0, "the limit is %d; %s", MAX_CELLS, remedy.text));
}

bool cells_check_growth(const Cells *cells, double count, Error *error)
{
    if (!cells_check_count(count, error))
        return false;
    if (cells->limit == 0 || count <= cells->limit)
        return true;
    *error = (Error){.status = STATUS_OK};
    return error_append(error, "The mesh would have %.0f elements, too many for a preview", count);
}

const void *cells_keep(Cells *cells, const void *value, size_t size)
{
    cells->kept = (void **)memory_grow((void *)cells->kept, cells->kept_count, sizeof(void *));
    return cells->kept[cells->kept_count++] = memcpy(memory_resize(NULL, size, 1), value, size);
}

const char *cells_keep_text(Cells *cells, const char *text)
{
    return text ? cells_keep(cells, text, strlen(text) + 1) : NULL;
}

const Condition *cells_keep_condition(Cells *cells, const Condition *condition)
{
    Condition copy = *condition;
    copy.name = NULL; /* the patch has it */
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        copy.values[k] =
            (Value){.number = copy.values[k].number,
                    .statement = (char *)cells_keep_text(cells, copy.values[k].statement)};
    return cells_keep(cells, &copy, sizeof copy);
}

/* Equal patches mostly come in runs, so a small cache shares nearly all that could be shared. */
const Patch *cells_keep_patch(Cells *cells, const Patch *patch)
{
    static const Patch blank = {0};
    if (!patch || memcmp(patch, &blank, sizeof blank) == 0)
        return NULL;
    const uint64_t hash =
        ((uintptr_t)patch->name + 3 * (uintptr_t)patch->period + patch->objects +
         5 * (uintptr_t)patch->condition[0] + 7 * (uintptr_t)patch->condition[1]) *
        0x9E3779B97F4A7C15U;
    const Patch **slot = &cells->recent[(hash >> 32) % PATCH_CACHE_SIZE];
    if (!*slot || memcmp(*slot, patch, sizeof *patch) != 0)
        *slot = cells_keep(cells, patch, sizeof *patch);
    return *slot;
}

const Patch *cells_named_patch(Cells *cells, const char *name)
{
    return cells_keep_patch(cells, &(Patch){.name = cells_keep_text(cells, name)});
}

CellChange cells_take_change(Cells *cells)
{
    const CellChange change = cells->change;
    cells->change = (CellChange){.other_count = cells->count};
    cells->change_number++;
    return change;
}

void cells_swap(Cells *cells, CellChange *change)
{
    if (change->undone)
        shift_over_gaps(cells, change, false);
    for (int k = 0; k < change->size; k++) {
        cell_tree_touch(cells->tree, change->indices[k]);
        const Cell now = cells->items[change->indices[k]];
        cells->items[change->indices[k]] = change->cells[k];
        change->cells[k] = now;
    }
    if (!change->undone)
        shift_over_gaps(cells, change, true);
    change->undone = !change->undone;
    const int count = cells->count;
    cells->count = cells->change.other_count = change->other_count;
    change->other_count = count;
    cells->shape_revision += change->reshaped;
    cells->period_revision++;
}

void cells_bounds(const Cells *cells, Vector *low, Vector *high)
{
    *low = *high = cell_corner(cells->items, 0);
    for (const Cell *cell = cells->items; cell < cells->items + cells->count; cell++)
        for (int c = 0; c < 1 << cell->dim; c++)
            for (int axis = 0; axis < 3; axis++) {
                const double x = cell->element.corner[c][axis];
                low->x[axis] = x < low->x[axis] ? x : low->x[axis];
                high->x[axis] = x > high->x[axis] ? x : high->x[axis];
            }
}
