/* Allocation that never returns NULL. Everything here is released with free().
 *
 * Under overcommit, exhaustion is rarely reported where it could be handled. So readers check
 * counts against the file's size before they allocate, and the solver checks its whole need first.
 * An allocation that fails all the same goes to the program's handler. */
#ifndef LOBATTO_BASE_MEMORY_H
#define LOBATTO_BASE_MEMORY_H

#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include "base/error.h"

#define NEW(type) ((type *)memory_zeroed(1, sizeof(type)))
#define NEW_ARRAY(type, count) ((type *)memory_zeroed((size_t)(count), sizeof(type)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Is told the bytes that were asked for. It ends the process, jumps out, or frees memory and
 * returns, and the allocation is then tried again. With no handler, a failure aborts. */
typedef void MemoryHandler(double bytes);
void memory_set_handler(MemoryHandler *handler);

/* Zeroed and aligned for any vector instruction. */
void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull, malloc));

/* As realloc; the added part is not initialised, and vector alignment is lost. */
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Makes room for item number `count` in a list that grows only through this function, from NULL.
 * The new item is zeroed. */
void *memory_grow(void *list, size_t count, size_t size) __attribute__((returns_nonnull));

/* The bytes that a process can have: its share of the machine's or its control group's, within its
 * own limits. */
double memory_available(int sharers);

/* In bytes: the most that this process has held. */
double memory_peak(void);

/* Refuses work that needs more bytes than that, as bad input. `file` may be NULL. */
bool memory_check(double need, const char *file, const char *remedy, Error *error);

char *string_copy(const char *text) __attribute__((returns_nonnull));
char *string_format(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));
char *string_format_list(const char *format, va_list values) PRINTF_LIKE(1, 0)
    __attribute__((returns_nonnull));

#endif
