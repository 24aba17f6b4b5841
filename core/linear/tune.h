#include <stdlib.h>
#include <stdio.h>
#define TUNE(name, fallback) ({ static double v_ = -1e9; if (v_ == -1e9) v_ = getenv(name) ? atof(getenv(name)) : (fallback); v_; })
