"""Check the certificates of symcradle: python check.py DIRECTORY

The certificate of one identity may take the place of the directory.
The exit status is 0 if all are accepted, 1 if one is rejected, and 2 if the path cannot be read.
It needs Python 3.11 or later and nothing else. It is generated from symcradle/checker.
"""

import ast
import hashlib
import hmac
import json
import os
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache, reduce
from itertools import count, filterfalse, groupby, islice, pairwise
from math import ceil, floor, gcd, inf, isqrt, lcm, prod
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, NamedTuple, NoReturn, Protocol, Self, TypeGuard, TypeVar, final
from weakref import WeakValueDictionary

# --------------------------------------------------------------------------------------------------------
# What format 1 asks of a certificate: each theorem's statement, and the obligations that its proof needs.
#
# This table is part of the format. To change a line of it is to reject certificates that users have saved.

# The closed forms that certificates supply. Those named free_ are the forms for a = 0.
FORMS = """b(n) u(n) A(n) C(n) eigenvalue(n) frequency(n) weight(n) weight_even(s) weight_odd(s) polynomial(n)
mass(i) spring(i) wall() F(i) gamma(i) gamma_ratio(i) revival_first(ell) revival_last(ell)
revival_momentum(ell) free_frequency(n) free_mass(i) free_spring(i) free_revival_first(ell)
free_revival_last(ell) free_revival_momentum(ell)"""

# Abbreviations. A line that starts with a space continues the line before.
DEFINITIONS = """
L(n, v0, v1, v2) = b(n)*v1 - C(n)*v0 - A(n)*v2
phi(k, n) = rf(-n, k)*rf(n - N, k)
G(n) = rf(c - a - j, n)/rf(a - c - h + 1, n)
g(n) = G(n)*((j - n)/j if e == 1 else 1)*((1 - alpha)/alpha if n > j else 1)
psi(k, n) = g(n)*phi(k, n) if 0 <= n <= N else 0
beta(k) = omega**2*k*(j - k + 1)*(a + c + k - 1)*(a - c - h + k)
zeta(k) = omega**2*k*(h - k)*(a + c + k - 1)*(c - a - j - 1 + k)
X(s, n) = series([-s, s + 2*a, -n, n - N], [-j, a + c, a - c - h + 1], s)
Y(s, n) = series([-s, s + 2*c, -n, n - N], [1 - h, a + c, c - a - j], s)
Pi(n) = omega**(2*n)*(2*alpha if n > j else 1)*rf(-N, n)*rf(a + c, n)*rf(a - c - j + e, n)
 /(4**n*rf((e - N)/2, n))
S(n) = series([-n, n - N, a - x, a + x], [-j, a + c, a - c - h + 1], min(n, N - n))
Q(m) = series([-m, m + 1 + e, a + j + 1 - x, a + j + 1 + x], [j + 2, a + c + j + 1, a - c + 1 + e], m)
q(m) = (-omega**2)**(j + 1)*omega**(2*m)*rf(a - x, j + 1)*rf(a + x, j + 1)
 *rf(j + 2, m)*rf(a + c + j + 1, m)*rf(a - c + 1 + e, m)/rf(m + 1 + e, m)
T(n, k) = 0 if n < 0 or k < 0 else Pi(n)*term(S(n), k) if k <= j
 else q(n - j - 1)*term(Q(n - j - 1), k - j - 1) if n > j else 0
Delta(n, k) = T(n + 1, k) + (b(n) - omega**2*(a + k)**2)*T(n, k) + u(n)*T(n - 1, k)
Theta(n, k) = omega**2*(x - a - k)*(x + a + k)*T(n, k)
kappa() = Pi(j)*rf(-h, j)/((-omega**2)**j*rf(1, j)*rf(a + c, j)*rf(a - c - h + 1, j))
Omega(s, p, q, m, k) = (-1)**s*omega**(2*N)*rf(1, s)*rf(s + 2*p, s)*rf(1, m - s)*rf(2*s + 2*p + 1, m - s)
 *rf(q - p - s, k)*rf(s + p + q, k)
xi(s) = (-1)**N*alpha*weight_even(s)*Omega(s, a, c, j, h)/((1 - alpha)*Pi(N))
eta(s) = -(-1)**N*weight_odd(s)*Omega(s, c, a, h - 1, j + 1)/Pi(N)
f(k, i) = term(F(i), k) if k >= 0 and 0 <= i <= N else 0
sigma(k, i) = omega**2*(k + a)**2*f(k, i)
binomial(p, q) = rf(p - q + 1, q)/rf(1, q)
B(i) = m0*binomial(N, i)**2/binomial(2*N, 2*i)
Lambda(i) = m0*(omega/2)**2*N**2*binomial(N - 1, i - 1)**2/binomial(2*N, 2*i - 1)
y(n) = arbitrary(y, n)
E(n) = arbitrary(E, n)
H(n) = arbitrary(H, n)
v(n) = y(n + 1) - E(n)*y(n)
epsilon(n) = y(n + 1) - (x + E(n) + H(n))*y(n) + E(n - 1)*H(n)*y(n - 1)
"""

# A theorem has the lines "theorem", "states", "uses" and "lemmas", then "name: claim | where" for each
# obligation. A name that ends in @n stands for five obligations, one for each of the PLACES of n.
PLACES = {
    "N = 1": "N == 1",
    "N = 2": "N == 2",
    "ends": "N > 2 and ({0} == 0 or {0} == N)",
    "centre": "N > 2 and j <= {0} <= h",
    "elsewhere": "N > 2 and {0} != 0 and {0} != N and ({0} < j or {0} > h)",
}
TABLE = """
theorem factorisation
states b(n) = A(n) + C(n) + omega**2*a**2; u(n) = A(n - 1)*C(n); A(n - 1) > 0; C(n) > 0; (117)-(120)
denominators: defined(A(n), C(n), b(n), u(n)) | 0 <= n <= N
diagonal @n: b(n) == A(n) + C(n) + omega**2*a**2 | 0 <= n <= N
off-diagonal @n: u(n) == A(n - 1)*C(n) | 1 <= n <= N
ends: A(N) == 0 and C(0) == 0 and u(0) == 0 | N >= 1
signs: A(n - 1) > 0 and C(n) > 0 | 1 <= n <= N
deformed A: A(n) == A(n, alpha=1/2)*(2*alpha if n == j else 1) | 0 <= n <= N
deformed C: C(n) == C(n, alpha=1/2)*(2 - 2*alpha if n == h else 1) | 0 <= n <= N
printed 117: b(n) == omega**2*(a*(a + j) + c*(c + j) + n*(N - n))/2 | e == 0 and alpha == 1/2 and 0 <= n <= N
printed 118: u(n) == omega**4*n*(N + 1 - n)*(N - n + a + c)*(n - 1 + a + c)*((n - j - 1)**2 - (a - c)**2)
 /(4*(N - 2*n)*(N - 2*n + 2)) | e == 0 and alpha == 1/2 and 1 <= n <= N
printed 119: b(n) == omega**2*(N - n)*(n + a + c)*(n + a - c - j + 1)/(2*(2*n + 1 - N))
 + omega**2*n*(N - n + a + c)*(n - j - 1 + c - a)/(2*(2*n - 1 - N)) + omega**2*a**2
 | e == 1 and alpha == 1/2 and 0 <= n <= N
printed 120: u(n) == omega**4*n*(N + 1 - n)*(a + c + n - 1)*(a - c + j - n + 1)*(c - a + j - n)
 *(a + c + N - n)/(4*(N - 2*n + 1)**2) | e == 1 and alpha == 1/2 and 1 <= n <= N
printed 47 and 62: A(n) == omega**2*(N - n)*(n + c)*(n - c - j + e)/(2*(2*n + e - N))
 | a == 0 and alpha == 1/2 and 0 <= n <= N
printed 48: C(n) == omega**2*n*(N - n + c)*(n - j - 1 + c)/(2*(2*n - N))
 | e == 0 and a == 0 and alpha == 1/2 and 0 <= n <= N

theorem persymmetry
states J is persymmetric iff alpha = 1/2; prod A(n - 1)/C(n) = alpha/(1 - alpha)
uses factorisation
diagonal: b(n) == b(N - n) | alpha == 1/2 and 0 <= n <= N
off-diagonal: u(n) == u(N + 1 - n) | alpha == 1/2 and 1 <= n <= N
factors: A(n) == C(N - n)*(alpha/(1 - alpha) if n == j else 1) | 0 <= n <= N
broken for N odd: b(h) - b(j) == 2*(1 - 2*alpha)*A(j, alpha=1/2) and (1 - 2*alpha)*A(j, alpha=1/2) != 0
 | e == 0 and alpha != 1/2
broken for N even: u(j) != u(j + 1) | e == 1 and alpha != 1/2

theorem spectrum
states spectrum(J) = eigenvalue(0..N), increasing; eigenvalue(n) = frequency(n)**2; (27), (28)
uses factorisation
lemmas similarity triangular_basis
even points: eigenvalue(2*s) == omega**2*(s + a)**2 | 0 <= s <= j
odd points: eigenvalue(2*s + 1) == omega**2*(s + c)**2 | 0 <= s < h
order after even: eigenvalue(2*s + 1) - eigenvalue(2*s) == omega**2*(c - a)*(2*s + a + c)
 and omega**2*(c - a)*(2*s + a + c) > 0 | 0 <= s < h
order after odd: eigenvalue(2*s) - eigenvalue(2*s - 1) == omega**2*(a + 1 - c)*(2*s - 1 + a + c)
 and omega**2*(a + 1 - c)*(2*s - 1 + a + c) > 0 | 1 <= s <= j
even frequencies: frequency(2*s) == omega*abs(s + a) and frequency(2*s, a=0) == free_frequency(2*s)
 | 0 <= s <= j
odd frequencies: frequency(2*s + 1) == omega*(s + c) and frequency(2*s + 1) == free_frequency(2*s + 1)
 | 0 <= s < h
denominators: defined(g(n)) | 0 <= n <= N
even action @n: L(n, phi(k, n - 1), phi(k, n), phi(k, n + 1))
 == eigenvalue(2*k)*phi(k, n) + (beta(k)*phi(k - 1, n) if k > 0 else 0) | 0 <= n <= N and 0 <= k <= j
odd action @n: L(n, psi(k, n - 1), psi(k, n), psi(k, n + 1))
 == eigenvalue(2*k + 1)*psi(k, n) + (zeta(k)*psi(k - 1, n) if k > 0 else 0) | 0 <= n <= N and 0 <= k < h
triangle: phi(k, n) == 0 and psi(k, n) == 0 | 0 <= n < k <= j
even pivots: phi(k, k) != 0 | 0 <= k <= j
odd pivots: psi(k, k) != 0 | 0 <= k < h

theorem eigenvectors
states L X(s) = eigenvalue(2*s) X(s); L g Y(s) = eigenvalue(2*s + 1) g Y(s); (20), (71), (72)
uses factorisation persymmetry spectrum
lemmas induction similarity triangular_basis spectral_data projectors
denominators: defined(X(s, n)) and (s == h or defined(Y(s, n))) | 0 <= s <= j and 0 <= n <= N
even terms: term(X(s, n), k)*phi(k, k) == term(X(s, k), k)*phi(k, n) | 0 <= k <= s <= j and 0 <= n <= N
odd terms: term(Y(s, n), k)*phi(k, k) == term(Y(s, k), k)*phi(k, n) | 0 <= k <= s < h and 0 <= n <= N
even coefficients: beta(k + 1)*term(X(s, k + 1), k + 1)/phi(k + 1, k + 1)
 == (eigenvalue(2*s) - eigenvalue(2*k))*term(X(s, k), k)/phi(k, k) | 0 <= k < s <= j
odd coefficients: zeta(k + 1)*term(Y(s, k + 1), k + 1)/phi(k + 1, k + 1)
 == (eigenvalue(2*s + 1) - eigenvalue(2*k + 1))*term(Y(s, k), k)/phi(k, k) | 0 <= k < s < h
first entries: X(s, 0) == 1 and (s == h or g(0)*Y(s, 0) == 1) | 0 <= s <= j
mirror of the basis: phi(k, N - n) == phi(k, n) | 0 <= k <= j and 0 <= n <= N
mirror step: G(n + 1)/G(N - n - 1) == G(n)/G(N - n) | 0 <= n < N
mirror base: G(j)/G(h) == (-1)**N | N >= 1
mirror of g: g(N - n)/G(N - n) == -(-1)**N*(1 - alpha)/alpha*g(n)/G(n) | 0 <= n <= j
centre: g(j) == 0 | e == 1

theorem polynomials
states polynomial(n) = det(x**2 - J[0..n-1]); (26); (41) with (-1)**i
uses factorisation spectrum
lemmas induction telescoping spectral_data
two series: polynomial(n, x=omega*x) == Pi(n)*S(n) + (q(n - j - 1)*Q(n - j - 1) if n > j else 0)
 | 0 <= n <= N
start: polynomial(0, x=omega*x) == 1 | N >= 1
first tail: last(S(n)) <= j and (k <= last(S(n)) or T(n, k) == 0) | 0 <= n <= N and 0 <= k <= j
second tail: T(n, k) == 0 | 0 <= n < k <= N and k > j
first series @n: Delta(n, k) == Theta(n, k - 1) | 0 <= n < N and 0 <= k <= j
second series: Delta(n, k) == Theta(n, k - 1) | 0 <= n < N and j + 1 < k <= N
junction: Delta(n, j + 1) == Theta(n, j) | 0 <= n < N and (n < j or n > h)
junction at the centre: kappa()*Delta(n, j + 1) == Theta(n, j) | j <= n <= h and n < N
constant step: kappa(N=N + 2) == kappa() | N >= 1
constant for N = 1: kappa() == 1 | N == 1
constant for N = 2: kappa() == 1 | N == 2

theorem weights
states U[n, 0]**2 = weight(n); sum weight(n) P(i) P(k) = delta[i, k] u(1)...u(i)
uses factorisation persymmetry spectrum eigenvectors
lemmas induction spectral_data
even modes: weight(2*s) == weight_even(s) | 0 <= s <= j
odd modes: weight(2*s + 1) == weight_odd(s) | 0 <= s < h
product base: Pi(0) == 1 | N >= 1
product step: Pi(n + 1) == -A(n)*Pi(n) | 0 <= n < N
even step in s: xi(s + 1) == xi(s) | 0 <= s < j
odd step in s: eta(s + 1) == eta(s) | 0 <= s < h - 1
step in N: xi(0, N=N + 2) == xi(0) and eta(0, N=N + 2) == eta(0) | N >= 1
base for N = 1: xi(0) == 1 and eta(0) == 1 | N == 1
base for N = 2: xi(0) == 1 and eta(0) == 1 | N == 2

theorem deformation
states J = V J(alpha=1/2) V; (85)-(89) with the signs of (86), (87) exchanged; (98), (99)
uses factorisation persymmetry eigenvectors
lemmas reflection
diagonal: b(n) == b(n, alpha=1/2) | 0 <= n <= N and (e == 1 or n < j or n > h)
off-diagonal: u(n) == u(n, alpha=1/2) | 1 <= n <= N and (n < h or n > j + 1)
root: u(h) == A(j)**2 and A(j) > 0 | e == 0 and alpha == 1/2
centre for N odd: u(h) == 4*alpha*(1 - alpha)*u(h, alpha=1/2)
 and b(j) == b(j, alpha=1/2) - (1 - 2*alpha)*A(j, alpha=1/2)
 and b(h) == b(j, alpha=1/2) + (1 - 2*alpha)*A(j, alpha=1/2) | e == 0
centre for N even: u(j) == 2*(1 - alpha)*u(j, alpha=1/2) and u(j + 1) == 2*alpha*u(j, alpha=1/2) | e == 1

theorem free_chain
states free_mass, free_spring solve (8), (9) with free ends; (49)-(53), (63), (64)
uses factorisation
lemmas induction chain
denominators: defined(free_spring(i)) and (i > N or free_mass(i) != 0) | a == 0 and 0 <= i <= N + 1
ends: free_mass(0) == m0 and free_spring(0) == 0 and free_spring(N + 1) == 0 | a == 0
diagonal @i: free_spring(i) + free_spring(i + 1) == b(i)*free_mass(i) | a == 0 and 0 <= i <= N
off-diagonal: free_spring(i)**2 == u(i)*free_mass(i - 1)*free_mass(i) | a == 0 and 1 <= i <= N
springs: free_spring(i) == A(i - 1)*free_mass(i - 1) | a == 0 and 1 <= i <= N
signs: free_mass(i) > 0 and (i == 0 or free_spring(i) > 0) | a == 0 and 0 <= i <= N
printed 52 and 63: free_mass(i) == m0*rf(-N, i)*rf(c, i)*rf(e - j - c, i)*((N - 2*i)/N if e == 0 else 1)
 /(rf(1, i)*rf(1 - N - c, i)*rf(c - j, i)) | a == 0 and alpha == 1/2 and 0 <= i <= N
printed 53 and 64: free_spring(i) == omega**2*i*(N - i + c)*(i - j - 1 + c)/(2*(2*i - e - N))*free_mass(i)
 | a == 0 and alpha == 1/2 and 0 <= i <= N

theorem fixed_chain
states mass, spring solve (8), (9); spring(0) = wall; mass(N)/m0 = spring(N + 1)/wall = alpha/(1 - alpha)
uses factorisation persymmetry
lemmas induction telescoping
denominators: F(i) > 0 and defined(mass(i), spring(i), spring(i + 1)) | 0 <= i <= N
tail: last(F(i)) <= j and (k <= last(F(i)) or f(k, i) == 0) | 0 <= i <= N and 0 <= k <= j
action @i: L(i, f(k, i - 1), f(k, i), f(k, i + 1)) == sigma(k, i) - sigma(k - 1, i)
 | 0 <= i <= N and 0 <= k <= j
no source on the left: sigma(j, i) == 0 | 0 < i <= j
no source on the right: sigma(j, i) == 0 | j < i < N
source at the ends: m0*sigma(j, 0) == wall()*F(0) and sigma(j, N) == sigma(j, 0) and F(N) == F(0) | N >= 1
ends: mass(0) == m0 and spring(0) == wall() and (1 - alpha)*spring(N + 1) == alpha*wall() | N >= 1
spring to the left @i: spring(i)*F(i) == C(i)*mass(i)*F(i - 1) | 1 <= i <= N
spring to the right @i: spring(i + 1)*F(i) == A(i)*mass(i)*F(i + 1) | 0 <= i < N

theorem positivity
states u(n) > 0; mass(i) > 0; spring(1..N) > 0; spring(0), spring(N + 1) > 0 iff a != 0
uses fixed_chain
lemmas chain
off-diagonal: u(n) > 0 | 1 <= n <= N
masses @i: mass(i) > 0 | 0 <= i <= N
springs: spring(i) > 0 | 1 <= i <= N
walls: spring(0) > 0 and spring(N + 1) > 0 | a != 0
no walls: spring(0) == 0 and spring(N + 1) == 0 | a == 0

theorem free_limit
states as a -> 0: mass(i) -> free_mass(i); spring(i) -> free_spring(i); wall -> 0
uses free_chain fixed_chain
lemmas continuity
denominators: defined(spring(i), wall()) and (i > N or defined(mass(i))) | 0 <= i <= N + 1
masses: mass(i) == free_mass(i) | a == 0 and 0 <= i <= N
springs: spring(i) == free_spring(i) | a == 0 and 0 <= i <= N + 1
wall: wall() == 0 | a == 0

theorem mirror_symmetry
states alpha = 1/2: mass(i) = mass(N - i); spring(i) = spring(N + 1 - i)
uses fixed_chain positivity free_limit
lemmas induction
step: mass(i + 1)/mass(N - i - 1) == mass(i)/mass(N - i) | alpha == 1/2 and 0 <= i < N
centre: mass(j) == mass(h) | alpha == 1/2
springs: spring(i)/mass(i) == spring(N + 1 - i)/mass(N - i) | alpha == 1/2 and 1 <= i <= N
walls: spring(0) == spring(N + 1) | alpha == 1/2

theorem dual_hahn
states a = 0, c = alpha = 1/2: (65)-(68)
uses factorisation free_chain
lemmas induction
printed 65: b(n) == (omega/2)**2*(N + 4*n*(N - n))/2 | a == 0 and c == alpha == 1/2 and 0 <= n <= N
printed 66: u(n) == (omega/2)**4*n*(2*n - 1)*(N + 1 - n)*(2*N - 2*n + 1)/4
 | a == 0 and c == alpha == 1/2 and 1 <= n <= N
base: free_mass(0) == B(0) | a == 0 and c == alpha == 1/2
step: free_mass(i + 1)/B(i + 1) == free_mass(i)/B(i) | a == 0 and c == alpha == 1/2 and 0 <= i < N
springs: free_spring(i)/Lambda(i) == free_mass(i)/B(i) | a == 0 and c == alpha == 1/2 and 1 <= i <= N

theorem deformed_chain
states (91)-(94) for mass and spring, for every a
uses fixed_chain free_limit
printed 91: mass(i) == mass(i, alpha=1/2)*(1 if i <= j else alpha/(1 - alpha)) | e == 0 and 0 <= i <= N
printed 92: spring(i) == spring(i, alpha=1/2)*(1 if i <= j else 2*alpha if i == j + 1 else alpha/(1 - alpha))
 | e == 0 and 0 <= i <= N + 1
printed 93: mass(i) == mass(i, alpha=1/2)*(1 if i < j else 1/(2*(1 - alpha)) if i == j else alpha/(1 - alpha))
 | e == 1 and 0 <= i <= N
printed 94: spring(i) == spring(i, alpha=1/2)*(1 if i <= j else alpha/(1 - alpha))
 | e == 1 and 0 <= i <= N + 1

theorem gamma
states a != 0: sum U[2*s, i] U[2*s, 0]/eigenvalue(2*s) = gamma(i) = gamma(0) gamma_ratio(i); (126)-(128)
uses spectrum eigenvectors fixed_chain positivity
lemmas spectral_data chain projectors
invertible: eigenvalue(0) > 0 | a != 0
ratio: m0*gamma_ratio(i)**2 == mass(i) and gamma_ratio(i) > 0 | 0 <= i <= N
scale: wall()*gamma(i) == (1 - alpha)*m0*gamma_ratio(i) | a != 0 and 0 <= i <= N

theorem total_mass
states a = 0: sum free_mass(i) = j! rf(h, j) m0/((1 - alpha) rf(c + h, j) rf(1 - c, j))
uses spectrum weights free_chain
lemmas chain
zero mode: eigenvalue(0) == 0 | a == 0
product: m0/weight(0) == m0*rf(1, j)*rf(h, j)/((1 - alpha)*rf(c + h, j)*rf(1 - c, j)) | a == 0

theorem revival
states p(2*pi*ell/omega) = revival_first(ell) e[0] + revival_last(ell) e[N]; (73), (102), (136), (137)
uses spectrum eigenvectors
lemmas chain projectors
even phases: cos(frequency(2*s)*2*pi*ell/omega) == cos(2*pi*ell*a) | 0 <= s <= j
odd phases: cos(frequency(2*s + 1)*2*pi*ell/omega) == cos(2*pi*ell*c) | 0 <= s < h
first: revival_first(ell) == (1 - alpha)*cos(2*pi*ell*a) + alpha*cos(2*pi*ell*c) | N >= 1
last: revival_last(ell) == sqrt(alpha*(1 - alpha))*(cos(2*pi*ell*a) - cos(2*pi*ell*c)) | N >= 1
free: free_revival_first(ell) == revival_first(ell) and free_revival_last(ell) == revival_last(ell) | a == 0
printed 102: revival_first(ell) == 1 - 2*alpha*sin(pi*ell*c)**2
 and revival_last(ell) == 2*sqrt(alpha*(1 - alpha))*sin(pi*ell*c)**2 | a == 0
printed 136: revival_first(ell) == cos(pi*ell*(c + a))*cos(pi*ell*(c - a))
 and revival_last(ell) == sin(pi*ell*(c + a))*sin(pi*ell*(c - a)) | alpha == 1/2

theorem momentum
states P[N](2*pi*ell/omega) = revival_momentum(ell); total = cos(2*pi*ell*a); a = 0: total(t) = 1
uses fixed_chain positivity revival
lemmas chain
last mass: sqrt(alpha*(1 - alpha))*revival_momentum(ell) == alpha*revival_last(ell) | N >= 1
total: revival_first(ell) + revival_momentum(ell) == cos(2*pi*ell*a) | N >= 1
printed 105: free_revival_momentum(ell) == revival_momentum(ell)
 and revival_momentum(ell) == 2*alpha*sin(pi*ell*c)**2 | a == 0

theorem transfer
states transfer at pi*Z/omega iff alpha = 1/2, a*Z is an integer, (c - a)*Z is odd, and N = 1 or Z is even
uses spectrum eigenvectors fixed_chain positivity
lemmas spectral_data chain transfer_times
lowest mode: frequency(0) == omega*a | a >= 0
lowest mode for negative a: frequency(0) == -omega*a | a < 0
second mode: frequency(1) == omega*c | N >= 1
third mode: frequency(2) == omega*(a + 1) | N >= 2
higher even modes: frequency(2*s + 2) == frequency(2*s) + omega | 1 <= s < j
higher odd modes: frequency(2*s + 1) == frequency(2*s - 1) + omega | 1 <= s < h
unequal ends: alpha/(1 - alpha) != 1 | alpha != 1/2

theorem christoffel
states for any Jacobi matrix: (106)-(110) if no P(n) vanishes at the removed point, as for the two extremes
lemmas spectral_data christoffel_transform
recurrence: v(n + 1) - (x + E(n) + H(n + 1))*v(n) + E(n)*H(n)*v(n - 1)
 == epsilon(n + 1) - E(n)*epsilon(n) | n >= 0

theorem surgery
states removing neighbours keeps persymmetry; removing eigenvalue(N) gives (N - 1, a, c, alpha);
 removing eigenvalue(0) gives (N - 1, c, a + 1, 1 - alpha)
uses persymmetry spectrum weights
lemmas spectral_data mirror_weights
highest removed, even: eigenvalue(2*s, N=N - 1) == eigenvalue(2*s) | N >= 2 and 0 <= 2*s < N
highest removed, odd: eigenvalue(2*s + 1, N=N - 1) == eigenvalue(2*s + 1) | N >= 2 and 0 < 2*s + 1 < N
lowest removed, even: eigenvalue(2*s, N=N - 1, a=c, c=a + 1) == eigenvalue(2*s + 1) | N >= 2 and 0 <= 2*s < N
lowest removed, odd: eigenvalue(2*s - 1, N=N - 1, a=c, c=a + 1) == eigenvalue(2*s) | N >= 2 and 1 <= s <= j
still admissible: 2*c > -1 and abs(c) < a + 1 < c + 1 and 0 < 1 - alpha < 1 | N >= 2
"""


class Obligation(NamedTuple):
    name: str
    claim: str
    where: str


class Requirement(NamedTuple):
    statement: str
    uses: list[str]
    lemmas: list[str]
    obligations: list[Obligation]


def joined(text: str) -> list[str]:
    return text.strip().replace("\n ", " ").splitlines()


def read_theorem(block: str) -> tuple[str, Requirement]:
    head, obligations = {"uses": "", "lemmas": ""}, []
    for line in joined(block):
        word, _, rest = line.partition(" ")
        if word in ("theorem", "states", "uses", "lemmas"):
            head[word] = rest
            continue
        label, _, rest = line.partition(": ")
        (name, _, index), (claim, where) = label.partition(" @"), rest.split(" | ")
        if index:
            for place, condition in PLACES.items():
                obligations.append(
                    Obligation(f"{name} ({place})", claim, f"{where} and {condition.format(index)}")
                )
        else:
            obligations.append(Obligation(name, claim, where))
    return head["theorem"], Requirement(
        head["states"], head["uses"].split(), head["lemmas"].split(), obligations
    )


THEOREMS = dict(map(read_theorem, TABLE.split("\n\n")))  # each comes after those that it uses
DEFINED = dict(line.split(" = ", 1) for line in joined(DEFINITIONS))


# --------------------------------------------------------------------------------------------------------
# The textbook facts that a theorem may assume, each stated once, in its general form.


class Fact(NamedTuple):
    says: str  # its formulas are LaTeX, between dollar signs
    source: str
    identity: dict[str, object] | None = None  # if it is one: the head of a certificate, which can be cited


_PARLETT = "Parlett, The Symmetric Eigenvalue Problem, Chapter 7"
_DE_BOOR = "de Boor and Golub, Linear Algebra and its Applications 21 (1978), 245-260"
# A Jacobi matrix J has the rows 0, ..., N, the diagonal b_n, and -sqrt(u_n) < 0 beside it. Its eigenvalues
# lambda_n increase, row n of U is the unit eigenvector with U_{n0} >= 0, and the weights are w_n = U_{n0}^2.
# D_n is the monic characteristic polynomial of its first n rows and columns.
FACTS: dict[str, Fact] = {
    "spectral_theorem": Fact(
        r"A real symmetric matrix $M$ has as many eigenvalues $\mu_n$ as rows, counted with multiplicity, "
        r"and orthonormal eigenvectors for them. With these as the rows of $Q$, $QQ^T = Q^T Q = 1$ and "
        r"$QMQ^T$ is the diagonal matrix of the $\mu_n$. If no $\mu_n$ is 0, "
        r"$(M^{-1})_{ik} = \sum_n Q_{ni} Q_{nk}/\mu_n$.",
        "Horn and Johnson, Matrix Analysis, Section 4.1",
    ),
    "jacobi_eigenvectors": Fact(
        r"For any Jacobi matrix, $D_0 = 1$ and $D_{n+1}(z) = (z - b_n) D_n(z) - u_n D_{n-1}(z)$, with no "
        r"last term for $n = 0$. Its eigenvalues are simple, $U_{n0} \ne 0$, and "
        r"$U_{ni} = (-1)^i U_{n0} D_i(\lambda_n)/\sqrt{u_1 \cdots u_i}$.",
        _PARLETT,
    ),
    "end_entries": Fact(
        r"For any Jacobi matrix, "
        r"$U_{n0} U_{nN} \prod_{k \ne n} (\lambda_k - \lambda_n) = \sqrt{u_1 \cdots u_N}$.",
        _PARLETT,
    ),
    "interlacing": Fact(
        r"For any Jacobi matrix and $n \le N$, the roots of $D_n$ lie strictly between those of $D_{n+1}$, "
        r"and so strictly between the lowest and the highest eigenvalue.",
        _PARLETT,
    ),
    "inverse_spectral_theorem": Fact(
        r"Any increasing $\lambda_0, \dots, \lambda_N$, and any positive $w_0, \dots, w_N$ with the sum 1, "
        r"are the eigenvalues and weights of exactly one Jacobi matrix. Its $D_0, \dots, D_N$ are the monic "
        r"orthogonal polynomials of these weights: "
        r"$\sum_n w_n D_i(\lambda_n) D_k(\lambda_n) = \delta_{ik} u_1 \cdots u_i$.",
        _DE_BOOR,
    ),
    "persymmetric_weights": Fact(
        r"A Jacobi matrix is persymmetric if and only if $w_n \prod_{k \ne n} |\lambda_k - \lambda_n|$ "
        r"is the same for all $n$.",
        _DE_BOOR,
    ),
    "christoffel_formula": Fact(
        r"Let $p_0, \dots, p_{n+1}$ be monic orthogonal polynomials for a linear functional $L$, and let "
        r"$p_n(\lambda) \ne 0$. Then $(p_{n+1}(z) - p_n(z) p_{n+1}(\lambda)/p_n(\lambda))/(z - \lambda)$ "
        r"is a monic polynomial, orthogonal to all lower degrees for the functional "
        r"$f \to L((z - \lambda) f)$.",
        "Chihara, An Introduction to Orthogonal Polynomials, Section I.7",
    ),
    "normal_modes": Fact(
        r"Let $q' = p$ and $p' = -Mq$ for a real symmetric matrix $M$, and let $Mv = \omega^2 v$. Then "
        r"$v \cdot q(t) = v \cdot q(0) \cos(\omega t) + v \cdot p(0) \sin(\omega t)/\omega$, where the last "
        r"quotient is $t$ if $\omega = 0$, and $v \cdot p(t)$ is the derivative of this.",
        "Arnold, Mathematical Methods of Classical Mechanics, Section 23",
    ),
    "perfect_transfer": Fact(
        r"For a Jacobi matrix and $T > 0$, $\exp(-iTJ)$ takes the first unit vector to a multiple of the "
        r"last if and only if $J$ is persymmetric and each $(\lambda_{n+1} - \lambda_n) T/\pi$ is odd. If "
        r"$J$ is persymmetric and $\lambda_n = \omega_n^2$ with $\omega_n \ge 0$, then $\cos(T \sqrt{J})$ "
        r"takes it to the last, up to sign, if and only if $\omega_0 T/\pi$ is an integer and each "
        r"$(\omega_{n+1} - \omega_n) T/\pi$ is odd.",
        "Kay, Int. J. Quantum Inf. 8 (2010), 641; Vinet and Zhedanov, Phys. Rev. A 85 (2012), 012323",
    ),
    "eigenvalue_derivative": Fact(
        r"Let $K$ and $M$ be real symmetric matrices that depend smoothly on a parameter, with $M$ positive "
        r"definite. If $\lambda$ is a simple eigenvalue, $Kx = \lambda M x$ and $x^T M x = 1$, then its "
        r"derivative is $\lambda' = x^T (K' - \lambda M') x$.",
        "Fox and Kapoor, AIAA Journal 6 (1968), 2426-2429",
    ),
    "continuity": Fact(
        "A rational function is continuous wherever its denominator is not 0.",
        "Rudin, Principles of Mathematical Analysis, Chapter 4",
    ),
    "cosine_extremes": Fact(
        r"For real $x$, $|\cos x| \le 1$, with equality exactly at $x = m\pi$ for an integer $m$, where "
        r"$\cos x = (-1)^m$.",
        "Rudin, Principles of Mathematical Analysis, Chapter 8",
    ),
}
# These are named by the rules of calculus that rest on them.
ANALYSIS: dict[str, Fact] = {
    "euler_integrals": Fact(
        r"For $p > 0$ and $q > 0$, $\int_0^\infty u^{p-1} e^{-u} du = \Gamma(p)$, and "
        r"$\int_0^1 u^{p-1} (1 - u)^{q-1} du = \Gamma(p) \Gamma(q)/\Gamma(p + q)$.",
        "DLMF 5.2.1 and 5.12.1",
    ),
    "euler_products": Fact(
        r"For $|q| < 1$, $(z; q)_\infty = \sum_k (-1)^k q^{k(k-1)/2} z^k/(q; q)_k$, and as a power series "
        r"$1/(z; q)_\infty = \sum_k z^k/(q; q)_k$.",
        "Gasper and Rahman, Basic Hypergeometric Series, Section 1.3",
    ),
    "binomial_series": Fact(
        r"For $|z| < 1$, $\sum_k (a)_k z^k/k! = (1 - z)^{-a}$, and for all $z$, $\sum_k z^k/k! = e^z$.",
        "DLMF 4.6.7 and 4.2.19",
    ),
    "saalschutz_sum": Fact(
        r"${}_3F_2(-n, a, b; c, 1 + a + b - c - n; 1) = (c - a)_n (c - b)_n/((c)_n (c - a - b)_n)$, and "
        r"${}_2F_1(-n, a; c; 1) = (c - a)_n/(c)_n$.",
        "DLMF 16.4.3 and 15.4.24",
    ),
    "stirling_formula": Fact(
        r"As $z \to +\infty$, $\Gamma(z)/(\sqrt{2 \pi} z^{z - 1/2} e^{-z}) \to 1$.", "DLMF 5.11.3"
    ),
}
FACTS.update(ANALYSIS)


# --------------------------------------------------------------------------------------------------------
# Terms: formulas as immutable trees. Their text looks like Python, but is never run.

_OPERATORS = {ast.Add: "+", ast.Sub: "+", ast.Mult: "*", ast.Div: "*", ast.Pow: "**", ast.Mod: "%"}
_WORDS = {ast.And: "and", ast.Or: "or", ast.Not: "not", ast.USub: "-", ast.List: "[]", ast.Tuple: "()"}
_RELATIONS = {ast.Gt: ">", ast.GtE: ">=", ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!="}
_LEVELS = {"if": 0, "or": 1, "and": 2, "not": 3, "+": 5, "*": 6, "/": 6, "%": 6, "-": 7, "**": 8}
_COMPARISON, _TIGHTEST = 4, 9


class Unproved(Exception):
    """A step cannot be justified. The message says which."""


class Term:
    """A head and its parts. Terms that are built alike are one object.

    The head is an integer >= 0, a name, "True", "False", a function, or one of these:
    "+", "*", "and", "or"   with any number of parts; a - b is a + (-b), and a/b is a*(/b)
    "-", "/", "not"         with one part
    "**", "%", "if"         with two, and with the value, the condition and the other value
    "<= <" and the like     the relations between neighbouring parts
    "[]", "()"              a list of parameters, and the variable of a sum with its ends
    """

    __slots__ = ("__weakref__", "_text", "head", "names", "parts")
    __match_args__ = ("head", "parts")
    _made: "WeakValueDictionary[object, Term]" = WeakValueDictionary()
    _text: str
    head: str | int
    parts: tuple["Term", ...]
    names: frozenset[str]  # all that occur, bound variables and functions too

    def __new__(cls, head: str | int, *parts: "Term") -> "Term":
        if (term := cls._made.get((head, parts))) is None:
            term = cls._made[head, parts] = object.__new__(cls)
            is_name = type(head) is str and head.isidentifier() and head not in (*_LEVELS, "True", "False")
            names = frozenset([head] if is_name else ()).union(*[part.names for part in parts])
            for name, each in (("head", head), ("parts", parts), ("names", names), ("_text", "")):
                object.__setattr__(term, name, each)
        return term

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a term cannot be changed")

    def __reduce__(self) -> tuple[object, ...]:
        return Term, (self.head, *self.parts)

    def __repr__(self) -> str:
        if not self._text:
            object.__setattr__(self, "_text", _printed(self))
        return self._text

    def __neg__(self) -> "Term":
        if self.head == "*" and self.parts[0].head != "/":
            return Term("*", -self.parts[0], *self.parts[1:])
        return self.parts[0] if self.head == "-" else Term("-", self)

    def __mul__(self, other: "Term") -> "Term":
        return product_term((self, other))

    def __pow__(self, other: "Term | int") -> "Term":
        if isinstance(other, Term):
            return Term("**", self, other)
        return Term("/", self**-other) if other < 0 else self if other == 1 else Term("**", self, Term(other))

    @property
    def relations(self) -> list[str]:
        """Those of a comparison. Other terms have none."""
        return self.head.split() if type(self.head) is str and self.head[0] in "<>=!" else []

    def split(self, head: str) -> tuple["Term", ...]:
        """Its terms, factors or conjuncts."""
        return self.parts if self.head == head else (self,)

    def walk(self) -> Iterator["Term"]:
        """Itself and all the terms within it."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def substitute(self, values: Mapping[str, "Term"]) -> "Term":
        """With terms in place of free letters, all at once. A bound variable gets out of their way."""
        match self:
            case _ if self.names.isdisjoint(values):
                return self
            case Term(str(name), ()):
                return values[name]
            case Term("Sum" | "Product" | "Integral", (body, Term("()", (Term(str(k), ()), *ends)))):
                new, inner = _apart(k, body, values)
                ends = [each.substitute(values) for each in ends]
                return Term(self.head, inner, Term("()", new, *ends))
            case Term("Limit" | "Derivative", (body, Term(str(x), ()), *rest)):
                new, inner = _apart(x, body, values)
                return Term(self.head, inner, new, *(each.substitute(values) for each in rest))
        return Term(self.head, *(part.substitute(values) for part in self.parts))


def _apart(bound: str, body: Term, values: Mapping[str, Term]) -> tuple[Term, Term]:
    new, taken = bound, {x for name in body.names - {bound} if name in values for x in values[name].names}
    while new in taken or (new != bound and new in body.names):
        new += "_"
    return Term(new), body.substitute({**values, bound: Term(new)})


def number_term(number: int | Fraction) -> Term:
    above = Term(abs(number.numerator))
    term = above if number.denominator == 1 else Term("*", above, Term("/", Term(number.denominator)))
    return -term if number < 0 else term


def sum_term(terms: Iterable[Term]) -> Term:
    parts = list(terms)
    while len(parts) > 100:  # Python cannot parse a sum of thousands of terms
        parts = [Term("+", Term(0), *parts[start : start + 50]) for start in range(0, len(parts), 50)]
    return Term("+", *parts) if len(parts) > 1 else parts[0] if parts else Term(0)


def product_term(factors: Iterable[Term]) -> Term:
    parts = [part for each in factors for part in each.split("*") if part.head != 1]
    if not parts or parts[0].head == "/":
        parts.insert(0, Term(1))
    return Term("*", *parts) if len(parts) > 1 else parts[0]


def _printed(term: Term) -> str:
    def at(level: int, part: Term) -> str:
        own = _COMPARISON if part.relations else _LEVELS.get(str(part.head), _TIGHTEST)
        return repr(part) if own >= level else f"({part})"

    head, parts = term.head, term.parts
    match head:
        case "+":
            texts = (at(6, part) for part in parts[1:])
            return at(6, parts[0]) + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in texts)
        case "*":
            texts = (f"/{at(7, x.parts[0])}" if x.head == "/" else f"*{at(7, x)}" for x in parts[1:])
            return at(7, parts[0]) + "".join(texts)
        case "-" | "/" | "not":
            return {"-": "-", "/": "1/", "not": "not "}[head] + at(8, parts[0])
        case "**" | "%":
            return ("**" if head == "**" else " % ").join(at(_TIGHTEST, part) for part in parts)
        case "and" | "or":
            return f" {head} ".join(at(_LEVELS[head] + 1, part) for part in parts)
        case "if":
            return f"{at(1, parts[0])} if {at(1, parts[1])} else {parts[2]}"
        case "[]" | "()":
            return head[0] + ", ".join(map(repr, parts)) + head[1]
    if relations := term.relations:
        return at(5, parts[0]) + "".join(
            f" {x} {at(5, y)}" for x, y in zip(relations, parts[1:], strict=True)
        )
    return f"{head}({', '.join(map(repr, parts))})" if parts else str(head)


@lru_cache(maxsize=4096)
def parse(text: "str | Term") -> Term:
    """A term stays as it is."""
    if isinstance(text, Term):
        return text
    if not text.isascii() or set(text) & set("#'\"\\."):
        raise Unproved("a formula has a stray character")
    if number := re.search(r"\b\d+[A-Za-z_]", text):  # such as 0x1f, 1_0 or 1if, as Python might read them
        raise Unproved(f"the number {number[0][-40:]!r} runs into a letter")
    try:
        return _converted(ast.parse(" ".join(text.split()), mode="eval").body)
    except (SyntaxError, ValueError, MemoryError, KeyError):
        raise Unproved(f"{text[:40]!r} is not a formula") from None


def _converted(node: ast.expr) -> Term:
    match node:
        case ast.Name(name):
            return Term(name)
        case ast.Constant(int(number)):
            return Term(str(number) if type(number) is bool else number)
        case ast.BinOp(left, ast.Pow() | ast.Mod() as op, right):
            return Term(_OPERATORS[type(op)], _converted(left), _converted(right))
        case ast.BinOp(_, op):
            head, parts = _OPERATORS[type(op)], []
            while isinstance(node, ast.BinOp) and _OPERATORS[type(node.op)] == head:
                part, kind, node = _converted(node.right), type(node.op), node.left
                parts.append(-part if kind is ast.Sub else Term("/", part) if kind is ast.Div else part)
            return Term(head, _converted(node), *reversed(parts))
        case ast.UnaryOp(sign, operand):
            return Term(_WORDS[type(sign)], _converted(operand))
        case ast.BoolOp(word, values):
            return Term(_WORDS[type(word)], *map(_converted, values))
        case ast.List(values) | ast.Tuple(values):
            return Term(_WORDS[type(node)], *map(_converted, values))
        case ast.Compare(left, ops, rights):
            return Term(" ".join(_RELATIONS[type(op)] for op in ops), *map(_converted, (left, *rights)))
        case ast.IfExp(condition, then, otherwise):
            return Term("if", *map(_converted, (then, condition, otherwise)))
        case ast.Call(ast.Name(name), arguments, []):
            return Term(name, *map(_converted, arguments)) if arguments else Term(f"{name}()")
    raise SyntaxError


# --------------------------------------------------------------------------------------------------------
# Exact values, each a rational number times integer powers of symbols and polynomials.

T = TypeVar("T")
Rational = int | Fraction
Poly = dict[tuple[str, ...], Any]  # a sorted tuple of symbols -> its nonzero rational coefficient
Factor = str | frozenset  # a symbol, or the items of a Poly with coprime integer coefficients
MAX_BITS, MAX_NAME = 400_000, 100_000
NUMERATOR, DENOMINATOR = attrgetter("numerator"), attrgetter("denominator")
_WORK: ContextVar[list[Any]] = ContextVar("work")  # the steps that remain, and the values found so far


class NoRule(Unproved):
    """The checker has no rule for this, or it is past a limit. That says nothing against the proof."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Unproved(fault)


@contextmanager
def budget(steps: int) -> Iterator[None]:
    """Work is counted and not timed, so that a certificate fares alike on every machine."""
    token = _WORK.set([steps, {}])
    try:
        yield
    except RecursionError:
        raise NoRule("it is nested too deeply") from None
    finally:
        _WORK.reset(token)


def spend(steps: int) -> None:
    left = _WORK.get()
    left[0] = rest = left[0] - steps if steps > 0 else left[0]
    if rest < 0:
        raise NoRule("it takes too many steps")


def remembered(key: Any, compute: Callable[..., T], *arguments: Any) -> T:
    """For a value that the key alone determines, whatever the case."""
    known = _WORK.get()[1]
    return found if (found := known.get(key)) is not None else known.setdefault(key, compute(*arguments))


class Atom(str):
    """A symbol that stands for a factorial, a power, a sum or the like.

    Its term determines its value. It hashes and sorts as the text of that term does, which is fast.
    """

    term: Term
    kind: str
    data: Any
    degree: int  # if it is more than 1, that power of the symbol is ``power``
    power: "Value"


class Value:
    """Every factor has a value wherever this is used, and one with a negative exponent is not 0 there."""

    __slots__ = ("_key", "factors", "number")

    def __init__(self, number: Any, factors: dict[Any, int] | None = None):
        self.number, self.factors = number, (number and factors) or {}
        self._key: tuple[Any, frozenset] | None = None

    def __bool__(self) -> bool:
        return bool(self.number)

    def __add__(self, other: "Value") -> "Value":
        return total((self, other))

    def __neg__(self) -> "Value":
        return Value(-self.number, self.factors)

    def __sub__(self, other: "Value") -> "Value":
        return total((self, -other))

    def __mul__(self, other: "Value") -> "Value":
        return product((self, other))

    def __truediv__(self, other: "Value") -> "Value":
        number = other.number if other.number in (1, -1) else Fraction(1, other.number)
        return product((self, Value(number, {factor: -e for factor, e in other.factors.items()})))

    def __pow__(self, power: int) -> "Value":
        if power == 1:
            return self
        if (number := self.number) != 1:
            if (size(number) - 1) * abs(power) > MAX_BITS:
                raise NoRule("a number is too large")
            number = (number if power >= 0 or number == -1 else Fraction(1, number)) ** abs(power)
        return product([Value(number, {factor: e * power for factor, e in self.factors.items()})])

    @property
    def key(self) -> tuple[Any, frozenset]:
        if self._key is None:
            self._key = (self.number, frozenset(self.factors.items()))
        return self._key


ZERO, ONE, MINUS = Value(0), Value(1), Value(-1)


def size(number: Rational) -> int:
    return (abs(number.numerator) | number.denominator).bit_length()


def atom(kind: str, term: Term, data: Any = None, power: tuple[int, Value] | None = None) -> Value:
    if len(symbol := Atom(term)) > MAX_NAME:
        raise NoRule("a formula is too large")
    symbol.term, symbol.kind, symbol.data = term, kind, data
    symbol.degree, symbol.power = power or (1, ZERO)
    return Value(1, {symbol: 1})


def product(values: Iterable[Value]) -> Value:
    number: Rational = 1
    factors: dict[Factor, int] = {}
    for value in values:
        if value.number != 1:
            number *= value.number
            if (bits := (abs(number.numerator) | number.denominator).bit_length()) > 255:
                spend((bits >> 8) ** 2)
        if not factors:
            factors.update(value.factors)
            continue
        for factor, exponent in value.factors.items():
            factors[factor] = factors.get(factor, 0) + exponent
    spend(10 + 2 * len(factors))
    number = number.numerator if number.denominator == 1 else number
    for factor, exponent in factors.items():
        if type(factor) is Atom and factor.degree > 1 and not 0 <= exponent < factor.degree:
            whole, rest = divmod(exponent, factor.degree)
            return Value(number, factors | {factor: rest}) * factor.power**whole
    return Value(number, {f: e for f, e in factors.items() if e} if 0 in factors.values() else factors)


def total(values: Iterable[Value]) -> Value:
    """Take out the common factors and multiply out what is left, with each atom as an unknown."""
    terms = [value for value in values if value.number]
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return remembered(("total", *[term.key for term in terms]), added, terms)


def added(terms: list[Value]) -> Value:
    if all(list(term.factors.values()) in ([], [1]) for term in terms):
        return as_value(combine(*[(term.number, as_poly(next(iter(term.factors), ""))) for term in terms]))
    factors = {factor: 0 for term in terms for factor in term.factors}
    spend(len(factors) * len(terms))
    common = {factor: min(term.factors.get(factor, 0) for term in terms) for factor in factors}
    rests = [
        Value(x.number, {f: x.factors.get(f, 0) - e for f, e in common.items() if x.factors.get(f, 0) > e})
        for x in terms
    ]
    return as_value(expanded(*rests)) * Value(1, common)


def grouped(poly: Poly, unknowns: Container[str]) -> dict[tuple[str, ...], Poly]:
    """The coefficient of each product of the unknowns."""
    groups: dict[tuple[str, ...], Poly] = {}
    for monomial, x in poly.items():
        own, rest = (tuple(choose(unknowns.__contains__, monomial)) for choose in (filter, filterfalse))
        groups.setdefault(own, {})[rest] = x
    return groups


def expanded(*terms: Value) -> Poly:
    """The sum of values without denominators. For speed, the exponents of a monomial share one integer."""
    terms = tuple(map(roots_first, terms))
    polys = {factor: as_poly(factor) for term in terms for factor in term.factors}
    require(all(e > 0 for term in terms for e in term.factors.values()), "a polynomial is expected")
    degrees = {factor: max(map(len, poly)) for factor, poly in polys.items()}
    degree = max(sum(degrees[factor] * e for factor, e in term.factors.items()) for term in terms)
    spend(degree)
    symbols, width = sorted({x for poly in polys.values() for m in poly for x in m}), degree.bit_length()
    unit = {symbol: 1 << width * place for place, symbol in enumerate(symbols)}
    packed = {f: [(sum(map(unit.__getitem__, m)), k) for m, k in poly.items()] for f, poly in polys.items()}
    scale, whole = lcm(*(term.number.denominator for term in terms)), dict[int, int]()
    for term in terms:
        part = {0: int(term.number * scale)}
        for factor in sorted(term.factors, key=lambda each: len(packed[each])):
            for _ in range(term.factors[factor]):
                spend(len(part) * len(packed[factor]) * (1 + (size(next(iter(part.values()))) >> 10)))
                old, part = part, {}
                for first, x in packed[factor]:
                    for second, y in old.items():
                        part[first + second] = part.get(first + second, 0) + x * y
        for monomial, x in part.items():
            whole[monomial] = whole.get(monomial, 0) + x

    @cache
    def unpacked(monomial: int) -> tuple[str, ...]:
        if not monomial:
            return ()
        symbol = symbols[(monomial.bit_length() - 1) // width]
        exponent, rest = divmod(monomial, unit[symbol])
        return unpacked(rest) + (symbol,) * exponent

    spend(len(whole) * (len(symbols) + degree))
    poly = {unpacked(m): x if scale == 1 else Fraction(x, scale) for m, x in whole.items() if x}
    if any(m.count(x) >= x.degree for x in symbols if isinstance(x, Atom) and x.degree > 1 for m in poly):
        return expanded(*(product([as_value({m: x})]) for m, x in poly.items()))
    return poly


def roots_first(term: Value) -> Value:
    """With the factors that hold roots multiplied out, since conjugate ones leave none."""
    own = {f: e for f, e in term.factors.items() if not isinstance(f, str) and has_roots(f)}
    if not 1 < len(own) < len(term.factors) or min(own.values()) < 0:
        return term
    return Value(term.number, {f: e for f, e in term.factors.items() if f not in own}) * as_value(
        expanded(Value(1, own))
    )


def symbols_of(factor: Factor) -> set[str]:
    return {factor} if isinstance(factor, str) else {x for monomial, _ in factor for x in monomial}


def has_roots(factor: Factor) -> bool:
    return any(isinstance(each, Atom) and each.degree > 1 for each in symbols_of(factor))


def combine(*multiples: tuple[Rational, Poly]) -> Poly:
    """The sum of number * poly over the pairs."""
    found: Poly = {}
    for number, poly in multiples:
        spend((5 + len(poly)) * (1 if number == 1 else 1 + (size(number) >> 8)) ** 2)
        for monomial, x in poly.items():
            found[monomial] = found.get(monomial, 0) + number * x
    return {monomial: x.numerator if x.denominator == 1 else x for monomial, x in found.items() if x}


def as_poly(factor: Factor) -> Poly:
    return {(factor,) if factor else (): 1} if isinstance(factor, str) else dict(factor)


def as_value(poly: Poly) -> Value:
    """Take out the content and the common symbols, so that proportional polynomials become one factor."""
    first = next(iter(poly), ())
    if len(poly) < 2:
        return Value(poly.get(first, 0), {x: first.count(x) for x in first})
    shared = () if () in poly else [x for x in dict.fromkeys(first) if all(x in m for m in poly)]
    common = {x: min(monomial.count(x) for monomial in poly) for x in shared}
    spend(sum([(size(x) >> 8) ** 2 for x in poly.values() if type(x) is not int or x.bit_length() > 255]))
    for symbol, e in common.items():
        poly = {m[: m.index(symbol)] + m[m.index(symbol) + e :]: x for m, x in poly.items()}
    top = gcd(*map(NUMERATOR, poly.values())) * (1 if poly[max(poly)] > 0 else -1)
    bottom = lcm(*map(DENOMINATOR, poly.values()))
    if top != 1 or Fraction in map(type, poly.values()):
        poly = {m: x.numerator * bottom // x.denominator // top for m, x in poly.items()}
    return Value(top if bottom == 1 else Fraction(top, bottom), {**common, frozenset(poly.items()): 1})


def symbol_term(symbol: str) -> Term:
    return symbol.term if isinstance(symbol, Atom) else parse(symbol)


def poly_term(poly: Poly) -> Term:
    terms = []
    for monomial, x in sorted(poly.items(), key=lambda term: (-len(term[0]), term[0])):
        powers = [symbol_term(symbol) ** len(list(same)) for symbol, same in groupby(monomial)]
        term = product_term([number_term(abs(x)), *powers])
        terms.append(-term if x < 0 else term)
    return sum_term(terms)


@lru_cache(maxsize=4096)
def factor_term(factor: Factor) -> Term:
    return symbol_term(factor) if isinstance(factor, str) else poly_term(dict(factor))


def as_term(value: Value) -> Term:
    """Values that are built differently have different terms."""
    powers = [(factor_term(factor), e) for factor, e in value.factors.items()]
    powers.sort(key=lambda each: (each[1] < 0, str(each[0])))
    term = product_term([number_term(abs(value.number)), *(base**e for base, e in powers)])
    return -term if value.number < 0 else term


def written(value: Value) -> str:
    return str(as_term(value))


# --------------------------------------------------------------------------------------------------------
# Constants that are built from π, roots, cosines and Γ: their signs, and whether an algebraic one is 0.
#
# A constant is enclosed in a disc, in exact integer arithmetic. That gives its sign. It also shows that an
# algebraic integer is 0, as one of degree d with conjugates of size at most M is else at least 1/M^(d - 1).

IMAGINARY = atom("exp_i", Term("I()"), power=(2, MINUS))
PARTS = 12  # angles are counted in twelfths
ALGEBRAIC = ("root", "radical", "cosine")  # kinds of symbols
PRECISIONS = (64, 512, 4096)  # bits


class Disc(NamedTuple):
    """The centre and the radius, in units of 2^-bits."""

    real: int
    imaginary: int
    radius: int

    @property
    def size(self) -> int:
        return abs(self.real) + abs(self.imaginary) + self.radius

    @property
    def misses_zero(self) -> bool:
        return max(abs(self.real), abs(self.imaginary)) > self.radius

    def plus(self, other: "Disc") -> "Disc":
        return Disc(*(x + y for x, y in zip(self, other, strict=True)))

    def times(self, other: "Disc", bits: int) -> "Disc":
        spend(10 + (bits >> 8) ** 2 // 4)
        (a, b, r), (c, d, s) = self, other
        return Disc(
            a * c - b * d >> bits, a * d + b * c >> bits, (self.size * s + other.size * r >> bits) + 3
        )

    def scaled(self, number: Fraction | int) -> "Disc":
        top, bottom = number.numerator, number.denominator
        return Disc(
            self.real * top // bottom, self.imaginary * top // bottom, self.radius * abs(top) // bottom + 3
        )


@cache
def pi_disc(bits: int) -> Disc:
    """By Machin's formula. Each term is rounded by less than a unit."""
    found = 0
    for times, m in ((16, 5), (-4, 239)):
        power, k = (1 << bits) // m, 0
        while power:
            found += times * (-1) ** k * (power // (2 * k + 1))
            power, k = power // m**2, k + 1
    return Disc(found, 0, 20 * bits)


def exp_i_disc(angle: Disc, bits: int) -> Disc:
    """By Taylor's series. Once each term is at most half the one before, the rest is at most the last."""
    found = term = Disc(1 << bits, 0, 0)
    z = Disc(-angle.imaginary, angle.real, angle.radius)
    for k in count(1):
        found = found.plus(term := term.times(z, bits).scaled(Fraction(1, k)))
        if k << bits > 2 * z.size and term.size < 100:
            break
    return found.plus(Disc(0, 0, term.size))


def gamma_disc(x: Fraction, bits: int) -> Disc:
    """For 0 < x < 1, Γ(x) is m^x e^-m Σ m^k/(x)_(k+1), plus less than e^-m. Here m is the number of bits."""
    spend(bits**2 // 8 + bits * x.denominator)
    sums = []
    for start, first in ((x, 1 / x), (Fraction(0), Fraction(1))):
        found = term = Disc(1 << bits, 0, 0).scaled(first)
        for k in range(1, 6 * bits):
            found = found.plus(term := term.scaled(bits / (start + k)))
        sums.append(found.plus(Disc(0, 0, term.size)))
    (above, _, r), (below, _, s) = sums
    power = integer_root(bits**x.numerator << bits * x.denominator, x.denominator)
    low, high = power * (above - r) // (below + s), (power + 1) * (above + r) // (below - s) + 2
    return Disc(low, 0, high - low)


def integer_root(number: int, degree: int) -> int:
    """Rounded down, by Newton's method from above."""
    root = 1 << number.bit_length() // degree + 1
    while root and root**degree > number:
        spend(10 + (number.bit_length() >> 8) ** 2)
        root = ((degree - 1) * root + number // root ** (degree - 1)) // degree
    return root


def within(symbol: str) -> Value | None:
    """The radicand of a root, or the angle of exp(i angle)."""
    if not isinstance(symbol, Atom) or symbol.kind not in ("root", "radical", "exp_i", "fine exp_i"):
        return None
    return symbol.data * Value(Fraction(1, PARTS)) if symbol.kind == "exp_i" and symbol.data else symbol.data


def ingredients(factor: Factor) -> set[str]:
    """Its symbols, and those within them."""
    inner = (f for symbol in symbols_of(factor) if (value := within(symbol)) for f in value.factors)
    return symbols_of(factor).union(*map(ingredients, inner))


@lru_cache(maxsize=4096)
def is_constant(factor: Factor) -> bool:
    return all(
        x.kind in (*ALGEBRAIC, "exp_i", "fine exp_i") or (x.kind == "gamma" and not x.data.slopes)
        if isinstance(x, Atom)
        else x == "pi"
        for x in ingredients(factor)
    )


@lru_cache(maxsize=4096)
def is_algebraic(factor: Factor) -> bool:
    """Whether it is a polynomial in real roots and in the numbers 2 cos(rπ), and so an algebraic integer."""
    return all(isinstance(x, Atom) and x.kind in ALGEBRAIC for x in ingredients(factor))


def disc_of(value: Value, bits: int) -> Disc:
    """A divisor counts as its conjugate, which keeps the direction of the value but not its size."""
    found = Disc(1 << bits, 0, 0)
    for factor, exponent in value.factors.items():
        disc = remembered(("disc", factor, bits), factor_disc, factor, bits)
        for _ in range(abs(exponent)):
            found = found.times(disc if exponent > 0 else disc._replace(imaginary=-disc.imaginary), bits)
    return found.scaled(value.number)


def factor_disc(factor: Factor, bits: int) -> Disc:
    if not isinstance(factor, str):
        terms = [disc_of(as_value({monomial: x}), bits) for monomial, x in factor]
        return Disc(*map(sum, zip(*terms, strict=True)))
    if not isinstance(factor, Atom) or factor.kind == "cosine":
        spend(bits * (bits >> 8))
        if not isinstance(factor, Atom):
            return pi_disc(bits)
        return exp_i_disc(pi_disc(bits).scaled(factor.data), bits)._replace(imaginary=0).scaled(2)
    if factor.kind == "gamma":
        return gamma_disc(factor.data.constant, bits)
    if (inner := within(factor)) is None:
        return Disc(0, 1 << bits, 0)
    if not all(isinstance(f, Atom) and "exp_i" in f.kind for f, e in inner.factors.items() if e < 0):
        raise NoRule("an angle has an irrational divisor")
    disc = disc_of(inner, bits)
    if factor.kind not in ("root", "radical"):
        return exp_i_disc(disc, bits)
    spend(shift := bits * (factor.degree - 1))
    low, high = (
        integer_root(max(disc.real + way * disc.radius, 0) << shift, factor.degree) for way in (-1, 1)
    )
    return Disc(low, 0, high + 1 - low)


def conjugates_bound(factor: Factor) -> int:
    """No conjugate of an algebraic factor is larger. A radicand is an integer, or a factor up to its sign."""
    if not isinstance(factor, str):
        return sum(abs(x) * prod(map(conjugates_bound, monomial)) for monomial, x in factor)
    if not isinstance(factor, Atom) or (inner := within(factor)) is None:
        return 2
    return integer_root(abs(inner.number) * prod(map(conjugates_bound, inner.factors)), factor.degree) + 1


def vanishes(factor: Factor) -> bool:
    """True only if it is an algebraic integer that is 0."""
    if isinstance(factor, str) or not is_algebraic(factor):
        return False
    atoms = [each for each in ingredients(factor) if isinstance(each, Atom)]
    order = 2 * lcm(*(each.data.denominator for each in atoms if each.kind == "cosine"))
    spend(order)  # the cosines lie in the real field of the roots of unity of this order
    degree = sum(gcd(x, order) == 1 for x in range(order // 2 + 1)) * prod(each.degree for each in atoms)
    gap, bits = (degree - 1) * conjugates_bound(factor).bit_length(), PRECISIONS[0]
    while not (disc := disc_of(Value(1, {factor: 1}), bits)).misses_zero:
        if disc.size.bit_length() + gap < bits:
            return True
        spend(bits := max(2 * bits, gap + 200))
    return False


def is_apart_from_zero(factor: Factor) -> bool:
    return any(disc_of(Value(1, {factor: 1}), bits).misses_zero for bits in PRECISIONS)


def is_wave(factor: Factor) -> bool:
    """Whether it is a constant that need not be real."""
    return is_constant(factor) and any(isinstance(x, Atom) and "exp_i" in x.kind for x in symbols_of(factor))


def constant_sign(value: Value) -> int:
    value = Value((value.number > 0) - (value.number < 0), value.factors)
    if not value.factors or any(map(vanishes, value.factors)):
        return 0 if value.factors else value.number
    if any(map(is_wave, value.factors)) and not is_null([value, -conjugate(value)]):
        raise NoRule("the sign of a number that is not real is needed")
    for bits in PRECISIONS:
        if abs((disc := disc_of(value, bits)).real) > disc.radius:
            return 1 if disc.real > 0 else -1
    raise NoRule("a number is too near to 0 for its sign to be found")


def constant_floor(value: Value) -> int:
    """The quotient of the centres is a guess, which two signs confirm."""
    below = Value(1, {factor: -e for factor, e in value.factors.items() if e < 0})
    top, bottom = (disc_of(each, PRECISIONS[1]) for each in (value * below, below))
    square = bottom.real**2 + bottom.imaginary**2 or 1
    near = round(Fraction(top.real * bottom.real + top.imaginary * bottom.imaginary, square))
    low = near - (constant_sign(value - Value(near)) < 0)
    if constant_sign(value - Value(low)) < 0 or constant_sign(Value(low + 1) - value) <= 0:
        raise NoRule("the integer part of a number is not found")
    return low


def conjugate(value: Value) -> Value:
    """Of a constant. Each of its symbols is real or lies on the unit circle."""

    def mirrored(symbol: str) -> Value:
        return Value(1, {symbol: 1}) ** (-1 if isinstance(symbol, Atom) and "exp_i" in symbol.kind else 1)

    factors = (
        total(product([Value(x), *map(mirrored, monomial)]) for monomial, x in as_poly(factor).items()) ** e
        for factor, e in value.factors.items()
    )
    return product([Value(value.number), *factors])


def is_null(values: list[Value]) -> bool:
    """Whether they add up to 0. Open sums are unknowns, so each product of them must cancel alone."""
    groups: dict[tuple[str, ...], list[Value]] = {}
    for value in values:
        terms: list[tuple[tuple[str, ...], Value]] = [((), value)]
        for factor, exponent in value.factors.items():
            if not (unknowns := {x for x in symbols_of(factor) if isinstance(x, Atom) and x.kind == "sum"}):
                continue
            if exponent < 0:
                return cancel(values)
            parts = grouped(as_poly(factor), unknowns).items()
            shares = [(sums, as_value(poly) / Value(1, {factor: 1})) for sums, poly in parts]
            for _ in range(exponent):
                spend(len(terms) * len(shares))
                terms = [((*old, *new), term * share) for old, term in terms for new, share in shares]
        for sums, term in terms:
            groups.setdefault(tuple(sorted(sums)), []).append(term)
    return all(map(cancel, groups.values()))


def cancel(values: list[Value]) -> bool:
    """Factors with roots in them may have the product 0, as 1 + (-1)^n and 1 - (-1)^n do."""
    if not (rest := total(values)):
        return True
    symbols = {x for factor in rest.factors for x in symbols_of(factor)}
    others = {x for x in symbols if not is_algebraic(x)}
    own = {f: e for f, e in rest.factors.items() if e > 0 and (has_roots(f) or not symbols_of(f) <= others)}
    coefficients: Iterable[Poly] = grouped(expanded(Value(1, own)), others).values()
    return all(any(map(vanishes, as_value(each).factors)) for each in coefficients)


# --------------------------------------------------------------------------------------------------------
# Regions cut out by linear inequalities, and the bounds on linear forms that follow from them.

Direction = tuple[tuple[str, int], ...]  # variables, with coprime coefficients
Json = dict[str, Any]  # a certificate, or a part of one
Rows = dict[Direction, Any]
Row = tuple[Direction, Any]  # direction + number >= 0, or > 0 if a real variable occurs
Lemma = tuple[Any, frozenset[Row]]  # the number in a row, and the rows from which that row follows
MAX_MODULUS = 12
SMALL, LARGE = "_e", "_L"  # within a limit, real variables that fall to 0 or grow without bound
INTEGRATED = "_u"  # the real variable within an integral
PI_ROWS: dict[Direction, Fraction] = {
    (("pi", way),): Fraction(pi_disc(256).radius - way * pi_disc(256).real, 2**256) for way in (1, -1)
}


class Undecided(Exception):
    """The answer depends on the sign of a form or, given a modulus, on the remainder of a variable."""

    def __init__(self, form: "Form", modulus: int = 0):
        self.form, self.modulus = form, modulus


class Form(dict[tuple[str, ...], Any]):
    """A polynomial of degree at most 1."""

    def __add__(self, other: "Form | Rational") -> "Form":
        found = Form(self)
        for monomial, x in other.items() if isinstance(other, dict) else (((), other),):
            if x := x + found.pop(monomial, 0):
                found[monomial] = x.numerator if x.denominator == 1 else x
        return found

    def __mul__(self, number: Rational) -> "Form":
        return Form(combine((number, self)))

    def __neg__(self) -> "Form":
        return Form({monomial: -x for monomial, x in self.items()})

    def __sub__(self, other: "Form | Rational") -> "Form":
        return self + -other

    def __truediv__(self, number: Rational) -> "Form":
        return self * Fraction(1, number)

    def __str__(self) -> str:
        return str(self.term)

    @property
    def term(self) -> Term:
        return form_term(tuple(self.items()))

    @property
    def constant(self) -> Any:
        return self.get((), 0)

    @property
    def slopes(self) -> dict[str, Any]:
        return {monomial[0]: x for monomial, x in self.items() if monomial}

    @property
    def value(self) -> Value:
        return remembered(("form", *self.items()), as_value, self)

    def at(self, name: str, new: "Form") -> "Form":
        return self + (new - variable(name)) * self[name,] if (name,) in self else self


@lru_cache(maxsize=4096)
def form_term(terms: tuple[tuple[tuple[str, ...], Rational], ...]) -> Term:
    return poly_term(dict(terms))


def variable(name: str) -> Form:
    return Form({(name,): 1})


def form_of(row: Row) -> Form:
    form = Form({(name,): x for name, x in row[0]})
    return form + row[1] if row[1] else form


@lru_cache(maxsize=100_000)
def primitive(terms: tuple[tuple[tuple[str, ...], Rational], ...]) -> tuple[Direction, Rational, Rational]:
    """The direction of a form, the positive number by which it is multiplied there, and its constant."""
    slopes = [(monomial[0], x) for monomial, x in terms if monomial]
    top, bottom = gcd(*(x.numerator for _, x in slopes)) or 1, lcm(*(x.denominator for _, x in slopes))
    scale = top if bottom == 1 else Fraction(top, bottom)
    return tuple(sorted((name, x // scale) for name, x in slopes)), scale, dict(terms).get((), 0)


class Hints(Protocol):
    """All that a certificate offers within a case. Each hint is checked before it is used."""

    facts: set[str]  # those of analysis that the certificate cites
    generic: list[Value]  # for a reader: where one of these is 0, a limit may be another

    def lemmas(self, region: "Region", direction: Direction) -> Iterable[Lemma]: ...
    def factors(self, factor: Factor) -> Value | None: ...
    def step(self, reader: Any, question: tuple) -> Any: ...
    def assume(self, fact: str) -> None: ...
    def require_equal(self, left: Iterable[Value], right: Iterable[Value], fault: str) -> None: ...


@dataclass
class Region:
    """The points that meet the rows. The variables in ``reals`` are real, and all others integers.

    Since the rows in real variables are strict, those variables fill an open set at each integer point.
    """

    rows: Rows
    reals: frozenset[str]
    hints: Hints

    def __post_init__(self) -> None:
        self._least: Rows = {}

    def is_real(self, poly: Poly) -> bool:
        return not all(map(self.reals.isdisjoint, poly))

    def is_integer(self, poly: Poly) -> bool:
        return all(x.denominator == 1 and self.reals.isdisjoint(monomial) for monomial, x in poly.items())

    def whole(self, form: Form) -> Form:
        """The terms in the integer variables."""
        return Form({m: x for m, x in form.items() if m and m[0] not in self.reals})

    def row(self, form: Form, strict: bool = False) -> Row:
        """Among integers, the number in a row is rounded down."""
        direction, scale, constant = primitive(tuple(form.items()))
        number = constant if scale == 1 else Fraction(constant, scale)
        return direction, number if self.is_real(form) else ceil(number) - 1 if strict else floor(number)

    def with_rows(self, *rows: Row) -> Rows:
        found = dict(self.rows)
        for direction, number in rows:
            found[direction] = min(number, found.get(direction, inf))
        return found

    def sum_of_rows(self, multiples: Iterable[tuple[int, Row, frozenset[Row]]]) -> tuple[Row, frozenset[Row]]:
        """Positive multiples of rows add up to a row, which rests on all that they rest on."""
        parts, premises = [], frozenset[Row]()
        for multiplier, row, rests_on in multiples:
            require(multiplier > 0, "a multiplier is not positive")
            parts.append((multiplier, form_of(row)))
            premises |= rests_on
        return self.row(Form(combine(*parts))), premises

    def least(self, form: Form) -> Any:
        """A lower bound, from one row or one lemma, for the form or for its integer and real parts."""
        spend(10)
        direction, scale, constant = primitive(tuple(form.items()))
        if (bound := self._least.get(direction)) is None:
            bounds = [-min(PI_ROWS.get(direction, inf), self.rows.get(direction, inf)) if direction else 0]
            if self.is_real(form) and (whole := self.whole(moving := form_of((direction, 0)))):
                bounds.append(self.least(whole) + self.least(moving - whole))
            elif direction:
                for number, premises in self.hints.lemmas(self, direction):
                    spend(len(premises))
                    bounds += [-number] * all(self.rows.get(each, inf) <= x for each, x in premises)
            bound = self._least[direction] = max(bounds)
        return bound if type(bound) is float else bound * scale + constant  # the only float is -inf

    def is_positive(self, form: Form) -> bool:
        """True only if it is so everywhere. On an open set, a form attains no bound."""
        return (low := self.least(form)) > 0 or (low == 0 and self.is_real(form))

    def holds(self, form: Form) -> bool:
        """Whether form >= 0."""
        if self.least(form) >= 0:
            return True
        if self.is_positive(-form):
            return False
        if slope := form.get((LARGE,)):
            return slope > 0
        if slope := form.get((SMALL,)):
            return (self.linear_sign(form.at(SMALL, Form())) or slope) > 0
        raise Undecided(form)

    def surely_holds(self, form: Form) -> bool:
        """True only if form >= 0. This asks no question."""
        with suppress(Undecided):
            return self.holds(form)
        return False

    def linear_sign(self, form: Form) -> int:
        return (1 if self.is_real(form) or not self.holds(-form) else 0) if self.holds(form) else -1

    def is_zero(self, form: Form) -> bool:
        misses = not self.is_real(form) and form.constant % primitive(tuple(form.items()))[1]
        return not misses and self.linear_sign(form) == 0

    def integral(self, poly: Poly) -> bool:
        """Whether it is an integer. Where that is left to the real variables, the answer is no."""
        answer = True
        for monomial, x in poly.items():
            if not self.reals.isdisjoint(monomial) or (x.denominator > 1 and not monomial):
                answer = False
            elif x.denominator > MAX_MODULUS:
                raise NoRule(f"an index is divided by more than {MAX_MODULUS}")
            elif x.denominator > 1:
                raise Undecided(variable(monomial[-1]), x.denominator)
        return answer

    def floor(self, form: Form) -> Form:
        if (SMALL,) in form:
            whole = self.floor(form.at(SMALL, Form()))
            return whole if self.holds(form - whole) else whole - 1
        low = self.least(form) if not self.is_integer(self.whole(form)) else -inf
        if low != -inf and self.is_positive(-form + floor(low) + 1):
            return Form() + floor(low)
        if low != -inf and max(x.denominator for x in form.values()) > MAX_MODULUS:
            raise Undecided(form - floor(low) - 1)
        self.integral(form)
        low = self.least(rest := form - self.whole(form))
        if low == -inf or not self.is_positive(-rest + floor(low) + 1):
            raise NoRule("an integer part depends on a parameter")
        return self.whole(form) + floor(low)


# --------------------------------------------------------------------------------------------------------
# The signs of values, and the proofs that a divisor is not 0.
#
# A divisor with a real variable in it need only be nonzero for almost all values of those variables.

PRIMES_BELOW = 1000  # numbers are factored into primes below this, and a rest
CUTS = 3  # so often in a row may the range of a sum be cut to find the signs of its terms
ARBITRARY = Term("arbitrary")


class NoValue(Unproved):
    """A formula may have no value in the region."""


class Pole(NoValue):
    """A divisor of the statement is 0 all over the region, or Γ has a pole there."""


class NotReal(NoValue):
    """A radicand is negative all over the region."""


@lru_cache(maxsize=4096)
def is_linear(factor: Factor) -> bool:
    return all(len(monomial) < 2 and Atom not in map(type, monomial) for monomial in as_poly(factor))


def plain_form(value: Value) -> Form | Literal[False]:
    """The form of a number, or of a multiple of one linear factor."""
    factor = next(iter(value.factors), "")
    is_plain = list(value.factors.values()) in ([], [1]) and is_linear(factor)
    return is_plain and Form(combine((value.number, as_poly(factor))))


@lru_cache(maxsize=4096)
def has_atoms(factor: Factor) -> bool:
    return Atom in map(type, symbols_of(factor))


def may_be_complex(factor: Factor) -> bool:
    return any("cis(" in symbol or "I()" in symbol for symbol in symbols_of(factor))


def is_arbitrary(factor: Factor) -> bool:
    """Whether it is one value of an arbitrary sequence, and so is like a real letter."""
    return isinstance(factor, Atom) and factor.kind == "sum" and factor.data[-1] is ARBITRARY


def primes(number: Fraction | int) -> Iterator[tuple[int, int]]:
    """Factors of its absolute value, with exponents. A large one need not be prime."""
    for left, exponent in ((abs(number.numerator), 1), (number.denominator, -1)):
        for prime in range(2, min(left, PRIMES_BELOW)):
            spend(1 + (size(left) >> 6))
            while left % prime == 0:
                spend(size(left) >> 4)
                left //= prime
                yield prime, exponent
        yield from [(left, exponent)] * (left > 1)


def per_region(method: Callable[..., T]) -> Callable[..., T]:
    """For an answer that its arguments and the region determine, and that takes no step of the proof."""

    def once(region: "Signs", *arguments: Any) -> T:
        key: list[object] = [method, region.given, *region.positive, None]
        for x in arguments:
            key.append(x.key if type(x) is Value else tuple(x.items()) if isinstance(x, dict) else x)
        if (found := region.answers.get(whole := tuple(key))) is None:
            found = region.answers[whole] = method(region, *arguments)
        return found

    return once


@dataclass
class Signs(Region):
    positive: dict[Factor, Value] = field(default_factory=dict)  # a factor, and a positive value that has it
    given: frozenset[Factor] = frozenset()  # the range says that these are not 0
    is_entire: bool = False  # 1/Γ(z) may be one symbol on both sides of z = 0
    is_everywhere: bool = False  # no real value at all may give a pole
    gauss: int = 0  # unless it is 0, each Γ is written through those whose slopes have the divisor 1/gauss

    @cached_property
    def answers(self) -> dict[object, Any]:
        """Those of the methods that are ``per_region``. Regions that are alike share them."""
        key = (frozenset(self.rows.items()), self.reals, self.hints, self.is_entire, self.is_everywhere)
        return remembered((*key, self.gauss), dict)

    def factored(self, value: Value) -> Value:
        hints = {
            f: self.hints.factors(f)
            for f in value.factors
            if not (is_linear(f) or has_atoms(f) or f in self.positive)
        }
        if not any(hints.values()):
            return product([value])
        powers = ((hints.get(f) or Value(1, {f: 1})) ** e for f, e in value.factors.items())
        return product([Value(value.number), *powers])

    def polynomial(self, value: Value) -> Poly | None:
        """The value as a polynomial in the variables, if it is one."""
        if list(value.factors.values()) not in ([], [1]):
            value = self.factored(value) if min(value.factors.values()) < 0 else value
            if min(value.factors.values(), default=0) < 0:
                return None
        if any(map(has_atoms, value.factors)):
            return None
        if list(value.factors.values()) in ([], [1]):
            return combine((value.number, as_poly(next(iter(value.factors), ""))))
        return combine((1, expanded(value)))

    def form(self, value: Value) -> Form | None:
        if (plain := remembered(("linear", value.key), plain_form, value)) is not False:
            return plain
        if sum(value.factors.values()) > 1 and min(value.factors.values()) > 0:
            return None
        poly = self.polynomial(value)
        return Form(poly) if poly is not None and all(len(monomial) < 2 for monomial in poly) else None

    def linear(self, value: Value) -> Form:
        if (form := self.form(value)) is None:
            raise NoRule(f"{written(value)[:60]} is not linear")
        return form

    def integer(self, value: Value) -> Form:
        if not self.integral(form := self.linear(value)):
            if (SMALL,) in form or (LARGE,) in form:
                raise NoRule("the variable of a limit counts the terms of a sum or of a product")
            raise Unproved(f"{form} is not always an integer")
        return form

    def sign(self, value: Value) -> int:
        """1, 0 or -1 throughout the region."""
        count = self.sign_exponent(self.factored(value))
        return 0 if count is None else 1 if self.integral(count / 2) else -1

    def sign_exponent(self, value: Value) -> Form | None:
        """A form n such that the sign is (-1)^n, or None if the value is 0."""
        fixed = {f: e for f, e in value.factors.items() if is_constant(f)}
        sign = constant_sign(Value(value.number, fixed)) if fixed else value.number
        count = Form() + (sign < 0)
        for factor, exponent in value.factors.items():
            if factor in fixed:
                continue
            if (own := self.factor_sign_exponent(factor)) is None:
                return None
            count += own * (exponent % 2)
        return count if sign else None

    def factor_sign_exponent(self, factor: Factor) -> Form | None:
        if factor in self.positive:
            return self.sign_exponent(self.positive[factor] / Value(1, {factor: 1}))
        if is_linear(factor):
            return Form() + (sign < 0) if (sign := self.linear_sign(Form(as_poly(factor)))) else None
        if not isinstance(factor, Atom):
            return Form() + (self.polynomial_sign(as_poly(factor)) < 0)
        match factor.kind, factor.data:
            case "sum", (Value() as term, k, last):
                return Form() + (self.sum_sign(term, k, last) < 0)
            case "product", (term, k, last):
                return (last + 1) * (self.sum_sign(term, k, last) < 0)
            case ("factorial", (_, _, None)) | ("root" | "radical" | "exp" | "fine exp", _):
                return Form()
            case "log", x:
                return self.sign_exponent(self.factored(x - Value(1)))
            case "gamma", x:
                return self.gamma_sign_exponent(x)
            case "rf", (start, length, None):
                return self.gamma_sign_exponent(
                    (x := self.linear(start)) + length
                ) + self.gamma_sign_exponent(x)
            case "reciprocal", (_, length, _):
                raise Undecided(length)
            case "power", (base, monomial) if len(monomial) == 1:
                return variable(monomial[0]) * (self.sign(base) < 0)
        raise NoRule(f"the sign of {factor[:60]} is needed")

    def sum_sign(self, term: Value, k: Form, last: Form) -> int:
        """1 or -1, if there are terms and they all have that sign."""
        rows = self.with_rows(self.row(k), self.row(last - k))
        if not any(name in k.slopes for each in self.rows for name, _ in each) and self.holds(last):
            signs = set(replace(self, rows=rows).signs_along(term, str(k), CUTS))
            if signs in ({1}, {-1}):
                return signs.pop()
        raise NoRule("the sign of a sum is needed")

    def signs_along(self, term: Value, k: str, cuts: int) -> list[int]:
        """Those in parts that cover the region, which is cut where the index k matters. 0 is any sign."""
        try:
            count = self.sign_exponent(self.factored(term))
            if count and (least := self.least(count)) == -self.least(-count):
                return [-1 if least % 2 else 1]
            return [self.sign(term)]
        except Undecided as question:
            form, is_cut = question.form, cuts and k in question.form.slopes and not question.modulus
        whole = self.whole(form)
        if not is_cut or (low := self.least(form - whole)) == -inf:
            return [0]
        halves = (self.row(whole + low), self.row(-whole - low, True))
        parts = (replace(self, rows=self.with_rows(each)) for each in halves)
        return [sign for part in parts for sign in part.signs_along(term, k, cuts - 1)]

    def gamma_sign_exponent(self, z: Form) -> Form:
        return Form() if self.holds(z) else self.floor(z)

    def polynomial_sign(self, poly: Poly) -> int:
        """With each variable counted from its bound, all terms have one sign, and one of them is never 0."""
        symbols = sorted({x for monomial in poly for x in monomial if not is_constant(x)})
        moved, free, weak = dict[str, Value](), [], set()
        for name in symbols:
            if isinstance(name, Atom):
                exponent = 1 if any(monomial.count(name) % 2 for monomial in poly) else 2
                moved[name] = Value(self.sign(Value(1, {name: exponent})), {name: 1})
                continue
            ends = [(way, low) for way in (1, -1) if (low := self.least(variable(name) * way)) > -inf]
            moved[name] = ((variable(name) + ends[0][1]) * ends[0][0] if ends else variable(name)).value
            if not ends:
                free.append(name)
            if not ends or name not in self.reals:
                weak.add(name)
        signs, strict = set(), set()
        for own, coefficient in grouped(poly, [x for x in symbols if isinstance(x, Atom)]).items():
            parts = ([Value(x), *(moved.get(y, Value(1, {y: 1})) for y in m)] for m, x in coefficient.items())
            for monomial, number in grouped(expanded(total(map(product, parts))), symbols).items():
                sign = constant_sign(as_value(number)) * prod(moved[x].number for x in own)
                signs |= {1, -1} if any(monomial.count(name) % 2 for name in free) else {sign}
                strict |= {sign} if weak.isdisjoint(monomial) else set()
        if len(signs - {0}) == 1 and strict - {0}:
            return sum(signs)
        for name in sorted(weak - self.reals):
            self.holds(variable(name) - 1)
        raise NoRule(
            "the sign of a sum of unlike terms is needed"
            if Atom in map(type, symbols)
            else "the sign of a polynomial is needed"
        )

    def nonzero(self, value: Value) -> Value:
        """The same value, if at each integer point it is not 0 for almost all real values."""
        if not value or (self.is_everywhere and self.sign_exponent(self.factored(value)) is None):
            raise Pole("it divides by zero")
        for factor, exponent in value.factors.items():
            if exponent < 0 or factor in self.positive or factor in self.given or is_arbitrary(factor):
                continue
            if not has_atoms(factor):
                self.require_nonzero(as_poly(factor))
            elif not isinstance(factor, Atom) and len(factor) > 2 and (parts := self.hints.factors(factor)):
                for each in parts.factors:
                    self.require_unlike(each) if has_atoms(each) else self.require_nonzero(as_poly(each))
            elif not isinstance(factor, Atom) or factor.kind in ("sum", "product", "reciprocal", "qrf"):
                self.require_unlike(factor)
            elif factor.kind == "abs":
                self.nonzero(factor.data)
            elif factor.kind == "log":
                self.nonzero(factor.data - Value(1))
        return value

    def require_unlike(self, factor: Factor) -> None:
        """A sum of unlike terms is not 0: as a constant, by a lone term, or as ``has_no_zero`` says."""
        if is_constant(factor):
            if vanishes(factor):
                raise Pole("it divides by zero")
            if is_apart_from_zero(factor):
                return
        try:
            self.require_lone_term(as_poly(factor))
        except NoRule:
            if not self.has_no_zero(factor):
                raise
        except NoValue:
            with suppress(Undecided):
                if self.has_no_zero(factor):
                    return
            raise

    def has_no_zero(self, factor: Factor) -> bool:
        """True if that is so of one coefficient of the real letters, or by its sign, or by its norm."""
        poly, atoms = as_poly(factor), sorted(x for x in symbols_of(factor) if isinstance(x, Atom))
        coefficients = grouped(poly, self.reals.difference(*(x.term.names for x in atoms), ["pi"])).values()
        with suppress(Unproved):
            if len(coefficients) == 1:
                return self.factor_sign_exponent(factor) is not None
            return bool(self.nonzero(as_value(min(coefficients, key=lambda x: (len(x), sorted(x.items()))))))
        for root in [each for each in atoms if each.kind == "root"][:1]:
            other = as_value({monomial: -x if root in monomial else x for monomial, x in poly.items()})
            with suppress(Unproved):
                return bool(self.nonzero(as_value(expanded(Value(1, {factor: 1}) * other))))
        return False

    def exponents(self, value: Value) -> dict[str, Form]:
        """The exponent of each real variable t, of exp(i t/12), and of each small prime and its root."""
        powers = [(str(prime), Form() + e) for prime, e in primes(value.number or 1) if prime < PRIMES_BELOW]
        for factor, e in value.factors.items():
            match (factor.kind, factor.data) if isinstance(factor, Atom) else None:
                case "power", (base, (index,)) if self.is_simple(base) and index.isidentifier():
                    powers.append((written(base), variable(index) * e))
                case "root", base if self.is_simple(base):
                    powers.append((written(base) if base.factors else factor, Form() + Fraction(e, 2)))
                case "exp_i", None:
                    powers.append((factor, Form() + e))
                case "exp_i", unit if written(unit) in self.reals or self.is_rate(unit):
                    powers.append((factor, Form() + e))
                case "exp", unit if self.is_rate(unit):
                    powers.append((factor, Form() + e))
                case None if factor in self.reals:
                    powers.append((factor, Form() + e))
        return {name: sum((x for each, x in powers if each == name), Form()) for name, _ in powers}

    def is_simple(self, base: Value) -> bool:
        """Whether the base of a symbol is a real variable, its exponential, or a number known to be prime."""
        if isinstance(symbol := next(iter(base.factors), ""), Atom):
            return written(base) == symbol and symbol.kind == "exp" and self.is_rate(symbol.data)
        return written(base) in self.reals or (not base.factors and 1 < base.number < PRIMES_BELOW)

    def is_rate(self, unit: Value) -> bool:
        """Whether it is a real letter, alone or times π or the logarithm of a real variable or a prime.

        The exponentials of these obey no algebraic relation.
        """
        others = [f for f in unit.factors if f not in self.reals or f == "pi"]
        if set(unit.factors.values()) != {1} or len(unit.factors) != len(others) + 1 or len(others) > 1:
            return False
        return all(
            f == "pi" or (isinstance(f, Atom) and f.kind == "log" and self.is_simple(f.data)) for f in others
        )

    def require_lone_term(self, poly: Poly) -> None:
        """A sum of powers, such as 1 - a q^n, is not 0 if one term can cancel with no other.

        That is so if the other has the same sign, or another power of something other than a prime.
        Two terms on their own need only differ in the power of a prime.
        """
        for symbol in sorted({x for monomial in poly for x in monomial if isinstance(x, Atom)}):
            if symbol.kind == "power" and symbol.degree == 2:
                raise Undecided(variable(symbol.data[1][0]), 2)
            if symbol.kind == "reciprocal":
                raise Undecided(symbol.data[1])
        if not all(self.exponents(Value(1, {x: 1})) for m in poly for x in m if isinstance(x, Atom)):
            raise NoRule("it divides by a sum of unlike terms")
        terms = [  # the sign of the coefficient, or 0 if that has an integer variable, and the exponents
            (
                all(isinstance(x, Atom) or x in self.reals for x in m) * (1 if k > 0 else -1),
                self.exponents(term),
            )
            for m, k in sorted(poly.items())
            if (term := product([as_value({m: k})]))
        ]
        obstacles: list[Exception] = []
        for sign, own in (term for term in terms if term[0]):
            try:
                for other_sign, other in (term for term in terms if term[0] != sign):
                    names = sorted(
                        x for x in {*own, *other} if (other_sign and len(terms) == 2) or not x.isdigit()
                    )
                    self.require_some_nonzero([own.get(x, Form()) - other.get(x, Form()) for x in names])
                return
            except (Undecided, Unproved) as obstacle:
                obstacles.append(obstacle)
        unknown = NoValue if len(terms) == 2 else NoRule
        raise next((x for x in obstacles if isinstance(x, Undecided)), unknown("a divisor may be 0"))

    def require_some_nonzero(self, forms: list[Form]) -> None:
        """An inequality that cannot be settled is asked about only if no other form will do."""
        questions = []
        for form in sorted(filter(None, forms), key=lambda each: ("_t" in each.slopes, len(each.slopes))):
            try:
                if not form.slopes or not self.is_zero(form):
                    return
            except Undecided as question:
                questions.append(question)
        raise questions[0] if questions else NoValue("a divisor may be 0")

    def require_nonzero(self, poly: Poly) -> None:
        """With real variables in it, one coefficient that is never 0 is enough."""
        coefficients = grouped(poly, self.reals)
        obstacles: list[Exception] = []
        for each in sorted(
            coefficients.values(), key=lambda each: (max(map(len, each)), len(each), sorted(each.items()))
        ):
            try:
                for factor in self.factored(as_value(each)).factors:
                    self.require_no_root(as_poly(factor))
                return
            except (Undecided, Unproved) as obstacle:
                obstacles.append(obstacle)
        raise min(obstacles, key=lambda each: isinstance(each, Unproved))

    def require_no_root(self, poly: Poly) -> None:
        if all(len(monomial) < 2 for monomial in poly):
            if self.is_zero(Form(poly)):
                raise NoValue("it divides by zero")
            return
        last = abs(poly.get((), 0))
        if len({name for monomial in poly for name in monomial}) == 1 and 0 < last < 10**4:
            spend(last)  # an integer root divides the constant
            roots = (way * root for root in range(1, last + 1) if last % root == 0 for way in (1, -1))
            if all(sum(x * root ** len(monomial) for monomial, x in poly.items()) for root in roots):
                return
        self.polynomial_sign(poly)


# --------------------------------------------------------------------------------------------------------
# Powers, roots, absolute values and cosines as values.


def partial_fractions(number: Fraction | int) -> Iterator[tuple[list[int], int]]:
    """It is a sum of fractions, each with a power of one prime below. The first of them is an integer."""
    parts = []
    for prime, same in groupby(prime for prime, _ in primes(number.denominator)):
        below = prod(degrees := [prime for _ in same])
        parts.append((degrees, number.numerator * pow(number.denominator // below, -1, below) % below))
    yield [], int(number - sum(Fraction(above, prod(degrees)) for degrees, above in parts))
    yield from parts


def exponential_of(unit: Value, times: Fraction | int) -> Value:
    """exp(times * unit), as powers of the symbol for exp(unit) and of its roots."""
    parts = []
    for degrees, e in partial_fractions(times):
        symbol = atom("exp", Term("exp", as_term(exponent := unit)), unit)
        for degree in degrees:
            exponent *= Value(Fraction(1, degree))
            symbol = atom("fine exp", Term("exp", as_term(exponent)), exponent, (degree, symbol))
        parts.append(symbol**e)
    return product(parts)


def cosine(turn: Fraction) -> Value:
    """cos(turn π), for an angle that is no multiple of π/2."""
    turn = abs((turn + 1) % 2 - 1)
    acute = min(turn, 1 - turn)
    term = Term(2) * Term("cos", Term("pi") * number_term(acute))
    return atom("cosine", term, acute) * Value(Fraction(1 if turn == acute else -1, 2))


def triangular(exponent: Poly) -> Poly:
    """With k^2 written through k(k - 1)/2, which is an integer and counts as one more variable."""
    squares = [(m[0], x) for m, x in exponent.items() if len(m) == 2 and m[0] == m[1]]
    changes = ((x, {(k, k): -1, (f"(({k}**2 - {k})/2)",): 2, (k,): 1}) for k, x in squares)
    return combine((1, exponent), *changes) if squares else exponent


class Powers(Signs):
    @per_region
    def power(self, base: Value, exponent: Poly) -> Value:
        """For an exponent that is a polynomial with integer values, plus a rational number."""
        if base.number > 0 and not self.is_real(exponent):
            exponent = triangular(exponent)
        self.integral(exponent)
        constant, moving = exponent.get((), 0), {m: int(x) for m, x in exponent.items() if m}
        if self.is_real(exponent):
            raise NoRule(f"the exponent {str(poly_term(exponent))[:60]} is not rational")
        if not base:
            if (sign := self.sign(as_value(exponent))) < 0:
                raise Pole("it divides by zero")
            return Value(int(sign == 0))
        if moving or constant < 0:
            self.nonzero(base)
        parts = [([], constant)] if type(constant) is int else partial_fractions(constant)
        fixed = product(reduce(self.root, degrees, base) ** e for degrees, e in parts)
        key = (base.key, frozenset(moving.items()))
        return fixed * remembered(key, self.exponentials, base, moving) if moving else fixed

    def exponentials(self, base: Value, moving: Poly) -> Value:
        base = self.factored(base)
        bases = [(Value(1, {factor: 1}), e) for factor, e in base.factors.items()]
        bases += [(Value(prime), e) for prime, e in primes(base.number)] + [(MINUS, 1)] * (base.number < 0)
        return product(self.exponential(each, m, x * e) for each, e in bases for m, x in moving.items())

    def exponential(self, base: Value, monomial: tuple[str, ...], times: int) -> Value:
        for factor in base.factors:
            if isinstance(factor, Atom) and factor.kind == "power":
                return self.exponential(factor.data[0], tuple(sorted(factor.data[1] + monomial)), times)
        if base.number < 0 and len(monomial := tuple(set(monomial))) > 1 and times % 2:
            raise Undecided(variable(max(monomial)), 2)
        if monomial not in (parts := triangular({monomial: times})):
            return product(self.exponential(base, m, x) for m, x in parts.items())
        term = as_term(base) ** poly_term({monomial: 1})
        return atom("power", term, (base, monomial), (2, ONE) if base.number < 0 else None) ** times

    @per_region
    def root(self, radicand: Value, degree: int = 2) -> Value:
        if (sign := self.sign(radicand)) < 0:
            raise NotReal("it has the root of a negative number")
        roots = [Value(sign)]
        for x, e in self.sizes(radicand) if sign else ():
            if isinstance(symbol := next(iter(x.factors), ""), Atom) and symbol.kind in ("exp", "fine exp"):
                times = Fraction(symbol.data.number) * e / degree
                roots.append(exponential_of(Value(1, symbol.data.factors), times))
                continue
            term = Term("sqrt", as_term(x)) if degree == 2 else as_term(x) ** number_term(Fraction(1, degree))
            roots.append(atom("root" if degree == 2 else "radical", term, x, (degree, x)) ** e)
        return product(roots)

    def sizes(self, value: Value) -> list[tuple[Value, int]]:
        """Positive factors of its absolute value, with exponents. Those of cos 1 stay together."""
        value = self.factored(value)
        waves = {f: e for f, e in value.factors.items() if is_wave(f)}
        found = [(self.absolute(Value(1, {f: 1})), e) for f, e in value.factors.items() if f not in waves]
        if waves:
            times = 1 if any(e % 2 for e in waves.values()) else 2
            wave = Value(1, {f: e // times for f, e in waves.items()})
            found.append(
                (self.absolute(wave if is_null([wave, -conjugate(wave)]) else wave * IMAGINARY), times)
            )
        found += [(Value(prime), e) for prime, e in primes(value.number)]
        return [each for each in found if each[0].key != ONE.key]

    def absolute(self, value: Value) -> Value:
        exponent = self.sign_exponent(self.factored(value))
        return ZERO if exponent is None else value * self.power(MINUS, exponent)

    def modulus(self, value: Value) -> Value:
        """The absolute value, with a symbol for that of each real factor whose sign is not known."""
        with suppress(NoRule):
            return self.absolute(value)
        parts = [Value(abs((value := self.factored(value)).number))]
        for factor, exponent in value.factors.items():
            try:
                parts.append(self.absolute(own := Value(1, {factor: 1})) ** exponent)
            except NoRule:
                if may_be_complex(factor) or any("[" in symbol for symbol in symbols_of(factor)):
                    raise  # a letter of a recurrence, too, may hide the imaginary unit
                parts.append(atom("abs", Term("abs", as_term(own)), own, (2, own**2)) ** exponent)
        return product(parts)

    def cos(self, angle: Value) -> Value:
        return (self.exp_i(angle) + self.exp_i(-angle)) * Value(Fraction(1, 2))

    def sin(self, angle: Value) -> Value:
        return (self.exp_i(-angle) - self.exp_i(angle)) * IMAGINARY * Value(Fraction(1, 2))

    def exp_i(self, angle: Value) -> Value:
        """exp(i angle), with one factor for each term of the angle."""
        below = Value(1, {factor: -e for factor, e in angle.factors.items() if e < 0})
        if any(map(may_be_complex, angle.factors)):
            raise NoRule("an angle holds a cosine or the imaginary unit")
        parts = []
        for monomial, x in expanded(angle * below).items() if angle else ():
            others = tuple(name for name in monomial if name != "pi")
            is_turn = len(others) == len(monomial) - 1 and not below.factors and self.reals.isdisjoint(others)
            is_turn &= Atom not in map(type, others)
            if is_turn and others and x.denominator <= MAX_MODULUS:
                self.integral({others: x})
                parts.append(self.power(MINUS, {others: x}))
            elif is_turn and not others and (x * PARTS).denominator > 1:
                parts.append(cosine(x) + IMAGINARY * cosine(x - Fraction(1, 2)))
            elif is_turn and not others:  # pi/12 = pi/4 - pi/6
                eighth = (ONE + IMAGINARY) * self.root(Value(Fraction(1, 2)))
                twelfth = (self.root(Value(3)) + IMAGINARY) / Value(2)
                unit = eighth ** int(x * PARTS % 8) * twelfth ** int(-x * PARTS % 12)
                parts.append(as_value(expanded(unit)))
            else:
                unit = as_value({monomial: 1}) / below
                for degrees, e in partial_fractions(x * PARTS):
                    angle = unit * Value(Fraction(1, PARTS))
                    symbol = atom("exp_i", Term("cis", as_term(angle)), unit)
                    for degree in degrees:
                        angle *= Value(Fraction(1, degree))
                        symbol = atom("fine exp_i", Term("cis", as_term(angle)), angle, (degree, symbol))
                    parts.append(symbol**e)
        return product(parts)


# --------------------------------------------------------------------------------------------------------
# exp, log and powers with real exponents as values.


def is_log(factor: object) -> bool:
    return isinstance(factor, Atom) and factor.kind == "log"


class Exponentials(Powers):
    @per_region
    def real_power(self, base: Value, exponent: Value) -> Value:
        """0 is no base, since its powers jump where the exponent is 0."""
        if self.sign(base) <= 0:
            raise NoRule("the base of a power with a real exponent is not positive")
        return self.exp(exponent * self.log(base))

    @per_region
    def log(self, x: Value) -> Value:
        """The sum of the logarithms of its factors."""
        if self.sign(x) <= 0:
            raise NotReal("it has the logarithm of a number that is not positive")
        return total(self.log_of_factor(each) * Value(e) for each, e in self.sizes(x))

    def log_of_factor(self, x: Value) -> Value:
        factors = [f for f in x.factors if not (isinstance(f, Atom) and f.kind == "power" and f.degree > 1)]
        for symbol in (each for each in factors if isinstance(each, Atom) and len(factors) == 1):
            match symbol.kind, symbol.data:
                case "exp" | "fine exp", exponent:
                    return exponent
                case "root" | "radical", radicand:
                    return self.log(radicand) * Value(Fraction(1, symbol.degree))
                case "power", (base, monomial) if all(map(str.isidentifier, monomial)):
                    return self.log(self.absolute(base)) * as_value({monomial: 1})
        return atom("log", Term("log", as_term(x)), x)

    @per_region
    def exp(self, exponent: Value) -> Value:
        """With one factor for each term of the exponent. Its integer variables make it a power."""
        below = Value(1, {factor: -e for factor, e in exponent.factors.items() if e < 0})
        parts = []
        for monomial, x in expanded(exponent * below).items() if exponent else ():
            unit = as_value({monomial: 1}) / below
            if IMAGINARY.factors.keys() <= unit.factors.keys():
                parts.append(self.exp_i(unit * Value(x) / IMAGINARY))
                continue
            if any(may_be_complex(f) or any("[" in s for s in symbols_of(f)) for f in unit.factors):
                raise NoRule("an exponent may not be real")
            counts = {
                f: e for f, e in unit.factors.items() if type(f) is str and f not in self.reals and e > 0
            }
            index = tuple(sorted(name for name, e in counts.items() for _ in range(e)))
            rest = unit / Value(1, counts)
            if list(rest.factors.values()) == [1] and is_log(symbol := next(iter(rest.factors))):
                parts.append(self.power(symbol.data, {index: x}))
            else:
                parts.append(self.power(exponential_of(rest, x), {index: 1}))
        return product(parts)


# --------------------------------------------------------------------------------------------------------
# Factorials and Pochhammer symbols as values. Given a base q, each method is about the q-analogue.

REACH = 6  # 1/Γ(x + c) is a polynomial times 1/Γ(x + REACH) if c is at most this
Base = Value | None


def shifted(start: Value, count: int, q: Base = None) -> Value:
    """(start)_count or (start; q)_count. The caller answers for the divisors of a negative count."""
    if q is None and count > 0 and not start.factors:
        top, bottom = start.number.numerator, start.number.denominator
        spend(count + (count * (size(start.number) + count.bit_length()) >> 8) ** 2)
        return product([Value(Fraction(prod(range(top, top + count * bottom, bottom)), bottom**count))])
    spend(10 * abs(count))
    steps = range(min(count, 0), max(count, 0))
    factors = (start + Value(t) if q is None else ONE - start * q**t for t in steps)
    found = remembered((start.key, count, None if q is None else q.key), product, factors)
    return found if count >= 0 else found**-1


class Products(Exponentials):
    @per_region
    def rising(self, start: Value, length: Form, q: Base = None) -> Value:
        """(start)_length, which for a negative length is 1/(start + length)_{-length}."""
        if not length.slopes:
            if length.constant >= 0:
                return shifted(start, length.constant, q)
            return self.nonzero(shifted(self.moved(start, length, q), -length.constant, q)) ** -1
        if q is None and self.form(start) is None:
            return self.curved(start, length)
        if q is not None and is_near_a_number(q):
            if not self.holds(length):
                return self.nonzero(self.rising(self.moved(start, length, q), -length, q)) ** -1
            term = Term("qrf", as_term(start), as_term(q), length.term)
            return atom("qrf", term, (start, length, q))
        if q is None and not self.integral(x := self.linear(start)):
            if self.is_everywhere and not self.holds(length):
                self.gamma_sign_exponent(x + length)  # so the factors stay clear of 0
            return self.gamma(x + length) / self.gamma(x)
        if q is not None:
            require(not self.is_everywhere or self.holds(length), "a q-Pochhammer symbol may have a pole")
            rest, x = self.reduced(start, q)
            if rest.key != ONE.key:
                return self.generic(rest, x + length, q) / self.generic(rest, x, q)
        if self.is_entire and self.least(x + length) >= 1:
            return self.gamma(x + length, q) * self.reciprocal_gamma(x, q)
        if self.holds(x - 1):
            return self.gamma_function(x + length, q) / self.gamma(x, q)
        below = self.reciprocal_gamma(-x - length + 1, q)
        return below and below * self.gamma(-x + 1, q) * self.reflection(start, length, q)

    def curved(self, start: Value, length: Form) -> Value:
        """(start)_length, for a start that is not linear and is almost never an integer."""
        try:
            require(not self.is_everywhere, "it may be an integer")
            self.nonzero(start + variable("_t").value)
        except (Undecided, Unproved):
            raise NoRule(f"{written(start)[:60]} is not linear") from None
        poly = expanded(start) if min(start.factors.values()) > 0 else {}
        shift = Form(
            {m: floor(x) for m, x in poly.items() if len(m) < 2 and floor(x) and is_count(m, self.reals)}
        )

        def from_rest(count: Form) -> Value:
            rest, whole = start - shift.value, self.whole(count)
            if whole and whole[min(whole)] < 0:
                symbol = self.power(MINUS, whole) / symbol_for("rf", ONE - rest, -whole, None)
            else:
                symbol = symbol_for("rf", rest, whole, None) if whole else ONE
            return symbol * shifted(rest + whole.value, count.constant)

        return from_rest(shift + length) / from_rest(shift)

    @per_region
    def binomial(self, top: Value, k: Form, q: Base = None) -> Value:
        n = self.form(top) if self.is_entire and k.slopes else None
        if n is not None and self.is_integer(n) and self.least(n) >= 0:
            return (
                self.gamma(n + 1, q) * self.reciprocal_gamma(k + 1, q) * self.reciprocal_gamma(n - k + 1, q)
            )
        if not self.holds(k):
            return ZERO
        is_number = q and all(map(is_constant, q.factors)) and not (k.slopes or top.factors)
        if q and is_number and top.number >= 0 and (q.factors or q.number in (1, -1)):
            return by_pascal(self.integer(top).constant, k.constant, q)
        start = top - k.value + ONE if q is None else self.moved(ONE, self.integer(top) - k + 1, q)
        return self.rising(start, k, q) / self.gamma(k + 1, q)

    def moved(self, start: Value, steps: Form, q: Base) -> Value:
        if q is not None and not q:  # or a negative power would seem a pole of the statement
            raise NoRule("a base is 0")
        return start + steps.value if q is None else start * self.power(q, steps)

    def parameter(self, x: Form, q: Base) -> Value:
        """x, or q^x."""
        return x.value if q is None else self.moved(ONE, x, q)

    def reflection(self, start: Value, length: Form, q: Base) -> Value:
        """The factor that is taken out when a product is read backwards."""
        if q is None:
            return self.power(MINUS, length)
        pairs = self.polynomial(length.value * (length - 1).value / Value(2))
        return self.power(-start, length) * self.power(q, pairs or {})

    @per_region
    def gamma(self, z: Form, q: Base = None) -> Value:
        """Γ(z)/Γ(x), where z - x is an integer and the constant of x is in (0, 1], or else (q; q)_{z-1}.

        z must be no pole.
        """
        self.integral(z)
        if q is not None and is_near_a_number(q):
            return self.nonzero(self.rising(q, z - 1, q))
        if q is not None:
            self.pivot(q)
        whole = self.whole(z)
        key = (frozenset(z.items()), self.least(whole), self.least(-whole) > -inf, q and q.key)
        return remembered(key, self.new_gamma, z, q)

    def new_gamma(self, z: Form, q: Base) -> Value:
        whole, shift = self.whole(z), ceil(z.constant) - 1
        x, multiple = z - whole - shift, gcd(*whole.values())
        if not whole:
            return shifted(self.parameter(x, q), shift, q)
        if multiple > 1 and q is None:  # Gauss's multiplication formula
            spend(100 * multiple)
            parts = (self.gamma((z + r) / multiple) / self.gamma((x + r) / multiple) for r in range(multiple))
            return product(parts) * self.power(Value(multiple), whole + shift)
        if x == {(): 1}:
            require(self.least(z) >= 1, "the gamma function may have a pole")
            low = min(self.least(whole), 0)
            rest = shifted(self.parameter(whole - low + 1, q), shift + low, q)
            return self.in_parts("factorial", self.parameter(x, q), whole - low, q) * rest
        leads = whole[min(whole)] > 0
        if (self.least(whole) > -inf, leads) < (self.least(-whole) > -inf, not leads):  # Euler's reflection
            return self.power(MINUS, whole + shift) * self.gamma(-x + 1) / self.gamma(-z + 1)
        return symbol_for("rf", x.value, whole, None) * shifted((x + whole).value, shift)

    @per_region
    def gamma_function(self, z: Form, q: Base = None) -> Value:
        if self.integral(z) and not self.holds(z - 1):
            raise Pole("it has the factorial of a negative integer")
        if self.is_everywhere:
            self.gamma_sign_exponent(z)
        if self.is_integer(z):
            return self.gamma(z, q)
        x = z - self.whole(z) - ceil(z.constant) + 1
        if x == {(): Fraction(1, 2)}:
            return self.gamma(z) * self.root(variable("pi").value)
        return self.gamma(z, q) * self.gamma_symbol(x)

    def gamma_symbol(self, x: Form) -> Value:
        """Γ(x), where x has no integer variable and its constant is in (0, 1]."""
        pi, m = variable("pi").value, primitive(tuple(x.items()))[1] * self.gauss
        if self.gauss and (x[max(x)] < 0 if x.slopes else 2 * x.constant > 1):  # Euler's reflection
            return pi / self.sin(pi * x.value) / self.gamma_function(-x + 1)
        if x.slopes and m in range(2, MAX_MODULUS + 1):  # Gauss's multiplication formula
            parts = product(self.gamma_function((x + r) / m) for r in range(int(m)))
            power = self.real_power(Value(m), (x - Fraction(1, 2)).value)
            return parts * power * self.root(pi * Value(2)) ** (1 - int(m))
        return atom("gamma", Term("gamma", x.term), x)

    @per_region
    def reciprocal_gamma(self, z: Form, q: Base = None) -> Value:
        """It is 0 at the poles, and 1/Γ(z) = z/Γ(z + 1) holds without exception."""
        is_integer, whole = self.integral(z), self.whole(z)
        if q is not None:
            self.pivot(q)
        if is_integer and self.is_entire and self.least(z) < 1 and self.least(-z) == -inf:
            if self.least(z) > -REACH:
                count = 1 - self.least(z)
                return shifted(self.parameter(z, q), count, q) / self.gamma(z + count, q)
            if abs(z.constant) <= REACH and len(whole) > 1:
                symbol = symbol_for("reciprocal", self.parameter(Form() + 1, q), whole + REACH - 1, q)
                return shifted(self.parameter(z, q), REACH - z.constant, q) * symbol
        return ZERO if is_integer and not self.holds(z - 1) else self.gamma_function(z, q) ** -1

    def pivot(self, q: Value) -> tuple[str, Fraction]:
        """A real variable or a prime in the base, with its exponent. So the base is no root of unity."""
        if self.is_everywhere and q.factors:
            raise NoRule("a base may be a root of unity")
        if not self.reals.issuperset(q.factors) or not (own := self.exponents(q)):
            raise NoRule(f"the base {written(q)[:60]} is no product of parameters and a number")
        name = max(own, key=lambda each: (each in self.reals, each))
        return name, own[name].constant

    def reduced(self, start: Value, q: Value) -> tuple[Value, Form]:
        """y and an integer x with start = y q^x, where as much as possible goes into x."""
        name, times = self.pivot(q)
        x = self.exponents(start).get(name, Form()) / times
        self.integral(x := x - x.constant + floor(x.constant))
        return start / self.power(q, x), x

    def generic(self, y: Value, length: Form, q: Value) -> Value:
        """(y; q)_length, if no integer t makes y q^t equal to 1."""
        if not y:
            return ONE
        try:
            self.nonzero(ONE - self.moved(y, variable("_t"), q))
        except Undecided as question:
            if "_t" in question.form.slopes:
                raise NoRule(f"{written(y)[:60]} may be a power of the base") from None
            raise
        whole = self.whole(length)
        if whole and whole[min(whole)] < 0:
            symbol = self.reflection(q / self.nonzero(y), -whole, q) / self.rising(q / y, -whole, q)
        else:
            symbol = self.in_parts("rf", y, whole, q) if whole else ONE
        return symbol * shifted(self.moved(y, whole, q), length.constant, q)

    def in_parts(self, kind: str, y: Value, length: Form, q: Base) -> Value:
        """(y; q)_{2n} is (y; q^2)_n (y q; q^2)_n, and (y^2; q^2)_n is (y; q)_n (-y; q)_n."""
        if q is not None and self.is_integer(half := length / 2):
            return self.rising(y, half, q**2) * self.rising(y * q, half, q**2)
        if q is not None and (root := exact_root(y)) and (base := exact_root(q)):
            return self.rising(root, length, base) * self.rising(-root, length, base)
        return symbol_for(kind, y, length, q)


def is_count(monomial: tuple[str, ...], reals: frozenset[str]) -> bool:
    return all(type(name) is str and name not in reals for name in monomial)


def is_near_a_number(q: Value) -> bool:
    """Whether it is the base of a limit such as q -> 1. A q-symbol is then kept as it is written."""
    return any(not isinstance(factor, str) and SMALL in symbols_of(factor) for factor in q.factors)


def by_pascal(n: int, k: int, q: Value) -> Value:
    """The q-binomial coefficient as a polynomial, which has a value at the roots of unity too."""
    spend(10 * (n + 1) * (k + 1))
    row = [ONE] + [ZERO] * k
    for _ in range(n):
        row = [ONE, *(row[j - 1] + q**j * row[j] for j in range(1, k + 1))]
    return row[k]


def exact_root(value: Value) -> Value | None:
    """A square root of a product of even powers."""
    is_square = value.number == 1 and not any(e % 2 for e in value.factors.values())
    return Value(1, {factor: e // 2 for factor, e in value.factors.items()}) if is_square else None


def symbol_for(kind: str, start: Value, length: Form, q: Base) -> Value:
    """The symbol for (start)_length: a "factorial", the "reciprocal" of one, or an "rf" without zeros."""
    key = (kind, start.key, *length.items(), q and q.key)
    return remembered(key, new_symbol, kind, start, length, q)


def new_symbol(kind: str, start: Value, length: Form, q: Base) -> Value:
    if q is not None:
        term = Term("qrf", as_term(start), as_term(q), length.term)
    elif kind == "rf":
        is_polynomial = min(start.factors.values(), default=0) >= 0
        term = Term("rf", poly_term(expanded(start)) if is_polynomial else as_term(start), length.term)
    else:
        term = Term("factorial", length.term)
    return atom(kind, Term(1) * term**-1 if kind == "reciprocal" else term, (start, length, q))


# --------------------------------------------------------------------------------------------------------
# Sums and products over a range, each by one step that the certificate names.

FEW, DEEPEST = 9, 4  # so many terms are written out, and so many sums may lie within each other
BOUND = tuple(f"_k{depth or ''}" for depth in range(DEEPEST))  # the variables of those sums
Scope = dict[str, Any]
Summand = Callable[[Any, Form], Value]  # its value in a region, at an index


def over_range(kind: str, term: Term, k: Form, last: Form) -> Term:
    return Term(kind, term, Term("()", k.term, Term(0), last.term))


@contextmanager
def within_a_step() -> Iterator[None]:
    """A pole that is met here may be one of the proof, and not of the statement."""
    try:
        yield
    except Pole as pole:
        raise NoValue(str(pole)) from None


@dataclass
class Sums(Products):
    """A formula of the certificate is in the variables of the case, and in those of the sums around it."""

    variables: tuple[str, ...] = ()
    depth: int = 0
    open: list[tuple[Value, Form, Value]] = field(default_factory=list)  # term, last index, and symbol
    memo: dict[object, Value] = field(default_factory=dict)

    def formula(self, text: Term | str, k: Form | None = None, depth: int = 0) -> Value:
        """A formula of the proof. If k is given, it is the value of the variable of a sum at that depth."""
        return total(self.summands(text, k, depth))

    def summands(self, text: Term | str, k: Form | None, depth: int) -> list[Value]:
        raise NotImplementedError

    def value(self, term: Term, scope: Scope) -> Value:
        raise NotImplementedError

    def over(self, first: Form, last: Form) -> tuple[Self, Form]:
        """The region with one more variable, which runs from first to last."""
        if self.depth == DEEPEST:
            raise NoRule(f"it has sums more than {DEEPEST} deep")
        k = variable(BOUND[self.depth])
        rows = self.with_rows(self.row(k - first), self.row(last - k))
        return replace(
            self, rows=rows, depth=self.depth + 1, open=[], memo={}, positive=dict(self.positive)
        ), k

    def part(self, kind: str, term: Summand, first: Form, last: Form, stride: int = 1) -> Value:
        count = self.floor((last - first) / stride)
        return self.fold(kind, lambda region, k: term(region, first + k * stride), count)

    def fold(self, kind: str, term: Summand, last: Form) -> Value:
        """The "Sum" or "Product" of the terms from 0 to last. The kind "exists" only shows that they do."""
        join = product if kind == "Product" else total
        if kind != "exists" and not self.holds(last):
            return join([])
        if not last.slopes and last.constant < FEW:
            return join([term(self, Form() + k) for k in range(last.constant + 1)])
        with within_a_step():
            return self.stepped(kind, term, last, self.hints.step(self, (kind, term, last)))

    def stepped(self, kind: str, term: Summand, last: Form, step: Any) -> Value:
        join = product if kind == "Product" else total
        match step:
            case {"rule": "write out"} if not last.slopes:
                spend(50 * last.constant)
                return join([term(self, Form() + k) for k in range(last.constant + 1)])
            case {"rule": "cut", "after": text}:
                end = self.integer(self.formula(text))
                require(self.holds(end + 1) and self.holds(last - end), "a range is cut outside itself")
                return join([self.fold(kind, term, end), self.part(kind, term, end + 1, last)])
            case {"rule": "remainders", "modulus": int(m)} if 0 < m <= MAX_MODULUS:
                return join([self.part(kind, term, Form() + r, last, m) for r in range(m)])
            case {"rule": "reverse"}:
                return self.fold(kind, lambda region, k: term(region, last - k), last)
            case {"rule": "average"} if kind == "Sum":
                return self.fold(
                    kind, lambda region, k: term(region, k) + term(region, last - k), last
                ) / Value(2)
            case {"rule": "leave"}:
                return self.left(kind, term, last)
            case {"rule": "telescope"} if kind == "Sum":
                return self.telescoped(term, last, step)
            case {"rule": "saalschutz", "upper": [*texts], "lower": text} if kind == "Sum" and len(texts) in (
                1,
                2,
            ):
                return self.balanced(term, last, list(map(self.formula, texts)), self.formula(text))
            case {"rule": "quotient", "G": text} if kind == "Product":
                G, (inner, k) = self.summand(text), self.over(Form(), last)
                self.hints.require_equal(
                    [term(inner, k) * G(inner, k)], [G(inner, k + 1)], "a product does not telescope"
                )
                return G(self, last + 1) / self.nonzero(G(self, Form()))
        raise Unproved(f"{str(step)[:60]} is no step for a range")

    def balanced(self, term: Summand, n: Form, upper: list[Value], c: Value) -> Value:
        """The sums of Chu and Vandermonde, and with two upper parameters that of Pfaff and Saalschütz."""
        self.hints.assume("saalschutz_sum")
        rest, (inner, k) = [c - total(upper)] if upper[1:] else [], self.over(Form(), n - 1)
        lower = [ONE, c, *((-n + 1).value - each for each in rest)]
        above, below = (product(x + k.value for x in row) for row in ([-n.value, *upper], lower))
        now, then = term(inner, k) * above, term(inner, k + 1) * inner.nonzero(below)
        self.hints.require_equal([now], [then], "a sum is not that of Saalschütz")
        top, bottom = (
            product(self.rising(x, n) for x in row) for row in ([c - a for a in upper], [c, *rest])
        )
        return term(self, Form()) * top / self.nonzero(bottom)

    def summand(self, text: Term | str) -> Summand:
        return lambda region, k: region.formula(text, k, self.depth)

    def left(self, kind: str, term: Summand, last: Form) -> Value:
        """It becomes a symbol, and the same one for the same terms."""
        inner, k = self.over(Form(), last)
        if not (value := term(inner, k)):
            return ZERO
        if kind == "Product":
            return atom("product", over_range(kind, as_term(value), k, last), (value, k, last))
        for other, end, symbol in self.open:
            if end == last and not value - other:
                return symbol
        symbol = atom("sum", over_range(kind, as_term(value), k, last), (value, k, last))
        self.open.append((value, last, symbol))
        return symbol

    def telescoped(self, term: Summand, last: Form, step: Json) -> Value:
        """From low to high the term is G(k + 1) - G(k), plus multiples of the terms of other sums."""
        G, (low, high) = (
            self.summand(step["G"]),
            (self.integer(self.formula(step[x])) for x in ("from", "to")),
        )
        others = [
            (self.summand(x["term"]), self.integer(self.formula(x["last"])), x["times"]) for x in step["plus"]
        ]
        margins = (low, high + 1 - low, last - high, *(end - high for _, end, _ in others))
        require(all(map(self.holds, margins)), "a sum telescopes outside its range")
        multipliers = [self.formula(times) for _, _, times in others]
        self.hints.require_equal(*self.telescoping(term, low, high, step), "a sum does not telescope")

        def ends(each: Summand, end: Form) -> Value:
            return self.fold("Sum", each, low - 1) + self.part("Sum", each, high + 1, end)

        rest = [
            times * (self.fold("Sum", each, end) - ends(each, end))
            for (each, end, _), times in zip(others, multipliers, strict=True)
        ]
        return total([G(self, high + 1), -G(self, low), ends(term, last), *rest])

    def telescoping(
        self, term: Summand, low: Form, high: Form, step: Json
    ) -> tuple[list[Value], list[Value]]:
        """The two sides that must be equal from low to high."""
        inner, k = self.over(low, high)
        parts = inner.summands(step["G"], k + 1, self.depth) + [
            -x for x in inner.summands(step["G"], k, self.depth)
        ]
        parts += [inner.formula(x["times"]) * self.summand(x["term"])(inner, k) for x in step["plus"]]
        return [term(inner, k)], parts

    def series(self, upper: list[Value], lower: list[Value], z: Value, last: Form, q: Base) -> Value:
        is_numeric = q is None and not any(x.factors for x in (*upper, *lower, z))
        numbers = {0: ONE}

        def term(region: Sums, k: Form) -> Value:
            if is_numeric and not k.slopes and (at := k.constant - 1) in numbers:  # from the term before
                top, bottom = (prod(x.number + at for x in row) for row in (upper, [*lower, ONE]))
                if bottom:
                    return numbers.setdefault(at + 1, numbers[at] * Value(Fraction(top, bottom) * z.number))
            rows = (upper, [*lower, ONE if q is None else q])
            above, below = (product(region.rising(x, k, q) for x in row) for row in rows)
            if q is not None and (excess := len(lower) + 1 - len(upper)):
                above *= region.reflection(ONE, k, q) ** excess
            return above * region.power(z, k) / region.nonzero(below)

        value = self.fold("Sum", term, last)
        if q is None and self.hard_factor(value) and self.keeps_sign(upper + lower, z, last):
            self.note_positive(value)
        return value

    def hard_factor(self, value: Value) -> Factor | None:
        """The one factor whose sign is not plain to see."""
        hard = [f for f in value.factors if not is_linear(f) and (not isinstance(f, Atom) or f.kind == "sum")]
        return hard[0] if len(hard) == 1 and value.factors[hard[0]] == 1 else None

    def note_positive(self, value: Value) -> None:
        if factor := self.hard_factor(value):
            self.positive.setdefault(factor, value)

    def keeps_sign(self, parameters: list[Value], z: Value, last: Form) -> bool:
        """True only if no quotient of neighbouring terms is negative. A series starts with 1."""
        if self.depth == DEEPEST:
            return False
        inner, k = self.over(Form(), last - 1)
        ratio = product([z, *(x + k.value for x in parameters)])
        sign = 0 if any(map(has_atoms, ratio.factors)) else ratio.number
        for factor in (factor for factor, exponent in ratio.factors.items() if exponent % 2):
            form = self.form(Value(1, {factor: 1}))
            sign *= form is not None and (inner.surely_holds(form) or -inner.surely_holds(-form))
        return sign > 0


# --------------------------------------------------------------------------------------------------------
# Limits, from leading terms. The variable is a point plus or minus SMALL, or it is plus or minus LARGE.
#
# Let t be SMALL or 1/LARGE. A value has the order m and the coefficient c if it is t^m (c + o(1)) as t falls
# to 0. If leading terms cancel then c may be 0, and such a value is no divisor.

INFINITY = atom("infinity", Term("oo()"))
DEEPEST_RULE = 8  # so often may l'Hôpital's rule be applied in a row
VERY_SMALL = 100  # the order that exp(-1/t) is given; log t has the order -1/100; both have the coefficient 0
Leading = tuple[Form, Value]


def limit(near: Sums, value: Value) -> Value:
    """It may be plus or minus INFINITY."""
    order, coefficient = leading(near, value)
    if (sign := near.linear_sign(order)) >= 0:
        return ZERO if sign else coefficient
    if not (sign := near.sign(coefficient)):
        raise NoRule("the leading terms in a limit cancel")
    return INFINITY * Value(sign)


def finite(value: Value) -> Value:
    if value.factors == INFINITY.factors:
        raise NoRule("a part of it tends to infinity")
    return value


def is_moving(factor: Factor) -> bool:
    return not factor_term(factor).names.isdisjoint((SMALL, LARGE))


def has_sums(factor: Factor) -> bool:
    return "Sum" in factor_term(factor).names


def is_kind(factor: Factor, *kinds: str) -> bool:
    return isinstance(factor, Atom) and factor.kind in kinds


def with_symbols(value: Value, new: dict[str, Value]) -> Value:
    """With values in place of symbols. They may be 0 only if no divisor holds them."""

    def changed(factor: Factor) -> Value:
        if new.keys().isdisjoint(symbols_of(factor)):
            return Value(1, {factor: 1})
        terms = as_poly(factor).items()
        return total(product([Value(x), *(new.get(y, Value(1, {y: 1})) for y in m)]) for m, x in terms)

    return product([Value(value.number), *(changed(factor) ** e for factor, e in value.factors.items())])


def with_tame_logs(near: Sums, value: Value) -> Value:
    """Each log f is m log t + log(f/t^m), where f has the order m. The latter is a symbol with a limit."""
    t, new = small(near), dict[str, Value]()
    for symbol in sorted({x for f in value.factors for x in symbols_of(f) if isinstance(x, Atom)}):
        if symbol.kind == "log" and is_moving(symbol) and symbol not in near.log(t).factors:
            order, _ = leading(near, symbol.data)
            if order and not order.slopes:
                rest = symbol.data / near.power(t, order)
                new[symbol] = near.log(t) * order.value + atom("log", Term("log", as_term(rest)), rest)
    return with_symbols(value, new) if new else value


def stirling(near: Sums, z: Form) -> Value:
    """It differs from log Γ(z) by o(1)."""
    if z[LARGE,] < 0:
        raise NoRule("the argument of a gamma function tends to minus infinity")
    near.hints.assume("stirling_formula")
    half = Value(Fraction(1, 2))
    return (z.value - half) * near.log(z.value) - z.value + half * near.log(Value(2, {"pi": 1}))


def leading_of_exp(near: Sums, exponent: Value, depth: int) -> Leading:
    """The exponent is m log t, plus something that has a limit or falls like a power of 1/t."""
    if not exponent:
        return Form(), ONE
    exponent, log_t = with_tame_logs(near, exponent), near.log(small(near))
    (symbol,) = log_t.factors
    if any(symbol in symbols_of(f) for f, e in exponent.factors.items() if e < 0):
        raise NoRule("an exponent is divided by a logarithm")
    order = (exponent - with_symbols(exponent, {symbol: ZERO})) / log_t
    order = ZERO if any(map(is_moving, order.factors)) else order
    growth, first = leading(near, exponent - order * log_t, None, depth)
    if (sign := near.linear_sign(growth)) >= 0:
        return near.linear(order), ONE if sign else near.exp(first)
    if near.sign(first) >= 0:
        raise NoRule("an exponential may grow without bound")
    return Form() + VERY_SMALL, ZERO


def leading(near: Sums, value: Value, needed: Form | None = None, depth: int = 0) -> Leading:
    """The terms of a sum may have poles, so far as the other factors leave the order that is ``needed``."""
    exps = {f: e for f, e in value.factors.items() if is_kind(f, "exp", "fine exp") and is_moving(f)}
    gammas = {f: e for f, e in value.factors.items() if is_kind(f, "gamma") and (LARGE,) in f.data}
    logs = [f.data * Value(e) for f, e in exps.items()]
    logs += [stirling(near, f.data) * Value(e) for f, e in gammas.items()]
    order, first = leading_of_exp(near, total(logs), depth)
    value, parts = value / Value(1, exps | gammas), [Value(value.number), first]
    for factor, exponent in sorted(
        value.factors.items(), key=lambda each: (has_sums(each[0]), each[1], str(factor_term(each[0])))
    ):
        own, coefficient = Form(), Value(1, {factor: 1})
        if is_moving(factor):
            left = (needed or Form()) - order if exponent == 1 else Form()
            left = left if left.slopes else Form() + ceil(left.constant)
            own, coefficient = leading_of_factor(near, factor, left, depth)
            if exponent < 0:
                note_series(near, factor, own, coefficient)
                near.hints.generic.append(as_divisor(near, coefficient))
        order += own * exponent
        parts.append(coefficient**exponent)
    return order, without_squared_roots(near, product(parts))


def without_squared_roots(near: Sums, value: Value) -> Value:
    """The square of i^k is (-1)^k, and that of sqrt(x)^k is x^k."""
    for factor, exponent in value.factors.items():
        if is_kind(factor, "power") and not is_moving(factor):
            base, monomial = factor.data
            if any(isinstance(x, Atom) and x.degree == 2 for x in base.factors) and (pairs := exponent // 2):
                value *= near.power(base**2, {monomial: pairs}) / Value(1, {factor: 2 * pairs})
    return value


def as_divisor(near: Sums, coefficient: Value) -> Value:
    try:
        return near.nonzero(coefficient)
    except NoValue:
        raise NoRule("the leading term of a divisor may be 0") from None


def note_series(near: Sums, factor: Factor, order: Form, coefficient: Value) -> None:
    """A series without negative terms is at least 1, and so is its limit."""
    if factor in near.positive:
        rest, times = leading(near, near.positive[factor] / Value(1, {factor: 1}))
        if not order + rest:
            near.note_positive(times * coefficient)


def leading_of_factor(near: Sums, factor: Factor, needed: Form, depth: int) -> Leading:
    if (tame := with_tame_logs(near, Value(1, {factor: 1}))).key != Value(1, {factor: 1}).key:
        return leading(near, tame, needed, depth)
    if isinstance(factor, Atom):
        return leading_of_atom(near, factor, needed if needed.slopes or needed.constant < 0 else Form())
    if isinstance(factor, str):
        return Form() + (1 if factor == SMALL else -1), ONE
    terms = []
    for monomial, poly in sorted(grouped(dict(factor), set(filter(is_moving, symbols_of(factor)))).items()):
        order, coefficient = leading(near, as_value({monomial: 1}), needed)
        terms.append((order, coefficient * as_value(poly)))
    least = terms[0][0]
    for order, _ in terms:
        least = least if near.holds(order - least) else order
    first = total(coefficient for order, coefficient in terms if near.is_zero(order - least))
    if first or depth == DEEPEST_RULE or least.slopes or least.constant % 1:
        return least, first
    with suppress(NoRule):  # by l'Hôpital's rule, as the factor over t^least tends to 0
        t = small(near)
        order, coefficient = leading(near, slope(Value(1, {factor: 1}) / t**least.constant), None, depth + 1)
        if not order.slopes and order.constant > -1:
            return least + order + 1, coefficient / (order + 1).value
    return least, first


def small(near: Sums) -> Value:
    return variable(SMALL).value if SMALL in near.variables else variable(LARGE).value ** -1


def slope(value: Value) -> Value:
    """The derivative with respect to t."""
    moving = ((Value(1, {f: 1}), f, e) for f, e in value.factors.items() if is_moving(f))
    return total(value / own * Value(e) * slope_of_factor(f) for own, f, e in moving)


def slope_of_factor(factor: Factor) -> Value:
    own = Value(1, {factor: 1})
    if not isinstance(factor, str):
        return total(slope(as_value({monomial: x})) for monomial, x in factor)
    if not isinstance(factor, Atom):
        return ONE if factor == SMALL else -(own**2)
    match factor.kind, factor.data:
        case "power", (base, monomial):
            return own * as_value({monomial: 1}) * slope(base) / base
        case "root" | "radical", radicand:
            return own * slope(radicand) / radicand / Value(factor.degree)
        case "exp" | "fine exp", exponent:
            return own * slope(exponent)
        case "log", x:
            return slope(x) / x
        case "exp_i" | "fine exp_i", _:
            return own * IMAGINARY * slope(within(factor) or ZERO)
    raise NoRule(f"the derivative of {factor[:60]} is not known")


def leading_of_atom(near: Sums, symbol: Atom, needed: Form) -> Leading:
    match symbol.kind, symbol.data:
        case "gamma", z:
            order, coefficient = leading_of_gamma(near, z)
            near.hints.generic.append(coefficient**-1)
            return order, coefficient
        case "rf", (start, length, q) if near.form(start) is None or q:
            if q and any(map(is_moving, q.factors)):
                raise NoRule("the base of a q-symbol tends to 0 or to infinity")
            order, coefficient = leading(near, start)
            if (sign := near.linear_sign(order)) >= 0:
                return Form(), near.rising(ZERO if sign else coefficient, length, q)
            if not order.slopes:
                near.hints.generic.append(as_divisor(near, coefficient))
                first = near.reflection(coefficient, length, q) if q else near.power(coefficient, length)
                return length * order.constant, first
        case "qrf", (start, length, q):
            return leading_of_q_symbol(near, start, length, q)
        case "log", x:
            order, coefficient = leading(near, x)
            near.hints.generic.append(as_divisor(near, coefficient))
            if order:
                return Form() - Fraction(1, VERY_SMALL), ZERO
            return leading(near, x - ONE) if coefficient.key == ONE.key else (Form(), near.log(coefficient))
        case "rf", (start, length, None):
            if times := (x := near.linear(start)).get((LARGE,)):
                return -length, near.power(Value(times), length)
            (top, above), (bottom, below) = leading_of_gamma(near, x + length), leading_of_gamma(near, x)
            return top - bottom, above / below
        case "power", (base, monomial):
            order, coefficient = leading(near, base)
            if not order or (len(monomial) == 1 and monomial[0].isidentifier() and not order.slopes):
                power = near.power(as_divisor(near, coefficient), {monomial: 1})
                return variable(monomial[0]) * order.constant, power
        case "root" | "radical", radicand:
            order, coefficient = leading(near, radicand)
            return order * Fraction(1, symbol.degree), near.root(coefficient, symbol.degree)
        case "exp_i" | "fine exp_i", _:
            return Form(), near.exp_i(finite(limit(near, within(symbol) or ZERO)))
        case "sum", (Value() as term, k, last) if str(k) == BOUND[near.depth]:
            summand = near.summand(as_term(term / near.real_power(small(near), needed.value)))
            found = near.fold("Sum", lambda inner, at: finite(limit(inner, summand(inner, at))), last)
            return needed, found
    raise NoRule(f"the leading term of {symbol[:60]} is not known")


def leading_of_q_symbol(near: Sums, start: Value, length: Form, q: Value) -> Leading:
    """Its factors have one order, and their coefficients are a linear function of their place."""
    j = variable("_j")
    try:
        order, first = leading(near, ONE - near.moved(start, j, q))
    except Undecided as question:
        if "_j" not in question.form.slopes:
            raise
        raise NoRule("the factors of a q-symbol have different orders") from None
    own = Value(1, {f: e for f, e in first.factors.items() if "_j" in factor_term(f).names})
    form = near.form(own)
    if order.slopes or form is None:
        raise NoRule("the leading term of a q-symbol is not known")
    if slope := form.get(("_j",)):
        rest = near.power(first / own * Value(slope), length)
        return length * order.constant, rest * near.rising((form / slope - j).value, length)
    return length * order.constant, near.power(first, length)


def leading_of_gamma(near: Sums, z: Form) -> Leading:
    """Near -m, Γ has the residue (-1)^m/m!."""
    point = z.at(SMALL, Form())
    if not near.integral(point) or near.holds(point - 1):
        return Form(), near.gamma_function(point)
    return Form() - 1, near.power(MINUS, point) / near.gamma_function(-point + 1) / Value(z[SMALL,])


# --------------------------------------------------------------------------------------------------------
# Derivatives, from term to term, and the open form of a term that the rules of calculus start from.
#
# Names and heads that are not ASCII belong to these rules. No certificate can hold one.

Library = dict[str, tuple[list[str], Term]]  # a letter -> its arguments and its formula
Names = Mapping[str, Term]
GUARDED = "⊢"  # of two parts: the second, where the first has a value
FALLEN = "∂"  # of u, p and j: the j-th derivative of u^p with respect to u
END = "⊣"  # of a list of upper parameters, and a base if there is one: the last index of their series
UNDEFINED, NOUGHT, UNIT = Term("undefined"), Term(0), Term(1)
ITERATED = 8  # a derivative up to this order is taken step by step


def summed(term: Term, k: Term, last: Term, first: Term = NOUGHT) -> Term:
    return Term("Sum", term, Term("()", k, first, last))


def minus(left: Term, *right: Term) -> Term:
    return Term("+", left, *(Term("-", each) for each in right))


def counted(term: Term, count: Term) -> Term:
    """It has no value unless the count is an integer >= 0."""
    return Term("if", Term(GUARDED, Term("rf", UNIT, count), term), Term(">=", count, NOUGHT), UNDEFINED)


def degree_in(term: Term, x: str) -> int | None:
    """A bound for its degree, if it is written as a polynomial."""
    if x not in term.names or not term.parts:
        return int(x in term.names)
    degrees = [each for part in term.parts if (each := degree_in(part, x)) is not None]
    match term:
        case Term("+" | "-" | "*", parts) if len(degrees) == len(parts):
            return sum(degrees) if term.head == "*" else max(degrees)
        case Term("**", (_, Term(int(power)))) if len(degrees) == 2:
            return degrees[0] * power
    return None


@dataclass
class Opening:
    """Writes out the definitions, series and derivatives that hold a variable of calculus.

    Each bound variable gets a name of its own, so that none can be mistaken for another.
    """

    library: Library
    moving: set[str] = field(default_factory=set)
    count: int = 0

    def fresh(self) -> Term:
        self.count += 1
        return Term(f"ξ{self.count}")

    def bound(self, body: Term, x: Term, names: Names, top: Names) -> tuple[Term, str]:
        """The open body and its variable, which is bound in the definitions too."""
        if x.parts or not x.names:
            raise NoRule("a variable is expected")
        self.moving.add(new := str(self.fresh()))
        return self.opened(body, {**names, str(x): Term(new)}, {**top, str(x): Term(new)}), new

    def moves(self, *terms: Term) -> bool:
        return any(not self.moving.isdisjoint(each.names) for each in terms)

    def opened(self, term: Term, names: Names, top: Names) -> Term:
        """``names`` has a term for each letter in scope, and ``top`` for each that a definition may hold."""
        spend(20)
        match term:
            case Term(str(name), ()) if name in names:
                return names[name]
            case Term(str(name), parts) if name in self.library:
                return self.letter(name, [self.opened(each, names, top) for each in parts], top)
            case Term("Sum" | "Product", (body, Term("()", (Term(str(k), ()), *ends)))):
                span = Term("()", new := self.fresh(), *(self.opened(each, names, top) for each in ends))
                return Term(term.head, self.opened(body, {**names, k: new}, top), span)
            case Term("Derivative", (body, x, *rest)):
                (inner, y), (order, at) = (
                    self.bound(body, x, names, top),
                    [self.opened(z, names, top) for z in rest],
                )
                return Term(GUARDED, inner, self.higher(inner, y, order)).substitute({y: at})
            case Term("Derivative" | "Integral" | "Limit"):
                raise NoRule("an integral or a limit lies within another operation of calculus")
        whole = Term(term.head, *(self.opened(each, names, top) for each in term.parts))
        return self.series(whole) if whole.head in ("hyper", "qhyper") and self.moves(whole) else whole

    def letter(self, name: str, values: list[Term], top: Names) -> Term:
        found = [name]
        for each in found:
            arguments, body = self.library.get(each, ([], NOUGHT))
            found += sorted(body.names - {*arguments, *found})
        if not self.moves(*values, *(top[each] for each in found if each in top)):
            return Term(name, *values)
        arguments, body = self.library[name]
        if body is ARBITRARY or name in body.names:
            raise NoRule(f"{name} holds a variable of calculus, and has no explicit formula")
        return self.opened(body, {**top, **dict(zip(arguments, values, strict=True))}, top)

    def series(self, term: Term) -> Term:
        """As a sum. Only a parameter that stays fixed may end it."""
        (upper, lower, *rest), k = term.parts, self.fresh()
        base = [rest.pop(0)] if term.head == "qhyper" else []
        if upper.head != "[]" or lower.head != "[]" or len(rest) not in (1, 2):
            raise NoRule("a series has the wrong arguments")
        rows = (upper.parts, (*lower.parts, *(base or [UNIT])))
        above, below = ([Term("qrf" if base else "rf", x, *base, k) for x in row] for row in rows)
        if base and (excess := len(below) - len(above)):
            pairs = k * minus(k, UNIT) * number_term(Fraction(excess, 2))
            above += [number_term(-1) ** (k * number_term(excess)), base[0] ** pairs]
        summand = product_term([*above, rest[0] ** k, Term("/", Term("*", UNIT, *below))])
        if len(rest) == 2:
            return counted(summed(summand, k, rest[1]), rest[1])
        return summed(
            summand, k, Term(END, Term("[]", *(x for x in upper.parts if not self.moves(x))), *base)
        )

    def termwise(self, term: Term, x: str, rule: Callable[[Term], Term]) -> Term | None:
        """A linear operation passes through sums and cases that do not depend on its variable."""
        match term:
            case Term("+" | "-", parts):
                return Term(term.head, *map(rule, parts))
            case Term("Sum", (body, span)) if x not in span.names and "oo" not in span.names:
                return Term("Sum", rule(body), span)
            case Term("if", (then, condition, otherwise)) if x not in condition.names:
                return Term("if", rule(then), condition, rule(otherwise))
            case Term(head, (guard, body)) if head == GUARDED:
                return Term(GUARDED, guard, rule(body))
        return None

    def outer(self, term: Term, x: str) -> tuple[Term, Callable[[Term], Term]] | None:
        """If it is F(u): u, and the derivative of F of any order at u."""
        match term:
            case Term("/", (Term("**", (u, p)),)):
                return self.outer(u ** Term("-", p), x)
            case Term("/" | "sqrt", (u,)):
                return self.outer(u ** number_term(-1 if term.head == "/" else Fraction(1, 2)), x)
            case Term("**", (u, p)):
                exponential = Term("exp", p * Term("log", u))
                return self.outer(exponential if x in p.names else Term(FALLEN, u, p, NOUGHT), x)
            case Term(head, (u, p, done)) if head == FALLEN and x not in p.names | done.names:
                return u, lambda j: Term(FALLEN, u, p, Term("+", done, j))
            case Term("exp", (u,)):
                return u, lambda _: term
            case Term("cos" | "sin" | "cis", (u,)):
                return u, lambda j: Term(term.head, Term("+", u, j * Term("pi") * Term("/", Term(2))))
            case Term("log", (u,)):
                inverse = number_term(-1)
                return u, lambda j: Term(
                    "if", term, Term("==", j, NOUGHT), Term(FALLEN, u, inverse, minus(j, UNIT))
                )
        return None

    def derivative(self, term: Term, x: str) -> Term:
        """Where both it and the open term have values, the term is smooth and this is its derivative."""
        spend(20)
        if x not in term.names or not term.parts:
            return UNIT if x in term.names else NOUGHT
        if found := self.termwise(term, x, lambda each: self.derivative(each, x)):
            return found
        if composed := self.outer(term, x):
            return composed[1](UNIT) * self.derivative(composed[0], x)
        j = self.fresh()
        match term:
            case Term("*", parts):
                return sum_term(
                    product_term([*parts[:place], self.derivative(part, x), *parts[place + 1 :]])
                    for place, part in enumerate(parts)
                    if x in part.names
                )
            case Term("rf", (u, k)) if x not in k.names:
                others = Term("rf", u, j) * Term("rf", Term("+", u, j, UNIT), minus(k, j, UNIT))
                return counted(summed(others, j, minus(k, UNIT)) * self.derivative(u, x), k)
            case Term("binomial", (u, k)) if x not in k.names:
                rising = self.derivative(Term("rf", Term("+", minus(u, k), UNIT), k), x)
                return rising * Term("/", Term("factorial", k))
        raise NoRule(f"{str(term.head)[:40]!r} holds the variable of a derivative, and may not be smooth")

    def higher(self, term: Term, x: str, order: Term) -> Term:
        if type(order.head) is not int or order.head > ITERATED:
            return counted(self.leibniz(term, x, order), order)
        for _ in range(order.head):
            term = self.derivative(term, x)
        return term

    def leibniz(self, term: Term, x: str, n: Term) -> Term:
        """The n-th derivative of a product, and of a function of a linear or quadratic argument."""
        spend(20)
        if found := self.termwise(term, x, lambda each: self.leibniz(each, x, n)):
            return found
        j, (fixed, own) = self.fresh(), separated(term.split("*"), x)
        if term.head == "*" and own:
            if len(own) == 1:
                return product_term([*fixed, self.leibniz(own[0], x, n)])
            first, rest = self.leibniz(own[0], x, j), self.leibniz(product_term(own[1:]), x, minus(n, j))
            return product_term([*fixed, summed(Term("binomial", n, j) * first * rest, j, n)])
        if x not in term.names:
            return Term("if", term, Term("==", n, NOUGHT), NOUGHT)
        if not term.parts:
            return Term(FALLEN, term, UNIT, n)
        if not (composed := self.outer(term, x)) or degree_in(composed[0], x) not in (1, 2):
            raise NoRule("a derivative of symbolic order needs linear or quadratic arguments")
        u, outer = composed
        slope, half = self.derivative(u, x), Term("/", Term(2))
        if degree_in(u, x) == 1:
            return outer(n) * slope**n
        rest = minus(n, j, j)
        below = (Term("/", Term("factorial", each)) for each in (j, rest))
        parts = [outer(minus(n, j)), slope**rest, (self.derivative(slope, x) * half) ** j, *below]
        return Term("factorial", n) * summed(product_term(parts), j, Term("floor", n * half))


def separated(factors: Iterable[Term], x: str) -> tuple[list[Term], list[Term]]:
    """Those without the variable, and those with it."""
    factors = list(factors)
    return [each for each in factors if x not in each.names], [each for each in factors if x in each.names]


# --------------------------------------------------------------------------------------------------------
# The integral of a polynomial times a weight, as a finite sum of Euler's integrals.

MOMENT = "∫"  # of a product without sums, its variable and the two ends
HIGHEST_DEGREE = 12  # of a polynomial that is multiplied out
Lasts = dict[Term, Term]  # the variables of the sums around a term, with their last indices
# Substitutions, in pieces that add up to the range from a to b. A piece has x, dx/du, and whether u runs from
# 0 to 1 or else to infinity. For an angle, x is given by its cosine and sine.
Chart = list[tuple[tuple[str, ...], str, bool]]
FINITE: list[Chart] = [
    [(("a + (b - a)*u",), "b - a", True)],
    [(("b*u",), "b", True), (("a*u",), "-a", True)],
    [(("b*sqrt(u)",), "b/2/sqrt(u)", True), (("a*sqrt(u)",), "-a/2/sqrt(u)", True)],
    [(("b*exp(-u)",), "b*exp(-u)", False), (("a*exp(-u)",), "-a*exp(-u)", False)],
]
RAY: list[Chart] = [  # from a, in the direction b, which is 1 or -1
    [(("a + b*u",), "b", False)],
    [(("a + b*sqrt(u)",), "b/2/sqrt(u)", False)],
    [(("a + b*u/(1 - u)",), "b/(1 - u)**2", True)],
    [(("a + b*sqrt(u/(1 - u))",), "b/2/sqrt(u*(1 - u)**3)", True)],
]
HALF_TURN: Chart = [(("1 - 2*u", "2*sqrt(u*(1 - u))"), "1/sqrt(u*(1 - u))", True)]
QUADRANTS: Chart = [
    ((f"{cos}sqrt(1 - u)", f"{sin}sqrt(u)"), "1/2/sqrt(u*(1 - u))", True)
    for cos, sin in (("", ""), ("-", ""), ("-", "-"), ("", "-"))
]


def spread(
    opening: Opening, factors: list[Term], x: str, rule: Callable[[list[Term], Lasts], Term], lasts: Lasts
) -> Term:
    """Multiply out the finite sums, and apply a linear rule to each product that is left."""
    spend(100)
    fixed, own = separated([part for each in factors for part in each.split("*")], x)
    for place, factor in enumerate(own):
        others, inner = [*own[:place], *own[place + 1 :]], lasts
        match factor:
            case Term("**", (base, Term(int(power)))) if "Sum" in base.names and 0 < power <= HIGHEST_DEGREE:
                return spread(opening, [*fixed, *others, *(base for _ in range(power))], x, rule, lasts)
            case Term(head, (guard, body)) if head == GUARDED and x in guard.names:
                if body is UNIT:
                    continue
                return spread(opening, [*fixed, *others, body, Term(GUARDED, guard, UNIT)], x, rule, lasts)
            case Term("Sum", (body, Term("()", (k, first, last)))):
                factor = summed(body.substitute({str(k): (new := opening.fresh())}), new, last, first)
                inner = lasts | {new: last}
            case Term("*", parts):
                return spread(opening, [*fixed, *others, *parts], x, rule, lasts)
            case Term("+") if "Sum" not in factor.names:
                continue

        def onward(part: Term, others: list[Term] = others, inner: Lasts = inner) -> Term:
            return spread(opening, [part, *others], x, rule, inner)

        if found := opening.termwise(factor, x, onward):
            return product_term([*fixed, found])
    return product_term([*fixed, rule(own, lasts)])


def integral_term(opening: Opening, body: Term, x: str, first: Term, last: Term) -> Term:
    return spread(
        opening, [body], x, lambda own, _: Term(MOMENT, product_term(own), Term(x), first, last), {}
    )


@contextmanager
def throughout(name: str) -> Iterator[None]:
    """No question may be left about the variable of an integral or of an infinite sum."""
    try:
        yield
    except Undecided as question:
        if name not in question.form.slopes:
            raise
        raise NoRule("it has no single formula on the range of an integral or an infinite sum") from None
    except NoValue as fault:
        raise NoRule(f"within an integral or an infinite sum, {fault}") from None


def charts(a: Value, b: Value, is_angle: bool, may_expand: bool) -> list[Chart]:
    """Those for a range with a finite start."""
    if b.factors == INFINITY.factors:
        return RAY
    ends = [each * Value(2) / variable("pi").value for each in (a, b)]
    if not is_angle or any(each.factors or each.number not in range(-4, 5) for each in ends):
        return FINITE
    quadrants = [QUADRANTS[k % 4] for k in range(ends[0].number, ends[1].number)]
    return (
        [*([HALF_TURN] if quadrants == QUADRANTS[:2] and not may_expand else []), quadrants, *FINITE]
        if quadrants
        else FINITE
    )


def moment(reader: Sums, body: Term, x: Term, scope: Scope, a: Value, b: Value) -> Value:
    """By the first substitution that fits, and one with the binomial theorem only if none does without it."""
    if a.factors == INFINITY.factors:
        if b.factors != INFINITY.factors:
            return -moment(reader, body, x, scope, b, a)
        middle = centre(reader, body, x, scope)
        return moment(reader, body, x, scope, middle, b) - moment(reader, body, x, scope, middle, a)
    if INTEGRATED in reader.variables:
        raise NoRule("an integral lies within another")
    waves = {Term("cos", x): Term("κ"), Term("sin", x): Term("ς")}
    is_angle = not waves.keys().isdisjoint(body.walk()) and x not in replaced(body, waves).walk()
    ends = {
        "a": a,
        "b": Value(b.number) if b.factors == INFINITY.factors else b,
        "u": variable(INTEGRATED).value,
    }
    faults = []
    for may_expand in (False, True):
        for chart in charts(a, b, is_angle, may_expand):
            try:
                parts = []
                for place, slope, is_bounded in chart:
                    piece = Stretch(reader, is_bounded, may_expand)
                    with throughout(INTEGRATED):
                        dx, *point = (piece.near.value(parse(each), ends) for each in (slope, *place))
                        names = dict(zip(("κ", "ς") if point[1:] else (str(x),), point, strict=True))
                        term = replaced(body, waves) if point[1:] else body
                        parts.append(dx and piece.integral(piece.near.value(term, scope | names) * dx))
                return total(parts)
            except NoRule as fault:
                spend(0)
                faults.append(fault)
    raise next((each for each in faults if isinstance(each, Divergent)), faults[0])


def centre(reader: Sums, body: Term, x: Term, scope: Scope) -> Value:
    """That of a Gaussian weight. Any real number would be right."""
    exponents = [f.parts[0] for f in body.split("*") if f.head == "exp" and degree_in(f.parts[0], str(x))]
    low, mid, high = (reader.value(sum_term(exponents), scope | {str(x): Value(at)}) for at in (-1, 0, 1))
    if not (bend := low + high - mid - mid) or re.search(r"I\(|cis\(|\[", written(high) + written(low)):
        return ZERO
    return (low - high) / reader.nonzero(bend) / Value(2)


def replaced(term: Term, new: dict[Term, Term]) -> Term:
    return new.get(term) or Term(term.head, *(replaced(each, new) for each in term.parts))


class Divergent(NoRule):
    """A term of an integral or of a series is not shown to converge."""


def is_inner(factor: Factor) -> bool:
    return INTEGRATED in factor_term(factor).names


class Stretch:
    """An integral over u from 0 to 1, or to infinity."""

    def __init__(self, reader: Sums, is_bounded: bool, may_expand: bool):
        self.reader, self.is_bounded, self.may_expand = reader, is_bounded, may_expand
        u = variable(INTEGRATED)
        self.bases = [u, -u + 1] if is_bounded else [u]
        rows = reader.with_rows(*map(reader.row, self.bases))
        self.near = replace(reader, rows=rows, variables=(*reader.variables, INTEGRATED), open=[], memo={})

    def is_basic(self, factor: Factor) -> bool:
        return isinstance(factor, Atom) or any(factor in each.value.factors for each in self.bases)

    def integral(self, value: Value) -> Value:
        """Term by term, each of which must converge."""
        value = self.near.factored(value)
        if self.may_expand and (found := self.by_binomial_theorem(value)) is not None:
            return found
        polys = Value(1, {f: e for f, e in value.factors.items() if is_inner(f) and not self.is_basic(f)})
        if min(polys.factors.values(), default=0) < 0:
            raise NoRule("an integrand is no polynomial times a classical weight")
        poly = expanded(polys)
        terms = sorted(grouped(poly, {x for monomial in poly for x in monomial if is_inner(x)}).items())
        return total(
            self.of_product(product([value / polys, as_value({m: 1}), as_value(x)])) for m, x in terms
        )

    def by_binomial_theorem(self, value: Value) -> Value | None:
        """If a factor is the n-th power of a sum of two terms, for an integer n >= 0."""
        powers = {f: f.data for f in value.factors if isinstance(f, Atom) and f.kind == "power"}
        bases = {g for x, _ in powers.values() for g in x.factors if is_inner(g) and not self.is_basic(g)}
        if not bases:
            return None
        base = min(bases, key=lambda each: str(factor_term(each)))
        terms = grouped(as_poly(base), set(filter(is_inner, symbols_of(base))))
        own = {f: m for f, (x, m) in powers.items() if x.key == Value(1, {base: 1}).key}
        if len(terms) != 2 or not all(len(m) == 1 and m[0].isidentifier() for m in own.values()):
            return None
        times = value.factors.get(base, 0)
        n = sum((variable(m[0]) * value.factors[f] for f, m in own.items()), Form() + times)
        rest = value / Value(1, {f: value.factors[f] for f in own}) / Value(1, {base: 1}) ** times
        c, d = (as_value({m: 1}) * as_value(x) for m, x in sorted(terms.items()))

        def term(region: Sums, k: Form) -> Value:
            part = Stretch(region, self.is_bounded, True)
            factors = [rest, region.binomial(n.value, k), part.power(c, n - k), part.power(d, k)]
            return part.integral(product(factors))

        if not own or not self.reader.holds(n):
            return None
        self.integral(rest)  # a substitution that does not fit must fail before it takes a step
        return self.reader.fold("Sum", term, n)

    def power(self, x: Value, n: Form) -> Value:
        if IMAGINARY.factors.keys() <= x.factors.keys():
            return self.power(x / IMAGINARY, n) * self.near.exp_i((n / 2).value * variable("pi").value)
        if self.near.is_integer(n / 2):  # a root may go
            return self.near.power(x**2, n / 2)
        return self.near.power(x, n)

    def of_product(self, value: Value) -> Value:
        """Its factors that hold u must come to u^p (1 - u)^q exp((r + i s) u), up to their sign."""
        near, u = self.near, variable(INTEGRATED).value
        own = {f: e for f, e in value.factors.items() if is_inner(f)}
        waves = {f: e for f, e in own.items() if isinstance(f, Atom) and "exp_i" in f.kind}
        real = Value(1, {f: e for f, e in own.items() if f not in waves})
        size = near.absolute(real)
        logs = [near.log(each.value) for each in self.bases]
        r, p, *q = self.coefficients(near.log(size), [u, *logs])
        (s,) = self.coefficients(total((within(f) or ZERO) * Value(e) for f, e in waves.items()), [u])
        return value / Value(1, own) * (real / size) * self.euler(p, total(q), r, s)

    def coefficients(self, value: Value, basis: list[Value]) -> list[Value]:
        own = Value(1, {f: e for f, e in value.factors.items() if is_inner(f)})
        if value and list(own.factors.values()) == [1]:
            poly = as_poly(factor := next(iter(own.factors)))
            terms = grouped(poly, set(filter(is_inner, symbols_of(factor))))
            found = [value / own * as_value(terms.pop(tuple(each.factors), {})) for each in basis]
            if not terms:
                return found
        if value:
            raise NoRule("an integrand is no polynomial times a classical weight")
        return [ZERO for _ in basis]

    def euler(self, p: Value, q: Value, r: Value, s: Value) -> Value:
        reader, rate = self.reader, r + s * IMAGINARY
        if "[" in written(s):  # a letter of a recurrence may hide the imaginary unit
            raise NoRule("an angle may not be real")
        if self.is_bounded and rate:  # by parts
            if q or p.factors or p.number not in range(HIGHEST_DEGREE):
                raise NoRule("an integrand is no polynomial times a classical weight")
            end = reader.exp(r) * reader.exp_i(s)
            found = (end - ONE) / reader.nonzero(rate)
            for k in range(1, int(p.number) + 1):
                found = (end - Value(k) * found) / rate
            return found
        if any(reader.sign(each) <= 0 for each in (p + ONE, q + ONE if self.is_bounded else -r)):
            raise Divergent("an integral may diverge")
        reader.hints.assume("euler_integrals")
        first = reader.linear(p) + 1
        if self.is_bounded:
            second = reader.linear(q) + 1
            if second == {(): 1} or first == {(): 1}:
                return (first + second - 1).value ** -1
            above = reader.gamma_function(first) * reader.gamma_function(second)
            return above / reader.gamma_function(first + second)
        if s or reader.is_integer(first):
            return reader.gamma_function(first) * reader.power(rate * MINUS, -reader.integer(first.value))
        return reader.gamma_function(first) * reader.real_power(-r, -first.value)


# --------------------------------------------------------------------------------------------------------
# The infinite sum of a polynomial times the Poisson or the negative binomial weight, by its moments.

WEIGHED = "∑"  # of a weight, its variable, j, k and i: the i-th term of the moment of C(x, j) C(x, k)


def infinite_sum_term(opening: Opening, body: Term, x: str, first: Term) -> Term:
    """The sum over i goes outside the others, where it can. They then no longer depend on each other."""
    i, reaches = opening.fresh(), [NOUGHT]

    def moments(weight: Term, lows: list[Term], lasts: Lasts) -> Term:
        if len(lows) > 2:  # C(x, j) C(x, k) is the sum of C(j, t) C(j + k - t, j) C(x, j + k - t)
            (j, k, *others), t = lows, opening.fresh()
            both = minus(Term("+", j, k), t)
            times = Term("binomial", j, t) * Term("binomial", both, j)
            return counted(summed(times * moments(weight, [*others, both], {}), t, j), j)
        j, k = (*lows, NOUGHT, NOUGHT)[:2]
        if j in lasts and k in lasts and lasts[j].names.isdisjoint(map(str, lasts)):
            reaches.append(lasts[j])
            return Term(WEIGHED, weight, Term(x), j, k, i)
        t = opening.fresh()
        whole = counted(summed(Term(WEIGHED, weight, Term(x), j, k, t), t, k), k)
        return Term("if", whole, Term("==", i, NOUGHT), NOUGHT)

    def rule(factors: list[Term], lasts: Lasts) -> Term:
        fixed, lows, polys, weight = (list[Term]() for _ in range(4))
        for factor in factors:
            match factor:
                case Term("rf", (Term("-", (y,)), j)) if y is Term(x) and x not in j.names:
                    fixed += [number_term(-1) ** j, Term("factorial", j)]
                    lows.append(j)
                case Term("binomial", (y, j)) if y is Term(x) and x not in j.names:
                    lows.append(j)
                case _:
                    (weight if degree_in(factor, x) is None else polys).append(factor)
        if (degree := degree_in(poly := product_term(polys), x) or 0) > HIGHEST_DEGREE:
            raise NoRule("a polynomial has too high a degree")
        terms, values = [], [poly.substitute({x: Term(at)}) for at in range(degree + 1)]
        for order in range(degree + 1):  # Newton's formula
            own = [Term(order), *lows] if order else lows
            terms.append(values[0] * moments(product_term(weight), own, lasts))
            values = [minus(after, before) for before, after in zip(values, values[1:], strict=False)]
        return product_term([*fixed, sum_term(terms)])

    if first is not NOUGHT:
        body = counted(body.substitute({x: Term("+", Term(x), first)}), Term("abs", first))
    whole = spread(opening, [body], x, rule, {})
    return summed(whole, i, Term("max", *reaches) if reaches[1:] else NOUGHT)


def weight_of(reader: Sums, weight: Term, x: str, scope: Scope) -> tuple[Value, Value, Value]:
    """w(0), y and z, if w(x + 1) = w(x) (y + z x)/(x + 1) for all x >= 0."""
    inner, k = reader.over(Form(), Form())
    inner = replace(inner, rows=reader.with_rows(reader.row(k)))
    with throughout(str(k)):
        now, then = (inner.value(weight, scope | {x: at.value}) for at in (k, k + 1))
        start = reader.value(weight, scope | {x: ZERO})
        ratio = inner.factored(then * (k + 1).value / inner.nonzero(now))
    below = Value(1, {f: e for f, e in ratio.factors.items() if str(k) in factor_term(f).names})
    terms = grouped(as_poly(next(iter(below.factors), "")), [str(k)])
    y, z = (ratio / below * as_value(terms.get(each, {})) for each in ((), (str(k),)))
    if moves_with(y, k) or moves_with(z, k) or not is_null([ratio, -y, -z * k.value]):
        raise NoRule("an infinite sum is not of a polynomial times the Poisson or negative binomial weight")
    return start, y, z


def moves_with(value: Value, k: Form) -> bool:
    return any(str(k) in factor_term(factor).names for factor in value.factors)


def weighed(reader: Sums, weight: Term, x: Term, scope: Scope, j: Form, k: Form, i: Form) -> Value:
    start, y, z = weight_of(reader, weight, str(x), scope)
    if not (reader.holds(j) and reader.holds(k)):
        raise NoRule("a falling factorial of the variable of an infinite sum has a negative length")
    if z and any(reader.sign(each) <= 0 for each in (ONE - z, ONE + z)):
        raise Divergent("an infinite sum may diverge")
    reader.hints.assume("binomial_series")
    if not (reader.holds(j - i) and reader.holds(k - i)):
        return ZERO
    parts = [start, *(reader.reciprocal_gamma(each + 1) for each in (i, j - i, k - i))]
    if not z:
        return product([*parts, reader.exp(y), reader.power(y, j + k - i)])
    b = y / reader.nonzero(z)
    parts += [reader.rising(b, j), reader.rising(b, k), reader.nonzero(reader.rising(b, i)) ** -1]
    return product([*parts, reader.power(z, j + k - i), reader.real_power(ONE - z, -b - (j + k).value)])


# --------------------------------------------------------------------------------------------------------
# The value of a term in one case.

RELATIONS = {">": (1,), ">=": (0, 1), "<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1)}
FUNCTIONS = [
    *("rf", "binomial", "factorial", "gamma", "sqrt", "abs", "floor", "min", "max", "cos", "sin"),
    *("hyper", "Sum", "Product", "qrf", "qbinomial", "qhyper", "pi", "undefined"),
]
BASIC = ("qrf", "qbinomial", "qhyper")
STEPPED = ("Sum", "Product", "hyper", "qhyper")
FIRST_VALUES = 60
CALCULUS = ("exp", "log", "cis", "Derivative", "Integral", "Limit", "oo")  # a letter may hide one of these


@lru_cache(maxsize=100_000)
def is_polynomial(term: Term) -> bool:
    """Whether it has sums and products alone, so that no case affects its value."""
    match term:
        case Term("+" | "*" | "-", parts):
            return all(map(is_polynomial, parts))
        case Term("**", (base, Term(int()))):
            return is_polynomial(base)
        case Term("/", (Term(int()),)) | Term(int()):
            return True
    return bool(term.names) and not term.parts


@dataclass
class Reader(Sums):
    """Gives formulas their values in one case. ``top`` has the values of the letters of the claim."""

    library: Library = field(default_factory=dict)
    top: Scope = field(default_factory=dict)
    met: list[tuple[Rows, Value, Summand, Form, Form]] = field(
        default_factory=list
    )  # sums without steps within
    is_strict: bool = False  # no pole is spared by a factor 0, or by the early end of a series

    def summands(self, text: Term | str, k: Form | None, depth: int) -> list[Value]:
        if self.is_everywhere:  # a formula of the proof need only have a value for almost all reals
            return replace(self, is_everywhere=False, is_strict=False, memo={}).summands(text, k, depth)
        names = (*self.variables, *BOUND[: self.depth if k is None else depth])
        scope = {name: variable(name).value for name in names}
        if k is not None:
            scope[BOUND[depth]] = k.value
        term = parse(text)
        return [self.value(x, scope) for x in ((term,) if is_polynomial(term) else term.split("+"))]

    def truth(self, term: Term, scope: Scope) -> bool:
        match term:
            case Term("True" | "False" as answer):
                return answer == "True"
            case Term("not", (operand,)):
                return not self.truth(operand, scope)
            case Term("and" | "or" as word, parts):
                return (all if word == "and" else any)(self.truth(part, scope) for part in parts)
        require(relations := term.relations, "a condition is expected")
        return all(
            self.related(self.value(x, scope), self.value(y, scope), RELATIONS[relation])
            for x, relation, y in zip(term.parts, relations, term.parts[1:], strict=False)
        )

    @per_region
    def related(self, left: Value, right: Value, signs: tuple[int, ...]) -> bool:
        if (form := self.form(difference := left - right)) is None:
            try:
                return self.sign(difference) in signs
            except NoRule:
                self.ask_for_first_value(difference)
                raise
        if (1 in signs) == (-1 in signs):
            return self.is_zero(form) == (0 in signs)
        return self.holds(form if (1 in signs) == (0 in signs) else -form) == (0 in signs)

    def ask_for_first_value(self, value: Value) -> None:
        """A polynomial in one integer has one sign in the end. Its first values are cases of their own."""
        names = {x for factor in value.factors for x in symbols_of(factor)}
        if len(names) == 1 and names <= set(self.variables) - self.reals:
            for form in (variable(min(names)) * way for way in (1, -1)):
                if -FIRST_VALUES < (low := self.least(form)) < FIRST_VALUES:
                    self.holds(form - low - 1)

    def value(self, term: Term, scope: Scope) -> Value:
        if not term.parts:
            if type(term.head) is int:
                return Value(term.head)
            if term.head in scope:
                return scope[term.head]
        spend(10 + 5 * len(term.parts))
        if not (is_polynomial(term) and scope.keys() >= term.names):
            return self.computed(term, scope)
        return remembered((term, *[scope[name].key for name in term.names]), self.computed, term, scope)

    def computed(self, term: Term, scope: Scope) -> Value:
        parts = term.parts
        match term.head:
            case "+":
                return total([self.value(x, scope) for x in parts])
            case "*":
                return self.product(parts, scope)
            case "-":
                return -self.value(parts[0], scope)
            case "/":
                return self.raised(parts[0], {(): -1}, scope)
            case "**":
                exponent = self.polynomial(value := self.value(parts[1], scope))
                if exponent is None or self.is_real(exponent):
                    return self.real_power(self.value(parts[0], scope), value)
                return self.raised(parts[0], exponent, scope)
            case "%":
                return self.remainder(*(self.value(x, scope) for x in parts))
            case "if":
                return self.value(parts[0] if self.truth(parts[1], scope) else parts[2], scope)
        match term.head, parts:
            case _ if term.head in self.library:
                return self.letter(str(term.head), [self.value(x, scope) for x in parts], scope)
            case "Derivative" | "Integral", _:
                return self.operation(term, scope)
            case "Sum", (_, Term("()", (_, _, Term("oo", ())))) if "oo" not in (*scope, *self.library):
                return self.operation(term, scope)
            case str(head), _ if not head.isascii() and parts:
                return self.remnant(head, parts, scope)
            case "Sum" | "Product" as kind, (body, Term("()", (Term(str(k), ()), *ends))) if k.isidentifier():
                first, last = (self.integer(self.value(x, scope)) for x in ends)
                each: Summand = lambda region, at: region.value(body, scope | {k: at.value})  # noqa: E731
                value = self.part(kind, each, first, last)
                if kind == "Sum" and body.names.isdisjoint((*STEPPED, *CALCULUS, *self.library)):
                    self.met.append((self.rows, value, each, first, last))
                return value
            case "Limit", _:
                return finite(self.limit(parts, scope))
            case "hyper" | "qhyper" as kind, (Term("[]", upper), Term("[]", lower), *rest):
                above, below, others = ([self.value(x, scope) for x in each] for each in (upper, lower, rest))
                return self.hyper(above, below, others, kind == "qhyper")
        return self.function(str(term.head), [self.value(x, scope) for x in parts])

    def operation(self, term: Term, scope: Scope) -> Value:
        """A derivative, an integral or an infinite sum becomes a finite term, where 0 spares no pole."""
        if self.is_everywhere:
            raise NoRule("a derivative, an integral or an infinite sum is needed at every real value")
        if term.head != "Derivative" and {SMALL, LARGE}.intersection(self.variables):
            raise NoRule(
                "an integral or an infinite sum lies within a limit"
            )  # no sign holds on all its range
        opening, values = Opening(self.library), Scope()

        def named(letters: Scope) -> dict[str, Term]:
            names = {name: opening.fresh() for name, each in letters.items() if isinstance(each, Value)}
            values.update({str(new): letters[name] for name, new in names.items()})
            return names

        names, top, is_summed = named(scope), named(self.top), term.head != "Derivative"
        match term:
            case Term("Integral" | "Sum", (body, Term("()", (x, *ends)))):
                first, last = (opening.opened(each, names, top) for each in ends)
                if term.head == "Integral":
                    term = integral_term(opening, *opening.bound(body, x, names, top), first, last)
                else:
                    opening.moving.add(str(k := opening.fresh()))
                    body = opening.opened(body, names | {str(x): k}, top)
                    term = infinite_sum_term(opening, body, str(k), first)
            case _:
                term = opening.opened(term, names, top)
        with within_a_step() if is_summed else nullcontext():
            return replace(self, is_strict=True, memo={}).value(term, values)

    def remnant(self, head: str, parts: tuple[Term, ...], scope: Scope) -> Value:
        """The value of a term that only a rule of calculus makes."""
        if head == GUARDED:
            self.value(parts[0], scope)
            try:
                return self.value(parts[1], scope)
            except NoValue as fault:
                raise NoRule(f"a derivative may not exist: {fault}") from None
        if head == MOMENT:
            return moment(self, parts[0], parts[1], scope, *(total(self.side(x, scope)) for x in parts[2:]))
        if head == WEIGHED:
            return weighed(
                self, parts[0], parts[1], scope, *(self.integer(self.value(x, scope)) for x in parts[2:])
            )
        if head == END:
            q = self.value(parts[1], scope) if parts[1:] else None
            return self.end(self.stops([self.value(x, scope) for x in parts[0].parts], q), []).value
        require(head == FALLEN, "it is outside the language of certificates")
        u, p, j = (self.value(x, scope) for x in parts)
        return self.fallen(u, p, self.integer(j))

    def fallen(self, u: Value, p: Value, j: Form) -> Value:
        """The j-th derivative of u^p. Unless p is an integer, u must be positive."""
        exponent = self.polynomial(p - j.value)
        if exponent is not None and not u and self.integral(exponent) and self.holds(self.linear(p)):
            return self.gamma(j + 1) if self.is_zero(self.linear(p) - j) else ZERO
        if not (times := self.binomial(p, j) * self.gamma(j + 1)) and u:
            return ZERO
        if exponent is not None and u and self.integral(exponent):
            return times * self.power(u, exponent)
        if self.sign(u) <= 0:
            raise NoRule("a derivative may not exist where the base of a power is not positive")
        return times * self.real_power(u, p - j.value)

    @per_region
    def remainder(self, x: Value, m: Value) -> Value:
        return x - self.nonzero(m) * self.integer_part(x / m)

    def integer_part(self, x: Value) -> Value:
        if x.factors and all(map(is_constant, x.factors)):
            return Value(constant_floor(x))
        return self.floor(self.linear(x)).value

    def side(self, term: Term, scope: Scope) -> list[Value]:
        """The terms of a side of an equation. Only as a whole may it be infinite."""
        match term:
            case Term("if", (then, condition, otherwise)) if not term.names.isdisjoint(("oo", "Limit")):
                return self.side(then if self.truth(condition, scope) else otherwise, scope)
            case Term("oo", ()) | Term("-", (Term("oo", ()),)) if "oo" not in (*scope, *self.library):
                return [-INFINITY if term.parts else INFINITY]
            case Term("Limit", parts) if "Limit" not in self.library:
                return [self.limit(parts, scope)]
        return [self.value(each, scope) for each in term.split("+")]

    def limit(self, parts: tuple[Term, ...], scope: Scope) -> Value:
        near, letters = self.approach(parts, scope)
        with within_a_step():
            return limit(near, near.value(parts[0], letters))

    def require_unlike(self, factor: Factor) -> None:
        """Nor is a factor of a sum whose terms have one sign, or in the end what has a leading term."""
        try:
            super().require_unlike(factor)
        except NoRule:
            if is_moving(factor) and not has_sums(factor):
                as_divisor(self, leading(self, Value(1, {factor: 1}))[1])
            elif not any(
                self.keeps_one_sign(term, first, last)
                for rows, value, term, first, last in self.met
                if rows is self.rows and value.factors.get(factor, 0) > 0
            ):
                raise

    def keeps_one_sign(self, term: Summand, first: Form, last: Form) -> bool:
        """True only if there are terms, and they have one sign."""
        with suppress(Undecided, Unproved):
            inner, k = self.over(first, last)
            return self.holds(last - first) and bool(inner.sign(term(inner, k)))
        return False

    def polynomial_sign(self, poly: Poly) -> int:
        """Within a limit, it may be that of the leading term."""
        try:
            return super().polynomial_sign(poly)
        except NoRule:
            value = as_value(poly)
            is_near = any(map(is_moving, value.factors)) and not any(map(has_sums, value.factors))
            if (
                is_near
                and not any(map(may_be_complex, value.factors))
                and (sign := self.sign(leading(self, value)[1]))
            ):
                return sign
            raise

    def approach(
        self, parts: tuple[Term, ...], scope: Scope, scale: Value | None = None
    ) -> tuple["Reader", Scope]:
        """The region and the letters within a limit. The last part is 1 from above, or -1.

        The variable is bound in the definitions as well. Given a scale > 0, it moves by that times a square.
        """
        x, end, way = parts[1], total(self.side(parts[2], scope)), *map(str, parts[3:])
        require(
            x.names and not x.parts and way in ("1", "-1"), "a limit needs a variable, a point and a side"
        )
        if self.is_strict or {SMALL, LARGE, INTEGRATED}.intersection(self.variables):
            raise NoRule("a limit lies within another, or is needed at every real value")
        t = variable(LARGE if end.factors == INFINITY.factors else SMALL)
        require(scale is None or self.sign(scale) > 0, "the scale of a limit is not positive")
        step = t.value if scale is None else scale * t.value**2
        is_basic = any(each.names & {*BASIC} for each in (parts[0], *(y for _, y in self.library.values())))
        if (
            is_basic and way == "-1" and end.key == ONE.key
        ):  # so that the base is a power of a positive factor
            step /= ONE + step
        moved = {str(x): step * Value(end.number) if (LARGE,) in t else end + step * Value(int(way))}
        rows, variables = self.with_rows(self.row(t)), (*self.variables, str(t))
        near = replace(self, rows=rows, variables=variables, top=self.top | moved, memo={})
        return near, {name: each for name, each in scope.items() if not name.startswith("before ")} | moved

    def product(self, factors: tuple[Term, ...], scope: Scope) -> Value:
        """A defined letter or a series needs no value beside a factor 0."""
        values, missing = [], []
        for factor in factors:
            try:
                values.append(self.value(factor, scope))
            except NoValue as reason:
                missing.append((factor, reason))
        for factor, fault in missing:
            if all(values) or factor.head == "/" or self.is_strict or not self.is_waived(factor, scope):
                raise fault
        return product(values)

    def is_waived(self, term: Term, scope: Scope) -> bool:
        """Whether it is a polynomial in defined letters, series and formulas that have values."""
        match term:
            case Term("+" | "*" | "-", parts):
                return all(self.is_waived(part, scope) for part in parts)
            case Term("**", (base, Term(int()))):
                return self.is_waived(base, scope)
            case Term("hyper", (_, _, _)) | Term("qhyper", (_, _, _, _)):
                return True
            case Term("Derivative", (Term(name), *_)) | Term(name) if (
                name in self.library and name not in scope
            ):
                return True
        return self.value(term, scope) is not None

    def raised(self, base: Term, exponent: Poly, scope: Scope) -> Value:
        """1/Γ is 0 at the poles, and so is 1/(x; q)_k."""
        match base, list(exponent.items()):
            case Term("gamma" | "factorial" as name, (x,)), [((), int(times))] if times < 0:
                z = self.linear(self.value(x, scope)) + (name == "factorial")
                return self.reciprocal_gamma(z) ** -times
            case Term("qrf", (_, _, _) as parts), [((), int(times))] if times < 0:
                start, q, k = (self.value(each, scope) for each in parts)
                return self.rising(self.moved(start, count := self.integer(k), q), -count, q) ** -times
        value = self.value(base, scope)
        if value and len(exponent) == 1 and type(e := exponent.get(())) is int:
            return (value if e > 0 else self.nonzero(value)) ** e
        return self.power(value, exponent)

    def function(self, name: str, values: list[Value]) -> Value:
        match name, values:
            case "rf", [x, k] if (LARGE,) in (self.form(k) or ()):
                return self.gamma_function(self.linear(x + k)) / self.gamma_function(self.linear(x))
            case "binomial", [x, k] if (LARGE,) in (self.form(k) or ()):
                top, *below = (self.gamma_function(self.linear(each) + 1) for each in (x, k, x - k))
                return top / product(below)
            case "rf", [x, k]:
                return self.rising(x, self.integer(k))
            case "qrf", [x, q, k]:
                return self.rising(x, self.integer(k), q)
            case "binomial", [x, k]:
                return self.binomial(x, self.integer(k))
            case "qbinomial", [x, k, q]:
                return self.binomial(x, self.integer(k), q)
            case "factorial" | "gamma", [x]:
                return self.gamma_function(self.linear(x) + (name == "factorial"))
            case "sqrt", [x]:
                return self.root(x)
            case "abs", [x]:
                return self.modulus(x)
            case "floor", [x]:
                return self.integer_part(x)
            case "min" | "max", [x, y, *others]:
                is_first = self.related(*((y, x) if name == "min" else (x, y)), (0, 1))
                return (
                    self.function(name, [x if is_first else y, *others]) if others else x if is_first else y
                )
            case "cis", [x]:
                return self.exp_i(x)
            case "I()", []:
                return IMAGINARY
            case "pi", []:
                return variable("pi").value
            case "undefined", []:
                raise NoValue("it has a letter outside its range, or no case that applies")
            case "cos", [x]:
                return self.cos(x)
            case "sin", [x]:
                return self.sin(x)
            case "exp", [x]:
                return self.exp(x)
            case "log", [x]:
                return self.log(x)
        raise Unproved(f"{name[:40]!r} with {len(values)} arguments is outside the language of certificates")

    def hyper(self, upper: list[Value], lower: list[Value], rest: list[Value], is_basic: bool) -> Value:
        """A series runs to its given last index, or else until an upper parameter ends it."""
        q, (z, *given) = (rest[0], rest[1:]) if is_basic else (None, rest)
        require(len(given) < 2, "a series has too many arguments")

        def up_to(last: Form) -> Value:
            key = (*(tuple(x.key for x in each) for each in (upper, lower, [z])), str(last), q and q.key)
            if key not in self.memo:
                self.memo[key] = self.series(upper, lower, z, last, q)
            return self.memo[key]

        ends = [self.integer(x) for x in given]
        stops = self.stops([] if given else upper, q)
        for stop in filter(self.holds, stops if self.is_strict else ()):
            up_to(stop)
        sure = [stop for stop in stops if self.is_entire and self.least(stop) >= 0]
        for stop in sorted(sure, key=lambda each: inf if each.slopes else each.constant):
            with suppress(NoValue):  # terms past an earlier stop are 0, if they exist
                return up_to(stop)
        return up_to(self.end(stops, ends))

    def end(self, stops: list[Form], ends: list[Form]) -> Form:
        """The given last index of a series, or else the first of its stops."""
        for stop in filter(self.holds, stops):
            ends = ends if ends and self.holds(stop - ends[0]) else [stop]
        if not ends or not self.holds(ends[0]):
            raise NoValue("it has a series that does not end")
        return ends[0]

    def stops(self, upper: list[Value], q: Base) -> list[Form]:
        return [stop for x in upper if (stop := self.stop(x, q)) is not None]

    def stop(self, parameter: Value, q: Base) -> Form | None:
        """The integer n for which the parameter is -n, or q^-n."""
        if q is not None and is_near_a_number(q):
            base, times = min(q.factors.items(), key=lambda each: str(factor_term(each[0])))
            powers = [(f.data, e) for f, e in parameter.factors.items() if is_kind(f, "power")]
            parts = [as_value({m: e}) for (x, m), e in powers if x.factors == {base: 1}]
            x = self.form(total([*parts, Value(parameter.factors.get(base, 0))]) / Value(times))
            return (
                -x if x is not None and self.is_integer(x) and self.power(q, x).key == parameter.key else None
            )
        if q is not None:
            rest, x = self.reduced(parameter, q)
            return -x if rest.key == ONE.key else None
        form = self.form(parameter)
        return -form if form is not None and not self.is_real(form) and self.integral(form) else None

    def letter(self, name: str, values: list[Value], scope: Scope) -> Value:
        """A defined letter is replaced by its formula. One with a recurrence may become a symbol."""
        require(len(values) == len(self.library[name][0]), f"{name} has the wrong number of arguments")
        if (earlier := scope.get(f"before {name}")) is not None:
            place, first, now = earlier
            gaps = [x - y for x, y in zip(now, values, strict=True)]
            back, index = self.integer(gaps.pop(place)), self.integer(values[place])
            if not any(gaps) and self.holds(back - 1) and self.holds(index - first):
                return self.symbol(name, values)
        if (key := (name, *(x.key for x in values))) not in self.memo:
            self.memo[key] = self.unfolded(name, values)
        return self.memo[key]

    def unfolded(self, name: str, values: list[Value]) -> Value:
        arguments, body = self.library[name]
        if body is ARBITRARY:
            term = Term(name if values else f"{name}()", *(self.integer(x).term for x in values))
            return atom("sum", term, (name, values, ARBITRARY))
        is_recurrence = name in body.names
        chosen: Json = (
            self.hints.step(self, ("letter", name, values)) if is_recurrence else {"rule": "unfold"}
        )
        match chosen:
            case {"rule": "unfold"} as unfolding:
                for back in range(unfolding.get("after", 0), 0, -1):  # a loop, in place of a deep recursion
                    spend(100)
                    pairs = zip(arguments, values, strict=True)
                    self.letter(
                        name, [x - Value(back) if y == unfolding["along"] else x for y, x in pairs], {}
                    )
                return self.value(body, self.top | dict(zip(arguments, values, strict=True)))
            case {"rule": "exists", "along": str(along), "from": int(first), "start": int(start)} if (
                along in arguments and first <= start
            ):
                place = arguments.index(along)

                def step(region: Reader, index: Form) -> Value:
                    now = [*values[:place], index.value, *values[place + 1 :]]
                    inner = {**dict(zip(arguments, now, strict=True)), f"before {name}": (place, first, now)}
                    region.value(body, self.top | inner)
                    return ZERO

                require(self.holds((last := self.integer(values[place])) - first), f"{name} starts later")
                with within_a_step():
                    self.part("exists", step, Form() + first, Form() + start - 1)
                    self.part("exists", step, Form() + start, last)
                return self.symbol(name, values)
        raise Unproved(f"there is no step for the letter {name}")

    def symbol(self, name: str, values: list[Value]) -> Value:
        """It also depends on the letters of the claim that its definition, or one within that, refers to."""
        found = [name]
        for each in found:
            arguments, body = self.library.get(each, ([], Term(0)))
            found += sorted(body.names - {*arguments, *found})
        hidden = [Term("==", Term(each), as_term(self.top[each])) for each in found if each in self.top]
        return atom("sum", Term(name, *map(as_term, values), Term("[]", *hidden)), (name, values))


# --------------------------------------------------------------------------------------------------------
# The tree of cases. Its root is all values of the letters, and the branches of each node cover it.


def may_jump(term: Term) -> bool:
    is_infinite = term.head in ("Sum", "Product", "qrf") and "oo" in term.names
    return is_infinite or term.head in ("if", "floor", "%", "Limit", "Derivative", "Integral")


@dataclass(frozen=True)
class Case:
    """A region in some variables, and each letter of the claim as a form in them."""

    rows: Rows
    letters: dict[str, Form]
    variables: tuple[str, ...]
    fixes_a_real: bool = False  # it is the edge between two cases
    edge_of: tuple["Case", "Case", str] | None = None  # those two, and the variable that runs between them
    is_in_induction: bool = False
    is_entire: bool = False
    gauss: int = 0
    hypothesis: tuple[Rows, str, int] | None = None  # a region, a variable, and 1 or -1


@dataclass(frozen=True)
class Claim:
    """That two sides are equal wherever all the conditions hold."""

    sides: tuple[Term, ...]
    conditions: tuple[Term, ...]
    integers: tuple[str, ...]
    reals: tuple[str, ...]
    hints: Hints
    library: Library = field(default_factory=dict)
    cited: tuple[list["Claim"], ...] = ()  # the equations of each theorem or fact that may be used
    is_everywhere: bool = False

    def everywhere(self) -> Case:
        names = (*self.integers, *self.reals)
        terms = (*self.sides, *self.conditions, *(body for _, body in self.library.values()))
        rows = PI_ROWS if any("pi" in each.names for each in terms) else {}
        return Case(dict(rows), {name: variable(name) for name in names}, names)

    def reader(self, case: Case) -> Reader:
        top = {name: form.value for name, form in case.letters.items()}
        reals = frozenset((*self.reals, "pi", SMALL, LARGE, INTEGRATED))
        return Reader(
            case.rows,
            reals,
            self.hints,
            is_entire=case.is_entire,
            gauss=case.gauss,
            is_everywhere=self.is_everywhere,
            is_strict=self.is_everywhere,
            library=self.library,
            top=top,
            variables=case.variables,
        )

    def within(self, case: Case, *forms: Form, strict: bool = False) -> Case:
        region = self.reader(case)
        return replace(case, rows=region.with_rows(*(region.row(form, strict) for form in forms)))

    def changed(self, case: Case, name: str, new: Form) -> Case:
        """The case with a form in place of one variable. An induction hypothesis does not survive that."""
        region = self.reader(replace(case, rows={}))
        forms = map(form_of, case.rows.items())
        rows = [region.row(form.at(name, new), region.is_real(form)) for form in forms]
        return replace(
            case,
            rows=region.with_rows(*(row for row in rows if row[0] or row[1] < 0)),
            letters={letter: form.at(name, new) for letter, form in case.letters.items()},
            variables=tuple(each for each in case.variables if each != name or name in new.slopes),
            hypothesis=None,
        )

    def branches(self, case: Case, node: Json) -> list[Case]:
        """The cases that are left to prove after one node."""
        reader = self.reader(case)
        integers = [name for name in case.variables if name in self.integers]
        match node:
            case {"rule": "sign", "of": text}:
                form = reader.linear(reader.formula(text))
                parts = [self.within(case, -form, strict=True), self.within(case, form)]
                if reals := [name for name in case.variables if name in self.reals and name in form.slopes]:
                    zero = variable(reals[-1]) - form / form.slopes[reals[-1]]
                    edge = self.changed(case, reals[-1], zero)
                    parts.insert(1, replace(edge, fixes_a_real=True, edge_of=(parts[0], parts[1], reals[-1])))
                return parts
            case {"rule": "remainder", "of": str(name), "modulus": int(m)} if (
                name in integers and 0 < m <= MAX_MODULUS
            ):
                return [self.changed(case, name, variable(name) * m + r) for r in range(m)]
            case {"rule": "solve", "for": str(name), "is": text} if name in integers:
                form = reader.integer(reader.formula(text))
                require(
                    name not in form.slopes and reader.is_zero(form - variable(name)),
                    f"{name} need not be {form}",
                )
                return [self.changed(case, name, form)]
            case {"rule": "induction", "on": str(name), "way": 1 | -1 as way} if name in integers:
                require(
                    any(dict(each).get(name, 0) * way > 0 for each in case.rows), "an induction has no start"
                )
                return [
                    replace(case, is_in_induction=True, edge_of=None, hypothesis=(case.rows, name, int(way)))
                ]
            case {"rule": "entire"}:
                return [replace(case, is_entire=True)]
            case {"rule": "gauss", "divisor": int(m)} if m > 0 and not self.is_everywhere:
                return [replace(case, gauss=m)]
            case {"rule": "empty", "because": text}:
                form = reader.linear(reader.formula(text))
                is_crossed = reader.least(form) >= 0 and reader.is_positive(-form)
                require(is_crossed or case.rows.get((), 0) < 0, "a case is not shown to be empty")
            case {"rule": "outside", "condition": int(place)} if not case.is_in_induction:
                require(
                    not reader.truth(self.conditions[place], reader.top), "a case in the range is skipped"
                )
            case {"rule": "pole"} if case.fixes_a_real and not self.is_everywhere:
                require(self.has_pole(reader), "a case in the range is skipped")
            case {"rule": "continuous"} if case.edge_of and not self.is_everywhere:
                *sides, name = case.edge_of
                moving = self.continuous_in({x for x, form in sides[0].letters.items() if (name,) in form})
                conditions = [each for each in self.conditions if each.names & moving]
                reached = (all(self.stays_in_range(case, side, x) for x in conditions) for side in sides)
                require(any(reached), "the range may end at an edge")
            case {"rule": "equal"}:
                reader = self.given(reader, case, node.get("nonzero", ()))
                now, zeros = self.difference(reader), self.zeros(reader, node)
                self.hints.require_equal(now, zeros, "the sides differ")
            case {"rule": "recurrence", "multipliers": list(texts)} if case.hypothesis:
                now, earlier = self.difference(reader), self.zeros(reader, node)
                for back, text in enumerate(texts, 1):
                    terms, times = self.earlier(reader, case, back), reader.formula(text)
                    earlier += [times * each for each in terms]
                self.hints.require_equal(
                    now, earlier, "the difference of the sides does not obey its recurrence"
                )
            case {"rule": "limit of a recurrence"} if case.hypothesis:
                self.require_limit(reader, case, node)
            case _:
                raise Unproved(f"{str(node)[:60]} is no rule for its case")
        return []

    def continuous_in(self, letters: set[str]) -> set[str]:
        """The names that may depend on these letters. No term that can jump may hold one of them."""
        roots = (*self.sides, *self.conditions, *(body for _, body in self.library.values()))
        terms, moving, known = {term for root in roots for term in root.walk()}, set(letters), 0
        while known < len(moving):
            known = len(moving)
            spend(len(terms))
            for term in (each for each in terms if each.head in self.library):
                arguments, body = self.library[name := str(term.head)]
                given = [(name, body), *zip(arguments, term.parts, strict=False)]
                moving |= {x for x, part in given if part.names & moving}
        jumps = [x.parts[1] if x.head == "if" else x for x in terms if may_jump(x)]
        require(all(each.names.isdisjoint(moving) for each in jumps), "the claim may jump at an edge")
        return moving

    def stays_in_range(self, edge: Case, side: Case, condition: Term) -> bool:
        """True only if a condition that holds at a point of the edge holds near it, on this side."""
        if condition.relations and {"<", ">", "!="}.issuperset(condition.relations):
            return True
        ways = [(side, condition)]
        if condition.relations and {"<", ">", "<=", ">="}.issuperset(condition.relations):
            ways.append((edge, Term(str(condition.head).replace("=", ""), *condition.parts)))
        for case, each in ways:
            with suppress(Undecided, Unproved):
                if (reader := self.reader(case)).truth(each, reader.top):
                    return True
        return False

    def given(self, reader: Reader, case: Case, places: Iterable[int]) -> Reader:
        """A reader that may divide by X, for each of these conditions X != 0 of the range."""
        for place in places:
            condition = self.conditions[place]
            require(condition.head == "!=" and condition.parts[1] is Term(0), "a divisor may be 0")
            require(not case.is_in_induction, "an induction needs its claim outside the range as well")
            with within_a_step():
                require(value := reader.value(condition.parts[0], reader.top), "it divides by zero")
            reader = replace(reader, given=reader.given.union(value.factors))
        return reader

    def difference(self, reader: Reader) -> list[Value]:
        """The terms of the left side, and those of the right with the other sign."""
        left, right = (reader.side(side, reader.top) for side in self.sides)
        return [*left, *(-each for each in right)]

    def zeros(self, reader: Reader, node: Json) -> list[Value]:
        """Multiples of cited equations, whose terms add up to 0."""
        uses = [(use["times"], self.instance(reader, use)) for use in node.get("using", ())]
        multiples = [(reader.formula(times), terms) for times, terms in uses]
        return [times * each for times, terms in multiples for each in terms]

    def instance(self, reader: Reader, use: Json) -> list[Value]:
        """The difference of the sides of a cited equation, at a place in its range that gives no pole."""
        other = self.cited[use["cite"]][use.get("link", 0)]
        top = {
            x: reader.value(parse(use["at"].get(x, x)), reader.top) for x in (*other.integers, *other.reals)
        }
        factors = (factor for value in top.values() for factor in value.factors)
        require(not any(map(may_be_complex, factors)), "a real letter may get no real value")
        for name in other.integers:
            reader.integer(top[name])
        there = replace(reader, top=reader.top | top, memo={}, is_strict=True)
        require(all(there.truth(x, top) for x in other.conditions), "a theorem is cited outside its range")
        return other.difference(there)

    def has_pole(self, reader: Reader) -> bool:
        try:
            self.difference(reader)
        except Pole:
            return True
        return False

    def earlier(self, reader: Reader, case: Case, back: int) -> list[Value]:
        """The difference of the sides some steps back, where the hypothesis of the induction makes it 0."""
        return self.difference(self.stepped_back(reader, case, back))

    def limit_side(self) -> tuple[tuple[Term, ...], Term, Term]:
        """A limit, or those from above and below; the factor beside it; and the other side."""
        for side, other in (self.sides, self.sides[::-1]) if "Limit" not in self.library else ():
            for place, factor in enumerate(factors := side.split("*")):
                times = product_term([*factors[:place], *factors[place + 1 :]])
                match factor:
                    case Term("Limit"):
                        return (factor,), times, other
                    case Term(
                        "if", (one, Term("==", (Term("Limit") as first, Term("Limit") as second)), rest)
                    ):
                        if one is first and rest is Term("undefined"):
                            return (first, second), times, other
        raise NoRule("no side is a limit")

    def members(self, reader: Reader, case: Case, term: Term, scale: Value) -> Iterator[tuple[Reader, Value]]:
        """What a limit is taken of, times the factor beside it; then the same one step back, and so on."""
        point, times, reader = term.parts[2].names, self.limit_side()[1], replace(reader, open=[])
        for back in count():
            there = self.stepped_back(reader, case, back)
            is_fixed = all(there.top[x].key == reader.top[x].key for x in point & there.top.keys())
            require(is_fixed and point.isdisjoint(self.library), "the point of a limit may move")
            near, letters = there.approach(term.parts, there.top, scale)
            with within_a_step():
                value = there.nonzero(there.value(times, there.top)) * near.value(term.parts[0], letters)
            yield near, value

    def require_limit(self, reader: Reader, case: Case, node: Json) -> None:
        """The members obey a recurrence, and the other side obeys its limit."""
        (limits, _, other), scale = self.limit_side(), reader.formula(node["scale"])
        multipliers = list(map(reader.formula, node["multipliers"]))
        for term, texts in zip(limits, node["members"], strict=True):
            (near, now), *earlier = islice(self.members(reader, case, term, scale), len(texts) + 1)
            times = list(map(near.formula, texts))
            terms = [x * value for x, (_, value) in zip(times, earlier, strict=True)]
            self.hints.require_equal([now], terms, "the members of a limit do not obey their recurrence")
            for x, y in zip(times, multipliers, strict=True):
                self.hints.require_equal([finite(limit(near, x))], [y], "a multiplier has another limit")
        readers = (self.stepped_back(reader, case, back) for back in range(len(multipliers) + 1))
        now, *values = (each.value(other, each.top) for each in readers)
        terms = [x * value for x, value in zip(multipliers, values, strict=True)]
        self.hints.require_equal([now], terms, "a limit does not obey its recurrence")

    def stepped_back(self, reader: Reader, case: Case, back: int) -> Reader:
        assert case.hypothesis
        rows, name, way = case.hypothesis
        there = variable(name) - way * back
        forms = (form_of(row).at(name, there) for row in rows.items())
        require(all(map(reader.holds, forms)), "an induction step goes back past its start")
        top = {letter: form.at(name, there).value for letter, form in case.letters.items()}
        return replace(reader, top=top, memo={})


# --------------------------------------------------------------------------------------------------------
# Formal power series. An equation between two is replaced by that between their coefficients of t^(s + m).
#
# Every function of t is written as a sum to infinity, and every sum as pieces: multiple sums of a factor
# without t times a power of t. Only finitely many terms may have one exponent, so no limit is taken.

EULER = "euler_products"
_ENDLESS = Term("oo")
_MOST_PIECES = 200
_MACLAURIN = {  # the k-th term, for an argument u without a constant term
    "exp": "u**k/factorial(k)",
    "sin": "(-1)**k*u**(2*k + 1)/factorial(2*k + 1)",
    "cos": "(-1)**k*u**(2*k)/factorial(2*k)",
    "atan": "(-1)**k*u**(2*k + 1)/(2*k + 1)",
    "asin": "rf(1/2, k)*u**(2*k + 1)/factorial(k)/(2*k + 1)",
}
_Q_PRODUCTS = {  # for (u; q)_n or (u; q)_oo, and for the reciprocal
    (False, 1): "qrf(q**(-n), q, k)*q**(n*k)*u**k/qrf(q, q, k)",
    (False, -1): "qrf(q**n, q, k)*u**k/qrf(q, q, k)",
    (True, 1): "((-1)**k*q**(k*(k - 1)/2) if -1 < q < 1 else undefined)*u**k/qrf(q, q, k)",
    (True, -1): "(1 if -1 < q < 1 else undefined)*u**k/qrf(q, q, k)",
}


@dataclass(frozen=True)
class Piece:
    """The sum of factor * t^order times the ``powers``, over the ``ranges`` and all ``indices`` >= 0."""

    factor: Term = UNIT
    order: Poly = field(default_factory=dict)
    powers: tuple[tuple[tuple["Piece", ...], Term], ...] = ()  # each is (1 + the sum of some pieces)^exponent
    indices: tuple[str, ...] = ()
    ranges: tuple[Term, ...] = ()  # those of finite sums, the innermost first

    def __mul__(self, other: "Piece") -> "Piece":
        spend(200)
        order, powers = combine((1, self.order), (1, other.order)), self.powers + other.powers
        sums = self.indices + other.indices, self.ranges + other.ranges
        return Piece(self.factor * other.factor, order, powers, *sums)

    @property
    def key(self) -> object:
        """Pieces without sums that have one key are equal."""
        value = rational(self.factor)
        powers = frozenset(
            (_key(base), exponent, self.powers.count((base, exponent))) for base, exponent in self.powers
        )
        return self.factor if value is None else value.key, frozenset(self.order.items()), powers


def _key(pieces: Sequence[Piece]) -> object:
    keys = [each.key for each in pieces]
    return frozenset((each, keys.count(each)) for each in keys)


def rational(term: Term) -> Value | None:
    """A formula of arithmetic alone, with each letter as an unknown."""
    if not term.parts:
        return Value(term.head) if type(term.head) is int else Value(1, {term.head: 1})
    parts = [x for each in term.parts if (x := rational(each)) is not None]
    match term.head if len(parts) == len(term.parts) else None, parts:
        case "+", _:
            return total(parts)
        case "*", _:
            return product(parts)
        case "-", [x]:
            return -x
        case "/", [x] if x:
            return x**-1
        case "**", [x, e] if x and not e.factors and e.number.denominator == 1:
            return x**e.number
    return None


def _polynomial(term: Term) -> Poly:
    value = rational(term)
    if value is None or min(value.factors.values(), default=0) < 0:
        raise NoRule(f"the exponent {str(term)[:60]} is not a polynomial")
    return combine((1, expanded(value))) if value else {}


@dataclass(frozen=True)
class Expansion:
    """About t = 0. ``integers`` grows by the index of each sum, which is taken from the ``fresh`` names."""

    t: str
    library: Library
    integers: set[str]
    fresh: Iterator[str]
    assume: Callable[[str], None]

    def has(self, term: Term, name: str) -> bool:
        """Whether a letter may occur in it, or in a definition that it uses."""
        found = list(term.names)
        for each in found:
            arguments, body = self.library.get(each, ([], NOUGHT))
            found += body.names - {*arguments, *found}
        return name in found

    def pieces(self, term: Term) -> list[Piece]:
        if not self.has(term, self.t):
            return [Piece(term)]
        match term:
            case Term(name, ()) if name == self.t:
                return [Piece(order={(): 1})]
            case Term(str(name), values) if name in self.library:
                arguments, body = self.library[name]
                if name not in body.names and body.head != "arbitrary":
                    return self.pieces(body.substitute(dict(zip(arguments, values, strict=True))))
            case Term("+", parts):
                return [each for part in parts for each in self.pieces(part)]
            case Term("*", parts):
                return reduce(self.times, map(self.pieces, parts))
            case Term("-", (part,)):
                return self.times([Piece(-UNIT)], self.pieces(part))
            case Term("/", (base,)):
                return self.raised(base, -UNIT)
            case Term("sqrt", (base,)):
                return self.raised(base, parse("1/2"))
            case Term("**", (base, exponent)) if not self.has(exponent, self.t):
                return self.raised(base, exponent)
            case Term("if", (then, condition, Term("undefined") as no)) if not self.has(condition, self.t):
                return [replace(x, factor=Term("if", x.factor, condition, no)) for x in self.pieces(then)]
            case Term("if", (then, condition, otherwise)) if not self.has(condition, self.t):
                ways = ((then, condition), (otherwise, Term("not", condition)))
                return [
                    replace(x, factor=Term("if", x.factor, y, NOUGHT))
                    for z, y in ways
                    for x in self.pieces(z)
                ]
            case Term("Sum", (body, Term("()", (Term(str(k), ()), first, last)))):
                return self.summed(body, k, first, last)
            case Term("Derivative", (body, Term(str(x), ()), order, at)) if not self.has(order, self.t):
                if not self.has(at, self.t):
                    return self.termwise(body, x, lambda each: Term("Derivative", each, Term(x), order, at))
                return self.operated(body, x, at, "(-1)**n*rf(-e, n) if n >= 0 else undefined", -order)
            case Term("Integral", (body, Term("()", (Term(str(x), ()), low, high)) as span)):
                if not self.has(Term("+", low, high), self.t):
                    return self.termwise(body, x, lambda each: Term("Integral", each, span))
                if low is NOUGHT:
                    return self.operated(body, x, high, "1/(e + 1) if e > -1 else undefined", UNIT)
            case _:
                return self.function(term)
        raise NoRule(f"{str(term)[:60]} is not known as a power series in {self.t}")

    def function(self, term: Term) -> list[Piece]:
        match term:
            case Term("cis", (u,)):
                return self.pieces(Term("exp", Term("I()") * u))
            case Term("exp", (Term("+", parts),)) if not all(self.has(each, self.t) for each in parts):
                return self.pieces(Term("*", *(Term("exp", each) for each in parts)))
            case Term(str(name), (u,)) if name in _MACLAURIN:
                return self.series(_MACLAURIN[name], u=u)
            case Term("log", (x,)) if not (whole := self.power(self.pieces(x), UNIT)).order:
                found = [Piece(Term("log", whole.factor))]
                for base, exponent in whole.powers:  # log(1 + u) is the sum of (-1)^k u^(k + 1)/(k + 1)
                    later = Term("+", k := self.index(), UNIT)
                    sign = Piece(exponent * (-UNIT) ** k * Term("/", later), indices=(str(k),))
                    found.append(sign * self.power(base, later))
                return found
            case Term("qrf", (u, q, n)):
                return self.q_product(u, q, n, 1)
            case Term("hyper", (Term("[]", upper), Term("[]", lower), z, *last)):
                return self.hyper(upper, lower, (), z, *last)
            case Term("qhyper", (Term("[]", upper), Term("[]", lower), q, z, *last)):
                return self.hyper(upper, lower, (q,), z, *last)
        raise NoRule(f"{str(term)[:60]} is not known as a power series in {self.t}")

    def hyper(
        self, upper: Sequence[Term], lower: Sequence[Term], q: Sequence[Term], z: Term, last: Term = _ENDLESS
    ) -> list[Piece]:
        """``q`` has the base, if there is one."""
        k, name = self.index(), "qrf" if q else "rf"
        above, below = ([Term(name, x, *q, k) for x in row] for row in (upper, (*lower, *(q or [UNIT]))))
        parts = [z**k, *above, *(Term("/", each) for each in below)]
        if q:
            values = {"q": q[0], "k": k, "e": parse(str(len(lower) + 1 - len(upper)))}
            parts.append(parse("(-1)**(e*k)*q**(e*k*(k - 1)/2)").substitute(values))
        return self.summed(Term("*", *parts), str(k), NOUGHT, last)

    def index(self) -> Term:
        self.integers.add(name := next(self.fresh))
        return Term(name)

    def times(self, left: Sequence[Piece], right: Sequence[Piece]) -> list[Piece]:
        if len(left) * len(right) > _MOST_PIECES:
            raise NoRule("its series has too many parts")
        return [x * y for x in left for y in right]

    def series(self, formula: str, **values: Term) -> list[Piece]:
        k = self.index()
        return self.summed(parse(formula).substitute({**values, "k": k}), str(k), NOUGHT, _ENDLESS)

    def q_product(self, u: Term, q: Term, n: Term, way: int) -> list[Piece]:
        if self.has(Term("+", q, n), self.t):
            raise NoRule(f"the base or the length of a q-Pochhammer symbol holds {self.t}")
        if n is _ENDLESS:
            self.assume(EULER)
        return self.series(_Q_PRODUCTS[n is _ENDLESS, way], u=u, q=q, n=n)

    def summed(self, body: Term, k: str, first: Term, last: Term) -> list[Piece]:
        if self.has(Term("+", first, last), self.t) or "oo" in first.names:
            raise NoRule("the range of a sum is not that of a power series")
        new = self.index()
        if last is not _ENDLESS:
            found = self.pieces(body.substitute({k: new}))
            return [replace(each, ranges=(*each.ranges, Term("()", new, first, last))) for each in found]
        if not self.is_integer(first):
            raise NoRule("a sum to infinity does not start at an integer")
        found = self.pieces(body.substitute({k: new if first is NOUGHT else Term("+", new, first)}))
        return [replace(each, indices=(str(new), *each.indices)) for each in found]

    def is_integer(self, exponent: Term) -> bool:
        value = rational(exponent)
        if value is None or min(value.factors.values(), default=0) < 0:
            return False
        return all(
            x.denominator == 1 and self.integers.issuperset(m) for m, x in _polynomial(exponent).items()
        )

    def raised(self, base: Term, exponent: Term) -> list[Piece]:
        """Only a base without sums has any power. Others are taken apart, or multiplied out."""
        value = rational(exponent)
        times = value.number if value is not None and not value.factors else None
        match base:
            case Term("exp", (u,)) if self.is_integer(exponent):
                return self.pieces(Term("exp", u * exponent))
            case Term("*", parts) if self.is_integer(exponent):
                return self.pieces(Term("*", *(Term("**", each, exponent) for each in parts)))
            case Term("/", (part,)) if self.is_integer(exponent):
                return self.raised(part, -exponent)
            case Term("qrf", (u, q, n)) if type(times) is int and -5 < times < 0:
                return reduce(self.times, (self.q_product(u, q, n, -1) for _ in range(-times)))
        found = self.pieces(base)
        if type(times) is int and 0 < times < 5 and any(each.indices or each.ranges for each in found):
            return reduce(self.times, (self.pieces(base) for _ in range(times - 1)), found)
        return [self.power(found, exponent)]

    def power(self, base: Sequence[Piece], exponent: Term) -> Piece:
        """(c t^v (1 + u))^p is c^p t^(v p) (1 + u)^p. If p is no integer, v is 0, or 1 with t > 0."""
        if any(each.indices or each.ranges for each in base):
            raise NoRule("it has a power or the reciprocal of a series")
        if len(base) > 1:
            if any(each.order.keys() - {()} for each in base):
                raise NoRule("the lowest power in a sum is not known")
            low = min(each.order.get((), 0) for each in base)
            first = [each for each in base if each.order.get((), 0) == low]
            if any(each.powers for each in first):
                raise NoRule("the first coefficient of a sum is not known")
            lead = sum_term(each.factor for each in first)
            inverse = Piece(Term("/", lead), combine((-low, {(): 1})))
            rest = tuple(each * inverse for each in base if each.order.get((), 0) > low)
            base = [Piece(lead, combine((low, {(): 1})), ((rest, UNIT),) if rest else ())]
        (whole,) = base
        if whole.order not in ({}, {(): 1}) and not self.is_integer(exponent):
            raise NoRule(f"the sign of {self.t} matters to a root in it")
        order = _polynomial(poly_term(whole.order) * exponent) if whole.order else {}
        powers = tuple((each, own * exponent) for each, own in whole.powers)
        return Piece(whole.factor if exponent is UNIT else whole.factor**exponent, order, powers)

    def flat(self, piece: Piece) -> Piece:
        """By the binomial series, the deepest base first, so that the powers of one base are joined."""
        while piece.powers:
            base = max((each for each, _ in piece.powers), key=_depth)
            own = [exponent for each, exponent in piece.powers if _key(each) == _key(base)]
            others = tuple(each for each in piece.powers if _key(each[0]) != _key(base))
            p, k = sum_term(own), self.index()
            times = parse("binomial(p, k)" if self.is_integer(p) else "(-1)**k*rf(-p, k)/factorial(k)")
            term = Piece(times.substitute({"p": p, "k": k}), indices=(str(k),)) * self.power(base, k)
            piece = replace(piece, powers=others) * term
        return piece

    def termwise(self, body: Term, x: str, operation: Callable[[Term], Term]) -> list[Piece]:
        """An operation on another variable acts on each coefficient."""
        found = list(map(self.flat, self.pieces(body)))
        if x in (self.t, *self.integers) or any(
            self.has(Term("+", poly_term(each.order), *each.ranges), x) for each in found
        ):
            raise NoRule(f"an exponent of {self.t} or a range depends on {x}")
        return [replace(each, factor=operation(each.factor)) for each in found]

    def operated(self, body: Term, x: str, at: Term, formula: str, shift: Term) -> list[Piece]:
        """The body as a series in x, with x^e replaced by formula * at^(e + shift), where n is -shift."""
        if x in self.integers or (x != self.t and self.has(body, self.t)):
            raise NoRule(f"a derivative or integral depends on {self.t} in two ways")
        found = []
        for each in map(self.flat, replace(self, t=x).pieces(body)):
            e = poly_term(each.order)
            times = parse(formula).substitute({"e": e, "n": -shift})
            found.append(
                replace(each, factor=each.factor * times, order={})
                * self.power(self.pieces(at), Term("+", e, shift))
            )
        return found

    def coefficient(self, piece: Piece, exponent: Poly) -> Term:
        """The sum over the indices that give this exponent. It has a value only if the gap is an integer."""
        slopes = {name: piece.order.get((name,), 0) for name in piece.indices}
        rest = {m: x for m, x in piece.order.items() if len(m) != 1 or m[0] not in slopes}
        within = {name for m in rest for name in m}.union(*(each.names for each in piece.ranges))
        if not within.isdisjoint(slopes) or not all(type(x) is int and x > 0 for x in slopes.values()):
            raise NoRule(f"it is no power series in {self.t}, as a sum does not raise the power")
        left, spans = (whole := self.index()), list[Term]()
        *outer, last = sorted(slopes, key=lambda name: -slopes[name]) or [""]
        for name in outer:
            spans.insert(0, Term("()", Term(name), NOUGHT, _quotient(left, slopes[name])))
            left = Term("+", left, -(Term(slopes[name]) * Term(name)))
        if not last:
            term = Term("if", piece.factor, Term("==", left, NOUGHT), NOUGHT)
        else:
            k = _quotient(left, slopes[last])
            condition = Term("<= ==", NOUGHT, left, Term(slopes[last]) * k)
            term = Term("if", piece.factor.substitute({last: k}), condition, NOUGHT)
        gap = poly_term(combine((1, exponent), (-1, rest)))
        return reduce(
            lambda body, span: Term("Sum", body, span),
            (*spans, Term("()", whole, gap, gap), *piece.ranges),
            term,
        )


def _quotient(term: Term, by: int) -> Term:
    return term if by == 1 else Term("floor", term * Term("/", Term(by)))


def _depth(base: Sequence[Piece]) -> int:
    return len(base) + sum(_depth(inner) for each in base for inner, _ in each.powers)


class _Coefficients(Claim):
    def has_pole(self, reader: Reader) -> bool:
        """None is excused, since the expansion may divide where the statement does not."""
        return False


def by_coefficients(claims: Sequence[Claim], t: str, assume: Callable[[str], None]) -> list[Claim]:
    """The claims about the coefficients, for every value of one more integer, which comes last."""
    first = claims[0]
    bodies = (Term("+", body, *map(Term, arguments)) for arguments, body in first.library.values())
    terms = (*(side for each in claims for side in each.sides), *first.conditions, *bodies)
    taken = {*first.integers, *first.reals, *first.library, t}.union(*(each.names for each in terms))
    fresh = (name for place in count() if (name := f"m_{place}") not in taken)
    expansion = Expansion(t, first.library, set(first.integers), fresh, assume)
    if t in (*first.integers, *first.reals, *first.library) or any(
        expansion.has(x, t) for x in first.conditions
    ):
        raise NoRule("the variable of a formal series has a range")
    m, found = str(expansion.index()), list[Claim]()
    for claim in claims:
        sides = [list(map(expansion.flat, expansion.pieces(side))) for side in claim.sides]
        order = next((each.order for side in sides for each in side if each.factor is not NOUGHT), {})
        exponent = {
            monomial: x for monomial, x in order.items() if not expansion.integers.issuperset(monomial)
        }
        exponent = combine((1, exponent), (Fraction(order.get((), 0)) % 1, {(): 1}), (1, {(m,): 1}))
        if not {name for monomial in exponent for name in monomial} <= {*taken, m}:
            raise NoRule("a real exponent moves with the index of a sum")
        coefficients = (
            sum_term(expansion.coefficient(x, exponent) for x in side if x.factor is not NOUGHT)
            for side in sides
        )
        found.append(
            _Coefficients(**vars(replace(claim, sides=tuple(coefficients), integers=(*claim.integers, m))))
        )
    return found


# --------------------------------------------------------------------------------------------------------
# Products of powers and gamma functions as a variable N grows, by Stirling's formula.
#
# A formula has the growth (a, b, p, c) if it is N^(a N) b^N N^p (c + o(1)), with b >= 0. An equation between
# two formulas is replaced by conditions on their growths, in which N does not occur.

STIRLING = "stirling_formula"
_AS_GAMMA = {
    "factorial": "gamma(x + 1)",
    "rf": "gamma(x + k)/gamma(x)",
    "binomial": "gamma(x + 1)/gamma(k + 1)/gamma(x - k + 1)",
    "sqrt": "x**(1/2)",
}


class Growth(NamedTuple):
    a: Term = NOUGHT
    b: Term = UNIT
    p: Term = NOUGHT
    c: Term = UNIT
    needs: tuple[Term, ...] = ()  # conditions without which it has not this growth


def _put(formula: str, **values: Term) -> Term:
    return parse(formula).substitute(values)


def _growth(formulas: Sequence[str], needs: tuple[Term, ...], **values: Term) -> Growth:
    a, b, p, c = (_put(each, **values) for each in formulas)
    return Growth(a, b, p, c, (*needs, Term("==", c, c)))


def is_slower(x: Growth, y: Growth) -> Term:
    return _put("a < A or a == A and (b < B or b == B and p < P)", a=x.a, b=x.b, p=x.p, A=y.a, B=y.b, P=y.p)


@dataclass(frozen=True)
class Asymptotics:
    """``choose`` gives the first of two terms if a condition holds, and else the second."""

    n: str
    choose: Callable[[Term, Term, Term], Term] = lambda condition, x, y: Term("if", x, condition, y)

    def powers(self, term: Term) -> list[Term] | None:
        """The coefficients of 1, N, N^2, ... if it is a polynomial."""
        value = rational(term)
        if value is None or min(value.factors.values(), default=0) < 0:
            return None
        poly: Poly = combine((1, expanded(value))) if value else {}
        parts: list[Poly] = [{} for _ in range(1 + max((m.count(self.n) for m in poly), default=0))]
        for monomial, x in poly.items():
            parts[monomial.count(self.n)][tuple(name for name in monomial if name != self.n)] = x
        return list(map(poly_term, parts))

    def line(self, term: Term) -> tuple[Term, Term]:
        """Its slope, and its value at N = 0."""
        if self.n not in term.names:
            return NOUGHT, term
        if (found := self.powers(term)) is None or len(found) > 2:
            raise NoRule(f"{str(term)[:60]} is not linear in {self.n}")
        return found[1] if found[1:] else NOUGHT, found[0]

    def eventually(self, condition: Term) -> Term:
        """The condition for all large N."""
        if self.n not in condition.names:
            return condition
        if condition.head == "and":
            return Term("and", *map(self.eventually, condition.parts))
        if len(condition.relations) != 1:
            raise NoRule(f"a condition on {self.n} is no comparison")
        slope, start = self.line(Term("+", condition.parts[0], -condition.parts[1]))
        level, sloping = (Term(condition.head, each, NOUGHT) for each in (start, slope))
        return parse("s == 0 and x or s != 0 and y").substitute({"s": slope, "x": level, "y": sloping})

    def growth(self, term: Term) -> Growth:
        if term is NOUGHT:
            return Growth(b=NOUGHT, c=NOUGHT)
        if self.n not in term.names:
            return Growth(c=term, needs=(Term("==", term, term),))
        if powers := self.powers(term):
            return Growth(
                p=Term(len(powers) - 1), c=powers[-1], needs=tuple(Term("==", x, x) for x in powers)
            )
        match term:
            case Term("if", (then, condition, Term("undefined"))):
                found = self.growth(then)
                return found._replace(needs=(self.eventually(condition), *found.needs))
            case Term("+", parts):
                return reduce(self.added, map(self.growth, parts))
            case Term("*", parts):
                a, b, p, c, needs = zip(*map(self.growth, parts), strict=True)
                return Growth(sum_term(a), Term("*", *b), sum_term(p), Term("*", *c), sum(needs, ()))
            case Term("-", (x,)):
                return self.growth(Term("*", -UNIT, x))
            case Term("/", (x,)):
                return self.growth(Term("**", x, -UNIT))
            case Term(str(name), parts) if name in _AS_GAMMA:
                return self.growth(_put(_AS_GAMMA[name], **dict(zip("xk", parts, strict=False))))
            case Term("gamma", (z,)):
                s, start = self.line(z)
                if s is NOUGHT:
                    return self.growth(Term("gamma", start))
                stirling = ("s", "s**s*exp(-s)", "z - 1/2", "sqrt(2*pi)*s**(z - 1/2)")
                return _growth(stirling, (Term(">", s, NOUGHT), Term("==", start, start)), s=s, z=start)
            case Term("exp", (e,)):
                return self.growth(Term("**", Term("exp", UNIT), e))
            case Term("**", (x, e)):
                return self.raised(x, *self.line(e))
        raise NoRule(f"the growth of {str(term)[:60]} is not known")

    def raised(self, x: Term, slope: Term, start: Term) -> Growth:
        """A fixed negative base gives a size and no coefficient. That of a moving base must not be 0."""
        if self.n not in x.names:
            b = _put("abs(x)**s", x=x, s=slope)
            c = self.choose(Term(">=", x, NOUGHT), x**start, Term("undefined"))
            return Growth(b=b, c=c, needs=(Term("==", x**start, x**start), Term("==", b, b)))
        base = self.growth(x)
        if slope is NOUGHT:
            needs = (*base.needs, Term("==", Term("/", base.c), Term("/", base.c)))
            needs += (Term("==", base.c**start, base.c**start),)
            return Growth(base.a * start, base.b**start, base.p * start, base.c**start, needs)
        s, z = self.line(x)  # (s N + z)^(u N + v) is (s N)^(u N + v) (exp(u z/s) + o(1))
        needs = (*base.needs, Term(">", s, NOUGHT))
        return _growth(("u", "s**u", "v", "s**v*exp(u*z/s)"), needs, s=s, z=z, u=slope, v=start)

    def added(self, x: Growth, y: Growth) -> Growth:
        """With b = 0 a formula is 0 from some N on, and is no match for another, whatever its a."""
        a, b, p = (self.choose(is_slower(x, y), v, u) for u, v in zip(x[:3], y[:3], strict=True))
        c = self.choose(is_slower(x, y), y.c, self.choose(is_slower(y, x), x.c, Term("+", x.c, y.c)))
        return Growth(
            a, b, p, c, (*x.needs, *y.needs, _put("a == A or b > 0 and B > 0", a=x.a, A=y.a, b=x.b, B=y.b))
        )


def by_growth(claims: Sequence[Claim], n: str, assume: Callable[[str], None]) -> list[Claim]:
    """The left side tends to 0 or to infinity if the right is that, and else their quotient tends to 1."""
    (claim,), rules = claims, Asymptotics(n)
    left, right = claim.sides
    if claim.library or n in (*claim.integers, *claim.reals) or any(n in x.names for x in claim.conditions):
        raise NoRule("the variable that grows has a range, or there are definitions")
    if not (left.names | right.names).isdisjoint(("gamma", "factorial", "rf", "binomial")):
        assume(STIRLING)
    facts: tuple[Term, ...]
    if right is NOUGHT:
        x = rules.growth(left)
        facts = (is_slower(x, Growth()),)
    elif right in (Term("oo"), -Term("oo")):
        x = rules.growth(left)
        facts = (
            is_slower(Growth(), x),
            Term(">", x.b, NOUGHT),
            Term("<" if right.parts else ">", x.c, NOUGHT),
        )
    else:
        x = rules.growth(Term("*", left, Term("/", right)))
        facts = tuple(Term("==", u, v) for u, v in zip(x[:4], Growth()[:4], strict=True))
    found = []
    needs = (each for each in x.needs if not (len({*each.parts}) == 1 and is_polynomial(each.parts[0])))
    for fact in dict.fromkeys((*needs, *facts)):
        sides = fact.parts if fact.head == "==" else (Term("if", UNIT, fact, NOUGHT), UNIT)
        found.append(replace(claim, sides=sides))
    return found


# --------------------------------------------------------------------------------------------------------
# Replay the certificate of an identity (format 2). Nothing here searches.

MAX_STEPS = 100_000_000
EXCEPTION = "save for real values that give a pole to any quotient or gamma function, even in a series"
HEAD = ("format", "claim", "where", "integers", "reals", "definitions")
_REDUCTIONS = {"formal": by_coefficients, "large": by_growth}  # keys that name a variable, and their rules
KEYS = (*HEAD, "bounds", "factorisations", "proofs")


class Tables(Hints):
    """The hints of a certificate, once they have been checked."""

    def __init__(self) -> None:
        self.bounds: dict[Direction, list[Lemma]] = {}
        self.factorisations: dict[Factor, Value] = {}
        self.steps: Iterator[Any] = iter(())
        self.generic: list[Value] = []
        self.facts: set[str] = set()

    def assume(self, fact: str) -> None:
        require(fact in self.facts, f"it rests on {fact}, and does not say so")

    def lemmas(self, region: Region, direction: Direction) -> Iterable[Lemma]:
        return self.bounds.get(direction, ())

    def factors(self, factor: Factor) -> Value | None:
        return self.factorisations.get(factor)

    def step(self, reader: Any, question: tuple) -> Any:
        return next(self.steps, "nothing")

    def require_equal(self, left: Iterable[Value], right: Iterable[Value], fault: str) -> None:
        require(is_null([*left, *(-each for each in right)]), fault)

    def add_bound(self, reader: Reader, derivation: Any) -> None:
        (direction, number), premises = derived(reader, derivation)
        self.bounds.setdefault(direction, []).append((number, premises))

    def add_factorisation(self, reader: Reader, text: str) -> None:
        value = reader.formula(text)
        whole = as_value(expanded(value))
        require(list(whole.factors.values()) == [1], f"{text[:40]!r} is not one polynomial")
        self.factorisations[next(iter(whole.factors))] = value / Value(whole.number)


def derived(reader: Reader, derivation: Any) -> tuple[Row, frozenset[Row]]:
    """A row, and those on which it rests: one row as it stands, or a list of multipliers and derivations."""
    if isinstance(derivation, str):
        row = reader.row(reader.linear(reader.formula(derivation)))
        return row, frozenset([row])
    require(all(type(x) is int for x, _ in derivation), "a multiplier is not an integer")
    return reader.sum_of_rows((x, *derived(reader, each)) for x, each in derivation)


def head_of(certificate: Json) -> Json:
    return {key: certificate[key] for key in (*HEAD, "everywhere", *_REDUCTIONS) if key in certificate}


def cited_by(certificate: Json) -> tuple[list[Json], list[str]]:
    """The heads of the theorems on which it rests, and the names of the facts."""
    cites = list(certificate.get("cites", ()))
    return [each for each in cites if type(each) is not str], [each for each in cites if type(each) is str]


def claims_of(certificate: Json, hints: Hints) -> list[Claim]:
    """One for each equals sign. Any other condition is claimed to hold."""
    integers, reals, library = tuple(certificate["integers"]), tuple(certificate["reals"]), {}
    for text, body in certificate["definitions"].items():
        require(
            re.fullmatch(r"\w+(\(\w+(, \w+)*\))?", text), f"{text[:40]!r} is not a letter with its arguments"
        )
        name, *arguments = re.findall(r"\w+", text)
        require(name not in library and len(set(arguments)) == len(arguments), f"{name} is defined twice")
        library[name] = arguments, parse(body)
    names = [*integers, *reals, *library]
    arguments = [name for each, _ in library.values() for name in each]
    require(
        all(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) for name in names + arguments),
        "a letter has a bad name",
    )
    require(
        "arbitrary" not in names + arguments or ARBITRARY not in (x for _, x in library.values()),
        "a letter has a bad name",
    )
    is_clear = len({*names, *FUNCTIONS}) == len(names + FUNCTIONS) and {*library, *FUNCTIONS}.isdisjoint(
        arguments
    )
    require(is_clear, "a letter has two meanings")
    claim, where = parse(certificate["claim"]), parse(certificate["where"])
    is_equation = set(claim.relations) == {"=="}
    links = pairwise(claim.parts if is_equation else (Term("if", Term(1), claim, Term(0)), Term(1)))
    cites = certificate.get("cites", ())
    heads = [FACTS[each].identity if type(each) is str else each for each in cites]
    hints.facts.update(ANALYSIS.keys() & cited_by(certificate)[1])
    require(all(_REDUCTIONS.keys().isdisjoint(head or ()) for head in heads), "it cannot be cited at a value")
    cited = tuple(claims_of(head_of(head), hints) if head else [] for head in heads)
    for other in (each[0] for each in cited if each):
        is_alike = all(
            name in library
            and (library[name] == (own, body) or (body is ARBITRARY and len(library[name][0]) == len(own)))
            for name, (own, body) in other.library.items()
        )
        is_alike &= library.keys().isdisjoint((*other.integers, *other.reals))
        require(is_alike, "a letter has another meaning in a cited theorem")
    rest = (integers, reals, hints, library, cited, bool(certificate.get("everywhere")))
    claims = [Claim(sides, where.split("and"), *rest) for sides in links]
    if not (keys := _REDUCTIONS.keys() & certificate.keys()):
        return claims
    (key,) = keys
    require(is_equation and "everywhere" not in certificate, f"only an equation can be {key}")
    require(
        re.fullmatch(r"[A-Za-z]\w*", t := certificate[key]) and t not in FUNCTIONS, "a letter has a bad name"
    )
    return _REDUCTIONS[key](claims, t, hints.assume)


def blank(claim: Claim) -> Reader:
    """A reader that knows every variable, and nothing about them."""
    reader = claim.reader(claim.everywhere())
    return replace(reader, depth=len(BOUND), variables=(*reader.variables, SMALL, LARGE, INTEGRATED))


def replay_tree(claim: Claim, tables: Tables, tree: Json) -> int:
    """Check a tree of cases, and count its leaves."""
    waiting: list[tuple[Case, Json]] = [(claim.everywhere(), tree)]
    count = 0
    while waiting:
        case, node = waiting.pop()
        spend(100)
        tables.steps = iter(node.get("steps", ()))
        parts, proofs = claim.branches(case, node), node.get("cases", [])
        require(len(parts) == len(proofs), "a case has no proof")
        require(next(tables.steps, None) is None, "a case has a step too many")
        waiting += zip(parts, proofs, strict=True)
        count += node["rule"] in ("equal", "recurrence")
    return count


def accept_identity(certificate: Json, steps: int = MAX_STEPS, proved: Iterable[Json] = ()) -> int:
    """Raise ``Unproved`` unless the certificate proves its statement. This counts its cases."""
    try:
        require(
            certificate.keys() - {"cites", "everywhere", *_REDUCTIONS} == set(KEYS),
            f"its keys must be {', '.join(KEYS)}",
        )
        require(cited_by(certificate)[0] == list(proved), "it cites a statement that has not been proved")
        require(certificate["format"] == 2, "its format is not 2")
        with budget(steps):
            claims = claims_of(certificate, tables := Tables())
            reader = blank(claims[0])
            for text in certificate["factorisations"]:
                tables.add_factorisation(reader, text)
            for derivation in certificate["bounds"]:
                tables.add_bound(reader, derivation)
            require(len(claims) == len(certificate["proofs"]), "an equals sign has no proof")
            return sum(
                replay_tree(claim, tables, tree)
                for claim, tree in zip(claims, certificate["proofs"], strict=True)
            )
    except Undecided as question:
        what = f"the remainder of {question.form}" if question.modulus else f"the sign of {question.form}"
        raise Unproved(f"{what} is not settled in some case") from None
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError):
        raise Unproved("it is malformed") from None


def statement(certificate: Json) -> list[str]:
    """What an accepted certificate proves, in lines."""
    kinds = [f"{kind} {', '.join(certificate[kind])}" for kind in ("integers", "reals") if certificate[kind]]
    lines = [certificate["claim"], *[f"for all {' and '.join(kinds)}"] * bool(kinds)]
    if "formal" in certificate:
        lines.append(f"as formal power series in {certificate['formal']}, coefficient by coefficient")
    if "large" in certificate:
        is_limit = str(parse(certificate["claim"]).parts[1]) in ("0", "oo", "-oo")
        sense = "in the limit" if is_limit else "in that the quotient of the sides tends to 1"
        lines.append(f"{sense}, as {certificate['large']} grows through values at which they exist")
    lines += [f"with {certificate['where']}"] * (certificate["where"] != "True")
    if certificate["reals"] or ARBITRARY in map(parse, certificate["definitions"].values()):
        lines.append("and none of those values gives a pole" if certificate.get("everywhere") else EXCEPTION)
    texts = (certificate["claim"], certificate["where"], *certificate["definitions"].values())
    if certificate["reals"] and ("large" in certificate or any("Limit" in parse(x).names for x in texts)):
        lines.append("or at which a factor within a limit is of another order than for almost all")
    lines += [f"where {head} = {body}" for head, body in certificate["definitions"].items()]
    return [" ".join(line.split()) for line in lines]


# --------------------------------------------------------------------------------------------------------
# Replay the certificate of a family (format 3): the spectrum of a Jacobi matrix for every N, and more.
#
# The certificate gives formulas. The identities that they must meet are composed here, and each needs a proof
# of format 2. docs/family-proofs.md has the lemmas by which those identities give the statements.

FAMILY_KEYS = ("format", "claim", "parity", "reals", "positive", "definitions", "proofs")
SIZES = {
    None: "N >= 1",
    "odd": "N >= 1 and N == 2*j + 1",
    "even": "N >= 1 and N == 2*j",
}
RUNNING = ("row", "col", "run")  # no formula of the certificate may have these, so none depends on them
ROWS, INNER = "0 <= row and row <= N", "1 <= row and row <= N"
Demand = tuple[str, str, str]  # a label, an equation, and its range


def lattices_in(certificate: Any) -> range:
    return range(1, 3 if any(head.startswith("lambda2(") for head in certificate["definitions"]) else 2)


def nonzero(formula: str) -> str:
    return f"({formula})/({formula}) == 1"


def acting(i: int, vector: str) -> str:
    """The matrix, in the splitting of lattice i, times a vector whose index is written @."""
    ahead, here, behind = (vector.replace("@", each) for each in ("row + 1", "row", "row - 1"))
    return f"b(row)*{here} - A{i}(row)*{ahead} - C{i}(row)*{behind}"


def independence(i: int, label: str, place: str) -> Iterator[Demand]:
    """That g, g mu, g mu^2, ... are independent on the first rows, or on the last."""
    row, col = place.replace("@", "row"), place.replace("@", "col")
    yield f"{label} factor {i}", nonzero(f"g{i}({row})"), f"0 <= row and row <= last{i}"
    yield f"{label} nodes {i}", nonzero(f"mu({row}) - mu({col})"), f"0 <= col < row and row <= last{i}"


def spectrum(lattices: range) -> Iterator[Demand]:
    yield "sum of neighbours", "mu(row + 1) + mu(row - 1) == beta*mu(row) + offset", ROWS
    yield "product of neighbours", "mu(row + 1)*mu(row - 1) == mu(row)**2 - offset*mu(row) + rest", ROWS
    yield "count", " + ".join(f"last{i} + 1" for i in lattices) + " == N + 1", ""
    for i in lattices:
        entries, value = f"b(row) + A{i}(row) + C{i}(row) + g{i}(row)", f"lambda{i}"
        yield f"length {i}", f"abs(floor(last{i})) == last{i}", ""
        yield f"values {i}", f"{entries} == {entries}", ROWS
        yield f"splitting {i}", f"u(row) == A{i}(row - 1)*C{i}(row)", INNER
        yield f"first row {i}", f"C{i}(0) == 0", ""
        yield f"last row {i}", f"A{i}(N) == 0", ""
        images = (
            f"{value}(0)",
            f"{value}(1)*mu(row) + p{i}",
            f"{value}(2)*mu(row)**2 + r{i}*mu(row) + t{i}",
        )
        for degree, (power, image) in enumerate(zip(("", "*mu(@)", "*mu(@)**2"), images, strict=True)):
            yield f"degree {degree} of {i}", f"{acting(i, f'g{i}(@){power}')} == g{i}(row)*({image})", ROWS
        steps = f"{value}(row + 3) - {value}(row) == (beta + 1)*({value}(row + 2) - {value}(row + 1))"
        yield f"lattice {i}", steps, ROWS
        yield from independence(i, "first", "@")
    if len(lattices) > 1:
        pairs = "0 <= row and row <= last1 and 0 <= col and col <= last2"
        yield "lattices apart", nonzero("lambda1(row) - lambda2(col)"), pairs


def uniform(lattices: range) -> Iterator[Demand]:
    """Past an end, an eigenvector goes on as ``near`` or ``far`` times its last entry."""
    require(len(lattices) == 1, "a uniform chain has one lattice")
    ends = "(near if row == 0 else 0) + (far if row == N else 0)"
    angle = "pi*(4*row + 4 - near*(near + 1) - far*(far + 1))/(4*N + 8 - 2*near**2 - 2*far**2)"
    yield "ends", "near**3 - near == far**3 - far == 0", ""
    yield "count", "last1 == N", ""
    yield "diagonal", f"b(row) == middle - hop*({ends})", ROWS
    yield "off-diagonal", "u(row) == hop**2", INNER
    yield "cosines", f"lambda1(row) == middle - 2*hop*cos({angle})", ROWS


def polynomials(lattices: range) -> Iterator[Demand]:
    lower = "(T(row, col - 1) if col > 0 else 0) - (u(row)*T(row - 1, col) if col < row else 0)"
    step = f"T(row + 1, col) == (lambda1(col) - b(row))*T(row, col) + {lower}"
    yield "monic", "T(row, row) == 1", ROWS
    yield "recurrence", step, "0 <= col and col <= row and row < N"


def weights(lattices: range) -> Iterator[Demand]:
    """``dmu`` and ``gap`` are differences in a form that shows their factors."""
    square = f"{ROWS} and 0 <= col and col <= N"
    yield "irreducible", nonzero("u(row)"), INNER
    yield "differences", "dmu(row, col) == mu(row) - mu(col)", square
    for i in lattices:
        ranges = [
            (i, "0, row - 1"),
            (i, f"row + 1, last{i}"),
            *((k, f"0, last{k}") for k in lattices if k != i),
        ]
        gaps = "*".join(f"Product(gap{i}{k}(row, run), (run, {ends}))" for k, ends in ranges)
        far = f"g{i}(N - row)*Product(dmu(N - row, N - run), (run, 0, row - 1))"
        near = f"g{i}(row)*Product(A{i}(run)*dmu(row, run), (run, 0, row - 1))"
        right = f"(-1)**N*{near}*Product(C{i}(run), (run, 1, N - row))"
        pairs = f"0 <= col < row and row <= last{i}"
        yield from independence(i, "last", "N - @")
        for k in lattices:
            yield f"gaps {i}{k}", f"gap{i}{k}(row, col) == lambda{i}(row) - lambda{k}(col)", square
        yield f"simple {i}", nonzero(f"lambda{i}(row) - lambda{i}(col)"), pairs
        yield f"weight {i}", f"w{i}(row)*{gaps}*{far} == {right}", f"0 <= row and row <= last{i}"


def masses(lattices: range) -> Iterator[Demand]:
    """The matrix telescopes on the terms f of a series F, which it annuls in all rows but the outer two."""
    image = "lambda1(col)*f(row, col) - (lambda1(col - 1)*f(row, col - 1) if col > 0 else 0)"
    yield "irreducible", nonzero("u(row)"), INNER
    yield "first mass", "M(0) == 1", ""
    yield "balance", "M(row) == M(row - 1)*A1(row - 1)/C1(row)", INNER
    yield "terms", "abs(floor(terms)) == terms", ""
    yield "first term", "f(row, 0) == 1", ROWS
    yield "telescope", f"{acting(1, 'f(@, col)')} == {image}", f"{ROWS} and 0 <= col and col <= terms"
    yield "last term", "lambda1(terms)*f(row, terms) == 0", "1 <= row and row < N"


def alternating(lattices: range, sites: int) -> Iterator[Demand]:
    """On every other site, the square of the matrix d, v less its centre is b, u plus a constant."""
    left, right = f"2*row + {sites}", f"2*row + {sites + 1}"
    squared = f"(v({left}) if {left} > 0 else 0) + (v({right}) if {right} <= inner else 0)"
    yield "diagonal", "d(row) == centre + swing*(-1)**row", "0 <= row and row <= inner"
    yield "squared diagonal", f"b(row) == {squared}", f"N >= 1 and {ROWS}"
    yield "squared products", f"u(row) == v({left} - 1)*v({left})", INNER
    yield "one site", f"lambda1(row) == {squared}", "N == 0 and row == 0"
    yield "one point", " == ".join([*(f"last{i} + {i - 1}" for i in lattices), "0"]), "N == 0"


def kernel() -> Iterator[Demand]:
    """The matrix B, U less ``lone`` is a product of two bidiagonal ones, and d, v has them the other way."""
    rows = "0 <= row and row <= inner"
    yield "ends", "behind(0) == ahead(inner + 1) == 0", ""
    yield "diagonal", "B(row) == ahead(row) + behind(row) + lone", f"{rows} + 1"
    yield "products", "U(row + 1) == ahead(row)*behind(row + 1)", rows
    yield "other diagonal", "d(row) == ahead(row) + behind(row + 1) + lone", rows
    yield "other products", "v(row) == ahead(row)*behind(row)", "1 <= row and row <= inner"


def lifted_weights(lattices: range, rest: int, has_lone: bool) -> Iterator[Demand]:
    """``away`` is the place of ``lone`` less an eigenvalue of b, u, in a form that shows its factors."""
    yield "one site", "w1(0) == 1", "N == 0"
    yield "irreducible", nonzero("v(row)"), "1 <= row and row <= inner"
    if has_lone:
        gaps = "*".join(f"Product(away{i}(run), (run, 0, last{i}))" for i in lattices)
        pairs = "Product(behind(2*run + 1)*behind(2*run + 2), (run, 0, N - 1))*behind(2*N + 1)"
        last = "behind(2*N + 2)" if rest else "(centre - swing - lone)"
        yield "lone weight", f"w0*{gaps} == {pairs}*{last}", ""
        yield "outer rows", nonzero("ahead(0)*behind(inner + 1)"), ""
        for i in lattices:
            points = f"0 <= row and row <= last{i}"
            yield f"away {i}", f"away{i}(row) == (lone - centre)**2 - swing**2 - lambda{i}(row)", points
            yield f"apart {i}", nonzero(f"away{i}(row)"), points


PARTS_OF_A_FAMILY = {each.__name__: each for each in (spectrum, uniform, polynomials, weights, masses)}
LIFTS = ("alternating", "kernel", "lifted weights")  # parts about a larger matrix, which reduces to b, u
INNER_SIZES = ("2*N", "2*N + 1", "2*N + 2")
CONCLUSIONS = {
    "polynomials": "P_n(x) = Sum(T(n, k)*Product(x - lambda1(r), (r, 0, k - 1)), (k, 0, n)) for n = 0..N",
    "weights": "the weight of lambda1(s) is w1(s), and likewise on a second lattice",
    "masses": "with F(i) = Sum(f(i, k), (k, 0, terms)), and where no F(i) is 0, it is the matrix of the "
    "masses M(i)*F(i)**2 and the springs C1(i)*M(i)*F(i)*F(i - 1), with "
    "lambda1(terms)*f(i, terms)*M(i)*F(i) at the walls beside i = 0 and i = N",
}


def excess(certificate: Any) -> int:
    """The last index of the alternating matrix, less 2N."""
    return [parse(each) for each in INNER_SIZES].index(parse(certificate["definitions"]["inner"]))


def demands(certificate: Any, part: str) -> tuple[str, Iterator[Demand]]:
    """The sizes for which a part is stated, and its identities. A larger matrix exists for N = 0 too."""
    lattices, sizes = lattices_in(certificate), SIZES[certificate["parity"]]
    if part not in LIFTS:
        return sizes, PARTS_OF_A_FAMILY[part](lattices)
    rest, has_lone = excess(certificate), "kernel" in certificate["claim"]
    sizes = sizes.replace("N >= 1", "N >= 0") if rest or has_lone else sizes
    if part == "lifted weights":
        require(rest < 2 and "weights" in certificate["claim"], "there are no weights to lift")
        return sizes, lifted_weights(lattices, rest, has_lone)
    return sizes, kernel() if part == "kernel" else alternating(lattices, rest // 2)


def obligations(certificate: Any, part: str) -> dict[str, dict[str, Any]]:
    """The statements that a part needs, by label, each as the head of a certificate of format 2."""
    definitions, reals, parity = (certificate[key] for key in ("definitions", "reals", "parity"))
    words = {word for text in (*definitions.values(), *certificate["positive"]) for word in words_in(text)}
    require(words.isdisjoint(RUNNING), f"a formula has one of the letters {', '.join(RUNNING)}")
    signs = [f"({parse(text)}) > 0" for text in certificate["positive"]]
    require(all(words_in(text) <= set(reals) for text in signs), "a condition has more than real letters")
    sizes, wanted = demands(certificate, part)
    return {
        f"{part}: {label}": {
            "format": 2,
            "claim": claim,
            "where": " and ".join(filter(None, (sizes, where, *signs))),
            "integers": ["N", *["j"] * bool(parity), *(x for x in RUNNING if x in words_in(where))],
            "reals": reals,
            "definitions": definitions,
        }
        for label, claim, where in wanted
    }


def words_in(text: str) -> set[str]:
    return set(re.findall(r"[A-Za-z_]\w*", text))


def accept_part(certificate: Any, part: str, steps: int = MAX_STEPS) -> int:
    cases = 0
    for label, head in obligations(certificate, part).items():
        try:
            require(label in certificate["proofs"], "it has no proof")
            require(certificate["proofs"][label].keys() <= set(KEYS), "its proof rests on another")
            cases += accept_identity({**certificate["proofs"][label], **head}, steps)
        except Unproved as fault:
            raise type(fault)(f"{label}: {fault}") from None
    return cases


def is_extension(certificate: Any, earlier: Any) -> bool:
    """Whether it says all that an earlier one does, of the same formulas, and with the same proofs."""
    count = len(earlier["claim"])
    return (
        all(certificate[key] == earlier[key] for key in ("format", "parity", "reals", "positive"))
        and all(earlier[key].items() <= certificate[key].items() for key in ("definitions", "proofs"))
        and certificate["claim"][:count] == earlier["claim"]
        and lattices_in(certificate) == lattices_in(earlier)
        and ("alternating" not in earlier["claim"] or "kernel" not in certificate["claim"][count:])
    )


def accept_family(certificate: Any, earlier: Iterable[Any] = ()) -> int:
    """Raise ``Unproved`` unless the certificate proves its statement. This counts its cases.

    The parts that it shares with an ``earlier`` certificate, which was accepted, are not replayed again.
    """
    try:
        require(sorted(certificate) == sorted(FAMILY_KEYS), f"its keys must be {', '.join(FAMILY_KEYS)}")
        first, *others = parts = certificate["claim"]
        allowed = {"spectrum": {*CONCLUSIONS, *LIFTS}, "uniform": {"alternating", "kernel"}}.get(first)
        is_founded = type(parts) is list and allowed is not None and set(others) <= allowed
        require(is_founded, "its claim must start with the spectrum")
        require("alternating" in parts or set(LIFTS).isdisjoint(parts), "it has no alternating matrix")
        done = {part for each in earlier if is_extension(certificate, each) for part in each["claim"]}
        return sum(accept_part(certificate, part) for part in dict.fromkeys(parts) if part not in done)
    except (TypeError, ValueError, LookupError, AttributeError, RecursionError):
        raise Unproved("it is malformed") from None


def lifted_statement(certificate: Any) -> Iterator[str]:
    rest, has_lone = excess(certificate), "kernel" in certificate["claim"]
    factor = (", over x - centre + swing", "", ", times x - centre - swing")[rest]
    yield f"the one with d(0..inner) and v(1..inner) has it at (x - centre)**2 - swing**2 for x{factor}"
    if has_lone:
        yield "the one with B(0..inner + 1) and U(1..inner + 1) has the latter, times x - lone"
    if "lifted weights" in certificate["claim"]:
        share = "(x - centre + swing)/(2*(x - centre))" + ("*ahead(0)/(x - lone)" if has_lone else "")
        yield f"in the last one, an eigenvalue x that comes from lambda1(s) has the weight w1(s)*{share}"
        if has_lone:
            yield "and lone has the weight w0"
    if (rest or has_lone) and certificate["parity"] != "odd":
        yield "what concerns the larger matrices holds for N = 0 too"


def family_statement(certificate: Any) -> list[str]:
    """What an accepted certificate proves, in lines."""
    roots = "*".join(f"Product(x - lambda{i}(s), (s, 0, last{i}))" for i in lattices_in(certificate))
    lines = [
        "the tridiagonal matrix with the diagonal b(0..N) and the products u(1..N) of the entries beside it",
        f"has the characteristic polynomial {roots}",
        *(CONCLUSIONS[part] for part in certificate["claim"] if part in CONCLUSIONS),
        *(lifted_statement(certificate) if "alternating" in certificate["claim"] else ()),
    ]
    count = len(lines)  # of those that have letters of their own
    lines += [
        f"for all integers with {SIZES[certificate['parity']]}",
        *[f"for almost all reals {', '.join(certificate['reals'])}"] * bool(certificate["reals"]),
        *(f"with {text} > 0" for text in certificate["positive"]),
    ]
    definitions = certificate["definitions"]
    taken, own = (
        words_in(" ".join((*certificate["reals"], *(x.partition("(")[0] for x in definitions)))),
        "xsnkriF",
    )

    def apart(letter: str) -> str:
        return apart(f"{letter}_") if letter in taken else letter

    lines[:count] = (re.sub(rf"\b[{own}]\b", lambda found: apart(found[0]), line) for line in lines[:count])
    needed = words_in(" ".join(lines))
    for _ in definitions:
        shown = {head: body for head, body in definitions.items() if head.partition("(")[0] in needed}
        needed |= words_in(" ".join(shown.values()))
    lines += [f"where {head} = {body}" for head, body in shown.items()]
    return [" ".join(line.split()) for line in lines]


# --------------------------------------------------------------------------------------------------------
# A theorem is a statement that the checker has accepted. Nothing but ``replay`` makes one.

# A pickled theorem is replayed when it is loaded, unless this process or its second one has sealed it.
SEAL_VARIABLE = "SYMCRADLE_SEAL"
SEAL = os.environ.pop(SEAL_VARIABLE, "") or os.urandom(16).hex()


@final
@dataclass(frozen=True, init=False, slots=True)
class Theorem:
    statement: tuple[str, ...]  # in lines
    assumes: tuple[str, ...]  # names in FACTS, those of the cited theorems included
    certificate: str  # JSON
    cases: int
    cites: tuple["Theorem", ...]

    def __init__(self, *arguments: object, **options: object) -> None:
        raise TypeError("only the replay of a certificate makes a Theorem")

    def __str__(self) -> str:
        return "\n".join(self.statement)

    def __reduce__(self) -> tuple[object, ...]:
        fields = (self.statement, self.assumes, self.certificate, self.cases, self.cites)
        return _unpickled, (_seal(self), *fields)

    @property
    def head(self) -> Json:
        """The keys of the certificate that say what is proved."""
        return head_of(json.loads(self.certificate))

    @property
    def formal(self) -> str | None:
        """The variable, if it is an equation of formal power series. That says nothing of convergence."""
        return self.head.get("formal") if json.loads(self.certificate)["format"] == 2 else None

    @property
    def certificates(self) -> tuple[str, ...]:
        """Its own, after all that it rests on. As a list in a file, they replay."""
        earlier = (text for each in self.cites for text in each.certificates)
        return tuple(dict.fromkeys((*earlier, self.certificate)))


def replay(certificate: Json | str, known: Iterable[Theorem] = (), steps: int = MAX_STEPS) -> Theorem:
    """The theorem that a certificate proves, or else ``Unproved``. It may cite the ``known`` theorems."""
    try:
        text = (
            certificate
            if isinstance(certificate, str)
            else json.dumps(certificate, indent=1, default=str) + "\n"
        )
        data = json.loads(text)
        if data["format"] == 3:
            earlier = (json.loads(each.certificate) for each in known if type(each) is Theorem)
            cases = accept_family(data, [each for each in earlier if each["format"] == 3])
            return _made(tuple(family_statement(data)), (), text, cases, ())
        heads, facts = cited_by(data)
        proved = [(each.head, each) for each in known if type(each) is Theorem] if heads else []
        cites = [next((each for own, each in proved if own == head), None) for head in heads]
        require(all(cites), "it cites a statement that has not been proved")
        assumes = {*facts, *(name for each in cites if each for name in each.assumes)}
        require(assumes <= FACTS.keys(), "it assumes a fact that the checker does not list")
        cases = accept_identity(data, steps, heads)
        lines = (*statement(data), *(f"assuming {name}" for name in sorted(assumes)))
        return _made(lines, tuple(sorted(assumes)), text, cases, tuple(cites))
    except (TypeError, ValueError, LookupError, AttributeError, RecursionError):
        raise Unproved("it is malformed") from None


def _made(*fields: object) -> Theorem:
    theorem = object.__new__(Theorem)
    for name, each in zip(Theorem.__annotations__, fields, strict=True):
        object.__setattr__(theorem, name, each)
    return theorem


def _seal(theorem: Theorem) -> bytes:
    said = (theorem.statement, theorem.assumes, theorem.certificates, theorem.cases)
    return hmac.digest(SEAL.encode(), repr(said).encode(), "sha256")


def _unpickled(seal: bytes, *fields: object) -> Theorem:
    theorem = _made(*fields)
    return theorem if _seal(theorem) == seal else replay(theorem.certificate, theorem.cites)


def format_1() -> tuple[Any, ...]:
    # --------------------------------------------------------------------------------------------------------
    # Exact values, each a rational number times integer powers of symbols and polynomials.

    Poly = dict[tuple[str, ...], Any]  # a sorted tuple of symbols -> its nonzero rational coefficient
    Factor = str | frozenset  # a symbol, or the items of a Poly with coprime integer coefficients
    MAX_POWER, MAX_BITS, MAX_NAME = 64, 500, 4000


    class Unproved(Exception):
        """A step cannot be justified. The message says which."""


    class Atom(str):
        """A symbol that stands for a Pochhammer symbol, a series or the like. Its name determines its value."""

        kind: str
        data: Any
        square: Any  # the Value of its square, or None


    def atom(kind: str, name: Any, data: Any = None, square: Any = None) -> "Value":
        symbol = Atom(f"{kind}{name}")
        if len(symbol) > MAX_NAME:
            raise Unproved("a formula is too deep or too large")
        symbol.kind, symbol.data, symbol.square = kind, data, square
        return Value(1, {symbol: 1})


    class Value(NamedTuple):
        number: Any  # an int or a Fraction
        factors: dict[Any, int]


    ZERO, ONE = Value(0, {}), Value(1, {})


    def require_small(*numbers: Any) -> None:
        """Steps are counted as if all cost the same, which they do only while numbers are short."""
        if any((abs(x.numerator) | x.denominator) >> MAX_BITS for x in numbers):
            raise Unproved("a number is too large")


    def product(*powers: tuple[Value, int]) -> Value:
        """The product of value**power over the pairs. The caller answers for negative powers."""
        number: Any = 1
        factors: dict[Any, int] = {}
        for value, power in powers:
            if abs(power) > MAX_POWER:
                raise Unproved("an exponent is too large")
            if value.number != 1:
                number *= value.number**power if power >= 0 else Fraction(value.number) ** power
                require_small(number)
            for factor, exponent in value.factors.items():
                factors[factor] = factors.get(factor, 0) + exponent * power
        for factor, exponent in factors.items():
            if abs(exponent) > MAX_POWER:
                raise Unproved("an exponent is too large")
            if exponent not in (0, 1) and isinstance(factor, Atom) and factor.square:
                return product(
                    (Value(number, factors | {factor: exponent % 2}), 1), (factor.square, exponent // 2)
                )
        return Value(number, {f: e for f, e in factors.items() if e}) if number else ZERO


    def combine(*multiples: tuple[Any, Poly]) -> Poly:
        """The sum of number * poly over the pairs."""
        total: Poly = {}
        for number, poly in multiples:
            for monomial, coefficient in poly.items():
                total[monomial] = total.get(monomial, 0) + number * coefficient
        return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


    def plus(poly: Poly, number: Any) -> Poly:
        return combine((1, poly), (number, {(): 1}))


    def times(left: Poly, right: Poly) -> Poly:
        total: Poly = {}
        for first, x in left.items():
            for second, y in right.items():
                monomial = tuple(sorted(first + second))
                total[monomial] = total.get(monomial, 0) + x * y
        return total


    def as_poly(factor: Factor) -> Poly:
        return {(factor,): 1} if isinstance(factor, str) else dict(factor)


    def as_value(poly: Poly) -> Value:
        """Take out the numerical content, so that proportional polynomials become the same factor."""
        if len(poly) < 2:
            monomial, number = next(iter(poly.items()), ((), 0))
            return Value(number, {symbol: monomial.count(symbol) for symbol in monomial})
        require_small(*poly.values())
        top = gcd(*(x.numerator for x in poly.values())) * (1 if poly[max(poly)] > 0 else -1)
        bottom = lcm(*(x.denominator for x in poly.values()))
        primitive = frozenset((m, x.numerator * bottom // x.denominator // top) for m, x in poly.items())
        return Value(top if bottom == 1 else Fraction(top, bottom), {primitive: 1})


    def spelled(poly: Poly) -> str:
        """A polynomial as text. Different polynomials are spelled differently."""
        terms = ("*".join(m if m and x == 1 else (str(x), *m)) for m, x in sorted(poly.items(), reverse=True))
        return " + ".join(terms).replace("+ -", "- ").replace(" 1*", " ") or "0"


    # --------------------------------------------------------------------------------------------------------
    # Regions cut out by linear inequalities in real and integer variables.

    REALS = ("omega", "m0", "alpha", "x", "c", "a")
    INTEGERS = ("t", "ell", "k", "s", "i", "n", "j")  # t is the checker's own: it runs through a product
    MONOMIALS = (*((name,) for name in REALS + INTEGERS), ())
    MAX_PAIRS = 400

    # The integer coefficients of MONOMIALS in a form f, and then 1 for f > 0 or 0 for f >= 0.
    Row = tuple[int, ...]


    def is_linear(poly: Poly) -> bool:
        return all(monomial in MONOMIALS for monomial in poly)


    def is_integer(poly: Poly) -> bool:
        """Whether every coefficient and every variable is an integer."""
        return all(x.denominator == 1 and all(name in INTEGERS for name in m) for m, x in poly.items())


    def row(form: Poly, strict: bool = False, sign: int = 1) -> Row:
        """sign * form >= 0, or > 0 if ``strict``."""
        return scaled(tuple(form.items()), strict, sign)


    @lru_cache(maxsize=10_000)
    def scaled(items: tuple, strict: bool, sign: int) -> Row:
        numbers, scale = [0] * len(MONOMIALS), sign * lcm(*(x.denominator for _, x in items))
        for monomial, x in items:
            numbers[MONOMIALS.index(monomial)] = int(x * scale)
        return tightened(numbers, strict)


    def tightened(numbers: list[int], strict: int) -> Row:
        """Divide by the common factor. Among integers f > 0 is f - 1 >= 0, and the constant rounds down."""
        require_small(max(map(abs, numbers)))
        if any(numbers[: len(REALS)]):
            divisor = gcd(*numbers)
        else:
            numbers[-1] -= strict
            divisor, strict = gcd(*numbers[:-1]) or 1, 0
        return (*(numbers if divisor == 1 else [x // divisor for x in numbers]), int(strict))


    def form_of(inequality: Row) -> Poly:
        return {monomial: x for monomial, x in zip(MONOMIALS, inequality, strict=False) if x}


    @lru_cache(maxsize=10_000)
    def is_empty(rows: frozenset[Row]) -> bool:
        """True only if no point satisfies the rows: positive combinations of them, tightened, reach -1 >= 0.

        This is Fourier-Motzkin elimination, with the real variables first.
        """
        bounds: dict[tuple[int, bool], set[Row]] = defaultdict(set)
        for each in rows:
            bounds[leading(each)].add(each)
        for column in range(len(MONOMIALS) - 1):
            lower, upper = bounds.get((column, True), ()), bounds.get((column, False), ())
            if len(lower) * len(upper) <= MAX_PAIRS:  # to drop rows is always safe
                for low in lower:
                    for up in upper:
                        place, combined = eliminated(low, up, column)
                        bounds[place].add(combined)
        return (len(MONOMIALS) - 1, False) in bounds


    @lru_cache(maxsize=10_000)
    def leading(inequality: Row) -> tuple[int, bool]:
        """The first column that is not 0, and whether it is positive. The row 0 >= 0 counts as positive."""
        column = next((column for column, x in enumerate(inequality[:-2]) if x), len(MONOMIALS) - 1)
        return column, inequality[column] >= 0


    @lru_cache(maxsize=10_000)
    def eliminated(low: Row, up: Row, column: int) -> tuple[tuple[int, bool], Row]:
        numbers = [low[column] * y - up[column] * x for x, y in zip(low[:-1], up[:-1], strict=True)]
        combined = tightened(numbers, low[-1] | up[-1])
        return leading(combined), combined


    @lru_cache(maxsize=10_000)
    def forced_value(rows: frozenset[Row]) -> tuple[str, Poly] | None:
        """A variable that the rows force to equal a form in the others, and that form."""
        for each in sorted(rows):
            form = form_of(each)
            if not each[-1] and is_empty(rows | {row(form, strict=True)}):
                for name in REALS + INTEGERS:
                    x = form.get((name,), 0)
                    if x and (name in REALS or abs(x) == 1):  # an integer must stay an integer
                        return name, combine((1, {(name,): 1}), (Fraction(-1, x) if abs(x) > 1 else -x, form))
        return None


    def substituted(form: Poly, name: str, value: Poly) -> Poly:
        x = form.get((name,), 0)
        return combine((1, form), (-x, {(name,): 1}), (x, value))


    # --------------------------------------------------------------------------------------------------------
    # Arithmetic that is valid at every point of one region, which is cut in two whenever a sign matters.

    T: Poly = {("t",): 1}
    MAX_TERMS = 10_000


    class Restart(Exception):
        """The region now fixes a variable, so the work starts again with that variable replaced."""


    @dataclass
    class Work:
        """What the cases of one theorem share: the steps that remain, and values that no region affects."""

        steps: int
        known: dict[Any, Value] = field(default_factory=dict)


    @dataclass
    class Case:
        """A region, and the value there of each variable. Parts that are cut off wait in ``pending``."""

        rows: frozenset[Row]
        variables: dict[str, Poly]
        work: Work
        pending: list["Case"] = field(default_factory=list)

        def spend(self, steps: int) -> None:
            self.work.steps -= steps
            if self.work.steps < 0:
                raise Unproved("it takes too many steps")

        def excludes(self, *rows: Row) -> bool:
            self.spend(20)
            return is_empty(self.rows.union(rows))

        def holds(self, form: Poly, strict: bool = False, sign: int = 1) -> bool:
            """Whether sign * form >= 0 (or > 0). If that varies, go on where it holds and put off the rest."""
            yes, no = row(form, strict, sign), row(form, not strict, -sign)
            if self.excludes(no):
                return True
            if self.excludes(yes):
                return False
            self.pending.append(Case(self.rows | {no}, self.variables, self.work, self.pending))
            self.rows |= {yes}
            self.settle()
            return True

        def settle(self) -> None:
            self.spend(20 * len(self.rows))
            if forced := forced_value(self.rows):
                rows = {row(substituted(form_of(each), *forced), bool(each[-1])) for each in self.rows}
                self.rows = frozenset(each for each in rows if any(each[:-2]) or each[-2] < 0)
                self.variables = {name: substituted(form, *forced) for name, form in self.variables.items()}
                raise Restart

        def expand(self, value: Value) -> Poly:
            if list(value.factors.values()) == [1]:
                return {m: x * value.number for m, x in as_poly(*value.factors).items()}
            poly: Poly = {(): 1}
            for factor, exponent in value.factors.items():
                if exponent < 0:
                    raise Unproved("a polynomial is expected")
                for _ in range(exponent):
                    self.spend(len(poly) * len(as_poly(factor)) * (1 + len(next(iter(poly))) // 16))
                    poly = times(poly, as_poly(factor))
                    if len(poly) > MAX_TERMS:
                        raise Unproved("a polynomial has too many terms")
                    require_small(*poly.values())
            return combine((value.number, poly))

        def linear(self, value: Value, integer: bool = False) -> Poly:
            form = self.expand(value)
            if not is_linear(form) or (integer and not is_integer(form)):
                raise Unproved(f"{spelled(form)[:60]} is not a linear form{' in integers' * integer}")
            return form

        def add(self, terms: list[Value]) -> Value:
            """Take out the common factors and expand what is left, with each atom as an unknown."""
            terms = self.aligned([term for term in terms if term.number])
            factors = {factor: 0 for term in terms for factor in term.factors}
            common = {factor: min(term.factors.get(factor, 0) for term in terms) for factor in factors}
            scale = lcm(*(term.number.denominator for term in terms))
            rests = (
                Value(int(term.number * scale), {f: term.factors.get(f, 0) - e for f, e in common.items()})
                for term in terms
            )
            total = as_value(combine(*((1, self.expand(rest)) for rest in rests)))
            return product((total, 1), (Value(1 if scale == 1 else Fraction(1, scale), common), 1))

        def power(self, base: Value, exponent: Poly) -> Value:
            """base**exponent for an integer form. A symbolic exponent makes atoms such as 4**n and (-1)**n."""
            constant = int(exponent.get((), 0))
            symbolic = [(name, int(x)) for monomial, x in exponent.items() for name in monomial]
            if constant < 0 or symbolic:
                self.require_nonzero(base)
            powers = [(base, constant)]
            for name, x in symbolic:
                if base.number < 0:
                    powers.append((atom("sign", f"({name})", {(name,): 1}, ONE), x))
                parts = [(as_poly(factor), e) for factor, e in base.factors.items()]
                for part, e in [*parts, (plus({}, abs(base.number)), 1)]:
                    if not is_linear(part) or not self.holds(part, strict=True):
                        raise Unproved("the base of a symbolic power has a factor that is not positive")
                    if part != {(): 1}:
                        powers.append((atom("positive", f"({spelled(part)})**{name}"), e * x))
            return product(*powers)

        def pochhammer(self, start: Poly, length: Poly) -> Value:
            """(start)_length, the product of start + t over 0 <= t < length."""
            if not self.holds(length):
                raise Unproved(f"the length {spelled(length)} of a Pochhammer symbol may be negative")
            if set(length) <= {()}:
                if (count := int(length.get((), 0))) > MAX_POWER:
                    raise Unproved("a Pochhammer symbol is too long")
                self.spend(20 * count)
                return product(*((as_value(plus(start, t)), 1) for t in range(count)))
            end = combine((1, start), (1, length))
            from_below = is_integer(start) and self.excludes(row(start, strict=True))
            if from_below and set(start) <= {()}:
                self.holds(end, strict=True)  # cut off the few lengths that stop short of 0
            if from_below and self.excludes(row(end, sign=-1)):
                return ZERO
            return atom("rf", f"({spelled(start)}, {spelled(length)})", (start, end))

        def aligned(self, terms: list[Value]) -> list[Value]:
            """Write Pochhammer symbols whose ends differ by integers as their common part times linear factors.

            Nothing is divided, so this is also right where they vanish.
            """
            groups: dict[tuple[str, ...], dict[Atom, tuple[int, ...]]] = {}
            for symbol in (f for term in terms for f in term.factors if isinstance(f, Atom) and f.kind == "rf"):
                offsets = tuple(floor(form.get((), 0)) for form in symbol.data)
                key = tuple(spelled(plus(form, -x)) for form, x in zip(symbol.data, offsets, strict=True))
                groups.setdefault(key, {})[symbol] = offsets
            rewritten = {}
            for group in (group for group in groups.values() if len(group) > 1):
                first, last = max(x for x, _ in group.values()), min(y for _, y in group.values())
                for symbol, (x, y) in group.items():
                    start, end = symbol.data
                    inner, outer = plus(start, first - x), plus(end, last - y)
                    length = combine((1, outer), (-1, inner))
                    # Too short to have a common part: each such length is a case of its own.
                    if next((gap for gap in range(MAX_POWER) if self.holds(plus(length, gap))), 1) == 0:
                        pieces = (start, {(): first - x}), (inner, length), (outer, {(): y - last})
                        rewritten[symbol] = product(*((self.pochhammer(*piece), 1) for piece in pieces))
            if not rewritten:
                return terms
            return [
                product(
                    (Value(term.number, {f: e for f, e in term.factors.items() if f not in rewritten}), 1),
                    *((rewritten[f], e) for f, e in term.factors.items() if f in rewritten),
                )
                for term in terms
            ]

        def avoids_zero(self, start: Poly, length: Poly) -> bool:
            """True only if start + t is never 0 for 0 <= t < length."""
            factor = combine((1, start), (1, T))
            return self.excludes(*self.running(length), row(factor), row(factor, sign=-1))

        def running(self, length: Poly) -> tuple[Row, Row]:
            return row(T), row(combine((1, length), (-1, T)), strict=True)

        def is_nonzero(self, factor: Factor) -> bool:
            """True only if the factor vanishes nowhere in the region."""
            if not isinstance(factor, Atom):
                form = as_poly(factor)
                return is_linear(form) and self.excludes(row(form), row(form, sign=-1))
            if factor.kind == "rf":
                start, end = factor.data
                return self.avoids_zero(start, combine((1, end), (-1, start)))
            if factor.kind == "series":  # it starts with 1, so it is positive if no ratio of terms is negative
                upper, lower, last = factor.data
                ratio = product(*((as_value(combine((1, form), (1, T))), 1) for form in upper + lower))
                sign = ratio.number
                for form in (as_poly(f) for f, exponent in ratio.factors.items() if exponent % 2):
                    if not self.excludes(*self.running(last), row(form, strict=True, sign=-1)):
                        sign *= -self.excludes(*self.running(last), row(form, strict=True))
                return sign > 0
            return factor.kind in ("positive", "sign")

        def require_nonzero(self, value: Value) -> None:
            if not value.number:
                raise Unproved("a denominator is 0")
            for factor in value.factors:
                if not self.is_nonzero(factor):
                    raise Unproved(f"the factor {spelled(as_poly(factor))[:60]} may vanish")

        def sign(self, value: Value) -> int:
            """1, 0 or -1 throughout the region, which is cut as far as that needs."""
            if not value.number:
                return 0
            flips: list[tuple[int, Poly]] = [(value.number < 0, {(): 1})]  # their sum counts negative factors
            for factor, exponent in value.factors.items():
                if is_linear(form := as_poly(factor)):
                    if not self.holds(form, strict=True):
                        if self.holds(form):
                            return 0
                        flips.append((exponent, {(): 1}))
                    continue
                self.require_nonzero(Value(1, {factor: 1}))
                if exponent % 2 and factor.kind in ("rf", "sign"):
                    flips.append((1, self.negative_factors(*factor.data) if factor.kind == "rf" else factor.data))
            count = combine(*flips)
            if any(x % 2 for monomial, x in count.items() if monomial):
                raise Unproved(f"the sign is (-1)**({spelled(count)})")
            return -1 if count.get((), 0) % 2 else 1

        def negative_factors(self, start: Poly, end: Poly) -> Poly:
            """How many of start, start + 1, ..., end - 1 are negative, given that none is 0."""
            length = combine((1, end), (-1, start))
            if self.holds(start):
                return {}
            if self.holds(plus(end, -1), sign=-1):
                return length
            whole: Any = {m: -x for m, x in start.items() if m and m[0] in INTEGERS}
            for count in (plus(whole, x) for x in range(-3, 4)):
                first = combine((1, start), (1, count))  # the first positive factor, if it lies in (0, 1)
                if (
                    is_integer(count)
                    and self.excludes(row(first, sign=-1))
                    and self.excludes(row(plus(first, -1)))
                ):
                    return count
            raise Unproved(f"the sign of a product from {spelled(start)} is not known")


    # --------------------------------------------------------------------------------------------------------
    # The language of formulas and obligations, and the decision of one obligation for every N.

    PARITIES = ("odd", "even")
    POSITIVE = ("N", "2*a + 1", "c - a", "c + a", "a + 1 - c", "alpha", "1 - alpha", "omega", "m0")  # admissible
    RELATIONS = {ast.Gt: {1}, ast.GtE: {0, 1}, ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.NotEq: {-1, 1}}
    MAX_TEXT = 4000
    MINUS, HALF = Value(-1, {}), Value(Fraction(1, 2), {})

    Scope = dict[str, Value]
    Library = dict[str, tuple[list[str], dict[str, ast.expr]]]  # name -> its arguments, and a body per parity


    @lru_cache(maxsize=4096)
    def parse(text: str) -> Any:
        """The syntax tree of a formula. It is only ever walked by ``Reader``, never run."""
        if len(text) > MAX_TEXT or not text.isascii() or set(text) & set("#'\"\\."):
            raise Unproved("a formula is too long or has a stray character")
        if number := re.search(r"\b\d+[A-Za-z_]", text):  # such as 0x1f, 1_0 or 1if, as Python might read them
            raise Unproved(f"the number {number[0][-40:]!r} runs into a letter")
        try:
            return ast.parse(" ".join(text.split()), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise Unproved(f"{text[:40]!r} is not a formula") from None


    @lru_cache(maxsize=10_000)
    def minus(left: Any, right: Any) -> ast.BinOp:
        return ast.BinOp(left, ast.Sub(), right)


    @lru_cache(maxsize=10_000)
    def polynomial_in(node: Any) -> tuple[str, ...] | None:
        """The names in a formula of sums and products alone, whose value no region affects. Else None."""
        match node:
            case ast.Name() | ast.Constant():
                return (node.id,) if isinstance(node, ast.Name) else ()
            case ast.UnaryOp(_, operand) | ast.BinOp(operand, ast.Div() | ast.Pow(), ast.Constant()):
                return polynomial_in(operand)
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
                first, second = polynomial_in(left), polynomial_in(right)
                return None if first is None or second is None else tuple({*first, *second})
        return None


    class Reader:
        """Gives formulas their values in one case. A value that it returns is defined all over the case."""

        def __init__(self, case: Case, library: Library, parity: str):
            self.case, self.library = case, library
            self.top = {name: as_value(form) for name, form in case.variables.items()}
            twice = product((self.top["j"], 1), (Value(2, {}), 1))
            self.top |= self.sizes(case.add([twice, ONE]) if parity == "odd" else twice)

        def sizes(self, size: Value) -> Scope:
            """N, j = floor(N/2), h = N - j, and e, which is 1 for N even and 0 for N odd."""
            form = self.case.linear(size, integer=True)
            odd = self.remainder(form)
            half = {monomial: x // 2 for monomial, x in plus(form, -odd).items()}
            return {"N": size, "j": as_value(half), "h": as_value(plus(half, odd)), "e": Value(1 - odd, {})}

        def remainder(self, form: Poly) -> int:
            if any(x % 2 for monomial, x in form.items() if monomial):
                raise Unproved(f"the parity of {spelled(form)} is not known")
            return int(form.get((), 0) % 2)

        def truth(self, node: Any, scope: Scope) -> bool:
            match node:
                case ast.BoolOp(op, parts):
                    return (all if isinstance(op, ast.And) else any)(self.truth(part, scope) for part in parts)
                case ast.Call(ast.Name("defined"), parts, []):
                    return all(self.value(part, scope) is not None for part in parts)
                case ast.Compare(left, ops, rights) if all(type(op) in RELATIONS for op in ops):
                    pairs = zip((left, *rights), ops, rights, strict=False)
                    return all(
                        self.related(self.value(minus(x, y), scope), RELATIONS[type(op)]) for x, op, y in pairs
                    )
            raise Unproved("a condition is expected")

        def related(self, difference: Value, signs: set[int]) -> bool:
            case = self.case
            if signs == {-1, 1} and difference.number and all(map(case.is_nonzero, difference.factors)):
                return True
            if list(difference.factors.values()) != [1] or not is_linear(as_poly(*difference.factors)):
                return case.sign(difference) in signs
            form = case.linear(difference)
            if (1 in signs) == (-1 in signs):
                return (case.holds(form) and case.holds(form, sign=-1)) == (0 in signs)
            return case.holds(form, strict=0 not in signs, sign=1 if 1 in signs else -1)

        def summands(self, node: Any, scope: Scope) -> list[Value]:
            if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)):
                return [self.value(node, scope)]
            left, right = self.summands(node.left, scope), self.summands(node.right, scope)
            return left + (right if isinstance(node.op, ast.Add) else [Value(-x, f) for x, f in right])

        def form(self, node: Any, scope: Scope, integer: bool = False) -> Poly:
            return self.case.linear(self.value(node, scope), integer)

        def value(self, node: Any, scope: Scope) -> Value:
            if isinstance(node, ast.Name) and node.id in scope:
                return scope[node.id]
            names = polynomial_in(node)
            if names is None or not scope.keys() >= set(names):
                return self.computed(node, scope)
            key = node, *[(scope[name].number, *scope[name].factors.items()) for name in names]
            if (found := self.case.work.known.get(key)) is None:
                found = self.computed(node, scope)
                if all(is_linear(as_poly(factor)) for name in names for factor in scope[name].factors):
                    self.case.work.known[key] = found
            return found

        def computed(self, node: Any, scope: Scope) -> Value:
            case = self.case
            case.spend(5)
            match node:
                case ast.Constant(number) if type(number) is int and number < 10**9:
                    return Value(number, {})
                case ast.BinOp(_, ast.Add() | ast.Sub(), _):
                    return case.add(self.summands(node, scope))
                case ast.BinOp(left, ast.Mult(), right):
                    return product((self.value(left, scope), 1), (self.value(right, scope), 1))
                case ast.BinOp(left, ast.Div(), right):
                    return product(
                        (self.value(left, scope), 1), (case.power(self.value(right, scope), {(): -1}), 1)
                    )
                case ast.BinOp(left, ast.Pow(), right):
                    return case.power(self.value(left, scope), self.form(right, scope, integer=True))
                case ast.BinOp(left, ast.Mod(), ast.Constant(2)):
                    return Value(self.remainder(self.form(left, scope, integer=True)), {})
                case ast.UnaryOp(ast.USub(), operand):
                    return product((MINUS, 1), (self.value(operand, scope), 1))
                case ast.IfExp(condition, then, otherwise):
                    return self.value(then if self.truth(condition, scope) else otherwise, scope)
                case ast.Name("pi"):
                    return atom("positive", " pi")
                case ast.Call(ast.Name(name)) if name in self.library:
                    return self.value(*self.unfolded(node, scope))
                case ast.Call(ast.Name("series")):
                    return self.series(*self.parameters(node, scope))
                case ast.Call(ast.Name("term"), [series, k], []):
                    return self.term(*self.parameters(series, scope)[:2], self.form(k, scope, integer=True))
                case ast.Call(ast.Name("last"), [series], []):
                    return as_value(self.parameters(series, scope)[2])
                case ast.Call(ast.Name("rf"), [start, length], []):
                    return case.pochhammer(self.form(start, scope), self.form(length, scope, integer=True))
                case ast.Call(ast.Name("min"), [x, y], []):
                    return self.value(x if self.truth(ast.Compare(x, [ast.LtE()], [y]), scope) else y, scope)
                case ast.Call(ast.Name("abs"), [x], []):
                    inner = self.value(x, scope)
                    return inner if self.related(inner, {0, 1}) else product((MINUS, 1), (inner, 1))
                case ast.Call(ast.Name("sqrt"), [x], []):
                    return self.root(self.value(x, scope))
                case ast.Call(ast.Name("cos" | "sin" as name), [x], []):
                    return self.wave(name, case.expand(self.value(x, scope)))
                case ast.Call(ast.Name("arbitrary"), [ast.Name(letter), index], []):
                    return atom("arbitrary", f"({letter}, {spelled(self.form(index, scope))})")
            raise Unproved(f"{ast.unparse(node)[:40]!r} is outside the language of certificates")

        def unfolded(self, call: Any, scope: Scope) -> tuple[Any, Scope]:
            """The body of f(arguments, parameter=value), and the scope in which to read it."""
            arguments, bodies = self.library[call.func.id]
            inner = {name: scope[name] for name in (*REALS, "N", "j", "h", "e")}
            for keyword in call.keywords:
                new = self.value(keyword.value, scope)
                inner |= self.sizes(new) if keyword.arg == "N" else {keyword.arg: new}
            inner |= {name: self.value(x, scope) for name, x in zip(arguments, call.args, strict=True)}
            return bodies[PARITIES[inner["e"].number]], inner

        def parameters(self, node: Any, scope: Scope) -> tuple[list[Poly], list[Poly], Poly]:
            """The upper and lower parameters of a series, the 1 of k! among them, and its last index."""
            match node:
                case ast.Call(ast.Name(name)) if name in self.library:
                    return self.parameters(*self.unfolded(node, scope))
                case ast.Call(ast.Name("series"), [ast.List(upper), ast.List(lower), last], []):
                    above, below = ([self.form(x, scope) for x in each] for each in (upper, lower))
                    return above, [*below, {(): 1}], self.form(last, scope, integer=True)
            raise Unproved("a series is expected")

        def term(self, upper: list[Poly], lower: list[Poly], k: Poly) -> Value:
            top, bottom = (product(*((self.case.pochhammer(x, k), 1) for x in each)) for each in (upper, lower))
            self.case.require_nonzero(bottom)
            return product((top, 1), (bottom, -1))

        def series(self, upper: list[Poly], lower: list[Poly], last: Poly) -> Value:
            if not self.case.holds(last) or not all(self.case.avoids_zero(x, last) for x in lower):
                raise Unproved("a series has no terms, or a denominator that may vanish")
            if {} in upper or not last:
                return ONE
            if all(set(x) <= {()} for x in (*upper, *lower, last)) and last[()] <= MAX_POWER:
                return self.case.add([self.term(upper, lower, {(): k}) for k in range(int(last[()]) + 1)])
            name = sorted(map(spelled, upper)), sorted(map(spelled, lower)), spelled(last)
            return atom("series", name, (upper, lower, last))

        def root(self, square: Value) -> Value:
            if self.case.sign(square) <= 0:
                raise Unproved("a square root is taken of a number that is not positive")
            root = (
                Fraction(isqrt(square.number.numerator), isqrt(square.number.denominator))
                if not square.factors
                else 0
            )
            if root**2 == square.number:
                return Value(root, {})
            name = sorted((spelled(as_poly(factor)), e) for factor, e in square.factors.items())
            return atom("positive", f" sqrt({square.number}, {name})", square=square)

        def wave(self, name: str, angle: Poly) -> Value:
            """Euler's formulas, with an atom for exp(i m) for each monomial m of the angle."""
            powers = []
            for monomial, x in angle.items():
                if x.denominator != 1:
                    raise Unproved("an angle has a fractional coefficient")
                others = tuple(symbol for symbol in monomial if symbol != "positive pi")
                if len(others) != len(monomial) - 1 or not is_integer({others: Fraction(x, 2)}):
                    powers.append((atom("exp", monomial), int(x)))  # else it is a multiple of 2 pi
            forth = product(*powers)
            back = product((forth, -1), (MINUS, name == "sin"))
            unit = atom("imaginary", "", square=MINUS)
            return product((self.case.add([forth, back]), 1), (HALF, 1), (unit, -(name == "sin")))


    def admissible(parity: str, work: Work) -> Case:
        """All admissible parameters for one parity of N. The indices are any integers, and x is any real."""
        case = Case(frozenset(), {v: {(v,): 1} for v in REALS + INTEGERS if v != "t"}, work)
        reader = Reader(case, {}, parity)
        case.rows = frozenset(row(reader.form(parse(text), reader.top), strict=True) for text in POSITIVE)
        return case


    def decide(claim: str, where: str, library: Library, work: Work) -> int:
        """Prove the claim at every admissible point at which ``where`` holds, and count the cases."""
        count = 0
        for parity in PARITIES:
            pending = (start := admissible(parity, work)).pending
            pending.append(start)
            while pending:
                case = pending.pop()
                try:
                    reader = Reader(case, library, parity)
                    if reader.truth(parse(where), reader.top):
                        case.settle()
                        if not reader.truth(parse(claim), reader.top):
                            raise Unproved("it does not hold")
                        count += 1
                except Restart:
                    pending.append(case)
                except Unproved as error:
                    raise Unproved(f"for N {parity}, {error}") from None
        return count


    # --------------------------------------------------------------------------------------------------------
    # Read certificates, match each with what its theorem requires, and decide its obligations.

    FORMAT = 1
    MAX_BYTES, MAX_STEPS = 200_000, 2_000_000  # for one certificate
    FORM_FUNCTIONS = {"rf", "series", "min", "abs", "sqrt", "cos", "sin"}
    HEADS = {head.partition("(")[0]: head for head in (*FORMS.split(), *DEFINED)}


    class Outcome(NamedTuple):
        name: str
        fault: str | None  # None if the certificate is accepted
        cases: int = 0


    def calls(tree: ast.AST) -> set[str]:
        return {getattr(node.func, "id", "") for node in ast.walk(tree) if isinstance(node, ast.Call)}


    def required(name: str) -> dict[str, Any]:
        """The certificate of a theorem, with None in place of each closed form."""
        theorem = THEOREMS[name]
        needed = set().union(*(calls(parse(text)) for each in theorem.obligations for text in each[1:]))
        for letter, head in reversed(HEADS.items()):  # a definition uses only those before it
            if letter in needed and head in DEFINED:
                needed |= calls(parse(DEFINED[head]))
        heads = [head for letter, head in HEADS.items() if letter in needed]
        return {
            "format": FORMAT,
            "theorem": name,
            "statement": theorem.statement,
            "uses": list(theorem.uses),
            "lemmas": list(theorem.lemmas),
            "forms": {head: dict.fromkeys(PARITIES) for head in heads if head not in DEFINED},
            "definitions": {head: DEFINED[head] for head in heads if head in DEFINED},
            "obligations": [each._asdict() for each in theorem.obligations],
        }


    def words(text: Any) -> list[str]:
        return re.findall(r"\w+|[<>=!]=|\*\*|\S", str(text))


    def match(found: Any, wanted: Any, place: str) -> None:
        """Refuse any difference but in the space between words, or in the order of keys and of lists."""
        if type(found) is not (str if wanted is None else type(wanted)):
            raise Unproved(f"{place} has the wrong type")
        if isinstance(wanted, list):
            keyed = [{str(x.get("name") if isinstance(x, dict) else x): x for x in xs} for xs in (found, wanted)]
            if len(keyed[0]) != len(found):
                raise Unproved(f"{place} has an entry twice")
            found, wanted = keyed
        if isinstance(wanted, dict):
            for key in (*wanted, *found):
                if (key in found) != (key in wanted):
                    raise Unproved(f"{place} {'lacks' if key in wanted else 'should not have'} {key[:40]!r}")
                match(found[key], wanted[key], repr(key) if place == "the certificate" else f"{place}/{key!r}")
        elif wanted is not None and words(found) != words(wanted):
            raise Unproved(f"{place} is not what this theorem has in format {FORMAT}")


    def form(text: str) -> ast.expr:
        """A closed form. It refers to no other, and only the integers choose among its branches."""
        tree = parse(text)
        tests = [node.test for node in ast.walk(tree) if isinstance(node, ast.IfExp)]
        if any(getattr(node, "id", "") in REALS for test in tests for node in ast.walk(test)):
            raise Unproved("a closed form branches on a real variable")
        if not calls(tree) <= FORM_FUNCTIONS:
            raise Unproved(f"a closed form may call only {', '.join(sorted(FORM_FUNCTIONS))}")
        return tree


    def library_of(forms: dict[str, dict[str, str]]) -> Library:
        bodies = {head: dict.fromkeys(PARITIES, parse(text)) for head, text in DEFINED.items()}
        bodies |= {head: {parity: form(texts[parity]) for parity in PARITIES} for head, texts in forms.items()}
        return {parse(head).func.id: ([x.id for x in parse(head).args], body) for head, body in bodies.items()}


    def accept(name: str, certificate: Any, accepted: dict[str, Any], known: dict[Any, Value]) -> int:
        """Check one certificate after those already accepted, and count its cases."""
        if isinstance(certificate, Unproved):
            raise certificate
        if name not in THEOREMS:
            raise Unproved("the file is not named after a theorem")
        match(certificate, required(name), "the certificate")
        for other in THEOREMS[name].uses:
            if other not in accepted:
                raise Unproved(f"it uses {other}, which has no accepted certificate")
        for other, earlier in accepted.items():
            for head in earlier["forms"].keys() & certificate["forms"].keys():
                pairs = ((earlier["forms"][head][p], certificate["forms"][head][p]) for p in PARITIES)
                if any(x != y and ast.dump(parse(x)) != ast.dump(parse(y)) for x, y in pairs):
                    raise Unproved(f"its {head} is not that of {other}")
        library, work, cases = library_of(certificate["forms"]), Work(MAX_STEPS, known), 0
        for label, claim, where in THEOREMS[name].obligations:
            try:
                cases += decide(claim, where, library, work)
            except Unproved as error:
                raise Unproved(f"the obligation {label!r} fails: {error}") from None
        return cases


    def check(certificates: dict[str, Any]) -> Iterator[Outcome]:
        """Judge certificates, given by the names of their theorems."""
        accepted: dict[str, Any] = {}
        known: dict[Any, Value] = {}
        for name in (name for name in {**THEOREMS, **certificates} if name in certificates):
            try:
                outcome = Outcome(name, None, accept(name, certificates[name], accepted, known))
                accepted[name] = certificates[name]
            except Unproved as error:
                outcome = Outcome(name, str(error))
            except (RecursionError, ArithmeticError, ValueError):
                outcome = Outcome(name, "a formula is too deep or too large")
            yield outcome


    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) != len(pairs):
            raise ValueError
        return dict(pairs)


    def load(path: Path) -> Any:
        """The JSON in a file, or the ``Unproved`` that says why there is none."""
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            return Unproved(f"it is not a file of at most {MAX_BYTES} bytes")
        try:
            return json.loads(path.read_bytes(), object_pairs_hook=without_repeats)
        except (ValueError, RecursionError):
            return Unproved("it is not well-formed JSON, or it has a key twice")


    return check, load, without_repeats


check, load, without_repeats = format_1()


# --------------------------------------------------------------------------------------------------------
# Replay a file of certificates, or a directory of the theorems of ``prove``.

MAX_FILE = 20_000_000  # bytes
# For each theorem of prove: those that it uses, and the digests of what releases have asked of it
Listing = Mapping[str, tuple[list[str], list[str]]]


class Replayed(NamedTuple):
    """The outcome for one certificate or, if ``is_listed``, for all those of a theorem."""

    name: str
    fault: str | None  # None if it is accepted
    theorems: tuple[Theorem, ...] = ()  # format 1 makes none
    is_listed: bool = False


def digest(certificates: Iterable[Json]) -> str:
    """Of what they state and cite, whatever their proofs are."""
    said = [[head_of(each), each.get("cites")] for each in certificates]
    return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()[:32]


def json_in(path: Path) -> object:
    require(
        path.is_file() and path.stat().st_size <= MAX_FILE, f"it is not a file of at most {MAX_FILE} bytes"
    )
    try:
        return json.loads(path.read_bytes(), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError):
        raise Unproved("it is not well-formed JSON, or it has a key twice") from None


def certificates_in(data: object) -> list[Json]:
    """One certificate or a list of them, if that is what a file holds."""
    found = data if isinstance(data, list) else [data]
    certificates = [each for each in found if isinstance(each, dict) and "claim" in each]
    return certificates if len(certificates) == len(found) else []


def replay_each(name: str, certificates: Iterable[Json], known: list[Theorem]) -> Iterator[Replayed]:
    """Each may cite the ``known`` theorems, and joins them."""
    for certificate in certificates:
        try:
            known.append(theorem := replay(certificate, known))
            yield Replayed(name, None, (theorem,))
        except Unproved as fault:
            yield Replayed(name, str(fault))


def replay_listed(name: str, data: object, listing: Listing, earlier: Mapping[str, Replayed]) -> Replayed:
    """The file of a theorem must state exactly its obligations, and those that it uses must be accepted."""
    (uses, digests), theorems = listing[name], list[Theorem]()
    known = [theorem for each in earlier.values() for theorem in each.theorems]
    try:
        if isinstance(data, Unproved):
            raise data
        require(digest(certificates_in(data)) in digests, "its statements are not those of this theorem")
        for other in uses:
            is_accepted = other in earlier and not earlier[other].fault
            require(is_accepted, f"it uses {other}, which has no accepted certificate")
        for number, each in enumerate(replay_each(name, certificates_in(data), known), 1):
            require(not each.fault, f"its obligation {number} fails: {each.fault}")
            theorems += each.theorems
    except Unproved as fault:
        return Replayed(name, str(fault), (), True)
    return Replayed(name, None, tuple(theorems), True)


def files_in(folder: Path, listing: Listing) -> dict[str, object]:
    """Its JSON, by the name of the theorem or else of the file. What is no certificate is left out."""
    files: dict[str, object] = {}
    for path in (*sorted(folder.iterdir()), *sorted(folder.glob("identities/*"))):
        if path.suffix.lower() == ".json" and not path.name.startswith("."):
            name = path.relative_to(folder).as_posix()
            name = name.removesuffix(".json") if name.removesuffix(".json") in listing else name
            try:
                data = json_in(path)
                if name in listing or is_format_1(data) or certificates_in(data):
                    files[name] = data
            except Unproved as fault:
                files[name] = fault
    if not files:
        raise OSError(0, "it holds no certificate")
    return files


def is_format_1(data: object) -> TypeGuard[Json]:
    return isinstance(data, dict) and "theorem" in data


def needed_for(asked: Sequence[str], files: Mapping[str, object], listing: Listing) -> dict[str, object]:
    """The files of these theorems and of all that they use. In format 1 a certificate says what that is."""
    needed = list(asked)
    for name in needed:  # it grows meanwhile
        uses = data.get("uses") if is_format_1(data := files.get(name)) else listing[name][0]
        needed += [each for each in listing if isinstance(uses, list) and each in uses and each not in needed]
    return {name: files.get(name, Unproved("the directory has no such file")) for name in needed}


def replay_directory(folder: Path, listing: Listing, asked: Sequence[str]) -> list[Replayed]:
    """All its certificates, or those that the ``asked`` theorems need. The theorems come first."""
    files = files_in(folder, listing)
    files = needed_for(asked, files, listing) if asked else files
    older = {x: load(folder / (f"{x}.json" if x in listing else x)) for x in files if is_format_1(files[x])}
    found = {name: Replayed(name, fault, (), True) for name, fault, _ in check(older)}
    for name in (name for name in listing if name in files and name not in older):
        found[name] = replay_listed(name, files[name], listing, found)
    outcomes = [found[name] for name in {**listing, **found} if name in found]
    known = [theorem for each in outcomes for theorem in each.theorems]
    for name, data in files.items():
        if name not in found and isinstance(data, Unproved):
            outcomes.append(Replayed(name, str(data)))
        elif name not in found:
            outcomes += replay_each(name, certificates_in(data), known)
    return outcomes


def replay_path(path: Path, listing: Listing, asked: Sequence[str] = ()) -> list[Replayed]:
    """Raises ``OSError`` if there is nothing to replay."""
    if path.is_dir():
        return replay_directory(path, listing, asked)
    path.stat()
    try:
        certificates = certificates_in(json_in(path))
        require(certificates, "it is not the certificate of an identity; for a theorem, give its directory")
    except Unproved as fault:
        raise OSError(0, str(fault)) from None
    return list(replay_each(path.name, certificates, []))


def report(outcome: Replayed) -> list[str]:
    name, fault, theorems, is_listed = outcome
    cases = sum(each.cases for each in theorems)
    if fault:
        return [f"{name}: REJECTED, {fault}"]
    if not is_listed:
        return [
            f"{name} is accepted, {cases} cases. It proves:",
            *(f"    {x}" for x in theorems[0].statement),
        ]
    if not theorems:
        return [f"{name}: accepted, in format 1"]
    facts = ", ".join(theorems[-1].assumes)
    return [f"{name}: accepted, {cases} cases" + (f", assuming {facts}" if facts else "")] + [
        f"    {each.statement[0]}" for each in theorems
    ]


def main(arguments: list[str], listing: Listing) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print("usage: python check.py FILE_OR_DIRECTORY", file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(0)
    try:
        outcomes = replay_path(Path(arguments[0]), listing)
    except OSError as error:
        print(f"cannot read {error.filename or arguments[0]}: {error.strerror}", file=sys.stderr)
        return 2
    for line in (line for each in outcomes for line in report(each)):
        print(line.encode("unicode_escape").decode())
    present = {each.name for each in outcomes if each.is_listed}
    if present and (absent := [name for name in listing if name not in present]):
        print(f"no certificate for: {', '.join(absent)}")
    return int(any(each.fault for each in outcomes))


LISTING = {
    'factorisation': ([], ['91eb55cdcbbdabb99c81e52b95db4f11']),
    'persymmetry': (['factorisation'], ['85b0cae47633383ff3ade82c79118d04']),
    'spectrum': (['factorisation'], ['0592259363df1de991939d2cefb8badc']),
    'eigenvectors': (['spectrum'], ['0d9391d10029abb2609a76c35be1d4a9']),
    'polynomials': (['spectrum'], ['5a5162e58351a8d4e6bab6a1497d81fc']),
    'weights': (['eigenvectors'], ['b4cc2001d2070dfd3e6a9feee62f3f34']),
    'deformation': (['eigenvectors'], ['2acb63528f5ad2e8060db6605aa6ac3f']),
    'free_chain': (['factorisation'], ['4f62a030fd3632519199e7f362aa1c37']),
    'fixed_chain': (['factorisation'], ['6a2853e7e1467e561e1373ffce4e2a85']),
    'positivity': (['fixed_chain'], ['077fd51aa9c0d417c752f70105b6d85e']),
    'free_limit': (['free_chain', 'fixed_chain'], ['a6d1d10b5e6d74d681d77c40825be960']),
    'mirror_symmetry': (['free_chain', 'fixed_chain'], ['a4e1c31609a001d341e73e800d1d9964']),
    'dual_hahn': (['free_chain'], ['9764864aab2464822ea36e80308389f2']),
    'deformed_chain': (['fixed_chain', 'free_limit'], ['17fc9bea9ffd9d9e39cd51666af63406']),
    'gamma': (['eigenvectors', 'positivity'], ['2aab4107b33bd73775fedc1725128772']),
    'total_mass': (['weights', 'free_chain'], ['b1eba9549370f237fb00dc074055422f']),
    'revival': (['eigenvectors'], ['11205faf328da70c8b05210c9d8acddb']),
    'momentum': (['positivity', 'revival'], ['4c4521e9c0b5da1cb5f260db0b9e6ce2']),
    'transfer': (['eigenvectors', 'positivity'], ['dd8ece0745713bce53fc520b580e2d02']),
    'christoffel': ([], ['8c16ed08f8be6ec37f71ac171cc6d58c']),
    'surgery': (['weights'], ['11a10ac5dda7006da9f84ea0b8cf21e8']),
    'motion': (['weights', 'positivity'], ['eed8a46d01b5f75f2e73058b21a11c24']),
    'pulse': (['free_chain'], ['af6d425a41cbefe9019102e114a9b624']),
    'fixed_free': (['fixed_chain'], ['375c7da7252dc49fc1b41e7b32e0d8ba']),
    'sensitivity': (['weights', 'positivity'], ['d950f2e17518a8ef0a35424907a83da2']),
}


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:], LISTING))
