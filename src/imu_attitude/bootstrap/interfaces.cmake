# The CMakeLists.txt of an interface package built on the ROS 2 wheels. tf2_msgs.py sets the variables.
cmake_minimum_required(VERSION 3.22)
project(${NAME} C CXX)
set(CMAKE_CXX_STANDARD 17)
set(BUILD_TESTING OFF CACHE BOOL "")
# The prefix is a virtual environment, not a workspace: it gets no setup.bash.
set(AMENT_CMAKE_ENVIRONMENT_GENERATION OFF CACHE BOOL "")

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(${DEPENDENCY} REQUIRED)

# The wheels name the Python and numpy headers of the machine that built them. Use this machine's.
get_directory_property(imported IMPORTED_TARGETS)
foreach(target IN LISTS imported)
  get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  if(folders MATCHES "/opt/python/")
    list(FILTER folders EXCLUDE REGEX "^/opt/python/")
    list(APPEND folders ${HEADERS})
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folders}")
  endif()
endforeach()

rosidl_generate_interfaces(${NAME} ${DEFINITIONS} DEPENDENCIES ${DEPENDENCY})
ament_package()
