# What a user may set, the flags that follow from it, and the functions that the rules share.

BUILD ?= build
BIN ?= bin
ARCH ?= native
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
PYTHON ?= /usr/bin/python3

# Where the libraries are, if not where Debian puts them.
MPI_PACKAGE ?= $(firstword $(foreach p,mpi-c ompi-c mpich,$(shell pkg-config --exists $p 2>/dev/null && echo $p)))
mpi_config = $(if $(MPI_PACKAGE),$(shell pkg-config $(1) $(MPI_PACKAGE)))
MPI_CFLAGS ?= $(patsubst -I%,-isystem %,$(call mpi_config,--cflags))
MPI_LIBS ?= $(call mpi_config,--libs)
SUITESPARSE_INCLUDE ?= /usr/include/suitesparse
HYPRE_INCLUDE ?= /usr/include/hypre
# On Debian, mpiexec is Open MPI's if both are installed, and there is no hypre for MPICH.
MPIEXEC ?= mpiexec$(if $(filter /usr/include/%-linux-gnu/mpich,$(MPI_CFLAGS)),.mpich)
HYPRE_LIBS ?= $(if $(findstring mpich,$(MPI_LIBS)),,-lHYPRE)
GUI_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell pkg-config --cflags cairo pangocairo xft 2>/dev/null))
GUI_LIBS ?= -lpangocairo-1.0 -lpango-1.0 -lgobject-2.0 -lglib-2.0 -lcairo -lXm -lXt -lX11 -lexpat -lfftw3

# Vectors pass only between our own functions, so their calling convention is no concern.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla \
            -Wno-psabi
INCLUDES := -I. -Icore -isystem $(SUITESPARSE_INCLUDE) -isystem $(HYPRE_INCLUDE) $(MPI_CFLAGS) \
            $(GUI_CFLAGS)
SOURCE_FLAGS := -std=c11 -D_XOPEN_SOURCE=700 -DLOBATTO_VERSION=\"$(VERSION)\" -march=$(ARCH) \
                -DLOBATTO_MPIEXEC=\"$(MPIEXEC)\" $(INCLUDES) $(CPPFLAGS)
# One set of objects makes the commands and the shared library, which shows only what lobatto.h names.
ALL_CFLAGS := $(SOURCE_FLAGS) $(if $(filter 1,$(DEBUG)),-DLOBATTO_DEBUG) -fPIC -fvisibility=hidden \
              -ffp-contract=fast -fno-math-errno $(WARNINGS) $(if $(filter 1,$(WERROR)),-Werror) $(CFLAGS)
LIBS := $(HYPRE_LIBS) -lumfpack -lcholmod -lmetis -llapacke -lopenblas $(MPI_LIBS) -lcjson -lz -ldl -lm

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
quote = '$(subst ','\'',$(1))'

# $(call step,WORD,FILE) goes before a command: it prints one short line, or with V=1 the command.
step = $(if $(filter 1,$(V)),,@printf '  %-7s %s\n' $(1) $(2);)

# $(call option,--flag,VALUE) is the flag with its value, or nothing if the value is empty.
option = $(if $(2),$(1) $(call quote,$(2)))

SETUP := CC=$(call quote,$(CC)) PYTHON=$(call quote,$(PYTHON)) \
         HYPRE_LIBS=$(call quote,$(HYPRE_LIBS)) MPI_LIBS=$(call quote,$(MPI_LIBS)) \
         PROBE_FLAGS=$(call quote,$(INCLUDES) $(CPPFLAGS) $(LDFLAGS)) tools/setup/setup.sh

# For targets that run Python. Each needs only some of the tests' packages, so it goes on if they
# cannot be had.
.PHONY: test-packages
test-packages:
	@$(SETUP) install test || echo 'Trying without them.' >&2
