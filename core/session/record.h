/* What a session's file holds beyond the plain data of session.h: its parameters and switches as
 * they were given, and what must be kept to write it back. */
#ifndef LOBATTO_SESSION_RECORD_H
#define LOBATTO_SESSION_RECORD_H

#include "base/phrase.h"
#include "session/field_table.h"
#include "session/parameters.h"
#include "session/session.h"

/* The heading of our own section, and the version of its layout. */
#define OWN_HEADING "LOBATTO DATA"
enum { OWN_VERSION = 1 };

/* On the version line of a file that we wrote. */
#define OWN_MARK "written by Lobatto"

/* In the header of a .re2 that we wrote, before a number. */
#define OWN_BLOCKS OWN_MARK ", boundary blocks:"

/* In place of a line number: given to session_set(), or taken from a SIZE file. */
enum { LINE_OVERRIDDEN = -1, LINE_FROM_SIZE = -2 };

enum { MAX_PARAMETER_NUMBER = 200, ELEMENT_TAG_SIZE = 8, CLASSIC_SCALARS = 9 };

/* Each statement evaluates all of them anew. */
enum { MAX_CONSTANTS = 500 };

typedef struct {
    double value;
    char *label; /* the rest of its line, or NULL */
    long line;
} Parameter;

/* See session/options.h. */
typedef struct {
    const ParameterInfo *info;
    const struct ModelDescription *model; /* whose it is, or NULL */
    Parameter given;                      /* a switch is 0 or 1, and a word is its position */
} SessionOption;

typedef struct {
    bool value;
    long line; /* 0 if never given */
} Switch;

typedef struct {
    char *text;
    long line;
} KeptLine;

/* Finds a field's conditions by content: open addressing, -1 in an empty slot. */
typedef struct {
    size_t size;
    int *slots; /* [size] */
} ConditionTable;

typedef struct Record {
    char *title;
    bool ours;     /* session_write() wrote the file */
    bool foreign;  /* a .par, or a .rea without our own section */
    bool sized;    /* a SIZE beside it has been read */
    bool own_mesh; /* session_write_re2() wrote its .re2 */
    int parameter_count;
    Parameter *parameters;                       /* [number - 1] */
    Parameter scalar_properties[2][MAX_SCALARS]; /* [PROPERTY_DIFFUSIVITY or _CAPACITY][scalar] */
    int option_count;
    SessionOption *options; /* [option] */
    Switch switches[SWITCH_COUNT];
    uint64_t scalar_advection; /* IFADVC: bit k for scalar k */
    uint64_t whole_mesh;       /* IFTMSH: bit 0 for the mesh, bit 1 + f for field f */
    int unknown_switch_count;
    KeptLine *unknown_switches; /* [switch] */
    double screen[4];           /* XFAC, YFAC, XZERO, YZERO */
    int tag_count;
    char (*tags)[ELEMENT_TAG_SIZE]; /* [element]: PRENEK's level and letter */
    ConditionTable tables[MAX_FIELD_INDICES];
    int release_count;
    struct Release *releases; /* [release]; see session/releases.h */
    int trait_count;
    struct Trait *traits; /* [trait]; see session/traits.h */
    Value flow_statement; /* FLOW among the drive forces */
    bool output_gradient;
    StringList output_scalar_names;
    StringList tail;     /* the lines after the surface objects, up to our own section */
    StringList comments; /* of our own section */
    int unknown_line_count;
    KeptLine *unknown_lines; /* [line]: the blocks of our own section that this version lacks */
    StringList remarks;      /* those of the notes that concern an editor too */
    uint64_t absent_blocks;  /* bit f: the .re2 ends before the conditions of field f */
    int turned_count, first_turned; /* of the left-handed elements, now repaired */
    Phrase turning_doubt;           /* what that repair may have spoilt; or empty */
} Record;

/* Zero beyond the last. */
Parameter record_parameter(const Record *record, int number);
void record_set_parameter(Record *record, int number, double value, long line);
void record_set_switch(Record *record, const char *name, bool value, long line);

/* The numbers that have a name but no position: AVGSTART, CONDUCT3, RHOCP3. NULL for others. */
Parameter *record_named_number(Record *record, const char *name);

/* What the file gives for a parameter, or for an option. */
Parameter record_given(const Record *record, const ParameterInfo *info);

/* From a name, or from pNN. Returns 0 for any other key. */
int parameter_number(const char *key);

/* The k of a name that is `stem` and then k, from 1 to MAX_SCALARS; or 0. */
int scalar_in_name(const char *name, const char *stem);

/* "VISCOS", "RHOCP" and so on. */
const char *property_name(int field, int property);

/* NULL if there is none. */
SessionOption *record_find_option(const Record *record, const char *name);

#endif
