function near(found, right, tolerance)
%NEAR Requires the same size, and a relative error within the tolerance.
assert(isequal(size(found), size(right)), 'The size is %s, and not %s.', mat2str(size(found)), mat2str(size(right)));
distance = norm(double(found(:)) - right(:)) / norm(right(:));
assert(distance <= tolerance, 'The error is %g, over %g.', distance, tolerance);
end
