add_executable(benchmark_kernels EXCLUDE_FROM_ALL benchmark/kernels.cc)
target_link_libraries(benchmark_kernels PRIVATE maeig::maeig)
