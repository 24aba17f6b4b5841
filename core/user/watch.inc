/* Compiled into every library of user routines, to tell nek which files they read. The linker sends
 * their calls here. This calls nothing else of the C library, whose names they may have taken. */
#include <fcntl.h>
#include <stdarg.h>

/* With a name, or else with NULL and an open descriptor. */
void (*lob_reading)(const char *path, int descriptor);

#define WATCH_FOPEN(name)                                                                          \
    void *__real_##name(const char *path, const char *mode);                                       \
    void *__wrap_##name(const char *path, const char *mode);                                       \
    void *__wrap_##name(const char *path, const char *mode)                                        \
    {                                                                                              \
        if (lob_reading && path && *mode == 'r')                                                   \
            lob_reading(path, -1);                                                                 \
        return __real_##name(path, mode);                                                          \
    }
WATCH_FOPEN(fopen)
WATCH_FOPEN(fopen64)

int __real_open(const char *path, int flags, ...);
int __wrap_open(const char *path, int flags, ...);
int __wrap_open(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    const int mode = (flags & O_ACCMODE) != O_RDONLY || flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    if (lob_reading && path && (flags & O_ACCMODE) == O_RDONLY)
        lob_reading(path, -1);
    return __real_open(path, flags, mode);
}

/* Fortran opens a file for reading and writing alike, so it is the READ that counts. gfortran's
 * record of a statement begins with its flags and its unit. A library in C has none of these. */
typedef struct {
    int flags, unit;
} Statement;

void __real__gfortran_st_open(Statement *statement) __attribute__((weak));
void __real__gfortran_st_read(Statement *statement) __attribute__((weak));
int _gfortran_fnum_i4(int *unit) __attribute__((weak));

static int last_unit = -1; /* of the last READ since an OPEN */

void __wrap__gfortran_st_open(Statement *statement);
void __wrap__gfortran_st_open(Statement *statement)
{
    last_unit = -1;
    __real__gfortran_st_open(statement);
}

void __wrap__gfortran_st_read(Statement *statement);
void __wrap__gfortran_st_read(Statement *statement)
{
    int unit = statement->unit;
    if (lob_reading && unit != last_unit && unit != -1 && unit != -2) { /* those are strings */
        last_unit = unit;
        lob_reading(0, _gfortran_fnum_i4(&unit));
    }
    __real__gfortran_st_read(statement);
}
