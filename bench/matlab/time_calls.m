function time_calls(path, runs)
%TIME_CALLS Prints the median seconds of warm calls of falc.pcp on a square matrix from a file of doubles.
file = fopen(path);
cells = fread(file, Inf, 'double');
fclose(file);
data = reshape(cells, sqrt(numel(cells)), []);
seconds = zeros(2 * runs, 1);
for k = 1:2 * runs
    started = tic;
    [~, ~] = falc.pcp(data);
    seconds(k) = toc(started);
end
seconds = sort(seconds(runs + 1:end));
fprintf('%g\n', seconds(floor(runs / 2) + 1));
end
