function build()
%BUILD Compile the gateway for this MATLAB or Octave.
%   FALC.BUILD() is needed once, unless the package came with a gateway for your program. It needs a C++ compiler: see
%   "mex -setup C++" in MATLAB, or install Octave's development files.
folder = fullfile(fileparts(mfilename('fullpath')), '+internal');
back = cd(folder);
restore = onCleanup(@() cd(back));
libraries = {};
if isunix() && ~ismac()
    libraries = {'-ldl'};
end
if exist('OCTAVE_VERSION', 'builtin')
    [output, status] = mkoctfile('--mex', '--strip', 'gateway.cpp', libraries{:});
    if status ~= 0
        error('falc:library', 'The gateway did not compile. %s', output);
    end
else
    mex('-silent', 'gateway.cpp', libraries{:});
end
end
