//! Choosing an NVRTC, and the form in which it is to compile, for a GPU and its driver.

use std::fmt;

use super::nvrtc::{self, Nvrtc};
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

/// The form in which a kernel goes to the driver.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Target {
    /// Machine code, which any driver of the same major version loads.
    Native(u32),
    /// PTX for an earlier architecture, for a GPU that is newer than NVRTC.
    Portable(u32),
}

/// An NVRTC that suits a GPU and its driver.
pub(crate) struct Compiler {
    nvrtc: &'static Nvrtc,
    target: Target,
}

impl Compiler {
    /// The first that suits. If none does, the error says what is wrong with the first.
    pub fn find(architecture: u32, driver: Version) -> Result<Compiler, Error> {
        let fit = |nvrtc: &'static Nvrtc| {
            let target = Target::of(nvrtc.version, &nvrtc.architectures, architecture, driver)?;
            Ok(Compiler { nvrtc, target })
        };
        let suitable = nvrtc::all().find_map(|nvrtc| fit(nvrtc).ok());
        suitable.map_or_else(|| fit(nvrtc::all().next().ok_or(Error::NoCompiler)?), Ok)
    }

    /// What `cuModuleLoadData` takes.
    pub fn image(&self, source: &str) -> Result<Vec<u8>, Error> {
        match self.target {
            Target::Native(architecture) => Ok(self.nvrtc.compile(source, architecture)?.cubin),
            Target::Portable(architecture) => {
                Ok((self.nvrtc.compile(source, architecture)?.ptx + "\0").into_bytes())
            }
        }
    }
}

impl Target {
    /// For a `compiler` that knows these architectures.
    fn of(
        compiler: Version,
        known: &[u32],
        architecture: u32,
        driver: Version,
    ) -> Result<Target, Error> {
        let (target, needed) =
            match known.iter().copied().filter(|&each| each <= architecture).max() {
                None => return Err(Error::OldGpu { architecture, compiler }),
                Some(same) if same == architecture => {
                    (Target::Native(same), Version(compiler.0, 0))
                }
                Some(earlier) => (Target::Portable(earlier), compiler),
            };
        if driver < needed { Err(Error::OldDriver { driver, needed }) } else { Ok(target) }
    }
}

/// Compiles a [whole source](crate::whole_source) for an architecture, such as 80 for `sm_80`. It
/// needs an NVRTC that knows that one, and neither a driver nor a GPU.
pub fn compile(source: &str, architecture: u32) -> Result<Compiled, Error> {
    let knowing = nvrtc::all().find(|nvrtc| nvrtc.architectures.contains(&architecture));
    knowing.or_else(|| nvrtc::all().next()).ok_or(Error::NoCompiler)?.compile(source, architecture)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_code_needs_a_driver_of_the_same_major_version_and_ptx_one_no_older() {
        let version = Version(12, 6);
        let old = |driver, needed| Err(Error::OldDriver { driver, needed });
        for (architecture, driver, expected) in [
            (86, Version(12, 0), Ok(Target::Native(86))),
            (86, Version(13, 0), Ok(Target::Native(86))),
            (86, Version(11, 8), old(Version(11, 8), Version(12, 0))),
            (120, Version(12, 8), Ok(Target::Portable(90))),
            (89, Version(12, 5), old(Version(12, 5), version)),
            (35, version, Err(Error::OldGpu { architecture: 35, compiler: version })),
        ] {
            assert_eq!(Target::of(version, &[50, 80, 86, 90], architecture, driver), expected);
        }
    }
}
