#pragma once
#include <exception>

namespace std {
class __described_error : public exception {
    const char *__what;
public:
    explicit __described_error(const char *what) : __what(strdup(what)) {}
    template <class C> explicit __described_error(const basic_string<C> &what) : __what(strdup(what.c_str())) {}
    const char *what() const noexcept override { return __what; }
};
#define __ERROR(name, base) struct name : base { \
    explicit name(const char *what) : base(what) {} \
    template <class C> explicit name(const basic_string<C> &what) : base(what.c_str()) {} };
__ERROR(logic_error, __described_error) __ERROR(runtime_error, __described_error)
__ERROR(domain_error, logic_error) __ERROR(invalid_argument, logic_error) __ERROR(length_error, logic_error)
__ERROR(out_of_range, logic_error) __ERROR(range_error, runtime_error) __ERROR(overflow_error, runtime_error)
__ERROR(underflow_error, runtime_error)
#undef __ERROR
inline void __check_index(long index, long size) { if (index < 0 || index >= size) throw out_of_range("at"); }
inline void __check_length(long size) { if (size < 0) throw length_error("size"); }
}
