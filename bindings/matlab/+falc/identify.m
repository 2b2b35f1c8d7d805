function [A, B, C, D, info] = identify(outputs, inputs, varargin)
%IDENTIFY A state-space model from records or an impulse response. The order and the noise are chosen from the data.
%   [A, B, C, D, INFO] = FALC.IDENTIFY(OUTPUTS, INPUTS) takes a sample in each row and a channel in each column. The model is
%     x(t + 1) = A x(t) + B u(t) + INFO.stateOffset,   y(t) = C x(t) + D u(t) + INFO.outputOffset.
%   FALC.IDENTIFY(RESPONSE) and FALC.IDENTIFY(RESPONSE, [], ...) take an impulse response, from time 0.
%
%   FALC.IDENTIFY(OUTPUTS, INPUTS, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'Order'       The number of states.
%     'InputCount'  The inputs of an impulse response, whose columns list all outputs for each in turn.
%
%   INFO has order, simulated, fit, noise, initialState, stateOffset, outputOffset and heldOutSamples.
%
%   Example:
%     u = sign(sin((1:200)' .^ 2));
%     [A, B, C, D] = falc.identify(filter([0 1], [1 -0.8], u), u);
%
%   See also FALC.REALIZE.
if nargin < 2
    inputs = [];
end
info = falc.internal.call('identify', {'outputs', outputs, 'inputs', inputs}, varargin);
A = info.a;
B = info.b;
C = info.c;
D = info.d;
end
