//! Finding NVRTC's libraries, and calling one.
//!
//! cudarc loads only the first that it finds, and does not know the names of all. A machine may have
//! several, of which the newest can be too new for its driver or its GPU.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::OnceLock;

use libloading::Library;

use crate::{Compiled, Error, Version};

/// The names that the libraries have: first one that a user may have chosen, then the newest first. All
/// of CUDA 11 from 11.2 on has one name.
const NAMES: [&str; 5] = if cfg!(windows) { WINDOWS_NAMES } else { UNIX_NAMES };
const UNIX_NAMES: [&str; 5] =
    ["libnvrtc.so", "libnvrtc.so.13", "libnvrtc.so.12", "libnvrtc.so.11.2", "libnvrtc.so.11"];
const WINDOWS_NAMES: [&str; 5] =
    ["nvrtc.dll", "nvrtc64.dll", "nvrtc64_130_0.dll", "nvrtc64_120_0.dll", "nvrtc64_112_0.dll"];

type Handle = *mut c_void;

pub(crate) struct Nvrtc {
    library: Library,
    pub version: Version,
    /// Those that it compiles for, such as 80 for `sm_80`.
    pub architectures: Vec<u32>,
}

/// Calls a function of the library, whose arguments have these types. It must be in an `unsafe` block.
macro_rules! call {
    ($library:expr, $function:ident($($argument:expr => $kind:ty),*)) => {
        match $library.get::<unsafe extern "C" fn($($kind),*) -> c_int>(stringify!($function)) {
            Ok(function) => match function($($argument),*) {
                0 => Ok(()),
                code => Err(Error::Compilation(format!("{} failed with error {code}", stringify!($function)))),
            },
            Err(_) => Err(Error::NoCompiler),
        }
    };
}

/// The libraries of this machine, in the order of their names. Each is loaded when it is first reached.
pub(crate) fn all() -> impl Iterator<Item = &'static Nvrtc> {
    static FOUND: [OnceLock<Option<Nvrtc>>; NAMES.len()] = [const { OnceLock::new() }; _];
    FOUND
        .iter()
        .zip(NAMES)
        .filter_map(|(found, name)| found.get_or_init(|| Nvrtc::load(name)).as_ref())
}

impl Nvrtc {
    fn load(name: &str) -> Option<Nvrtc> {
        let (mut major, mut minor, mut count) = (0, 0, 0);
        // SAFETY: loading NVRTC runs nothing unsound. The types are those of its header, and each call gets
        // pointers to what it writes.
        unsafe {
            let library = Library::new(name).ok()?;
            call!(library, nvrtcVersion(&mut major => *mut c_int, &mut minor => *mut c_int))
                .ok()?;
            let version =
                Some(Version(major as u32, minor as u32)).filter(|&v| v >= Version::OLDEST)?;
            call!(library, nvrtcGetNumSupportedArchs(&mut count => *mut c_int)).ok()?;
            let mut architectures = vec![0u32; count as usize];
            call!(library, nvrtcGetSupportedArchs(architectures.as_mut_ptr() => *mut u32)).ok()?;
            Some(Nvrtc { library, version, architectures })
        }
    }

    pub fn compile(&self, source: &str, architecture: u32) -> Result<Compiled, Error> {
        let source = CString::new(source)
            .map_err(|_| Error::Compilation("the source holds a zero byte".into()))?;
        let target =
            CString::new(format!("--gpu-architecture=sm_{architecture}")).unwrap_or_default();
        let (options, mut handle) = ([target.as_ptr(), c"--std=c++17".as_ptr()], null_mut());
        // SAFETY: the types are those of the header, the strings end with zeros and outlive the program, and
        // no headers are given.
        unsafe {
            call!(self.library, nvrtcCreateProgram(
                &mut handle => *mut Handle,
                source.as_ptr() => *const c_char,
                c"pleach.cu".as_ptr() => *const c_char,
                0 => c_int,
                null() => *const *const c_char,
                null() => *const *const c_char
            ))?;
        }
        let program = Program { library: &self.library, handle };
        // SAFETY: the program is alive, and there are two options.
        let compiled = unsafe {
            call!(self.library, nvrtcCompileProgram(handle => Handle, 2 => c_int, options.as_ptr() => *const *const c_char))
        };
        if let Err(error) = compiled {
            let log = text(&program.output("nvrtcGetProgramLog")?);
            return Err(if log.trim().is_empty() {
                error
            } else {
                Error::Compilation(log.trim().into())
            });
        }
        Ok(Compiled {
            ptx: text(&program.output("nvrtcGetPTX")?),
            cubin: program.output("nvrtcGetCUBIN")?,
        })
    }
}

struct Program<'a> {
    library: &'a Library,
    handle: Handle,
}

impl Drop for Program<'_> {
    fn drop(&mut self) {
        // SAFETY: the program was created, and is destroyed only here.
        unsafe { call!(self.library, nvrtcDestroyProgram(&mut self.handle => *mut Handle)) }.ok();
    }
}

impl Program<'_> {
    /// One of the compiler's outputs, by the function for its bytes. Another, whose name ends in `Size`,
    /// says how many those are.
    fn output(&self, name: &str) -> Result<Vec<u8>, Error> {
        type Getter<T> = unsafe extern "C" fn(Handle, *mut T) -> c_int;
        let (failed, mut len) = (|| Error::Compilation(format!("{name} failed")), 0);
        // SAFETY: each output has two such functions, the program is alive, and the buffer has the size
        // that was asked for.
        unsafe {
            let size =
                self.library.get::<Getter<usize>>(&*format!("{name}Size")).map_err(|_| failed())?;
            let bytes = self.library.get::<Getter<u8>>(name).map_err(|_| failed())?;
            (size(self.handle, &mut len) == 0).then_some(()).ok_or_else(failed)?;
            let mut output = vec![0; len];
            (bytes(self.handle, output.as_mut_ptr()) == 0).then_some(output).ok_or_else(failed)
        }
    }
}

fn text(bytes: &[u8]) -> String {
    CStr::from_bytes_until_nul(bytes).unwrap_or_default().to_string_lossy().into()
}
