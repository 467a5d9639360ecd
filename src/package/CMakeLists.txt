# Install rules and the Debian package. Installed files name each other by relative paths, so the
# prefix can be chosen at install time and the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/huff)
set(data_dir ${CMAKE_INSTALL_DATAROOTDIR})

install(FILES ${PROJECT_SOURCE_DIR}/include/huff.h ${PROJECT_SOURCE_DIR}/include/huff_code.h
        TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${data_dir}/doc/huff RENAME copyright)

# Each library is exported apart, because only the static one's users need zlib.
set_target_properties(huff_shared PROPERTIES EXPORT_NAME huff)
set_target_properties(huff_static PROPERTIES EXPORT_NAME static)
foreach(kind shared static)
  install(TARGETS huff_${kind} EXPORT huff-${kind} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT huff-${kind} NAMESPACE huff:: DESTINATION ${package_dir})
endforeach()
configure_file(huff-config.cmake.in huff-config.cmake @ONLY)
write_basic_package_version_file(huff-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/huff-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/huff-config-version.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(huff.pc.in huff.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/huff.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(HUFF_BUILD_PROGRAMS)
  set(completions ${PROJECT_SOURCE_DIR}/scripts/completions)
  foreach(program huff huff-explain huff-store)
    install(TARGETS ${program})
    install(FILES ${PROJECT_SOURCE_DIR}/docs/man/${program}.1
            DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${completions}/${program}.bash
            DESTINATION ${data_dir}/bash-completion/completions RENAME ${program})
    install(FILES ${completions}/_${program} DESTINATION ${data_dir}/zsh/site-functions)
    install(FILES ${completions}/${program}.fish DESTINATION ${data_dir}/fish/vendor_completions.d)
  endforeach()
endif()

if(HUFF_HDF5_PLUGIN_DIR)
  set(plugin_dir ${CMAKE_INSTALL_LIBDIR}/hdf5/plugin)
  install(TARGETS huff_hdf5 DESTINATION ${plugin_dir})
  # An install for the whole system, or into HDF5's own prefix, also puts it where HDF5 looks.
  install(CODE "
    string(FIND [[${HUFF_HDF5_PLUGIN_DIR}]] \"\${CMAKE_INSTALL_PREFIX}/\" place)
    if(place EQUAL 0 OR CMAKE_INSTALL_PREFIX STREQUAL /usr/local)
      file(INSTALL [[$<TARGET_FILE:huff_hdf5>]] TYPE MODULE DESTINATION [[${HUFF_HDF5_PLUGIN_DIR}]])
    endif()")
  set(CPACK_HUFF_PLUGIN_DIRS /usr/${plugin_dir} ${HUFF_HDF5_PLUGIN_DIR})
endif()

if(top_level)
  set(CPACK_GENERATOR DEB)
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The huff authors")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_PACKAGE_DESCRIPTION
"huff compresses data whose bytes are skewed but do not repeat, such as model
weights, audio and sensor samples. This package holds the huff, huff-store
and huff-explain commands, and the libhuff library with its headers.")
  set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian-layout.cmake)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION utils)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
  # For linking libhuff.a.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS zlib1g-dev)
  include(CPack)
endif()
