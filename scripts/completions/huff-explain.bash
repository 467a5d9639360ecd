# Bash completion for huff-explain.

_huff_explain() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
    COMPREPLY=()

    # No option's value can be completed. Bash makes a word of each =.
    case $before in
    --text | --weights | --code | --encode | --decode | =) return ;;
    esac

    if [[ $word == -* && " ${COMP_WORDS[*]:0:COMP_CWORD} " != *' -- '* ]]; then
        mapfile -t COMPREPLY < <(compgen -W '-h -V --code --decode --dot --encode --help --json
            --steps --svg --text --tree --version --weights' -- "$word")
    else
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
    fi
}

complete -F _huff_explain huff-explain
