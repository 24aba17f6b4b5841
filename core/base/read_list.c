#include "base/read_list.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

void read_list_load(const char *list, StringList *names)
{
    FILE *stream = fopen(list, "rb");
    if (!stream)
        return;
    char *name = NULL;
    for (size_t room = 0; getdelim(&name, &room, '\0', stream) > 0;)
        string_list_add(names, string_copy(name));
    free(name);
    fclose(stream);
}

/* One write for each name, so that those of several ranks do not mingle. */
void read_list_add(const char *path)
{
    const char *list = getenv(READ_LIST_VARIABLE);
    if (!list)
        return;
    StringList names = {0};
    read_list_load(list, &names);
    bool listed = false;
    for (int k = 0; !listed && k < names.count; k++)
        listed = strcmp(names.items[k], path) == 0;
    string_list_clear(&names);
    const int descriptor = listed ? -1 : open(list, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor < 0)
        return;
    if (write(descriptor, path, strlen(path) + 1) != (ssize_t)strlen(path) + 1)
        unlink(list); /* a list with a gap must not pass for whole */
    close(descriptor);
}

void read_list_add_anchored(const char *path)
{
    char *here = *path != '/' && getenv(READ_LIST_VARIABLE) ? realpath(".", NULL) : NULL;
    char *whole = here ? string_format("%s/%s", here, path) : NULL;
    read_list_add(whole ? whole : path);
    free(whole);
    free(here);
}
