"""Each function prepares a peer, and returns the computation to be timed."""

import json
import random
import sys
import time
from importlib.metadata import version


def line_solver(rates, service, switchover):
    import numpy
    from line_solver.api.polling.polling import polling_qsys_exhaustive

    def poisson(rate):
        return numpy.array([[-rate]]), numpy.array([[rate]])

    processes = [[poisson(rate) for rate in rates]]
    processes += [[poisson(1 / mean) for mean in means] for means in (service, switchover)]
    return lambda: list(polling_qsys_exhaustive(*processes))


def simpy(load, customers):
    import simpy as library

    random.seed(1)
    world = library.Environment()
    server = library.Resource(world)
    stays = []

    def customer():
        arrival = world.now
        with server.request() as turn:
            yield turn
            yield world.timeout(random.expovariate(1))
        stays.append(world.now - arrival)

    def source():
        for _ in range(customers):
            yield world.timeout(random.expovariate(load))
            world.process(customer())

    def run():
        world.process(source())
        world.run()
        return sum(stays) / len(stays)

    return run


def ciw(load, customers):
    import ciw as library

    library.seed(1)
    network = library.create_network(
        arrival_distributions=[library.dists.Exponential(load)],
        service_distributions=[library.dists.Exponential(1)],
        number_of_servers=[1],
    )

    def run():
        simulation = library.Simulation(network)
        simulation.simulate_until_max_customers(customers)
        records = simulation.get_all_records()
        return sum(record.exit_date - record.arrival_date for record in records) / len(records)

    return run


def ciw_schedule(arrivals, services, servers, ends):
    """Customers at given times, served by a crew that changes and is never interrupted. Gives their stays."""
    import ciw as library

    gaps = [later - earlier for earlier, later in zip([0, *arrivals], arrivals, strict=False)]
    network = library.create_network(
        arrival_distributions=[library.dists.Sequential([*gaps, float("inf")])],
        service_distributions=[library.dists.Sequential(services)],
        number_of_servers=[library.Schedule(numbers_of_servers=servers, shift_end_dates=ends)],
    )

    def run():
        simulation = library.Simulation(network)
        simulation.simulate_until_max_customers(len(arrivals))
        records = sorted(simulation.get_all_records(), key=lambda record: record.id_number)
        return [record.exit_date - record.arrival_date for record in records]

    return run


PEERS = {"line-solver": line_solver, "simpy": simpy, "ciw": ciw, "ciw:schedule": ciw_schedule}

if __name__ == "__main__":
    name = sys.argv[1]
    package = name.split(":")[0]
    compute = PEERS[name](**json.loads(sys.argv[2]))
    start = time.perf_counter()
    answer = compute()
    print(
        json.dumps(
            {"answer": answer, "seconds": time.perf_counter() - start, "version": version(package)}
        )
    )
