% Falc: low-rank and sparse problems, with a proof of how close each answer is to optimal.
%
% Tasks, which answer a question from the data alone
%   falc.impute     - Fill the gaps of a table.
%   falc.anomalies  - Find the cells that the others do not explain.
%   falc.recommend  - Suggest items to each user.
%   falc.background - Find what moves in a video.
%
% Models
%   falc.pcp        - Robust PCA: split a matrix into low-rank and sparse parts.
%   falc.complete   - Complete a low-rank matrix.
%   falc.bp         - Basis pursuit and the lasso.
%   falc.realize    - A state-space model of an impulse response with bounded noise.
%   falc.identify   - A state-space model from records or an impulse response.
%   falc.sparsepca  - Principal components with exact zeros.
%   falc.conic      - A regularized semidefinite program.
%   falc.solve      - Any sum of norms under convex constraints.
%
% Using a result
%   falc.transform  - Split new data against an earlier result.
%   falc.predict    - Cells of a completion, or predicted ratings.
%
% The package
%   falc.about      - The version, and the options and results that all functions share.
%   falc.build      - Compile the gateway.
