#!/bin/sh
# Finds which packages of packages.txt are missing, and names or installs them.
#
#   setup.sh check|install GROUP...      GROUP is build, gui, test, docs, wheel, lint or fuzz
#
# The Makefile passes CC, PYTHON, PROBE_FLAGS, HYPRE_LIBS and MPI_LIBS, so that the probes see what
# the build will see.
set -eu

compiles() {
    source=$1
    shift
    # shellcheck disable=SC2086 # CC and PROBE_FLAGS are lists of words
    printf '%s\nint main(void) { return 0; }\n' "$source" |
        ${CC:-cc} ${PROBE_FLAGS:-} -x c - "$@" -o "$scratch/probe"
}

is_present() {
    # shellcheck disable=SC2046 # the variable holds a list of flags
    case $1 in
    links) compiles "" $(printenv "$2") ;;
    command) command -v "$2" ;;
    header) compiles "#include <$2>" -c ;;
    library) compiles "" "-l$2" ;;
    runtime) (CC=clang compiles "" "-fsanitize=$2") ;;
    file) [ -e "$2" ] ;;
    theme) "${PYTHON:-/usr/bin/python3}" -c \
        'import sys, mkdocs.utils; sys.exit(sys.argv[1] not in mkdocs.utils.get_themes())' "$2" ;;
    font) fc-list | grep "$2" ;;
    module) "${PYTHON:-/usr/bin/python3}" -c 'import sys; __import__(sys.argv[1])' "$2" ;;
    esac >/dev/null 2>&1
}

list_missing() {
    while read -r group package probe subject; do
        case " $* " in
        *" $group "*) is_present "$probe" "$subject" || printf ' %s' "$package" ;;
        esac
    done <"$(dirname "$0")/packages.txt"
}

give_up() {
    printf 'These packages are missing (by their Debian names):%s\n%s\n' "$missing" "$1" >&2
    exit 1
}

# Such a program would link, and crash only when a large problem first calls hypre.
refuse_two_mpis() {
    # shellcheck disable=SC2086 # lists of flags
    compiles "" -Wl,--no-as-needed ${HYPRE_LIBS:-} ${MPI_LIBS:-} 2>/dev/null || return 0
    [ "$(ldd "$scratch/probe" 2>/dev/null | grep -cE 'libmpi(ch)?\.so')" -gt 1 ] || return 0
    echo "hypre was built with another MPI; name one for this MPI by HYPRE_INCLUDE and" \
        "HYPRE_LIBS, or build without it: make HYPRE_LIBS=" >&2
    exit 1
}

install_missing() {
    sudo=
    if [ "$(id -u)" -ne 0 ]; then
        command -v sudo >/dev/null || give_up "There is no sudo; as root, run: apt-get install$missing"
        sudo=sudo
    fi
    echo "Installing$missing"
    # One unreachable source fails the update, yet the others may still have what is needed.
    $sudo apt-get update -qq || true
    # shellcheck disable=SC2086 # a list of names
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing ||
        give_up "apt-get failed; mend what it reports above, and try again."
}

case ${1:-} in
check | install) action=$1 ;;
*)
    echo "usage: setup.sh check|install build|gui|test|docs|wheel|lint|fuzz..." >&2
    exit 2
    ;;
esac
shift

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
missing=$(list_missing "$@")

if [ -z "$missing" ]; then
    refuse_two_mpis
    exit 0
elif ! command -v apt-get >/dev/null; then
    give_up "Install their counterparts, or say where they are ('make help' lists the variables)."
elif [ "$action" = check ]; then
    give_up "Run 'make demo', which installs them, or: sudo apt-get install$missing"
fi
install_missing
