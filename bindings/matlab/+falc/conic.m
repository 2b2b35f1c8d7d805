function [X, info] = conic(R, rho, A, B, varargin)
%CONIC A regularized semidefinite program.
%   [X, INFO] = FALC.CONIC(R, RHO, A, B) minimizes <R, X> + RHO ||X||^2 subject to reshape(A * X(:), size(B)) - B being
%   positive semidefinite. A may be sparse, or [] for the identity. It takes the options of FALC.ABOUT.
%
%   INFO has the fields of FALC.SOLVE.
%
%   Example:
%     X = falc.conic([1 -2; -2 1], 0.5, [], zeros(2));
info = falc.internal.call('conic', {'cost', R, 'regularization', rho, 'a', A, 'lowerLimit', B}, varargin);
info = falc.internal.listDuals(info);
X = info.x;
end
