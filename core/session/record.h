/* What a session's file holds beyond the plain data of session.h, and the operations that this
 * folder shares with those who edit a session. */
#ifndef LOBATTO_SESSION_RECORD_H
#define LOBATTO_SESSION_RECORD_H

#include "base/phrase.h"
#include "session/field_table.h"
#include "session/parameters.h"
#include "session/session.h"

#define DEFAULT_COURANT 0.25
#define DEFAULT_COURANT_CHARACTERISTICS 1.0
#define DEFAULT_MIXING_FACTOR 0.14
#define DEFAULT_TIME_STEP 0.001 /* the manual's, where nothing else limits the step */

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

/* T, F, 1, 0, yes, no, on or off. */
bool switch_from_text(const char *text, bool *value);

/* The k of a name that is `stem` and then k, from 1 to MAX_SCALARS; or 0. */
int scalar_in_name(const char *name, const char *stem);

/* "VISCOS", "RHOCP" and so on. */
const char *property_name(int field, int property);
Value *material_property(Material *material, int property);

/* Makes a wall or an insulated face of each interior one where a field ends at a solid. */
bool session_close_fluid(Session *session, Error *error);

/* Brings what follows from the record up to date: the settings and the table of fields. */
void session_derive(Session *session);

void session_note(Session *session, const char *format, ...) PRINTF_LIKE(2, 3);

/* A note on the files themselves. An empty one is dropped. */
void session_remark(Session *session, Phrase remark);

/* Repairs left-handed elements, with a remark. The check refuses a repair that is in doubt. */
void session_turn_over(Session *session);
bool session_check_turning(const Session *session, Error *error);

/* Where a parameter or a switch on `line` got its value, for error_input(). */
const char *session_origin(const Session *session, long line);

/* "velocity", "temperature" or "scalar3". Returns `name`. */
const char *field_name(int field, char name[FIELD_NAME_SIZE]);

/* The place of a face in Field.faces. */
size_t session_face_index(const Session *session, FaceRef face);

/* The field must have conditions on that element. */
const FieldFace *session_field_face(const Session *session, int field, FaceRef face);

/* The first face with that condition, which some face must have. */
FaceRef session_first_face(const Session *session, int field, int condition);

/* The file that the lines of elements and faces refer to. */
const char *session_mesh_path(const Session *session);

/* How many of its values count: a vector in 2-D has one less. */
int condition_value_count(const Session *session, const Condition *condition);

/* Either may be NULL. */
bool same_text(const char *a, const char *b);

/* True if they differ at most in what has no bearing on the problem. */
bool conditions_agree(const Condition *a, const Condition *b);

/* Gives a field interior conditions on its first `element_count` elements. */
void session_open_field(Session *session, int field, int element_count);

/* The index of the field's condition equal to `condition`, which is copied if it is new. */
int session_share_condition(Session *session, int field, const Condition *condition);

/* Drops the conditions that no face has, and numbers the rest in order of first use. */
void session_tidy_conditions(Session *session);
void session_replace_condition(Session *session, int field, FaceRef face,
                               const Condition *condition);
void session_clear_conditions(Session *session, int field);

/* Fills the mesh's periodic pairs from the solved fields. On failure some are left out. */
bool session_link_periodic(Session *session, Error *error);

/* Compiles a value that may use only `variables`, and the first `constant_count` constants. */
Formula *session_compile(const Session *session, const Value *value, VariableSet variables,
                         int constant_count, Error *error);

/* The same for a value that must be a number. */
bool session_evaluate(const Session *session, const Value *value, int constant_count,
                      double *number, Error *error);

/* An index, or -1. */
int session_find_constant(const Session *session, const char *name);

/* Where a switch or a parameter got its value. */
long session_key_line(const Session *session, const char *key);

/* Refuses statements, conditions and properties that are wrong. May add notes. */
bool session_check_fields(Session *session, Error *error);

/* Refuses settings that cannot work together. */
bool session_check_combination(const Session *session, Error *error);

/* Lets the models find that they are needed, as a moving mesh is where a boundary moves. */
void session_notice(Session *session);

/* Makes the conditions of the fields that have rows of their own. */
bool session_make_rows(Session *session, Error *error);

/* The variables that have values in the session's conditions; `inside` adds those of sources. */
VariableSet session_variables(const Session *session, bool inside);

/* Refuses by name whatever the solver cannot do yet. */
bool session_refuse_unsupported(const Session *session, Error *error);

#endif
