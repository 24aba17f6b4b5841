BUILD ?= build
BIN ?= bin
ARCH ?= native
CFLAGS ?= -O2 -g

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
MPI_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell pkg-config --cflags mpi-c))
MPI_LIBS ?= $(shell pkg-config --libs mpi-c)
INCLUDES := -I. -Icore -isystem /usr/include/suitesparse $(MPI_CFLAGS)
ALL_CFLAGS := -std=c11 -D_XOPEN_SOURCE=700 -march=$(ARCH) -ffp-contract=fast -fno-math-errno \
              $(WARNINGS) $(INCLUDES) $(CFLAGS)
LIBS := -lcholmod -lmetis -llapacke -lopenblas $(MPI_LIBS) -lm

LIBRARY_SOURCES := $(filter-out core/nek/%,$(wildcard core/*/*.c precompiled/*.c))
NEK_SOURCES := $(wildcard core/nek/*.c)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))

.PHONY: all nek unit clean
.SECONDARY:
all: nek
nek: $(BIN)/nek

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/liblobatto.a: $(call objects,$(LIBRARY_SOURCES))
	$(RM) $@
	$(AR) rcs $@ $^

$(BIN)/nek: $(call objects,$(NEK_SOURCES)) $(BUILD)/liblobatto.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(call objects,$(UNIT_SUPPORT)) $(BUILD)/liblobatto.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -lcmocka $(LIBS) -o $@

unit: $(UNIT_TESTS)
	@for test in $^; do $$test || exit 1; done

clean:
	$(RM) -r $(BUILD) $(BIN)

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
