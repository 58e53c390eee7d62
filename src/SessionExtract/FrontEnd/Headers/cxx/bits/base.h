/*
 * Small stand-ins for the standard library of C++. They are written to be analysed, not to be fast: each declares only
 * its own names, and their bodies are inlined where they are called.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <stdlib.h>

extern "C" {
/* Zeroed storage without an end, so that it need not move. Its owner starts with the pointer, a size and a capacity. */
void *__vector_storage(void *owner, long element_size);
void __vector_adopts(void *storage, void *owner);
/* If the condition holds, a real vector may move its elements here. */
void __vector_may_move(void *storage, bool condition);
void __fill_copies(void *first, long count, const void *value, long size);
/* No other thread gets between these two on the same object. */
void __enter_atomic(const volatile void *object);
void __leave_atomic(const volatile void *object);
/* Lists an assumption in the report. */
void __rely_on(const char *);
}

namespace std {
using ::size_t; using ::ptrdiff_t; using ::nullptr_t; using ::max_align_t;
template <class T> struct allocator;
template <class C> struct char_traits;
template <class C, class = char_traits<C>, class = allocator<C>> class basic_string;
typedef basic_string<char> string;
}
