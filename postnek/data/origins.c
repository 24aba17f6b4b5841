#include "postnek/data/origins.h"

#include <dirent.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "session/override.h"

typedef struct {
    double stamp, size;
} FileState;

struct Origins {
    char *path;
    FileState state;
    Ledger *ledger; /* once needed */
    int found_count;
    Session **found; /* [found_count], the ledger's; they have had the overrides */
};

static FileState state_of(const char *path)
{
    return (FileState){file_stamp(path), file_size(path)};
}

static void forget(Origins *origins)
{
    ledger_destroy(origins->ledger);
    free(origins->found);
    *origins = (Origins){.path = origins->path, .state = state_of(origins->path)};
}

Origins *origins_create(const char *stem)
{
    Origins *origins = NEW(Origins);
    origins->path = string_format("%s" PROVENANCE_ENDING, stem);
    origins->state = state_of(origins->path);
    return origins;
}

void origins_destroy(Origins *origins)
{
    if (!origins)
        return;
    forget(origins);
    free(origins->path);
    free(origins);
}

static bool knows(const char *path, const DumpEntry *dump)
{
    Error unfit;
    Origin origin = {0};
    Ledger *ledger = ledger_read(path, &unfit);
    const bool known =
        ledger && ledger_find(ledger, dump->path, &dump->header, &origin, &unfit) && origin.session;
    free(origin.properties);
    ledger_destroy(ledger);
    return known;
}

void origins_adopt(Origins *origins, const DumpEntry *dump)
{
    if (!dump->readable || path_exists(origins->path))
        return;
    char *folder = path_folder(dump->path);
    DIR *listing = opendir(folder);
    StringList records = {0};
    for (const struct dirent *item; listing && (item = readdir(listing));) {
        char *path = path_beside(dump->path, item->d_name);
        if (strcmp(path_extension(path), PROVENANCE_ENDING) == 0 && knows(path, dump))
            string_list_add(&records, string_copy(path));
        free(path);
    }
    if (records.count == 1) {
        free(origins->path);
        origins->path = string_copy(records.items[0]);
        forget(origins);
    }
    string_list_clear(&records);
    if (listing)
        closedir(listing);
    free(folder);
}

bool origins_refresh(Origins *origins)
{
    const FileState now = state_of(origins->path);
    const bool changed = now.stamp != origins->state.stamp || now.size != origins->state.size;
    if (changed)
        forget(origins);
    return changed;
}

static void take_session(Origins *origins, Session *session, const StringList *overrides)
{
    for (int k = 0; k < origins->found_count; k++)
        if (origins->found[k] == session)
            return;
    origins->found = memory_grow(origins->found, (size_t)origins->found_count, sizeof(Session *));
    origins->found[origins->found_count++] = session;
    Error lacking;
    for (int k = 0; k < overrides->count; k++)
        session_set(session, overrides->items[k], &lacking);
}

bool origins_find(Origins *origins, const DumpEntry *dump, const StringList *overrides,
                  Origin *origin, Error *error)
{
    *origin = (Origin){0};
    if (!dump->readable || (!origins->ledger && !path_exists(origins->path)))
        return true;
    if (!origins->ledger)
        origins->ledger = ledger_read(origins->path, error);
    if (!origins->ledger || !ledger_find(origins->ledger, dump->path, &dump->header, origin, error))
        return false;
    if (origin->session)
        take_session(origins, origin->session, overrides);
    return true;
}

int origins_list_epochs(Origins *origins, int element_count, const StringList *overrides,
                        Epoch **epochs)
{
    Error damage; /* which the dumps tell of */
    if (!origins->ledger && path_exists(origins->path))
        origins->ledger = ledger_read(origins->path, &damage);
    const int count = origins->ledger ? ledger_run_count(origins->ledger) : 0;
    *epochs = NEW_ARRAY(Epoch, count + 1);
    for (int run = 0; run < count; run++) {
        Session *session = ledger_run_session(origins->ledger, run, element_count, &damage);
        if (!session)
            return 0;
        take_session(origins, session, overrides);
        (*epochs)[run] = (Epoch){ledger_run_start(origins->ledger, run), session};
    }
    return count;
}

void origins_override(Origins *origins, const char *assignment, const Session *done)
{
    Error lacking;
    for (int k = 0; k < origins->found_count; k++)
        if (origins->found[k] != done)
            session_set(origins->found[k], assignment, &lacking);
}
