# Fish completion for huff.

complete -c huff -s c -s z -l compress -d 'Compress (the default)'
complete -c huff -s d -l decompress -d 'Expand'
complete -c huff -s t -l test -d 'Verify, and write nothing'
complete -c huff -s l -l list -d 'Show sizes and checksum'
complete -c huff -l train -d 'Build a table from samples'
complete -c huff -s h -l help -d 'Show the options'
complete -c huff -s V -l version -d 'Show the version and CPU level'

complete -c huff -s o -l output -r -d 'Write to this file'
complete -c huff -l stdout -d 'Write to standard output'
complete -c huff -l output-dir -x -a '(__fish_complete_directories)' -d 'Mirror the inputs under this folder'
complete -c huff -s r -l recursive -d 'Go into folders'
complete -c huff -s f -l force -d 'Replace outputs'
complete -c huff -s k -l keep -d 'Keep the source (the default)'
complete -c huff -l rm -d 'Remove the source when done'
complete -c huff -l no-sparse -d 'Leave no holes in the output'
complete -c huff -s n -l no-name -d 'Ignored, for gzip'

complete -c huff -s 1 -l fast -d 'Use no filters'
complete -c huff -s 9 -l best -d 'Write the smallest output'
complete -c huff -l filter -x -d 'Override the choice of filter' \
    -a 'auto none bf16 f16 f32 f64 s8 s16 s16x2 s32 s64 u8 u16 u32 u64 rgb rgba planes2 planes4 planes8'
complete -c huff -l format -x -a 'huf gzip algs4' -d 'Write or read this format'
complete -c huff -l table -r -d 'Use a trained table'
complete -c huff -l range -x -d 'Expand only OFFSET[:LENGTH]'
complete -c huff -s T -l threads -x -d 'Use this many threads'

complete -c huff -s q -l quiet -d 'Print only errors'
complete -c huff -s v -l verbose -d 'Print more'
complete -c huff -l json -d 'List as JSON'
complete -c huff -l progress -d 'Always show the progress bar'
complete -c huff -l no-progress -d 'Never show the progress bar'
