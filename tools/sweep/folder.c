/* A run's folder. It gets a whole .rea with its values in it, so that nek, pre and post work there
 * with no overrides.
 *
 * A finished run is marked by NAME.done, which holds a checksum of that .rea and of the files it
 * restarts from. A change to any of them therefore has the run repeated. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "results/field_file.h"
#include "session/edit.h"
#include "session/transfer.h"
#include "tools/sweep/sweep.h"

/* The list in a Nek5000 .his does not travel with the .rea, so its points become named probes. */
static void adopt_listed_probes(Session *session)
{
    session->probes = memory_resize(session->probes,
                                    (size_t)session->probe_count + session->listed_probe_count + 1,
                                    sizeof(Probe));
    for (int k = 0; k < session->listed_probe_count; k++) {
        Probe *probe = &session->probes[session->probe_count++];
        *probe = session->listed_probes[k];
        probe->name = string_format("probe%d", k + 1);
    }
}

/* A file that cannot be read adds nothing; nek will say what is wrong with it. */
static unsigned long add_file(unsigned long sum, const char *path)
{
    unsigned char block[1 << 16];
    FILE *stream = path && path_is_file(path) ? fopen(path, "rb") : NULL;
    for (size_t size; stream && (size = fread(block, 1, sizeof block, stream)) > 0;)
        sum = crc32_z(sum, block, size);
    if (stream)
        fclose(stream);
    return sum;
}

static bool point_restarts(Session *session, const Run *source, Error *error)
{
    if (!source)
        return session_anchor_restarts(session, error);
    char *latest = field_latest_path(source->stem);
    char *file = string_format("../%s/%s", source->folder, path_name(latest));
    free(latest);
    const bool ok = session_restart_only_from(session, file, error);
    free(file);
    return ok;
}

static unsigned long fingerprint(const Session *session, const char *text, size_t size,
                                 const char *chained_from)
{
    unsigned long sum = crc32_z(0, (const unsigned char *)text, size);
    for (int k = 0; k < session->restart_count; k++) {
        const char *path = session->restarts[k].path;
        char *place = chained_from ? path_beside(chained_from, path) : NULL;
        sum = add_file(sum, place ? place : path);
        free(place);
    }
    return session->user_file ? add_file(sum, session->user_file) : sum;
}

static bool bears_fingerprint(const Run *run, const char *mark)
{
    Error absent;
    size_t size = 0;
    char *text = text_read_bytes(mark, &size, &absent);
    const bool same = text && size > 0 && strtoul(text, NULL, 16) == run->fingerprint;
    free(text);
    return same;
}

static bool is_done(const Run *run, const char *mark)
{
    char *fld = field_latest_path(run->stem), *his = string_format("%s.his", run->stem);
    const bool done = bears_fingerprint(run, mark) && path_is_file(fld) && path_is_file(his);
    free(fld);
    free(his);
    return done;
}

static bool save(const char *path, const char *text, Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (file)
        fputs(text, safe_file_stream(file));
    return file && safe_file_commit(file, error);
}

static bool save_fingerprint(const Run *run, const char *mark, Error *error)
{
    char *text = string_format("%08lx\n", run->fingerprint);
    const bool ok = save(mark, text, error);
    free(text);
    return ok;
}

bool run_mark_done(const Run *run, Error *error)
{
    char *mark = string_format("%s.done", run->stem);
    const bool ok = save_fingerprint(run, mark, error);
    free(mark);
    return ok;
}

void run_forget_checkpoint(const Run *run)
{
    char *mark = string_format("%s.begun", run->stem);
    unlink(mark);
    free(mark);
}

/* NAME.begun holds the fingerprint of the input from which the folder's checkpoint came. */
static bool mark_begun(const Sweep *sweep, Run *run, Error *error)
{
    char *mark = string_format("%s.begun", run->stem), *kept = string_format("%s.chk", run->stem);
    char *earlier = string_format("%s~", kept);
    run->continues =
        !sweep->fresh && !run->has_user_file && bears_fingerprint(run, mark) && path_is_file(kept);
    if (!run->continues) {
        unlink(kept);
        unlink(earlier);
    }
    const bool ok = save_fingerprint(run, mark, error);
    free(earlier);
    free(kept);
    free(mark);
    return ok;
}

static bool install(const Sweep *sweep, Run *run, const char *text, Error *error)
{
    char *mark = string_format("%s.done", run->stem), *rea = string_format("%s.rea", run->stem);
    char *folder = path_folder(rea);
    bool ok = true;
    if (!sweep->fresh && is_done(run, mark))
        run->state = RUN_DONE;
    else if ((mkdir(folder, 0777) != 0 && errno != EEXIST) ||
             (unlink(mark) != 0 && errno != ENOENT))
        ok = safe_file_failure(error, folder, errno);
    else
        ok = save(rea, text, error) && mark_begun(sweep, run, error);
    free(folder);
    free(rea);
    free(mark);
    return ok;
}

/* Through a link, nek finds SIZE and the included files where they are. */
static bool link_user_file(const Session *session, const Run *run, Error *error)
{
    if (!session->user_file)
        return true;
    char *target = realpath(session->user_file, NULL);
    const char *extension = path_extension(session->user_file);
    char *path =
        string_format("%s%s%s", run->stem, text_equal(extension, ".c") ? ".user" : "", extension);
    const bool ok = target && (program_same_file(path, target) || symlink(target, path) == 0);
    if (!ok)
        safe_file_failure(error, path, errno);
    free(target);
    free(path);
    return ok;
}

bool sweep_prepare(const Sweep *sweep, int index, const Run *source, Error *error)
{
    Run *run = &sweep->runs[index];
    Session *session = sweep_read_session(sweep, index, error);
    char *text = NULL;
    size_t size = 0;
    bool ok = session && point_restarts(session, source, error);
    if (ok) {
        adopt_listed_probes(session);
        FILE *stream = open_memstream(&text, &size);
        if (stream)
            session_print(session, stream);
        ok = (stream && fclose(stream) == 0) || safe_file_failure(error, run->stem, ENOMEM);
    }
    if (ok)
        run->fingerprint = fingerprint(session, text, size, source ? source->stem : NULL);
    run->has_user_file = ok && session->user_file;
    ok = ok && install(sweep, run, text, error) && link_user_file(session, run, error);
    free(text);
    session_destroy(session);
    return ok;
}
