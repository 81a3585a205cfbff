# Each file tests/FOLDER/NAME.c is one Check suite, run by CTest as FOLDER/NAME.

pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . ../src)
target_link_libraries(test_support PUBLIC daecert daecert_dependencies PkgConfig::CHECK)
target_compile_definitions(test_support PUBLIC PROJECT_ROOT="${PROJECT_SOURCE_DIR}"
                           COMMAND_PATH="$<TARGET_FILE:daecert_command>")

file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
list(FILTER suites EXCLUDE REGEX "^support/")
foreach(source ${suites})
  string(REGEX REPLACE "\\.c$" "" name ${source})
  string(REPLACE "/" "_" program ${name})
  add_executable(${program} ${source})
  target_link_libraries(${program} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${program})
endforeach()
