//! Arithmetic that `core` lacks. Results are the same on every target.

/// IEEE 754 fixes the result, so the two sources agree; only the one in `std` vectorises.
#[inline(always)]
pub(crate) fn sqrt(x: f32) -> f32 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    return libm::sqrtf(x);
}

/// Always from libm: the platforms' logarithms differ in the last bit, and so would their trees.
#[inline(always)]
pub(crate) fn ln(x: f32) -> f32 {
    libm::logf(x)
}

/// The logarithm of a positive number: exact at powers of two, and straight in between.
#[inline(always)]
pub(crate) fn rough_log2(x: f32) -> f32 {
    (x.to_bits() as i32 - 1f32.to_bits() as i32) as f32 / (1 << 23) as f32
}
