% Add the setup cost to a MiniZinc model of your own. The data is invented.
%
%     minizinc --solver gecode -I minizinc_models examples/own_model.mzn

include "setup_cost.mzn";

enum OPERATION = {mill, bore, ream, drill, tap};
enum PART_TYPE = {housing, cover};
array[OPERATION] of set of PART_TYPE: needed_by =
    [{housing, cover}, {housing}, {housing}, {cover}, {cover}];
array[OPERATION] of int: kilowatts = [9, 7, 3, 4, 2];
array[PART_TYPE] of int: cost = [12, 7];

array[OPERATION] of var 1..2: station;
constraint forall(s in 1..2)(sum(o in OPERATION)(kilowatts[o] * (station[o] = s)) <= 15);

var int: total = setup_cost(station, needed_by, cost);
solve minimize total;
output ["setup cost \(total), stations \(station)\n"];
