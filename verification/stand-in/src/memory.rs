//! Memory on the device and pinned on the host, and who may touch it when.

use std::ptr::null_mut;

use crate::state::{Context, Handle, Outcome, State, driver_calls, known, put, require};

/// What memory holds before it is written, and while a copy to it is pending.
pub const POISON: u8 = 0xff;

/// A device address is the real one with this bit set, so the host cannot read through it.
const ON_DEVICE: usize = 1 << 62;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Host,
    Device,
}

/// It ends at a page that faults, so a kernel that runs past its end crashes the test.
pub struct Buffer {
    map: (usize, usize),
    len: usize,
    /// The stream that used it last, and how many of that stream's operations must be done before
    /// it is free again.
    used: Option<(Handle, u64)>,
}

impl Drop for Buffer {
    fn drop(&mut self) {
        unsafe { libc::munmap(self.map.0 as *mut _, self.map.1) };
    }
}

pub fn real(address: usize) -> *mut u8 {
    (address & !ON_DEVICE) as *mut u8
}

fn allocate(state: &mut State, side: Side, len: usize, target: *mut usize) -> Outcome {
    let context = state.current()?;
    require(len > 0, "an allocation of no bytes")?;
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let (usable, open) = (len.next_multiple_of(page), libc::PROT_READ | libc::PROT_WRITE);
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    let map = unsafe { libc::mmap(null_mut(), usable + page, libc::PROT_NONE, flags, -1, 0) };
    assert!(map != libc::MAP_FAILED && unsafe { libc::mprotect(map, usable, open) } == 0);
    unsafe { map.write_bytes(POISON, usable) };
    let address = (map as usize + usable - len.next_multiple_of(8))
        | if side == Side::Device { ON_DEVICE } else { 0 };
    context.buffers.insert(address, Buffer { map: (map as usize, usable + page), len, used: None });
    unsafe { put(target, address) }
}

fn free(state: &mut State, side: Side, address: usize) -> Outcome {
    let context = state.current()?;
    let start = context.buffer_of(side, address, 1)?;
    require(start == address, "not the start of an allocation")?;
    require(context.user_of(start).is_none(), "freed while a stream may be using it")?;
    context.buffers.remove(&start);
    Ok(())
}

impl Context {
    /// The start of the buffer that holds these bytes.
    fn buffer_of(&self, side: Side, address: usize, len: usize) -> Outcome<usize> {
        let found = self.buffers.range(..=address).next_back().filter(|&(start, buffer)| {
            address - start < buffer.len && (address & ON_DEVICE != 0) == (side == Side::Device)
        });
        let kind = if side == Side::Device {
            "device memory in this context"
        } else {
            "pinned memory, so the copy would block"
        };
        let (&start, buffer) = known(found, kind)?;
        require(len <= buffer.len - (address - start), "beyond the end of the allocation")
            .map(|()| start)
    }

    /// The stream that may still be using a buffer, as far as the host can know.
    fn user_of(&self, start: usize) -> Option<Handle> {
        let (stream, until) = self.buffers[&start].used?;
        self.streams.get(&stream).filter(|stream| stream.done < until).map(|_| stream)
    }

    /// Notes that the next operation of `stream` uses these bytes.
    pub fn claim(&mut self, stream: Handle, side: Side, address: usize, len: usize) -> Outcome {
        let until = known(self.streams.get(&stream), "stream in this context")?.issued() + 1;
        let start = self.buffer_of(side, address, len)?;
        require(
            self.user_of(start).is_none_or(|user| user == stream),
            "two streams use a buffer in no order",
        )?;
        known(self.buffers.get_mut(&start), "buffer")?.used = Some((stream, until));
        Ok(())
    }
}

driver_calls! {
    fn cuMemAlloc_v2(state, address: *mut usize, len: usize) {
        allocate(state, Side::Device, len, address)
    }

    fn cuMemHostAlloc(state, address: *mut usize, len: usize, flags: u32) {
        require(flags <= 1, "mapped or write-combined memory, which is slow to read")?;
        allocate(state, Side::Host, len, address)
    }

    fn cuMemFree_v2(state, address: usize) {
        free(state, Side::Device, address)
    }

    fn cuMemFreeHost(state, address: usize) {
        free(state, Side::Host, address)
    }
}
