function [X, info] = impute(T, varargin)
%IMPUTE Fill the gaps of a table or a series, whatever its units.
%   [X, INFO] = FALC.IMPUTE(T) fills the NaN of a matrix with a sample in each row, in time order if there is one.
%
%   FALC.IMPUTE(T, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'Period'  The rows after which the data repeats, such as 24 for hourly readings, or 0 for none. Default: found.
%     'Bounds'  The [lower, upper] that all fills keep to, or a row of those for each column. A row of NaN sets none.
%
%   INFO.heldOutError is the error on hidden readings, and INFO.meanError that of the columns' means, in standard
%   deviations. INFO.columnErrors has both for each column, in its own units. INFO also has usesOrder and period.
%
%   Example:
%     T = (1 + mod(1:40, 7))' * [1 20 300]; T(4, 2) = NaN;
%     X = falc.impute(T);
%
%   See also FALC.ANOMALIES, FALC.COMPLETE.
info = falc.internal.call('impute', {'table', T}, varargin);
X = info.completed;
end
