# The benchmarks, whose figures are in docs/performance.md.

.PHONY: bench $(addprefix bench-,ranks pre post growth large moving messages sweep operator coarse partition)

bench $(addprefix bench-,ranks pre post growth large moving messages): | test-packages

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
