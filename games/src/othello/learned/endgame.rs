//! The exact search of the last few moves. It answers only yes or no: can the mover end with a lead of at least a target?

use pleach_core::InstructionSet;

use super::{Discs, Ranked, squares};
use crate::keys::key_of;
use crate::lanes::dispatch_plain;
use crate::memo::{Finding, Memo};
use crate::othello::corners::CORNERS;

/// With so many empty squares, an answer is worth a place in the memo.
const REMEMBERED: u32 = 9;

/// Whether the mover can end with a lead of at least `target`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Question {
    pub discs: Discs,
    pub target: i32,
}

impl Question {
    /// The opponent's question once there are these `discs`. If its answer is no, this one's is yes.
    #[inline(always)]
    pub fn next(self, discs: Discs) -> Question {
        Question { discs, target: 1 - self.target }
    }

    #[inline(always)]
    pub fn key(self) -> u64 {
        key_of([self.discs.own, self.discs.opposing, self.target as u64])
    }
}

pub(super) struct Endgame<'a> {
    pub memo: Memo<'a>,
    pub limit: InstructionSet,
    /// The positions searched so far, but for those of the last four moves.
    pub nodes: u64,
}

impl Endgame<'_> {
    #[inline(never)]
    pub fn answer(&mut self, question: Question) -> bool {
        let mut answer = false;
        dispatch_plain(
            self.limit,
            #[inline(always)]
            || answer = self.answer_here(question),
        );
        answer
    }

    #[inline(always)]
    fn answer_here(&mut self, question: Question) -> bool {
        let (discs, empty) = (question.discs, question.discs.empty());
        let (left, odd) = (empty.count_ones(), odd_quarters(empty));
        self.nodes += 1;
        if left == 5 {
            return last_five(question, odd);
        }
        let moves = discs.moves();
        if moves == 0 && discs.passed().moves() == 0 {
            return discs.final_lead() >= question.target;
        } else if moves == 0 {
            return !self.answer(question.next(discs.passed()));
        }
        let (key, before) = ((left >= REMEMBERED).then(|| question.key()), self.nodes);
        if let Some(answer) = key.and_then(|key| self.memo.answer(key)) {
            return answer;
        }
        // The move that leaves the fewest answers is the quickest to settle, and often the best.
        let (mut ranked, mut turned) = (Ranked::new(), [0; 64]);
        for square in squares(moves) {
            turned[square as usize % 64] = discs.turned(square);
            let after = discs.with(square, turned[square as usize % 64]);
            let answers = after.moves();
            let answers = answers.count_ones() + (answers & CORNERS).count_ones();
            let openings = (beside(after.opposing) & after.empty()).count_ones();
            let bonus = (odd >> square & 1) as i32 * 2 + (CORNERS >> square & 1) as i32 * 3;
            ranked.push(square, bonus - 4 * answers as i32 - openings as i32);
        }
        let mut answer = false;
        while !answer && let Some(square) = ranked.pop() {
            answer = !self.answer(question.next(discs.with(square, turned[square as usize % 64])));
        }
        if let Some(key) = key {
            self.memo.note(key, Finding::of(answer), self.nodes - before);
        }
        answer
    }
}

/// The quarter of the board that each square is in.
#[inline(always)]
fn quarter(square: u32) -> u64 {
    0x0f0f_0f0f << (square & 36)
}

/// The quarters with an odd number of `empty` squares. Whoever starts in one tends to have the last move there.
#[inline(always)]
fn odd_quarters(empty: u64) -> u64 {
    let odd = |square| quarter(square) * u64::from((empty & quarter(square)).count_ones() & 1);
    odd(0) | odd(4) | odd(32) | odd(36)
}

/// The squares next to the `discs`, and some of their own.
#[inline(always)]
fn beside(discs: u64) -> u64 {
    let row = discs | (discs & 0x7f7f_7f7f_7f7f_7f7f) << 1 | (discs & 0xfefe_fefe_fefe_fefe) >> 1;
    row | row << 8 | row >> 8
}

#[inline(always)]
fn last_five(question: Question, odd: u64) -> bool {
    macro_rules! before {
        ($later:expr) => {
            #[inline(always)]
            |question, odd| by_trying(question, odd, $later)
        };
    }
    by_trying(question, odd, before!(before!(before!(last_one))))
}

/// With so few empty squares, it is quicker to try each than to find the moves. `later` answers once one is filled.
#[inline(always)]
fn by_trying(mut question: Question, odd: u64, later: impl Fn(Question, u64) -> bool) -> bool {
    let mut has_passed = false;
    loop {
        let (discs, mut has_moved) = (question.discs, false);
        let mut left = discs.empty() & beside(discs.opposing);
        while left != 0 {
            let square = if left & odd != 0 { left & odd } else { left }.trailing_zeros();
            left ^= 1 << square;
            let turned = discs.turned(square);
            if turned != 0 {
                if !later(question.next(discs.with(square, turned)), odd ^ quarter(square)) {
                    return !has_passed;
                }
                has_moved = true;
            }
        }
        if has_moved {
            return has_passed;
        } else if has_passed {
            return discs.final_lead() < question.target;
        }
        (question, has_passed) = (question.next(discs.passed()), true);
    }
}

#[inline(always)]
fn last_one(Question { discs, target }: Question, _: u64) -> bool {
    let (square, lead) =
        (discs.empty().trailing_zeros() % 64, 2 * discs.own.count_ones() as i32 - 63);
    let gain = |discs: Discs| 2 * discs.turned(square).count_ones() as i32 + 1;
    match gain(discs) {
        1 if lead + 1 < target => false,
        1 => match gain(discs.passed()) {
            1 => lead + lead.signum() >= target,
            loss => lead - loss >= target,
        },
        gain => lead + gain >= target,
    }
}
