#include "models/particles/description.h"

#include "session/releases.h"
#include "session/write/describe.h"

static bool wanted(const Session *session)
{
    int count = 0;
    session_releases(session, &count);
    return count > 0;
}

static const char *complaint_about(const Session *session, const Release *release)
{
    const Settings *s = &session->settings;
    if (!s->transient)
        return "are carried in time; set IFTRAN to T, or draw streamlines in post";
    if (!s->flow && !s->advection)
        return "need a velocity; set IFFLOW, IFDARCY or IFADVC to T";
    if (s->moving_mesh)
        return "cannot be followed on a moving mesh; remove them";
    if (session->mesh->periodic_count > 0)
        return "cannot pass through periodic faces; remove them";
    if (release->tau > 0 && (s->swirl || s->swirl_as_temperature))
        return "have inertia, which cannot be used with swirl; make tau 0";
    if (session->mesh->dim == 2 &&
        (release->from[2] != 0 || release->to[2] != 0 || release->gravity[2] != 0))
        return "have a third coordinate in a 2-D problem; remove it";
    return NULL;
}

static bool check(Session *session, Error *error)
{
    double total = 0;
    for (int k = 0; k < session->record->release_count; k++) {
        const Release *release = &session->record->releases[k];
        total += release->count;
        const char *complaint = total > MOST_PARTICLES
                                    ? "bring the total above a million; release fewer"
                                    : complaint_about(session, release);
        if (complaint)
            return error_input(error, session->path, release->line, "the particles '%s' %s",
                               release->name, complaint);
    }
    return true;
}

static void describe(const Session *session, FILE *stream)
{
    for (int k = 0; k < session->record->release_count; k++) {
        describe_label(stream, k ? "" : "Particles");
        fprintf(stream, "%s from %s\n", session->record->releases[k].name,
                session->record->releases[k].text);
    }
}

const ModelDescription particles_description = {
    .name = "particles",
    .wanted = wanted,
    .check = check,
    .describe = describe,
};
