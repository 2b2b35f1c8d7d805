function values = predict(earlier, rows, columns)
%PREDICT Cells of a completion, or predicted ratings.
%   VALUES = FALC.PREDICT(EARLIER, ROWS, COLUMNS) gives the cell at each pair of a row and a column, without forming the
%   matrix. EARLIER is the INFO of FALC.COMPLETE, or of FALC.RECOMMEND, whose rows are users and whose columns are items.
%   Either list may be one number. The row or column 0 stands for an unknown one.
%
%   Example:
%     [~, earlier] = falc.complete(sparse(ones(6, 8) - eye(6, 8)));
%     values = falc.predict(earlier, [1 2], [1 2]);
if ~isscalar(rows) && ~isscalar(columns) && numel(rows) ~= numel(columns)
    error('falc:badInput', 'There are %d rows and %d columns. Give as many of each, or one.', numel(rows), numel(columns));
end
shape = size(rows);
if isscalar(rows)
    shape = size(columns);
end
rows = double(rows(:)) + zeros(prod(shape), 1);
columns = double(columns(:)) + zeros(prod(shape), 1);
if isscalar(earlier) && isfield(earlier, 'model')
    answer = falc.internal.call('recommend', {'model', earlier.model, 'top', 0, 'users', rows, 'items', columns}, {});
elseif isscalar(earlier) && isfield(earlier, 'singularValues')
    factors = {'u', earlier.u, 'singularValues', earlier.singularValues, 'v', earlier.v};
    answer = falc.internal.call('predict', [factors, {'rows', rows, 'columns', columns}], {});
else
    error('falc:badInput', 'The first argument must be the info of one solve of falc.complete or falc.recommend.');
end
values = reshape(answer.predictions, shape);
end
