"""Outside regret minimisers for dgfast bench, which walk a tree's nodes.

usage: regret.py METHOD GAME DELTA START SECONDS NODES

NODES is GAME in the peer's own format, with each player's information sets numbered from 1 as in GAME.
Only the iterations are timed, and neither the loading nor the checks of the gap.
"""
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from games import Answer, Array, Game, report, start_clock, threads

# A player, the number of an information set, and its actions' probabilities
Policy = Iterable[tuple[int, int, Sequence[float]]]


class Learner(NamedTuple):
    iterate: Callable[[], None]
    policies: Callable[[], list[Policy]]  # any of which may meet the target


def open_spiel(nodes: str) -> Learner:
    """Returns OpenSpiel's C++ CFR+, which has one thread."""
    import pyspiel

    tree = pyspiel.load_efg_game(Path(nodes).read_text())
    solver = pyspiel.CFRPlusSolver(tree)

    def average() -> Policy:
        for name, actions in solver.tabular_average_policy().policy_table().items():
            player, _observer, number, _name = name.split("-")
            yield int(player), int(number), [probability for _, probability in sorted(actions)]

    return Learner(solver.evaluate_and_update_policy, lambda: [average()])


def lite_efg(nodes: str, predictive: bool) -> Learner:
    """Returns LiteEFG's PCFR+ or DCFR, each averaged as in LiteEFG's own example."""
    import LiteEFG
    from LiteEFG.baselines import DCFR, PCFR

    LiteEFG.set_threads(threads())
    tree, graph = LiteEFG.FileEnv(nodes, traverse_type="Enumerate"), (PCFR if predictive else DCFR).graph()
    tree.set_graph(graph)
    last = graph.current_strategy()
    average = (last, "linear-avg-iterate") if predictive else (graph.current_strategy("average-iterate"), "default")

    def iterate() -> None:
        graph.update_graph(tree)
        if predictive:  # DCFR's graph keeps its own average
            tree.update_strategy(last)

    def policy(node: object, kind: str) -> Policy:
        for player in range(2):
            for name, probabilities in tree.get_strategy(player + 1, node, kind):
                yield player, int(name.split("_")[1]), probabilities

    return Learner(iterate, lambda: [policy(*average), policy(last, "default")])


def behaviour(game: Game, policy: Policy) -> list[Array]:
    weights = [np.zeros(player.size) for player in game.players]
    for player, number, probabilities in policy:
        first = game.players[player].first
        weights[player][first[number - 1]:first[number]] = probabilities
    return weights


def learn(game: Game, learner: Learner, seconds: float) -> Answer:
    """Iterates until a policy meets the target. Checks come every 1% of the iterations once it is near."""
    count, due, spent = 0, 1.0, 0.0
    while True:
        began = start_clock() - spent
        while count < due and spent < seconds:
            learner.iterate()
            count, spent = count + 1, time.perf_counter() - began
        start_clock()  # or a check could end the peer
        gap, strategies = min((game.judge(*behaviour(game, p)) for p in learner.policies()), key=lambda j: j[0])
        if gap <= game.target or spent >= seconds:
            status = "solved" if gap <= game.target else "time_limit"
            return {"status": status, "seconds": spent, "iterations": count, **strategies}
        due = count * min(max((gap / game.target) ** 0.2, 1.01), 1.5)  # in time even for a gap that falls as 1/t^5


def main(method: str, path: str, delta: str, _start: str, seconds: str, nodes: str) -> None:
    def solve() -> Answer:
        learner = open_spiel(nodes) if method == "open-spiel-cfr+" else lite_efg(nodes, method == "liteefg-pcfr+")
        return learn(Game(path, float(delta)), learner, float(seconds))

    report(["open-spiel" if method == "open-spiel-cfr+" else "LiteEFG"], solve)


if __name__ == "__main__":
    main(*sys.argv[1:])
