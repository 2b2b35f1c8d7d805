function [X, info] = complete(M, varargin)
%COMPLETE Complete a low-rank matrix.
%   [X, INFO] = FALC.COMPLETE(M) minimizes ||X||_* subject to ||X - M||_2 <= delta on the observed cells. NaN is a gap.
%   Of a sparse M the nonzeros are observed, and X is []: use FALC.PREDICT, or the factors in INFO.
%
%   FALC.COMPLETE(M, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'Noise'         delta, or 'auto' to choose it on held-out cells.
%     'Penalty'       Minimize ||X - M||^2 / 2 on the observed cells + lambda ||X||_* with this lambda, or 'auto'.
%     'Center'        Take out row and column effects first. With 'auto' that is done where it helps.
%     'ScaleColumns'  The same for dividing each column by its spread.
%     'Pictures'      The cells are pixels, to which the warnings about tables do not apply.
%     'NoisePath', 'PenaltyPath'
%                     Solve for each of these values, each from the answer before. X gets a page for each, and INFO an item.
%
%   INFO has rank, u, singularValues, v, noise, penalty, heldOutError, isCentered and columnScales.
%
%   Example:
%     M = ones(6, 8); M(2, 3) = NaN;
%     X = falc.complete(M);
%
%   See also FALC.IMPUTE, FALC.PREDICT, FALC.TRANSFORM.
info = falc.internal.call('complete', {'data', M}, varargin);
X = cat(3, info.completed);
end
