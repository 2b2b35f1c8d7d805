function [A_hat, E_hat, iter] = inexact_alm_rpca(D, lambda, tol, maxIter)
%INEXACT_ALM_RPCA Robust PCA by Falc, with the arguments and results of Lin, Chen and Ma's function of this name.
%   [A_HAT, E_HAT, ITER] = INEXACT_ALM_RPCA(D, LAMBDA, TOL, MAXITER) minimizes ||A||_* + LAMBDA ||E||_1 subject to
%   A + E = D. An argument that is left out, -1 or [] takes that function's default:
%     LAMBDA   1 / sqrt(size(D, 1))
%     TOL      1e-7, on ||D - A - E||_F / ||D||_F
%     MAXITER  1000
%
%   The method is Falc's, and not inexact ALM. It also waits for a proof that the objective is within 'Gap' of optimal, so
%   on noisy data its answer has a lower objective and it takes more, cheaper steps. It prints nothing, and warns at MAXITER.
%
%   See also FALC.PCP.
if nargin < 2 || isDefault(lambda)
    lambda = 1 / sqrt(size(D, 1));
end
if nargin < 3 || isDefault(tol)
    tol = 1e-7;
end
if nargin < 4 || isDefault(maxIter)
    maxIter = 1000;
end
options = {'SparseWeight', lambda, 'Tolerance', tol, 'MaxIterations', min(maxIter, double(intmax())), 'Pictures', true};
if nargout < 3
    [A_hat, E_hat] = falc.pcp(D, options{:});
else
    [A_hat, E_hat, info] = falc.pcp(D, options{:});
    iter = info.iterations;
end
end

function answer = isDefault(value)
answer = isempty(value) || isequal(value, -1);
end
