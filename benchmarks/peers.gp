\\ The work of cases.py in PARI/GP. Each function leaves its answer in the globals X and Y, since
\\ returning a long vector would copy it.

\\ The coefficients A_n and C_n, for N odd.
A(n, N, a, c) = (N - n) * (n + a + c) * (n + a - c - N \ 2) / (2 * (2 * n - N));
C(n, N, a, c) = n * (N - n + a + c) * (n - N \ 2 - 1 + c - a) / (2 * (2 * n - N));

\\ Free-free masses and springs: each from its neighbour up to the centre, and its mirror image.
free_chain(N, c) = {
  my(j = N \ 2, y);
  X = vector(N + 1); Y = vector(N + 2);
  X[1] = X[N + 1] = 1;
  for (i = 1, j + 1,
    y = A(i - 1, N, 0, c);
    Y[i + 1] = Y[N + 2 - i] = X[i] * y;
    if (i <= j, X[i + 1] = X[N + 1 - i] = X[i] * (y / C(i, N, 0, c))));
}

\\ Fixed-fixed masses: the recurrence of F from the centre outwards, and then as above.
fixed_masses(N, a, c) = {
  my(j = N \ 2, r = vector(j + 1), An, Cn);
  r[j + 1] = 1;
  forstep (i = j, 1, -1,
    An = A(i, N, a, c); Cn = C(i, N, a, c);
    r[i] = Cn / (An * (1 - r[i + 1]) + (Cn + a^2)));
  X = vector(N + 1); Y = [];
  X[1] = X[N + 1] = 1;
  for (i = 1, j, X[i + 1] = X[N + 1 - i] = X[i] * (A(i - 1, N, a, c) / C(i, N, a, c) * r[i]^2));
}

\\ The same with the springs, in the symbols a and c. Each entry is in lowest terms but is not factored.
symbolic_chain(N) = {
  my(j = N \ 2, a = 'a, c = 'c, r = vector(j + 1), An, Cn);
  r[j + 1] = 1;
  forstep (i = j, 1, -1,
    An = A(i, N, a, c); Cn = C(i, N, a, c);
    r[i] = Cn / (An * (1 - r[i + 1]) + (Cn + a^2)));
  X = vector(N + 1); Y = vector(N + 2);
  X[1] = X[N + 1] = 1;
  Y[1] = Y[N + 2] = A(0, N, a, c) * (1 - r[1]) + a^2;
  for (i = 1, j + 1,
    An = A(i - 1, N, a, c) * r[i];
    Y[i + 1] = Y[N + 2 - i] = X[i] * An;
    if (i <= j, X[i + 1] = X[N + 1 - i] = X[i] * (An * r[i] / C(i, N, a, c))));
}

\\ Whether the three-term recurrence ends in the product over the two lattices, in symbols.
spectrum_holds(N) = {
  my(j = N \ 2, x = 'x, a = 'a, c = 'c, al = 'al, p = 1, q = 0, An, Cn, before = 0);
  for (n = 0, N,
    An = A(n, N, a, c) * if (n == j, 2 * al, 1);
    Cn = C(n, N, a, c) * if (n == j + 1, 2 - 2 * al, 1);
    [p, q] = [(x - An - Cn - a^2) * p - before * Cn * q, p];
    before = An);
  X = [p == prod(s = 0, j, x - (s + a)^2) * prod(s = 0, j, x - (s + c)^2)]; Y = [];
}

\\ b and u of the persymmetric matrix with these frequencies, by Euclid's algorithm on half the chain.
mirror_matrix(w) = {
  my(j = #w / 2 - 1, b = vector(j + 1), u = vector(j + 1), even, odd, high, low, centre, division);
  even = vecprod(vector(j + 1, s, 'x - w[2 * s - 1]^2));
  odd = vecprod(vector(j + 1, s, 'x - w[2 * s]^2));
  high = (even + odd) / 2;
  centre = pollead(even - odd);
  low = (even - odd) / centre;
  forstep (n = j, 0, -1,
    division = divrem(high, low);
    b[n + 1] = -polcoef(division[1], 0);
    if (n, u[n + 1] = -pollead(division[2]); [high, low] = [low, division[2] / -u[n + 1]]));
  X = concat(b, Vecrev(b)); Y = concat([u, [centre^2 / 4], Vecrev(u[2..j + 1])]);
}

residue(value) = substvec(value, ['a, 'c], [1009/8191, 4001/7919]) * Mod(1, 2^61 - 1);

\\ Print the seconds that work() takes and the fingerprint of its answer.
measure(work) = {
  my(start = getwalltime(), seconds);
  work();
  seconds = (getwalltime() - start) / 1000.;
  print(seconds, " ", lift(sum(k = 1, #X, k * residue(X[k])) + sum(k = 1, #Y, (#X + k) * residue(Y[k]))));
}
