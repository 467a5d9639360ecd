# Bash completion for huff-store.

_huff_store() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} i words=()
    COMPREPLY=()

    # Bash makes a word of each =.
    [[ $word == = ]] && word=
    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}
    case $before in
    --as | -T | --threads) return ;;
    esac

    for ((i = 1; i < COMP_CWORD; i++)); do
        case ${COMP_WORDS[i]} in
        --as | -o | --output | -T | --threads)
            [[ ${COMP_WORDS[i + 1]} == = ]] && ((i++))
            ((i++))
            ;;
        -*) ;;
        *) words+=("${COMP_WORDS[i]}") ;;
        esac
    done

    if [[ $word == -* && " ${COMP_WORDS[*]:0:COMP_CWORD} " != *' -- '* ]]; then
        mapfile -t COMPREPLY < <(compgen -W '-1 -9 -f -h -o -q -T -V --as --best --fast --force
            --help --json --no-progress --output --progress --quiet --rm --share --threads
            --version' -- "$word")
    elif ((${#words[@]} == 0)); then
        mapfile -t COMPREPLY < <(compgen -W 'add check get ls rm' -- "$word")
    else
        compopt -o filenames 2>/dev/null
        if [[ ${#words[@]} == 1 || ${words[0]} == add || $before == -o || $before == --output ]]; then
            mapfile -t COMPREPLY < <(compgen -f -- "$word")
        elif [[ ${words[0]} != check ]]; then
            mapfile -t COMPREPLY < <(cd -- "${words[1]/#\~/$HOME}/entries" 2>/dev/null &&
                compgen -f -- "$word")
        fi
    fi
}

complete -F _huff_store huff-store
