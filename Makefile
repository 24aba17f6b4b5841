# `make help` lists the targets and the variables.
VERSION := 0.1.0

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
GUI_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell pkg-config --cflags cairo xft 2>/dev/null))
GUI_LIBS ?= -lcairo -lXm -lXt -lX11 -lexpat

# Vectors pass only between our own functions, so their calling convention is no concern.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla \
            -Wno-psabi
INCLUDES := -I. -Icore -isystem $(SUITESPARSE_INCLUDE) -isystem $(HYPRE_INCLUDE) $(MPI_CFLAGS) \
            $(GUI_CFLAGS)
SOURCE_FLAGS := -std=c11 -D_XOPEN_SOURCE=700 -DLOBATTO_VERSION=\"$(VERSION)\" -march=$(ARCH) \
                -DLOBATTO_MPIEXEC=\"$(MPIEXEC)\" $(INCLUDES) $(CPPFLAGS)
ALL_CFLAGS := $(SOURCE_FLAGS) $(if $(filter 1,$(DEBUG)),-DLOBATTO_DEBUG) -ffp-contract=fast -fno-math-errno $(WARNINGS) \
              $(if $(filter 1,$(WERROR)),-Werror) $(CFLAGS)
LIBS := $(HYPRE_LIBS) -lumfpack -lcholmod -lmetis -llapacke -lopenblas $(MPI_LIBS) -lcjson -lz -ldl -lm

UNUSED_AMG := core/linear/sparse_amg$(if $(HYPRE_LIBS),_absent).c
LIBRARY_SOURCES := $(filter-out core/nek/% $(UNUSED_AMG),$(wildcard precompiled/*.c core/*/*.c core/*/*/*.c))
NEK_SOURCES := $(wildcard core/nek/*.c)
TOOLS := $(BIN)/neksweep $(BIN)/nekconvert
GUI_SOURCES := $(filter-out %/main.c,$(wildcard gui/*.c prenek/*.c prenek/*/*.c postnek/*.c))
GUI_COMMANDS := $(patsubst %nek/main.c,$(BIN)/%,$(wildcard prenek/main.c postnek/main.c))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c) tests/fuzz/replay.c)
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c))
C_FILES := $(wildcard core/*/*.[ch] core/*/*/*.[ch] precompiled/*.[ch] precompiled/*.inc core/*/*.inc core/*/*/*.inc tools/*.[ch] tests/*/*.[ch] \
                     tools/*/*.[ch] gui/*.[ch] prenek/*.[ch] prenek/*/*.[ch] postnek/*.[ch])
SHELL_SCRIPTS := .ci/run tools/nekb $(wildcard tools/*.sh tools/*.bash)
COMMANDS := $(BIN)/nek $(BIN)/nekb $(TOOLS)
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
quote = '$(subst ','\'',$(1))'

# $(call step,WORD,FILE) goes before a command: it prints one short line, or with V=1 the command.
step = $(if $(filter 1,$(V)),,@printf '  %-7s %s\n' $(1) $(2);)

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif
MAKEFLAGS += --no-print-directory --no-builtin-rules

# These targets install packages or delete files first, and leave the parallel work to a sub-make.
ifneq ($(filter demo test sanitize fuzz lint clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

.PHONY: all validate nek demo test unit end-to-end kills sanitize lint lint-format lint-scripts lint-c format \
        examples pictures bench bench-operator bench-coarse bench-partition bench-growth \
        bench-large bench-messages bench-moving bench-pre bench-post bench-ranks install clean help FORCE
.PHONY: bench-sweep test-packages fuzz stage uninstall dist deb
.SECONDARY:
.DELETE_ON_ERROR:

# Building ----------------------------------------------------------------------------------------

all: nek $(GUI_COMMANDS)
nek: $(COMMANDS)

SETUP := CC=$(call quote,$(CC)) PYTHON=$(call quote,$(PYTHON)) \
         HYPRE_LIBS=$(call quote,$(HYPRE_LIBS)) MPI_LIBS=$(call quote,$(MPI_LIBS)) \
         PROBE_FLAGS=$(call quote,$(INCLUDES) $(CPPFLAGS) $(LDFLAGS)) tools/setup.sh
SETTINGS := $(call quote,$(CC) $(ALL_CFLAGS) $(LDFLAGS) $(LIBS))

# Rewritten only when the settings change, so that everything is then compiled again.
$(BUILD)/settings: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' $(SETTINGS) | cmp -s - $@ || \
	    { $(SETUP) check build && printf '%s\n' $(SETTINGS) > $@; }

$(BUILD)/%.o: %.c $(BUILD)/settings
	@mkdir -p $(@D)
	$(call step,CC,$<) $(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

# These hold the text of files that user routines are compiled with.
$(BUILD)/core/user/c_routines.o: core/user/lobatto_user.h
$(BUILD)/core/user/library.o: core/user/watch.inc
$(BUILD)/core/usr/sources.o: core/usr/variables.txt core/usr/library.f90

$(BUILD)/liblobatto.a: $(call objects,$(LIBRARY_SOURCES))
	$(call step,AR,$@) $(RM) $@ && $(AR) rcs $@ $^

$(BIN)/neksweep: $(call objects,$(wildcard tools/sweep/*.c))
$(BIN)/nekconvert: $(call objects,$(wildcard tools/convert/*.c))
$(TOOLS): $(BUILD)/liblobatto.a
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $< -Wl,--as-needed $(LIBS) -o $@

$(BIN)/nek: $(call objects,$(NEK_SOURCES)) $(BUILD)/liblobatto.a
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

# pre and post need X11, Motif and Cairo, which `make nek` never asks for.
$(BUILD)/gui-checked: $(BUILD)/settings
	@$(SETUP) check gui && touch $@

$(call objects,$(GUI_SOURCES) prenek/main.c postnek/main.c): | $(BUILD)/gui-checked

# An archive for each folder, so that a program takes only what it uses.
$(BUILD)/libgui.a: $(call objects,$(filter gui/%,$(GUI_SOURCES)))
$(BUILD)/libprenek.a: $(call objects,$(filter prenek/%,$(GUI_SOURCES)))
$(BUILD)/libpostnek.a: $(call objects,$(filter postnek/%,$(GUI_SOURCES)))
$(BUILD)/libgui.a $(BUILD)/libprenek.a $(BUILD)/libpostnek.a:
	$(call step,AR,$@) $(RM) $@ && $(AR) rcs $@ $^

$(GUI_COMMANDS): $(BIN)/%: $(BUILD)/%nek/main.o $(BUILD)/lib%nek.a $(BUILD)/libgui.a $(BUILD)/liblobatto.a
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) -Wl,--as-needed \
	    $(GUI_LIBS) $(LIBS) -o $@

$(BIN)/nek $(TOOLS) $(GUI_COMMANDS): $(BUILD)/tools/processor_check.o
$(TOOLS) $(GUI_COMMANDS): $(BUILD)/core/nek/command.o

$(BIN)/nekb: tools/nekb
	@mkdir -p $(@D)
	$(call step,COPY,$@) install -m 755 $< $@

DESTINATION = $(call quote,$(DESTDIR)$(PREFIX))

PACKAGE = MAKE=$(call quote,$(MAKE)) tools/package.sh
PACKAGES ?= $(BUILD)
RESULTS := '*.fld' '*.f[0-9]*' '*.nek5000' '*.his' '*.trk' '*.used' '*.used[0-9]*' '*.json' '*.chk' '*.old' '*.log' '*.lock' '*.journal' '*~' \
           '*.unfinished' '*.older'
COMPLETIONS = $(DESTINATION)/share/bash-completion/completions

install: all
	@$(PACKAGE) install $(DESTINATION)

uninstall:
	@$(PACKAGE) uninstall $(DESTINATION)

dist:
	@mkdir -p $(PACKAGES)
	git archive --prefix=lobatto-$(VERSION)/ -o $(PACKAGES)/lobatto-$(VERSION).tar.gz HEAD

# A package is for other machines, so unless ARCH is given it gets a build of its own.
ifeq ($(origin ARCH)-$(shell uname -m),file-x86_64)
deb:
	@$(MAKE) deb ARCH=x86-64-v3 BUILD=$(BUILD)/deb BIN=$(BUILD)/deb/bin PACKAGES=$(PACKAGES)
else
deb: all
	@$(PACKAGE) deb $(PACKAGES) $(VERSION) $(ARCH)
endif

# What install and deb hold, laid out in a temporary DESTDIR. A command that was built for another
# processor cannot give its help, and goes without a man page.
.SILENT: stage
stage:
	install -d $(DESTINATION)/share/man/man1 $(COMPLETIONS)
	for name in $(notdir $(COMMANDS) $(GUI_COMMANDS)); do \
	    cp tools/completion.bash $(COMPLETIONS)/$$name || exit 1; \
	    page=$(DESTINATION)/share/man/man1/$$name.1; \
	    tools/package.sh manual $(BIN)/$$name $(VERSION) > "$$page" || $(RM) "$$page"; done
	install -d $(DESTINATION)/bin $(DESTINATION)/share/lobatto $(DESTINATION)/share/doc/lobatto
	install -m 755 $(COMMANDS) $(GUI_COMMANDS) $(DESTINATION)/bin
	tar -cf - $(addprefix --exclude=,$(RESULTS)) examples tools/lobatto/*.py | \
	    tar -xof - -C $(DESTINATION)/share/lobatto
	cp -R README.md DEVELOPERS.md docs $(DESTINATION)/share/doc/lobatto
	ln -s ../../lobatto/examples $(DESTINATION)/share/doc/lobatto/examples
	ln -s ../doc/lobatto/docs $(DESTINATION)/share/lobatto/docs

clean:
	$(RM) -r $(BUILD) $(BIN)

# Running -----------------------------------------------------------------------------------------

# $(call draw,FOLDER,NAME) runs an example's picture script on its results in FOLDER.
draw = (cd $(1) && $(call quote,$(abspath $(BIN)/post)) $(2) --script $(call quote,$(CURDIR))/examples/$(2)/$(2).post)

demo:
	@$(SETUP) install build gui
	@$(MAKE) all
	@$(RM) -r $(BUILD)/demo && mkdir -p $(BUILD)/demo
	@cp examples/warm-pipe/warm-pipe.rea $(BUILD)/demo
	$(BIN)/nek $(BUILD)/demo/warm-pipe
	@$(call draw,$(BUILD)/demo,warm-pipe)
	@echo
	@echo 'Solved natural convection round a pipe (examples/warm-pipe/README.md). The results:'
	@echo '  $(BUILD)/demo/warm-pipe.fld      the velocity, pressure and temperature'
	@echo '  $(BUILD)/demo/warm-pipe.his      the heat lost and a probe in the plume, as a text table'
	@echo '  $(BUILD)/demo/warm-pipe.json     the verdict, the balances and the error estimates'
	@echo '  $(BUILD)/demo/warm-pipe.nek5000  the index of the fields, for ParaView or VisIt'
	@echo '  $(BUILD)/demo/warm-pipe.png      a picture; for the window, run $(BIN)/post $(BUILD)/demo/warm-pipe'

examples: $(BIN)/pre
	@for script in examples/*/*.pre; do name=$$(basename "$$script" .pre); \
	    (cd "$${script%/*}" && $(call quote,$(abspath $<)) "$$name" --script "$$name.pre" && \
	     $(RM) "$$name.rea~") || exit 1; done

# A palette of 256 colours makes the pictures a third of the size.
pictures: all
	@$(RM) -r $(BUILD)/pictures && mkdir -p $(BUILD)/pictures
	@for name in $(or $(ONLY),$(basename $(notdir $(wildcard examples/*/*.post)))); do \
	    cp examples/$$name/* $(BUILD)/pictures && $(BIN)/nek $(BUILD)/pictures/$$name >/dev/null && \
	    $(call draw,$(BUILD)/pictures,$$name) && \
	    $(PYTHON) tools/shrink_png.py $(BUILD)/pictures/$$name.png examples/$$name/$$name.png || exit 1; done

# These run Python. Each needs only some of the tests' packages, so it goes on if they cannot be had.
validate pictures kills bench $(addprefix bench-,ranks pre post growth large moving messages): | test-packages
test-packages:
	@$(SETUP) install test || echo 'Trying without them.' >&2

option = $(if $(2),$(1) $(call quote,$(2)))

validate: all
	@$(PYTHON) tools/validate.py --bin $(BIN) $(call option,--only,$(ONLY))

bench-ranks: RANKS ?= 2
bench bench-ranks: nek
	$(if $(SESSIONS),,$(error name the folder of sessions: make $@ SESSIONS=folder))
	@$(PYTHON) tools/bench.py $(call quote,$(SESSIONS)) --nek $(BIN)/nek \
	    $(if $(filter bench,$@),$(call option,--peers,$(PEERS)),--gain) $(call option,--ranks,$(RANKS)) \
	    $(call option,--repeats,$(REPEATS)) $(call option,--only,$(ONLY))

$(BUILD)/%_bench: $(call objects,tools/%_bench.c tools/bench_mesh.c) $(BUILD)/liblobatto.a
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

bench-pre: $(BIN)/pre
	@PYTHONPATH=tests $(PYTHON) tools/bench_pre.py $<

bench-post: $(BIN)/post $(BIN)/pre $(BIN)/nek $(BIN)/nekconvert
	@$(PYTHON) tools/bench_post.py $(if $(SESSIONS),$(call quote,$(SESSIONS))) --post $< $(call option,--repeats,$(REPEATS))

docs/performance.svg: docs/performance.md tools/plot_performance.py
	$(call step,PLOT,$@) $(PYTHON) tools/plot_performance.py $< > $@

bench-operator bench-coarse bench-partition: bench-%: $(BUILD)/%_bench
	@OPENBLAS_NUM_THREADS=1 $< $(ONLY)

bench-growth bench-large: bench-%: $(BIN)/nek $(BIN)/pre
	@$(PYTHON) tools/scaling.py $* --nek $< --pre $(BIN)/pre

bench-moving: $(BIN)/nek
	@$(PYTHON) tools/bench_moving.py $<

bench-sweep: all
	@$(PYTHON) tools/bench_sweep.py $(BIN)/neksweep $(RUNS)

bench-messages: $(BUILD)/counting_nek $(BIN)/pre
	@$(PYTHON) tools/scaling.py messages --nek $< --pre $(BIN)/pre

$(BUILD)/counting_nek: $(call objects,$(NEK_SOURCES) tools/count_messages.c) $(BUILD)/liblobatto.a
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

# Checking ----------------------------------------------------------------------------------------

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(call objects,$(UNIT_SUPPORT)) \
                            $(addprefix $(BUILD)/lib,prenek.a postnek.a gui.a lobatto.a)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ -Wl,--as-needed -lcmocka $(GUI_LIBS) \
	    $(LIBS) -lsuitesparseconfig -o $@

# The fuzzer calls each command's main by another name, with stand-ins for windows and runs, and
# tests/fuzz/confine.c comes between the program and these functions.
CONFINED := safe_file_create canvas_save library_load memory_check session_read words_split
FUZZ_PARTS := $(call objects,$(wildcard tests/fuzz/read_*.c) tests/fuzz/targets.c tests/fuzz/confine.c \
                  tests/unit/fixture.c core/nek/command.c core/nek/options.c \
                  $(filter-out %/main.c %/jobs.c,$(wildcard tools/sweep/*.c tools/convert/*.c))) \
              $(patsubst %,$(BUILD)/%/renamed_main.o,prenek postnek tools/sweep tools/convert) \
              $(addprefix $(BUILD)/lib,prenek.a postnek.a gui.a lobatto.a)

$(BUILD)/%/renamed_main.o: $(BUILD)/%/main.o
	$(call step,RENAME,$@) objcopy --redefine-sym main=$(notdir $*)_main \
	    $(foreach f,window_create window_run window_destroy sweep_run,--redefine-sym $f=absent_$f) $< $@

$(BUILD)/tests/fuzz/fuzzer: LDFLAGS += -fsanitize=fuzzer
$(addprefix $(BUILD)/tests/fuzz/,fuzzer replay): %: %.o $(FUZZ_PARTS)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(CONFINED:%=-Wl,--wrap=%) -Wl,--as-needed \
	    -lcmocka $(GUI_LIBS) $(LIBS) -o $@

unit: $(UNIT_TESTS)
	@for test in $^; do $$test || exit 1; done

end-to-end: all
	LOBATTO_BIN=$(call quote,$(abspath $(BIN))) $(PYTHON) -m pytest -n auto $(PYTEST_FLAGS)

kills: nek
	LOBATTO_KILLS=200 LOBATTO_BIN=$(call quote,$(abspath $(BIN))) $(PYTHON) -m pytest \
	    tests/test_no_lost_runs.py -k kills

test:
	@$(SETUP) install build gui test
	@$(MAKE) all $(UNIT_TESTS)
	@$(MAKE) unit
	@$(MAKE) end-to-end

# A finding exits with 99, which no test can take for one of nek's own statuses.
# Only the slow unwinder sees through the unloaded plug-ins of MPI to the libraries to suppress.
SANITIZED = ASAN_OPTIONS=exitcode=99:fast_unwind_on_malloc=0 \
            UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
            LSAN_OPTIONS=print_suppressions=0:suppressions=$(call quote,$(CURDIR)/tests/mpi-leaks.txt) \
            $(MAKE) DEBUG=1 BUILD=$(BUILD)/sanitize BIN=$(BUILD)/sanitize/bin PYTEST_FLAGS='-m sanitize' \
            CFLAGS='-O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all'

sanitize:
	@$(SETUP) install build gui test
	+@$(SANITIZED) unit
	+@$(SANITIZED) end-to-end

# No fuzzed input reaches the solver, which would take long to compile with the checks.
$(call objects,$(filter-out %/rule.c %/element.c %/locator.c, \
    $(wildcard precompiled/*.c core/sem/*.c core/linear/*.c core/transport/*.c core/flow/*.c core/solve/*.c))): ALL_CFLAGS += $(SOLVER_CFLAGS)

# Loops over empty lists add 0 to a null pointer, which clang's check of pointers would report.
fuzz:
	@$(SETUP) install build gui test fuzz
	@$(MAKE) CC=clang BUILD=$(BUILD)/fuzz SOLVER_CFLAGS='-O0 -fno-sanitize=all' \
	    CFLAGS='-O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=pointer-overflow -fno-sanitize-recover=all' \
	    $(BUILD)/fuzz/tests/fuzz/fuzzer
	@tools/fuzz.sh $(BUILD)/fuzz $(or $(SECONDS),30) $(call quote,$(ONLY))

lint:
	@$(SETUP) install build gui test lint
	@$(MAKE) --keep-going --output-sync lint-format lint-scripts lint-c

lint-format:
	$(call step,FORMAT,'C files') clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	$(call step,CHECK,'shell scripts') shellcheck $(SHELL_SCRIPTS)
	$(call step,FLAKE8,'Python files') $(PYTHON) -m flake8 tools tests
	$(call step,MYPY,'Python tools') $(PYTHON) -m mypy --cache-dir $(BUILD)/mypy tools

lint-c: $(patsubst %.c,$(BUILD)/%.tidy,$(filter %.c,$(C_FILES)))

$(BUILD)/%.tidy: %.c $(filter %.h,$(C_FILES)) .clang-tidy
	@mkdir -p $(@D)
	$(call step,TIDY,$<) clang-tidy --quiet $< -- $(SOURCE_FLAGS) -fno-caret-diagnostics && touch $@

format:
	clang-format -i $(C_FILES)

define HELP
make             build the commands in bin/; installs nothing
make nek         build the commands that need no X11: all but pre and post
make demo        install what building needs, build, and solve and draw an example
make test        install what testing needs, and run the unit and end-to-end tests
make unit        the unit tests alone
make end-to-end  the end-to-end tests alone; PYTEST_FLAGS='-k kovasznay' picks some
make kills       kill a run 200 times at random moments, and continue it
make sanitize    the unit tests and the short end-to-end tests under ASan and UBSan
make fuzz        [SECONDS=30] [ONLY=rea,gmsh] fuzz each parser for so long, under ASan and UBSan
make lint        clang-format, clang-tidy, shellcheck, flake8 and mypy
make format      lay out the C files with clang-format
make examples    write each example's .rea again from its .pre script
make pictures    [ONLY=name] solve the examples, and draw their pictures again
make validate    [ONLY=name,name] solve the validation cases, and write docs/validation.md
make bench       SESSIONS=folder [PEERS=folder] [RANKS=1] [REPEATS=3] [ONLY=name,name]
                 time nek, beside Nek5000 if PEERS is given; see tools/bench.py --help
make bench-ranks SESSIONS=folder [RANKS=2] [REPEATS=3] [ONLY=name,name] the gain over one rank
make bench-moving  a step on a moving mesh against one on a fixed mesh
make bench-pre   time pre on meshes of 100,000 elements
make bench-sweep [RUNS=5000] sweep so many short runs, again unchanged, and with a new table
make bench-operator  [ONLY="7 8"] the Helmholtz operator against the roofline
make bench-post  [SESSIONS=folder] [REPEATS=5] post's growth; its pictures and redraws
make bench-coarse, bench-growth, bench-large, bench-messages, bench-partition
                 the other figures of docs/performance.md
make install     [PREFIX=/usr/local] [DESTDIR=] commands, examples and manual
make uninstall   [PREFIX=/usr/local] [DESTDIR=] remove them
make deb         a Debian package in build/, for x86-64-v3 unless ARCH is given
make dist        the sources of the last commit, as an archive in build/
make clean       delete build/ and bin/

ARCH=native      the instruction set, as for -march (haswell for AVX2)
CC, CFLAGS, CPPFLAGS, LDFLAGS    as usual; CFLAGS is -O2 -g unless set
MPI_PACKAGE=mpich  the MPI, by its name in pkg-config, if not the system's default
MPI_CFLAGS, MPI_LIBS, SUITESPARSE_INCLUDE, HYPRE_INCLUDE, HYPRE_LIBS, GUI_CFLAGS, GUI_LIBS
                 libraries in other places; an empty HYPRE_LIBS builds without hypre
MPIEXEC          the launcher that nek -n starts
BUILD, BIN       the folders for objects and for commands
WERROR=1         treat warnings as errors
DEBUG=1          assert that the main structures are valid, as make sanitize does
V=1              show the full commands
endef

help:
	@:$(info $(HELP))

-include $(patsubst %.c,$(BUILD)/%.d,$(filter %.c,$(C_FILES)))
