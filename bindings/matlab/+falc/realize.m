function [A, B, C, info] = realize(response, noise, varargin)
%REALIZE A small state-space model of one impulse response with bounded noise.
%   [A, B, C, INFO] = FALC.REALIZE(RESPONSE, NOISE) minimizes the nuclear norm of the response's Hankel matrix, with each
%   sample within NOISE of the one given. C * A^k * B is the response at time k, from 0. It takes the options of FALC.ABOUT.
%
%   INFO has order, response and fitError.
%
%   Example:
%     [A, B, C] = falc.realize(0.8 .^ (0:19), 1e-3);
%
%   See also FALC.IDENTIFY.
info = falc.internal.call('realize', {'response', response, 'noise', noise}, varargin);
A = info.a;
B = info.b;
C = info.c;
end
