//! Playouts, one in each SIMD lane. Light ones are uniformly random. Heavy ones take a corner if they
//! can, and play next to an empty corner only if they must.
//!
//! A lane with no move picks no square and turns no disc, which is a pass. So all lanes change sides
//! in step, until none has moved for two turns.

use pleach_core::{InstructionSet, Traces};

use super::Othello;
use super::corners::{self, CORNERS};
use super::rays::Rays;
use crate::colour::rewards_by_margin;
use crate::in_lanes::{InLanes, Recorder, run};
use crate::lanes::{LaneRng, Lanes, SeedSource, random_place};
use crate::tuned::light_in_lanes;

light_in_lanes!(Othello, heavy, super::learned::values);

#[inline(never)]
fn heavy(
    limit: InstructionSet,
    positions: &[Othello],
    rewards: &mut [[f32; 2]],
    traces: Option<&mut Traces<'_>>,
    rng: &mut dyn SeedSource,
) {
    run::<_, true>(limit, positions, rewards, traces, rng);
}

impl<const HEAVY: bool> InLanes<HEAVY> for Othello {
    const SERIAL: bool = true;
    const FEWEST: usize = 3;

    fn shape(&self) -> u8 {
        8
    }

    #[inline(always)]
    fn play_out<L: Lanes>(
        positions: &[Othello],
        rewards: &mut [[f32; 2]],
        record: Recorder<'_>,
        rng: &mut dyn SeedSource,
    ) {
        // Each turn is one long chain of steps. With AVX2, four vectors hide that better than two, though they do not fit the registers.
        if const { L::COUNT == 8 } {
            play_out::<(L, L), HEAVY>(positions, rewards, record, rng);
        } else {
            play_out::<L, HEAVY>(positions, rewards, record, rng);
        }
    }
}

#[inline(always)]
fn play_out<L: Lanes, const HEAVY: bool>(
    positions: &[Othello],
    rewards: &mut [[f32; 2]],
    mut record: Recorder<'_>,
    rng: &mut dyn SeedSource,
) {
    let chunks = positions.chunks(L::COUNT).zip(rewards.chunks_mut(L::COUNT));
    for (chunk, (positions, rewards)) in chunks.enumerate() {
        let mut rng = LaneRng::<L>::for_each(positions.len(), rng);
        let mut first = L::gather(positions, |position| position.own);
        let mut second = L::gather(positions, |position| position.opposing);
        let (start, mut by_first) = (first.or(second), L::splat(0));
        loop {
            let (random, before) = (rng.next(), first.or(second));
            let low = random.and(L::splat(u32::MAX.into()));
            by_first = by_first.or(take_turn::<L, HEAVY>(&mut first, &mut second, low));
            take_turn::<L, HEAVY>(&mut second, &mut first, random.shr(32));
            let after = first.or(second);
            if after.xor(before).and(after.xor(L::splat(u64::MAX)).where_nonzero()).is_zero() {
                break;
            }
        }
        if let Some(record) = &mut record {
            let played =
                [by_first.to_array(), first.or(second).without(start.or(by_first)).to_array()];
            for (lane, Othello { mover, .. }) in positions.iter().enumerate() {
                record(chunk * L::COUNT + lane, *mover, &[played[0][lane]]);
                record(chunk * L::COUNT + lane, mover.opponent(), &[played[1][lane]]);
            }
        }
        let leads = first.count_ones().sub(second.count_ones()).to_array();
        for ((reward, position), lead) in rewards.iter_mut().zip(positions).zip(leads) {
            *reward = rewards_by_margin((lead as i32 * position.mover.sign()) as f32);
        }
    }
}

/// Returns the square that was played.
#[inline(always)]
fn take_turn<L: Lanes, const HEAVY: bool>(own: &mut L, opposing: &mut L, random: L) -> L {
    let rays = Rays::new(*own, *opposing);
    let mut squares = rays.moves();
    if HEAVY {
        let (diagonal, beside) = corners::next_to_empty(own.or(*opposing));
        squares = prefer(squares, squares.without(diagonal));
        squares = prefer(squares, squares.without(beside));
        squares = prefer(squares, squares.and(L::splat(CORNERS)));
    }
    let number = random_place(squares, random);
    let square = L::splat(1).shl_each(number).and(squares);
    let turned = rays.turned(number).and(squares.where_nonzero());
    (*own, *opposing) = (own.or(square).or(turned), opposing.xor(turned));
    square
}

/// The `better` of `all` squares, in the lanes that have any.
#[inline(always)]
fn prefer<L: Lanes>(all: L, better: L) -> L {
    better.or(all.without(better.where_nonzero()))
}
