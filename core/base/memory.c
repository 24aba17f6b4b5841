#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/memory/rescue.h"

enum { CACHE_LINE = 64 };

/* One for the process, like the heap that it answers for. */
static MemoryHandler *exhaustion_handler;

void memory_set_handler(MemoryHandler *handler)
{
    exhaustion_handler = handler;
}

static _Thread_local jmp_buf *rescue;

jmp_buf *memory_set_rescue(jmp_buf *place)
{
    jmp_buf *before = rescue;
    rescue = place;
    return before;
}

static void exhausted(size_t count, size_t size)
{
    if (!exhaustion_handler && rescue)
        longjmp(*rescue, 1);
    if (!exhaustion_handler)
        abort(); /* there is no block to return, and nobody to tell */
    exhaustion_handler((double)count * (double)size);
}

static size_t total_bytes(size_t count, size_t size)
{
    if (size > 0 && count > PTRDIFF_MAX / size)
        for (;;) /* nothing that the handler frees can help */
            exhausted(count, size);
    return count * size > 0 ? count * size : 1;
}

void *memory_zeroed(size_t count, size_t size)
{
    const size_t bytes = total_bytes(count, size);
    void *block = NULL;
    while (posix_memalign(&block, CACHE_LINE, bytes) != 0)
        exhausted(count, size);
    return memset(block, 0, bytes);
}

void *memory_resize(void *block, size_t count, size_t size)
{
    for (;;) {
        void *moved = realloc(block, total_bytes(count, size));
        if (moved)
            return moved;
        exhausted(count, size);
    }
}

void *memory_grow(void *list, size_t count, size_t size)
{
    /* The capacity is the next power of two, so it needs no storing. */
    if ((count & (count - 1)) == 0)
        list = memory_resize(list, count > 0 ? 2 * count : 1, size);
    memset((char *)list + count * size, 0, size);
    return list;
}

char *string_copy(const char *text)
{
    const size_t size = strlen(text) + 1;
    return memcpy(memory_resize(NULL, size, 1), text, size);
}

char *string_format_list(const char *format, va_list values)
{
    va_list measured;
    va_copy(measured, values);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, measured) + 1;
    va_end(measured);
    char *text = memory_resize(NULL, size, 1);
    vsnprintf(text, size, format, values);
    return text;
}

char *string_format(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    char *text = string_format_list(format, values);
    va_end(values);
    return text;
}
