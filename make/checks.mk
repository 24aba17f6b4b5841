# The tests, the sanitizers, the fuzzer and the linters. DEVELOPERS.md describes them.

.PHONY: test unit end-to-end validate kills sanitize fuzz format
.PHONY: lint lint-format lint-scripts lint-layers lint-c

UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c) tests/fuzz/replay.c)
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c))
SHELL_SCRIPTS = .ci/run $(sort $(shell find tools examples -name nekb -o -name '*.sh' -o -name '*.bash'))

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(call objects,$(UNIT_SUPPORT)) \
                            $(addprefix $(BUILD)/lib,prenek.a postnek.a gui.a core.a)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ -Wl,--as-needed -lcmocka $(GUI_LIBS) \
	    $(LIBS) -lsuitesparseconfig -o $@

# The fuzzer calls each command's main by another name, with stand-ins for windows and runs, and
# tests/fuzz/confine.c comes between the program and these functions.
CONFINED := safe_file_create canvas_save child_run library_load memory_check runner_start \
            session_read words_split
FUZZ_PARTS := $(call objects,$(wildcard tests/fuzz/read_*.c) tests/fuzz/targets.c tests/fuzz/confine.c \
                  tests/unit/fixture.c core/nek/command.c core/nek/options.c core/nek/fault.c \
                  $(filter-out %/main.c %/jobs.c,$(call sources,tools/sweep tools/convert))) \
              $(patsubst %,$(BUILD)/%/renamed_main.o,prenek postnek tools/sweep tools/convert) \
              $(addprefix $(BUILD)/lib,prenek.a postnek.a gui.a core.a)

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

validate: all | test-packages
	@$(PYTHON) tools/checks/validate.py --bin $(BIN) $(call option,--only,$(ONLY))

kills: nek | test-packages
	LOBATTO_KILLS=200 LOBATTO_BIN=$(call quote,$(abspath $(BIN))) $(PYTHON) -m pytest \
	    tests/files/test_no_lost_runs.py -k kills

test:
	@$(SETUP) install build gui test docs wheel
	@$(MAKE) all $(UNIT_TESTS)
	@$(MAKE) unit
	@$(MAKE) end-to-end

# A finding exits with 99, which no test can take for one of nek's own statuses.
# Only the slow unwinder sees through the unloaded plug-ins of MPI to the libraries to suppress.
SANITIZED = ASAN_OPTIONS=exitcode=99:fast_unwind_on_malloc=0 \
            UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
            LSAN_OPTIONS=print_suppressions=0:suppressions=$(call quote,$(CURDIR)/tests/support/mpi-leaks.txt) \
            $(MAKE) DEBUG=1 BUILD=$(BUILD)/sanitize BIN=$(BUILD)/sanitize/bin PYTEST_FLAGS='-m sanitize' \
            CFLAGS='-O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all'

sanitize:
	@$(SETUP) install build gui test
	+@$(SANITIZED) unit
	+@$(SANITIZED) end-to-end

# No fuzzed input reaches the solver, which would take long to compile with the checks.
$(call objects,$(filter-out core/sem/basis/%, \
    $(call sources,precompiled $(addprefix core/,sem linear transport flow solve)))): \
    ALL_CFLAGS += $(SOLVER_CFLAGS)

# Loops over empty lists add 0 to a null pointer, which clang's check of pointers would report.
fuzz:
	@$(SETUP) install build gui test fuzz
	@$(MAKE) CC=clang BUILD=$(BUILD)/fuzz SOLVER_CFLAGS='-O0 -fno-sanitize=all' \
	    CFLAGS='-O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=pointer-overflow -fno-sanitize-recover=all' \
	    $(BUILD)/fuzz/tests/fuzz/fuzzer
	@tools/checks/fuzz.sh $(BUILD)/fuzz $(or $(SECONDS),30) $(call quote,$(ONLY))

lint:
	@$(SETUP) install build gui test docs wheel lint
	@$(MAKE) --keep-going --output-sync lint-format lint-scripts lint-layers lint-c

lint-format:
	$(call step,FORMAT,'C files') clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	$(call step,CHECK,'shell scripts') shellcheck $(SHELL_SCRIPTS)
	$(call step,FLAKE8,'Python files') $(PYTHON) -m flake8 tools tests python examples
	$(call step,MYPY,'Python tools') $(PYTHON) -m mypy --cache-dir $(BUILD)/mypy tools
	$(call step,MYPY,'Python package') cd python && \
	    $(PYTHON) -m mypy --cache-dir $(call quote,$(abspath $(BUILD))/mypy-package) . ../examples/*/*.py

lint-layers: $(call objects,$(filter-out $(UNUSED_AMG) tests/% examples/%,$(filter %.c,$(C_FILES))))
	$(call step,LAYERS,'C files') $(PYTHON) tools/checks/layers.py $(BUILD)

lint-c: $(patsubst %.c,$(BUILD)/%.tidy,$(filter %.c,$(C_FILES)))

$(BUILD)/%.tidy: %.c $(filter %.h,$(C_FILES)) .clang-tidy
	@mkdir -p $(@D)
	$(call step,TIDY,$<) clang-tidy --quiet $< -- $(SOURCE_FLAGS) -Icore/api -Icore/user \
	    -fno-caret-diagnostics && touch $@

format:
	clang-format -i $(C_FILES)
