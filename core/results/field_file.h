/* Field files: values at the Gauss-Lobatto nodes of every element, r fastest, then s, then t.
 *
 * Every classic layout is read (text, old binary, #std); #std is written. Elements count from 0. */
#ifndef LOBATTO_RESULTS_FIELD_FILE_H
#define LOBATTO_RESULTS_FIELD_FILE_H

#include <stdint.h>

#include "base/comm.h"
#include "base/error.h"
#include "sem/basis/rule.h"

/* What a file can hold, in the order it holds them. Scalar k, from 0, is STORED_SCALAR + k. */
enum {
    STORED_COORDINATES,
    STORED_VELOCITY,
    STORED_PRESSURE,
    STORED_TEMPERATURE,
    STORED_SCALAR,
    MAX_STORED = STORED_SCALAR + 99
};

typedef struct {
    int dim, n, element_count;
    double time;
    long step;
    bool has[MAX_STORED];
    bool raw_pressure; /* an element's n^dim values are its (n - 2)^dim Gauss values, then zeros */
    int word_size;     /* bytes per value: 4 or 8; 0 in a text file */
    uint32_t owner;    /* field_owner_mark, field_series_mark or 0 */
} FieldHeader;

/* dim for coordinates and velocity, otherwise 1; but 0 if the file does not have the quantity. */
int field_header_components(const FieldHeader *header, int quantity);

/* n^dim */
int field_header_nodes(const FieldHeader *header);

/* Where a quantity's values lie in an element. n must not exceed MAX_RULE_POINTS. */
Rule field_header_rule(const FieldHeader *header, int quantity);

/* The memory for a whole dump in double precision, and for one more component to work in. */
double field_header_bytes(const FieldHeader *header);

/* Reading is not collective: each rank opens the file and reads its own elements. */
typedef struct FieldFile FieldFile;

/* Tells the layout from the content, and checks that the dump is all there. `path` may be any file
 * of a multi-file dump. `dump` picks from a text file that holds several: from 1, or 0 for the
 * last. */
FieldFile *field_file_open(const char *path, int dump, Error *error);
void field_file_close(FieldFile *file);

/* Where a dump begins in a text file. Its number is 0 in a binary one. */
typedef struct {
    int dump;
    int64_t offset;
    long line;
} FieldPlace;

FieldPlace field_file_place(const FieldFile *file);

/* Opens that dump again, without passing over those before it. */
FieldFile *field_file_open_at(const char *path, FieldPlace place, Error *error);

/* Goes on to the file's next dump, and says in `found` whether it has one. */
bool field_file_next(FieldFile *file, bool *found, Error *error);

const FieldHeader *field_file_header(const FieldFile *file);

/* One component of a quantity on elements[count], in any order, into values[count][n^dim].
 * Values that are not finite are an error. */
bool field_file_read(const FieldFile *file, int quantity, int component, int count,
                     const int *elements, double *values, Error *error);

/* A rank's share of a dump. The ranks' elements together are each element once. */
typedef struct {
    int count;           /* may be 0 */
    const int *elements; /* [count], in any order */
    /* Gives values[n^dim] of elements[index]. Calls go quantity by quantity, then by rising element
     * number, then by component. Ranks make different numbers of calls: it must not communicate. */
    void (*fill)(void *context, int quantity, int component, int index, double *values);
    void *context;
} FieldSource;

/* Replaces `path` atomically with a #std file whose bytes do not depend on the partition.
 * Collective; all ranks get the same verdict. If a value is not finite, the old file stays.
 * The layout only counts scalars, so those present are read back as the first ones. */
bool field_file_write(const Comm *comm, const char *path, const FieldHeader *header,
                      const FieldSource *source, Error *error);

/* The file of a dump, from 1: "runs/cavity" and 3 give "runs/cavity0.f00003". The caller frees it.
 */
char *field_series_path(const char *stem, int dump);

/* The dump's number in an extension such as ".f00003"; -1 for any other. */
int field_series_number(const char *extension);

/* "runs/cavity" and "avg" give "runs/avgcavity". The caller frees it. */
char *field_series_stem(const char *stem, const char *prefix);

/* The file of a session's latest state: STEM.fld, unless that is input, which a STEM.latest.fld
 * beside it shows. The caller frees it. */
#define STATE_ENDING ".fld"
#define SPARE_STATE_ENDING ".latest.fld"
char *field_latest_path(const char *stem);

/* What tells a session's latest state from any other field file. Never 0. */
uint32_t field_owner_mark(const char *stem);
bool field_file_is_owned(const char *path, const char *stem);

/* What tells the files of a further series, such as averages, as the session's. Never 0. */
uint32_t field_series_mark(const char *stem, const char *series);

/* The mark in a file, or 0. */
uint32_t field_file_mark(const char *path);

/* Replaces STEM.nek5000, the index of dumps 1 to `dump_count`, atomically. For one rank to call. */
bool field_series_write_index(const char *stem, int dump_count, Error *error);

#endif
