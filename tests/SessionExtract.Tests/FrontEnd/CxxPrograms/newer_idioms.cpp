#include "check.h"
#include <algorithm>
#include <deque>
#include <list>
#include <map>
#include <string_view>
#include <system_error>
#include <tuple>
#include <vector>
using namespace std;

struct Point { int x, y; };
template <class C> int digits(const C &all) { int n = 0; for (int x : all) n = 10 * n + x; return n; }

static void bindings()
{
    map<int, int> table{{2, 3}, {1, 4}};
    for (const auto &[key, value] : table) { note(key); note(value); }
    CHECK(taken() == 1423);
    const auto [x, y] = Point{5, 6};
    tuple<int, long> both(7, 8);
    const auto &[a, b] = both;
    CHECK(x == 5 && y == 6 && a == 7 && b == 8 && get<long>(both) == 8);
    map<int, vector<int>> rows;
    rows.emplace(piecewise_construct, forward_as_tuple(1), forward_as_tuple(2, 9));
    CHECK(digits(rows[1]) == 99);
}

static void sequences()
{
    vector<int> all{1, 1, 2, 3}, some{1, 3}, out(3), odd, even;
    CHECK(includes(all.begin(), all.end(), some.begin(), some.end()));
    CHECK(!includes(some.begin(), some.end(), all.begin(), all.end()));
    CHECK(unique_copy(all.begin(), all.end(), out.begin()) == out.end() && digits(out) == 123);
    partition_copy(all.begin(), all.end(), back_inserter(odd), back_inserter(even), [](int x) { return x % 2; });
    CHECK(digits(odd) == 113 && digits(even) == 2);
    deque<int> line{4, 5};
    line.insert(line.begin() + 1, some.begin(), some.end());
    CHECK(digits(line) == 4135);
    list<int> left{1, 3}, right{2};
    left.merge(right);
    CHECK(digits(left) == 123 && right.empty());
    string text = "ab";
    text += string_view("cdx", 2);
    CHECK(text == "abcd");
    try { throw system_error(5, generic_category(), "lost"); } catch (const system_error &e) { note(e.code().value()); }
    CHECK(taken() == 5);
}

static void run() { bindings(); sequences(); }
