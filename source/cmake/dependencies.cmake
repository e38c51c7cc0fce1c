# Defines maeig::dealii: deal.II, in the variant for the build type, with the libraries it brings.
# Both the build and the installed package read this file.

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "maeig needs deal.II 9.4. Run ./quickstart.sh, or pass -DDEAL_II_DIR=PATH.")
endif()
foreach(feature MPI LAPACK P4EST TRILINOS CGAL GMSH MUPARSER UMFPACK)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "maeig needs a deal.II with DEAL_II_WITH_${feature} = ON; "
                        "the one in ${DEAL_II_PATH} lacks it.")
  endif()
endforeach()

if(NOT TARGET maeig::dealii)
  if(NOT TARGET ${DEAL_II_TARGET_RELEASE})
    include(${DEAL_II_TARGET_CONFIG})
  endif()
  if(CMAKE_BUILD_TYPE STREQUAL "Debug")
    set(maeig_variant DEBUG)
  else()
    set(maeig_variant RELEASE)
  endif()
  # Not left as a target, which other directories of a parent project would not see.
  get_target_property(maeig_dealii_file ${DEAL_II_TARGET_${maeig_variant}} LOCATION)
  get_target_property(maeig_dealii_links ${DEAL_II_TARGET_${maeig_variant}} INTERFACE_LINK_LIBRARIES)
  find_library(MAEIG_MUMPS_LIBRARY dmumps REQUIRED)

  add_library(maeig::dealii INTERFACE IMPORTED GLOBAL)
  target_compile_features(maeig::dealii INTERFACE cxx_std_17)
  target_include_directories(maeig::dealii INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(maeig::dealii INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${maeig_variant}})
  target_link_libraries(maeig::dealii INTERFACE
    ${maeig_dealii_file} ${maeig_dealii_links} ${MAEIG_MUMPS_LIBRARY})
endif()
