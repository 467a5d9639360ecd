# Fish completion for huff-explain.

complete -c huff-explain -l text -x -d 'Count the characters of a text'
complete -c huff-explain -l weights -x -d 'Take symbols and weights: a=45,b=13'
complete -c huff-explain -l code -x -d 'Take symbols and codewords: a=0,b=10'

complete -c huff-explain -l tree -d 'Draw the trie and its pre-order bits'
complete -c huff-explain -l dot -d 'Write the trie for Graphviz'
complete -c huff-explain -l svg -d 'Write the trie as a picture'
complete -c huff-explain -l encode -x -d 'Print the bits for a message'
complete -c huff-explain -l decode -x -d 'Print the message in some bits'

complete -c huff-explain -l steps -d 'Show the working first'
complete -c huff-explain -l json -d 'Write JSON'
complete -c huff-explain -s h -l help -d 'Show the options'
complete -c huff-explain -s V -l version -d 'Show the version'
