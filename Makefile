# `make help` lists the targets and the variables. Each job has its own file in make/.
VERSION := 0.1.0

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif
MAKEFLAGS += --no-print-directory --no-builtin-rules

# These targets install packages or delete files first, and leave the parallel work to a sub-make.
ifneq ($(filter demo test sanitize fuzz lint clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

.DEFAULT_GOAL := all
.SECONDARY:
.DELETE_ON_ERROR:

include make/settings.mk
include make/build.mk
include make/library.mk
include make/install.mk
include make/examples.mk
include make/docs.mk
include make/bench.mk
include make/checks.mk
include make/help.mk
