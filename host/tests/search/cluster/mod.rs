//! Clusters whose ranks are threads. `verification/run mpi` has the real thing.

mod channels;
mod proofs;
mod runs;
