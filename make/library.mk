# liblobatto, shared and static, with its header and its file for pkg-config. They are laid out beside
# bin/ as they are installed.

.PHONY: library

ROOT := $(patsubst ./,,$(dir $(BIN)))
LIB := $(ROOT)lib
API_VERSION := $(shell sed -n 's/^.define LOBATTO_API_M.... //p' core/api/lobatto.h)
SONAME := liblobatto.so.$(firstword $(API_VERSION))
LIBRARY_FILES := $(addprefix $(LIB)/,$(SONAME) liblobatto.so liblobatto.a pkgconfig/lobatto.pc) \
                 $(ROOT)include/lobatto.h

# Building sessions and reading results are pre's and post's work. Compiling them takes those
# programs' packages, but of their libraries only Expat is linked.
ifeq ($(SOLVER_ONLY),1)
PUBLIC_PARTS := $(call objects,$(call sources,core/api)) $(BUILD)/libcore.a
PUBLIC_LIBS := $(LIBS)
else
PUBLIC_PARTS := $(call objects,$(call sources,core/api prenek/api postnek/api)) \
                $(addprefix $(BUILD)/lib,prenek.a postnek.a gui.a core.a)
PUBLIC_LIBS := -lexpat $(LIBS)
endif

all: library
library: $(LIBRARY_FILES)

# One object, in which all names but those of lobatto.h are local, so that none can clash with a
# program's own even in a static link.
$(BUILD)/lobatto.o: $(PUBLIC_PARTS)
	$(call step,LINK,$@) $(LD) -r $^ -o $@ && objcopy --localize-hidden $@

$(LIB)/liblobatto.a: $(BUILD)/lobatto.o
	@mkdir -p $(@D)
	$(call step,AR,$@) $(RM) $@ && $(AR) rcs $@ $<

$(LIB)/$(SONAME): $(BUILD)/lobatto.o
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,-z,defs $< \
	    -Wl,--as-needed $(PUBLIC_LIBS) -o $@

$(LIB)/liblobatto.so: $(LIB)/$(SONAME)
	@ln -sf $(SONAME) $@

$(ROOT)include/lobatto.h: core/api/lobatto.h
	@mkdir -p $(@D)
	$(call step,COPY,$@) install -m 644 $< $@

# It finds the others from its own place. The run path lets a program start with no LD_LIBRARY_PATH.
$(LIB)/pkgconfig/lobatto.pc: $(BUILD)/settings make/library.mk
	@mkdir -p $(@D)
	@printf '%s\n' 'prefix=$${pcfiledir}/../..' 'libdir=$${prefix}/lib' 'includedir=$${prefix}/include' '' \
	    'Name: Lobatto' 'Description: Spectral-element solver for incompressible flow and heat transfer' \
	    'Version: $(VERSION)' 'Cflags: -I$${includedir}' \
	    'Libs: -L$${libdir} -Wl,-rpath,$${libdir} -llobatto' \
	    $(call quote,Libs.private: $(LDFLAGS) $(PUBLIC_LIBS)) > $@
