# Stands in for a test that this build cannot run. With CI=true, that is a failure.
if("$ENV{CI}" STREQUAL "true")
  message(FATAL_ERROR "${WHY}")
endif()
message("skipped: ${WHY}")
