# What a build for Windows adds: the program's icon, the DLLs that it needs, and a zip that has all in one folder.
enable_language(RC)
configure_file(${here}/windows/hadal.rc.in hadal.rc @ONLY)
target_sources(hadal PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/hadal.rc)

list(GET CMAKE_FIND_ROOT_PATH 0 dependencies)
file(GLOB dlls ${dependencies}/bin/*.dll)
foreach(name libgcc_s_seh-1 libgomp-1 libwinpthread-1)
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=${name}.dll OUTPUT_VARIABLE dll OUTPUT_STRIP_TRAILING_WHITESPACE)
  list(APPEND dlls ${dll})
endforeach()
find_file(HADAL_FONT DejaVuSans.ttf PATHS /usr/share/fonts/truetype/dejavu NO_CMAKE_FIND_ROOT_PATH REQUIRED)

# Windows looks for a DLL beside the program.
file(COPY ${dlls} ${HADAL_FONT} DESTINATION ${PROJECT_BINARY_DIR})
list(TRANSFORM dlls REPLACE "^.*/" ${PROJECT_BINARY_DIR}/)
execute_process(COMMAND ${CMAKE_STRIP} ${dlls})
file(COPY ${dlls} ${HADAL_FONT} DESTINATION ${PROJECT_BINARY_DIR}/tests)

set(notices ${CMAKE_CURRENT_BINARY_DIR}/notices)
file(COPY ${dependencies}/notices/ DESTINATION ${notices} PATTERN cmocka* EXCLUDE)
foreach(package gcc-mingw-w64-base mingw-w64-common fonts-dejavu-core)
  configure_file(/usr/share/doc/${package}/copyright ${notices}/${package}.txt COPYONLY)
endforeach()
# Debian's notices refer to these.
foreach(licence GPL-2 GPL-3 LGPL-2.1 LGPL-3 Apache-2.0)
  configure_file(/usr/share/common-licenses/${licence} ${notices}/${licence}.txt COPYONLY)
endforeach()

list(FILTER dlls EXCLUDE REGEX cmocka)
install(FILES ${dlls} ${HADAL_FONT} ${here}/windows/README.txt DESTINATION .)
install(DIRECTORY ${notices} DESTINATION .)

list(FILTER dlls EXCLUDE REGEX microhttpd)
set(HADAL_WHEEL_PLATFORM win_amd64)
set(HADAL_WHEEL_FILES ${dlls} ${HADAL_FONT} ${notices})
set(HADAL_PYTHON_DIR python)

set(CPACK_GENERATOR ZIP)
set(CPACK_PACKAGE_FILE_NAME hadal-${PROJECT_VERSION}-windows-x86-64)
