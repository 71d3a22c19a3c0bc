//! What every scheduler must do, and then what sets each apart.

mod devices;
mod each;
mod every;
mod faults;
mod locks;
