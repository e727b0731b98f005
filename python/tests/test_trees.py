"""Game trees from files and from rules."""
import json
import pickle
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import dgfast

EFG = """EFG 2 R "bluff" { "A" "B" }
c "" 1 "" { "high" 1/2 "low" 1/2 } 0
p "" 1 1 "high" { "check" "bet" } 0 t "" 1 "" { 1 -1 }
p "" 2 1 "bet" { "fold" "call" } 0 t "" 1 t "" 2 "" { 2 -2 }
p "" 1 2 "low" { "check" "bet" } 0 t "" 3 "" { -1 1 }
p "" 2 1 0 t "" 1 t "" 4 "" { -2 2 }
"""


@dataclass(frozen=True)
class Node:
    """A tree written out: a payoff, or (mover, what is known, actions or chances, subtrees)."""

    tree: object

    def mover(self):
        return self.tree[0] if isinstance(self.tree, tuple) else "end"

    def knows(self):
        return self.tree[1]

    def actions(self):
        return self.tree[2]

    chances = actions

    def payoff(self):
        return self.tree

    def next(self, move):
        return Node(self.tree[3][move])


def hand(card, sign):
    return "row", card, ["check", "bet"], [sign, ("col", "bet", ["fold", "call"], [1, 2 * sign])]


BLUFF = Node(("chance", "", [0.5, 0.5], [hand("high", 1), hand("low", -1)]))


class Chain(dgfast.State):
    """The players take turns to stop, which loses 1, or to go on to a last payoff of a half."""

    def __init__(self, left, stopped=False):
        self.left, self.stopped = left, stopped

    def mover(self):
        return "end" if self.stopped or not self.left else ("row", "col")[self.left % 2]

    def knows(self):
        return str(self.left)

    def actions(self):
        return "go", "stop"

    def payoff(self):
        return (-1, 1)[self.left % 2] if self.stopped else 0.5

    def next(self, move):
        return Chain(self.left, True) if move else Chain(self.left - 1)


@pytest.fixture
def efg(tmp_path):
    (path := tmp_path / "bluff.efg").write_text(EFG)
    return path


def test_rules_and_files_give_one_answer(efg, tmp_path):
    a = sparse.csr_array([[0, 0, 0], [0.5, 0, 0], [0, 0.5, 1], [-0.5, 0, 0], [0, 0.5, -1]])
    np.savez(npz := tmp_path / "bluff.npz", format=b"csr", shape=a.shape, data=a.data, indices=a.indices, indptr=a.indptr,
             row_first=[1, 3, 5], row_parent=[0, 0], col_first=[1, 3], col_parent=[0])
    for game in BLUFF, efg, npz, dgfast.read(efg), dgfast.read(BLUFF):
        x, y = result = dgfast.solve(game, gap=1e-9)
        assert [result.value, *x, *y] == pytest.approx([1 / 3, 1, 0, 1, 2 / 3, 1 / 3, 1, 1 / 3, 2 / 3], abs=1e-6)
        assert dgfast.verify(game, result) and dgfast.verify(game, x, y)
        assert dgfast.solve(game, init=result).iterations == 0
    assert result.behaviour[2] == dgfast.InformationSet(
        "col", 1, "bet", ["fold", "call"], pytest.approx([1 / 3, 2 / 3], abs=1e-6), pytest.approx(2 / 3, abs=1e-6))


def test_the_commands_answers_are_verified_and_resumed(efg, tmp_path):
    result = dgfast.solve(efg, gap=1e-9, minimize=True)
    (path := tmp_path / "answer.json").write_text(json.dumps({"minimize": True, "behaviour": [vars(s) for s in result.behaviour]}))
    assert dgfast.verify(efg, path) and dgfast.verify(BLUFF, result)
    assert dgfast.solve(BLUFF, init=str(path), minimize=True).iterations == 0
    path.write_text("[[1, 0], [0, 1]]")
    with pytest.raises(ValueError, match="answer.json.* 5 and 3 sequences"):
        dgfast.verify(efg, path)


def test_an_edited_behaviour_is_verified(efg):
    result = dgfast.solve(efg, gap=1e-9)
    result.behaviour.reverse()
    assert dgfast.verify(efg, result).gap == dgfast.verify(efg, *result).gap
    result.behaviour[0].probabilities[:] = 1, 0  # always to fold lets every bet win 1
    assert dgfast.verify(efg, result).upper == pytest.approx(1)
    result.col_strategy[1:] = 0, 1
    with pytest.raises(ValueError, match="edit only one"):
        dgfast.verify(efg, result)


@pytest.mark.parametrize(("edit", "message"), [
    (lambda sets: sets[2].probabilities.append(0), "3 probabilities"),
    (lambda sets: sets[2].probabilities.__setitem__(0, 1), "sum to 1.6"),
    (lambda sets: sets[2].probabilities.__setitem__(0, None), "NoneType"),
    (lambda sets: sets[2].actions.reverse(), "actions"),
    (lambda sets: sets.pop(), "0 times"),
])
def test_a_bad_edit_is_refused_with_its_set(efg, edit, message):
    result = dgfast.solve(efg)
    edit(result.behaviour)
    with pytest.raises(ValueError, match=f"col player's set 1, 'bet'.*{message}"):
        dgfast.verify(efg, result)


def test_a_chain_of_100_000_moves_with_its_progress():
    seen = []
    result = dgfast.solve(Chain(100_000), progress=seen.append)
    assert result.status == "solved" and result.value == pytest.approx(0.5, abs=1e-5)
    assert max(p.nodes for p in seen) == 200_001 and seen[-1].nodes == 0


def test_only_a_long_walk_prints_unasked(capsys, monkeypatch):
    dgfast.solve(BLUFF)
    monkeypatch.setattr(dgfast._walk.Meter, "PATIENCE", 0)
    assert capsys.readouterr() == ("", "")
    dgfast.solve(BLUFF, progress=False)
    assert capsys.readouterr() == ("", "")
    dgfast.solve(BLUFF)
    assert "11 nodes" in capsys.readouterr().err


def test_a_lone_leaf_is_a_game():
    result = dgfast.solve(Node(3))
    assert (result.value, result.behaviour) == (3, [])


FORGETFUL = "row", "", ["a", "b"], [("row", "later", ["c"], [0]), ("row", "later", ["c"], [1])]


@pytest.mark.parametrize(("tree", "error", "message"), [
    (FORGETFUL, ValueError, "after the moves 'b': the row player lacks perfect recall.*later"),
    (("chance", "", [0.5, 0.5], [("col", "", ["a"], [0]), ("col", "", ["b"], [0])]), ValueError, "moves 1: .*other actions"),
    (("chance", "", [0.5, 0.4], [0, 1]), ValueError, "at the root: the chances add up to 0.9"),
    (("chance", "", {0: 0.5, 1: 0.5}, [0, 1]), TypeError, "not a dict"),
    (("row", "", "ab", [0, 1]), TypeError, "not a str"),
    (("row", "", [], []), ValueError, "empty"),
    (("row", 1, ["a"], [0]), TypeError, "knows"),
    (("row", "", ["a"], [(2, "", ["b"], [0])]), ValueError, "moves 'a': .*two players"),
    (("row", "", ["a", "b"], [0, float("nan")]), ValueError, "moves 'b': .*finite"),
    (("row", "", ["a"], [[1, -1]]), TypeError, "payoff"),
    (("row", "", ["a", "b"], [0]), IndexError, "out of range"),
])
def test_bad_rules_are_refused_with_the_node(tree, error, message):
    with pytest.raises(error, match=message):
        dgfast.solve(Node(tree))


def test_a_tree_too_large_is_refused_with_its_size():
    endless = "chance", "", [0.5, 0.5], []
    endless[3].extend([endless] * 2)
    with pytest.raises(MemoryError, match=r"e\+31 leaves"):
        dgfast.solve(Node(endless))
    with pytest.raises(MemoryError, match="nodes"):
        dgfast.solve(Chain(100_000), memory="1MB")


def test_what_is_for_matrices_is_refused(efg):
    tree, matrix = dgfast.read(efg), dgfast.solve([[3, 0], [1, 2]], method="dcfr", delta=1e-3)
    assert matrix.value == pytest.approx(1.5, abs=3e-3) and matrix.behaviour is None
    unwalkable = Node(("row", "", [], []))
    for call, message in [
        (lambda: dgfast.solve(unwalkable, method="lp"), "auto, dcfr, prm or interior"),
        (lambda: dgfast.solve(efg, exact=True), "exact is for matrix games"),
        (lambda: dgfast.verify(efg, dgfast.solve(tree), exact=True), "exact is for matrix games"),
        (lambda: dgfast.solve(BLUFF, transpose=True), "for a file"),
        (lambda: dgfast.solve(tree, init=matrix), "5 sequences"),
        (lambda: dgfast.verify(tree, [1, 1, 1, 1, 1], [1, 0, 1]), "not a realisation plan"),
        (lambda: dgfast.verify(tree, {}), "only for an OpenSpiel game"),
        (lambda: dgfast.rank(efg), "game tree"), (lambda: dgfast.rank(unwalkable), "game tree"),
        (lambda: dgfast.solve_batch([tree]), "no matrix"), (lambda: pickle.dumps(tree), "read that again"),
        (matrix.policy, "OpenSpiel"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            call()


def test_c_builds_and_reads_trees(efg, tmp_path):
    folder = Path(dgfast.__file__).parent
    subprocess.run(["cc", "-Wall", "-Wextra", "-Werror", f"-I{folder}", Path(__file__).with_name("trees.c"),
                    folder / "libdgfast.so"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "a.out", efg], check=True)
