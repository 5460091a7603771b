"""The textbook facts that a theorem may assume, each stated once, in its general form."""

from typing import NamedTuple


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
