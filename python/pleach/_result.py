"""What the trees of a forest have found."""

from dataclasses import dataclass

from ._arrays import Bools, Floats, Ints


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """What each tree has found. The arrays are yours to keep and to change.

    Values are for the player to move, on the network's scale. Where no player is to move, as in a
    game that is over, the action is -1, and the weights and the visits are 0.

    Attributes:
        actions: [trees]. Under `Gumbel` the winner of the halving; under `Puct` the most visited.
        action_weights: [trees, actions]. The target for training a policy: under `Gumbel` the
            improved policy, and under `Puct` the shares of the visits.
        visits: [trees, actions]. The playouts that began with each action, kept ones included.
        values: [trees]. The mean of the root's own value and all its playouts; 0 with neither.
        action_values: [trees, actions]. The mean of each action's playouts; NaN if it has none.
        over: [trees]. Whether the game is over at the root.
        stopped_by: "playouts", "time", or "interrupt" after a call of `stop`.
    """

    actions: Ints
    action_weights: Floats
    visits: Ints
    values: Floats
    action_values: Floats
    over: Bools
    stopped_by: str


Found = tuple[Ints, Floats, Ints, Floats, Floats]


def result_of(found: Found, over: Bools, stopped_by: str) -> Result:
    actions, weights, visits, values, action_values = found
    shape = (len(actions), -1)
    weights, visits = weights.reshape(shape), visits.reshape(shape)
    actions[over], weights[over], values[over] = -1, 0, 0
    return Result(
        actions=actions,
        action_weights=weights,
        visits=visits,
        values=values,
        action_values=action_values.reshape(shape),
        over=over,
        stopped_by=stopped_by,
    )
