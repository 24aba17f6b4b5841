#!/bin/sh
# Installs, removes and packages Lobatto, for the Makefile.
#
#   package.sh manual COMMAND VERSION     print a man page, made from the command's --help
#   package.sh install FOLDER             copy what `make stage` lays out to FOLDER, with a list of it
#   package.sh uninstall FOLDER           remove what is on that list, and nothing else
#   package.sh deb FOLDER VERSION ARCH    write a Debian package in FOLDER
set -eu
umask 022

LIST=share/lobatto/installed-files

fail() {
    printf '%s\n' "$1" >&2
    exit 1
}

summary() {
    case $1 in
    nek) echo 'solve a session of incompressible flow and heat transfer' ;;
    nekb) echo 'solve a session in the background' ;;
    neksweep) echo 'solve a session for several values of its parameters' ;;
    nekconvert) echo 'convert meshes and field files' ;;
    pre) echo 'build a session' ;;
    post) echo 'show the results of a session' ;;
    esac
}

# The help is laid out for a terminal already, so its lines are kept.
manual() {
    name=${1##*/}
    help=$("$1" --help)
    printf '.TH %s 1 "" "Lobatto %s" "Lobatto"\n.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.nf\n' \
        "$(echo "$name" | tr '[:lower:]' '[:upper:]')" "$2" "$name" "$(summary "$name")"
    printf '%s\n' "$help" | sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" \
        -e 's/~/\\(ti/g' -e 's/^\./\\\&./' | awk '
        !described && !/^([Uu]sage:|       )/ { print ".SH DESCRIPTION\n.nf"; described = 1 }
        !described { $0 = substr($0, 8) }
        /^Exit status: / { print ".SH EXIT STATUS\n.fi"; $0 = substr($0, 14) }
        { print }'
    printf '.SH SEE ALSO\n.fi\n%s\n%s\n' \
        'nek(1), nekb(1), neksweep(1), nekconvert(1), pre(1), post(1).' \
        'The manual is in share/doc/lobatto, beside the bin folder of this command.'
}

# Leaves the files in $work/$1.
stage() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    MAKEFLAGS='' "${MAKE:-make}" --no-print-directory stage DESTDIR="$work" PREFIX="/$1"
    chmod -R u=rwX,go=rX "$work"
}

install_files() {
    stage files
    (cd "$work/files" && : >"$LIST" && find . ! -type d | sort >"$LIST")
    # Named one by one, so that folders which exist keep their permissions.
    mkdir -p "$1"
    tar -cf - -C "$work/files" -T "$work/files/$LIST" | tar -xof - -C "$1"
    printf 'Installed in %s.\n' "$1"
}

uninstall_files() {
    [ -f "$1/$LIST" ] || fail "$1: Lobatto is not installed here; give the PREFIX that install had"
    cd "$1"
    files=$(cat "$LIST")
    printf '%s\n' "$files" | while IFS= read -r file; do rm -f -- "$file"; done
    rm -rf share/lobatto/python/lobatto/__pycache__ share/lobatto/tools/lobatto/__pycache__
    find share/lobatto share/doc/lobatto -depth -type d -empty -delete
}

deb() {
    command -v dpkg-shlibdeps >/dev/null || fail 'make deb needs dpkg-shlibdeps; install dpkg-dev'
    stage root/usr
    root=$work/root
    strip "$root"/usr/bin/* 2>/dev/null || true # nekb is a script
    strip --strip-unneeded "$root"/usr/lib/liblobatto.so.*
    strip --strip-debug "$root"/usr/lib/liblobatto.a
    sed -i 's/ -Wl,-rpath,[^ ]*//' "$root"/usr/lib/pkgconfig/lobatto.pc
    gzip -9n "$root"/usr/share/man/man1/*
    mkdir "$work/debian" "$root/DEBIAN"
    : >"$work/debian/control"
    echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
    printf '#!/bin/sh\nrm -rf %s %s\n' /usr/share/lobatto/python/lobatto/__pycache__ \
        /usr/share/lobatto/tools/lobatto/__pycache__ >"$root/DEBIAN/prerm"
    chmod 755 "$root/DEBIAN/prerm"
    libraries=$(cd "$work" && dpkg-shlibdeps -O root/usr/bin/* root/usr/lib/*.so.* 2>log) ||
        fail "$(cat "$work/log")"
    launcher=openmpi-bin
    case $libraries in *mpich*) launcher=mpich ;; esac
    processor="processors with the instruction set $3"
    [ "$3" != native ] || processor='processors like that of the machine that built it'
    machine=$(dpkg --print-architecture)
    cat >"$root/DEBIAN/control" <<TEXT
Package: lobatto
Version: $2
Architecture: $machine
Maintainer: ${DEBFULLNAME:-Lobatto maintainers}${DEBEMAIL:+ <$DEBEMAIL>}
Section: science
Priority: optional
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: ${libraries#shlibs:Depends=}, $launcher, fonts-dejavu-core, fonts-dejavu-extra
Recommends: gcc, libc6-dev, gfortran, python3-numpy, python3-matplotlib
Suggests: python3-meshio, python3-mpi4py
Description: spectral-element solver for incompressible flow and heat transfer
 pre builds a session, nek solves it and post shows it. The C library
 liblobatto and the Python package lobatto do the same for programs.
 .
 This package is for $processor.
TEXT
    dpkg-deb --root-owner-group -Zgzip --build "$root" "$1/lobatto_$2_$machine.deb"
    printf 'It is for %s.\n' "$processor"
}

action=${1:-}
[ $# -eq 0 ] || shift
case $action in
manual) manual "$@" ;;
install) install_files "$@" ;;
uninstall) uninstall_files "$@" ;;
deb) deb "$@" ;;
*) fail 'usage: package.sh manual|install|uninstall|deb ...' ;;
esac
