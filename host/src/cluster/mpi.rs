//! Exchanges as two non-blocking collectives of MPI: all lengths, and then all messages.
//!
//! The `mpi` crate ties a request to a scope, which cannot outlive a call, so the calls are the raw ones.

use std::ffi::c_int;
use std::marker::PhantomData;

use mpi::datatype::Equivalence;
use mpi::raw::AsRaw;
use mpi::topology::{Communicator, SimpleCommunicator};
use mpi::{Threading, environment, ffi};

use super::Network;
use crate::Error;

/// A [`Network`] on a copy of the caller's communicator. Drop it before MPI is finalised.
///
/// It stays on the main thread, the only one that calls MPI. If it is dropped in a panic, or in the
/// middle of an exchange, it aborts the job: the other ranks would wait for ever.
pub struct Mpi {
    communicator: SimpleCommunicator,
    /// Boxed, since MPI holds pointers into it.
    exchange: Option<Box<Exchange>>,
    not_send: PhantomData<*const ()>,
}

struct Exchange {
    request: ffi::MPI_Request,
    message: Vec<u8>,
    length: c_int,
    lengths: Vec<c_int>,
    /// Empty until the lengths have come.
    offsets: Vec<c_int>,
    messages: Vec<u8>,
}

impl Mpi {
    /// Every rank of `communicator` must call this, on its main thread. MPI must have been started with
    /// [`Threading::Funneled`] or more.
    pub fn new(communicator: &impl Communicator) -> Result<Mpi, Error> {
        let mut is_main = 0;
        // SAFETY: MPI has been started, since there is a communicator, and any thread may ask this.
        unsafe { ffi::MPI_Is_thread_main(&mut is_main) };
        if is_main == 0 {
            return Err(Error::Mpi("only the thread that started MPI may use it"));
        } else if environment::threading_support() < Threading::Funneled {
            return Err(Error::Mpi(
                "a search has threads, so MPI must be started with MPI_THREAD_FUNNELED or more",
            ));
        }
        Ok(Mpi { communicator: communicator.duplicate(), exchange: None, not_send: PhantomData })
    }
}

impl Network for Mpi {
    fn rank(&self) -> usize {
        self.communicator.rank() as usize
    }

    fn ranks(&self) -> usize {
        self.communicator.size() as usize
    }

    fn send(&mut self, mut message: Vec<u8>) {
        assert!(self.exchange.is_none(), "an exchange is still in flight");
        // A vector with no room has the address 1, which Open MPI takes for MPI_IN_PLACE.
        message.reserve(usize::from(message.capacity() == 0));
        let (ranks, int) = (self.ranks(), c_int::equivalent_datatype().as_raw());
        let exchange = self.exchange.insert(Box::new(Exchange {
            // SAFETY: a constant of the library.
            request: unsafe { ffi::RSMPI_REQUEST_NULL },
            length: message.len().try_into().expect(TOO_LARGE),
            message,
            lengths: vec![0; ranks],
            offsets: Vec::new(),
            messages: Vec::with_capacity(1),
        }));
        let (length, lengths) =
            ((&raw const exchange.length).cast(), exchange.lengths.as_mut_ptr().cast());
        // SAFETY: there is room for each rank's length, and the box is left alone until the request ends.
        let status = unsafe {
            ffi::MPI_Iallgather(
                length,
                1,
                int,
                lengths,
                1,
                int,
                self.communicator.as_raw(),
                &mut exchange.request,
            )
        };
        require(status);
    }

    fn poll(&mut self) -> Option<Vec<Vec<u8>>> {
        let (exchange, mut ended) = (self.exchange.as_mut()?, 0);
        // SAFETY: the request is that of the last call, and no status is asked for.
        let status =
            unsafe { ffi::MPI_Test(&mut exchange.request, &mut ended, ffi::RSMPI_STATUS_IGNORE) };
        require(status);
        if ended == 0 {
            return None;
        } else if !exchange.offsets.is_empty() {
            let exchange = self.exchange.take()?;
            let mut rest = &exchange.messages[..];
            return exchange
                .lengths
                .iter()
                .map(|&length| Some(rest.split_off(..length as usize)?.to_vec()))
                .collect();
        }

        let mut end: c_int = 0;
        for &length in &exchange.lengths {
            exchange.offsets.push(end);
            end = end.checked_add(length).filter(|_| length >= 0).expect(TOO_LARGE);
        }
        exchange.messages.resize(end as usize, 0);
        let byte = u8::equivalent_datatype().as_raw();
        // SAFETY: each rank's part lies within `messages`, and the box is left alone until the request ends.
        require(unsafe {
            ffi::MPI_Iallgatherv(
                exchange.message.as_ptr().cast(),
                exchange.length,
                byte,
                exchange.messages.as_mut_ptr().cast(),
                exchange.lengths.as_ptr(),
                exchange.offsets.as_ptr(),
                byte,
                self.communicator.as_raw(),
                &mut exchange.request,
            )
        });
        self.poll()
    }
}

impl Drop for Mpi {
    fn drop(&mut self) {
        if std::thread::panicking() || self.exchange.is_some() {
            self.communicator.abort(1);
        }
    }
}

const TOO_LARGE: &str = "the messages of an exchange are over 2 GiB: share fewer nodes";

/// By default MPI ends the job at an error, but the caller may have turned that off.
fn require(status: c_int) {
    assert!(status == ffi::MPI_SUCCESS as c_int, "a call of MPI failed with error {status}");
}
