/* A user file, compiled into a shared library that is cached by content, and loaded. */
#ifndef LOBATTO_USER_LIBRARY_H
#define LOBATTO_USER_LIBRARY_H

#include "base/comm.h"

typedef enum { BUILD_IF_CHANGED, BUILD_NEVER, BUILD_ALWAYS } BuildMode;

/* Makes `name` the text of a file of the repository. The Makefile must list that file. */
#define EMBED_TEXT(name, path)                                                                     \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"" path "\"\n.byte 0\n.popsection");        \
    extern const char(name)[]

typedef struct {
    char *name, *text;
} SourceFile;

/* The compiler gets a copy of the user's file, and then the flags. "{}" in a flag stands for the
 * folder that holds the copy and the other files. */
typedef struct {
    const char *path, *copy_name;
    const char *compiler, *compiler_variable; /* the environment may name another */
    const char *const *flags;                 /* NULL ends */
    int file_count;
    SourceFile *files; /* [file] */

    /* Says in its own words why the compiler failed, and returns false; or true if it cannot. May
     * be NULL. */
    bool (*explain)(const char *path, const char *complaint, Error *error);

    bool in_c;      /* so that its names may clash with those of the standard headers */
    bool *compiled; /* is set on rank 0 if the compiler was needed; may be NULL */
} Recipe;

/* Takes over `text`. */
void recipe_add(Recipe *recipe, const char *name, char *text);
void recipe_release(Recipe *recipe);

/* Returns a handle for dlsym() and dlclose(). Rank 0 compiles. Each handle has variables of its
 * own, also if the same file is loaded already. Collective. */
void *library_load(const Comm *comm, const Recipe *recipe, BuildMode mode, Error *error);

#endif
