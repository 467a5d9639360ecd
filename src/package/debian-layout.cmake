# CPack runs this on the staged files, to make the changes that Debian expects under /usr.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
set(share "${CPACK_TEMPORARY_DIRECTORY}/usr/share")

# Debian's zsh looks in site-functions only under /usr/local.
if(EXISTS "${share}/zsh/site-functions")
  file(RENAME "${share}/zsh/site-functions" "${share}/zsh/vendor-completions")
endif()

# The HDF5 filter moves from the first of these folders to the second, where HDF5 looks.
if(CPACK_HUFF_PLUGIN_DIRS)
  list(TRANSFORM CPACK_HUFF_PLUGIN_DIRS PREPEND "${CPACK_TEMPORARY_DIRECTORY}" OUTPUT_VARIABLE dirs)
  list(POP_FRONT dirs from to)
  file(RENAME "${from}/libh5huff.so" "${CPACK_TEMPORARY_DIRECTORY}/libh5huff.so")
  get_filename_component(parent "${from}" DIRECTORY)
  file(REMOVE_RECURSE "${parent}")
  file(MAKE_DIRECTORY "${to}")
  file(RENAME "${CPACK_TEMPORARY_DIRECTORY}/libh5huff.so" "${to}/libh5huff.so")
endif()

file(GLOB pages "${share}/man/man1/*.1")
if(pages)
  execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()
