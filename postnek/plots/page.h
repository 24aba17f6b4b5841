/* What the pages of charts and of scenes share: margins, the title and the annotations. */
#ifndef LOBATTO_POSTNEK_PLOTS_PAGE_H
#define LOBATTO_POSTNEK_PLOTS_PAGE_H

#include "postnek/plots/post.h"

enum { PAGE_MARGIN = 10, TITLE_ROOM = 36, AXIS_ROOM = 52, SMALLEST_FRAME = 24 };
enum { TITLE_RISE = 10 }; /* of its baseline above the frame */
enum { PAPER_EDGE = 1 };  /* what is left round the ink of a cropped picture */

/* The label that shows `text` as it is; and that for the name of the open run or sweep. */
Phrase page_escaped(const char *text);
Phrase page_run_name(const Post *post);

/* The title above a frame, and the annotations in it. Unless the user has given a title, it is
 * `title`, and then `caption` if there is room. */
void page_draw_titled(const Post *post, cairo_t *cairo, Box frame, const char *title,
                      const char *caption);

/* The room that it takes above the frame. */
double page_title_room(const Post *post, cairo_t *cairo, const char *title, const char *caption);

/* "t = 2"; or, if `times` rise, as those of a mean over time do, "t = 1 to 3". */
Phrase page_time(const Post *post, const double times[2]);

/* The same drawing, with the run's name and that time as the title. */
void page_draw_notes(const Post *post, cairo_t *cairo, Box frame, const char *caption,
                     const double times[2]);

#endif
