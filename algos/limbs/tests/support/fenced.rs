//! Memory that ends against unmapped pages.

use limblab_limbs::Limb;

pub const GUARD: Limb = 0xdead_beef_dead_beef;
const GUARD_LIMBS: usize = 8;

/// Limbs with a page on each side that faults when touched.
pub struct Fenced {
    limbs: &'static mut [Limb],
}

impl Fenced {
    const FENCE: usize = 1 << 16;

    pub fn new(limbs: usize) -> Fenced {
        let bytes = (8 * (limbs + GUARD_LIMBS)).next_multiple_of(Self::FENCE);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a fresh mapping, of which the middle is made usable and is unmapped only on drop.
        unsafe {
            let all = libc::mmap(std::ptr::null_mut(), bytes + 2 * Self::FENCE, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(all, libc::MAP_FAILED);
            let start = all.byte_add(Self::FENCE);
            assert_eq!(libc::mprotect(start, bytes, libc::PROT_READ | libc::PROT_WRITE), 0);
            Fenced { limbs: std::slice::from_raw_parts_mut(start.cast(), bytes / 8) }
        }
    }

    /// `n` limbs against the `upper` fence or the lower, and the guard limbs on their other side.
    pub fn place(&mut self, n: usize, upper: bool) -> (&mut [Limb], &mut [Limb]) {
        if self.limbs.len() < n + GUARD_LIMBS {
            *self = Fenced::new(n);
        }
        let start = if upper { self.limbs.len() - n - GUARD_LIMBS } else { 0 };
        let both = &mut self.limbs[start..][..n + GUARD_LIMBS];
        both.fill(GUARD);
        let (first, second) = both.split_at_mut(if upper { GUARD_LIMBS } else { n });
        if upper { (second, first) } else { (first, second) }
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        let bytes = size_of_val(self.limbs) + 2 * Self::FENCE;
        // SAFETY: this is the mapping that `new` made.
        unsafe { libc::munmap(self.limbs.as_mut_ptr().byte_sub(Self::FENCE).cast(), bytes) };
    }
}
