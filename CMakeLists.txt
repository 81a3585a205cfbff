cmake_minimum_required(VERSION 3.18)
project(daecert VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Proved structure and verified solutions of differential-algebraic equations")

option(DAECERT_TESTS "Build the Check suites" OFF)
option(DAECERT_WERROR "Treat compiler warnings as errors" OFF)
option(DAECERT_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_C_FLAGS_RELEASE "-O2" CACHE STRING "Flags of a release build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_XOPEN_SOURCE=700)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wvla
                    -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wwrite-strings -Wundef)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # GCC mistakes a pointer passed for one of FLINT's one-element array types for an overrun.
  add_compile_options(-Wno-stringop-overflow -Wno-stringop-overread)
endif()
if(DAECERT_WERROR)
  add_compile_options(-Werror)
endif()
if(DAECERT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

include(src/dependencies.cmake)

file(GLOB library_sources CONFIGURE_DEPENDS src/*/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/[^/]*$")
add_library(daecert ${library_sources})
add_library(daecert::daecert ALIAS daecert)
target_include_directories(daecert PUBLIC include PRIVATE src)
target_compile_definitions(daecert PRIVATE DC_VERSION="${PROJECT_VERSION}")
target_link_libraries(daecert PRIVATE daecert_dependencies)

# The command sees the public headers only.
file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(daecert_command ${command_sources})
set_target_properties(daecert_command PROPERTIES OUTPUT_NAME daecert)
target_link_libraries(daecert_command PRIVATE daecert)

add_executable(enclose examples/enclose.c)
target_link_libraries(enclose PRIVATE daecert::daecert)

if(DAECERT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
