//! A position, and the rules.

use pleach_core::{Game, RewardRange, Turn};

use super::bits::{Bits, WORDS, with_words};
use super::history::{History, key};
use super::stones::{Effect, Stones};
use super::{Error, KoRule, MAX_SIZE, MIN_SIZE, Move, heavy};
use crate::Colour;
use crate::colour::rewards_by_margin;
use crate::tuned::light_playouts;

/// A position of Go, with the last 512 before it. The winner's reward is 1, the loser's 0, and a
/// draw gives each a half.
///
/// Its playouts are uniformly random among the moves that fill no own eye, and run on the widest
/// SIMD lanes present. They keep to simple ko, and are scored after at most three moves a vertex. Its
/// [heavy](crate::TunedPlayouts::HEAVY) ones also capture, escape and answer in good shape.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Go {
    pub(super) state: State,
    history: History,
}

/// All of a position but its history.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct State {
    /// A bitboard for each colour.
    pub stones: [[u64; WORDS]; 2],
    /// The vertices that have lost a stone. Only a move on one of them can repeat a position.
    vacated: [u64; WORDS],
    hash: u64,
    pub komi: f32,
    /// The vertex that simple ko forbids to the mover.
    pub ko: Option<Move>,
    rule: KoRule,
    pub size: u8,
    pub mover: Colour,
    /// The passes in a row that led here.
    pub passes: u8,
    /// The latest move, or a pass if it is not known.
    pub last: Move,
}

impl Clone for Go {
    fn clone(&self) -> Go {
        Go { state: self.state, history: self.history.clone() }
    }

    #[inline(always)]
    fn clone_from(&mut self, source: &Go) {
        self.state = source.state;
        self.history.clone_from(&source.history);
    }
}

impl Go {
    /// An empty board of 2x2 to 19x19, with Black to move, a komi of 7.5 and positional superko.
    pub fn new(size: usize) -> Result<Go, Error> {
        if !(MIN_SIZE..=MAX_SIZE).contains(&size) {
            return Err(Error::Size(size));
        }
        let state = State {
            stones: [[0; WORDS]; 2],
            vacated: [0; WORDS],
            hash: 0,
            komi: 7.5,
            ko: None,
            rule: KoRule::default(),
            size: size as u8,
            mover: Colour::Black,
            passes: 0,
            last: Move::PASS,
        };
        Ok(Go { state, history: History::new(0, Colour::Black) })
    }

    /// The side of the board.
    pub fn size(&self) -> usize {
        self.state.size.into()
    }

    /// The points that White is given.
    pub fn komi(&self) -> f32 {
        self.state.komi
    }

    /// Sets the points that White is given: any finite number.
    pub fn set_komi(&mut self, komi: f32) -> Result<(), Error> {
        komi.is_finite().then(|| self.state.komi = komi).ok_or(Error::Komi)
    }

    /// Sets the rule for the moves to come. Earlier positions count, whatever their rule was.
    pub fn set_ko_rule(&mut self, rule: KoRule) {
        self.state.rule = rule;
    }

    /// Whose turn it is, or would be if the game were not over.
    pub fn to_move(&self) -> Colour {
        self.state.mover
    }

    /// Gives the turn to `colour`, to set up a position or to let one side move twice.
    pub fn set_to_move(&mut self, colour: Colour) {
        if colour != self.state.mover {
            (self.state.mover, self.state.ko, self.state.last) = (colour, None, Move::PASS);
            self.history.amend(self.state.hash, colour);
        }
    }

    /// Whether the last move was a pass, so that another ends the game.
    pub fn follows_a_pass(&self) -> bool {
        self.state.passes > 0
    }

    /// Lets the game go on after two passes. One more pass ends it again.
    pub fn resume(&mut self) {
        self.state.passes = self.state.passes.min(1);
    }

    /// Goes on as if the last move had not been a pass, so that it takes two more to end the game.
    pub fn forget_passes(&mut self) {
        self.state.passes = 0;
    }

    /// The Zobrist hash of the stones.
    pub fn hash(&self) -> u64 {
        self.state.hash
    }

    /// The stone on a vertex, counted from 0 at the bottom left; `None` if it is empty or off the board.
    pub fn stone(&self, column: u8, row: u8) -> Option<Colour> {
        let vertex = Move::at(column, row);
        self.check_on_board(vertex).ok()?;
        let bit = with_words!(self.state.size, N => Bits::<u64, N>::of(vertex).stored());
        let has = |colour: &Colour| {
            self.state.stones[*colour as usize].iter().zip(bit).any(|(a, b)| a & b != 0)
        };
        [Colour::Black, Colour::White].into_iter().find(has)
    }

    /// Puts a stone on a vertex or clears it, to set up a position. Nothing is captured.
    pub fn set_stone(&mut self, vertex: Move, stone: Option<Colour>) -> Result<(), Error> {
        self.check_on_board(vertex)?;
        let (old, state) = (self.stone(vertex.column, vertex.row), &mut self.state);
        let bit = with_words!(state.size, N => Bits::<u64, N>::of(vertex).stored());
        for colour in old.into_iter().chain(stone) {
            state.hash ^= key(vertex, colour);
            state.stones[colour as usize].iter_mut().zip(bit).for_each(|(word, bit)| *word ^= bit);
        }
        if old.is_some() {
            state.vacated.iter_mut().zip(bit).for_each(|(word, bit)| *word |= bit);
        }
        (state.ko, state.passes, state.last) = (None, 0, Move::PASS);
        self.history.amend(state.hash, state.mover);
        Ok(())
    }

    /// Black's area less White's and the komi, with every stone counted as alive.
    pub fn score(&self) -> f32 {
        let lead = with_words!(self.state.size, N => self.stones::<N>().lead());
        self.state.margin(lead as i32)
    }

    /// Plays `mv` if it is legal, and otherwise says why not.
    pub fn try_play(&mut self, mv: Move) -> Result<(), Error> {
        if self.turn() == Turn::Over {
            return Err(Error::GameOver);
        } else if mv != Move::PASS {
            self.check_on_board(mv)?;
            self.stone(mv.column, mv.row).map_or(Ok(()), |colour| Err(Error::Occupied(colour)))?;
            with_words!(self.state.size, N => self.judge(&self.stones::<N>(), mv))?;
        }
        self.play(mv);
        Ok(())
    }

    pub(super) fn check_on_board(&self, vertex: Move) -> Result<(), Error> {
        let within = vertex.column.max(vertex.row) < self.state.size;
        within.then_some(()).ok_or(Error::OffBoard { size: self.size() })
    }

    #[inline(always)]
    pub(super) fn stones<const N: usize>(&self) -> Stones<u64, N> {
        let State { stones, mover, size, .. } = &self.state;
        let [own, opposing] =
            [*mover, mover.opponent()].map(|side| Bits::load(&stones[side as usize]));
        Stones { board: Bits::board(*size), own, opposing }
    }

    /// Whether a stone on the empty vertex `mv` is legal.
    fn judge<const N: usize>(&self, stones: &Stones<u64, N>, mv: Move) -> Result<(), Error> {
        let (state, effect) = (&self.state, stones.effect(Bits::of(mv)));
        let may_repeat = !(Bits::<u64, N>::of(mv) & Bits::load(&state.vacated)).is_empty();
        if state.ko == Some(mv) {
            Err(Error::Ko)
        } else if effect.suicide != 0 {
            Err(Error::Suicide)
        } else if may_repeat
            && self.history.forbids(
                state.rule,
                self.hash_after(mv, &effect),
                state.mover.opponent(),
            )
        {
            Err(Error::Superko)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn hash_after<const N: usize>(&self, mv: Move, effect: &Effect<u64, N>) -> u64 {
        let State { mover, size, .. } = self.state;
        let mut hash = self.state.hash ^ key(mv, mover);
        if !effect.captured.is_empty() {
            effect.captured.for_each(size, |vertex| hash ^= key(vertex, mover.opponent()));
        }
        hash
    }

    fn place<const N: usize>(&mut self, mv: Move) {
        let stones = self.stones::<N>();
        let effect = stones.effect(Bits::of(mv));
        self.state.hash = self.hash_after(mv, &effect);
        let state = &mut self.state;
        state.stones[state.mover as usize] = (stones.own | Bits::of(mv)).stored();
        if !effect.captured.is_empty() {
            state.stones[state.mover.opponent() as usize] =
                (stones.opposing - effect.captured).stored();
            state.vacated = (effect.captured | Bits::load(&state.vacated)).stored();
            effect.ko.for_each(state.size, |vertex| state.ko = Some(vertex));
        }
    }

    #[inline(always)]
    fn legal_stones<const N: usize>(&self) -> Bits<u64, N> {
        let stones = self.stones::<N>();
        let mut legal = stones.empty();
        // A vertex that has an empty neighbour and never lost a stone needs no closer look.
        let doubtful = legal - (legal.neighbours() - Bits::load(&self.state.vacated));
        doubtful.for_each(self.state.size, |mv| {
            if self.judge(&stones, mv).is_err() {
                legal = legal - Bits::of(mv);
            }
        });
        legal
    }
}

impl State {
    /// The number of a vertex. One is left out after each row, as on the heavy playouts' board.
    #[inline(always)]
    pub fn number(&self, vertex: Move) -> usize {
        usize::from(vertex.row) * usize::from(self.size + 1) + usize::from(vertex.column)
    }

    /// Black's margin, given the mover's lead in area.
    #[inline(always)]
    pub fn margin(&self, lead: i32) -> f32 {
        (lead * self.mover.sign()) as f32 - self.komi
    }
}

impl Game for Go {
    type Move = Move;
    type Rewards = [f32; 2];

    #[inline(always)]
    fn turn(&self) -> Turn {
        if self.state.passes >= 2 { Turn::Over } else { Turn::Player(self.state.mover as u8) }
    }

    fn legal_moves(&self, mut each: impl FnMut(Move)) {
        with_words!(self.state.size, N => self.legal_stones::<N>().for_each(self.state.size, &mut each));
        each(Move::PASS);
    }

    #[inline]
    fn play(&mut self, mv: Move) {
        (self.state.ko, self.state.last) = (None, mv);
        if mv == Move::PASS {
            self.state.passes += 1;
        } else {
            self.state.passes = 0;
            with_words!(self.state.size, N => self.place::<N>(mv));
        }
        self.state.mover = self.state.mover.opponent();
        self.history.push(self.state.hash, self.state.mover);
    }

    fn rewards(&self) -> [f32; 2] {
        rewards_by_margin(self.score())
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(1)
    }

    #[inline]
    fn priors(&self) -> impl FnMut(Move) -> f32 {
        let (weights, pass) = heavy::priors(self);
        move |mv| self.move_number(mv).map_or(pass, |number| weights[number])
    }

    #[inline(always)]
    fn move_numbers(&self) -> usize {
        self.size() * (self.size() + 1)
    }

    #[inline(always)]
    fn move_number(&self, mv: Move) -> Option<usize> {
        mv.cell().map(|_| self.state.number(mv))
    }

    light_playouts!();
}
