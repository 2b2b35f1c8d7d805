function [found, scores, info] = anomalies(T, varargin)
%ANOMALIES Find the cells that the rest of a table, or of a series, does not explain.
%   [FOUND, SCORES, INFO] = FALC.ANOMALIES(T) takes a sample in each row, and NaN for a gap. SCORES has each cell's signed
%   deviation from INFO.expected, in standard deviations. FOUND has the vectors row, column, value, expected and score of
%   the cells beyond the threshold, the largest first.
%
%   FALC.ANOMALIES(T, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'Period'     The rows after which the data repeats, or 0 for none. Default: found.
%     'Threshold'  The score beyond which a cell is listed. Default: one clean table in twenty has an alarm.
%
%   INFO also has rowScores, threshold, expectedFalseAlarms, period, rank and unexplainedShare.
%
%   Example:
%     T = randn(200, 2) * randn(2, 8) + 0.01 * randn(200, 8); T(50, 3) = T(50, 3) + 2;
%     found = falc.anomalies(T);
info = falc.internal.call('anomalies', {'table', T}, varargin);
found = info.anomalies;
scores = info.scores;
end
