#include "check.h"
#include <new>
#include <utility>

// Construction notes its digit, a copy 7, a move 8 and destruction 9 and then the digit.
struct Loud {
    int id;
    Loud(int id = 1) : id(id) { note(id); }
    Loud(const Loud &other) : id(other.id) { note(7); }
    Loud(Loud &&other) : id(other.id) { note(8); }
    Loud &operator=(const Loud &other) { id = other.id; note(6); return *this; }
    ~Loud() { note(9); note(id); }
};
struct Whole : Loud {
    int plain = 4;
    Loud part{3}, pair[2];
    Whole() : Loud(2) {}
    Whole(int) : Whole() { note(5); }
};
struct Heir : Loud { using Loud::Loud; };
struct Mixed { union { int whole; char bytes[4]; }; int &other; Mixed(int &o) : whole(3), other(o) {} };
struct Aggregate { Loud first; int n; Loud rest[2]; };
Loud made() { return Loud(2); }
Loud named() { Loud result(3); result.id = 4; return result; }
Loud either(bool which) { Loud a(1), b(2); if (which) return a; return b; }
int by_value(Loud x) { return x.id; }
int early_return(bool now) { Loud a(1); if (now) return a.id; Loud b(2); return 0; }

static void run()
{
    { Loud a(1), b = made(); }
    CHECK(taken() == 129291);
    { Loud c = named(); }
    CHECK(taken() == 394);
    either(true);
    CHECK(taken() == 128929191);
    note(by_value(Loud(3)) + 1);
    CHECK(taken() == 3493);
    { const Loud &kept = made(); note(5); }
    CHECK(taken() == 2592);
    for (int i = 0; i < 2; i++) note(i && Loud(3).id ? 4 : 5);
    CHECK(taken() == 53493);
    for (int i = 1; i < 4; i++) { Loud each(i); if (i == 1) continue; break; }
    CHECK(taken() == 191292);
    CHECK(early_return(true) == 1 && taken() == 191);
    { Loud a(1); { Loud b(2); goto out; } out: note(5); }
    CHECK(taken() == 1292591);
    { Whole w(0); }
    CHECK(taken() == 2311591919392);
    { Whole w; taken(); Whole copy = w; CHECK(taken() == 7777 && copy.plain == 4); copy = w; CHECK(taken() == 6666); }
    taken();
    { Heir h(4); }
    CHECK(taken() == 494);
    { Aggregate all{2, 5, {3}}; CHECK(all.n == 5); }
    CHECK(taken() == 231919392);
    Loud *many = new Loud[2]{2};
    delete[] many;
    CHECK(taken() == 219192);
    alignas(Loud) char room[sizeof(Loud)];
    (new (room) Loud(3))->~Loud();
    CHECK(taken() == 393);
    { Loud a(2); auto held = [a] { return a.id; }; note(held()); }
    CHECK(taken() == 2729292);
    { Loud a(1), b = taken() ? Loud(2) : Loud(3), c = std::move(a); }
    CHECK(taken() == 28919291);
    int n = 1;
    Mixed m(n), same = m;
    same.other++;
    CHECK(same.whole == 3 && n == 2);
}
