function time_ialm(file, tolerance, route, runs)
%TIME_IALM Prints the seconds, the SVD count and the relative error of I-ALM.
%   FILE is a .mat file with the matrix "data" and its planted low-rank part "low". The time is the fastest of RUNS runs,
%   or that of a single run if it takes over five seconds.
if exist('OCTAVE_VERSION', 'builtin')
    svd_driver('gesdd'); % Octave's default, gesvd, is slower.
end
problem = load(file);
fastest = Inf;
for attempt = 1:runs
    started = tic;
    [low, ~, svds] = ialm(problem.data, tolerance, route);
    fastest = min(fastest, toc(started));
    if fastest > 5
        break
    end
end
fprintf('%g %d %g\n', fastest, svds, norm(low - problem.low, 'fro') / norm(problem.low, 'fro'));
end
