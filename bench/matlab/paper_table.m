function paper_table(n, instances)
%PAPER_TABLE Times Falc beside I-ALM on the paper's robust PCA instances, in this process, and prints a Markdown table.
%   It runs unchanged in MATLAB and in Octave. From the checkout, after ./build.sh pack (and falc.build in MATLAB):
%     addpath artifacts/matlab bench/matlab
%     paper_table
%   PAPER_TABLE(N, INSTANCES) takes another size than 500, and another number of instances than 10.
if nargin < 1
    n = 500;
end
if nargin < 2
    instances = 10;
end
if exist('OCTAVE_VERSION', 'builtin')
    svd_driver('gesdd', 'local'); % Octave's default, gesvd, is slower.
    program = 'Octave';
else
    program = 'MATLAB';
end
solvers = {
    'falc.pcp', @(data) by_falc(data)
    'Falc''s inexact_alm_rpca', @(data) inexact_alm_rpca(data, -1, 2e-9)
    'I-ALM, Lanczos SVD', @(data) ialm(data, 1e-8, 'lanczos')
    'I-ALM, full SVD', @(data) ialm(data, 1e-8, 'full')
};
measures = {'SVDs or steps', 'relative error of L', 'relative error of S', 'largest cell of S off the outliers', 'rank', ...
    'relative residual', 'seconds'};
figures = zeros(numel(measures), size(solvers, 1), instances);
for s = 1:size(solvers, 1)
    solve = solvers{s, 2};
    [~, ~, ~] = solve(instance(min(n, 100), 0)); % The first call loads the code.
    for k = 1:instances
        [data, low, outliers] = instance(n, k);
        pause(0.2); % Lets the BLAS threads of the work before stop spinning.
        started = tic;
        [L, S, svds] = solve(data);
        seconds = toc(started);
        figures(:, s, k) = [svds, distance(L, low), distance(S, outliers), max(abs(S(outliers == 0))), ...
            rank(L, 1e-12 * norm(L, 'fro')), distance(L + S, data), seconds];
    end
end

fprintf('\n%s %s on %s.\n', program, version(), version('-blas'));
fprintf('Each cell is the average (min to max) of %d instances with n = %d. Falc''s tolerance is 2e-9, and I-ALM''s 1e-8.\n\n', ...
    instances, n);
fprintf('| measure |%s\n|---|%s\n', sprintf(' %s |', solvers{:, 1}), repmat('--:|', 1, size(solvers, 1)));
for m = 1:numel(measures)
    cells = [mean(figures(m, :, :), 3); min(figures(m, :, :), [], 3); max(figures(m, :, :), [], 3)];
    fprintf('| %s |%s\n', measures{m}, sprintf(' %.3g (%.3g to %.3g) |', cells));
end
times = mean(figures(end, :, :), 3);
fprintf('| time over that of falc.pcp |%s\n', sprintf(' %.1f |', times / times(1)));
end

function [L, S, svds] = by_falc(data)
[L, S, info] = falc.pcp(data, 'Tolerance', 2e-9);
assert(strcmp(info.status, 'optimal'));
svds = info.svdCount;
end

function [data, low, outliers] = instance(n, seed)
% Rank n / 20, with outliers uniform in [-1, 1] in a twentieth of the cells.
rng(seed);
low = randn(n, round(n / 20)) * randn(round(n / 20), n);
outliers = zeros(n);
count = round(n * n / 20);
outliers(randperm(n * n, count)) = 2 * rand(count, 1) - 1;
data = low + outliers;
end

function relative = distance(found, right)
relative = norm(found - right, 'fro') / norm(right, 'fro');
end
