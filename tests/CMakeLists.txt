find_package(GTest QUIET)
find_program(NUMDIFF numdiff)
set(PYTHON ${Python3_EXECUTABLE})
maeig_find(MUPARSER muParser.h muparser)
if(NOT (GTest_FOUND AND NUMDIFF AND PYTHON AND MAEIG_MUPARSER_FOUND))
  message(WARNING "No tests: they need GoogleTest, numdiff, Python, and muParser.h as a reference for "
                  "formulas. On Debian, ./quickstart.sh test installs them.")
  return()
endif()

set(environment
  MAEIG=$<TARGET_FILE:maeig> MAEIG_BUILD=${PROJECT_BINARY_DIR} MPIEXEC=${DEAL_II_MPIEXEC}
  MAEIG_HAS_GMSH=$<BOOL:${MAEIG_GMSH_FOUND}>
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  PYTHONDONTWRITEBYTECODE=1)

# A waiting rank yields its core, and beside a busy process of the same session it then hardly runs
# again. Linux shares the cores by sessions first, so each test gets its own, which ends with ctest.
find_program(SETPRIV setpriv)
find_program(SETSID setsid)
if(SETPRIV AND SETSID)
  set(in_own_session ${SETPRIV} --pdeathsig TERM ${SETSID} --wait)
endif()

function(maeig_test name label)
  add_test(NAME ${label}/${name} COMMAND ${in_own_session} ${ARGN})
  set_tests_properties(${label}/${name} PROPERTIES
    LABELS ${label} ENVIRONMENT "${environment}" TIMEOUT 1500 SKIP_RETURN_CODE 77)
endfunction()

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE maeig::maeig GTest::gtest ${MAEIG_MUPARSER_LIBRARY})
target_include_directories(unit_tests SYSTEM PRIVATE ${MAEIG_MUPARSER_INCLUDE_DIR} ${maeig_include_directories})
target_compile_definitions(unit_tests PRIVATE MAEIG_HAS_GMSH=$<BOOL:${MAEIG_GMSH_FOUND}>)
set_source_files_properties(unit/ranges.cc PROPERTIES
  COMPILE_OPTIONS "$<TARGET_PROPERTY:maeig_rounding,INTERFACE_COMPILE_OPTIONS>"
  COMPILE_DEFINITIONS "$<TARGET_PROPERTY:maeig_rounding,INTERFACE_COMPILE_DEFINITIONS>")
maeig_enable_warnings(unit_tests)
maeig_test(serial unit $<TARGET_FILE:unit_tests>)
maeig_test(unit.mpirun=3 long ${DEAL_II_MPIEXEC} -np 3 $<TARGET_FILE:unit_tests>)

# NAME.prm with NAME.output or NAME.mpirun=N.output, and with the first on N ranks if it has a line
# "# Also on N ranks". Unlike deal_ii_pickup_tests, this runs every time and compares to ten digits.
file(GLOB expected_outputs CONFIGURE_DEPENDS regression/*.output)
file(GLOB inputs CONFIGURE_DEPENDS regression/*.prm)
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${inputs} ${program_tests})
foreach(input ${inputs})
  file(STRINGS ${input} lines REGEX "^# Also on [0-9]+ ranks$" ENCODING UTF-8)
  foreach(line ${lines})
    string(REGEX MATCH "[0-9]+" ranks ${line})
    string(REGEX REPLACE "prm$" "mpirun=${ranks}.output" twin ${input})
    list(APPEND expected_outputs ${twin})
  endforeach()
endforeach()
foreach(expected ${expected_outputs})
  get_filename_component(name ${expected} NAME_WLE)
  maeig_test(${name} regression ${PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/regression/compare.py ${expected})
endforeach()

# The cases of a file that are marked @long are a test of their own.
foreach(file ${program_tests})
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE "test_" "" name ${name})
  file(STRINGS ${file} cases REGEX "^ *def test_" ENCODING UTF-8)
  file(STRINGS ${file} marks REGEX "^ *@long$" ENCODING UTF-8)
  list(LENGTH cases n_cases)
  list(LENGTH marks n_marks)
  if(n_cases GREATER n_marks)
    maeig_test(${name} program env LENGTH=quick ${PYTHON} ${file})
  endif()
  if(marks)
    maeig_test(${name} long env LENGTH=long ${PYTHON} ${file})
  endif()
endforeach()

add_executable(benchmark_kernels EXCLUDE_FROM_ALL benchmark/kernels.cc)
add_executable(benchmark_sweeps EXCLUDE_FROM_ALL benchmark/sweeps.cc benchmark/cgal_triangulation.cc)
target_include_directories(benchmark_sweeps SYSTEM PRIVATE ${maeig_include_directories})
target_link_libraries(benchmark_sweeps PRIVATE tbbmalloc)
set_source_files_properties(benchmark/cgal_triangulation.cc PROPERTIES
  COMPILE_DEFINITIONS "CGAL_DISABLE_GMP;CGAL_LINKED_WITH_TBB;CGAL=CGAL_with_threads")
add_executable(library_example EXCLUDE_FROM_ALL example/example.cc)
add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz/fuzz_readers.cc)
foreach(target benchmark_kernels benchmark_sweeps library_example fuzz_readers)
  target_link_libraries(${target} PRIVATE maeig::maeig)
  maeig_enable_warnings(${target})
endforeach()
