/* Instantiates lines.inc in single precision. */
#include "precompiled/kernels.h"

#define SINGLE 1
#include "precompiled/lines.inc"
