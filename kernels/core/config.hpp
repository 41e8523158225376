#pragma once

// Kernels compile for the host and, under nvcc, for the device.
#ifdef __CUDACC__
#define PDD_KERNEL __host__ __device__ inline
#define PDD_INLINE __host__ __device__ __forceinline__
#elif defined(PDD_TARGET)
// In the CPU's interpreter a kernel is one function, with all its loops and lambdas inlined.
#define PDD_KERNEL [[gnu::flatten, gnu::noinline]] inline
#ifdef __clang__  // whose flatten reaches one call deep
#define PDD_INLINE [[gnu::always_inline]] inline
#else  // GCC would not simplify such a function until it had copied it into each caller
#define PDD_INLINE inline
#endif
#else
#define PDD_KERNEL inline
#define PDD_INLINE [[gnu::always_inline]] inline
#endif

#if defined(__CUDA_ARCH__)
#define PDD_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define PDD_UNROLL
#else
#define PDD_UNROLL _Pragma("GCC unroll 16")
#endif

// For a loop that seldom runs, or is a small part of its kernel. In a GPU's interpreter, unrolling it would
// only add code. Kernels that are compiled for a model know its length.
#if defined(__CUDA_ARCH__) && !defined(__CUDACC_RTC__)
#define PDD_COLD_LOOP _Pragma("unroll 1")
#else
#define PDD_COLD_LOOP
#endif

// Each instruction set gets its own copy of the kernels in its own namespace. Otherwise the linker could
// pick an AVX-512 copy of an inline function for a caller that runs on any processor.
#ifndef PDD_TARGET
#define PDD_TARGET generic
#endif
