/* The characters that TeX's commands stand for, and how each is set in a formula. */
#ifndef LOBATTO_GUI_LETTERING_TEX_SYMBOLS_H
#define LOBATTO_GUI_LETTERING_TEX_SYMBOLS_H

#include "base/text.h"

typedef enum {
    SYMBOL_UPRIGHT,
    SYMBOL_LETTER, /* in italics */
    SYMBOL_OPERATOR,
    SYMBOL_RELATION,
    SYMBOL_FUNCTION /* its name in upright letters, such as sin */
} SymbolClass;

/* Finds a command, given without its backslash. False if there is none. */
bool tex_symbol_find(const char *name, Phrase *text, SymbolClass *class);

/* The class of one character of UTF-8. */
SymbolClass tex_symbol_class(const char *character);

/* Offers every command to the suggestion. */
void tex_symbol_suggest(Suggestion *suggestion);

#endif
