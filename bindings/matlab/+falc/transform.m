function [L, S, info] = transform(earlier, D, varargin)
%TRANSFORM Split new data against an earlier result, without a refit.
%   [L, S, INFO] = FALC.TRANSFORM(EARLIER, D) splits each column of D into a point of the known subspace, which also fills
%   its gaps, and its outliers. EARLIER is the INFO of FALC.PCP or FALC.COMPLETE. L is EARLIER.u * INFO.coefficients.
%
%   FALC.TRANSFORM(EARLIER, D, 'Rows', true) takes new rows, such as later days of a table. L is then
%   INFO.coefficients * EARLIER.v'. The options of FALC.ABOUT apply too.
%
%   Example:
%     [~, ~, earlier] = falc.pcp(ones(5, 10));
%     [L, S] = falc.transform(earlier, [3; 3; NaN; 3; 50]);
if ~isscalar(earlier) || ~isfield(earlier, 'singularValues')
    error('falc:badInput', 'The first argument must be the info of one solve of falc.pcp or falc.complete.');
end
known = {'u', earlier.u, 'singularValues', earlier.singularValues, 'v', earlier.v, 'columnScales', earlier.columnScales};
if isfield(earlier, 'completed')
    known = [known, {'prior', true, 'noise', earlier.noise, 'penalty', earlier.penalty, 'heldOutError', earlier.heldOutError}];
end
info = falc.internal.call('transform', [known, {'data', D}], varargin);
L = info.lowRank;
S = info.sparse;
end
