#include "user/clashes.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* A conflict of types alone may be a wrong declaration of the library's own function, which must
 * stay an error. The compiler quotes the user's line below its message. */
static bool is_clash(const char *message)
{
    const size_t length = strcspn(message, "\n");
    const size_t quoted = message[length] ? strcspn(message + length + 1, "\n") : 0;
    char *both = text_trimmed_copy(message, length + quoted);
    const bool clash = strstr(both, "different kind of symbol") || strstr(both, "static ");
    free(both);
    return clash;
}

static bool add_name(StringList *names, const char *at)
{
    char *name = text_trimmed_copy(at, strspn(at, "_") + text_name_length(at + strspn(at, "_")));
    bool known = !*name || at[strlen(name)] != '\'';
    for (int k = 0; !known && k < names->count; k++)
        known = strcmp(names->items[k], name) == 0;
    if (known)
        free(name);
    else
        string_list_add(names, name);
    return !known;
}

char *clashes_prelude(const char *complaint, StringList *names)
{
    bool added = false;
    for (const char *at = complaint; (at = strstr(at, ": error: ")); at++) {
        const char *quote = at + strcspn(at, "'\n");
        added |= *quote == '\'' && is_clash(at) && add_name(names, quote + 1);
    }
    char *text = added ? string_copy("#include <math.h>\n#include <signal.h>\n#include <stdio.h>\n"
                                     "#include <stdlib.h>\n#include <string.h>\n"
                                     "#include <time.h>\n#include <unistd.h>\n")
                       : NULL;
    for (int k = 0; text && k < names->count; k++) {
        const char *name = names->items[k];
        char *wrapped =
            string_format("#define %s lob_library_%s\n%s#undef %s\n", name, name, text, name);
        free(text);
        text = wrapped;
    }
    return text;
}
