pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "cmocka was not found, so the tests are not built")
  return()
endif()

# The logic of the AVX-512 kernel, for processors that lack it. At the usual level it would take a third of
# the whole build.
hadal_add_kernel(eight_lanes 8 -Wno-psabi -O1)

# Tests start the program through the shell, which cannot run one that was built for another processor.
set(program_folder ${PROJECT_BINARY_DIR})
set(most_seconds 600)
if(CMAKE_CROSSCOMPILING AND CMAKE_CROSSCOMPILING_EMULATOR)
  set(program_folder ${PROJECT_BINARY_DIR}/emulated)
  set(most_seconds 6000)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/hadal "#!/bin/sh\nexec '${emulator}' '${PROJECT_BINARY_DIR}/hadal' \"$@\"\n")
  file(COPY ${CMAKE_CURRENT_BINARY_DIR}/hadal DESTINATION ${program_folder}
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c fuzz/*.c)
add_library(hadal_test_support STATIC ${support_sources} $<TARGET_OBJECTS:hadal_kernel_eight_lanes>)
target_include_directories(hadal_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(hadal_test_support PUBLIC hadal_internal hadal_options PkgConfig::CMOCKA)
target_compile_definitions(hadal_test_support PUBLIC
  BUILD_DIR="${program_folder}" SOURCE_DIR="${PROJECT_SOURCE_DIR}")

file(GLOB test_sources CONFIGURE_DEPENDS */test_*.c)
foreach(source IN LISTS test_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE hadal_test_support)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(${name} hadal)
  add_test(NAME ${name} COMMAND ${name})
  # Tests run side by side, and a thread that spins would hold up the others.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT ${most_seconds})
endforeach()
# The system's Python is the one that has its packages. The page has no C for the sanitizers to watch.
find_program(HADAL_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_program(HADAL_CHROMEDRIVER chromedriver)
if(EXPLORER_FOUND AND HADAL_PYTHON AND HADAL_CHROMEDRIVER AND NOT CMAKE_CROSSCOMPILING)
  set(explorer_tests test_server)
  set(explorer_environment HADAL=${PROJECT_BINARY_DIR}/hadal OMP_WAIT_POLICY=passive)
  if(HADAL_SANITIZE)
    list(APPEND explorer_environment HADAL_SANITIZED=1)
  else()
    list(APPEND explorer_tests test_page)
  endif()
  foreach(name IN LISTS explorer_tests)
    add_test(NAME ${name} COMMAND ${HADAL_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/explore/${name}.py)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${explorer_environment}" TIMEOUT ${most_seconds} COST 900)
  endforeach()
else()
  message(WARNING "The explorer is not tested: that needs its libraries, Python and chromedriver")
endif()
# These are long, so they start first.
set_tests_properties(test_cuts test_truth PROPERTIES COST 1000)

if(HADAL_FUZZ)
  foreach(target scene palette specs array picture video number)
    add_executable(fuzz_${target} fuzz/targets.c)
    target_include_directories(fuzz_${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(fuzz_${target} PRIVATE FUZZ_TARGET="${target}")
    target_link_libraries(fuzz_${target} PRIVATE hadal_internal -fsanitize=fuzzer)
  endforeach()
endif()
