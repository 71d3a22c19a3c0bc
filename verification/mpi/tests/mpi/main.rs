//! Jobs under the real `mpirun`, on loopback.

mod failures;
mod library;
mod mpirun;
mod program;

use mpirun::{SHARED_MEMORY, TCP, ending, is_mpich, mpirun, output};
