//! Starting, devices, and their primary contexts.

use std::ffi::c_char;

use crate::state::{
    CURRENT, Context, Failure, Handle, Outcome, State, driver_calls, known, put, require,
};

const NO_DEVICE: u32 = 100;

/// A device's handle is not its number, as nothing promises that.
const FIRST_DEVICE: i32 = 70;

fn number_of(state: &State, device: i32) -> Outcome<i32> {
    known(
        Some(device - FIRST_DEVICE).filter(|number| (0..state.options.devices).contains(number)),
        "device",
    )
}

fn primary(state: &State, device: i32) -> Outcome<Option<Handle>> {
    let number = number_of(state, device)?;
    Ok(state
        .contexts
        .iter()
        .find(|(_, context)| context.device == number)
        .map(|(&handle, _)| handle))
}

driver_calls! {
    fn cuDriverGetVersion(state, version: *mut i32) {
        unsafe { put(version, state.options.driver) }
    }

    fn cuInit(state, flags: u32) {
        require(flags == 0, "the flags must be 0")?;
        state.started = state.options.devices > 0;
        if state.started { Ok(()) } else { Err(Failure::Code(NO_DEVICE)) }
    }

    fn cuDeviceGetCount(state, count: *mut i32) {
        unsafe { put(count, state.options.devices) }
    }

    fn cuDeviceGet(state, device: *mut i32, number: i32) {
        number_of(state, FIRST_DEVICE + number)?;
        unsafe { put(device, FIRST_DEVICE + number) }
    }

    fn cuDeviceGetName(state, name: *mut c_char, len: i32, device: i32) {
        let text = format!("Stand-in {}\0", number_of(state, device)?);
        require(len as usize >= text.len(), "too little room for the name")?;
        text.bytes().enumerate().try_for_each(|(at, byte)| unsafe { put(name.add(at).cast(), byte) })
    }

    fn cuDeviceTotalMem_v2(state, bytes: *mut usize, device: i32) {
        number_of(state, device).and_then(|_| unsafe { put(bytes, 1 << 30) })
    }

    fn cuDeviceGetAttribute(state, value: *mut i32, attribute: u32, device: i32) {
        number_of(state, device)?;
        let architecture = state.options.architecture;
        let values = [(16, 2), (75, architecture / 10), (76, architecture % 10)];
        let (_, found) = known(values.into_iter().find(|&(each, _)| each == attribute), "attribute here")?;
        unsafe { put(value, found) }
    }

    fn cuDevicePrimaryCtxRetain(state, context: *mut Handle, device: i32) {
        let handle = primary(state, device)?.unwrap_or_else(|| state.new_handle());
        let new = || Context { device: device - FIRST_DEVICE, ..Context::default() };
        state.contexts.entry(handle).or_insert_with(new).holds += 1;
        unsafe { put(context, handle) }
    }

    fn cuDevicePrimaryCtxRelease_v2(state, device: i32) {
        let handle = known(primary(state, device)?, "retained context")?;
        let context = known(state.contexts.get_mut(&handle), "context")?;
        context.holds -= 1;
        if context.holds > 0 {
            return Ok(());
        }
        let left = context.buffers.len() + context.modules.len() + context.streams.len() + context.events.len();
        let ruined = state.contexts.remove(&handle).is_some_and(|context| context.ruined.is_some());
        require(!CURRENT.with_borrow(|stack| stack.contains(&handle)), "the context is still current")?;
        require(left == 0 || ruined, "something in the context was never freed")
    }

    fn cuCtxPushCurrent_v2(state, context: Handle) {
        known(state.contexts.get(&context), "context")?;
        CURRENT.with_borrow_mut(|stack| stack.push(context));
        Ok(())
    }

    fn cuCtxPopCurrent_v2(_state, context: *mut Handle) {
        unsafe { put(context, known(CURRENT.with_borrow_mut(Vec::pop), "current context")?) }
    }
}
