function test_inexact_alm_rpca()
%TEST_INEXACT_ALM_RPCA The well-known signature, and its defaults.
low = randn(50, 2) * randn(2, 90);
D = low + (rand(50, 90) < 0.03) .* randn(50, 90);
[A, E, iter] = inexact_alm_rpca(D);
near(A, low, 1e-5);
near(A + E, D, 1e-7);
[A2, ~, iter2] = inexact_alm_rpca(D, 1 / sqrt(50), -1, -1);
assert(isequal(A, A2) && iter == iter2);
[A, E] = inexact_alm_rpca(randn(20, 30), 10);
assert(rank(A) == 20 && ~any(E(:)));
raises(@() inexact_alm_rpca(D, -1, -1, 2), 'falc:warning', 'ran out of steps');
end
