function [L, S, info] = pcp(D, varargin)
%PCP Robust PCA: split a matrix into low-rank and sparse parts.
%   [L, S, INFO] = FALC.PCP(D) minimizes ||L||_* + W ||S||_1 subject to ||L + S - D|| <= delta on the observed cells.
%   D may be complex, and NaN is a gap. L also fills the gaps, and S has exact zeros.
%
%   FALC.PCP(D, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'SparseWeight'  W. Larger values give fewer outliers.
%     'Noise'         delta, or 'auto' to estimate it.
%     'NoiseNorm'     Whether delta bounds all cells together ('l2') or each one ('linf').
%     'Outliers'      Whether outliers are single 'cells' or whole 'columns'.
%     'Nonnegative'   Keep L nonnegative.
%     'ScaleColumns'  Put columns in mixed units on one robust scale first.
%     'Pictures'      The cells are pixels, to which the warnings about tables do not apply.
%     'NoisePath', 'WeightPath'
%                     Solve for each of these values, each from the answer before. L and S get a page for each, and
%                     INFO an item.
%
%   INFO has rank, u, singularValues, v, sparseWeight, noise and columnScales.
%
%   Example:
%     D = ones(5, 10); D(2, 3) = 9;
%     [L, S, info] = falc.pcp(D);
%
%   See also FALC.TRANSFORM, FALC.ANOMALIES, INEXACT_ALM_RPCA.
if nargout < 3
    info = falc.internal.call('robust_pca', {'data', D}, varargin, {'lowRank', 'sparse', 'warnings'});
else
    info = falc.internal.call('robust_pca', {'data', D}, varargin);
end
L = cat(3, info.lowRank);
S = cat(3, info.sparse);
end
