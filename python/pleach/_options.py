"""The options of searches, in the forms that the native side reads."""

from dataclasses import dataclass

from . import _native
from ._numbers import real, seed_or_random, whole, whole_or_none

MOST_THREADS, MOST_ROWS = 1024, 2**20


@dataclass(frozen=True, kw_only=True)
class Gumbel:
    """The policy for few playouts, after Danihelka and others. Its defaults are those of mctx.

    Attributes:
        scale: The noise at the root. At 1 it draws moves as self-play needs; 0 plays best.
        considered: The most actions that the root considers.
        value_scale: With `visit_offset`, how far values outweigh priors: the best action's logit
            gains `value_scale * (visit_offset + n)` on the worst's, where n is the most visits.
        visit_offset: See `value_scale`.
    """

    scale: float = 1.0
    considered: int = 16
    value_scale: float = 0.1
    visit_offset: float = 50.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "considered", whole("considered", self.considered, 1, 2**16 - 1))
        for name in ("scale", "value_scale", "visit_offset"):
            object.__setattr__(self, name, real(name, getattr(self, name)))


@dataclass(frozen=True, kw_only=True)
class Puct:
    """AlphaZero's policy, for long searches. It chooses the most visited action.

    Attributes:
        exploration: The weight of the priors, against values that are scaled to 0..1.
        noise_fraction: The share of Dirichlet noise in each root's priors. Self-play needs some:
            AlphaZero has 0.25.
        noise_alpha: The smaller it is, the fewer actions get that noise.
        normalise: Whether to scale values by the least and the greatest seen, as MuZero does, and
            not by the game's range. That suits SameGame. A model's values are always scaled so.
    """

    exploration: float = 1.25
    noise_fraction: float = 0.0
    noise_alpha: float = 0.3
    normalise: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "normalise", bool(self.normalise))
        for name in ("exploration", "noise_fraction", "noise_alpha"):
            object.__setattr__(self, name, real(name, getattr(self, name)))


class Cache:
    """Remembers a network's answers for so many positions of one of the four games.

    Forests that share it must have the same game and network. Clear it when the network changes.
    """

    def __init__(self, positions: int) -> None:
        self._native = _native.Cache(whole("positions", positions, 1))

    def clear(self) -> None:
        """Forgets every answer. It takes no time."""
        self._native.clear()


class Tuning:
    """The options of a search by playouts. None asks for the game's default."""

    def __init__(
        self,
        threads: int | None,
        seed: int | None,
        memory: int | None,
        policy: str | None = None,
        playout: str | None = None,
        exploration: float | None = None,
        solver: bool | None = None,
        expand_after: int | None = None,
    ) -> None:
        if not isinstance(policy, str | None):
            raise TypeError(f"a Search's policy is a name, as 'uct'; {policy!r} is for a Forest")
        self.threads = whole_or_none("threads", threads, 1, MOST_THREADS)
        self.seed = seed_or_random(seed)
        self.memory = whole_or_none("memory", memory)
        self.policy, self.playout = policy, playout
        self.exploration = None if exploration is None else real("exploration", exploration)
        self.solver = None if solver is None else bool(solver)
        self.expand_after = whole_or_none("expand_after", expand_after, 0, 2**32 - 1)


class Layout:
    """The options of a forest of so many `trees`."""

    def __init__(
        self,
        trees: int,
        policy: Gumbel | Puct | None,
        threads: int,
        seed: int | None,
        batch_size: int | None,
        leaves: int,
        memory: int | None,
        cache: Cache | None = None,
    ) -> None:
        if not isinstance(policy, Gumbel | Puct | None):
            raise TypeError(f"policy must be pleach.Gumbel() or pleach.Puct(), not {policy!r}")
        if not isinstance(cache, Cache | None):
            raise TypeError(f"cache must be a pleach.Cache, not {cache!r}")
        self.policy = policy or Gumbel()
        self.threads = whole("threads", threads, 1, MOST_THREADS)
        self.seed = seed_or_random(seed)
        self.leaves = whole("leaves", leaves, 1, MOST_ROWS)
        usual = min(-(-trees // self.threads) * self.leaves, MOST_ROWS)
        self.batch_size = whole_or_none("batch_size", batch_size, 1, MOST_ROWS) or usual
        self.memory = whole_or_none("memory", memory)
        self.cache = cache and cache._native
