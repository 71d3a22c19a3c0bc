//! What is noticed of each move: its tactics, its place on the board, and its patterns.

use pleach_core::InstructionSet;

use super::super::field::Field;
use super::super::set::{List, Map};
use super::super::{EMPTY, other};
use super::ladder::Ladder;
use super::patterns::{Diamonds, distance};
use crate::go::bits::{Bits, with_words};
use crate::go::stones::Stones;
use crate::go::{Go, Move};
use crate::lanes::dispatch_plain;

/// Takes the features of one move after another.
pub trait Sink {
    /// Any vertex of the board. All come before the first move.
    #[inline(always)]
    fn vertex(&mut self, _: Move, _: Seen) {}
    /// A value of a [`Feature`], as the index of its weight.
    fn feature(&mut self, index: usize);
    /// A pattern. Returns whether it is known, since a larger one cannot be if it is not.
    fn pattern(&mut self, key: u32) -> bool;
    /// All since the last call were of this move.
    fn end(&mut self, mv: Move);
}

/// What is on a vertex.
#[derive(Clone, Copy)]
pub struct Seen {
    /// Whether its stone is the mover's, if it has one.
    pub(super) is_own: Option<bool>,
    /// Of that stone's chain.
    pub(super) liberties: u16,
    pub(super) is_caught: bool,
    /// Whether it is the last move, and the one before.
    pub(super) is_latest: [bool; 2],
}

/// A few small numbers about a move, each combination of which has a weight.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Feature {
    /// How far it is from the edges.
    Lines,
    /// How far it is from the last move and from the one before.
    Last,
    BeforeLast,
    BothLatest,
    /// How far each side's stones are, by way of empty points. That tells territory from the open board.
    Reach,
    /// The liberties that it has, and that the chains beside it have.
    Liberties,
    Chains,
    /// It captures, gets out of atari, gives atari, or leaves its chain with two liberties.
    Capture,
    Escape,
    Atari,
    Short,
    /// It is a liberty of the last stone's chain or of one beside it, or the vital point there.
    Answer,
    Pass,
}

impl Feature {
    pub(super) const VALUES: usize = 1024;
    /// The weights of all.
    pub const WEIGHTS: usize = 16 * Feature::VALUES;

    /// Tells `sink` of these numbers, each of which is cut off at the bound beside it.
    #[inline(always)]
    fn note<const M: usize>(self, sink: &mut impl Sink, numbers: [(u16, u16); M]) {
        debug_assert!(
            numbers.iter().map(|&(_, most)| most as usize + 1).product::<usize>()
                <= Feature::VALUES
        );
        let value = numbers
            .into_iter()
            .fold(0, |value, (number, most)| value * (most + 1) + number.min(most));
        sink.feature(self as usize * Feature::VALUES + usize::from(value));
    }
}

/// Gives `sink` the features of the pass and of each move that is legal under simple ko.
#[inline(always)]
pub fn features(position: &Go, sink: &mut impl Sink) {
    with_words!(position.state.size, N => dispatch_plain(
        InstructionSet::WIDEST,
        #[inline(always)]
        || {
            let mut field = Field::<N>::BLANK;
            field.set_up(&position.state);
            Survey::of(position, &field).moves(sink);
        },
    ));
}

/// What is found out once for all the moves of a position.
struct Survey<'a, const N: usize> {
    position: &'a Go,
    field: &'a Field<N>,
    stones: Stones<u64, N>,
    diamonds: Diamonds,
    /// For the mover and the opponent, the steps from the nearest stone.
    reach: [Map<u8>; 2],
    /// For a chain's head: whether it is caught in a ladder, and whether the last stone is in it or beside it.
    is_caught: Map<bool>,
    is_recent: Map<bool>,
    /// For a chain's head: the stones in atari beside it, which its capture would save.
    holds: Map<u16>,
    vital: Option<usize>,
    /// The kind of board, and the quarter of the game.
    breadth: u16,
    stage: u16,
}

const FAR: u8 = 7;

fn flag(is_set: bool) -> (u16, u16) {
    (is_set.into(), 1)
}

/// 0 for none, and then 1, 2, up to 4, up to 8, and more.
fn amount(stones: u16) -> (u16, u16) {
    ((2 * stones).saturating_sub(1).checked_ilog2().map_or(0, |log| log as u16 + 1), 5)
}

impl<'a, const N: usize> Survey<'a, N> {
    #[inline(always)]
    fn of(position: &'a Go, field: &'a Field<N>) -> Self {
        let (state, stones) = (&position.state, position.stones::<N>());
        let area = u16::from(state.size).pow(2);
        let mut survey = Survey {
            position,
            field,
            stones,
            diamonds: Diamonds::new([state.last, state.before_last]),
            reach: [const { Map([FAR; _]) }; 2],
            is_caught: Map([false; _]),
            is_recent: Map([false; _]),
            holds: Map([0; _]),
            vital: field.has_stone(field.last).then(|| field.vital_point(field.last)).flatten(),
            breadth: N as u16 / 3,
            stage: (area - field.empty_points as u16) * 5 / area,
        };
        for (reach, mut near) in survey.reach.iter_mut().zip([stones.own, stones.opposing]) {
            for steps in 1..FAR {
                let next = (near.neighbours() & stones.empty()) - near;
                next.for_each(
                    state.size,
                    #[inline(always)]
                    |vertex| reach[field.point(vertex)] = steps,
                );
                near = near | next;
            }
        }
        stones.board.for_each(
            state.size,
            #[inline(always)]
            |vertex| survey.look_at(vertex),
        );
        if field.has_stone(field.last) {
            for near in field.beside(field.last).into_iter().chain([field.last]) {
                survey.is_recent[field.head(near)] |= field.has_stone(near);
            }
        }
        survey
    }

    #[inline(always)]
    fn look_at(&mut self, vertex: Move) {
        let (field, point) = (self.field, self.field.point(vertex));
        let (stone, liberties) = (field.stone(point), field.liberty_count(point));
        let seen = u8::from(stone != EMPTY) + u8::from(stone == other(field.mover));
        self.diamonds.set(vertex, seen, liberties);
        if (stone == EMPTY) | (liberties > 2) {
            return;
        }
        if field.head(point) == point && (liberties == 1 || stone == field.mover) {
            let ladder = self.ladder(vertex, stone == field.mover);
            self.is_caught[point] =
                if liberties == 1 { ladder.cannot_escape() } else { ladder.can_be_caught() };
        }
        if liberties == 1 && stone == field.mover {
            for near in
                field.beside(point).into_iter().filter(|&near| field.stone(near) == other(stone))
            {
                let held = &mut self.holds[field.head(near)];
                *held = field.length(point).max(*held);
            }
        }
    }

    /// The chase of the chain at `vertex`, on which the mover may be about to play.
    #[inline(never)]
    fn ladder(&self, vertex: Move, is_own: bool) -> Ladder<N> {
        let (Stones { board, own, opposing }, stone) = (self.stones, Bits::of(vertex));
        let (prey, hunter) = if is_own { (own | stone, opposing) } else { (opposing, own) };
        Ladder { board, chain: stone.spread(prey), prey, hunter }
    }

    #[inline(always)]
    fn moves(&self, sink: &mut impl Sink) {
        self.stones.board.for_each(
            self.field.size,
            #[inline(always)]
            |vertex| sink.vertex(vertex, self.seen(vertex)),
        );
        self.stones.empty().for_each(
            self.field.size,
            #[inline(always)]
            |vertex| {
                let point = self.field.point(vertex);
                if self.field.is_legal(point) {
                    self.place(vertex, point, sink);
                    if self.field.ring(point).beside(EMPTY) < 4 {
                        self.tactics(vertex, point, sink);
                    }
                    self.diamonds.round(vertex, sink);
                    sink.end(vertex);
                }
            },
        );
        Feature::Pass
            .note(sink, [(self.breadth, 2), (self.stage, 4), flag(self.position.follows_a_pass())]);
        sink.end(Move::PASS);
    }

    #[inline(always)]
    fn seen(&self, vertex: Move) -> Seen {
        let (field, point, state) = (self.field, self.field.point(vertex), &self.position.state);
        Seen {
            is_own: field.has_stone(point).then(|| field.stone(point) == field.mover),
            liberties: field.liberty_count(point),
            is_caught: field.has_stone(point) && self.is_caught[field.head(point)],
            is_latest: [state.last, state.before_last].map(|mv| mv == vertex),
        }
    }

    #[inline(always)]
    fn place(&self, vertex: Move, point: usize, sink: &mut impl Sink) {
        let (state, breadth, stage) = (&self.position.state, (self.breadth, 2), (self.stage, 3));
        let [across, along] =
            [vertex.column, vertex.row].map(|at| u16::from(at.min(state.size - 1 - at)));
        Feature::Lines.note(sink, [(across.min(along), 6), (across.max(along), 9), breadth, stage]);
        let [last, before] = [state.last, state.before_last].map(|mv| {
            let far =
                distance(mv.column.abs_diff(vertex.column) % 32, mv.row.abs_diff(vertex.row) % 32);
            if mv == Move::PASS { 0 } else { far.into() }
        });
        Feature::Last.note(sink, [(last, 31), breadth, stage]);
        Feature::BeforeLast.note(sink, [(before, 31), breadth, stage]);
        Feature::BothLatest.note(sink, [(last, 15), (before, 15)]);
        let [own, opposing] = [0, 1].map(|side| (self.reach[side][point].into(), FAR.into()));
        Feature::Reach.note(sink, [own, opposing, stage, (across.min(along), 3)]);
    }

    #[inline(always)]
    fn tactics(&self, vertex: Move, point: usize, sink: &mut impl Sink) {
        let (field, mut heads) = (self.field, List::default());
        for near in field.beside(point) {
            heads.push_if(
                field.has_stone(near) && !heads.contains(&(field.head(near) as u16)),
                field.head(near),
            );
        }
        let after = field.liberties_after(point, field.mover);
        // For the mover and the opponent: the chains, and the fewest liberties and the stones of that one.
        let (mut chains, mut weakest, mut length) = ([0; 2], [(u16::MAX, 0); 2], 1);
        let is_caught =
            after == 2 && field.captures(point) == 0 && self.ladder(vertex, true).can_be_caught();
        for head in heads.iter().map(|&head| usize::from(head)) {
            let (is_own, liberties) = (field.stone(head) == field.mover, field.liberty_count(head));
            let (side, stones) = (usize::from(!is_own), amount(field.length(head)));
            (chains[side], weakest[side]) =
                (chains[side] + 1, weakest[side].min((liberties, stones.0)));
            length += u16::from(is_own) * field.length(head);
            let (recent, caught) = (flag(self.is_recent[head]), flag(self.is_caught[head]));
            match (is_own, liberties) {
                (false, 1) => Feature::Capture
                    .note(sink, [stones, amount(self.holds[head]), recent, caught, (after, 3)]),
                (true, 1 | 2) => Feature::Escape.note(
                    sink,
                    [stones, (liberties - 1, 1), recent, caught, (after, 5), flag(is_caught)],
                ),
                (false, 2) => {
                    let catches =
                        self.ladder(field.vertex(head), false).is_caught_from(Bits::of(vertex));
                    let (ko, holds) = (flag(field.ko != 0), flag(self.holds[head] > 0));
                    Feature::Atari
                        .note(sink, [stones, flag(catches), ko, holds, recent, (after, 3)]);
                }
                _ => (),
            }
            if self.is_recent[head] {
                Feature::Answer.note(
                    sink,
                    [
                        flag(is_own),
                        (liberties, 7),
                        (after, 7),
                        flag(self.vital == Some(point)),
                        (stones.0, 3),
                    ],
                );
            }
        }
        let [own, opposing] = weakest.map(|(liberties, _)| (liberties % u16::MAX, 9));
        Feature::Liberties.note(sink, [own, opposing, (after, 9)]);
        Feature::Chains.note(
            sink,
            [
                (chains[0], 2),
                (chains[1], 2),
                (weakest[0].1, 5),
                (weakest[1].1, 5),
                (self.stage / 2, 1),
            ],
        );
        if after <= 2 {
            let kills = after == 1 && field.makes_a_killing_shape(point);
            Feature::Short.note(
                sink,
                [
                    (after, 2),
                    (length, 8),
                    flag(is_caught | kills),
                    flag(field.captures(point) > 0),
                    (self.stage, 3),
                ],
            );
        }
    }
}
