# Fish completion for huff-store.

function __huff_store_entries
    set -l words (string match -v -- '-*' (commandline -opc))
    for file in $words[3]/entries/*
        string replace -r '.*/' '' -- $file
    end
end

complete -c huff-store -n __fish_use_subcommand -f -a add -d 'Add files and folders'
complete -c huff-store -n __fish_use_subcommand -f -a ls -d 'Show the entries and their sizes'
complete -c huff-store -n __fish_use_subcommand -f -a get -d 'Restore an entry, or a part of one'
complete -c huff-store -n __fish_use_subcommand -f -a rm -d 'Remove an entry, or a part of one'
complete -c huff-store -n __fish_use_subcommand -f -a check -d 'Verify every byte'
complete -c huff-store -n '__fish_seen_subcommand_from ls get rm; and __huff_store_entries >/dev/null' \
    -f -a '(__huff_store_entries)'

complete -c huff-store -l as -x -d 'Name the entry'
complete -c huff-store -l rm -d 'Remove the source once it is stored'
complete -c huff-store -l share -d 'Add private files to a store that others read'
complete -c huff-store -s o -l output -r -F -d 'Restore under this name, or to -'
complete -c huff-store -l json -d 'List as JSON'
complete -c huff-store -s f -l force -d 'Replace an entry or an output'
complete -c huff-store -s 1 -l fast -d 'Compress fastest'
complete -c huff-store -s 9 -l best -d 'Compress smallest'
complete -c huff-store -s T -l threads -x -d 'Use this many threads'
complete -c huff-store -s q -l quiet -d 'Print only errors'
complete -c huff-store -l progress -d 'Always show a bar'
complete -c huff-store -l no-progress -d 'Never show a bar'
complete -c huff-store -s h -l help -d 'Show the options'
complete -c huff-store -s V -l version -d 'Show the version'
