# The benchmarks, whose figures are in docs/methods/performance.md.

.PHONY: bench $(addprefix bench-,ranks pre redraw post growth large moving messages sweep python operator coarse partition)

bench $(addprefix bench-,ranks pre redraw post growth large moving messages): | test-packages

bench-ranks: RANKS ?= 2
bench bench-ranks: nek $(if $(SESSIONS),,$(BIN)/pre)
	@$(PYTHON) tools/bench/run.py $(call option,,$(SESSIONS)) --nek $(BIN)/nek --pre $(BIN)/pre \
	    $(if $(filter bench,$@),$(call option,--peers,$(PEERS)),--gain) $(call option,--ranks,$(RANKS)) \
	    $(call option,--repeats,$(REPEATS)) $(call option,--only,$(ONLY))

$(BUILD)/%_bench: $(call objects,tools/bench/%.c tools/bench/mesh.c) $(BUILD)/libcore.a
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

bench-pre: $(BIN)/pre
	@PYTHONPATH=tests/support $(PYTHON) tools/bench/pre.py $<

bench-redraw: $(BIN)/pre
	@$(PYTHON) tools/bench/pre_redraw.py $< $(REA) $(call option,--repeats,$(REPEATS))

bench-post: $(BIN)/post $(BIN)/pre $(BIN)/nek $(BIN)/nekconvert
	@$(PYTHON) tools/bench/post.py $(call option,,$(SESSIONS)) --post $< $(call option,--repeats,$(REPEATS))

docs/images/performance.svg: docs/methods/performance.md tools/bench/plot.py
	$(call step,PLOT,$@) $(PYTHON) tools/bench/plot.py $< > $@

bench-operator bench-coarse bench-partition: bench-%: $(BUILD)/%_bench
	@OPENBLAS_NUM_THREADS=1 $< $(ONLY)

bench-growth bench-large: bench-%: $(BIN)/nek $(BIN)/pre
	@$(PYTHON) tools/bench/scaling.py $* --nek $< --pre $(BIN)/pre

bench-moving: $(BIN)/nek
	@$(PYTHON) tools/bench/moving.py $<

bench-python: all | test-packages
	@$(PYTHON) tools/bench/python.py --bin $(BIN) $(call option,--session,$(SESSION)) $(call option,--repeats,$(REPEATS))

bench-sweep: all
	@$(PYTHON) tools/bench/sweep.py $(BIN)/neksweep $(RUNS)

bench-messages: $(BUILD)/counting_nek $(BIN)/pre
	@$(PYTHON) tools/bench/scaling.py messages --nek $< --pre $(BIN)/pre

$(BUILD)/counting_nek: $(call objects,$(NEK_SOURCES) tools/bench/count_messages.c) $(BUILD)/libcore.a
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@
