#include "api/rows.h"

#include "base/memory.h"

static void add_column(void *context, bool integral, const char *name, double value)
{
    (void)integral, (void)value;
    string_list_add(context, string_copy(name));
}

static void add_value(void *context, bool integral, const char *name, double value)
{
    (void)integral, (void)name;
    double **next = context;
    *(*next)++ = value;
}

static void count_column(void *context, bool integral, const char *name, double value)
{
    (void)integral, (void)name, (void)value;
    ++*(int *)context;
}

void rows_add(Rows *rows, double time, const History *history)
{
    int width = 1;
    history_visit(history, count_column, &width);
    if (width != rows->columns.count) {
        rows_clear(rows);
        string_list_add(&rows->columns, string_copy("time"));
        history_visit(history, add_column, &rows->columns);
    }
    rows->values = memory_grow(rows->values, rows->count, (size_t)width * sizeof(double));
    double *next = rows->values + rows->count++ * (size_t)width;
    *next++ = time;
    history_visit(history, add_value, &next);
}

void rows_cut_back(Rows *rows, double time)
{
    while (rows->count > 0 && rows->values[(rows->count - 1) * rows->columns.count] > time)
        rows->count--;
}

void rows_clear(Rows *rows)
{
    string_list_clear(&rows->columns);
    free(rows->values);
    *rows = (Rows){0};
}

const LobattoHistory *rows_view(Rows *rows)
{
    static const char *const bare[] = {"time"};
    const bool any = rows->columns.count > 0;
    rows->view = (LobattoHistory){any ? rows->columns.count : 1,
                                  any ? (const char *const *)rows->columns.items : bare,
                                  rows->count, rows->values};
    return &rows->view;
}
