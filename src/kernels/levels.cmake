# The kernels' sources. Only a level's own files may use its instructions.
include(kernels/shuffles.cmake)
set(shuffles ${CMAKE_CURRENT_BINARY_DIR}/shuffles.c)
write_shuffles(${shuffles})
target_sources(huff_objects PRIVATE
  kernels/dispatch.c kernels/portable.c kernels/portable_filter.c kernels/portable_search.c
  kernels/binary64.c kernels/portable_multiples.c kernels/portable_steps.c ${shuffles})

# The compiler is asked, since a 32-bit system may run on a 64-bit kernel.
include(CheckCSourceCompiles)
function(check_target result condition)
  check_c_source_compiles("#if !(${condition})\n#error\n#endif\nint main(void) { return 0; }"
                          ${result})
endfunction()
check_target(HUFF_TARGET_X86 "defined(__x86_64__) && defined(__LP64__)")
if(NOT HUFF_TARGET_X86)
  check_target(HUFF_TARGET_NEON "defined(__AARCH64EL__) && defined(__ARM_NEON)")
endif()

if(HUFF_TARGET_X86)
  set(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt -mpclmul)
  set(avx512 ${avx2} -mavx512f -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2 -mavx512vpopcntdq
      -mvpclmulqdq)
  set(avx2_sources kernels/avx2.c kernels/avx2_count.c kernels/avx2_crc.c kernels/avx2_filter.c
      kernels/avx2_look_up.c kernels/avx2_merge.c kernels/avx2_search.c kernels/avx2_steps.c)
  set(avx512_sources kernels/avx512.c kernels/avx512_count.c kernels/avx512_crc.c
      kernels/avx512_search.c kernels/avx512_steps.c)
  target_sources(huff_objects PRIVATE ${avx2_sources} ${avx512_sources})
  set_source_files_properties(${avx2_sources} PROPERTIES COMPILE_OPTIONS "${avx2}")
  set_source_files_properties(${avx512_sources} PROPERTIES COMPILE_OPTIONS "${avx512}")
  target_compile_definitions(huff_objects PRIVATE HUFF_X86_KERNELS)
elseif(HUFF_TARGET_NEON)
  target_sources(huff_objects PRIVATE kernels/neon.c kernels/neon_crc.c kernels/neon_steps.c)
  set_source_files_properties(kernels/neon_crc.c PROPERTIES COMPILE_OPTIONS -march=armv8-a+crc)
  target_compile_definitions(huff_objects PRIVATE HUFF_NEON_KERNELS)
endif()
