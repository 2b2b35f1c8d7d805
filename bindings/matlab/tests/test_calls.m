function test_calls()
%TEST_CALLS Classes of input, errors, warnings and callbacks.
D = ones(5, 10);
D(2, 3) = 9;
for form = {@single, @int8, @uint16, @int64, @sparse}
    near(falc.pcp(form{1}(D)), ones(5, 10), 1e-3);
end
near(falc.pcp(true(5, 10), 'noise', []), ones(5, 10), 1e-3);

raises(@() falc.pcp([1 2; 3 4; 5 Inf]), 'falc:badInput', 'row 3, column 2');
raises(@() falc.pcp(zeros(0, 3)), 'falc:badInput', 'empty');
raises(@() falc.pcp({1}), 'falc:badInput', 'class is cell');
raises(@() falc.pcp(ones(2, 2, 2, 2, 2)), 'falc:badInput', '5 axes');
raises(@() falc.pcp(D, 'Tol', 0.1), 'falc:badInput', 'no option ''Tol''.*Tolerance');
raises(@() falc.pcp(D, 'Gap'), 'falc:badInput', 'pairs');
raises(@() falc.pcp(D, 'SparseWeight', -1), 'falc:badInput', '^SparseWeight is -1');
raises(@() falc.solve('absent.json'), 'falc:noFile', 'absent.json');
raises(@() falc.pcp([D, NaN(5, 1)]), 'falc:warning', 'no observed cell \(11\)');
raises(@() falc.pcp(randn(30)), 'falc:warning', '''Noise'', ''auto'', or use falc.anomalies');

large = randn(300, 2) * randn(2, 300);
[L, ~, info] = falc.pcp(large);
[opposite, ~] = falc.pcp(-large);
near([L, info.lowRank, -opposite], repmat(large, 1, 3), 1e-4);
for data = {D, large}
    [~, ~, info] = falc.pcp(data{1}, 'OutputFcn', @(state) state.iterations >= 2);
    assert(strcmp(info.status, 'cancelled'));
    raises(@() falc.pcp(data{1}, 'Progress', @(state) error('mine:own', 'At step %d.', state.iterations)), 'mine:own', 'At step');
end
end
