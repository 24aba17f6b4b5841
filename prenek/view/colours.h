/* What the colours of pre's pictures mean. None depends on what else the session holds. */
#ifndef LOBATTO_PRENEK_VIEW_COLOURS_H
#define LOBATTO_PRENEK_VIEW_COLOURS_H

#include "gui/canvas.h"
#include "session/boundary.h"

#define FILL COLOUR(0xeaf1fb)
#define LINE COLOUR(0x57708f)
#define BAD_FILL COLOUR(0xff9c9c)
#define SELECTED COLOUR(0xffe53d)
#define SELECTED_LINE COLOUR(0xffd000)
#define LIT COLOUR(0xd2fbff) /* what is under the pointer */
#define LIT_LINE COLOUR(0x00c3f0)

enum { QUALITY_STEPS = 10 };

Colour colour_mixed(Colour a, Colour b, double fraction);
bool colour_equal(Colour a, Colour b);

/* NULL stands for a missing condition. */
Colour colour_of_condition(const Condition *condition);
Colour colour_of_group(int group);
Colour colour_of_quality(double quality);

#endif
