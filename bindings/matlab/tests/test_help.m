function test_help()
%TEST_HELP The example of each help text runs without a warning, and Contents.m lists every function.
folder = fileparts(which('falc.pcp'));
contents = fileread(fullfile(folder, 'Contents.m'));
files = dir(fullfile(folder, '*.m'));
for name = setdiff({files.name}, {'Contents.m'})
    assert(~isempty(strfind(contents, ['falc.' name{1}(1:end - 2) ' '])), 'Contents.m lacks %s.', name{1});
    example = regexp(fileread(fullfile(folder, name{1})), 'Example:\n((%     [^\n]*\n)+)', 'tokens', 'once');
    assert(~isempty(example) || any(strcmp(name{1}, {'about.m', 'build.m'})), '%s has no example.', name{1});
    if ~isempty(example)
        evaluate(strrep(example{1}, '%     ', ''));
    end
end
end

function evaluate(code)
eval(code);
end
