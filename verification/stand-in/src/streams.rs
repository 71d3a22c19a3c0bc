//! Streams and events. Nothing runs until the host learns that it has.

use std::collections::VecDeque;
use std::slice;
use std::sync::Arc;

use crate::emulator::Emulated;
use crate::memory::{POISON, Side, real};
use crate::state::{Failure, Handle, Outcome, State, driver_calls, known, put, require};

const NOT_READY: u32 = 600;

pub enum Operation {
    /// `seen` is what the host's bytes were when the copy was asked for.
    Upload {
        to: usize,
        from: usize,
        seen: Vec<u8>,
    },
    Download {
        to: usize,
        from: usize,
        len: usize,
    },
    Kernel {
        kernel: Arc<Emulated>,
        blocks: u32,
        threads: u32,
        arguments: Vec<usize>,
    },
}

#[derive(Default)]
pub struct Stream {
    pub waiting: VecDeque<Operation>,
    pub done: u64,
}

impl Stream {
    pub fn issued(&self) -> u64 {
        self.done + self.waiting.len() as u64
    }
}

#[derive(Default)]
pub struct Event {
    /// Its stream, and the operations before it there.
    place: Option<(Handle, u64)>,
    queries: u32,
}

pub fn stream(state: &mut State, handle: Handle) -> Outcome<&mut Stream> {
    known(state.current()?.streams.get_mut(&handle), "stream in this context")
}

fn event(state: &mut State, handle: Handle) -> Outcome<&mut Event> {
    known(state.current()?.events.get_mut(&handle), "event in this context")
}

/// Runs a stream until so many of its operations are done.
fn advance(state: &mut State, handle: Handle, until: u64) -> Outcome {
    loop {
        let stream = stream(state, handle)?;
        let Some(operation) = (stream.done < until).then(|| stream.waiting.pop_front()).flatten()
        else {
            return Ok(());
        };
        stream.done += 1;
        match operation {
            Operation::Upload { to, from, seen } => unsafe {
                require(
                    slice::from_raw_parts(real(from), seen.len()) == seen,
                    "the host changed bytes that were being copied",
                )?;
                real(to).copy_from(real(from), seen.len());
            },
            Operation::Download { to, from, len } => unsafe { real(to).copy_from(real(from), len) },
            Operation::Kernel { kernel, blocks, threads, arguments } => {
                if let Some((left, code)) = &mut state.options.crash {
                    *left = left.wrapping_sub(1);
                    state.current()?.ruined = (*left == 0).then_some(*code);
                }
                let device = state.current()?.device;
                state.count(&format!("kernel on {device}"));
                let pointers: Vec<_> = arguments.into_iter().map(real).collect();
                let trace = kernel.run(blocks, threads, &pointers, state.options.trace);
                state.trace.extend(trace.map_err(|what| Failure::Violation(what.into()))?);
                if let Some(last) = pointers.last().filter(|_| state.options.flip) {
                    unsafe { **last ^= 1 };
                }
            }
        }
    }
}

driver_calls! {
    fn cuStreamCreate(state, target: *mut Handle, flags: u32) {
        require(flags == 1, "a stream that the default stream would block")?;
        let handle = state.new_handle();
        state.current()?.streams.insert(handle, Stream::default());
        unsafe { put(target, handle) }
    }

    fn cuStreamDestroy_v2(state, handle: Handle) {
        require(stream(state, handle)?.waiting.is_empty(), "destroyed with work that nobody waited for")?;
        state.current()?.streams.remove(&handle);
        Ok(())
    }

    fn cuStreamSynchronize(state, handle: Handle) {
        advance(state, handle, u64::MAX)
    }

    fn cuEventCreate(state, target: *mut Handle, flags: u32) {
        require(flags < 4, "unknown flags")?;
        let handle = state.new_handle();
        state.current()?.events.insert(handle, Event::default());
        unsafe { put(target, handle) }
    }

    fn cuEventDestroy_v2(state, handle: Handle) {
        known(state.current()?.events.remove(&handle), "event in this context").map(drop)
    }

    fn cuEventRecord(state, handle: Handle, on: Handle) {
        let place = Some((on, stream(state, on)?.issued()));
        *event(state, handle)? = Event { place, queries: 0 };
        Ok(())
    }

    fn cuEventQuery(state, handle: Handle) {
        let late = state.options.late;
        let event = event(state, handle)?;
        // A driver calls such an event complete, which would pass for an answer.
        let (stream, until) = known(event.place, "record of the event")?;
        event.queries = event.queries.saturating_add(1);
        if event.queries <= late { Err(Failure::Code(NOT_READY)) } else { advance(state, stream, until) }
    }

    fn cuMemcpyHtoDAsync_v2(state, to: usize, from: usize, len: usize, on: Handle) {
        state.current()?.claim(on, Side::Device, to, len)?;
        state.current()?.claim(on, Side::Host, from, len)?;
        let seen = unsafe { slice::from_raw_parts(real(from), len) }.to_vec();
        stream(state, on)?.waiting.push_back(Operation::Upload { to, from, seen });
        Ok(())
    }

    fn cuMemcpyDtoHAsync_v2(state, to: usize, from: usize, len: usize, on: Handle) {
        state.current()?.claim(on, Side::Device, from, len)?;
        state.current()?.claim(on, Side::Host, to, len)?;
        unsafe { real(to).write_bytes(POISON, len) };
        stream(state, on)?.waiting.push_back(Operation::Download { to, from, len });
        Ok(())
    }
}
