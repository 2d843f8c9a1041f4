"""The little number theory that lengths and orders need. The numbers are small."""

import math


def is_prime(n: int) -> bool:
    return n > 1 and all(n % i for i in range(2, math.isqrt(n) + 1))


def order_modulo(q: int, n: int) -> int:
    """The least i >= 1 with q^i = 1 modulo n, for q coprime to n."""
    return next(i for i in range(1, n + 1) if pow(q, i, n) == 1 % n)


def divisors(n: int) -> list[int]:
    """The divisors of n, in rising order."""
    return [d for d in range(1, n + 1) if n % d == 0]


def p_part(number: int, p: int) -> int:
    """The largest power of the prime p that divides a positive number."""
    return math.gcd(number, p ** number.bit_length())
