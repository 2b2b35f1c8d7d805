function run_tests()
%RUN_TESTS Runs every test_*.m beside this file, and raises an error if any fails.
files = dir(fullfile(fileparts(mfilename('fullpath')), 'test_*.m'));
failed = 0;
for k = 1:numel(files)
    rand('state', 1);
    randn('state', 1);
    warning('error', 'falc:warning');
    try
        feval(files(k).name(1:end - 2));
    catch failure
        failed = failed + 1;
        place = failure.stack(find(strncmp({failure.stack.name}, 'test_', 5), 1));
        fprintf('%s, line %d: %s\n', files(k).name, place.line, failure.message);
    end
end
fprintf('%d of %d test files pass.\n', numel(files) - failed, numel(files));
assert(failed == 0 && ~isempty(files));
end
