#define _DEFAULT_SOURCE /* NOLINT: asks for madvise and sbrk */
#include "base/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/cgroup.h"

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20, TRIFLE = 1 << 20 };

_Noreturn static void exhausted(size_t count, size_t size)
{
    fprintf(stderr,
            "out of memory when asking for %.0f MB more; use a smaller problem or more machines\n",
            (double)count * (double)size / 1e6);
    exit(STATUS_FAILED);
}

static size_t total_bytes(size_t count, size_t size)
{
    if (size > 0 && count > PTRDIFF_MAX / size)
        exhausted(count, size);
    return count * size > 0 ? count * size : 1;
}

/* Huge pages spare the page faults and TLB misses of streaming through whole fields. The advice
 * takes in the block's neighbours, so that fields smaller than a huge page can share one. In the
 * heap it runs on to the end, since a page is small for good once malloc has put a header there. */
static void prefer_huge_pages(char *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE / 8) {
        const uintptr_t start = (uintptr_t)block, heap_end = (uintptr_t)sbrk(0);
        const size_t before = start % HUGE_PAGE;
        if (start < heap_end)
            bytes = heap_end - start;
        const size_t pages = (before + bytes + HUGE_PAGE - 1) / HUGE_PAGE;
        madvise(block - before, pages * HUGE_PAGE, MADV_HUGEPAGE);
    }
#endif
}

/* Linux clears a page that was given back when it is next touched, which spares a block that is too
 * large for the cache a pass through memory. */
static void clear(char *block, size_t bytes)
{
#ifdef __linux__
    const size_t head = -(uintptr_t)block % HUGE_PAGE,
                 tail = (uintptr_t)(block + bytes) % HUGE_PAGE;
    if (bytes >= 8L * HUGE_PAGE && madvise(block + head, bytes - head - tail, MADV_DONTNEED) == 0) {
        memset(block + bytes - tail, 0, tail);
        bytes = head;
    }
#endif
    memset(block, 0, bytes);
}

void *memory_zeroed(size_t count, size_t size)
{
    const size_t bytes = total_bytes(count, size);
    void *block = NULL;
    if (posix_memalign(&block, CACHE_LINE, bytes) != 0)
        exhausted(count, size);
    prefer_huge_pages(block, bytes);
    clear(block, bytes);
    return block;
}

void *memory_resize(void *block, size_t count, size_t size)
{
    void *moved = realloc(block, total_bytes(count, size));
    if (!moved)
        exhausted(count, size);
    return moved;
}

void *memory_grow(void *list, size_t count, size_t size)
{
    /* The capacity is the next power of two, so it needs no storing. */
    if ((count & (count - 1)) == 0)
        list = memory_resize(list, count > 0 ? 2 * count : 1, size);
    memset((char *)list + count * size, 0, size);
    return list;
}

double memory_available(int sharers)
{
    static const int limits[] = {RLIMIT_AS, RLIMIT_DATA};
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double bytes = fmin(installed, cgroup_memory_limit("")) / sharers;
    struct rlimit limit;
    for (int k = 0; k < COUNT_OF(limits); k++)
        if (getrlimit(limits[k], &limit) == 0 && (double)limit.rlim_cur < bytes)
            bytes = (double)limit.rlim_cur;
    return bytes;
}

bool memory_check(double need, const char *file, const char *remedy, Error *error)
{
    /* Finding the limit takes longer than most small jobs do. */
    const double available = need < TRIFLE ? TRIFLE : memory_available(1);
    return need <= available ||
           error_input(error, file, 0,
                       "this needs about %.3g GB of memory, and the machine has %.3g GB; %s",
                       need / 1e9, available / 1e9, remedy);
}

char *string_copy(const char *text)
{
    const size_t size = strlen(text) + 1;
    return memcpy(memory_resize(NULL, size, 1), text, size);
}

char *string_format(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    char *text = memory_resize(NULL, size, 1);
    va_start(values, format);
    vsnprintf(text, size, format, values);
    va_end(values);
    return text;
}
