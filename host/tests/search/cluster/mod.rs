//! Clusters whose ranks are threads. `verification/run mpi` has the real thing.

mod channels;
mod exchanges;
mod lines;
mod nested;
mod proofs;
mod runs;
