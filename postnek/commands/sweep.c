#include "postnek/commands/sweep.h"

#include "postnek/commands/arguments.h"
#include "postnek/commands/course.h"
#include "postnek/data/sweep_summary.h"

void sweep_commands_write(const Post *post, FILE *stream)
{
    const Layer *layer = &post->plot.layer;
    if (*layer->quantity) {
        fputs("quantity", stream);
        write_word(stream, layer->quantity);
        fputc('\n', stream);
    }
    if (*layer->label) {
        fputs("label", stream);
        write_word(stream, layer->label);
        fputc('\n', stream);
    }
    course_commands_write(post, stream);
}
