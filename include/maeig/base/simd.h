#pragma once

/// A kernel is compiled once per instruction set and picked at run time, which keeps the binary
/// portable. Its helpers must be inlined to be compiled for that of their caller.
namespace maeig::simd
{
template <typename Number, int bytes>
struct Register
{
  using Pack [[gnu::vector_size(bytes)]] = Number;
};

#ifdef __x86_64__
template <typename Kernel, typename... Arguments>
[[gnu::target("avx512f"), gnu::flatten]] void run_with_avx512(const Arguments &...arguments)
{
  Kernel::run(arguments...);
}

template <typename Kernel, typename... Arguments>
[[gnu::target("avx2,fma"), gnu::flatten]] void run_with_avx2(const Arguments &...arguments)
{
  Kernel::run(arguments...);
}
#endif

/// Runs Kernel<bytes of a register>.
template <template <int> typename Kernel, typename... Arguments>
void run_fastest(const Arguments &...arguments)
{
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f"))
    return run_with_avx512<Kernel<64>>(arguments...);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return run_with_avx2<Kernel<32>>(arguments...);
#endif
  Kernel<16>::run(arguments...);
}
} // namespace maeig::simd
