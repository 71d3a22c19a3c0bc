//! Compiling CUDA source with NVRTC.

use std::ffi::{CStr, CString, c_char};
use std::fmt;
use std::sync::OnceLock;

use cudarc::nvrtc::result;
use cudarc::nvrtc::sys::{self, nvrtcProgram, nvrtcResult};

use crate::Error;

/// A version of CUDA: its major number and its minor one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub u32, pub u32);

impl Version {
    /// The first that has every call that this crate makes.
    pub(crate) const OLDEST: Version = Version(11, 2);
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

/// A compiled kernel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// Its portable assembly.
    pub ptx: String,
    /// Its machine code.
    pub cubin: Vec<u8>,
}

/// The NVRTC of this machine.
pub(crate) struct Compiler {
    version: Version,
    /// Those that it compiles for, such as 80 for `sm_80`.
    architectures: Vec<u32>,
}

/// The form in which a kernel goes to the driver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    /// Machine code, which any driver of the same major version loads.
    Native(u32),
    /// PTX for an earlier architecture, for a GPU that is newer than NVRTC.
    Portable(u32),
}

impl Compiler {
    pub fn find() -> Result<&'static Compiler, Error> {
        static FOUND: OnceLock<Option<Compiler>> = OnceLock::new();
        // SAFETY: loading NVRTC runs nothing unsound. Each call gets pointers to what it writes, and
        // is made only once the library, and a version that has it, are known to be there.
        let load = || unsafe {
            let (mut major, mut minor, mut count) = (0, 0, 0);
            sys::is_culib_present()
                .then(|| sys::nvrtcVersion(&mut major, &mut minor).result().ok())??;
            let version = Some(Version(major as u32, minor as u32))
                .filter(|&version| version >= Version::OLDEST)?;
            sys::nvrtcGetNumSupportedArchs(&mut count).result().ok()?;
            let mut architectures = vec![0u32; count as usize];
            sys::nvrtcGetSupportedArchs(architectures.as_mut_ptr().cast()).result().ok()?;
            Some(Compiler { version, architectures })
        };
        FOUND.get_or_init(load).as_ref().ok_or(Error::NoCompiler)
    }

    pub fn target(&self, architecture: u32, driver: Version) -> Result<Target, Error> {
        let nearest = self.architectures.iter().copied().filter(|&each| each <= architecture).max();
        let (target, needed) = match nearest {
            None => return Err(Error::OldGpu { architecture, compiler: self.version }),
            Some(same) if same == architecture => {
                (Target::Native(same), Version(self.version.0, 0))
            }
            Some(earlier) => (Target::Portable(earlier), self.version),
        };
        if driver < needed { Err(Error::OldDriver { driver, needed }) } else { Ok(target) }
    }
}

impl Target {
    /// What `cuModuleLoadData` takes.
    pub fn image(self, source: &str) -> Result<Vec<u8>, Error> {
        match self {
            Target::Native(architecture) => Ok(compile(source, architecture)?.cubin),
            Target::Portable(architecture) => {
                Ok((compile(source, architecture)?.ptx + "\0").into_bytes())
            }
        }
    }
}

struct Program(nvrtcProgram);

impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: the program was created, and is destroyed only here.
        unsafe { result::destroy_program(self.0) }.ok();
    }
}

impl Program {
    /// One of the compiler's outputs, by the calls for its size and for its bytes.
    fn output(
        &self,
        size: unsafe fn(nvrtcProgram, *mut usize) -> nvrtcResult,
        bytes: unsafe fn(nvrtcProgram, *mut c_char) -> nvrtcResult,
    ) -> Result<Vec<u8>, Error> {
        let mut len = 0;
        // SAFETY: the program is alive, and the buffer has the size that was asked for.
        unsafe {
            size(self.0, &mut len).result().map_err(failure)?;
            let mut output = vec![0u8; len];
            bytes(self.0, output.as_mut_ptr().cast()).result().map_err(failure)?;
            Ok(output)
        }
    }
}

fn failure(error: result::NvrtcError) -> Error {
    Error::Compilation(format!("{:?}", error.0))
}

fn text(bytes: &[u8]) -> String {
    CStr::from_bytes_until_nul(bytes).unwrap_or_default().to_string_lossy().into()
}

/// Compiles a [whole source](crate::whole_source) for an architecture, such as 80 for `sm_80`. It
/// needs NVRTC, and neither a driver nor a GPU.
pub fn compile(source: &str, architecture: u32) -> Result<Compiled, Error> {
    Compiler::find()?;
    let source = CString::new(source)
        .map_err(|_| Error::Compilation("the source holds a zero byte".into()))?;
    let program = Program(result::create_program(&source, Some(c"pleach.cu")).map_err(failure)?);
    let options = [format!("--gpu-architecture=sm_{architecture}"), "--std=c++17".into()];
    // SAFETY: the program and its source are alive.
    if let Err(error) = unsafe { result::compile_program(program.0, &options) } {
        let log = text(&program.output(sys::nvrtcGetProgramLogSize, sys::nvrtcGetProgramLog)?);
        return Err(if log.trim().is_empty() {
            failure(error)
        } else {
            Error::Compilation(log.trim().into())
        });
    }
    Ok(Compiled {
        ptx: text(&program.output(sys::nvrtcGetPTXSize, sys::nvrtcGetPTX)?),
        cubin: program.output(sys::nvrtcGetCUBINSize, sys::nvrtcGetCUBIN)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_code_needs_a_driver_of_the_same_major_version_and_ptx_one_no_older() {
        let version = Version(12, 6);
        let compiler = Compiler { version, architectures: vec![50, 80, 86, 90] };
        let old = |driver, needed| Err(Error::OldDriver { driver, needed });
        for (architecture, driver, expected) in [
            (86, Version(12, 0), Ok(Target::Native(86))),
            (86, Version(13, 0), Ok(Target::Native(86))),
            (86, Version(11, 8), old(Version(11, 8), Version(12, 0))),
            (120, Version(12, 8), Ok(Target::Portable(90))),
            (89, Version(12, 5), old(Version(12, 5), version)),
            (35, version, Err(Error::OldGpu { architecture: 35, compiler: version })),
        ] {
            assert_eq!(compiler.target(architecture, driver), expected);
        }
    }
}
