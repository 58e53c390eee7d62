#include "check.h"
#include <algorithm>
#include <array>
#include <deque>
#include <list>
#include <map>
#include <numeric>
#include <queue>
#include <set>
#include <stack>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>
using namespace std;

template <class C> long digits(const C &all) { for (int x : all) note(x); return taken(); }

static void run()
{
    vector<int> v(3, 1), empty;
    v.push_back(4);
    v.insert(v.begin() + 1, {2, 3});
    v.erase(v.begin());
    CHECK(digits(v) == 23114 && v.size() == 5 && empty.empty() && v.back() == 4);
    vector<int> w = v;
    sort(w.begin(), w.end(), greater<int>());
    w.erase(unique(w.begin(), w.end()), w.end());
    w.resize(6, 7);
    CHECK(digits(w) == 432177 && v != w && accumulate(v.begin(), v.end(), 0) == 11);
    w = std::move(v);
    reverse(w.begin(), w.end());
    CHECK(digits(w) == 41132 && *max_element(w.begin(), w.end()) == 4 && count(w.begin(), w.end(), 1) == 2);
    w.erase(remove_if(w.begin(), w.end(), [](int x) { return x == 1; }), w.end());
    transform(w.rbegin(), w.rend(), back_inserter(empty), [](int x) { return x + 1; });
    partial_sum(w.begin(), w.end(), w.begin());
    CHECK(digits(empty) == 345 && digits(w) == 479 && find(w.begin(), w.end(), 7) - w.begin() == 1);
    vector<vector<int>> grid(2, vector<int>(3));
    grid[1][2] = 5;
    grid.emplace_back(1, 8);
    auto copied = grid;
    swap(grid[0], grid[2]);
    CHECK(digits(copied[1]) == 5 && digits(grid[0]) == 8 && copied[0].size() == 3 && max({1, 5, 2}) == 5);
    array<int, 3> a{{1, 2}};
    auto [x, y, z] = a;
    a.fill(6);
    CHECK(x + y + z == 3 && digits(a) == 666);

    map<int, vector<int>> m;
    m[5].push_back(1);
    m[2].push_back(2);
    m[5].push_back(3);
    m.insert({3, {4}});
    for (auto &[key, values] : m) { note(key); note(values.size()); }
    CHECK(taken() == 213152 && m.count(3) && m.find(4) == m.end() && m.rbegin()->first == 5 && m.erase(3) == 1);
    map<string, int> named{{"b", 2}, {"a", 1}};
    CHECK(named.begin()->second == 1 && named.at("b") == 2 && named["c"] == 0 && named.size() == 3);
    set<int> s{3, 1, 2};
    multiset<int> repeats{2, 1, 2};
    CHECK(!s.insert(1).second && digits(s) == 123 && *s.upper_bound(1) == 2 && digits(repeats) == 122);
    unordered_map<int, int> u;
    unordered_set<string> words{"x"};
    u[1]++;
    u[1]++;
    CHECK(u[1] == 2 && u.size() == 1 && words.count("x"));

    deque<int> d{2};
    d.push_front(1);
    d.push_back(3);
    list<int> l(d.begin(), d.end());
    l.pop_front();
    l.push_front(7);
    queue<int> q;
    stack<int> pile;
    priority_queue<int> best;
    for (int each : l) { q.push(each); pile.push(each); best.push(each); }
    q.pop();
    best.pop();
    CHECK(digits(d) == 123 && digits(l) == 723 && q.front() == 2 && pile.top() == 3 && best.top() == 3);
}
