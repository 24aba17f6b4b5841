#include "results/inputs.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/text.h"
#include "results/field_file.h"
#include "results/set_aside.h"

bool inputs_include(const Session *session, const char *path)
{
    for (int k = 0; k < session->restart_count; k++)
        if (session->restarts[k].path && program_same_file(session->restarts[k].path, path))
            return true;
    return false;
}

/* Any file of a dump in several stands for the whole. */
static int number_in_series(const char *stem, char *path)
{
    const char *ending = path_extension(path);
    const int number = field_series_number(ending);
    if (number <= 0 || !text_is_digit(ending[-1]))
        return 0;
    path[ending - path - 1] = '0';
    char *own = field_series_path(stem, number);
    const bool same = program_same_file(own, path);
    free(own);
    return same ? number : 0;
}

int inputs_last_dump(const Session *session, const char *stem)
{
    int last = 0;
    for (int k = 0; k < session->restart_count; k++) {
        const char *path = session->restarts[k].path;
        char *place = path ? realpath(path, NULL) : NULL;
        const int number = place ? number_in_series(stem, place) : 0;
        last = number > last ? number : last;
        free(place);
    }
    return last;
}

/* The mark alone may be that of a namesake in another folder. A run also leaves an index or a
 * checkpoint, which a later one that failed at once has set aside. */
static bool has_run_here(const Session *session)
{
    static const char *const endings[] = {".nek5000", ".chk"};
    bool found = false;
    for (int k = 0; k < COUNT_OF(endings); k++) {
        char *beside = string_format("%s%s", session->stem, endings[k]);
        char *aside = string_format(ASIDE_FOLDER "/%s", session->stem, path_name(beside));
        found |= path_exists(beside) || path_exists(aside);
        free(aside);
        free(beside);
    }
    return found;
}

bool inputs_came_from_elsewhere(const Session *session, const char *path)
{
    return inputs_include(session, path) &&
           !(field_file_is_owned(path, session->stem) && has_run_here(session));
}
