#include "postnek/commands/table.h"

#include "postnek/commands/axes.h"
#include "postnek/commands/clip.h"
#include "postnek/commands/colour.h"
#include "postnek/commands/course.h"
#include "postnek/commands/curve.h"
#include "postnek/commands/data.h"
#include "postnek/commands/figure.h"
#include "postnek/commands/film.h"
#include "postnek/commands/idle.h"
#include "postnek/commands/layer.h"
#include "postnek/commands/location.h"
#include "postnek/commands/output.h"
#include "postnek/commands/panel.h"
#include "postnek/commands/screen.h"
#include "postnek/commands/stack.h"
#include "postnek/commands/statistics.h"
#include "postnek/commands/streamline.h"
#include "postnek/commands/undo.h"

static void after_command(void *post, const Command *command, const char *line)
{
    if (command)
        idle_check(post, command, line, undo_record(post, line));
}

void post_add_commands(Post *post)
{
    post->store->add_commands = post_add_commands;
    *interpreter_hooks(post->interpreter) = (InterpreterHooks){post, .journal = after_command};
    undo_record(post, "");
    interpreter_add(post->interpreter, "Runs and dumps", data_commands(), post);
    interpreter_add(post->interpreter, "What to plot, and how", layer_commands(), post);
    interpreter_add(post->interpreter, "Layers", stack_commands(), post);
    interpreter_add(post->interpreter, "Undo", undo_commands(), post);
    interpreter_add(post->interpreter, "Where to plot", location_commands(), post);
    interpreter_add(post->interpreter, "Clipping", clip_commands(), post);
    interpreter_add(post->interpreter, "Curves and averages", course_commands(), post);
    interpreter_add(post->interpreter, "Statistics and differences", statistics_commands(), post);
    interpreter_add(post->interpreter, "Colours", colour_commands(), post);
    interpreter_add(post->interpreter, "Streamlines", streamline_commands(), post);
    interpreter_add(post->interpreter, "Curves in x-y plots", curve_commands(), post);
    interpreter_add(post->interpreter, "Axes and legend", axes_commands(), post);
    interpreter_add(post->interpreter, "Panels", panel_commands(), post);
    interpreter_add(post->interpreter, "Size and lettering", figure_commands(), post);
    interpreter_add(post->interpreter, "Attributes and screen", screen_commands(), post);
    interpreter_add(post->interpreter, "Numbers and files", output_commands(), post);
    interpreter_add(post->interpreter, "Films", film_commands(), post);
}
