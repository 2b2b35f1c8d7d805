function [best, info] = recommend(R, varargin)
%RECOMMEND Suggest items to each user.
%   [BEST, INFO] = FALC.RECOMMEND(R) learns from ratings or choices with a user in each row and an item in each column.
%   R is sparse, or has NaN for what is not rated, or has no NaN, and then its zeros mean that. BEST has the vectors user,
%   item and score, each user's best first. A score is not a rating: FALC.PREDICT gives those.
%
%   FALC.RECOMMEND(R, NAME, VALUE, ...) takes these options, and those of FALC.ABOUT:
%     'Top'           How many items to suggest to each user.
%     'IgnoreValues'  Learn only from which items each user chose, as suits play counts or amounts.
%     'Model'         The INFO.model of an earlier call. R then holds new users, who are fitted to it without a refit.
%
%   INFO has hasRatings, heldOutError, meanError, heldOutPrecision, popularityPrecision and model.
%
%   Example:
%     R = repmat([5 5 5 1], 10, 1); R(10, 3) = NaN;
%     best = falc.recommend(R, 'Top', 1);
%
%   See also FALC.PREDICT.
info = falc.internal.call('recommend', {'ratings', R}, varargin);
best = info.recommendations;
end
