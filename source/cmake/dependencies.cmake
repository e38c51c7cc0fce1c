# Defines maeig::dealii: deal.II, in the variant for the build type, with the libraries it brings.
# Both the build and the installed package read this file.

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "maeig needs deal.II 9.4 or later. Run ./quickstart.sh, or pass -DDEAL_II_DIR=PATH.")
endif()
foreach(feature MPI LAPACK P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "maeig needs a deal.II with DEAL_II_WITH_${feature} = ON; the one in "
                        "${DEAL_II_PATH} lacks it. Build it with that, or pass another DEAL_II_DIR.")
  endif()
endforeach()

# deal.II's flags for the processor, the language and the ABI, on which its headers depend. Its warnings,
# optimization, hardening and linker are not for its users to inherit.
function(maeig_inherit_flags target flags)
  separate_arguments(flags UNIX_COMMAND "${flags}")
  foreach(flag ${flags})
    if(flag MATCHES "^-std=.*\\+\\+(20|2a|23|2b)$")
      string(REGEX REPLACE "2a" "20" standard ${CMAKE_MATCH_1})
      string(REGEX REPLACE "2b" "23" standard ${standard})
      target_compile_features(${target} INTERFACE cxx_std_${standard})
    elseif(flag MATCHES "^-(stdlib=|fsanitize=|[fq]openmp$|pthread$)")
      target_compile_options(${target} INTERFACE $<$<COMPILE_LANGUAGE:CXX>:${flag}>)
      target_link_options(${target} INTERFACE ${flag})
    elseif(flag MATCHES "^-(m|x.|D|fabi|fopenmp-simd)" AND NOT flag MATCHES "FORTIFY")
      target_compile_options(${target} INTERFACE $<$<COMPILE_LANGUAGE:CXX>:${flag}>)
    endif()
  endforeach()
endfunction()

if(NOT TARGET maeig::dealii)
  if(NOT "RELEASE" IN_LIST DEAL_II_BUILD_TYPES
     OR (CMAKE_BUILD_TYPE STREQUAL "Debug" AND "DEBUG" IN_LIST DEAL_II_BUILD_TYPES))
    set(maeig_variant DEBUG)
  else()
    set(maeig_variant RELEASE)
  endif()
  if(NOT TARGET ${DEAL_II_TARGET_${maeig_variant}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()

  # From 9.5 on the variant's target is dealii::dealii_release or _debug, and brings the include directories
  # and definitions. dealii::dealii would add every flag, and no library in other build types.
  add_library(maeig::dealii INTERFACE IMPORTED GLOBAL)
  target_link_libraries(maeig::dealii INTERFACE ${DEAL_II_TARGET_${maeig_variant}})
  target_compile_features(maeig::dealii INTERFACE cxx_std_17)
  target_include_directories(maeig::dealii INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(maeig::dealii INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${maeig_variant}})
  maeig_inherit_flags(maeig::dealii "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${maeig_variant}}")
endif()
