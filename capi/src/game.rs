//! A table of callbacks as a [`Game`].

use std::cell::Cell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::Arc;

use pleach_core::{Game, MAX_MOVES, RewardRange, Rng, TreeError, Turn, random_playout};

use crate::status::Outcome;
use crate::{PleachStatus, pointers};

/// What `turn` returns when the game has ended.
pub const PLEACH_OVER: i32 = -1;
/// What `turn` returns when one of the legal moves happens at random.
pub const PLEACH_CHANCE: i32 = -2;
/// The most players.
pub const PLEACH_MAX_PLAYERS: usize = 8;

/// The rules of a game. Zero all of it, and then set the fields that you need.
///
/// A state is plain bytes: the library copies it with memcpy, to addresses aligned to 16. The same moves
/// from the same state must give the same state. Callbacks run on every thread that searches, at once.
/// They must return: neither throw nor longjmp. They must not call the library.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct PleachGame {
    /// sizeof(PleachGame).
    pub size: usize,
    /// The bytes of a state: 1 to 2^20.
    pub state_size: usize,
    /// 1 to PLEACH_MAX_PLAYERS. Any of them may move at any time.
    pub players: u32,
    /// The most legal moves of any state: 1 to 65,535.
    pub max_moves: u32,
    /// The least reward; smaller ones count as this.
    pub min_reward: f32,
    /// The greatest reward; greater ones count as this.
    pub max_reward: f32,
    /// The moves after which a random playout is cut short, so that cycles end. 0 is 10,000.
    pub playout_limit: u32,
    /// Passed to every callback. It must last as long as the tree.
    pub context: *mut c_void,
    /// The player to move, from 0; or PLEACH_CHANCE, or PLEACH_OVER.
    pub turn: Option<unsafe extern "C" fn(state: *const c_void, context: *mut c_void) -> i32>,
    /// Writes the legal moves, in an order that depends only on the state, and returns how many: 1 to
    /// max_moves. It is not asked once the game is over.
    pub legal_moves: Option<
        unsafe extern "C" fn(state: *const c_void, moves: *mut u32, context: *mut c_void) -> usize,
    >,
    /// Plays a legal move.
    pub play: Option<unsafe extern "C" fn(state: *mut c_void, played: u32, context: *mut c_void)>,
    /// Writes a reward for each player. The game is over, or a playout was cut short and an estimate will do.
    pub rewards:
        Option<unsafe extern "C" fn(state: *const c_void, rewards: *mut f32, context: *mut c_void)>,
    /// How likely an outcome of chance is, relative to the others. If null, all are alike.
    pub chance_weight: Option<
        unsafe extern "C" fn(state: *const c_void, outcome: u32, context: *mut c_void) -> f32,
    >,
    /// Estimates a state whose game is not over, by a playout from this random seed or in any other way, and
    /// writes a reward for each player. It may change the state. If null, playouts are uniformly random.
    pub playout: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            seed: u64,
            rewards: *mut f32,
            context: *mut c_void,
        ),
    >,
}

// SAFETY: the caller promises that the callbacks and their context can be used on any threads.
unsafe impl Send for PleachGame {}
// SAFETY: likewise.
unsafe impl Sync for PleachGame {}

impl PleachGame {
    pub(crate) fn check(&self) -> Outcome {
        let within = |value: usize, most: usize, name, allowed| {
            TreeError::require((1..=most).contains(&value), name, allowed, value as f64)
        };
        within(self.state_size, 1 << 20, "state_size", "1 to 2^20")?;
        within(self.players as usize, PLEACH_MAX_PLAYERS, "players", "1 to 8")?;
        within(self.max_moves as usize, MAX_MOVES, "max_moves", "1 to 65535")?;
        let needed = [
            (self.turn.is_some(), "turn"),
            (self.legal_moves.is_some(), "legal_moves"),
            (self.play.is_some(), "play"),
            (self.rewards.is_some(), "rewards"),
        ];
        needed.into_iter().try_for_each(|(present, name)| {
            PleachStatus::Null.unless(present, format_args!("the game's {name} is null"))
        })
    }
}

const CHECKED: &str = "the table has this callback";

#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Chunk([MaybeUninit<u8>; 16]);

/// A state of a checked game that has at most `SEATS` players.
pub(crate) struct State<const SEATS: usize> {
    pub game: Arc<PleachGame>,
    chunks: Vec<Chunk>,
}

impl<const SEATS: usize> State<SEATS> {
    /// # Safety
    ///
    /// Unless `state` is null, it is a state of `game`, whose callbacks keep their contracts.
    pub unsafe fn copy(game: Arc<PleachGame>, state: *const c_void) -> Outcome<Self> {
        pointers::check(state.cast::<u8>(), "state")?;
        let mut chunks = vec![Chunk([MaybeUninit::zeroed(); 16]); game.state_size.div_ceil(16)];
        // SAFETY: both have that many bytes.
        unsafe { state.cast::<u8>().copy_to(chunks.as_mut_ptr().cast(), game.state_size) };
        Ok(State { game, chunks })
    }

    pub fn as_ptr(&self) -> *const c_void {
        self.chunks.as_ptr().cast()
    }

    /// What `write` gives the players, which is NaN unless it does. The empty seats get the least reward.
    pub fn seated(game: &PleachGame, write: impl FnOnce(&mut [f32])) -> [f32; SEATS] {
        let mut rewards = [game.min_reward; SEATS];
        let players = &mut rewards[..game.players as usize];
        players.fill(f32::NAN);
        write(players);
        rewards
    }
}

impl<const SEATS: usize> Clone for State<SEATS> {
    fn clone(&self) -> Self {
        State { game: self.game.clone(), chunks: self.chunks.clone() }
    }

    /// The search copies only within one game, and this way allocates nothing.
    fn clone_from(&mut self, source: &Self) {
        self.chunks.copy_from_slice(&source.chunks);
    }
}

thread_local! {
    static MOVES: Cell<Vec<u32>> = const { Cell::new(Vec::new()) };
}

impl<const SEATS: usize> Game for State<SEATS> {
    type Move = u32;
    type Rewards = [f32; SEATS];

    fn turn(&self) -> Turn {
        let PleachGame { turn, players, context, .. } = *self.game;
        // SAFETY: as `copy` was promised.
        match unsafe { turn.expect(CHECKED)(self.as_ptr(), context) } {
            PLEACH_OVER => Turn::Over,
            PLEACH_CHANCE => Turn::Chance,
            player if (0..players as i32).contains(&player) => Turn::Player(player as u8),
            other => PleachStatus::BadGame
                .because(format_args!(
                    "turn returned {other}, but the players are 0 to {}",
                    players - 1
                ))
                .raise(),
        }
    }

    fn legal_moves(&self, each: impl FnMut(u32)) {
        let PleachGame { legal_moves, max_moves, context, .. } = *self.game;
        let mut moves = MOVES.take();
        moves.resize(moves.len().max(max_moves as usize), 0);
        // SAFETY: as `copy` was promised, and there is room for the most moves.
        let count =
            unsafe { legal_moves.expect(CHECKED)(self.as_ptr(), moves.as_mut_ptr(), context) };
        if !(1..=max_moves as usize).contains(&count) {
            let cause =
                format_args!("legal_moves must return 1 to max_moves, {max_moves}, not {count}");
            PleachStatus::BadGame.because(cause).raise();
        }
        moves[..count].iter().copied().for_each(each);
        MOVES.set(moves);
    }

    fn play(&mut self, mv: u32) {
        // SAFETY: as `copy` was promised.
        unsafe {
            self.game.play.expect(CHECKED)(self.chunks.as_mut_ptr().cast(), mv, self.game.context)
        }
    }

    fn rewards(&self) -> [f32; SEATS] {
        let (game, callback) = (&*self.game, self.game.rewards.expect(CHECKED));
        // SAFETY: as `copy` was promised, and there is a reward for each player.
        Self::seated(game, |rewards| unsafe {
            callback(self.as_ptr(), rewards.as_mut_ptr(), game.context)
        })
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(self.game.min_reward, self.game.max_reward)
    }

    fn chance_weight(&self, outcome: u32) -> f32 {
        // SAFETY: as `copy` was promised.
        self.game
            .chance_weight
            .map_or(1.0, |weight| unsafe { weight(self.as_ptr(), outcome, self.game.context) })
    }

    fn playout_limit(&self) -> u32 {
        if self.game.playout_limit == 0 { 10_000 } else { self.game.playout_limit }
    }

    fn playout(&mut self, rng: &mut impl Rng) -> [f32; SEATS] {
        let Some(playout) = self.game.playout.filter(|_| self.turn() != Turn::Over) else {
            return random_playout(self, rng);
        };
        let (game, state, seed) = (&*self.game, self.chunks.as_mut_ptr().cast(), rng.next_u64());
        // SAFETY: as `copy` was promised, and there is a reward for each player.
        Self::seated(game, |rewards| unsafe {
            playout(state, seed, rewards.as_mut_ptr(), game.context)
        })
    }
}
