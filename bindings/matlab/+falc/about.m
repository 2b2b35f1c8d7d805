function info = about()
%ABOUT Falc's version and native build, and what all of its functions share.
%   INFO = FALC.ABOUT() gives the version, the kernels for this processor and the usual number of threads.
%
%   Every function takes pairs of a name and a value after its data, or a struct of them. Case does not matter, and []
%   takes the default.
%     'Tolerance'      The largest constraint residual to accept, relative to the data.
%     'Gap'            The largest distance from the optimal objective to accept, relative to the objective.
%     'MaxIterations'  The limit on steps. At a limit the best iterate comes back, with a warning.
%     'TimeLimit'      The limit on seconds.
%     'Threads'        The most threads to use. Results repeat exactly for the same number.
%     'Schedule'       'paper' runs the algorithm as published.
%     'WarmStart'      For a model, the warmStart of an earlier result of the same kind and size.
%     'Progress'       A function that gets a struct after each multiplier update.
%     'OutputFcn'      The same, for a function that returns true to stop the solve.
%
%   The last output is a struct with the other outputs, the function's own fields, and these:
%     status           'optimal', 'iteration-limit', 'time-limit', 'stalled', 'cancelled', 'infeasible' or 'unbounded'.
%     objective        The objective at the answer.
%     lowerBound       A proven bound on the optimal objective, or [] where the problem's structure gives none.
%     gap, residual    The relative distance from the optimal objective, and the relative constraint residual.
%     iterations, outerIterations, svdCount, elapsed
%     history          A row for each multiplier update: iterations, elapsed, objective, residual, gap, penalty, rank.
%     warnings         A cell of what was shown as the warning 'falc:warning'.
%     warmStart        The solver's last state.
%
%   Bad input raises the error 'falc:badInput'. Ctrl-C stops a solve.
info = rmfield(falc.internal.call('about', {}, {}), 'warnings');
end
