function test_tasks()
%TEST_TASKS Each task against a planted answer. Rows and columns count from 1.
whole = randn(200, 2) * randn(2, 8);
T = whole;
T(rand(size(T)) < 0.05) = NaN;
[X, info] = falc.impute(T);
near(X, whole, 0.02);
near(info.columnErrors.gaps, sum(isnan(T))', 0);
X = falc.impute(T, 'Bounds', [-0.1 0.1]);
assert(max(abs(X(isnan(T)))) == 0.1);

T = whole + 0.01 * randn(200, 8);
T(50, 3) = T(50, 3) + 2;
found = falc.anomalies(T);
assert(found.row(1) == 50 && found.column(1) == 3);

R = repmat([5 5 5 1], 10, 1);
R(10, 3) = 0;
[best, info] = falc.recommend(sparse(R), 'Top', 1);
assert(isequal([best.user, best.item], [10 3]));
near(falc.predict(info, 10, [3 4]), [5 1], 0.1);
[~, newcomer] = falc.recommend([5 NaN NaN NaN], 'Model', info.model);
near(falc.predict(newcomer, 1, 4), 1, 0.2);

scene = 50 + 50 * rand(24, 32, 3);
frames = repmat(scene, [1 1 1 30]) + randn(24, 32, 3, 30);
moving = false(24, 32, 30);
for k = 1:24
    moving(5:12, k:k + 5, k) = true;
    frames(5:12, k:k + 5, :, k) = 220;
end
[mask, found] = falc.background(uint8(frames));
assert(islogical(mask) && mean(mask(:) ~= moving(:)) < 0.02);
near(found(:, :, :, 9), scene, 0.03);
[~, found] = falc.background(squeeze(frames(:, :, 2, :)));
near(found(:, :, 9), scene(:, :, 2), 0.03);
end
