//! The inner loops of the program's experiments. They are here since the program itself is not optimised.

mod device;
mod machine;
mod pretended;
mod traffic;

pub use device::on_a_free_device;
pub use machine::{
    arithmetic_rate, lone_transfer, memory_rate, transfer_in_a_run, unshared_addition,
};
pub use pretended::on_a_pretended_gpu;
pub use traffic::Traffic;
