add_library(huff_format_support STATIC
  oracle/array.c oracle/base.c oracle/block.c oracle/fields.c oracle/filter.c oracle/palette.c
  oracle/payload.c oracle/repeats.c oracle/restore.c oracle/stream.c oracle/table.c oracle/trie.c
  oracle/classes.c oracle/masks.c oracle/records.c builder/classes.c builder/masks.c
  builder/block.c builder/draw.c builder/fields.c builder/filter.c builder/frame.c
  builder/notation.c builder/payload.c builder/plane.c builder/residual.c builder/shapes.c
  builder/references.c builder/trie.c
  encode.c files.c inspection.c numbers.c plans.c refusal.c round_trip.c samples.c verdict.c)
target_link_libraries(huff_format_support PUBLIC huff_test_support)
target_compile_definitions(huff_format_support PUBLIC HUFF_SHARED_DIR="${HUFF_SHARED_DIR}"
                           HUFF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(name encoder encoder_steps encoder_numbers refusals step_refusals index tables bases extremes
             references number_refusals plans differential golden example)
  huff_add_unit_test(format_${name} test_${name}.c)
  target_link_libraries(test_format_${name} PRIVATE huff_format_support)
endforeach()

add_test(NAME unit.format_differential_long COMMAND test_format_differential 1500)
set_tests_properties(unit.format_differential_long PROPERTIES LABELS "unit;release")

add_executable(make_golden make_golden.c)
target_link_libraries(make_golden PRIVATE huff_format_support)
