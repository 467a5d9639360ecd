# Bash completion for huff.

_huff_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_huff_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "$1" -- "$2")
}

_huff() {
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} i
    COMPREPLY=()

    for ((i = 1; i < COMP_CWORD; i++)); do
        if [[ ${COMP_WORDS[i]} == -- ]]; then
            _huff_paths -f "$word"
            return
        fi
    done

    # Bash splits --name=value into three words.
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    case $option in
    --format) _huff_words 'huf gzip algs4' "$word" ;;
    --filter)
        _huff_words 'auto none bf16 f16 f32 f64 s8 s16 s16x2 s24 s24x2 s32 s64 u8 u16 u24 u32 u64
            rgb rgba rgbrow640 record12 planes2 planes4 planes8' "$word"
        ;;
    --output-dir) _huff_paths -d "$word" ;;
    -o | --output | --table | --base | --patch-from | --files-from) _huff_paths -f "$word" ;;
    -T | --threads | --range) ;;
    *)
        if [[ $word == -* ]]; then
            _huff_words '-1 -9 -c -d -f -h -k -l -n -o -q -r -t -T -v -V -z
                --base --best --compress --decompress --fast --filter --force --format --help
                --json --keep --list --long --no-name --no-progress --no-sparse --output --output-dir
                --patch-from --progress --quiet --range --recursive --rm --salvage --stdout
                --files-from --null --skip-existing --table --test --threads --train --verbose --version' "$word"
        else
            _huff_paths -f "$word"
        fi
        ;;
    esac
}

complete -F _huff huff
