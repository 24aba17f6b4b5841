/* What the readers and the writer of field files share. Not for use elsewhere. */
#ifndef LOBATTO_RESULTS_FIELD_LAYOUT_H
#define LOBATTO_RESULTS_FIELD_LAYOUT_H

#include <stdint.h>
#include <stdio.h>

#include "base/binary_number.h"
#include "results/field_file.h"

/* In both binary layouts the header's text is followed by BYTE_ORDER_MARK. */
enum { STD_TEXT_SIZE = 132, STD_HEADER_SIZE = 136, OLD_TEXT_SIZE = 80, OLD_HEADER_SIZE = 84 };

#define REMEDY_CUT_OFF "copy it again, or use an earlier dump"

/* One file of a binary dump. Its elements are slots first to first + count - 1 of the whole. */
typedef struct {
    char *path;
    int first, count;
    bool swapped; /* in the other byte order */
} FieldPart;

typedef struct {
    int64_t offset;
    long line;
} TextPosition;

typedef enum { LAYOUT_TEXT, LAYOUT_OLD_BINARY, LAYOUT_STD } FieldLayout;
typedef enum { TEXT_BYTES, TEXT_UTF16_LITTLE, TEXT_UTF16_BIG } FieldEncoding;

struct FieldFile {
    char *path;
    FieldLayout layout;
    FieldHeader header;

    int part_count;
    FieldPart *parts; /* [part] */
    int *slot;        /* [element]; NULL if the elements are in order */

    FieldEncoding encoding;
    int dump;                /* its number in a text file, from 1 */
    TextPosition *start;     /* [element] */
    TextPosition begin, end; /* of the dump */
};

/* The number of components that come before a quantity; with MAX_STORED, of all. */
int field_header_column(const FieldHeader *header, int quantity);

/* A quantity as messages name it. */
typedef struct {
    char text[32];
} StoredName;

StoredName field_stored_name(int quantity);

/* Parses the first line of a text or old binary dump. False if it is none. */
bool field_header_parse_classic(const char *line, FieldHeader *header);

/* That line, at most OLD_TEXT_SIZE long. The caller frees it. */
char *field_header_format_classic(const FieldHeader *header);

/* What a #std header says about its own file. */
typedef struct {
    int element_count, id, file_count;
} PartHeader;

bool field_header_parse_std(const char *text, FieldHeader *header, PartHeader *part);
void field_header_format_std(const FieldHeader *header, char text[STD_TEXT_SIZE + 1]);

/* These fill in a file that has only its path. The first leaves a text file alone; the second
 * goes on from `dump` and `end`, if they are set. */
bool field_binary_open(FieldFile *file, Error *error);
bool field_text_open(FieldFile *file, int dump, Error *error);

typedef struct {
    int place; /* in the file */
    int index; /* in the caller's list */
} FieldEntry;

/* Returns the entries of elements[count], in the file's order. `slot` is as in FieldFile. */
FieldEntry *field_entries_sorted(int count, const int *elements, const int *slot);

typedef struct {
    int quantity, component;
    int count;
    const FieldEntry *entries; /* [count], in the file's order */
    double *values;            /* [index][node] */
} FieldRequest;

bool field_binary_read(const FieldFile *file, const FieldRequest *request, Error *error);
bool field_text_read(const FieldFile *file, const FieldRequest *request, Error *error);

#endif
