//! The network of MPI. Links are non-blocking sends and receives. A gathering is two non-blocking collectives: all lengths,
//! and then all messages.
//!
//! The `mpi` crate ties a request to a scope, which cannot outlive a call, so the calls are the raw ones.

use std::ffi::c_int;
use std::marker::PhantomData;

use mpi::datatype::Equivalence;
use mpi::point_to_point::Source;
use mpi::raw::AsRaw;
use mpi::topology::{Communicator, SimpleCommunicator};
use mpi::{Threading, environment, ffi};

use super::{Links, Network};
use crate::Error;

/// A [`Network`] on a copy of the caller's communicator. Drop it before MPI is finalised.
///
/// It stays on the main thread, the only one that calls MPI. If it is dropped in a panic, in the middle of an exchange, or after
/// a [timeout](super::Cluster::set_timeout), it aborts the job: finalising would wait for ever. So report an error before you drop it.
pub struct Mpi {
    communicator: SimpleCommunicator,
    /// Boxed, since MPI holds pointers into it.
    exchange: Option<Box<Exchange>>,
    sending: Vec<Transfer>,
    receiving: Vec<Transfer>,
    has_given_up: bool,
    not_send: PhantomData<*const ()>,
}

/// A message on its way to or from a rank. MPI holds a pointer to its bytes.
struct Transfer {
    request: ffi::MPI_Request,
    rank: usize,
    bytes: Vec<u8>,
}

/// Whether a `request` that has been started, and has not ended before, has ended now.
fn has_ended(request: &mut ffi::MPI_Request) -> bool {
    let mut ended = 0;
    // SAFETY: the request is one that MPI gave, and no status is asked for.
    require(unsafe { ffi::MPI_Test(request, &mut ended, ffi::RSMPI_STATUS_IGNORE) });
    ended != 0
}

impl Transfer {
    fn new(rank: usize, mut bytes: Vec<u8>) -> Transfer {
        // An empty message needs a real address too.
        bytes.reserve(usize::from(bytes.capacity() == 0));
        // SAFETY: a constant of the library.
        Transfer { request: unsafe { ffi::RSMPI_REQUEST_NULL }, rank, bytes }
    }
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
        Ok(Mpi {
            communicator: communicator.duplicate(),
            exchange: None,
            sending: Vec::new(),
            receiving: Vec::new(),
            has_given_up: false,
            not_send: PhantomData,
        })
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
        let exchange = self.exchange.as_mut()?;
        if !has_ended(&mut exchange.request) {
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

    fn links(&mut self) -> Option<&mut dyn Links> {
        Some(self)
    }

    fn give_up(&mut self) {
        self.has_given_up = true;
    }
}

impl Links for Mpi {
    fn post(&mut self, to: usize, message: Vec<u8>) {
        let (mut transfer, byte) = (Transfer::new(to, message), u8::equivalent_datatype().as_raw());
        let Transfer { request, bytes, .. } = &mut transfer;
        let (length, communicator) =
            (bytes.len().try_into().expect(TOO_LARGE), self.communicator.as_raw());
        // SAFETY: the bytes are kept, and left alone, until the request ends.
        require(unsafe {
            ffi::MPI_Isend(
                bytes.as_ptr().cast(),
                length,
                byte,
                to as c_int,
                0,
                communicator,
                request,
            )
        });
        self.sending.push(transfer);
    }

    fn collect(&mut self, from: usize) -> Option<Vec<u8>> {
        let begun = self.receiving.iter().position(|transfer| transfer.rank == from);
        if begun.is_none() {
            let status = self.communicator.process_at_rank(from as c_int).immediate_probe()?;
            let (byte, communicator) = (u8::equivalent_datatype(), self.communicator.as_raw());
            let length = status.count(byte);
            let mut transfer = Transfer::new(from, vec![0; length as usize]);
            let (bytes, request) = (transfer.bytes.as_mut_ptr().cast(), &mut transfer.request);
            // SAFETY: there is room for `length` bytes, which are kept, and left alone, until the request ends.
            require(unsafe {
                ffi::MPI_Irecv(
                    bytes,
                    length,
                    byte.as_raw(),
                    from as c_int,
                    0,
                    communicator,
                    request,
                )
            });
            self.receiving.push(transfer);
        }
        let index = begun.unwrap_or(self.receiving.len() - 1);
        has_ended(&mut self.receiving[index].request)
            .then(|| self.receiving.swap_remove(index).bytes)
    }

    fn unsent_to(&mut self) -> Option<usize> {
        self.sending.retain_mut(|transfer| !has_ended(&mut transfer.request));
        self.sending.first().map(|transfer| transfer.rank)
    }
}

impl Drop for Mpi {
    fn drop(&mut self) {
        let is_busy = self.exchange.is_some() || self.sending.len() + self.receiving.len() > 0;
        if std::thread::panicking() || is_busy || self.has_given_up {
            self.communicator.abort(1);
        }
    }
}

const TOO_LARGE: &str = "the messages of an exchange are over 2 GiB: share fewer nodes";

/// By default MPI ends the job at an error, but the caller may have turned that off.
fn require(status: c_int) {
    assert!(status == ffi::MPI_SUCCESS as c_int, "a call of MPI failed with error {status}");
}
