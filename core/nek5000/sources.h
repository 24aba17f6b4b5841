/* The files that a Fortran user file is compiled with, and what a failure to compile it means. */
#ifndef LOBATTO_NEK5000_SOURCES_H
#define LOBATTO_NEK5000_SOURCES_H

#include "nek5000/layer.h"

/* Compiles the user's file along with the include files and library.f90. Collective. */
bool layer_load(Layer *layer, BuildMode mode, Error *error);

/* The parts of that which read the compiler's complaint, and the loaded user file. */
bool layer_explain(const char *path, const char *complaint, Error *error);
bool layer_survey(Layer *layer, Error *error);

#endif
