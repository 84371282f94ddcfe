//! Powers, modular powers and primality tests.
//!
//! A modular power is a sliding window over the exponent, in one of these rings:
//!
//! | modulus | ring |
//! |---|---|
//! | odd, a few hundred to 8318 bits, on `ifma` | Montgomery's, in 52-bit digits |
//! | odd, from 21 limbs until products reduce faster, on `adx` | Montgomery's, in signed digits held in doubles |
//! | odd, of one limb | Montgomery's, with no window: the exponent is read from the bottom |
//! | any other odd one | Montgomery's, in limbs |
//! | 2^k | the low limbs |
//! | 2^k times an odd number | the last two, joined by the Chinese remainder theorem |
//!
//! Operands may have high zero limbs. **Nothing here is constant-time**: both the time and the addresses that are read
//! depend on the exponent.

mod arch;
mod number;
mod odd;
mod plain;
mod power;
mod prime;
mod ring;
mod sieve;
mod window;

pub use number::Arithmetic;
pub use plain::{pow, pow_len};
pub use power::pow_mod;
pub use prime::{Threads, fermat, is_prime, miller_rabin, next_prime};
