"""Bits of bad luck as the odds that they stand for."""


def odds(bits: float) -> str:
    """Such as `1 in 32` for 5 bits."""
    return f"1 in {round(2**bits, 1 if bits < 3 else 0):,.12g}" if bits < 30 else f"1 in 2^{bits:g}"


def setbacks(bits: float) -> str:
    """What a budget covers, as a plural noun."""
    if not bits:
        return "setbacks that are taken for granted"
    return f"setbacks with a combined chance of at least {odds(bits)}"
