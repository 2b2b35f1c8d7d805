function [mask, scene, foreground, info] = background(frames, varargin)
%BACKGROUND Find what moves in front of a still camera.
%   [MASK, SCENE, FOREGROUND, INFO] = FALC.BACKGROUND(FRAMES) takes an array of height x width x frames, or of
%   height x width x channels x frames as VideoReader reads it. MASK is true where a pixel moves. SCENE is each frame
%   without that, and FOREGROUND their difference there, both in single precision.
%
%   FALC.BACKGROUND(FRAMES, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'Sensitivity'  Above 1 finds fainter things, and below 1 marks less noise.
%     'Window'       The frames that the background remembers. What stops for half as long joins it.
%
%   INFO has activity, the share of each frame that moves, movingShare, rank, noise and restarts.
%
%   Example:
%     frames = 100 + randn(24, 32, 30); frames(5:12, 5:12, 20) = 200;
%     mask = falc.background(frames);
info = falc.internal.call('background', {'frames', frames}, varargin);
mask = info.mask;
scene = info.background;
foreground = info.foreground;
end
