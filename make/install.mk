# Installing, removing and packaging.

.PHONY: install uninstall dist deb wheel stage

DESTINATION = $(call quote,$(DESTDIR)$(PREFIX))

PACKAGE = MAKE=$(call quote,$(MAKE)) tools/setup/package.sh
PACKAGES ?= $(BUILD)
RESULTS := '*.fld' '*.f[0-9]*' '*.nek5000' '*.his' '*.trk' '*.used' '*.used[0-9]*' '*.json' '*.chk' '*.old' '*.log' '*.lock' '*.journal' '*~' \
           '*.unfinished' '*.older'
COMPLETIONS = $(DESTINATION)/share/bash-completion/completions

# $(call python_folder,PREFIX) is where Python looks for packages below it.
python_folder = $(shell $(PYTHON) tools/setup/python_folder.py $(call quote,$(1)) 2>/dev/null)

install: all
	@PYTHON_FOLDER=$(call quote,$(or $(PYTHON_FOLDER),$(call python_folder,$(PREFIX)))) $(PACKAGE) install $(DESTINATION)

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

wheel: library
	@$(SETUP) install wheel
	LOBATTO_LIBRARY=$(call quote,$(abspath $(LIB)/$(SONAME))) \
	    $(PYTHON) -m build --wheel --no-isolation --outdir $(PACKAGES) python >$(BUILD)/wheel.log
	@$(RM) -r python/lobatto.egg-info && tail -1 $(BUILD)/wheel.log

# What install and deb hold, laid out in a temporary DESTDIR. A command that was built for another
# processor cannot give its help, and goes without a man page.
.SILENT: stage
stage:
	install -d $(DESTINATION)/share/man/man1 $(COMPLETIONS)
	for name in $(notdir $(COMMANDS) $(GUI_COMMANDS)); do \
	    cp tools/setup/completion.bash $(COMPLETIONS)/$$name || exit 1; \
	    page=$(DESTINATION)/share/man/man1/$$name.1; \
	    tools/setup/package.sh manual $(BIN)/$$name $(VERSION) > "$$page" || $(RM) "$$page"; done
	install -d $(DESTINATION)/bin $(DESTINATION)/share/lobatto $(DESTINATION)/share/doc/lobatto
	install -m 755 $(COMMANDS) $(GUI_COMMANDS) $(DESTINATION)/bin
	install -d $(DESTINATION)/include $(DESTINATION)/lib/pkgconfig
	cp -P $(filter $(LIB)/lib%,$(LIBRARY_FILES)) $(DESTINATION)/lib
	cp $(LIB)/pkgconfig/lobatto.pc $(DESTINATION)/lib/pkgconfig
	cp core/api/lobatto.h $(DESTINATION)/include
	tar -cf - $(addprefix --exclude=,$(RESULTS)) --exclude=__pycache__ examples tools/lobatto/*.py python/lobatto | \
	    tar -xof - -C $(DESTINATION)/share/lobatto
	site=$(DESTINATION)/$(call quote,$(or $(PYTHON_FOLDER),lib/python3/dist-packages)); \
	    install -d "$$site" && ln -sr $(DESTINATION)/share/lobatto/python/lobatto "$$site"
	cp -R README.md DEVELOPERS.md docs $(DESTINATION)/share/doc/lobatto
	ln -s ../../lobatto/examples $(DESTINATION)/share/doc/lobatto/examples
	ln -s ../doc/lobatto/docs $(DESTINATION)/share/lobatto/docs
