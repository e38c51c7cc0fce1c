cmake_minimum_required(VERSION 3.18)
project(maeig VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Monge-Ampere eigenpairs and Dirichlet problems on convex domains")

string(COMPARE EQUAL "${PROJECT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" MAEIG_IS_TOP_LEVEL)
option(MAEIG_BUILD_TESTS "Build the tests" ${MAEIG_IS_TOP_LEVEL})
option(MAEIG_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
option(MAEIG_WITH_GMSH "Use Gmsh, if it is found, for simplices and mesh files" ON)
option(MAEIG_WITH_PYTHON "Build the Python module, if Python and pybind11 are found" ${MAEIG_IS_TOP_LEVEL})
option(MAEIG_UNITY_BUILD "Compile each folder of the library as one file" ON)
if(MAEIG_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
  endif()
endif()

include(GNUInstallDirs)
include(source/cmake/dependencies.cmake)
include(source/cmake/libraries.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS source/*.cc)
list(FILTER library_sources EXCLUDE REGEX "/source/(front_ends/(program|python)|proof/check)/|${maeig_unused_sources}")
add_library(maeig_library STATIC ${library_sources} $<TARGET_OBJECTS:maeig_proof>)
add_library(maeig::maeig ALIAS maeig_library)
set_target_properties(maeig_library PROPERTIES
  OUTPUT_NAME maeig EXPORT_NAME maeig POSITION_INDEPENDENT_CODE ON)
target_include_directories(maeig_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(maeig_library SYSTEM PRIVATE ${maeig_include_directories})
target_link_libraries(maeig_library PUBLIC maeig::dealii PRIVATE ${maeig_libraries} ${CMAKE_DL_LIBS})
# CGAL then needs no library, and uses Boost for exact numbers.
set_source_files_properties(source/proof/bounds/upper_hull.cc source/input/bodies/cgal_readers.cc
  PROPERTIES COMPILE_DEFINITIONS CGAL_DISABLE_GMP)
# These need GMP's speed, so their CGAL has another name.
set_source_files_properties(source/base/exact_half_spaces.cc source/base/exact_predicates.cc PROPERTIES
  COMPILE_DEFINITIONS CGAL=CGAL_with_gmp)
# Otherwise its square roots are not vectorized.
set_source_files_properties(source/numerics/discretization/cell_kernel.cc PROPERTIES
  COMPILE_OPTIONS -fno-math-errno)
set_source_files_properties(source/base/version.cc PROPERTIES
  COMPILE_DEFINITIONS MAEIG_VERSION="${PROJECT_VERSION}")

# Reading deal.II's headers is most of the time that a file takes, in the compiler and the linter.
set_target_properties(maeig_library PROPERTIES UNITY_BUILD ${MAEIG_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
foreach(file ${library_sources})
  get_filename_component(folder ${file} DIRECTORY)
  get_filename_component(folder ${folder} NAME)
  string(REGEX REPLACE "^(gmsh|meshing)$" "shapes" folder ${folder})
  string(REGEX REPLACE "^support$" "convex" folder ${folder})
  string(REGEX REPLACE "^(common|library)$" "run" folder ${folder})
  # flag_matrices.cc instantiates members of a class that its neighbour instantiates whole.
  if(NOT file MATCHES "/([a-z]*_kernel.cc|flag_matrices.cc|exact_[a-z_]*s.cc|upper_hull.cc|joggled_hull.cc|cgal_readers.cc|version.cc)$")
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder})
  endif()
endforeach()

function(maeig_enable_warnings target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wno-psabi $<$<BOOL:${MAEIG_WARNINGS_AS_ERRORS}>:-Werror>)
  # GCC takes the parts of a unity file for headers, in which anonymous namespaces are suspect.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
maeig_enable_warnings(maeig_library)

# The check of proved bounds overrules the flags that would bend its rounding.
# Its CGAL has another name, or the linker might merge it with one that was compiled otherwise.
add_library(maeig_rounding INTERFACE)
target_compile_options(maeig_rounding INTERFACE -fno-fast-math -frounding-math -ffp-contract=off -fno-lto)
target_compile_definitions(maeig_rounding INTERFACE CGAL_DISABLE_GMP CGAL=CGAL_for_proofs)
target_include_directories(maeig_rounding INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(maeig_rounding SYSTEM INTERFACE ${maeig_include_directories} ${Boost_INCLUDE_DIRS})
file(GLOB proof_sources CONFIGURE_DEPENDS source/proof/check/*.cc)
add_library(maeig_proof OBJECT ${proof_sources})
target_link_libraries(maeig_proof PRIVATE maeig::dealii maeig_rounding)
set_target_properties(maeig_proof PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ${MAEIG_UNITY_BUILD})
maeig_enable_warnings(maeig_proof)

find_package(Threads REQUIRED)
file(GLOB program_sources CONFIGURE_DEPENDS source/front_ends/program/*.cc)
add_executable(maeig ${program_sources})
target_link_libraries(maeig PRIVATE maeig::maeig Boost::program_options Threads::Threads)
set_target_properties(maeig PROPERTIES UNITY_BUILD ${MAEIG_UNITY_BUILD})
maeig_enable_warnings(maeig)
configure_file(source/scripts/maeig-plot maeig-plot COPYONLY)
configure_file(source/scripts/maeig-check maeig-check COPYONLY)
include(source/cmake/python.cmake)

if(MAEIG_IS_TOP_LEVEL)
  include(source/cmake/install.cmake)
endif()
if(MAEIG_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
