/* Work that is woven into an assembly, to be done while the data are in cache. */
#ifndef LOBATTO_SEM_PIPELINE_H
#define LOBATTO_SEM_PIPELINE_H

/* The most fields that are assembled together. */
enum { MAX_COMPONENTS = 3 };

/* `produce` makes a batch of the local fields before it is needed, and `consume` gets each batch as
 * soon as it is assembled. Either may be NULL. */
typedef struct {
    void (*produce)(void *context, int batch);
    void (*consume)(void *context, int batch);
    void *context;
} Pipeline;

#endif
