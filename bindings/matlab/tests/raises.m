function raises(action, identifier, cause)
%RAISES Requires an error with this identifier, whose message matches a pattern.
try
    action();
catch failure
    assert(strcmp(failure.identifier, identifier) && ~isempty(regexp(failure.message, cause, 'once')), ...
        'The error was %s: %s', failure.identifier, failure.message);
    return
end
error('There was no error like "%s".', cause);
end
