#include "postnek/commands/opening.h"

#include "postnek/commands/arguments.h"
#include "postnek/commands/colour.h"
#include "postnek/commands/layer.h"
#include "postnek/commands/sweep.h"
#include "postnek/figure/curves.h"

bool variable_is_users(const char *name)
{
    return !text_equal(name, "dump") && !text_equal(name, "dumps") && !text_equal(name, "now");
}

static void write_run(const Dataset *dataset, FILE *stream)
{
    fputs("open", stream);
    write_word(stream, dataset->name);
    if (dataset->mesh_name)
        write_word(stream, phrase_format("mesh=%s", dataset->mesh_name).text);
    if (dataset->current >= 0)
        fprintf(stream, "\ndump %d", dataset->current + 1);
    for (int k = 0; k < dataset->assignments.count; k++) {
        fputs("\nset", stream);
        write_word(stream, dataset->assignments.items[k]);
    }
    if (dataset->average_span[1] > dataset->average_span[0]) {
        fputs("\naverage", stream);
        write_number(stream, dataset->average_span[0]);
        write_number(stream, dataset->average_span[1]);
    }
    fputc('\n', stream);
}

void opening_write(const Post *post, FILE *stream)
{
    if (post->dataset)
        write_run(post->dataset, stream);
    if (post->sweep) {
        fputs("open", stream);
        write_word(stream, post->sweep->path);
        fputc('\n', stream);
    }
    const FormulaScope variables = interpreter_scope(post->interpreter);
    for (int k = 0; k < variables.constant_count; k++) {
        if (!variable_is_users(variables.constants[k].name))
            continue;
        fprintf(stream, "let %s =", variables.constants[k].name);
        write_number(stream, variables.constants[k].value);
        fputc('\n', stream);
    }
}

void opening_write_layers(const Post *post, bool held_too, FILE *stream)
{
    Post view = *post;
    view.plot.cleared &= held_too && curves_held(&post->plot) == 0; /* `clear` would drop them */
    if (!held_too) {
        view.plot.held_count = view.plot.chosen = 0;
        view.plot.layer.hidden = false;
    }
    if (post->dataset)
        layer_commands_write(&view, stream);
    if (post->sweep) {
        sweep_commands_write(&view, stream);
        colour_commands_write(&view.plot.layer.colours, stream);
        fputs(view.plot.layer.hidden ? "layer hide\n" : "", stream);
    }
}

bool draft_open(Draft *draft, Error *error)
{
    *draft = (Draft){0};
    draft->stream = open_memstream(&draft->text, &draft->size);
    return draft->stream || error_failure(error, "out of memory while writing a script");
}

char *draft_close(Draft *draft)
{
    fclose(draft->stream);
    return draft->text;
}
