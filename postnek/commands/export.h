/* The stored fields, and any other quantities, as VTK or universal files. */
#ifndef LOBATTO_POSTNEK_COMMANDS_EXPORT_H
#define LOBATTO_POSTNEK_COMMANDS_EXPORT_H

#include "postnek/plots/post.h"

/* `extra` names more quantities. A .vtu or .unv holds the current dump. A .pvd lists a .vtu for
 * each dump, written beside it and named as by numbered_path. */
bool export_dump(Post *post, const char *path, const StringList *extra, bool lagrange,
                 Error *error);
bool export_series(Post *post, const char *path, const StringList *extra, bool lagrange,
                   Error *error);

/* "a/wake.png", 3 and ".png" give "a/wake00003.png". The caller frees it. */
char *numbered_path(const char *path, int number, const char *extension);

/* Asks about the first of those files, one for each dump, that is there already. */
bool may_replace_series(const Interpreter *interpreter, const Dataset *dataset, const char *path,
                        const char *extension, Error *error);

/* Calls `visit` with each dump loaded in turn, from 0, and then goes back to the current one. */
bool for_each_dump(Post *post, bool (*visit)(Post *, int dump, void *context, Error *),
                   void *context, Error *error);

#endif
