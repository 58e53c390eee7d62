using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>What an lvalue names: a register, an address, or some bits of the integer at an address.</summary>
internal sealed record LValue(Register? Register, Expr? Address, FieldLayout? Bits)
{
    public LValue(Register register)
        : this(register, null, null) { }

    public LValue(Expr address)
        : this(null, address, null) { }
}
