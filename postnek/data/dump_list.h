/* Finds the dumps of a run among the files of its folder. */
#ifndef LOBATTO_POSTNEK_DATA_DUMP_LIST_H
#define LOBATTO_POSTNEK_DATA_DUMP_LIST_H

#include "results/field_file.h"

typedef struct {
    char *path;
    int part;         /* from 1, in a text file of several dumps; otherwise 0 */
    FieldPlace place; /* of that part */
    long number;      /* in the file's name */
    double stamp;     /* when the file last changed */
    bool readable;
    int geometry; /* the latest dump in its list, up to this one, that has coordinates; or -1 */
    FieldHeader header; /* if readable */
} DumpEntry;

typedef struct {
    int count;
    DumpEntry *entries; /* [count], oldest first */
} DumpList;

/* The dumps STEM0.f00001... (also in A0/) or STEM.fld01..., then STEM.fld, which stands in for a
 * numbered dump of the same step. Files unchanged since the list `known` are not read again. */
DumpList dump_list_find(const char *stem, const DumpList *known);

/* Adds the dumps in a file of any name. */
void dump_list_add_file(DumpList *list, const char *path, const DumpList *known);
void dump_list_clear(DumpList *list);

/* As field_file_open, without reading the dumps before it in its file. */
FieldFile *dump_entry_open(const DumpEntry *entry, Error *error);

/* The same file, unchanged. */
bool dump_entry_equal(const DumpEntry *a, const DumpEntry *b);

/* The stem of the series that a field file belongs to. The caller frees it. */
char *dump_stem(const char *path);

/* In seconds and in bytes; 0 if there is no such file. */
double file_stamp(const char *path);
double file_size(const char *path);

/* The readable dump that is nearest to a time, the later of two; or `otherwise` if there is none.
 */
int dump_list_nearest(const DumpList *list, double time, int otherwise);

#endif
