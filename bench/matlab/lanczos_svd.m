function [u, values, v] = lanczos_svd(a, threshold)
%LANCZOS_SVD At least the singular triplets above THRESHOLD, and always the largest.
%   Golub-Kahan bidiagonalization with full reorthogonalization. It falls back on a full SVD at half of the short side.
most = floor(min(size(a)) / 2);
left = zeros(size(a, 1), most);
right = zeros(size(a, 2), most + 1);
alphas = zeros(most, 1);
betas = zeros(most, 1);
right(:, 1) = orthonormal(sin((1:size(a, 2))' .^ 2), right(:, []));
look = 16;
for k = 1:most
    [left(:, k), alphas(k)] = orthonormal(a * right(:, k), left(:, 1:k - 1));
    [right(:, k + 1), betas(k)] = orthonormal(a' * left(:, k), right(:, 1:k));
    if k == look
        [u, s, v] = svd(diag(alphas(1:k)) + diag(betas(1:k - 1), 1));
        values = diag(s);
        doubt = betas(k) * abs(u(k, :));
        count = max(1, sum(values > threshold));
        if count < k && max(doubt(1:count)) <= 1e-11 * values(1) && values(count + 1) + doubt(count + 1) <= threshold
            u = left(:, 1:k) * u(:, 1:count);
            v = right(:, 1:k) * v(:, 1:count);
            values = values(1:count);
            return
        end
        look = look + max(8, floor(k / 4));
    end
end
[u, s, v] = svd(a, 'econ');
values = diag(s);
end

function [vector, len] = orthonormal(vector, basis)
vector = vector - basis * (basis' * vector);
vector = vector - basis * (basis' * vector);
len = norm(vector);
vector = vector / len;
end
