"""Fast Monte Carlo tree search.

    >>> import pleach
    >>> position = pleach.Hex(3).play("a1")
    >>> pleach.Search(position).run(playouts=10_000).best_move
    'b2'

To search one position by playouts, use `Search`: with `Hex`, `Othello`, `Go` or `SameGame`, with
a `Game` of your own, or with `from_openspiel`. To search many round one network, use `Forest`, or
`SelfPlay` for whole games. To plan with a model or a simulator, use `plan` or `Planner`.
"""

from ._arrays import padded
from ._forest import Forest
from ._game import CHANCE, Chance, Game, Hidden, Observable
from ._gymnasium import from_gymnasium
from ._model import Root, Step
from ._native import VERSION as _VERSION
from ._openspiel import OpenSpielPosition, from_openspiel
from ._options import Cache, Gumbel, Puct
from ._planner import Planner, plan
from ._player import Choice, Player, Solution, solve
from ._positions import Go, Hex, Othello, Position, SameGame
from ._positions import _unpickle as _unpickle
from ._records import RecordWarning, parse, read
from ._report import BestSequence, Candidate, Report
from ._result import Result
from ._search import Search
from ._self_play import Samples, SelfPlay
from ._tree import Node
from ._watch import Progress

__version__: str = _VERSION

__all__ = [
    "CHANCE",
    "BestSequence",
    "Cache",
    "Candidate",
    "Chance",
    "Choice",
    "Forest",
    "Game",
    "Go",
    "Gumbel",
    "Hex",
    "Hidden",
    "Node",
    "Observable",
    "OpenSpielPosition",
    "Othello",
    "Planner",
    "Player",
    "Position",
    "Progress",
    "Puct",
    "RecordWarning",
    "Report",
    "Result",
    "Root",
    "SameGame",
    "Samples",
    "Search",
    "SelfPlay",
    "Solution",
    "Step",
    "from_gymnasium",
    "from_openspiel",
    "padded",
    "parse",
    "plan",
    "read",
    "solve",
]

# Pickles name a class by its module, so they must not depend on the file that it is in today.
for _name in (*__all__[1:], "_unpickle"):
    globals()[_name].__module__ = __name__
del _name
