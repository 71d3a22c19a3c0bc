"""Balances Gymnasium's CartPole with no training, by planning in copies of the environment.

It needs `pip install gymnasium`.
"""

import gymnasium

import pleach

env = gymnasium.make("CartPole-v1")
env.reset(seed=1)
steps, has_fallen = 0, False
while steps < 100 and not has_fallen:
    # A state is valued by the rewards of up to 40 random actions.
    root, step = pleach.from_gymnasium(env, horizon=40, seed=steps)
    result = pleach.plan(root, step, playouts=20, policy=pleach.Puct())
    _, _, has_fallen, _, _ = env.step(result.actions[0])
    steps += 1
print(f"After {steps} steps, the pole {'has fallen' if has_fallen else 'still stands'}")
