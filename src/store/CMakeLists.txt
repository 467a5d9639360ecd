# The store itself, which the Python package has too. It uses include/, common/ and files/ alone,
# but for rehearsal.c.
add_library(huff_store STATIC
  access.c add.c arena.c cache.c catalog.c census.c chain.c check.c choose.c content.c entry.c
  entry_text.c faults.c file.c get.c held.c intake.c landing.c likeness.c lineage.c list.c
  own_files.c places.c rehearsal.c remove.c rework.c session.c sketch.c source.c staging.c tidy.c
  words.c)
target_link_libraries(huff_store PUBLIC huff_files huff_static Threads::Threads)
set_target_properties(huff_store PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

# An object library, so that the tests can link the same code against failing system calls.
add_library(huff_store_command OBJECT
  command/main.c command/options.c command/show.c command/sources.c)
target_link_libraries(huff_store_command PUBLIC huff_console huff_store)

add_executable(huff-store)
target_link_libraries(huff-store PRIVATE huff_store_command)
