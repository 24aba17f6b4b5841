/* The questions and hints that several of pre's forms share (gui/shell/shell.h). */
#ifndef LOBATTO_PRENEK_WINDOW_FORM_WORDS_H
#define LOBATTO_PRENEK_WINDOW_FORM_WORDS_H

#include "gui/shell/shell.h"

// clang-format off
#define SAYS(hint, example) HINT(hint) EXAMPLE(example)
#define A_LENGTH UNIT("length")
#define A_POINT(what) A_LENGTH SAYS(what " Write x,y, or x,y,z in 3-D.", "0.5,0")
#define A_FORMULA(example) SAYS("A number, or a formula.", example)

#define SOME_ELEMENTS \
    SAYS("all, numbers, a material's name, or a condition on their centres.", "1-8,12 or Y<0") \
    SUGGEST("elements")
#define SOME_FACES \
    SAYS("Names of boundaries, all, or a condition on the faces.", "left,right or X=0") \
    SUGGEST("boundaries")
#define A_MATERIAL \
    SAYS("Its number or name. Numbers above 0 are solids.", "1, or copper") SUGGEST("materials")
#define OPEN_SESSION(name) "open" \
    ABOUT("Opens the session NAME.rea in this folder, or begins a new one of that name.") \
    " <\"Session name" name ">" SAYS("Its results are named after it.", "cavity")
#define RANKS(count) " <Ranks" count ">" EXAMPLE("4")
// clang-format on

#endif
