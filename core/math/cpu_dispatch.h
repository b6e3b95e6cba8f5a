#pragma once

#include <cstdlib> // defines the glibc version macros

// INNERPATH_CPU_DISPATCH compiles a function for SSE2, AVX2 and AVX-512, and the loader picks one. That needs GCC
// and glibc 2.35 on x86-64. Under ThreadSanitizer the picking runs before the sanitizer does and crashes.
// Elsewhere the same loops are compiled once and call the scalar maths library.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && defined(__GLIBC__) &&                           \
    (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35) && !defined(__SANITIZE_THREAD__) && !defined(INNERPATH_PORTABLE)
#define INNERPATH_HAS_CPU_DISPATCH
#if __GNUC__ >= 12
#define INNERPATH_VECTOR_TARGETS "arch=x86-64-v3", "arch=x86-64-v4" // the first has fused multiply-adds too
#else
#define INNERPATH_VECTOR_TARGETS "avx2", "avx512f"
#endif
#define INNERPATH_CPU_DISPATCH __attribute__((target_clones("default", INNERPATH_VECTOR_TARGETS), flatten))
#else
#define INNERPATH_CPU_DISPATCH
#endif
