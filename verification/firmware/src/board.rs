//! What a real board would do differently: printing, measuring the stack, and stopping. Here they
//! go to the emulator or debugger by semihosting.

use core::panic::PanicInfo;

use cortex_m_rt::{ExceptionFrame, STACK_PAINT_VALUE, exception};
use cortex_m_semihosting::{debug, hio};
use pleach_games::hex::Move;

/// What can be printed. `core::fmt` would take 2 KiB of flash.
pub trait Print {
    fn print(self);
}

impl Print for &str {
    fn print(self) {
        // A board with no debugger has nowhere to complain.
        let _ = hio::hstdout().and_then(|mut console| console.write_all(self.as_bytes()));
    }
}

impl Print for u32 {
    fn print(self) {
        if self >= 10 {
            (self / 10).print();
        }
        one_of("0123456789", self as usize % 10);
    }
}

impl Print for Move {
    fn print(self) {
        let Some((column, row)) = self.cell() else { return "swap".print() };
        one_of("abcdefghijklmnopqrs", column.into());
        (u32::from(row) + 1).print();
    }
}

fn one_of(characters: &str, index: usize) {
    characters.get(index..index + 1).unwrap_or("?").print();
}

/// Prints its arguments on one line.
macro_rules! say {
    ($($part:expr),*) => {{
        $($crate::board::Print::print($part);)*
        $crate::board::Print::print("\n");
    }};
}
pub(crate) use say;

/// Reports how much of the stack was ever used, and stops.
pub fn finish() -> ! {
    unsafe extern "C" {
        static _stack_end: u32;
        static _stack_start: u32;
    }
    let (bottom, top) = (&raw const _stack_end as usize, &raw const _stack_start as usize);
    // SAFETY: these addresses are aligned words of RAM, which start-up code painted.
    let painted =
        |address: &usize| unsafe { (*address as *const u32).read_volatile() } == STACK_PAINT_VALUE;
    let untouched = (bottom..top).step_by(4).take_while(painted).count() * 4;
    check(untouched > 0, "the stack overflowed");
    say!("stack ", (top - bottom - untouched) as u32);
    exit(debug::EXIT_SUCCESS)
}

/// Reports a failure, and stops.
pub fn fail(what: &str) -> ! {
    say!("failed: ", what);
    exit(debug::EXIT_FAILURE)
}

/// Fails with `otherwise` unless the condition holds.
pub fn check(holds: bool, otherwise: &str) {
    if !holds {
        fail(otherwise);
    }
}

/// Leaving the message unread keeps the libraries' messages and their formatting out of flash.
#[panic_handler]
fn panic(_: &PanicInfo) -> ! {
    fail("a library panicked")
}

#[exception]
unsafe fn HardFault(_: &ExceptionFrame) -> ! {
    fail("a hard fault")
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}
