add_library(hadal_options INTERFACE)
target_include_directories(hadal_options INTERFACE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_include_directories(hadal_options SYSTEM INTERFACE ${EXR_INCLUDE_DIRS})
target_compile_definitions(hadal_options INTERFACE _GNU_SOURCE HADAL_VERSION="${PROJECT_VERSION}")
# Only the fused operations that the code asks for are made, so that a result does not depend on the compiler.
target_compile_options(hadal_options INTERFACE -ffp-contract=off -fno-math-errno -fno-trapping-math -fno-semantic-interposition -Wall -Wextra)
target_link_libraries(hadal_options INTERFACE ${EXR_CORE_LIBRARY} ${MPC_LIBRARY} PkgConfig::MPFR PNG::PNG JPEG::JPEG TIFF::TIFF ZLIB::ZLIB OpenMP::OpenMP_C Threads::Threads m)
# GCC packs pairs of doubles that were just stored one by one, which stalls the load.
target_compile_options(hadal_options INTERFACE $<$<C_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
# A loop's pragma is a wish, and clang would report each one that it does not grant.
target_compile_options(hadal_options INTERFACE $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
if(HADAL_SANITIZE)
  target_compile_options(hadal_options INTERFACE -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(hadal_options INTERFACE -fsanitize=address,undefined)
  # Tests start the program thousands of times, and its checks' data would be relocated each time.
  target_link_options(hadal_options INTERFACE $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:-no-pie>)
endif()
# These checks keep vectors out of registers and double a kernel's build. The narrow kernels, which are the same
# source, keep them; the wide ones keep those of bounds, freed memory and arithmetic.
add_library(hadal_fewer_checks INTERFACE)
target_compile_options(hadal_fewer_checks INTERFACE
  -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,object-size,pointer-overflow)
if(HADAL_FUZZ)
  target_compile_options(hadal_options INTERFACE -fsanitize=fuzzer-no-link)
endif()
if(HADAL_WERROR)
  add_compile_options(-Werror -Wshadow)
endif()

# One build of the templates. The further arguments are the compiler's flags for the instruction set.
function(hadal_add_kernel isa lanes)
  add_library(hadal_kernel_${isa} OBJECT
    ${PROJECT_SOURCE_DIR}/src/kernel/multibrot_template.c ${PROJECT_SOURCE_DIR}/src/kernel/general_template.c)
  if(lanes GREATER 1)
    target_sources(hadal_kernel_${isa} PRIVATE ${PROJECT_SOURCE_DIR}/src/orbit/arithmetic/routines_template.c)
  endif()
  target_compile_definitions(hadal_kernel_${isa} PRIVATE KERNEL_ISA=${isa} VECTOR_LANES=${lanes})
  if(CMAKE_C_COMPILER_ID STREQUAL GNU AND NOT HADAL_SANITIZE AND NOT "-O1" IN_LIST ARGN)
    target_compile_options(hadal_kernel_${isa} PRIVATE -fschedule-insns -fsched-pressure)
  endif()
  target_compile_options(hadal_kernel_${isa} PRIVATE ${ARGN})
  target_link_libraries(hadal_kernel_${isa} PRIVATE hadal_options)
  if(HADAL_SANITIZE AND lanes GREATER 2)
    target_link_libraries(hadal_kernel_${isa} PRIVATE hadal_fewer_checks)
  endif()
endfunction()

set(isas scalar baseline)
hadal_add_kernel(scalar 1 -fno-tree-vectorize)
hadal_add_kernel(baseline 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND isas avx2 avx512)
  hadal_add_kernel(avx2 4 -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
  hadal_add_kernel(avx512 8 -mavx512f -mavx512dq -mfma -mbmi -mbmi2 -mpopcnt)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.c)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|explore/[a-z]+|mpi)/[^/]*$|_template\\.c$")
add_library(hadal_objects OBJECT ${library_sources})
target_link_libraries(hadal_objects PRIVATE hadal_options)
set(objects $<TARGET_OBJECTS:hadal_objects>)
set(object_targets hadal_objects)
foreach(isa IN LISTS isas)
  list(APPEND objects $<TARGET_OBJECTS:hadal_kernel_${isa}>)
  list(APPEND object_targets hadal_kernel_${isa})
endforeach()

# The programs and the tests see every function; the installed libraries show only the public ones.
add_library(hadal_internal STATIC ${objects})
target_link_libraries(hadal_internal PUBLIC hadal_options)

file(GLOB program_sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER program_sources EXCLUDE REGEX "/main\\.c$")
add_library(hadal_commands OBJECT ${program_sources})
target_link_libraries(hadal_commands PUBLIC hadal_internal hadal_options)
if(EXPLORER_FOUND)
  file(GLOB_RECURSE explorer_sources CONFIGURE_DEPENDS explore/*.c)
  file(GLOB page_files CONFIGURE_DEPENDS explore/page/*)
  add_custom_command(OUTPUT page_files.c
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/explore/page -DOUTPUT=page_files.c
            -P ${CMAKE_CURRENT_SOURCE_DIR}/explore/embed.cmake
    DEPENDS ${page_files} explore/embed.cmake VERBATIM)
  target_sources(hadal_commands PRIVATE ${explorer_sources} page_files.c)
  target_compile_definitions(hadal_commands PRIVATE HADAL_HAS_EXPLORER)
  target_link_libraries(hadal_commands PUBLIC PkgConfig::EXPLORER)
endif()
add_executable(hadal cli/main.c)
target_link_libraries(hadal PRIVATE hadal_commands)

if(MPI_C_FOUND)
  add_executable(hadal-mpi mpi/main.c)
  target_link_libraries(hadal-mpi PRIVATE hadal_commands MPI::MPI_C)
endif()

include(install/install.cmake)
