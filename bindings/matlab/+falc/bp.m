function [x, info] = bp(A, b, varargin)
%BP Basis pursuit and the lasso.
%   [X, INFO] = FALC.BP(A, B) minimizes ||x||_1 subject to ||A x - b||_2 <= delta for each column b of B.
%   A may be sparse, and both may be complex.
%
%   FALC.BP(A, B, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'Noise'        delta.
%     'Penalty'      Minimize ||A x - b||^2 / 2 + lambda ||x||_1 with this lambda, or 'auto' to cross-validate it.
%     'Intercept'    Fit a constant too, free of cost.
%     'Joint'        The signals share a support. delta then covers all of B.
%     'Nonnegative'  Keep x nonnegative.
%     'Weights'      A weight for each entry of x.
%     'NoisePath', 'PenaltyPath'
%                    Solve for each of these values, each from the answer before. X gets a column for each, or a page
%                    if B has several columns, and INFO an item.
%
%   INFO has intercepts, penalty and heldOutError.
%
%   Example:
%     x = falc.bp([1 0 1; 0 1 1], [1; 1]);
info = falc.internal.call('basis_pursuit', {'a', A, 'b', b}, varargin);
x = cat(2 + (size(info(1).x, 2) > 1), info.x);
end
