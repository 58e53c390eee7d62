#include "check.h"
#include <memory>

struct Top {
    int id;
    explicit Top(int id = 9) : id(id) { note(1); }
    Top(const Top &other) : id(other.id + 1) {}
    virtual ~Top() { note(1); }
    virtual int who() { return 1; }
    virtual int side() { return 1; }
};
struct Left : virtual Top {
    int left;
    Left() : Top(2), left(id) { note(2); }
    ~Left() { note(2); }
    int who() override { return 20 + left; }
};
struct Right : virtual Top {
    char right = 3;
    explicit Right(bool fails = false) : Top(3) { if (fails) throw 7; note(3); }
    ~Right() { note(3); }
    int side() override { return 30 + right; }
};
struct Bottom : Left, Right {
    long bottom = 4;
    explicit Bottom(bool fails = false) : Top(4), Right(fails) { note(4); }
    ~Bottom() { note(4); }
};

static void diamond()
{
    {
        Bottom b;
        CHECK(taken() == 1234 && b.id == 4 && b.left == 4 && b.right == 3 && b.bottom == 4);
        Left &l = b; Right *r = &b; Top *t = r;
        l.id = 5;
        CHECK(r->id == 5 && t == &l && t->who() == 24 && l.side() == 33 && r->who() == 24);
        CHECK(dynamic_cast<Bottom *>(t) == &b && dynamic_cast<Right *>(&l) == r);
        r = nullptr; t = r;
        CHECK(!t);
        Bottom copy = b;
        CHECK(copy.id == 6 && copy.who() == 24 && copy.bottom == 4);
    }
    CHECK(taken() == 43214321);
    { Left alone; CHECK(alone.id == 2 && alone.side() == 1 && !dynamic_cast<Right *>((Top *)&alone)); }
    CHECK(taken() == 1221);
    { std::unique_ptr<Right> owner(new Bottom); taken(); }
    CHECK(taken() == 4321);
    try { Bottom b(true); CHECK(false); } catch (int) {}
    CHECK(taken() == 1221);
}

struct Readable { virtual int read() = 0; virtual ~Readable() {} };
struct Writable { virtual void write(int) = 0; };
struct Stream : virtual Readable, virtual Writable { int echo(int x) { write(x); return read(); } };
struct Plain { int count = 1; };
struct Counted : virtual Plain { int next() { return ++count; } };
struct Cell : virtual Stream, Counted {
    int held = 0;
    int read() override { return held + next(); }
    void write(int x) override { held = x; }
};

static void interfaces()
{
    Cell cell;
    Stream &stream = cell;
    Readable *in = &stream;
    CHECK(stream.echo(10) == 12 && in->read() == 13 && cell.count == 3);
}

static void run()
{
    diamond();
    interfaces();
}
