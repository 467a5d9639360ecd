add_executable(huff-explain
  ambiguity.c code.c columns.c costs.c count.c list.c main.c memory.c message.c options.c prefix.c
  show_dot.c show_json.c show_merges.c show_message.c show_summary.c show_svg.c show_tree.c
  show_verdict.c text.c transcribe.c tree.c weight.c)
target_link_libraries(huff-explain PRIVATE huff_static m)
