"""Solves the case on standard input, as plan.c writes it, by OR-Tools' guided local search."""

import json
import sys
import time

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

SECONDS = 10
# It takes whole numbers.
PER_WH, PER_SECOND = 1000, 100
HORIZON = 10 ** 6 * PER_SECOND
# Far more than any plan's energy, so that deadlines come first.
MISSED = 10 ** 4 * PER_WH


def main() -> None:
    case = json.load(sys.stdin)
    places = len(case["jobs"]) + 1
    vehicles = len(case["legs"]) // places ** 2
    # A job with a deadline has a twin without one, which is visited instead at a price.
    nodes = [*range(places), *(n + 1 for n, job in enumerate(case["jobs"]) if job[1])]
    stays, deadlines = zip((0, 0), *case["jobs"])

    def leg(vehicle: int, start: int, end: int) -> list[float]:
        return case["legs"][(vehicle * places + start) * places + end] if end else [0, 0]

    manager = pywrapcp.RoutingIndexManager(len(nodes), vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    clocks = []
    for vehicle in range(vehicles):
        model.SetArcCostEvaluatorOfVehicle(model.RegisterTransitMatrix(
            [[round(leg(vehicle, a, b)[0] * PER_WH) + MISSED * (n >= places)
              for n, b in enumerate(nodes)] for a in nodes]), vehicle)
        clocks.append(model.RegisterTransitMatrix(
            [[round((stays[a] + leg(vehicle, a, b)[1]) * PER_SECOND) for b in nodes]
             for a in nodes]))
    if len(nodes) > places:
        model.AddDimensionWithVehicleTransits(clocks, 0, HORIZON, True, "time")
    for twin in range(places, len(nodes)):
        pair = [manager.NodeToIndex(node) for node in (nodes[twin], twin)]
        model.GetDimensionOrDie("time").CumulVar(pair[0]).SetMax(
            deadlines[nodes[twin]] * PER_SECOND)
        model.AddDisjunction(pair, 10 * MISSED)

    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION)
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH)
    # Its own limit is by the clock on the wall, which would be unfair on a busy machine.
    end = time.process_time() + SECONDS
    options.time_limit.seconds = 30 * SECONDS
    model.AddAtSolutionCallback(
        lambda: model.solver().FinishCurrentSearch() if time.process_time() > end else None)
    solution = model.SolveWithParameters(options)

    cost, late, visited = 0.0, 0, 0
    for vehicle in range(vehicles):
        index, place, clock = model.Start(vehicle), 0, 0.0
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            job = nodes[manager.IndexToNode(index)]
            energy, seconds = leg(vehicle, place, job)
            cost, clock, place = cost + energy, clock + stays[place] + seconds, job
            late += 0 < deadlines[job] < clock - 1
            visited += 1
    assert visited == places - 1
    json.dump({"cost": cost, "late": late, "seconds": time.process_time() - end + SECONDS},
              sys.stdout)


if __name__ == "__main__":
    main()
