"""What format 1 asks of a certificate: each theorem's statement, and the obligations that its proof needs.

This table is part of the format. To change a line of it is to reject certificates that users have saved.
"""

from typing import NamedTuple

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
