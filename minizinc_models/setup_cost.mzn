% The setup-cost criterion, for any MiniZinc model that assigns operations to stations.
%
% A part type is set up on every station that holds an operation it needs, and pays its setup
% cost there once. This file declares no variable and no parameter, so it clashes with nothing:
%
%     include "setup_cost.mzn";
%     solve minimize setup_cost(station, needed_by, cost);
%
% where `station[o]` is the station of operation o, `needed_by[o]` is the set of part types that
% need it, and `cost[t]` is the setup cost of part type t, a whole number.

% The total setup cost of an assignment. Every `station` needs a bounded domain.
function var int: setup_cost(
    array[$$O] of var int: station, array[$$O] of set of $$T: needed_by, array[$$T] of int: cost
) = sum(t in index_set(cost), s in dom_array(station))(
    cost[t] * exists(o in index_set(station) where t in needed_by[o])(station[o] = s)
);

% For a model that already knows, by station and part type, whether that type is set up there:
% the number of setups of each part type.
function array[int] of var int: setups_by_type(array[int, int] of var bool: set_up) =
    [sum(s in index_set_1of2(set_up))(set_up[s, t]) | t in index_set_2of2(set_up)];
