//! The points that are not on the board: komi, the handicap's compensation, and prisoners.

use super::bits::with_words;
use super::board::State;
use super::{Error, Go, Rules};
use crate::Colour;

/// What two passes do under rules that count territory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Encore {
    /// They end the game.
    None,
    /// They start the encore.
    Ahead,
    /// It is under way, and they end it.
    Begun,
}

impl Go {
    /// The rules in force.
    pub fn rules(&self) -> Rules {
        self.state.rules
    }

    /// Sets the rules, and with them the [ko rule](Go::set_ko_rule). The komi stays as it is.
    pub fn set_rules(&mut self, rules: Rules) {
        self.state.rules = rules;
        self.set_ko_rule(rules.ko_rule());
    }

    /// The komi: the points that White is given for moving second.
    pub fn komi(&self) -> f32 {
        self.state.komi
    }

    /// Sets the komi: any finite number.
    pub fn set_komi(&mut self, komi: f32) -> Result<(), Error> {
        komi.is_finite().then(|| self.state.komi = komi).ok_or(Error::Komi)
    }

    /// How many stones `colour` has captured. In the encore of Japanese rules, each stone that it places counts as one more.
    pub fn prisoners(&self, colour: Colour) -> u32 {
        self.state.prisoners[colour as usize]
    }

    /// Sets how many stones `colour` has captured, to set up a position.
    pub fn set_prisoners(&mut self, colour: Colour, count: u32) {
        self.state.prisoners[colour as usize] = count;
    }

    /// Black's points less White's, by the rules in force and with every stone counted as alive.
    /// [`count`](Go::count) takes the dead ones off first.
    #[inline(never)]
    pub fn score(&self) -> f32 {
        let lead = with_words!(self.state.size, N => self.stones::<N>().lead());
        self.state.margin(lead as i32)
    }

    /// The same position, in the form in which to search it.
    ///
    /// Where territory is counted, it costs a point a move to capture a dead stone, so nobody does. A
    /// search cannot tell which stones are dead, and would take them all for alive. In this form, two
    /// passes start an encore, in which moves cost nothing, and two more end the game. Where area is
    /// counted, nothing changes.
    #[must_use]
    pub fn with_encore(mut self) -> Go {
        if self.state.encore == Encore::None {
            self.state.encore = Encore::Ahead;
        }
        self
    }
}

impl State {
    /// What is taken from Black's lead in area to give its margin.
    ///
    /// Territory is area less the stones, plus the prisoners. A capture moves stones from the one to the
    /// other, so only a move changes this number, and a playout's moves are taken to cost nothing.
    #[inline(always)]
    pub fn deduction(&self) -> f32 {
        let beside_komi = if self.rules.counts_territory() {
            let stones = |side: &[u64; _]| side.iter().map(|word| word.count_ones()).sum::<u32>();
            let [black, white] = self.stones.each_ref().map(stones).map(i64::from);
            black - white - i64::from(self.prisoners[0]) + i64::from(self.prisoners[1])
        } else {
            self.rules.compensation(self.handicap).into()
        };
        self.komi + beside_komi as f32
    }

    /// Black's margin, given the mover's lead in area.
    #[inline(always)]
    pub fn margin(&self, lead: i32) -> f32 {
        (lead * self.mover.sign()) as f32 - self.deduction()
    }

    #[inline(always)]
    pub fn add_prisoners(&mut self, captor: Colour, count: u64) {
        let prisoners = &mut self.prisoners[captor as usize];
        *prisoners = prisoners.saturating_add(count as u32);
    }

    #[inline(always)]
    pub fn pass(&mut self) {
        self.passes += 1;
        if self.passes == 2 && self.encore_is_ahead() {
            (self.passes, self.encore) = (0, Encore::Begun);
        }
    }

    /// The passes in a row that bring the end nearer, and not only the encore.
    #[inline(always)]
    pub fn passes_towards_the_end(&self) -> u8 {
        if self.passes == 1 && self.encore_is_ahead() { 0 } else { self.passes }
    }

    #[inline(always)]
    fn encore_is_ahead(&self) -> bool {
        self.encore == Encore::Ahead && self.rules.counts_territory()
    }
}
