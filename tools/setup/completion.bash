# Completion for Lobatto's commands in bash. The options come from each command's --help.
# shellcheck shell=bash

_lobatto() {
    local command=$1 word=$2 before=$3
    COMPREPLY=()
    if [[ $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$("$command" --help 2>/dev/null |
            grep -E '^ +-' | grep -oE -- ' --?[a-z][a-z-]*' | sort -u)" -- "$word")
    elif [[ $before != -* || $before =~ ^--(check|continue|strict)$ ]] &&
        [[ ${command##*/} =~ ^(nek|nekb|neksweep|pre)$ ]]; then
        mapfile -t COMPREPLY < <(compgen -f -X '!*.rea' -- "$word"; compgen -d -- "$word")
    fi
}

complete -o filenames -o default -F _lobatto nek nekb neksweep nekconvert pre post
