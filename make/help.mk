# What `make help` prints.

.PHONY: help

define HELP
make             build the commands in bin/, and the library in lib/; installs nothing
make nek         build the commands that need no X11: all but pre and post
make library     [SOLVER_ONLY=1] liblobatto; with SOLVER_ONLY it needs no X11, and cannot build
                 sessions or read results
make demo        install what building needs, build, and solve and draw an example
make test        install what testing needs, and run the unit and end-to-end tests
make unit        the unit tests alone
make end-to-end  the end-to-end tests alone; PYTEST_FLAGS='-k kovasznay' picks some
make kills       kill a run 200 times at random moments, and continue it
make sanitize    the unit tests and the short end-to-end tests under ASan and UBSan
make fuzz        [SECONDS=30] [ONLY=rea,gmsh] fuzz each parser for so long, under ASan and UBSan
make lint        clang-format, clang-tidy, shellcheck, flake8, mypy and lint-layers
make lint-layers the order of the folders, and that no two files use each other
make format      lay out the C files with clang-format
make examples    write each example's .rea again from its .pre script
make meshes      mesh each example's .geo again with Gmsh, and then make examples
make pictures    [ONLY=name] solve the examples, and draw their pictures again
make docs        install what it needs, and build the manual as a site in build/site
make validate    [ONLY=name,name] solve the validation cases, and write docs/methods/validation.md
make bench       [SESSIONS=folder] [PEERS=folder] [RANKS=1] [REPEATS=3] [ONLY=name,name]
                 time nek on the sessions of tools/bench or on others, beside Nek5000 if
                 PEERS is given; see tools/bench/run.py --help
make bench-ranks [SESSIONS=folder] [RANKS=2] [REPEATS=3] [ONLY=name,name] the gain over one rank
make bench-moving  a step on a moving mesh against one on a fixed mesh
make bench-pre   time pre on meshes of 100,000 elements
make bench-redraw REA=file [REPEATS=5] a redraw of pre's window on a 3-D session
make bench-sweep [RUNS=5000] sweep so many short runs, again unchanged, and with a new table
make bench-python  [SESSION=name] what Python adds to a small solve and to steps; leaks
make bench-operator  [ONLY="7 8"] the Helmholtz operator against the roofline
make bench-post  [SESSIONS=folder] [REPEATS=5] post's growth; its pictures and redraws
make bench-coarse, bench-growth, bench-large, bench-messages, bench-partition
                 the other figures of docs/methods/performance.md
make install     [PREFIX=/usr/local] [DESTDIR=] commands, library, examples and manual
make uninstall   [PREFIX=/usr/local] [DESTDIR=] remove them
make deb         a Debian package in build/, for x86-64-v3 unless ARCH is given
make wheel       the Python package with the library, as a wheel in build/
make dist        the sources of the last commit, as an archive in build/
make clean       delete what make has built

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
