function solves = call(operation, data, options, wanted)
%CALL Runs an operation of the library, raises its error and shows its warnings.
%   DATA and OPTIONS are cells of names and values. OPTIONS may begin with a struct of them. WANTED, if given, lists the only
%   fields to fetch. The result is a struct for each solve.
persistent library
if isempty(library)
    library = libraryPath();
end
if nargin < 4
    wanted = {};
end
notify = [];
if ~isempty(options)
    [options, notify] = checked(options);
end
[solves, failure] = falc.internal.gateway(library, operation, [data, options], notify, wanted);
if ~isempty(failure)
    error(failure);
end
solves = [solves{:}];
warnings = vertcat(solves.warnings);
for k = 1:numel(warnings)
    if ~any(strcmp(warnings{k}, warnings(1:k - 1)))
        warning('falc:warning', '%s', warnings{k});
    end
end
end

function library = libraryPath()
folder = fileparts(mfilename('fullpath'));
if ~exist(fullfile(folder, ['gateway.' mexext()]), 'file')
    error('falc:library', 'The gateway is not compiled for this program yet. Run falc.build once.');
end
if ispc()
    library = fullfile(folder, 'falcx.dll');
elseif ismac()
    library = fullfile(folder, 'libfalcx.dylib');
else
    library = fullfile(folder, 'libfalcx.so');
end
end

function [options, notify] = checked(options)
% Takes the callbacks out of the options.
if isstruct(options{1}) && isscalar(options{1})
    options = [reshape([fieldnames(options{1}), struct2cell(options{1})]', 1, []), options(2:end)];
end
for k = 1:2:numel(options)
    if isa(options{k}, 'string')
        options{k} = char(options{k});
    end
    if ~ischar(options{k}) || k == numel(options)
        error('falc:badInput', 'Options come as pairs of a name and a value, such as ''Gap'', 1e-6.');
    end
    if strcmpi(options{k}, 'WarmStart') && isfield(options{k + 1}, 'warmStart')
        error('falc:badInput', 'WarmStart is a result. Give its own field, as in ''WarmStart'', info.warmStart.');
    end
end
[options, progress] = taken(options, 'Progress');
[options, outputFcn] = taken(options, 'OutputFcn');
notify = [];
if ~isempty(progress) || ~isempty(outputFcn)
    notify = @(figures) told(figures, progress, outputFcn);
end
end

function [options, callback] = taken(options, name)
callback = [];
at = 2 * find(strcmpi(options(1:2:end), name), 1);
if ~isempty(at)
    callback = options{at};
    options(at - 1:at) = [];
    if ~isempty(callback) && ~isa(callback, 'function_handle')
        error('falc:badInput', '%s must be a function handle.', name);
    end
end
end

function answer = told(figures, progress, outputFcn)
% Whether to stop, or the error that a callback raised.
state = cell2struct(num2cell(figures), {'iterations', 'elapsed', 'objective', 'residual', 'gap', 'penalty', 'rank'}, 2);
try
    if ~isempty(progress)
        progress(state);
    end
    answer = ~isempty(outputFcn) && logical(outputFcn(state));
catch failure
    answer = struct('identifier', failure.identifier, 'message', failure.message);
end
end
