//! Compiling the search loop once for each instruction set, and choosing one at run time.

use crate::InstructionSet;

/// The widest instruction set that this processor has, which searches use by default.
pub fn widest_instruction_set() -> InstructionSet {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        let bits = has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
        if bits && has!("avx2") && has!("fma") {
            let wide = has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl");
            return if wide { InstructionSet::Avx512 } else { InstructionSet::Avx2 };
        }
    }
    InstructionSet::BUILT_IN
}

/// Runs `work` on the widest instruction set, up to `limit`, that the processor has. Only code that
/// is inlined into `work` gains, and `work` itself must be `#[inline(always)]`.
///
/// A [`Search`](crate::Search) does this for its stages. Call it round a loop of your own.
#[inline]
pub fn dispatch<T>(limit: InstructionSet, work: impl FnOnce() -> T) -> T {
    Available::up_to(limit).run(work)
}

/// An instruction set that this processor has been found to have, so that it need not be asked again.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Available(InstructionSet);

impl Available {
    /// The widest, up to `limit`.
    pub fn up_to(limit: InstructionSet) -> Self {
        let limit = limit.min(widest_instruction_set());
        Available(if InstructionSet::ALL.contains(&limit) {
            limit
        } else {
            InstructionSet::Portable
        })
    }

    pub fn get(self) -> InstructionSet {
        self.0
    }

    /// See [`dispatch`].
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(
            enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl"
        )]
        fn on_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        match self.0 {
            // SAFETY: `widest_instruction_set` found the features that the function enables.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => unsafe { on_avx512(work) },
            _ => self.run_narrow(work),
        }
    }

    /// The same with no copy for AVX-512, for `work` that has no wide vectors.
    #[inline(always)]
    pub(crate) fn run_narrow<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
        fn on_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // Apart, so that the others do not pay for its frame.
        #[inline(never)]
        fn on_any<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        match self.0 {
            // SAFETY: for either set, `widest_instruction_set` found the features that the function enables.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 | InstructionSet::Avx512 => unsafe { on_avx2(work) },
            _ => on_any(work),
        }
    }
}
