function [low, sparsePart, svds] = ialm(data, tolerance, route)
%IALM Principal component pursuit by the inexact augmented Lagrangian method.
%   ROUTE is 'full' or 'lanczos'. The method stops when the relative residual is within TOLERANCE.
weight = 1 / sqrt(max(size(data)));
goal = tolerance * norm(data, 'fro');
[~, values] = lanczos_svd(data, Inf);
penalty = values(1) / 1.25;
scaledMultiplier = data * (penalty / max(values(1), max(abs(data(:))) / weight));
low = zeros(size(data));
for svds = 1:5000
    target = data + scaledMultiplier;
    rest = target - low;
    sparsePart = rest - min(max(rest, -penalty * weight), penalty * weight);
    if strcmp(route, 'lanczos')
        [u, values, v] = lanczos_svd(target - sparsePart, penalty);
    else
        [u, s, v] = svd(target - sparsePart, 'econ');
        values = diag(s);
    end
    kept = 1:sum(values > penalty);
    low = u(:, kept) * diag(values(kept) - penalty) * v(:, kept)';
    residual = data - low - sparsePart;
    if norm(residual(:)) <= goal
        return
    end
    scaledMultiplier = (scaledMultiplier + residual) / 1.5;
    penalty = penalty / 1.5;
end
error('I-ALM did not converge.');
end
