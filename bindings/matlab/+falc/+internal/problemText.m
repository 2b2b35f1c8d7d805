function text = problemText(problem)
%PROBLEMTEXT A struct as the JSON of a problem file, with every digit. jsonencode would turn a list of one into its item.
text = encoded(problem, '');
end

function text = encoded(value, key)
lists = {'terms', 'constraints', 'operators'};
arrays = {'shape', 'indices', 'matrix', 'groups', 'weights', 'kernel', 'columns', 'real', 'imaginary'};
if isstruct(value) && any(strcmp(key, lists))
    value = num2cell(value);
end
if iscell(value)
    text = ['[' strjoin(cellfun(@(item) encoded(item, ''), value(:)', 'UniformOutput', false), ',') ']'];
elseif isstruct(value) && isscalar(value)
    % A struct array gives all its items the same fields, so an empty one counts as absent.
    keys = fieldnames(value)';
    keys = keys(~cellfun(@(name) isempty(value.(name)), keys));
    text = ['{' strjoin(cellfun(@(name) ['"' name '":' encoded(value.(name), name)], keys, 'UniformOutput', false), ',') '}'];
elseif ischar(value) || isa(value, 'string')
    text = ['"' strrep(strrep(char(value), '\', '\\'), '"', '\"') '"'];
elseif ~(isnumeric(value) || islogical(value)) || ~ismatrix(value)
    error('falc:badInput', 'problem: ''%s'' must be numbers in a vector or a matrix, text, or a struct.', key);
elseif strcmp(key, 'complex')
    text = mat2str(logical(value));
elseif issparse(value) && strcmp(key, 'matrix') && nnz(value) > 0
    [rows, columns, values] = find(value);
    text = sprintf('{"shape":[%d,%d],"rows":%s,"columns":%s,"values":%s}', size(value), ...
        encoded(rows(:) - 1, 'indices'), encoded(columns(:) - 1, 'indices'), encoded(values(:), 'values'));
elseif ~isreal(value)
    text = encoded(struct('real', real(value), 'imaginary', imag(value)), '');
else
    text = numbers(full(double(value)), key, any(strcmp(key, arrays)));
end
end

function text = numbers(value, key, isArray)
isOpen = (strcmp(key, 'lower') & value == -Inf) | (strcmp(key, 'upper') & value == Inf);
if ~all(isfinite(value(:)) | isOpen(:))
    error('falc:badInput', 'problem: every value of ''%s'' must be finite.', key);
end
if isscalar(value) && ~isArray
    text = sprintf('%.17g', value);
elseif size(value, 2) == 1 || (size(value, 1) == 1 && ~any(strcmp(key, {'matrix', 'kernel'})))
    text = ['[' sprintf('%.17g,', value)];
    text(end) = ']';
else
    text = ['[' sprintf(['[' repmat('%.17g,', 1, size(value, 2) - 1) '%.17g],'], value')];
    text(end) = ']';
end
text = strrep(strrep(text, '-Inf', 'null'), 'Inf', 'null');
end
