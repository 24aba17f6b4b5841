# The demonstration, and the sessions and pictures of the examples.

.PHONY: demo examples pictures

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
pictures: all | test-packages
	@$(RM) -r $(BUILD)/pictures && mkdir -p $(BUILD)/pictures
	@for name in $(or $(ONLY),$(basename $(notdir $(wildcard examples/*/*.post)))); do \
	    cp examples/$$name/* $(BUILD)/pictures && $(BIN)/nek $(BUILD)/pictures/$$name >/dev/null && \
	    $(call draw,$(BUILD)/pictures,$$name) && \
	    $(PYTHON) tools/shrink_png.py $(BUILD)/pictures/$$name.png examples/$$name/$$name.png || exit 1; done
