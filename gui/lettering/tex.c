#include "gui/lettering/tex.h"

#include <string.h>

#include "base/memory.h"
#include "gui/lettering/tex_symbols.h"

enum { DEEPEST = 24 };

static const double THIN = 3.0 / 18, MEDIUM = 4.0 / 18, THICK = 5.0 / 18; /* TeX's spaces, in ems */

typedef struct {
    bool upright, bold;
} Face;

typedef struct {
    const char *start, *at, *end; /* of the formula, without its dollar signs */
    int depth;
    bool failed;
    Error *error;
} Parser;

static const struct {
    const char *name, *alone; /* as in \mathrm{d}, and in {\rm d} */
    Face face;
} FACES[] = {{"mathrm", "rm", {true, false}},    {"mathit", "it", {false, false}},
             {"mathbf", "bf", {true, true}},     {"mathsf", "sf", {true, false}},
             {"mathcal", "cal", {false, false}}, {"boldsymbol", "", {false, true}},
             {"bm", "", {false, true}},          {"operatorname", "", {true, false}},
             {"mathdefault", "", {true, false}}, {"mathregular", "", {true, false}},
             {"text", "", {true, false}},        {"textrm", "", {true, false}},
             {"textit", "", {false, false}},     {"textbf", "", {true, true}}};

static const struct {
    const char *name, *mark;
} ACCENTS[] = {{"bar", NULL},         {"overline", NULL},  {"hat", "\u02c6"},
               {"widehat", "\u02c6"}, {"tilde", "\u02dc"}, {"widetilde", "\u02dc"},
               {"dot", "\u02d9"},     {"ddot", "\u00a8"},  {"vec", "\u2192"}};

static const struct {
    const char *name;
    double width;
} SPACES[] = {{",", 3.0 / 18}, {":", 4.0 / 18}, {";", 5.0 / 18}, {"!", -3.0 / 18},
              {" ", 1.0 / 3},  {"/", 1.0 / 18}, {"quad", 1},     {"qquad", 2}};

static TexNode *node_create(TexKind kind, const char *text)
{
    TexNode *node = NEW(TexNode);
    node->kind = kind;
    node->text = text ? string_copy(text) : NULL;
    return node;
}

void tex_destroy(TexNode *node)
{
    for (TexNode *next = NULL; node; node = next) {
        next = node->next;
        for (int k = 0; k < COUNT_OF(node->parts); k++)
            tex_destroy(node->parts[k]);
        free(node->text);
        free(node);
    }
}

/* Formulas --------------------------------------------------------------------------------------
 */

/* Keeps the first complaint, and ends the reading. */
static TexNode *refuse(Parser *parser, const char *what, const char *complaint)
{
    if (!parser->failed)
        error_input(parser->error, NULL, 0, "in $%.*s$, %s%s", (int)(parser->end - parser->start),
                    parser->start, what, complaint);
    parser->failed = true;
    parser->at = parser->end;
    return NULL;
}

/* The next character that is no blank, or 0 at the end. */
static char peek(Parser *parser)
{
    while (parser->at < parser->end && text_is_blank(*parser->at))
        parser->at++;
    return (char)(parser->at < parser->end ? *parser->at : 0);
}

static Phrase take_character(Parser *parser)
{
    const char *start = parser->at;
    text_next_character(&parser->at);
    return phrase_format("%.*s", (int)(parser->at - start), start);
}

static TexNode *symbol(const char *text, SymbolClass class, Face face)
{
    TexNode *node = node_create(TEX_TEXT, text);
    node->italic = class == SYMBOL_LETTER && !face.upright;
    node->bold = face.bold;
    node->space = class == SYMBOL_OPERATOR   ? MEDIUM
                  : class == SYMBOL_RELATION ? THICK
                  : class == SYMBOL_FUNCTION ? THIN
                                             : 0;
    return node;
}

static TexNode *space(double width)
{
    TexNode *node = node_create(TEX_SPACE, NULL);
    node->space = width;
    return node;
}

static TexNode *read_atom(Parser *parser, Face *face);
static TexNode *read_list(Parser *parser, Face face);

static TexNode *read_argument(Parser *parser, const char *of, Face face)
{
    const char next = peek(parser);
    if (!next || strchr("}^_", next))
        return refuse(parser, of, " has nothing to act on; give it a letter or {...}");
    return read_atom(parser, &face);
}

/* The blanks and hyphens of \text{...} stay as they are. */
static TexNode *read_words(Parser *parser, Face face)
{
    const char *close = memchr(parser->at, '}', (size_t)(parser->end - parser->at));
    if (!close)
        return refuse(parser, "a {", " is not closed; add the }");
    TexNode *node = symbol("", SYMBOL_LETTER, face);
    char *out = node->text = memory_resize(node->text, (size_t)(close - parser->at), 1);
    for (const char *at = parser->at + 1; at < close; at++)
        if (*at != '\\' || text_is_letter(at[1]))
            *out++ = *at;
    *out = '\0';
    parser->at = close + 1;
    return node;
}

static TexNode *read_compound(Parser *parser, TexKind kind, const char *mark, const char *command,
                              Face face)
{
    if (kind == TEX_ROOT && peek(parser) == '[')
        return refuse(parser, command, " takes no index; write a power such as ^{1/3}");
    TexNode *node = node_create(kind, mark);
    for (int k = 0; k < (kind == TEX_FRACTION ? 2 : 1); k++)
        node->parts[k] = read_argument(parser, command, face);
    return node;
}

static TexNode *refuse_command(Parser *parser, const char *command)
{
    Suggestion suggestion = {.word = command + 1};
    tex_symbol_suggest(&suggestion);
    for (int k = 0; k < COUNT_OF(FACES); k++)
        suggestion_consider(&suggestion, FACES[k].name, strlen(FACES[k].name));
    for (int k = 0; k < COUNT_OF(ACCENTS); k++)
        suggestion_consider(&suggestion, ACCENTS[k].name, strlen(ACCENTS[k].name));
    suggestion_consider(&suggestion, "frac", 4);
    suggestion_consider(&suggestion, "sqrt", 4);
    return refuse(parser, command,
                  *suggestion.best
                      ? phrase_format(" is not known; did you mean \\%s?", suggestion.best).text
                      : " is not known; type the character itself, or put a blank after the "
                        "command's name");
}

static TexNode *read_command(Parser *parser, Face *face)
{
    const char *start = parser->at++;
    if (parser->at == parser->end)
        return refuse(parser, "the last \\", " begins no command; leave it out");
    while (parser->at < parser->end && text_is_letter(*parser->at))
        parser->at++;
    if (parser->at == start + 1)
        take_character(parser);
    const Phrase command = phrase_format("%.*s", (int)(parser->at - start), start);
    const char *name = command.text + 1;
    for (int k = 0; k < COUNT_OF(SPACES); k++)
        if (strcmp(name, SPACES[k].name) == 0)
            return space(SPACES[k].width);
    for (int k = 0; k < COUNT_OF(FACES); k++) {
        if (strcmp(name, FACES[k].alone) == 0) {
            *face = FACES[k].face;
            return space(0);
        }
        if (strcmp(name, FACES[k].name) == 0)
            return text_starts_with(name, "text") && peek(parser) == '{'
                       ? read_words(parser, FACES[k].face)
                       : read_argument(parser, command.text, FACES[k].face);
    }
    for (int k = 0; k < COUNT_OF(ACCENTS); k++)
        if (strcmp(name, ACCENTS[k].name) == 0)
            return read_compound(parser, TEX_ACCENT, ACCENTS[k].mark, command.text, *face);
    if (strcmp(name, "frac") == 0 || strcmp(name, "dfrac") == 0 || strcmp(name, "tfrac") == 0)
        return read_compound(parser, TEX_FRACTION, NULL, command.text, *face);
    if (strcmp(name, "sqrt") == 0)
        return read_compound(parser, TEX_ROOT, NULL, command.text, *face);
    if (strstr(" left right middle big Big bigg Bigg bigl bigr Bigl Bigr ",
               phrase_format(" %s ", name).text)) {
        if (peek(parser) != '.')
            return read_argument(parser, command.text, *face);
        parser->at++;
        return space(0);
    }
    Phrase text;
    SymbolClass class = SYMBOL_UPRIGHT;
    if (strchr("{}$%&#_|", *name))
        return symbol(*name == '|' ? "\u2016" : name, class, *face);
    return tex_symbol_find(name, &text, &class) ? symbol(text.text, class, *face)
                                                : refuse_command(parser, command.text);
}

static TexNode *read_group(Parser *parser, Face face)
{
    parser->at++;
    TexNode *group = read_list(parser, face);
    if (peek(parser) == '}')
        parser->at++;
    else
        refuse(parser, "a {", " is not closed; add the }");
    return group;
}

static TexNode *read_character(Parser *parser, Face face)
{
    const Phrase character = take_character(parser);
    const char first = *character.text;
    const char *text = first == '-'    ? "\u2212"
                       : first == '\'' ? "\u2032"
                       : first == '*'  ? "\u2217"
                                       : character.text;
    return first == '~' ? space(1.0 / 3) : symbol(text, tex_symbol_class(text), face);
}

static TexNode *read_atom(Parser *parser, Face *face)
{
    if (parser->depth == DEEPEST)
        return refuse(parser, "the braces", " are nested too deeply; use fewer");
    parser->depth++;
    TexNode *node = *parser->at == '{'    ? read_group(parser, *face)
                    : *parser->at == '\\' ? read_command(parser, face)
                                          : read_character(parser, *face);
    parser->depth--;
    return node;
}

/* Gives `base`, which may be NULL, the scripts that follow it. */
static TexNode *read_scripts(Parser *parser, TexNode *base, Face face)
{
    if (peek(parser) != '_' && peek(parser) != '^')
        return base;
    TexNode *node = node_create(TEX_SCRIPTS, NULL);
    node->parts[0] = base;
    while (peek(parser) == '_' || peek(parser) == '^') {
        const bool lower = *parser->at++ == '_';
        TexNode **script = &node->parts[lower ? 1 : 2];
        if (*script)
            refuse(parser,
                   lower ? "one letter has two subscripts" : "one letter has two superscripts",
                   "; join them in braces, as in T_{a,b}");
        else
            *script = read_argument(parser, lower ? "_" : "^", face);
    }
    return node;
}

static bool is_one_of(const TexNode *node, const char *characters)
{
    return node->kind == TEX_TEXT && *node->text && strstr(characters, node->text);
}

/* An operator with nothing on one side of it is a sign, and a function's name needs room only
 * beside a letter or a digit. */
static void settle_spaces(TexNode *list)
{
    bool has_left = false;
    for (TexNode *node = list; node; node = node->next) {
        TexNode *core = node->kind == TEX_SCRIPTS && node->parts[0] ? node->parts[0] : node;
        const double room = core->kind == TEX_TEXT ? core->space : 0;
        const bool more = node->next != NULL;
        if ((room == MEDIUM && !(has_left && more)) || (room == THICK && node == list && !more))
            core->space = 0;
        if (room == THIN)
            core->space = 0;
        if (more && ((room == THIN && !is_one_of(node->next, "([/")) ||
                     (is_one_of(node, ",;") && !is_one_of(node->next, "0123456789")) ||
                     (room == 0 && !is_one_of(node, "([/") && node->kind != TEX_SPACE &&
                      node->next->kind == TEX_TEXT && node->next->space == THIN))) {
            TexNode *gap = space(THIN);
            gap->next = node->next;
            node->next = gap;
        }
        if (node->kind != TEX_SPACE)
            has_left = room == 0 && !is_one_of(node, "([{,;\u27e8");
    }
}

/* Up to a closing brace or the end. */
static TexNode *read_list(Parser *parser, Face face)
{
    TexNode *group = node_create(TEX_GROUP, NULL), **tail = &group->parts[0];
    for (char next; (next = peek(parser)) && next != '}';) {
        TexNode *base = next == '_' || next == '^' ? NULL : read_atom(parser, &face);
        *tail = read_scripts(parser, base, face);
        tail = *tail ? &(*tail)->next : tail;
    }
    settle_spaces(group->parts[0]);
    return group;
}

/* Labels ----------------------------------------------------------------------------------------
 */

/* The next dollar sign with no backslash before it, or NULL. */
static const char *next_dollar(const char *at)
{
    for (; *at && *at != '$'; at++)
        at += at[0] == '\\' && at[1] == '$';
    return *at ? at : NULL;
}

static bool has_formulas(const char *label)
{
    for (const char *open = next_dollar(label), *close; open; open = next_dollar(close + 1)) {
        close = next_dollar(open + 1);
        if (!close || close == open + 1 || (text_is_digit(open[1]) && text_is_digit(close[1])) ||
            (text_is_blank(close[-1]) && text_is_letter(close[1])))
            return false;
    }
    return true;
}

static TexNode *ordinary_text(const char *start, const char *end)
{
    TexNode *node = node_create(TEX_TEXT, NULL);
    char *out = node->text = NEW_ARRAY(char, end - start + 1);
    for (const char *at = start; at < end; at++)
        if (at[0] != '\\' || at[1] != '$')
            *out++ = *at;
    return node;
}

TexNode *tex_parse(const char *label, Error *error)
{
    TexNode *root = node_create(TEX_GROUP, NULL), **tail = &root->parts[0];
    const bool formulas = has_formulas(label);
    for (const char *at = label; *at; tail = &(*tail)->next) {
        const char *dollar = formulas ? next_dollar(at) : NULL;
        if (dollar != at) {
            const char *end = dollar ? dollar : at + strlen(at);
            *tail = ordinary_text(at, end);
            at = end;
            continue;
        }
        Parser parser = {at + 1, at + 1, next_dollar(at + 1), .error = error};
        *tail = read_list(&parser, (Face){0});
        if (peek(&parser))
            refuse(&parser, "a }", " closes nothing; leave it out, or write \\}");
        if (parser.failed) {
            tex_destroy(root);
            return NULL;
        }
        at = parser.end + 1;
    }
    return root;
}

bool tex_check(const char *label, Error *error)
{
    TexNode *root = tex_parse(label, error);
    const bool ok = root != NULL;
    tex_destroy(root);
    return ok;
}

static void add(char **plain, const char *text)
{
    char *longer = string_format("%s%s", *plain, text);
    free(*plain);
    *plain = longer;
}

static void add_list(char **plain, const TexNode *node)
{
    static const char *const marks[][4] = {[TEX_GROUP] = {"", "", "", ""},
                                           [TEX_SCRIPTS] = {"", "_", "^", ""},
                                           [TEX_FRACTION] = {"(", ")/(", "", ")"},
                                           [TEX_ROOT] = {"sqrt(", "", "", ")"},
                                           [TEX_ACCENT] = {"", "", "", ""}};
    for (; node; node = node->next) {
        if (node->kind <= TEX_SPACE) {
            add(plain, node->text ? node->text : node->space > 0 ? " " : "");
            continue;
        }
        for (int k = 0; k < COUNT_OF(node->parts); k++) {
            add(plain, node->parts[k] ? marks[node->kind][k] : "");
            add_list(plain, node->parts[k]);
        }
        add(plain, marks[node->kind][3]);
    }
}

char *tex_plain(const char *label)
{
    Error bad;
    TexNode *root = tex_parse(label, &bad);
    char *plain = string_copy(root ? "" : label);
    add_list(&plain, root);
    tex_destroy(root);
    return plain;
}
