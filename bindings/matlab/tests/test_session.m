function test_session()
%TEST_SESSION In an Octave of its own: Ctrl-C stops a solve, also within a callback, and "clear all" and exit do no harm.
if ~exist('OCTAVE_VERSION', 'builtin') || ispc()
    return
end
endless = 'falc.pcp(randn(%d), ''Schedule'', ''paper'', ''Tolerance'', 1e-300, ''Gap'', 1e-300, ''MaxIterations'', 2e9%s); disp(0)';
later = 'system(sprintf(''sleep 0.3; kill -INT %d'', getpid()), false, ''async''); ';
lines = {
    'PS1(''''); crash_dumps_octave_core(false); falc.pcp(ones(3)); clear all'
    [later sprintf(endless, 300, '')]
    sprintf(endless, 60, ', ''Progress'', @(state) eval(''kill(getpid(), SIG().INT); pause(60);'')')
    'clear all; [~, ~, info] = falc.pcp(ones(4)); fprintf(''status: %s\n'', info.status)'
    'exit'
};
script = tempname();
cleanup = onCleanup(@() delete(script));
file = fopen(script, 'w');
fprintf(file, '%s\n', lines{:});
fclose(file);
package = fileparts(which('inexact_alm_rpca'));
[status, output] = system(sprintf('octave-cli --norc --no-history --quiet --interactive --path "%s" < "%s" 2>&1', package, script));
assert(status == 0 && ~isempty(strfind(output, 'status: optimal')) && isempty(regexp(output, 'error|\n0\n', 'once')), '%s', output);
end
