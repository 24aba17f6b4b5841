/* A session: the whole problem as plain data.
 *
 * A solver calls session_read, session_set for each override, session_check, topology_create on
 * the mesh, and session_check_faces. Elements and faces count as in mesh/mesh.h. */
#ifndef LOBATTO_SESSION_SESSION_H
#define LOBATTO_SESSION_SESSION_H

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"
#include "base/string_list.h"
#include "formula/formula.h"
#include "mesh/mesh.h"
#include "mesh/topology.h"
#include "session/boundary.h"
#include "session/settings.h"

/* Scalar k, from 0, is field FIELD_SCALAR + k. */
enum { FIELD_VELOCITY, FIELD_TEMPERATURE, FIELD_SCALAR, MAX_FIELDS = FIELD_SCALAR + MAX_SCALARS };

/* Those are the fields that a file can give. The models' come after; see session/field_table.h. */
enum { MAX_FIELD_INDICES = MAX_FIELDS + 10 };

typedef struct {
    int condition;   /* among the field's */
    int line;        /* where the mesh's file gave it, or 0 */
    FaceRef partner; /* for a paired kind, as the file gave it; -1 where it did not */
} FieldFace;

typedef struct {
    int condition_count;
    Condition *conditions;        /* [condition]; faces with equal conditions share one */
    int element_count;            /* how many elements, from the first, have conditions; may be 0 */
    FieldFace *faces;             /* [element][2 dim] */
    Value initial[3];             /* [component] */
    Value source[3];              /* [component]; see session_source() */
    const Routine *properties[2]; /* [PROPERTY_DIFFUSIVITY or _CAPACITY] in place of parameters */
} Field;

/* A choice among the parts of a field file. */
typedef struct {
    bool coordinates, velocity, pressure, temperature;
    uint64_t scalars; /* bit k for scalar k */
} FieldChoice;

typedef struct {
    char *path;      /* of the field file, ready to open; NULL for PRESOLVE */
    bool everything; /* no field was named: take those the file has. `fields` is then all true */
    FieldChoice fields;
    bool has_time; /* start at `time`, not at the file's */
    double time;
    int dump;         /* from 1, within a file of several; 0 for the last */
    bool interpolate; /* from another mesh */
    char *text;       /* the line as written */
    long line;
} Restart;

typedef enum { HISTORY_NODE, HISTORY_PARTICLE, HISTORY_INTEGRAL } HistoryKind;

/* One of the manual's history points or integrals. */
typedef struct {
    HistoryKind kind;
    FieldChoice fields;
    int element; /* for an integral, the object is node[0] */
    int node[3]; /* along r, s, t, from 0; session_check() brings them within NORDER */
    char code[12];
    long line;
} HistoryPoint;

typedef struct {
    char *name; /* NULL if it comes from the list in NAME.his */
    double position[3];
    long line;
} Probe;

typedef struct {
    char *name;
    Value value; /* may use the parameters and the constants before it */
} NamedConstant;

enum { PROPERTY_DIFFUSIVITY, PROPERTY_CAPACITY, PROPERTY_SOURCE, PROPERTY_COUNT };
enum { EVERY_GROUP = INT32_MIN };

/* The properties of one material group for one field. */
typedef struct {
    int group, field;
    Value diffusivity, capacity, source; /* VISCOS and DENSITY, or CONDUCT, RHOCP and QVOL */
    unsigned omitted;                    /* bit PROPERTY_...: left to the default */
    bool packet;                         /* from the classic section, not from our own */
    long line;
} Material;

typedef struct {
    char *name;
    int face_count;
    FaceRef *faces; /* [face] */
} Surface;

/* An entry of our own section: the boundary or object whose integrals go in the history. */
typedef struct {
    char *name;
    double centre[3]; /* of the torque */
    long line;
} Integral;

/* See session/model_description.h. */
typedef struct ModelDescriptions ModelDescriptions;

typedef struct {
    char *path;                      /* of the .rea */
    char *stem;                      /* the same without ".rea": results are named from it */
    const ModelDescriptions *models; /* borrowed: all that it may ask for */
    Settings settings;

    char *user_file;         /* the path of NAME.user.c, NAME.user or NAME.usr; or NULL */
    bool routines_loaded;    /* it has had its say on the session */
    bool swirl_forces_given; /* with IFAZIV, routines give the centrifugal and Coriolis terms */

    Mesh *mesh;
    int fluid_element_count; /* NELV; see session_is_solid() */
    Field fields[MAX_FIELD_INDICES];
    struct FieldTable *field_table; /* which of them are in use, and by which names */

    int restart_count;
    Restart *restarts; /* [restart]; each overrides the initial conditions and those before it */
    int history_count;
    HistoryPoint *history; /* [point] */
    int probe_count;
    Probe *probes;           /* [probe] */
    StringList listed_lines; /* of the list in NAME.his, as the user wrote them */
    int listed_probe_count;
    Probe *listed_probes; /* [probe]; if any, NAME.his is a Nek5000 probe list: keep its layout */
    FieldChoice output;   /* what the dump series holds */
    int constant_count;
    NamedConstant *constants; /* [constant] */
    int material_count;
    Material *materials; /* [material] */
    int surface_count;
    Surface *surfaces; /* [surface] */
    int integral_count;
    Integral *integrals; /* [integral]; see also session/objects.h */
    int form_count;
    struct Form *forms; /* [form]: tables, inflows and outlets; see session/forms.h */

    StringList notes;      /* for the user, a sentence each */
    struct Record *record; /* what the file holds beyond the above; see session/record.h */
} Session;

/* Default settings around `mesh`, which it takes over, and no boundary conditions. */
Session *session_create(const char *name, const ModelDescriptions *models, Mesh *mesh);
void session_destroy(Session *session);

/* Questions asked of a session. equations.c, materials.c, conditions.c and values.c answer them. */

/* Whether the equation of some field reads Session.fields[field]. */
bool session_solves(const Session *session, int field);

/* Of the velocity, with any swirl. */
int session_components(const Session *session);

/* Whether the velocity carries a field that is solved. */
bool session_convects(const Session *session, int field);

/* Where there is a velocity: an element of a positive group, or beyond NELV. */
bool session_is_solid(const Session *session, int element);
bool session_has_solids(const Session *session);
int session_group(const Session *session, int element);

/* Whether a field extends over the solids too. */
bool session_covers_solids(const Session *session, int field);
bool session_covers(const Session *session, int field, int element);

/* The properties that hold in a group, with every default filled in. The statements are borrowed.
 * The source of the velocity is 0: the force has components, which session_source() gives. */
Material session_material(const Session *session, int field, int group);

/* True if a user file may give other properties than these, as far as reading it can tell. */
bool session_has_user_properties(const Session *session);

/* An index into the field's conditions, or -1 if the element has none in this field. That does not
 * happen in a solved field once session_check_faces() has passed. */
int session_condition_index(const Session *session, int field, int element, int face);

/* For -1, an interior condition. After session_check(), a face where a field ends at a solid is a
 * wall or insulated, unless the file says otherwise. */
const Condition *session_condition(const Session *session, int field, int element, int face);

/* The body force per mass, or the heat source per volume: a statement if there is one, else QVOL.
 */
Value session_source(const Session *session, int field, int component);

/* Compiles any of the session's values with today's parameters and constants. After
 * session_check() it does not fail for a value that the run needs. */
Formula *session_formula(const Session *session, const Value *value, Error *error);

#endif
