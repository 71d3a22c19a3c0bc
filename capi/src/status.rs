//! Errors as codes with messages, and the boundary that no panic crosses.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pleach_core::TreeError;

/// What a call came to. More kinds of failure may be added.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum PleachStatus {
    /// It succeeded.
    Ok = 0,
    /// A pointer or a callback that is needed is null.
    Null = 1,
    /// A pointer is not aligned for what it points to.
    Misaligned = 2,
    /// A buffer, or the tree's memory, is too small.
    TooSmall = 3,
    /// A number, a move or an option is not one that is allowed.
    BadArgument = 4,
    /// The game broke its contract, or a reward is NaN or missing. The tree's counts are still true.
    BadGame = 5,
    /// The tree is being searched, or has a batch that is not freed.
    Busy = 6,
    /// The system refused memory.
    OutOfMemory = 7,
    /// No player is to move: the game is over, or chance comes next.
    NoMove = 8,
    /// A bug in Pleach.
    Internal = 9,
}

pub(crate) struct Failure(PleachStatus, String);

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl PleachStatus {
    pub(crate) fn because(self, cause: impl Display) -> Failure {
        Failure(self, cause.to_string())
    }

    /// Fails with this status unless `holds`.
    pub(crate) fn unless(self, holds: bool, cause: impl Display) -> Outcome {
        if holds { Ok(()) } else { Err(self.because(cause)) }
    }
}

impl Failure {
    /// Ends the call from within a method of the game, which has no way to return an error. Nothing is printed.
    pub fn raise(self) -> ! {
        resume_unwind(Box::new(self))
    }
}

impl From<TreeError> for Failure {
    fn from(error: TreeError) -> Failure {
        let status = match error {
            TreeError::PoolTooSmall { .. } => PleachStatus::TooSmall,
            TreeError::NoScratch => PleachStatus::OutOfMemory,
            TreeError::NoMoves
            | TreeError::ChangingMoves
            | TreeError::ChanceWeights
            | TreeError::RewardNotANumber => PleachStatus::BadGame,
            _ => PleachStatus::BadArgument,
        };
        status.because(error)
    }
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Runs `work`, and makes a failure of any panic.
pub(crate) fn caught<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        Err(match panic.downcast::<Failure>() {
            Ok(failure) => *failure,
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
                PleachStatus::Internal.because(format_args!("a bug in Pleach: {text}"))
            }
        })
    })
}

/// What surrounds the work of every function.
pub(crate) fn boundary(work: impl FnOnce() -> Outcome) -> PleachStatus {
    let Err(Failure(status, text)) = caught(work) else { return PleachStatus::Ok };
    // A thread that is ending may have no place for it.
    MESSAGE.try_with(|message| message.replace(CString::new(text).unwrap_or_default())).ok();
    status
}

/// Why this thread's last failed call failed; empty if none has. It lasts until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn pleach_last_error() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[test]
fn a_panic_becomes_a_status_and_a_message() {
    for work in [|| panic!("at {}", std::hint::black_box(7)), || panic!("at 7")] {
        assert_eq!(boundary(work), PleachStatus::Internal);
        assert_eq!(MESSAGE.take().to_str(), Ok("a bug in Pleach: at 7"));
    }
}
