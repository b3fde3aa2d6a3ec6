# The Python package: in the build folder, installed, and as a wheel.
if(NOT WIN32)
  set(HADAL_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the Python package is installed, within the prefix")
  set(HADAL_WHEEL_PLATFORM "" CACHE STRING "The wheel's platform tag, if it is not this system's")
  set(HADAL_WHEEL_FILES "" CACHE STRING "Further shared libraries, and folders of notices, for the wheel to hold")
endif()

file(GLOB python_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/hadal/*.py ${CMAKE_CURRENT_LIST_DIR}/hadal/py.typed)

# In each copy, library.txt gives the way to the library's folder.
set(built_package ${PROJECT_BINARY_DIR}/python/hadal)
file(WRITE ${built_package}/library.txt "../..\n")
add_custom_target(hadal_python ALL COMMAND ${CMAKE_COMMAND} -E copy_if_different ${python_files} ${built_package} VERBATIM)
add_dependencies(hadal_python hadal_shared)

if(WIN32)
  set(library_folder ${CMAKE_INSTALL_FULL_BINDIR})
  set(library_file $<TARGET_FILE:hadal_shared>)
else()
  set(library_folder ${CMAKE_INSTALL_FULL_LIBDIR})
  set(library_file $<TARGET_SONAME_FILE:hadal_shared>)
endif()
get_filename_component(installed_package ${HADAL_PYTHON_DIR}/hadal ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH way_to_library ${installed_package} ${library_folder})
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/library.txt "${way_to_library}\n")
install(FILES ${python_files} ${CMAKE_CURRENT_BINARY_DIR}/library.txt DESTINATION ${HADAL_PYTHON_DIR}/hadal)

# It runs where the build does, whatever the wheel is for.
find_program(HADAL_WHEEL_PYTHON NAMES python3 python HINTS /usr/bin NO_CMAKE_FIND_ROOT_PATH)
if(NOT HADAL_WHEEL_PYTHON)
  set(no_wheel "The wheel needs Python 3, which was not found")
elseif(CMAKE_CROSSCOMPILING AND NOT HADAL_WHEEL_PLATFORM)
  set(no_wheel "The wheel of a cross-build needs HADAL_WHEEL_PLATFORM, such as linux_aarch64")
endif()
if(no_wheel)
  add_custom_target(wheel COMMAND ${CMAKE_COMMAND} -E echo ${no_wheel} COMMAND ${CMAKE_COMMAND} -E false VERBATIM)
else()
  add_custom_target(wheel
    COMMAND ${HADAL_WHEEL_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/make_wheel.py --version=${PROJECT_VERSION}
            --summary=${PROJECT_DESCRIPTION} --platform=${HADAL_WHEEL_PLATFORM} --folder=${PROJECT_BINARY_DIR}
            ${library_file} ${HADAL_WHEEL_FILES}
    DEPENDS hadal_shared VERBATIM)
endif()
