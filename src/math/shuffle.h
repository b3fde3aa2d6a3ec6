#pragma once

/* A vector of the lanes with these numbers, counted through `a` and then `b`. `Indices` is a vector of whole
 * numbers that has their shape. */
#ifdef __clang__
#define SHUFFLE(Indices, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(Indices, a, b, ...) __builtin_shuffle(a, b, (Indices){__VA_ARGS__})
#endif
