# The libraries and the commands. A new C file is found by itself, at any depth.

.PHONY: all nek clean FORCE

# tests/released is data: the files of users, as a release read them.
C_FILES := $(sort $(shell find precompiled core gui prenek postnek tools tests examples \
               -path tests/released -prune -o \( -name '[!.]*.[ch]' -o -name '[!.]*.inc' \) -print))

# $(call sources,FOLDERS) lists the .c files in and below them.
sources = $(filter $(addsuffix /%.c,$(1)),$(C_FILES))

UNUSED_AMG := %/sparse_amg$(if $(HYPRE_LIBS),_absent).c
NEK_SOURCES := $(call sources,core/nek)
LIBRARY_SOURCES := $(filter-out $(NEK_SOURCES) $(UNUSED_AMG), \
                       $(call sources,precompiled) $(call sources,core))
GUI_SOURCES := $(filter-out %/main.c,$(call sources,gui prenek postnek))
TOOLS := $(BIN)/neksweep $(BIN)/nekconvert
COMMANDS := $(BIN)/nek $(BIN)/nekb $(TOOLS)
GUI_COMMANDS := $(BIN)/pre $(BIN)/post

all: nek $(GUI_COMMANDS)
nek: $(COMMANDS)

SETTINGS := $(call quote,$(CC) $(ALL_CFLAGS) $(LDFLAGS) $(LIBS))

# Rewritten only when the settings change, so that everything is then compiled again.
$(BUILD)/settings: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' $(SETTINGS) | cmp -s - $@ || \
	    { $(SETUP) check build && printf '%s\n' $(SETTINGS) > $@; }

$(BUILD)/%.o: %.c $(BUILD)/settings
	@mkdir -p $(@D)
	$(call step,CC,$<) $(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

# An object depends on each file that it holds as EMBED_TEXT(name, "FILE"), which -MMD does not see.
EMBEDDED := $(shell grep -H '^EMBED_TEXT' $(call sources,core) | \
                    sed 's/\.c:[^"]*"\([^"]*\)".*/.o:\1/')
$(foreach rule,$(EMBEDDED),$(eval $(BUILD)/$(rule)))

$(BUILD)/libcore.a: $(call objects,$(LIBRARY_SOURCES))
	$(call step,AR,$@) $(RM) $@ && $(AR) rcs $@ $^

$(BIN)/neksweep: $(call objects,$(call sources,tools/sweep))
$(BIN)/nekconvert: $(call objects,$(call sources,tools/convert))
$(TOOLS): $(BUILD)/libcore.a
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $< -Wl,--as-needed $(LIBS) -o $@

$(BIN)/nek: $(call objects,$(NEK_SOURCES)) $(BUILD)/libcore.a
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) $(LIBS) -o $@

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

$(GUI_COMMANDS): $(BIN)/%: $(BUILD)/%nek/main.o $(BUILD)/lib%nek.a $(BUILD)/libgui.a $(BUILD)/libcore.a
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) -Wl,--as-needed \
	    $(GUI_LIBS) $(LIBS) -o $@

$(BIN)/nek $(TOOLS) $(GUI_COMMANDS): $(BUILD)/tools/processor_check.o
$(TOOLS) $(GUI_COMMANDS): $(BUILD)/core/nek/command.o

$(BIN)/nekb: tools/nekb
	@mkdir -p $(@D)
	$(call step,COPY,$@) install -m 755 $< $@

clean:
	$(RM) -r $(BUILD) $(BIN) $(LIBRARY_FILES)
	@rmdir $(LIB)/pkgconfig $(LIB) $(ROOT)include 2>/dev/null || true

-include $(patsubst %.c,$(BUILD)/%.d,$(filter %.c,$(C_FILES)))
