# The demonstration, and the sessions and pictures of the examples.

.PHONY: demo examples meshes pictures

# $(call draw,FOLDER,NAME) runs an example's picture script on its results in FOLDER.
draw = (cd $(1) && $(call quote,$(abspath $(BIN)/post)) --script $(call quote,$(CURDIR))/examples/$(2)/$(2).post)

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

# Each version of Gmsh makes another mesh, so the sessions are built from stored ones.
meshes:
	@for model in examples/*/*.geo; do gmsh -3 -v 2 "$$model" || exit 1; done
	@$(MAKE) examples

# A folder's sessions are solved as they are, unless it has a solve.sh.
pictures: all | test-packages
	@$(RM) -r $(BUILD)/pictures && mkdir -p $(BUILD)/pictures
	@export PATH=$(call quote,$(abspath $(BIN))):"$$PATH" \
	        PKG_CONFIG_PATH=$(call quote,$(abspath $(LIB))/pkgconfig); \
	for name in $(or $(ONLY),$(basename $(notdir $(wildcard examples/*/*.post)))); do \
	    work=$(BUILD)/pictures/$$name; cp -r examples/$$name $$work && \
	    (cd $$work && if [ -f solve.sh ]; then sh solve.sh; \
	     else for session in *.rea; do nek "$${session%.rea}" || exit 1; done; fi >/dev/null) && \
	    $(call draw,$$work,$$name) && \
	    $(PYTHON) tools/shrink_png.py $$work/$$name.png examples/$$name/$$name.png || exit 1; done
	@for name in $(or $(ONLY),$(notdir $(patsubst %/README.md,%,$(wildcard examples/*/README.md)))); do \
	    $(PYTHON) tools/shrink_png.py --thumbnail examples/$$name/$$name.png \
	        examples/$$name/thumbnail.png || exit 1; done
