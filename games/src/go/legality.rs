//! Which moves are legal, and what a stone does to the position.
//!
//! The two large functions are never inlined, so other crates call this one's copies and compile none of their own.

use pleach_core::{Game, Turn};

use super::bits::{Bits, with_words};
use super::history::key;
use super::scoring::Encore;
use super::stones::{Effect, Stones};
use super::{Error, Go, KoRule, Move};
use crate::Colour;

/// Which moves may leave their own stone without a liberty.
#[derive(Clone, Copy)]
enum Suicide {
    Never,
    OfChains,
    Any,
}

impl Go {
    /// Plays `mv` if it is legal, and otherwise says why not.
    pub fn try_play(&mut self, mv: Move) -> Result<(), Error> {
        self.play_under(self.state.rule, self.suicide(), mv)
    }

    /// Plays `mv` if it is legal under any [`Rules`](super::Rules): so it may repeat a position, or be the suicide of a
    /// chain. This is for moves that someone else has judged. Where the rules in force allow suicide,
    /// that of a single stone is taken too.
    pub fn try_play_leniently(&mut self, mv: Move) -> Result<(), Error> {
        let suicide =
            if self.state.rules.allows_suicide() { Suicide::Any } else { Suicide::OfChains };
        self.play_under(KoRule::Simple, suicide, mv)
    }

    #[inline(always)]
    fn suicide(&self) -> Suicide {
        if self.state.rules.allows_suicide() { Suicide::OfChains } else { Suicide::Never }
    }

    fn play_under(&mut self, rule: KoRule, suicide: Suicide, mv: Move) -> Result<(), Error> {
        if self.turn() == Turn::Over {
            return Err(Error::GameOver);
        } else if mv != Move::PASS {
            self.check_on_board(mv)?;
            self.stone(mv.column, mv.row).map_or(Ok(()), |colour| Err(Error::Occupied(colour)))?;
            with_words!(self.state.size, N => self.judge(&self.stones::<N>(), mv, rule, suicide))?;
        }
        self.play(mv);
        Ok(())
    }

    /// Whether a stone on the empty vertex `mv` is legal, under this ko `rule` and with this `suicide`.
    #[inline(never)]
    fn judge<const N: usize>(
        &self,
        stones: &Stones<u64, N>,
        mv: Move,
        rule: KoRule,
        suicide: Suicide,
    ) -> Result<(), Error> {
        let (state, stone) = (&self.state, Bits::of(mv));
        let effect = stones.effect(stone);
        let may_repeat = effect.lives == 0 || !(stone & Bits::load(&state.vacated)).is_empty();
        let hash = || self.hash_after(mv, &self.taken(stones, mv, &effect));
        let may_die = || match suicide {
            Suicide::Never => false,
            Suicide::OfChains => !(stone.neighbours() & stones.own).is_empty(),
            Suicide::Any => true,
        };
        if state.ko == Some(mv) {
            Err(Error::Ko)
        } else if effect.lives == 0 && !may_die() {
            Err(Error::Suicide)
        } else if may_repeat && self.history.forbids(rule, hash(), state.mover.opponent()) {
            Err(Error::Superko)
        } else {
            Ok(())
        }
    }

    /// The stones that leave the board after `mv`, and their colour.
    #[inline(always)]
    fn taken<const N: usize>(
        &self,
        stones: &Stones<u64, N>,
        mv: Move,
        effect: &Effect<u64, N>,
    ) -> (Bits<u64, N>, Colour) {
        if effect.lives != 0 {
            (effect.captured, self.state.mover.opponent())
        } else {
            (Bits::of(mv).spread(stones.own), self.state.mover)
        }
    }

    #[inline(always)]
    fn hash_after<const N: usize>(
        &self,
        mv: Move,
        (taken, colour): &(Bits<u64, N>, Colour),
    ) -> u64 {
        let mut hash = self.state.hash ^ key(mv, self.state.mover);
        if !taken.is_empty() {
            taken.for_each(self.state.size, |vertex| hash ^= key(vertex, *colour));
        }
        hash
    }

    #[inline(never)]
    pub(super) fn place<const N: usize>(&mut self, mv: Move) {
        let stones = self.stones::<N>();
        let effect = stones.effect(Bits::of(mv));
        let (taken, loser) = self.taken(&stones, mv, &effect);
        self.state.hash = self.hash_after(mv, &(taken, loser));
        let state = &mut self.state;
        state.stones[state.mover as usize] = (stones.own | Bits::of(mv)).stored();
        // In the encore a stone earns the point that it costs.
        state.add_prisoners(state.mover, u64::from(state.encore == Encore::Begun));
        if !taken.is_empty() {
            state.stones[loser as usize] =
                (Bits::load(&state.stones[loser as usize]) - taken).stored();
            state.vacated = (taken | Bits::load(&state.vacated)).stored();
            state.add_prisoners(loser.opponent(), taken.count());
            effect.ko.for_each(state.size, |vertex| state.ko = Some(vertex));
        }
    }

    #[inline(always)]
    pub(super) fn legal_stones<const N: usize>(&self) -> Bits<u64, N> {
        let stones = self.stones::<N>();
        let mut legal = stones.empty();
        // A vertex that has an empty neighbour and never lost a stone needs no closer look.
        let doubtful = legal - (legal.neighbours() - Bits::load(&self.state.vacated));
        doubtful.for_each(self.state.size, |mv| {
            if self.judge(&stones, mv, self.state.rule, self.suicide()).is_err() {
                legal = legal - Bits::of(mv);
            }
        });
        legal
    }
}
