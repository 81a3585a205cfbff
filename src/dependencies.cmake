# Defines daecert_dependencies: FLINT (3, or 2.9 with Arb and Calcium), GMP, Jansson and matio.

find_package(PkgConfig REQUIRED)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)

find_path(FLINT_INCLUDE_DIR flint/flint.h REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)

add_library(daecert_dependencies INTERFACE)
target_include_directories(daecert_dependencies SYSTEM INTERFACE ${FLINT_INCLUDE_DIR})

if(NOT EXISTS ${FLINT_INCLUDE_DIR}/flint/arb.h)
  find_library(CALCIUM_LIBRARY calcium REQUIRED)
  find_library(ARB_LIBRARY NAMES flint-arb arb REQUIRED)
  target_include_directories(daecert_dependencies SYSTEM INTERFACE ${FLINT_INCLUDE_DIR}/flint)
  target_link_libraries(daecert_dependencies INTERFACE ${CALCIUM_LIBRARY} ${ARB_LIBRARY})
endif()

target_link_libraries(daecert_dependencies INTERFACE ${FLINT_LIBRARY} ${MPFR_LIBRARY}
                      ${GMP_LIBRARY} PkgConfig::JANSSON PkgConfig::MATIO m)
