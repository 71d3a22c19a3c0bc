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

/// `e` to a power of 0 or less, within 3 parts in 10 million; 0 below -87. Unlike libm's, it vectorises.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // Adding this rounds a float to a whole number, and leaves that number in its low bits.
    const WHOLE: f32 = (3 << 22) as f32;
    // ln 2 in two parts, of which the first has so few bits that its multiples are exact.
    const LN_2: [f32; 2] = [355.0 / 512.0, (core::f64::consts::LN_2 - 355.0 / 512.0) as f32];
    let shifted = x * core::f32::consts::LOG2_E + WHOLE;
    let halvings = shifted - WHOLE;
    let r = x - halvings * LN_2[0] - halvings * LN_2[1];
    let square = r * r;
    let tail = 1.0 / 24.0 + r * (1.0 / 120.0) + square * (1.0 / 720.0);
    let series = 1.0 + (r + square * (0.5 + r * (1.0 / 6.0) + square * tail));
    let bits = series.to_bits().wrapping_add(shifted.to_bits() << 23);
    if x >= -87.0 { f32::from_bits(bits) } else { 0.0 }
}

/// An integer that sorts as `x` does: the sign is flipped, and all of a negative number.
#[inline(always)]
pub(crate) fn rank(x: f32) -> u32 {
    x.to_bits() ^ ((x.to_bits() as i32 >> 31) as u32 | 1 << 31)
}

/// The number that has this [`rank`].
#[inline(always)]
pub(crate) fn of_rank(rank: u32) -> f32 {
    f32::from_bits(rank ^ ((!rank as i32 >> 31) as u32 | 1 << 31))
}

#[test]
fn the_power_agrees_with_libms() {
    for x in (0..=870_000).map(|step| step as f32 / -10_000.0) {
        assert!((f64::from(exp(x)) / libm::exp(x.into()) - 1.0).abs() < 3e-7, "{x}");
    }
    assert_eq!([0.0, -87.1, f32::MIN, f32::NEG_INFINITY].map(exp), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn ranks_keep_the_order_and_the_number() {
    let rising = [f32::NEG_INFINITY, -2.5, -1e-40, 0.0, 1e-40, 3.0, f32::INFINITY];
    assert!(rising.map(rank).is_sorted_by(|a, b| a < b));
    assert_eq!(rising.map(rank).map(of_rank), rising);
}
