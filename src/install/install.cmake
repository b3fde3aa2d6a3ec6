# The public libraries, and everything that is installed or packaged.
if(WIN32 AND HADAL_IS_TOP_LEVEL)
  set(CMAKE_INSTALL_BINDIR .)
  set(CMAKE_INSTALL_DOCDIR .)
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(here ${CMAKE_CURRENT_LIST_DIR})

add_library(hadal_shared SHARED ${objects})
target_link_libraries(hadal_shared PRIVATE hadal_options)
set_target_properties(hadal_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 EXPORT_NAME hadal)
add_library(hadal::hadal ALIAS hadal_shared)
set(libraries hadal_shared)
if(APPLE)
  target_link_options(hadal_shared PRIVATE LINKER:-exported_symbol,_hadal_*)
else()
  target_link_options(hadal_shared PRIVATE LINKER:--version-script=${here}/public.map)
endif()

# An archive hides nothing, so its objects are first joined into one whose other names can be made local. That
# takes ELF's tools.
if(NOT WIN32 AND NOT APPLE)
  add_custom_command(OUTPUT libhadal.o
    COMMAND ${CMAKE_LINKER} -r -o libhadal.o ${objects}
    COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=hadal_* libhadal.o
    DEPENDS ${objects} ${object_targets} COMMAND_EXPAND_LISTS VERBATIM)
  add_library(hadal_static STATIC libhadal.o)
  set(static_needs -lmpc -lmpfr -lgmp -lpng -ljpeg -ltiff -llcms2 -lfreetype -lzstd -lz -lm -pthread ${OpenMP_C_FLAGS})
  if(HADAL_HAS_EXR)
    get_filename_component(exr_name ${EXR_CORE_LIBRARY} NAME_WE)
    string(REGEX REPLACE "^lib" "-l" exr_name ${exr_name})
    list(PREPEND static_needs ${exr_name})
  endif()
  target_link_libraries(hadal_static INTERFACE ${static_needs})
  set_target_properties(hadal_static PROPERTIES EXPORT_NAME static)
  add_library(hadal::static ALIAS hadal_static)
  list(APPEND libraries hadal_static)
endif()

foreach(library IN LISTS libraries)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME hadal LINKER_LANGUAGE C
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

if(NOT HADAL_IS_TOP_LEVEL)
  return()
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT hadal.1 hadal.bash
    COMMAND hadal --manual > hadal.1
    COMMAND hadal --completion > hadal.bash
    DEPENDS hadal)
  add_custom_target(hadal_manual ALL DEPENDS hadal.1 hadal.bash)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hadal.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hadal.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME hadal)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hadal)
install(TARGETS hadal)
install(TARGETS ${libraries} EXPORT hadal)
install(EXPORT hadal NAMESPACE hadal:: FILE hadal-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(hadal-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hadal-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/hadal TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
if(TARGET hadal-mpi)
  # Apart, so that the package does not depend on MPI.
  install(TARGETS hadal-mpi COMPONENT mpi)
endif()

# Paths from the file's own place let the prefix be chosen as late as the installation.
file(RELATIVE_PATH up_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
list(JOIN static_needs " " static_needs)
configure_file(${here}/hadal.pc.in hadal.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hadal.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
if(WIN32)
  include(${here}/windows/zip.cmake)
endif()
include(${here}/../python/python.cmake)
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};hadal;Unspecified;/")
set(CPACK_PACKAGE_CONTACT "The Hadal maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, fonts-dejavu-core, python3-numpy")
include(CPack)
