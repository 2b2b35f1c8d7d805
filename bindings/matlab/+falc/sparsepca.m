function [loadings, info] = sparsepca(Sigma, varargin)
%SPARSEPCA Principal components with exact zeros.
%   [LOADINGS, INFO] = FALC.SPARSEPCA(SIGMA, 'Nonzeros', COUNTS) gives a component of the covariance matrix SIGMA for each
%   count, which uses that many variables.
%   FALC.SPARSEPCA(SIGMA, 'Sparsity', MU, 'Trace', NU) minimizes ||X - SIGMA|| + MU ||X||_1 + NU trace(X) over
%   positive semidefinite X instead. Larger values give more zeros, and fewer components.
%   FALC.SPARSEPCA(DATA, 'Samples', true, ...) takes the raw data, a sample in each row. The options of FALC.ABOUT apply too.
%
%   INFO has explainedVariance, totalVariance, x and scores.
%
%   Example:
%     loadings = falc.sparsepca(eye(4) + blkdiag(ones(2), zeros(2)), 'Nonzeros', 2);
info = falc.internal.call('sparse_pca', {'data', Sigma}, varargin);
loadings = info.loadings;
end
