/* The conditions on a field's faces, of which equal ones are shared. */
#ifndef LOBATTO_SESSION_CONDITIONS_H
#define LOBATTO_SESSION_CONDITIONS_H

#include "session/session.h"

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

#endif
