//! All that the stand-in knows, behind one lock, and what every call goes through.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::sync::{LazyLock, Mutex, MutexGuard};

use crate::emulator::Traced;
use crate::memory::Buffer;
use crate::modules::Module;
use crate::options::Options;
use crate::streams::{Event, Stream};

pub type Code = u32;
pub type Handle = usize;

pub const INVALID_VALUE: Code = 1;

pub enum Failure {
    /// What a driver may answer to a correct program.
    Code(Code),
    Violation(String),
}

pub type Outcome<T = ()> = Result<T, Failure>;

pub fn require(holds: bool, violation: &str) -> Outcome {
    if holds { Ok(()) } else { Err(Failure::Violation(violation.into())) }
}

/// Sets what a call returns through a pointer.
pub unsafe fn put<T>(target: *mut T, value: T) -> Outcome {
    require(!target.is_null() && target.is_aligned(), "a bad pointer for a result")?;
    unsafe { target.write(value) };
    Ok(())
}

/// A device's primary context, with all that was made in it. A handle of another context is
/// therefore unknown here.
#[derive(Default)]
pub struct Context {
    pub device: i32,
    pub holds: u32,
    /// The error that every call gives once a kernel has crashed.
    pub ruined: Option<Code>,
    /// By their addresses.
    pub buffers: BTreeMap<usize, Buffer>,
    pub modules: HashMap<Handle, Module>,
    pub streams: HashMap<Handle, Stream>,
    pub events: HashMap<Handle, Event>,
}

pub struct State {
    pub options: Options,
    pub started: bool,
    pub contexts: HashMap<Handle, Context>,
    pub counts: HashMap<String, u64>,
    pub trace: Vec<Traced>,
    last_handle: Handle,
}

thread_local! {
    /// The calling thread's stack of contexts.
    pub static CURRENT: RefCell<Vec<Handle>> = const { RefCell::new(Vec::new()) };
}

pub fn state() -> MutexGuard<'static, State> {
    static STATE: LazyLock<Mutex<State>> = LazyLock::new(|| {
        Mutex::new(State {
            options: Options::read(&std::env::var("STAND_IN").unwrap_or_default()),
            started: false,
            contexts: HashMap::new(),
            counts: HashMap::new(),
            trace: Vec::new(),
            last_handle: 0,
        })
    });
    STATE.lock().expect("the stand-in has not panicked")
}

impl State {
    pub fn new_handle(&mut self) -> Handle {
        self.last_handle += 16;
        self.last_handle
    }

    pub fn count(&mut self, name: &str) {
        *self.counts.entry(name.into()).or_default() += 1;
    }

    /// The calling thread's context, if it can still be used.
    pub fn current(&mut self) -> Outcome<&mut Context> {
        let handle = CURRENT.with_borrow(|stack| stack.last().copied());
        let context =
            known(handle.and_then(|handle| self.contexts.get_mut(&handle)), "current context")?;
        context.ruined.map_or(Ok(context), |code| Err(Failure::Code(code)))
    }
}

pub fn known<T>(found: Option<T>, kind: &str) -> Outcome<T> {
    found.ok_or_else(|| Failure::Violation(format!("no such {kind}")))
}

pub fn call(name: &str, body: impl FnOnce(&mut State) -> Outcome) -> Code {
    let state = &mut *state();
    state.count(name);
    if let Some((_, left, code)) =
        state.options.fail.as_mut().filter(|(function, ..)| function == name)
    {
        *left = left.wrapping_sub(1);
        if *left == 0 {
            return *code;
        }
    }
    let may_call = state.started || ["cuInit", "cuDriverGetVersion"].contains(&name);
    match require(may_call, "called before cuInit").and_then(|()| body(state)) {
        Ok(()) => 0,
        Err(Failure::Code(code)) => code,
        Err(Failure::Violation(what)) => {
            eprintln!("violation in {name}: {what}");
            state.count("violation");
            INVALID_VALUE
        }
    }
}

/// Exports functions of the driver. Each body has the state under the name that it gives.
macro_rules! driver_calls {
    ($(fn $name:ident($state:ident $(, $argument:ident: $kind:ty)* $(,)?) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $kind),*) -> $crate::state::Code {
            $crate::state::call(stringify!($name), |$state| $body)
        }
    )*};
}
pub(crate) use driver_calls;
