function info = listDuals(info)
%LISTDUALS Turns a solution's groups of multipliers into cells.
for name = {'constraintDuals', 'termDuals'}
    if isstruct(info.(name{1}))
        info.(name{1}) = struct2cell(info.(name{1}));
    else
        info.(name{1}) = cell(0, 1);
    end
end
end
