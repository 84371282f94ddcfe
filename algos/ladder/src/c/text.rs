//! The C library's conversion to and from text.

use super::{Code, guarded};
use crate::text::checked;
use crate::{Error, Ladder, Limb, MAX_LIMBS};
use limblab_radix::Ascii;
use std::ffi::{c_char, c_int, c_uint};
use std::{ops::Range, slice};

#[unsafe(no_mangle)]
extern "C" fn limblab_to_text_size(an: usize, base: c_uint) -> usize {
    match checked::<Ascii>(base) {
        Ok(base) if an <= MAX_LIMBS => base.max_digits(an).saturating_add(1),
        _ => 0,
    }
}

#[unsafe(no_mangle)]
extern "C" fn limblab_from_text_size(length: usize, base: c_uint) -> usize {
    checked::<Ascii>(base).map_or(0, |base| base.max_limbs(length).clamp(1, MAX_LIMBS))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn limblab_to_text(
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    a: *const Limb,
    an: usize,
    base: c_uint,
) -> c_int {
    if an > MAX_LIMBS {
        return Code::Size as c_int;
    }
    guarded(|| {
        check_apart([bytes(text, capacity)?, bytes(length, 1)?, bytes(a, an)?])?;
        // SAFETY: see the parent module. `a` is not null unless it is empty.
        let a = if an == 0 { &[] } else { unsafe { slice::from_raw_parts(a, an) } };
        let count = Ladder::global()?.write(a, checked::<Ascii>(base)?, |count| {
            if count >= capacity {
                return Err(Error::TextLength { given: capacity, needed: count + 1 });
            }
            // SAFETY: these bytes are within the capacity, and apart from the other arguments.
            Ok(unsafe { slice::from_raw_parts_mut(text.cast(), count) })
        })?;
        // SAFETY: as above, and so is the byte after them. `length` is not null.
        unsafe {
            Ascii::spell(slice::from_raw_parts_mut(text.cast(), count));
            (*text.add(count), *length) = (0, count);
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn limblab_from_text(
    r: *mut Limb,
    capacity: usize,
    rn: *mut usize,
    text: *const c_char,
    length: usize,
    base: c_uint,
) -> c_int {
    guarded(|| {
        check_apart([bytes(r, capacity)?, bytes(rn, 1)?, bytes(text, length)?])?;
        // SAFETY: see the parent module. `text` is not null unless it is empty.
        let text = if length == 0 { &[] } else { unsafe { slice::from_raw_parts(text.cast(), length) } };
        let read = Ladder::global()?.read_text(text, base, |needed| match needed {
            0 => Ok(&mut []),
            _ if needed > capacity => Err(Error::OutputLength { given: capacity, needed }),
            // SAFETY: these limbs are within the capacity, and apart from the other arguments.
            _ => Ok(unsafe { slice::from_raw_parts_mut(r, needed) }),
        });
        let (count, outcome) = match read {
            Ok(limbs) => (limbs, Ok(())),
            Err(Error::Digit { position, .. }) => (position, Err(Code::Digit)),
            Err(Error::EmptyText) => (0, Err(Code::Digit)),
            Err(Error::OutputLength { .. }) => return Err(Code::Capacity),
            Err(error) => return Err(error.into()),
        };
        // SAFETY: `rn` is not null, and is apart from the other arguments.
        unsafe { *rn = count };
        outcome
    })
}

/// The addresses of `len` items, if there can be so many.
#[inline]
fn bytes<T>(items: *const T, len: usize) -> Result<Range<usize>, Code> {
    if len != 0 && items.is_null() {
        return Err(Code::Null);
    }
    let size = len.checked_mul(size_of::<T>()).filter(|&size| isize::try_from(size).is_ok());
    Ok(items.addr()..size.and_then(|size| items.addr().checked_add(size)).ok_or(Code::Size)?)
}

#[inline]
fn check_apart([a, b, c]: [Range<usize>; 3]) -> Result<(), Code> {
    let meet = |x: &Range<usize>, y: &Range<usize>| x.start.max(y.start) < x.end.min(y.end);
    if meet(&a, &b) || meet(&a, &c) || meet(&b, &c) { Err(Code::Overlap) } else { Ok(()) }
}
