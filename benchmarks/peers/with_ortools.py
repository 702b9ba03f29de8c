"""OR-Tools routing: guided local search, with the preferred times as soft bounds."""

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.routing import Routes, Routing

UNSERVED_COST = 10**9


def route(day: Routing, seconds: float) -> Routes:
    dock, vehicles = len(day.stops), day.vehicles
    places = pywrapcp.RoutingIndexManager(dock + 1, len(vehicles), dock)
    model = pywrapcp.RoutingModel(places)
    # Matrices, since a callback into Python would cost it most of its time.
    service = np.array([*(stop.service for stop in day.stops), 0])[:, None]
    costs = [model.RegisterTransitMatrix(cost.tolist()) for cost in day.costs]
    steps = [model.RegisterTransitMatrix((duration + service).tolist()) for duration in day.durations]
    loads = model.RegisterUnaryTransitVector([*(stop.load for stop in day.stops), 0])
    horizon = max(vehicle.available_until for vehicle in vehicles)
    model.AddDimensionWithVehicleCapacity(loads, 0, [vehicle.capacity for vehicle in vehicles], True, "load")
    model.AddDimensionWithVehicleTransits(
        [steps[v.profile] for v in vehicles], horizon, horizon, False, "time"
    )
    time = model.GetDimensionOrDie("time")

    last_pallet = max(stop.release for stop in day.stops)
    for number, vehicle in enumerate(vehicles):
        model.SetArcCostEvaluatorOfVehicle(costs[vehicle.profile], number)
        model.SetFixedCostOfVehicle(vehicle.fixed_cost, number)
        time.CumulVar(model.Start(number)).SetMin(
            min(max(vehicle.available_from, last_pallet), vehicle.available_until)
        )
        time.CumulVar(model.End(number)).SetMax(vehicle.available_until)
        if vehicle.max_duration < horizon:
            time.SetSpanUpperBoundForVehicle(vehicle.max_duration, number)
    for number, stop in enumerate(day.stops):
        index = places.NodeToIndex(number)
        time.CumulVar(index).SetRange(min(stop.earliest, horizon), stop.latest)
        time.SetCumulVarSoftLowerBound(index, stop.preferred, stop.early_cost)
        time.SetCumulVarSoftUpperBound(index, stop.preferred_until, stop.late_cost)
        # Otherwise a first solution that misses one customer is no solution at all.
        model.AddDisjunction([index], UNSERVED_COST)

    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(1000 * seconds))
    found, routes = model.SolveWithParameters(search), []
    for number in range(len(vehicles) if found else 0):
        index, stops = model.Start(number), []
        while not model.IsEnd(index := found.Value(model.NextVar(index))):
            stops.append(places.IndexToNode(index))
        if stops:
            routes.append((number, tuple(stops)))
    return routes
