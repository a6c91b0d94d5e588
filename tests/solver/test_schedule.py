"""Routes take turns by their claims, and a wrong claim costs a bounded factor."""

import pytest

import polyginv as pg
from polyginv.algorithms.work import Work, finished
from polyginv.solver.costs import COSTS
from polyginv.solver.schedule import alone, first_to_finish


def work(coming, later=0):
    return Work({"nanosecond": coming}, {"nanosecond": later})


def route(steps, claim, taken, result="the result"):
    """It takes so many steps of 1,000 ns. `claim` turns the work that is left into its forecast."""
    for left in reversed(range(steps)):
        yield work(1000, claim(1000 * left))
        taken.append(left)
    return result


def truthful(left):
    return left


def test_the_shorter_route_wins_and_the_other_gets_a_small_share():
    short, long = [], []
    routes = {"long": route(10**6, truthful, long), "short": route(1000, truthful, short)}
    assert finished(first_to_finish(routes)) == ("short", "the result")
    assert len(short) == 1000 and len(long) <= 1000 / COSTS.cap


def test_a_route_that_claims_too_much_still_wins():
    rival = []
    routes = {"slow": route(10**6, truthful, rival), "modest": route(10, lambda _: 1e11, [])}
    assert finished(first_to_finish(routes))[0] == "modest"
    assert len(rival) <= 10 * COSTS.cap


def test_a_route_that_always_claims_to_be_nearly_done_is_relieved():
    boastful = []
    routes = {"boastful": route(10**9, lambda _: 0, boastful), "steady": route(10, truthful, [])}
    assert finished(first_to_finish(routes))[0] == "steady"
    assert len(boastful) <= 10 * COSTS.cap


def test_a_race_is_itself_a_route():
    inner = first_to_finish({"a": route(50, truthful, []), "b": route(5, truthful, [])})
    routes = {"other": route(20, truthful, []), "inner": inner}
    assert finished(first_to_finish(routes)) == ("inner", ("b", "the result"))


def test_routes_that_give_up_or_refuse_leave_the_race():
    def refusing(steps, message):
        yield from route(steps, truthful, [])
        raise pg.LimitError(message)

    def quitters():
        gives_up = route(9, truthful, [], result=None)
        return {"far": refusing(5, "far"), "near": refusing(1, "near"), "gives up": gives_up}

    assert finished(first_to_finish(quitters() | {"last": route(99, truthful, [])}))[0] == "last"
    with pytest.raises(pg.LimitError, match="far"):
        finished(first_to_finish(quitters()))


@pytest.mark.parametrize("run", [alone, lambda name, steps: first_to_finish({name: steps})])
def test_a_claim_far_past_the_limit_is_refused_before_its_step(run):
    taken = []
    with pg.settings(max_work=1e5), pytest.raises(pg.LimitError, match="the route 'long'"):
        finished(run("long", route(1000, truthful, taken)))
    assert not taken
