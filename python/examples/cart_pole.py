"""Balances Gymnasium's CartPole with no training, by planning in copies of the environment.

It needs `pip install gymnasium`.
"""

import gymnasium

import pleach

env = gymnasium.make("CartPole-v1", max_episode_steps=100)
env.reset(seed=1)
steps, is_over = 0, False
while not is_over:
    # A state is valued by the rewards of up to 40 random actions.
    root, step = pleach.from_gymnasium(env, horizon=40, seed=steps)
    result = pleach.plan(root, step, playouts=20, policy=pleach.Puct())
    _, _, has_fallen, is_out_of_time, _ = env.step(result.actions[0])
    steps, is_over = steps + 1, has_fallen or is_out_of_time
print(f"After {steps} steps, the pole {'has fallen' if has_fallen else 'still stands'}")
