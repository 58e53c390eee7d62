#include "check.h"
#include <typeinfo>
#include <utility>

namespace outer { namespace { int hidden = 4; } inline namespace v1 { int twice(int x) { return 2 * x; } } }
int twice(double) { return -1; }
int with_default(int a, int b = outer::hidden + 1) { return a + b; }
int &larger(int &a, int &b) { return a < b ? b : a; }
void bump(int &x) { ++x; }
int sum(const int (&all)[3]) { int s = 0; for (int x : all) s += x; return s; }
int second(int all[]) { auto p = all; auto get = [=] { return all[1] + p[0]; }; return get(); }
int apply(int (&f)(int), int g(int)) { return f(1) + g(2); }
enum class Colour : char { red, green = 5 };
template <class... T> int total(T... x) { return (0 + ... + x) + sizeof...(T); }
template <int N> int factorial() { if constexpr (N < 2) return 1; else return N * factorial<N - 1>(); }
template <class T> constexpr T three = T(3);
template <class T> int &counter() { static int n; return n; }
struct Point {
    int x = 1, y = x + 1;
    unsigned flag : 2;
    static const int limit = 9;
    static int made;
    static int zero() { return 0; }
    int dot(int k) const { return k * (x + y); }
    int &operator[](int i) { return i ? y : x; }
    explicit operator bool() const { return x; }
};
int Point::made = 7;
int next_number() { static int last = outer::twice(5); return ++last; }
long operator""_k(unsigned long long n) { return n * 1000; }
int early = next_number(), late = next_number();
const int &kept = outer::twice(21);

static void run()
{
    CHECK(outer::twice(2) == 4 && twice(2.0) == -1 && with_default(1) == 6 && 2_k == 2000);
    int a = 1, b = 2;
    larger(a, b) = 7;
    bump(a);
    CHECK(a == 2 && b == 7);
    (a += 1) *= 2;
    ++++b;
    (a > b ? a : b) = 0;
    CHECK(a == 6 && b == 0);
    const int &r = a + 1;
    int all[] = {1, 2, 3};
    CHECK(r == 7 && sum(all) == 6 && second(all) == 3 && apply(outer::twice, outer::twice) == 6);
    bool yes = a > b, no = !yes;
    CHECK(yes + yes == 2 && !no && (int)Colour::green == 5 && int() == 0 && int{4} == 4);
    CHECK(total(1, 2, 3) == 9 && factorial<4>() == 24 && three<long> == 3);
    counter<int>()++;
    CHECK(counter<int>() == 1 && counter<long>() == 0);
    CHECK(early == 11 && late == 12 && next_number() == 13 && kept == 42);

    Point p{}, q{5};
    p[1] = 3;
    CHECK(p.x == 1 && p.y == 3 && q.y == 6 && q.flag == 0 && p.limit + p.made + p.zero() == 16 && p);
    int Point::*field = &Point::y;
    int (Point::*method)(int) const = &Point::dot;
    CHECK(q.*field == 6 && (&q->*method)(2) == 22 && field != nullptr);
    auto [x, y, flag] = q;
    auto &[first, middle, last] = all;
    auto [left, right] = std::make_pair(1, 2L);
    middle = 9;
    CHECK(x == 5 && y == 6 && all[1] == 9 && left + right == 3);
    if (int n = a * 2; n > 5) CHECK(n == 12); else CHECK(false);
    switch (int n = a) { case 6: note(n); break; default: note(1); }
    while (int left_over = a -= 2) note(left_over);
    CHECK(taken() == 642);
    CHECK(typeid(int) == typeid(a) && typeid(int) != typeid(long));

    int total = 0, step = 2;
    auto add = [&total, step, scale = step * 5](int n) mutable { total += n * scale + step++; };
    add(1);
    add(1);
    auto generic = [&](auto v) { return [&] { return v + total; }(); };
    int (*plain)(int) = [](int n) { return n + 1; };
    CHECK(total == 25 && step == 2 && generic(1) == 26 && generic(2L) == 27 && plain(1) == 2);
    int *numbers = new int[4]{1, 2}, *one = new int(5), (*rows)[2] = new int[3][2]();
    CHECK(numbers[1] == 2 && numbers[3] == 0 && *one == 5 && rows[2][1] == 0);
    delete[] numbers;
    delete one;
}
